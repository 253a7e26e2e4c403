"""An Excel workbook of real numbers, with the rules, the definitions and where it all came from."""

import functools
import io
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from typing import TYPE_CHECKING, Any

from hcrlab.cautions import caveat
from hcrlab.exports.paper import MAX_IN_FULL, caption_of
from hcrlab.exports.table import POOLED, PerformanceTable, judgements
from hcrlab.exports.wording import achieved_unit, applies, heading, key_groups, requirement, ruling, standings
from hcrlab.figures.style import MUTED
from hcrlab.language import long_date
from hcrlab.performance.statistics import Statistic
from hcrlab.performance.verdict import NONE
from hcrlab.rules.candidate import Candidate
from hcrlab.rules.description import describe

if TYPE_CHECKING:
    from hcrlab.exports.long_sheet import LongSheet, Value

SUMMARY_HEADINGS = ["Mean", "Median", "5%", "25%", "75%", "95%", "Lowest", "Highest", "Error of the mean"]
A4 = 9  # Excel's number for the paper
LINE, TALLEST_ROW = 15, 409  # points
CELL = {"indent": 1, "bottom": 1, "bottom_color": "#d9dfe4"}
NUMBER_FORMATS = {"%": "0.0%", "t": "#,##0"}

Cell = str | float | None | tuple[float | str | None, str]  # the pair is a number, formatted for its unit


@contextmanager
def _book(out: io.BytesIO) -> Iterator[Any]:
    """Its rows wait in temporary files, which a full disk must not leave behind."""
    import xlsxwriter  # seldom needed, so not loaded at start
    from xlsxwriter.exceptions import FileCreateError

    from hcrlab.exports.long_sheet import LongSheet

    try:
        with tempfile.TemporaryDirectory() as folder:
            book = xlsxwriter.Workbook(out, {"constant_memory": True, "tmpdir": folder})
            book.worksheet_class = LongSheet
            yield book
            book.close()
    except FileCreateError as error:
        raise error.args[0] from None


def to_workbook(table: PerformanceTable) -> bytes:
    out = io.BytesIO()
    with _book(out) as book:
        sheets = _Sheets(book)
        _summary(sheets, table)
        _overview(sheets, table)
        if table.decision:
            sheets.add("Decision", ["Item", "Value"], [*table.decision, *table.annex], [24, 120])
        if table.objectives:
            _objectives(sheets, table)
        rows: list[tuple[str, list[Cell]]] = [
            (om, [rule.label, om, about.label, about.unit, *_figures(summary, about, rule)])
            for rule, om, about, summary in table.rows()
        ]
        headings = ["Rule", "Operating model", "Statistic", "Unit", *SUMMARY_HEADINGS]
        for name, pooled in (("Pooled", True), ("By operating model", False)):
            sheets.add(name, headings, (row for om, row in rows if (om == POOLED) == pooled), [34, 18, 56, 13, 11])
        _rules(sheets, table)
        sheets.add(
            "Definitions",
            ["Statistic", "Key", "Unit", "Better", "Meaning", "In each future"],
            ([s.label, s.key, s.unit, s.better, s.sentence, s.formula] for s in table.statistics),
            [56, 28, 13, 9, 70, 50],
        )
        _provenance(sheets, table)
    return out.getvalue()


def _figure(value: float | None, about: Statistic, rule: Candidate) -> Cell:
    return value if applies(about, rule.rule) else NONE, about.unit


def _figures(values: Sequence[float | None], about: Statistic, rule: Candidate) -> list[Cell]:
    unit = about.unit
    return [(value, unit) for value in values] if applies(about, rule.rule) else [(NONE, unit)] * len(values)


class _Sheets:
    def __init__(self, book: Any) -> None:
        self.book = book
        bold = {"bold": True, "bg_color": "#e7ebef", "text_wrap": True, "valign": "top", "indent": 1}
        self.headings = {side: book.add_format(bold | {"align": side}) for side in ("left", "right")}
        self.words = book.add_format({"text_wrap": True, "valign": "top", "align": "left"} | CELL)
        figure = {"valign": "top", "align": "right"} | CELL
        self.numbers = {unit: book.add_format({"num_format": code} | figure) for unit, code in NUMBER_FORMATS.items()}
        self.decimal = book.add_format({"num_format": "#,##0.00"} | figure)

    def add(self, name: str, headings: Sequence[str], rows: Iterable[Sequence[Cell]], widths: list[int]) -> None:
        """Text is always written as text, so that a rule named =1+1 is no formula. The last width repeats."""
        sheet = self.book.add_worksheet(name)
        widths = [widths[min(column, len(widths) - 1)] for column in range(len(headings))]
        rows = list(rows)
        _fit(sheet, 0, headings, widths)
        for column, words in enumerate(headings):
            sheet.set_column(column, column, widths[column])
            over_numbers = bool(rows) and isinstance(rows[0][column], tuple)
            _write_text(sheet, 0, column, words, self.headings["right" if over_numbers else "left"])
        for row in rows:
            self.append(sheet, row, widths)
        sheet.freeze_panes(1, 1)
        sheet.repeat_rows(0)
        _print_on(sheet, 0)

    def append(self, sheet: "LongSheet", row: Sequence[Cell], widths: list[int]) -> None:
        numbers, decimal, words = self.numbers, self.decimal, self.words
        cells: list[tuple[Value, Any]] = [
            (cell[0], numbers.get(cell[1], decimal)) if isinstance(cell, tuple) else (cell, words) for cell in row
        ]
        sheet.append(cells, _height(row, widths))


def _print_on(sheet: Any, pages: int) -> None:
    """One page wide, and so many long; with 0, as many as it takes."""
    sheet.set_paper(A4)
    sheet.set_landscape()
    sheet.fit_to_pages(1, pages)
    sheet.set_footer("&R&P / &N")


def _fit(sheet: Any, row: int, cells: Sequence[Cell], widths: list[int]) -> None:
    if height := _height(cells, widths):
        sheet.set_row(row, height)


def _height(cells: Sequence[Cell], widths: list[int]) -> int | None:
    """Room for text that wraps, which not every spreadsheet makes by itself."""
    lines = max([1, *(_lines(cell, width) for cell, width in zip(cells, widths, strict=True) if isinstance(cell, str))])
    return min(LINE * lines, TALLEST_ROW) if lines > 1 else None


@functools.lru_cache(1024)
def _lines(text: str, width: int) -> int:
    return sum(int(1.1 * len(line) / width) + 1 for line in text.split("\n"))


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):  # which XlsxWriter would copy into the file as its own XML
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)


def _summary(sheets: _Sheets, table: PerformanceTable) -> None:
    """One page: the rules down, and the key statistics across in their groups."""
    book, om, definition = sheets.book, table.groups[0], table.futures.fishery.definition
    sheet, comparison = book.add_worksheet("Summary"), table.comparison(om)
    groups = {
        group: [comparison.statistic(key, "columns") for key in keys]
        for group, keys in key_groups(table.futures.fishery, table.risk).items()
    }
    shown = [about for group in groups.values() for about in group]
    widths = [30, *[14] * len(shown), *[36] * bool(table.objectives)]
    for column, width in enumerate(widths):
        sheet.set_column(column, column, width)

    def across(row: int, text: str, **look: object) -> None:
        style = book.add_format({"text_wrap": True, "valign": "top"} | look)
        _fit(sheet, row, [text], [sum(widths)])
        sheet.merge_range(row, 0, row, len(widths) - 1, "", style)
        _write_text(sheet, row, 0, text, style)

    sheet.set_row(0, 2 * LINE)
    across(0, f"{definition.translated(definition.title)}: performance of the rules", bold=True, font_size=16)
    across(1, f"{long_date(date.today())}. {table.futures.in_words(table.years)}. {caption_of(table, om)}.")
    banner, column = book.add_format({"bold": True, "align": "center", "bg_color": "#cfd8e0", "left": 1, "right": 1}), 1
    for group, members in groups.items():
        sheet.merge_range(3, column, 3, column + len(members) - 1, group, banner)
        column += len(members)
    headings = ["Rule", *map(heading, shown), *["Objectives"] * bool(table.objectives)]
    _fit(sheet, 4, headings, [width - 3 for width in widths])
    for column, words in enumerate(headings):
        _write_text(sheet, 4, column, words, sheets.headings["right" if 0 < column <= len(shown) else "left"])
    rules = [rule for rule, _ in table.rules[:MAX_IN_FULL]]
    for number, rule in enumerate(rules):
        row: list[Cell] = [rule.label, *[("failed", "")] * len(shown), *[""] * bool(table.objectives)]
        if number in comparison.scored:
            summaries = comparison.table(number)
            row[1:] = [_figure(getattr(summaries[about.key], about.headline), about, rule) for about in shown]
            row += ["\n".join(standings(rule.rule, judgements(comparison, number)))] * bool(table.objectives)
        sheets.append(sheet, row, widths)
    more = f"These are the first {len(rules)} of {len(table.rules):,} rules. " * (len(rules) < len(table.rules))
    notes = f"{more}Medians over all futures; risks and shares of years are means. The other sheets have every figure."
    for place, text in enumerate((notes, caveat(table.futures.fishery)), 6 + len(rules)):
        across(place, text, font_color=MUTED)
    sheet.hide_gridlines(2)
    sheet.set_margins(0.4, 0.4)
    _print_on(sheet, 1)


def _overview(sheets: _Sheets, table: PerformanceTable) -> None:
    """Pooled, or else for the models on screen."""
    om = table.groups[0]
    comparison = table.comparison(om)
    shown = {number: comparison.table(number) for number in comparison.scored}
    rows: list[list[Cell]] = [[about.label, about.unit, about.headline, about.better] for about in table.suited]
    for row, about in zip(rows, table.suited, strict=True):
        row += [
            _figure(getattr(shown[number][about.key], about.headline), about, rule) if number in shown else "failed"
            for number, (rule, _) in enumerate(table.rules)
        ]
    first = "Statistic" if om is None else f"Statistic, on {'its worst model' if comparison.worst else om}"
    headings = [first, "Unit", "Shown", "Better", *(rule.label for rule, _ in table.rules)]
    sheets.add("Performance", headings, rows, [56, 13, 9, 9, 18])


def _objectives(sheets: _Sheets, table: PerformanceTable) -> None:
    fishery = table.futures.fishery
    asked = [(requirement(objective, fishery), achieved_unit(objective, fishery)) for objective in table.objectives]
    rows: list[list[Cell]] = []
    for om in table.groups:
        comparison = table.comparison(om)
        for number in comparison.scored:
            for (words, unit), verdict in zip(asked, judgements(comparison, number), strict=True):
                outcome: list[Cell] = [ruling(verdict), words, verdict.om or POOLED, (verdict.achieved, unit)]
                rows.append([comparison.rules[number].label, om or POOLED, verdict.label, *outcome])
    headings = ["Rule", "Operating model", "Objective", "Judgement", "What is asked", "Judged on", "Achieved"]
    sheets.add("Objectives", headings, rows, [34, 18, 52, 37, 70, 12, 11])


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
    rows += [[entry.what, f"{entry.status.capitalize()}. {entry.source}"] for entry in definition.inputs]
    sheets.add("Provenance", ["Item", "Value"], rows, [50, 110])
