"""An Excel workbook of real numbers, with the rules, the definitions and where it all came from."""

import io
from collections.abc import Iterable, Sequence
from typing import Any

import xlsxwriter

from hcrlab.building.cautions import caveat
from hcrlab.exports.table import POOLED, PerformanceTable
from hcrlab.performance.statistics import Statistic
from hcrlab.rules.constraints import describe

SUMMARY_HEADINGS = ["Mean", "Median", "5%", "25%", "75%", "95%", "Lowest", "Highest", "Error of the mean"]
NUMBER_FORMATS = {"%": "0.0%", "t": "#,##0"}

Cell = str | float | None | tuple[float | None, Statistic]  # the pair takes its statistic's number format


def to_workbook(table: PerformanceTable) -> bytes:
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"constant_memory": True}) as book:
        sheets = _Sheets(book)
        _overview(sheets, table)
        rows: list[tuple[str, list[Cell]]] = [
            (om, [rule.label, om, about.label, about.unit, *((value, about) for value in summary)])
            for rule, om, about, summary in table.rows()
        ]
        headings = ["Rule", "Operating model", "Statistic", "Unit", *SUMMARY_HEADINGS]
        for name, pooled in (("Pooled", True), ("By operating model", False)):
            sheets.add(name, headings, (row for om, row in rows if (om == POOLED) == pooled), [34, 16, 42, 11, 11])
        _rules(sheets, table)
        sheets.add(
            "Definitions",
            ["Statistic", "Key", "Unit", "Better", "Meaning", "In each future"],
            ([s.label, s.key, s.unit, s.better, s.sentence, s.formula] for s in table.statistics),
            [42, 24, 11, 9, 70, 50],
        )
        _provenance(sheets, table)
    return out.getvalue()


class _Sheets:
    def __init__(self, book: Any) -> None:
        self.book = book
        self.heading = book.add_format({"bold": True, "bg_color": "#e7ebef", "text_wrap": True, "valign": "top"})
        self.words = book.add_format({"text_wrap": True, "valign": "top", "align": "left"})
        self.numbers = {unit: book.add_format({"num_format": code}) for unit, code in NUMBER_FORMATS.items()}
        self.decimal = book.add_format({"num_format": "#,##0.00"})

    def add(self, name: str, headings: Sequence[str], rows: Iterable[Sequence[Cell]], widths: list[int]) -> None:
        """Text is always written as text, so that a rule named =1+1 is no formula. The last width repeats."""
        sheet = self.book.add_worksheet(name)
        for column, heading in enumerate(headings):
            sheet.set_column(column, column, widths[min(column, len(widths) - 1)])
            sheet.write_string(0, column, heading, self.heading)
        for number, row in enumerate(rows, 1):
            for column, cell in enumerate(row):
                if isinstance(cell, str):
                    sheet.write_string(number, column, cell, self.words)
                elif isinstance(cell, tuple):
                    sheet.write(number, column, cell[0], self.numbers.get(cell[1].unit, self.decimal))
                else:
                    sheet.write(number, column, cell, self.words)
        sheet.freeze_panes(1, 1)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)


def _overview(sheets: _Sheets, table: PerformanceTable) -> None:
    rows: list[list[Cell]] = [[about.label, about.unit, about.headline, about.better] for about in table.statistics]
    for row, about in zip(rows, table.statistics, strict=True):
        row += [
            "failed" if isinstance(scores, str) else (scores.headline(about.key), about) for _, scores in table.rules
        ]
    headings = ["Statistic", "Unit", "Shown", "Better", *(rule.label for rule, _ in table.rules)]
    sheets.add("Performance", headings, rows, [42, 11, 9, 9, 18])


def _rules(sheets: _Sheets, table: PerformanceTable) -> None:
    context = table.futures.fishery.context
    rows: list[list[Cell]] = []
    for candidate, _ in table.rules:
        rule, label = candidate.rule, candidate.label
        rows += [[label, "in words", describe(rule, context)], [label, "family", rule.family]]
        for key, value in rule.flat().items():
            if rule.has_effect(key.partition(".")[0]):
                rows.append([label, key, "off" if value is None else value])
    rows += [[label, "warning", warning] for label, warning in table.warnings()]
    sheets.add("Rules", ["Rule", "Setting", "Value"], rows, [34, 24, 100])


def _provenance(sheets: _Sheets, table: PerformanceTable) -> None:
    definition = table.futures.fishery.definition
    rows: list[list[Cell]] = [[key.replace("_", " "), value] for key, value in table.provenance().items()]
    rows += [["source", definition.citation], ["caveat", caveat(table.futures.fishery)]]
    rows += [[found.what, f"{found.status.capitalize()}. {found.source}"] for found in definition.inputs]
    sheets.add("Provenance", ["Item", "Value"], rows, [50, 110])
