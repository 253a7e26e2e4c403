"""The table as a meeting paper has it, ready for a page or a Word file: rules down, key statistics across."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple, Self

from hcrlab.cautions import caveat, warnings_of
from hcrlab.exports.table import WORST, PerformanceTable, judgements
from hcrlab.exports.wording import HOW_TO_READ, achievement, cell, measures, requirement, ruling, standings
from hcrlab.language import long_date, sentences, tr, tr_plural
from hcrlab.rules.description import describe

MAX_IN_FULL = 24  # rules
MAX_ACROSS = 8  # statistics that fit across a page

Terms = Sequence[tuple[str, str]]


class PaperGrid(NamedTuple):
    caption: str
    headings: list[str]
    rows: list[list[str]]
    prose: int = 0  # how many of the last columns hold sentences, and not figures


class Opening(NamedTuple):
    """The finding in words."""

    headline: str
    against: str
    notes: str
    decided: list[str]  # what a meeting adopted, and any exception that it made
    grounds: str
    verdicts: Terms
    method: str


@dataclass(frozen=True)
class Paper:
    title: str
    date: str
    opening: Opening | None
    subtitle: str
    caveat: str
    abridged: str  # what is left out, when the rules are many
    in_full: list[int]  # the numbers of the rules that nothing is left out for
    decision: Terms
    votes: list[PaperGrid]
    objectives: Terms
    main: list[PaperGrid]  # for the models on screen
    achieved: list[PaperGrid]  # on the objectives, for those models
    further: list[PaperGrid]  # for the other models
    warnings: Terms
    rules: Terms
    statistics: Terms
    provenance: Terms
    annex: Terms

    @classmethod
    def of(cls, table: PerformanceTable) -> Self:
        fishery, every = table.futures.fishery, list(range(len(table.rules)))
        in_full, abridged = every, ""
        if len(every) > MAX_IN_FULL:
            drawn = [*table.drawn, table.finding.baseline if table.finding else None]
            in_full = [n for n in every if n in drawn or table.rules[n][0].role == "reference"]
            in_full = sorted(sorted(in_full, key=lambda n: n not in drawn)[:MAX_IN_FULL])
            abridged = (
                f"Of these {len(every):,} rules, {len(in_full)} are given in full: those ticked in Compare, or else "
                "those that it opens with, any baseline and any reference rules. The others are in the first table "
                "alone, marked ⚠ if they have a warning. The Excel workbook has every rule in full."
            )
        warned = [rule for n, rule in enumerate(table.rules) if n in in_full or isinstance(rule[1], str)]
        first, *others = table.groups
        return cls(
            title=f"{fishery.definition.title}: performance of the rules",
            date=long_date(date.today()),
            opening=_opening(table),
            subtitle=f"{table.futures.in_words(table.years)}. {tr(HOW_TO_READ)}",
            caveat=caveat(fishery),
            abridged=abridged,
            in_full=in_full,
            decision=table.decision,
            votes=list(_votes(table)),
            objectives=[(fishery.definition.translated(o.label), requirement(o, fishery)) for o in table.objectives],
            main=list(_performance(table, first, every, in_full)),
            achieved=list(_achieved(table, first, in_full)),
            further=[grid for om in others for grid in _performance(table, om, in_full, in_full)],
            warnings=replace(table, rules=warned).warnings(),
            rules=[(table.rules[n][0].label, describe(table.rules[n][0].rule, fishery.context)) for n in in_full],
            statistics=[(about.label, about.sentence) for about in table.columns],
            provenance=[(key.replace("_", " "), str(value)) for key, value in table.provenance().items()],
            annex=table.annex,
        )


def _opening(table: PerformanceTable) -> Opening | None:
    if (finding := table.finding) is None:
        return None
    comparison, verdicts = table.comparison(table.groups[0]), []
    for number in dict.fromkeys([finding.subject, *finding.ranked, finding.baseline]):
        if number is not None and (verdict := finding.verdicts.get(number)):
            rule = comparison.rules[number]
            judged = standings(rule.rule, judgements(comparison, number)) if table.objectives else []
            lines = [
                sentences(*(f"{clause}." for clause in part))
                for part in ([verdict.finding, *judged], measures(verdict))
            ]
            verdicts.append((rule.label, "\n".join(lines)))
    more = tr_plural(
        "One more rule ranks below these, and is in the tables.",
        "{count:,} more rules rank below these, and are in the tables.",
        finding.unranked,
    )
    adoption = table.adoption
    return Opening(
        finding.headline,
        sentences(finding.against, f"{caption_of(table, table.groups[0])}."),
        sentences(*finding.notes),
        [adoption.summary(table.rules[adoption.rule][0].label), *adoption.exceptions] if adoption else [],
        adoption.grounds() if adoption else "",
        verdicts,
        sentences(more if finding.unranked else "", finding.method) if verdicts else "",
    )


def caption_of(table: PerformanceTable, om: str | None) -> str:
    futures = table.futures
    if om == WORST:
        return tr("Each figure from its worst model, of {oms}", oms=", ".join(futures.pooled_oms))
    if om is None and len(futures.oms) > 1:
        return tr("Pooled over {oms}", oms=", ".join(futures.pooled_oms))
    name = om or futures.oms[0]
    about = futures.fishery.definition.oms[name]
    model = f"{name}: {futures.fishery.definition.translated(about.label)}"
    return tr("{model} (a robustness test)", model=model) if about.set == "robustness" else model


def _spans(count: int) -> list[slice]:
    """Columns shared evenly among as few tables as will hold them."""
    size = math.ceil(count / math.ceil(count / MAX_ACROSS)) if count else 1
    return [slice(start, start + size) for start in range(0, count, size)]


def _votes(table: PerformanceTable) -> Iterator[PaperGrid]:
    if minutes := table.minutes:
        for span in _spans(len(minutes.sectors)):
            sectors = minutes.sectors[span]
            rows = [
                [table.rules[n][0].label, *(str(tallies[s]) for s in sectors)] for n, tallies in minutes.votes.items()
            ]
            yield PaperGrid(f"{tr('The votes')}. {minutes.key()}", ["Rule", *sectors], rows)


def _performance(
    table: PerformanceTable, om: str | None, numbers: list[int], in_full: list[int]
) -> Iterator[PaperGrid]:
    comparison, columns = table.comparison(om), table.columns
    scored = {number: comparison.scored[number] for number in numbers if number in comparison.scored}
    for span in _spans(len(columns)):
        judged = bool(table.objectives) and span.start == 0
        rows = []
        for number, scores in scored.items():
            rule = comparison.rules[number]
            label = rule.label + " ⚠" * (number not in in_full and bool(warnings_of(rule.rule, scores)))
            summaries = comparison.table(number)
            rows.append([label, *(cell(about, summaries[about.key], rule.rule) for about in columns[span])])
            if judged:
                rows[-1].append("\n".join(standings(rule.rule, judgements(comparison, number))))
        headings = ["Rule", *(f"{about.label},\u00a0{about.unit}" for about in columns[span]), *["Objectives"] * judged]
        yield PaperGrid(caption_of(table, om) + ", continued" * (span.start > 0), headings, rows, int(judged))


def _achieved(table: PerformanceTable, om: str | None, numbers: list[int]) -> Iterator[PaperGrid]:
    comparison, fishery = table.comparison(om), table.futures.fishery
    rows = []
    for number in filter(comparison.scored.__contains__, numbers):
        cells = [
            ruling(judged) if judged.met is None else f"{ruling(judged)}\n{achievement(objective, judged, fishery, om)}"
            for objective, judged in zip(table.objectives, judgements(comparison, number), strict=True)
        ]
        rows.append((comparison.rules[number].label, cells))
    # Not by their labels: one may speak of years above a limit, where the figure counts those below it.
    headings = [requirement(objective, fishery)[:-1] for objective in table.objectives]
    for span in _spans(len(headings)):
        caption = f"What the rules achieve on the objectives. {caption_of(table, om)}"
        yield PaperGrid(caption, ["Rule", *headings[span]], [[label, *cells[span]] for label, cells in rows])
