"""What the figures of a comparison are drawn from."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import cycle

from hcrlab.figures.style import BASELINE, SAVED, colour_of
from hcrlab.figures.tradeoff import Point
from hcrlab.performance.comparison import Comparison
from hcrlab.performance.statistics import Statistic


@dataclass(frozen=True)
class ComparisonBoard:
    comparison: Comparison
    chosen: Sequence[int]  # the rules that are named and drawn in full
    across: str | None = None  # by default the headline risk
    up: str = "catch_mean"
    draw: int = 0
    narrow: bool = False

    @cached_property
    def colours(self) -> list[str]:
        """Saved, reference and baseline rules keep their own. The rest take, in turn, those that are left."""
        rules = self.comparison.rules
        taken = {colour_of(rule) for rule in rules if rule.role == "saved"}
        free = cycle([colour for colour in SAVED if colour not in taken] or SAVED)
        # With more rules than colours, those that are drawn must still differ.
        order = range(len(rules)) if len(rules) <= len(SAVED) else dict.fromkeys([*self.chosen, *range(len(rules))])
        colours = {n: colour_of(rules[n]) if rules[n].role in ("saved", "reference") else next(free) for n in order}
        if (baseline := self.comparison.baseline) is not None and rules[baseline].role != "saved":
            colours[baseline] = BASELINE
        return [colours[number] for number in range(len(rules))]

    def point(self, number: int) -> Point:
        rule = self.comparison.rules[number]
        return Point(rule.label, self.colours[number], self.comparison.table(number), rule.role == "reference")

    def label(self, number: int) -> str:
        return self.comparison.rules[number].label

    def best_at(self, about: Statistic) -> int | None:
        """The chosen option that does best, unless another reads the same to three figures."""
        options = [number for number in self.chosen if number in self.comparison.options]
        merits = {number: about.sign * float(f"{self.point(number).on(about):.3g}") for number in options}
        best = [number for number in options if merits[number] == max(merits.values())]
        return best[0] if len(best) == 1 < len(options) and about.better != "neither" else None
