"""The few rules that a brief names, each with a letter, a colour and its verdicts."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from string import ascii_uppercase

from hcrlab.exports.finding import Finding
from hcrlab.exports.table import PerformanceTable
from hcrlab.figures.compare import ComparisonBoard
from hcrlab.figures.style import BASELINE
from hcrlab.language import tr
from hcrlab.performance.comparison import Comparison
from hcrlab.performance.verdict import Verdict, sector_key, verdict
from hcrlab.rules.candidate import Candidate

MAX_OPTIONS = 6


@dataclass(frozen=True, eq=False)
class Option:
    comparison: Comparison
    number: int
    letter: str
    colour: str
    is_adopted: bool

    @property
    def rule(self) -> Candidate:
        return self.comparison.rules[self.number]

    @property
    def is_baseline(self) -> bool:
        return self.number == self.comparison.baseline

    @property
    def is_compared(self) -> bool:
        return self.comparison.baseline not in (None, self.number)

    def with_standing(self, name: str) -> str:
        if self.is_adopted:
            return tr("{option} (adopted)", option=name)
        return tr("{option} (baseline)", option=name) if self.is_baseline else name

    @cached_property
    def verdict(self) -> Verdict:
        """With no baseline it is against itself, and only its own figures mean anything."""
        return self._for(self.comparison.sector)

    @cached_property
    def by_sector(self) -> dict[str, Verdict]:
        """By fleet. An old job may lack their catches."""
        futures, holds = self.comparison.futures, self.comparison.holds
        fleets = futures.fishery.definition.fleets
        return {fleet: self._for(fleet) for fleet in fleets if holds(sector_key(futures, "catch_mean", fleet))}

    def _for(self, sector: str | None) -> Verdict:
        comparison = self.comparison
        other = self.number if comparison.baseline is None else comparison.baseline
        rule, baseline = ((comparison.rules[number], comparison.seen(number)) for number in (self.number, other))
        return verdict(rule, baseline, comparison.risk, comparison.judged(self.number), sector, comparison.om)


def options_of(table: PerformanceTable, finding: Finding) -> list[Option]:
    """The baseline, the rule that the finding is about, and then others. A full brief drops the last."""
    comparison = table.comparison(table.groups[0])
    wanted = dict.fromkeys(_in_order(table, finding))
    numbers = [number for number in wanted if number is not None and number in comparison.scored][:MAX_OPTIONS]
    colours = dict(enumerate(ComparisonBoard(comparison, numbers).colours)) | {finding.baseline: BASELINE}
    adopted = table.adoption.rule if table.adoption else None
    return [
        Option(comparison, number, letter, colours[number], number == adopted)
        for number, letter in zip(numbers, ascii_uppercase, strict=False)
    ]


def _in_order(table: PerformanceTable, finding: Finding) -> Iterator[int | None]:
    yield finding.baseline
    yield next(iter(finding.ranked), None) if finding.subject is None else finding.subject
    if table.minutes and (votes := table.minutes.votes):
        yield from sorted(votes, key=lambda number: -sum(count.accept for count in votes[number].values()))
    else:
        yield from table.view.chosen or ()
        yield from finding.ranked
