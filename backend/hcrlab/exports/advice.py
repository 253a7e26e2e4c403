"""A year's advice as a short paper, for the web or for Word."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Self

from hcrlab.advice.figures import capital, figures_of
from hcrlab.advice.record import Record
from hcrlab.advice.working import Advised
from hcrlab.errors import unknown
from hcrlab.exports import FORMATS, word
from hcrlab.exports.html import render
from hcrlab.exports.paper import Grid, Terms
from hcrlab.exports.word_chart import add_chart
from hcrlab.fitting.report import figures
from hcrlab.performance.replay import Line

SHOWN_BEFORE = 5  # years of data, beside those that the rule uses


class Section(NamedTuple):
    title: str
    paragraphs: list[str]
    grids: list[Grid]
    figure: str = ""


def tonnes(value: float) -> str:
    return f"{value:,.2f}".rstrip("0").rstrip(".") + " t"


def step_row(step: Line) -> list[str]:
    if step.value is None:
        return [step.label, "none"]
    shown = f"{figures(step.value, 4)} {step.unit}".replace(" %", "%").strip()
    return [step.label, tonnes(step.value) if step.unit == "t" else shown]


def recommendation(record: Record) -> list[str]:
    advised, last = record.advised, record.advised.last_tac
    said = f"The recommended TAC for {advised.year} is {tonnes(record.tac)}"
    if last:
        change = record.tac / last - 1
        said += (
            f", {abs(change):.1%} {'above' if change > 0 else 'below'} the last, {tonnes(last)}"
            if change
            else ", as before"
        )
    found = [*(advised.limits or ["None of the rule's limits applied."]), *advised.fallbacks]
    if override := record.override:
        overridden = f"That was {override.in_words()}, whatever the rule's limits, for this reason: {override.reason}"
        return [f"{said}.", " ".join([f"The rule gave {tonnes(advised.tac)}.", *found]), overridden]
    return [f"{said}.", *found]


def _working(record: Record) -> Grid:
    rows = [step_row(step) for step in record.advised.steps]
    if record.override:
        rows[-1][0] = "The rule's TAC"
        rows.append([f"TAC for {record.advised.year}, {record.override.in_words()}", tonnes(record.tac)])
    return Grid("Step by step", ["Step", "Value"], rows)


def _data(advised: Advised) -> Grid:
    first = min((trend.used[0] for trend in advised.trends), default=advised.year) - SHOWN_BEFORE
    rows = [
        [f"{row[0]:.0f}", *("" if value is None else f"{value:,.10g}" for value in row[1:])]
        for row in zip(*advised.data.values(), strict=True)
        if (row[0] or 0) >= first
    ]
    return Grid("The data", ["Year", *(capital(advised.labels[name]) for name in list(advised.data)[1:])], rows)


@dataclass(frozen=True)
class AdvicePaper:
    title: str
    subtitle: str
    sections: list[Section]
    provenance: Terms

    @classmethod
    def of(cls, record: Record) -> Self:
        advised, exceptional = record.advised, record.advised.exceptional
        split = Grid(
            "Its split, by the shares that were simulated",
            ["Sector", "TAC"],
            [[label, tonnes(own)] for label, own in record.sectors.items()],
        )
        ranges = [
            [
                f"{capital(own.label)}, {year}",
                *(figures(value or 0, 4) for value in values),
                "yes" if year in own.flagged else "no",
            ]
            for own in exceptional.series
            for year, *values in zip(own.years, own.observed, own.low, own.high, strict=True)
            if values[0] is not None
        ]
        checks = Grid("New observations", ["Index", "Observed", "Range from", "Range to", "Outside"], ranges)
        sections = [
            Section("Recommendation", recommendation(record), [split] * (len(record.sectors) > 1)),
            Section(f"The rule: {record.rule_label}", [advised.description], []),
            Section("Input data", [" ".join(advised.notes)] * bool(advised.notes), [_data(advised)], "trends"),
            Section("The calculation", [], [_working(record)]),
            Section(
                "Exceptional circumstances",
                [exceptional.verdict, *exceptional.unjudged],
                [checks] * bool(ranges),
                "predicted",
            ),
        ]
        who = f"Recorded by {record.by}" if record.by else "Worked out"
        made = [(key.replace("_", " "), str(value)) for key, value in record.provenance.items()]
        return cls(
            f"Recommended TAC for {advised.year}: {record.fishery}",
            f"{who} on {record.at:%Y-%m-%d}, with the rule {record.rule_label}.",
            sections,
            [*made, ("the exact rule", record.rule.model_dump_json())],
        )


def to_page(record: Record) -> bytes:
    return render("advice.html.jinja", figures_of(record.advised), paper=AdvicePaper.of(record))


def to_word(record: Record) -> bytes:
    paper = AdvicePaper.of(record)
    document = word.new_document(paper.title, paper.subtitle, upright=True)
    for section in paper.sections:
        document.add_heading(word.plain(section.title), 2)
        for said in section.paragraphs:
            document.add_paragraph(word.plain(said))
        for grid in section.grids:
            word.add_grid(document, grid, level=3, labels=2 if grid.headings[0] == "Year" else 7)
        paragraph = document.add_paragraph()
        for trend in record.advised.trends if section.figure == "trends" else ():
            rows = slice(max(trend.used[0] - SHOWN_BEFORE - trend.years[0], 0), None)
            line, years = dict(zip(trend.line_years, trend.line, strict=True)), trend.years[rows]
            title = word.plain(capital(trend.label))
            add_chart(paragraph, title, trend.unit, years, trend.values[rows], [line.get(year) for year in years])
    word.add_terms(document, "How this was made", paper.provenance)
    return word.saved(document)


PAPERS: dict[str, Callable[[Record], bytes]] = {"docx": to_word, "html": to_page}


def paper_format(ending: str, field: str) -> tuple[str, Callable[[Record], bytes]]:
    """Its media type, and what writes it."""
    if ending.lower() not in PAPERS:
        raise unknown(field, "kind of paper", ending, PAPERS)
    return FORMATS[ending.lower()].media_type, PAPERS[ending.lower()]
