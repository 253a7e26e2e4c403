"""Which rules no other beats, once changes that are too small to matter, or to be sure of, are set aside.

The measures and the test are those of a verdict, so the two never disagree.
"""

import threading
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from cachetools import LRUCache, cached

from hcrlab.arrays import Floats
from hcrlab.performance.comparison import Comparison
from hcrlab.performance.objectives import CLOSE
from hcrlab.performance.verdict import deciding
from hcrlab.summary import means

HELD_BYTES = 64_000_000
ROUNDING = 1e-4  # a gap this near the bar is settled on single futures, which are rounded, as a verdict settles it


class Folded(NamedTuple):
    under: int  # a rule that is shown, and is no worse in anything
    twin: bool  # nor better


class Contest:
    def __init__(self, comparison: Comparison) -> None:
        self._comparison, futures = comparison, comparison.futures
        self._rules = sorted({*comparison.options, *([] if comparison.baseline is None else [comparison.baseline])})
        every = deciding(futures, comparison.risk, comparison.sector)
        held = [(about, kind) for about, kind in every if comparison.holds(about.key)]
        self._keys, self._signs = [about.key for about, _ in held], np.array([about.sign for about, _ in held])
        self._merits, self._errors = np.zeros((2, len(comparison.rules), len(held)))  # (rule, measure)
        for number in self._rules:
            summaries = [comparison.table(number)[key] for key in self._keys]
            self._merits[number] = self._signs * [summary.mean for summary in summaries]
            self._errors[number] = [np.inf if summary.se is None else summary.se for summary in summaries]
        sizes = [getattr(futures.fishery.definition.management.meaningful_change, kind) for _, kind in held]
        self._least: Floats = np.array(sizes) * np.where([kind == "catch" for _, kind in held], np.abs(self._merits), 1)
        self._futures: LRUCache[int, list[tuple[Floats, Floats]]] = LRUCache(
            max(HELD_BYTES // (8 * len(held) * futures.count), 2)
        )

    def _outline(self) -> tuple[object, ...]:
        """Equal for contests that must end alike. A large job's takes seconds, and each click in Compare asks again."""
        comparison = self._comparison
        met = tuple((number, *(judged.met for judged in comparison.judged(number))) for number in self._rules)
        figures = np.array([self._merits, self._errors, self._least]).tobytes()
        return comparison.futures.key, comparison.baseline, met, figures

    @cached(LRUCache(16), key=_outline, lock=threading.Lock())
    def folded(self) -> dict[int, Folded]:
        """Each option that another makes needless. The baseline never is.

        A rule gives way only to one that meets each objective that it meets, and that beats the baseline if it does.
        """
        baseline = self._comparison.baseline
        claims = {number: self._claims(number) for number in self._rules}
        usual = np.maximum(self._least[self._rules].mean(axis=0), 1e-12) if self._rules else 1
        worth = (self._merits / usual).sum(axis=1)
        waiting = deque(sorted(self._rules, key=lambda n: (n != baseline, -len(claims[n]), -worth[n])))
        shown: list[int] = []
        folded: dict[int, Folded] = {}
        # Small losses add up, so rules can beat each other in a ring. Unseating each only once ends that.
        seated = {baseline}
        while waiting:
            rule = waiting.popleft()
            rivals = [other for other in shown if claims[other] >= claims[rule]]
            if folding := next(self._no_worse(rule, rivals), None):
                folded[rule] = folding._replace(twin=folding.twin and claims[folding.under] == claims[rule])
                continue
            for other in [number for number in shown if number not in seated and claims[rule] >= claims[number]]:
                if any(self._no_worse(other, [rule])):
                    followers = [number for number in folded if folded[number].under == other]
                    folded = {number: why for number, why in folded.items() if why.under != other}
                    shown.remove(other)
                    seated.add(other)
                    waiting.extend([other, *followers])
            shown.append(rule)
        return folded

    def _claims(self, rule: int) -> set[int | None]:
        """The places of the objectives that it meets, and None if it beats the baseline."""
        comparison = self._comparison
        claims: set[int | None] = {place for place, judged in enumerate(comparison.judged(rule)) if judged.met}
        if comparison.baseline not in (None, rule):
            assert comparison.baseline is not None
            changes = self._changes(rule, comparison.baseline)
            if min(changes) >= 0 and max(changes) > 0:
                claims.add(None)
        return claims

    def _no_worse(self, rule: int, rivals: list[int]) -> Iterator[Folded]:
        gaps, least = self._merits[rule] - self._merits[rivals], self._least[rivals] * (1 + ROUNDING)
        surely_ahead = gaps > np.maximum(least, CLOSE * (self._errors[rule] + self._errors[rivals]))
        for place in np.flatnonzero(~surely_ahead.any(axis=1)).tolist():
            if max(changes := self._changes(rule, rivals[place])) <= 0:
                yield Folded(rivals[place], not any(changes))

    def _changes(self, rule: int, other: int) -> list[int]:
        """For each measure, 1 if the rule is better, -1 if it is worse, and else 0.

        The error of a paired difference is at most the sum of the two errors, so few need their single futures read.
        """
        changes = []
        gaps, errors = self._merits[rule] - self._merits[other], self._errors[rule] + self._errors[other]
        for place, (gap, least, error) in enumerate(zip(gaps, self._least[other], errors, strict=True)):
            counts = abs(gap) > least * (1 - ROUNDING)
            if counts and abs(gap) <= max(least * (1 + ROUNDING), CLOSE * error):
                (one, weights), (two, _) = self._each_future(rule)[place], self._each_future(other)[place]
                ((mean, se),) = means((one - two)[None], weights)
                counts = se is not None and abs(mean) > max(least, CLOSE * se)
            changes.append(int(np.sign(gap)) * bool(counts))
        return changes

    def _each_future(self, rule: int) -> list[tuple[Floats, Floats]]:
        if rule not in self._futures:
            self._futures[rule] = [self._comparison.seen(rule).on(key, self._comparison.om) for key in self._keys]
        return self._futures[rule]
