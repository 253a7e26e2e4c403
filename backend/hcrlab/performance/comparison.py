"""Several rules on the same futures, seen pooled or on one operating model."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from hcrlab.engine.futures import Futures
from hcrlab.errors import unknown
from hcrlab.performance.paths import Paths
from hcrlab.performance.scores import Scores
from hcrlab.performance.statistics import Statistic, statistic
from hcrlab.performance.summary import Summary
from hcrlab.rules.candidate import Candidate


@dataclass(frozen=True)
class Comparison:
    futures: Futures
    rules: Sequence[Candidate]
    outcomes: Sequence[Scores | str]  # a text is why the rule failed
    paths: Callable[[int], Paths]  # by a rule's number
    om: str | None = None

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
        return self.scored[number] if self.om is None else self.scored[number].by_om[self.om]

    def statistic(self, key: str, field: str) -> Statistic:
        for scores in list(self.scored.values())[:1]:
            if key not in scores:
                raise unknown(field, "statistic", key, scores)
        return statistic(self.futures.fishery, key, field)
