"""Several rules on the same futures, seen pooled or on one operating model."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.engine.futures import Futures
from hcrlab.errors import unknown
from hcrlab.performance.dominance import beaten_by
from hcrlab.performance.paths import Paths
from hcrlab.performance.scores import Scores
from hcrlab.performance.statistics import Statistic, statistic
from hcrlab.rules.candidate import Candidate
from hcrlab.summary import Summary, summarise


@dataclass(frozen=True)
class Comparison:
    futures: Futures
    rules: Sequence[Candidate]
    outcomes: Sequence[Scores | str]  # a text is why the rule failed
    paths: Callable[[int], Paths]  # by a rule's number
    om: str | None = None
    worst: bool = False  # each statistic from the pooled model on which it is worst

    def __post_init__(self) -> None:
        if self.om is not None and self.om not in self.futures.oms:
            raise unknown("om", "operating model", self.om, self.futures.oms)

    @cached_property
    def scored(self) -> dict[int, Scores]:
        return {number: found for number, found in enumerate(self.outcomes) if isinstance(found, Scores)}

    @property
    def group(self) -> int:
        """Which of the paths' groups is in view."""
        return 0 if self.om is None else 1 + self.futures.oms.index(self.om)

    def table(self, number: int) -> Mapping[str, Summary]:
        scores = self.scored[number]
        if self.worst:
            return _Worst(scores)
        return scores if self.om is None else scores.by_om[self.om]

    def beaten(self, keys: Sequence[str]) -> dict[int, int]:
        """For each rule that another beats on these statistics, one that does. Reference rules stand apart."""
        rules = [number for number in self.scored if self.rules[number].role != "reference"]
        shown = [self.statistic(key, "statistics") for key in keys]
        merits = [[about.sign * getattr(self.table(n)[about.key], about.headline) for about in shown] for n in rules]
        found = beaten_by(np.array(merits).reshape(-1, len(keys)))
        return {rule: rules[other] for rule, other in zip(rules, found, strict=True) if other >= 0}

    def running_means(self, rules: Sequence[int], key: str) -> tuple[list[int], Floats, Floats]:
        """Numbers of replicates, and each rule's mean and its error, (rule, number), over that many."""
        total = len(self.futures.replicates)
        counts = np.unique(np.linspace(min(max(total // 40, 2), total), total, 40).astype(int)).tolist()
        every = [self.scored[rule].on(key, self.om) for rule in rules]
        found = [[summarise(values[None, :, :count], weights)[0] for count in counts] for values, weights in every]
        means, errors = (
            np.array([[getattr(s, f) or 0 for s in row] for row in found]).reshape(-1, len(counts))
            for f in ("mean", "se")
        )
        return counts, means, errors

    def statistic(self, key: str, field: str) -> Statistic:
        for scores in list(self.scored.values())[:1]:
            if key not in scores:
                raise unknown(field, "statistic", key, scores)
        return statistic(self.futures.fishery, key, field)


class _Worst(Mapping[str, Summary]):
    """A statistic with no better direction has no worst model, and stays pooled."""

    def __init__(self, scores: Scores) -> None:
        self._scores = scores

    def __getitem__(self, key: str) -> Summary:
        futures = self._scores.futures
        about = statistic(futures.fishery, key)
        each = [self._scores.by_om[om][key] for om in futures.pooled_oms]
        return (
            self._scores[key]
            if about.better == "neither"
            else min(each, key=lambda s: about.sign * getattr(s, about.headline))
        )

    def __iter__(self) -> Iterator[str]:
        return iter(self._scores)

    def __len__(self) -> int:
        return len(self._scores)
