"""Rules in order of merit against a baseline, with the needless ones folded away, and what that shows in a sentence."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from hcrlab.language import tr, tr_plural
from hcrlab.performance.comparison import Comparison
from hcrlab.performance.contest import Contest, Folded
from hcrlab.performance.objectives import Judgement
from hcrlab.performance.statistics import statistic
from hcrlab.performance.verdict import Scored, Verdict, sector_key, verdict

USUALLY_DRAWN = 4


@dataclass(frozen=True)
class Measured:
    measure: str  # its key among a verdict's changes
    label: str
    unit: str
    value: float  # the median over futures, or for a risk the mean
    shown: str


@dataclass(frozen=True)
class Card:
    """A rule's catch, swings and risk."""

    figures: list[Measured]
    verdict: Verdict | None


def card_of(
    rule: Scored,
    baseline: Scored | None,
    risk: str,
    objectives: Sequence[Judgement],
    sector: str | None = None,
    om: str | None = None,
) -> Card:
    judged, scores = verdict(rule, baseline or rule, risk, objectives, sector, om), rule[1]
    figures = []
    for measure in ("catch_mean", "aav", risk):
        change = judged.changes[measure]
        summary = (scores.by_om[om] if om else scores)[change.statistic]
        value = getattr(summary, statistic(scores.futures.fishery, change.statistic).headline)
        figures.append(Measured(measure, change.label, change.unit, value, change.value))
    return Card(figures, judged if baseline else None)


class Scorecard:
    def __init__(self, comparison: Comparison) -> None:
        self.comparison = comparison
        self._cards: dict[int, Card] = {}

    @cached_property
    def folded(self) -> dict[int, Folded]:
        """In order of merit."""
        folded = Contest(self.comparison).folded()
        return {number: folded[number] for number in sorted(folded, key=self._merit)}

    @cached_property
    def ranked(self) -> list[int]:
        """The distinct rules that no other beats, but for the baseline."""
        comparison = self.comparison
        rivals = [
            number for number in comparison.options if number not in self.folded and number != comparison.baseline
        ]
        return sorted(rivals, key=lambda number: (not self._is_better(number), self._merit(number)))

    @property
    def shown(self) -> list[int]:
        return self.ranked if self.comparison.baseline is None else [self.comparison.baseline, *self.ranked]

    @property
    def drawn(self) -> list[int]:
        """Those that the plots name, unless others are chosen: all of a few, or the best of many."""
        comparison = self.comparison
        fishing = [number for number in comparison.scored if not comparison.rules[number].rule.never_fishes]
        if len(fishing) <= USUALLY_DRAWN:
            return fishing or list(comparison.scored)[:USUALLY_DRAWN]
        return (self.shown or fishing)[:USUALLY_DRAWN]

    def card(self, number: int) -> Card:
        if number not in self._cards:
            comparison = self.comparison
            baseline = (
                None
                if comparison.baseline is None
                else (comparison.rules[comparison.baseline], comparison.seen(comparison.baseline))
            )
            rule = comparison.rules[number], comparison.seen(number)
            self._cards[number] = card_of(
                rule, baseline, comparison.risk, comparison.judged(number), comparison.sector, comparison.om
            )
        return self._cards[number]

    def why_folded(self, number: int) -> str:
        under, twin = self.folded[number]
        if under == self.comparison.baseline:
            return tr("About the same as the baseline") if twin else tr("The baseline beats it")
        other = self.comparison.rules[under].label
        return tr("About the same as “{rule}”", rule=other) if twin else tr("“{rule}” beats it", rule=other)

    def finding(self) -> str:
        comparison, baseline = self.comparison, self.comparison.baseline
        others = [number for number in comparison.options if number != baseline]
        passing = [number for number in others if self._meets_all(number)]
        if not others:
            return tr("There is no rule to compare yet")
        if baseline is None:
            return self._without_baseline(others, passing)
        better = [number for number in self.ranked if self._is_better(number)]
        if missed := self._missed(baseline):
            first = tr_plural("The baseline misses one objective", "The baseline misses {count} objectives", missed)
            return f"{first}. {self._who_passes([number for number in self.ranked if number in passing])}"
        if len(better) == 1:
            return tr("“{rule}” beats the baseline", rule=comparison.rules[better[0]].label)
        if better:
            return tr("{count} distinct rules beat the baseline", count=len(better))
        if not self.ranked:
            return tr("No rule here does better than the baseline")
        return tr("No rule beats the baseline outright: each gain has a cost")

    def method(self) -> str:
        return tr(
            "Rules that meet every objective come first: those that beat the baseline, then the rest, by catch. "
            "The others follow by fewest objectives missed, then by least risk."
        )

    def _without_baseline(self, others: list[int], passing: list[int]) -> str:
        if self.comparison.objectives:
            return self._who_passes([number for number in self.ranked if number in passing])
        return tr("Of {total} rules, no other beats {count}", total=len(others), count=len(self.ranked))

    def _who_passes(self, passing: list[int]) -> str:
        if len(passing) == 1:
            return tr("“{rule}” meets every objective", rule=self.comparison.rules[passing[0]].label)
        if passing and self.comparison.baseline is not None:
            return tr("Other rules meet every objective")
        if passing:
            return tr("{count} distinct rules meet every objective", count=len(passing))
        if any(not self._missed(number) for number in self.ranked):
            return tr("Not every objective can be judged here")
        return tr("No rule here meets every objective")

    def _is_better(self, number: int) -> bool:
        judged = None if self.comparison.baseline is None or self._missed(number) else self.card(number).verdict
        return judged is not None and judged.overall == "better"

    def _missed(self, number: int) -> int:
        return sum(judged.met is False for judged in self.comparison.judged(number))

    def _meets_all(self, number: int) -> bool:
        return all(judged.met for judged in self.comparison.judged(number))

    def _merit(self, number: int) -> tuple[int, float, float]:
        """The least is the best."""
        comparison, missed = self.comparison, self._missed(number)
        table, catch = comparison.table(number), sector_key(comparison.futures, "catch_mean", comparison.sector)
        return missed, table[comparison.risk].mean if missed else 0, -table[catch].median
