"""A year's advice as a short paper, for the web or for Word."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import NamedTuple, Self

from hcrlab.advice.figures import figures_of
from hcrlab.advice.record import UNVERSIONED, Override, Record
from hcrlab.advice.wording import rounded, tonnes
from hcrlab.advice.working import Advised
from hcrlab.errors import unknown
from hcrlab.exports import FORMATS, word
from hcrlab.exports.html import render
from hcrlab.exports.paper import PaperGrid, Terms
from hcrlab.exports.word_chart import add_chart
from hcrlab.language import capital, long_date, number, sentences, tr, translation_note
from hcrlab.performance.replay import Line

SHOWN_BEFORE = 5  # years of data, beside those that the rule uses
IN_TONNES = ("catch", "tac", "assessed_biomass", "expected_catch")


class AdviceSection(NamedTuple):
    title: str
    paragraphs: list[str]
    grids: list[PaperGrid]
    figure: str = ""
    stressed: Collection[str] = ()  # those of its paragraphs that must not be missed


def step_row(step: Line) -> list[str]:
    if step.value is None:
        return [step.label, tr("none")]
    shown = f"{rounded(step.value)} {step.unit}".strip()
    return [
        step.label,
        tonnes(step.value) if step.unit == "t" else shown.replace(" %", number(0, ".0%")[1:]),
    ]


def recommendation(record: Record) -> list[str]:
    """The TAC, what stood against its rule, how it came about, and the check for exceptional circumstances.

    An example recommends nothing.
    """
    advised, despite = record.advised, record.advised.adopted_despite
    applied = [*(advised.limits or [tr("No floor, ceiling or other limit changed the result.")]), *advised.fallbacks]
    check = f"{advised.exceptional.finding()}."
    if advised.example is not None:
        given = [f"{advised.finding()}.", *record.fleet_limits]
        return [tr("This is a worked example, and not advice."), advised.example, *given, *despite, *applied, check]
    given = [advised.worded(_recommended(record)), *record.fleet_limits]
    if record.effort and record.tac:
        given.append(tr("Fishing also stops at a TAC of {tac:,.6g} t.", tac=record.tac))
    if override := record.override:
        gave = tr("The rule gave {tac}.", tac=advised.shown(advised.amount))
        return [*given, *despite, " ".join([gave, *applied]), _overridden(override), check]
    return [*given, *despite, *applied, check]


def split_rows(record: Record) -> list[list[str]]:
    return [[record.advised.sector_labels.get(label, label), tonnes(share)] for label, share in record.sectors.items()]


def _recommended(record: Record) -> str:
    advised, last = record.advised, record.advised.last_amount
    said: dict[str, object] = {"year": advised.year, "tac": advised.shown(record.amount)}
    if not last:
        return tr("The recommended TAC for {year} is {tac}.", **said)
    if record.amount == last:
        return tr("The recommended TAC for {year} is {tac}, as before.", **said)
    said |= {"change": abs(record.amount / last - 1), "last": advised.shown(last)}
    if record.amount > last:
        return tr("The recommended TAC for {year} is {tac}, {change:.1%} above the last, {last}.", **said)
    return tr("The recommended TAC for {year} is {tac}, {change:.1%} below the last, {last}.", **said)


def _overridden(override: Override) -> str:
    said = {"share": 100 * override.share, "reason": override.reason}
    return {
        "cut": tr("That was cut by {share:.4g}%, whatever the rule's limits, for this reason: {reason}", **said),
        "raise": tr("That was raised by {share:.4g}%, whatever the rule's limits, for this reason: {reason}", **said),
        "close": tr("That was set aside, and the fishery closed, for this reason: {reason}", **said),
    }[override.action]


def _working(record: Record) -> PaperGrid:
    rows = [step_row(step) for step in record.advised.steps]
    if override := record.override:
        said = {"year": record.advised.year, "share": 100 * override.share}
        labels = {
            "cut": tr("TAC for {year}, cut by {share:.4g}%", **said),
            "raise": tr("TAC for {year}, raised by {share:.4g}%", **said),
            "close": tr("TAC for {year}, with the fishery closed", **said),
        }
        rows[-1][0] = record.advised.worded(tr("The rule's TAC"))
        rows.append([record.advised.worded(labels[override.action]), record.advised.shown(record.amount)])
    return PaperGrid(tr("Step by step"), [tr("Step"), tr("Value")], rows)


def _options(advised: Advised) -> list[AdviceSection]:
    if not (options := advised.catch_options):
        return []
    grid = PaperGrid(options.title, options.headings, options.cells)
    return [AdviceSection(tr("The forecast"), options.assumptions, [grid])]


def _data(advised: Advised) -> PaperGrid:
    first = min((trend.used[0] for trend in advised.trends), default=advised.year) - SHOWN_BEFORE
    rows = [
        [f"{row[0]:.0f}", *("" if value is None else number(value, ",.10g") for value in row[1:])]
        for row in zip(*advised.data.values(), strict=True)
        if (row[0] or 0) >= first
    ]
    caption = tr("The data") if advised.example is None else tr("The example's data")
    headings = (
        tr("{series} (t)", series=advised.labels[name]) if name in IN_TONNES else advised.labels[name]
        for name in list(advised.data)[1:]
    )
    return PaperGrid(caption, [tr("Year"), *map(capital, headings)], rows)


def _checks(advised: Advised) -> PaperGrid:
    rows = [
        [
            f"{capital(series.label)}, {year}",
            *(rounded(value or 0) for value in values),
            tr("yes") if year in series.flagged else tr("no"),
        ]
        for series in advised.exceptional.series
        for year, *values in zip(series.years, series.observed, series.low, series.high, strict=True)
        if values[0] is not None
    ]
    return PaperGrid(
        tr("New values"), [tr("Index"), tr("Value"), tr("Range from"), tr("Range to"), tr("Outside")], rows
    )


def _provenance(record: Record) -> Terms:
    labels = {
        "fishery": tr("Fishery"),
        "fishery_version": tr("Its version"),
        "fishery_digest": tr("Its digest"),
        "hcrlab_version": tr("Version of hcrlab"),
    }
    made = [
        (labels[key], tr(UNVERSIONED) if value == UNVERSIONED else str(value))
        for key, value in record.provenance.items()
    ]
    return [*made, (tr("The exact rule"), record.rule.model_dump_json())]


@dataclass(frozen=True)
class AdvicePaper:
    title: str
    subtitle: str
    sections: list[AdviceSection]
    annexes: list[tuple[str, Terms]]

    @classmethod
    def of(cls, record: Record) -> Self:
        advised, checks = record.advised, _checks(record.advised)
        split = PaperGrid(
            tr("Its split, by the shares that were simulated"), [tr("Sector"), tr("TAC")], split_rows(record)
        )
        about = {"year": advised.year, "fishery": record.fishery, "rule": record.rule_label, "name": record.by}
        about["date"] = long_date(record.at)
        if advised.example is None:
            title, opening = advised.worded(tr("Recommended TAC for {year}: {fishery}", **about)), tr("Recommendation")
        else:
            title, opening = tr("Worked example, not advice: {fishery}", **about), tr("The result")
        if record.by:
            subtitle = tr("Recorded by {name} on {date}, with the rule {rule}.", **about)
        else:
            subtitle = tr("Worked out on {date}, with the rule {rule}.", **about)
        said = recommendation(record)
        sections = [
            AdviceSection(
                opening, said, [split] * (len(record.sectors) > 1), stressed=[said[0], *advised.adopted_despite]
            ),
            *_options(advised),
            AdviceSection(tr("The rule: {rule}", **about), [advised.description], []),
            AdviceSection(tr("Input data"), advised.notes, [_data(advised)], "trends"),
            AdviceSection(tr("The calculation"), [], [_working(record)]),
            AdviceSection(
                tr("Exceptional circumstances"),
                advised.exceptional.in_words(),
                [checks] * bool(checks.rows),
                "predicted",
            ),
        ]
        terms = [(tr("TAC"), tr("Total allowable catch.")), *advised.glossary.items()]
        annexes = [(tr("Abbreviations"), terms), (tr("How this was made"), _provenance(record))]
        return cls(title, sentences(subtitle, translation_note()), sections, annexes)


def to_page(record: Record) -> bytes:
    return render("advice.html.jinja", figures_of(record.advised), paper=AdvicePaper.of(record))


def to_word(record: Record) -> bytes:
    paper = AdvicePaper.of(record)
    document = word.new_document(paper.title, paper.subtitle, upright=True)
    for section in paper.sections:
        document.add_heading(word.plain(section.title), 2)
        for said in section.paragraphs:
            document.add_paragraph().add_run(word.plain(said)).bold = said in section.stressed or None
        for grid in section.grids:
            word.add_grid(
                document, grid, level=3, labels=2 if section.figure == "trends" else 4 if len(grid.headings) > 5 else 7
            )
        paragraph = document.add_paragraph()
        for trend in record.advised.trends if section.figure == "trends" else ():
            rows = slice(max(trend.used[0] - SHOWN_BEFORE - trend.years[0], 0), None)
            line, years = dict(zip(trend.line_years, trend.line, strict=True)), trend.years[rows]
            title = word.plain(capital(trend.label))
            add_chart(
                paragraph, title, trend.unit_in_words(), years, trend.values[rows], [line.get(year) for year in years]
            )
    for title, terms in paper.annexes:
        word.add_terms(document, title, terms)
    return word.saved(document)


PAPERS: dict[str, Callable[[Record], bytes]] = {"docx": to_word, "html": to_page}


def paper_format(ending: str, field: str) -> tuple[str, Callable[[Record], bytes]]:
    """Its media type, and what writes it."""
    if ending.lower() not in PAPERS:
        raise unknown(field, "kind of paper", ending, PAPERS)
    return FORMATS[ending.lower()].media_type, PAPERS[ending.lower()]
