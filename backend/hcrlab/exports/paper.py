"""The table as a meeting paper has it, ready for a page or a Word file: rules down, key statistics across."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

from hcrlab.building.cautions import caveat, warnings_of
from hcrlab.exports.table import WORST, PerformanceTable
from hcrlab.exports.wording import HOW_TO_READ, achieved_unit, amount, cell, mark, requirement, with_unit
from hcrlab.rules.description import describe

MOST_IN_FULL = 24  # rules
MOST_ACROSS = 8  # statistics that fit across a page

Terms = Sequence[tuple[str, str]]


class Grid(NamedTuple):
    caption: str
    headings: list[str]
    rows: list[list[str]]


@dataclass(frozen=True)
class Paper:
    title: str
    subtitle: str
    caveat: str
    abridged: str  # what is left out, when the rules are many
    in_full: list[int]  # the numbers of the rules that nothing is left out for
    decision: Terms
    objectives: Terms
    main: list[Grid]  # for the models on screen
    achieved: list[Grid]  # on the objectives, for those models
    further: list[Grid]  # for the other models
    warnings: Terms
    rules: Terms
    statistics: Terms
    provenance: Terms

    @classmethod
    def of(cls, table: PerformanceTable) -> Self:
        fishery, every = table.futures.fishery, list(range(len(table.rules)))
        in_full, abridged = every, ""
        if len(every) > MOST_IN_FULL:
            drawn = table.drawn
            in_full = [n for n in every if n in drawn or table.rules[n][0].role == "reference"][:MOST_IN_FULL]
            abridged = (
                f"Of these {len(every):,} rules, {len(in_full)} are given in full: those ticked in Compare, or else "
                "the first few, and any reference rules. The others are in the first table alone, marked ⚠ if they "
                "have a warning. The Excel workbook has every rule in full."
            )
        warned = [rule for n, rule in enumerate(table.rules) if n in in_full or isinstance(rule[1], str)]
        first, *others = table.groups
        return cls(
            title=f"{fishery.definition.title}: performance of the rules",
            subtitle=f"{table.futures.in_words(table.years)}. {HOW_TO_READ}",
            caveat=caveat(fishery),
            abridged=abridged,
            in_full=in_full,
            decision=table.decision,
            objectives=[(f"{n}. {o.label}", requirement(o, fishery)) for n, o in enumerate(table.objectives, 1)],
            main=list(_performance(table, first, every, in_full)),
            achieved=list(_achieved(table, first, in_full)),
            further=[grid for om in others for grid in _performance(table, om, in_full, in_full)],
            warnings=replace(table, rules=warned).warnings(),
            rules=[(table.rules[n][0].label, describe(table.rules[n][0].rule, fishery.context)) for n in in_full],
            statistics=[(about.label, about.sentence) for about in table.columns],
            provenance=[(key.replace("_", " "), str(value)) for key, value in table.provenance().items()],
        )


def caption_of(table: PerformanceTable, om: str | None) -> str:
    futures = table.futures
    if om == WORST:
        return f"Each figure from its worst model, of {', '.join(futures.pooled_oms)}"
    if om is None and len(futures.oms) > 1:
        return f"Pooled over {', '.join(futures.pooled_oms)}"
    name = om or futures.oms[0]
    about = futures.fishery.definition.oms[name]
    return f"{name}: {about.label}" + " (a robustness test)" * (about.set == "robustness")


def _spans(count: int) -> list[slice]:
    """Columns shared evenly among as few tables as will hold them."""
    size = math.ceil(count / math.ceil(count / MOST_ACROSS)) if count else 1
    return [slice(start, start + size) for start in range(0, count, size)]


def _performance(table: PerformanceTable, om: str | None, numbers: list[int], in_full: list[int]) -> Iterator[Grid]:
    comparison, columns = table.comparison(om), table.columns
    scored = {number: comparison.scored[number] for number in numbers if number in comparison.scored}
    for span in _spans(len(columns)):
        judged = bool(table.objectives) and span.start == 0
        rows = []
        for number, scores in scored.items():
            rule = comparison.rules[number]
            label = rule.label + " ⚠" * (number not in in_full and bool(warnings_of(rule.rule, scores)))
            summaries = comparison.table(number)
            rows.append([label, *(cell(about, summaries[about.key]) for about in columns[span])])
            if judged:
                rows[-1].append(" ".join(f"{n}{mark(v)}" for n, v in enumerate(table.verdicts(scores, om), 1)))
        headings = ["Rule", *(f"{about.label},\u00a0{about.unit}" for about in columns[span]), *["Objectives"] * judged]
        yield Grid(caption_of(table, om) + ", continued" * (span.start > 0), headings, rows)


def _achieved(table: PerformanceTable, om: str | None, numbers: list[int]) -> Iterator[Grid]:
    comparison, fishery = table.comparison(om), table.futures.fishery
    rows = []
    for number in filter(comparison.scored.__contains__, numbers):
        cells = []
        for objective, verdict in zip(table.objectives, table.verdicts(comparison.scored[number], om), strict=True):
            words, unit = mark(verdict), achieved_unit(objective, fishery)
            if verdict.achieved is not None:
                words += f" {with_unit(amount(verdict.achieved, unit), unit)}"
                words += " of futures" * (objective.probability is not None)
                words += f" on {verdict.om}" if verdict.om not in (None, om) else ""
            cells.append(words)
        rows.append((comparison.rules[number].label, cells))
    # Not by their labels: one may speak of years above a limit, where the figure counts those below it.
    headings = [f"{n}. {requirement(objective, fishery)[:-1]}" for n, objective in enumerate(table.objectives, 1)]
    for span in _spans(len(headings)):
        caption = f"What the rules achieve on the objectives. {caption_of(table, om)}"
        yield Grid(caption, ["Rule", *headings[span]], [[label, *cells[span]] for label, cells in rows])
