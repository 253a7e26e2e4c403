"""Several rules on the same futures, seen pooled or on one operating model."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.engine.spec import SimulationSpec
from hcrlab.errors import unknown
from hcrlab.fishery.definition import Objective
from hcrlab.performance.dominance import beaten_by
from hcrlab.performance.objectives import USUAL_RISK, Judgement, judge
from hcrlab.performance.paths import Paths
from hcrlab.performance.scores import Scores
from hcrlab.performance.statistics import Statistic, statistic, statistics_of
from hcrlab.rules.candidate import Candidate
from hcrlab.summary import Summary, summarise


@dataclass(frozen=True)
class Comparison:
    futures: SimulationSpec
    rules: Sequence[Candidate]
    outcomes: Sequence[Scores | str]  # a text is why the rule failed
    paths: Callable[[int], Paths]  # by a rule's number
    om: str | None = None
    worst: bool = False  # each statistic from the pooled model on which it is worst
    objectives: Sequence[Objective] = ()
    risk: str = USUAL_RISK  # the headline one
    baseline: int | None = None
    sector: str | None = None

    def __post_init__(self) -> None:
        if self.om is not None and self.om not in self.futures.oms:
            raise unknown("om", "operating model", self.om, self.futures.oms)

    @cached_property
    def scored(self) -> dict[int, Scores]:
        return {number: outcome for number, outcome in enumerate(self.outcomes) if isinstance(outcome, Scores)}

    @property
    def group(self) -> int:
        """Which of the paths' groups is in view."""
        return 0 if self.om is None else 1 + self.futures.oms.index(self.om)

    @cached_property
    def options(self) -> list[int]:
        """The rules that could be adopted. The current TAC is one; no fishing and perfect knowledge are not."""
        rules = ((number, self.rules[number].rule) for number in self.scored)
        return [number for number, rule in rules if not rule.never_fishes and not rule.reference_only]

    @cached_property
    def known_objectives(self) -> list[Objective]:
        """A job's own version of the fishery may lack the statistic of a later objective."""
        return [
            objective for objective in self.objectives if objective.statistic in statistics_of(self.futures.fishery)
        ]

    @cached_property
    def _judged(self) -> dict[int, list[Judgement]]:
        return {}

    def judged(self, number: int) -> list[Judgement]:
        if number not in self._judged:
            self._judged[number] = [
                judge(objective, self.scored[number], self.om, self.worst)
                if objective in self.known_objectives
                else Judgement(objective.label, objective.statistic, None)
                for objective in self.objectives
            ]
        return self._judged[number]

    def holds(self, key: str) -> bool:
        """A stored job lacks any statistic that was added after it ran."""
        return all(key in scores for scores in self.scored.values())

    def seen(self, number: int) -> Scores:
        return _Worst(self.scored[number]) if self.worst else self.scored[number]

    def table(self, number: int) -> Mapping[str, Summary]:
        return self.seen(number) if self.om is None else self.scored[number].by_om[self.om]

    def front(self, keys: Sequence[str]) -> list[int]:
        """The options that no other beats on these statistics, by however little."""
        shown = [self.statistic(key, "statistics") for key in keys]
        merits = [
            [about.sign * getattr(self.table(n)[about.key], about.headline) for about in shown] for n in self.options
        ]
        beaten = beaten_by(np.array(merits).reshape(-1, len(keys)))
        return [rule for rule, other in zip(self.options, beaten, strict=True) if other < 0]

    def running_means(self, rules: Sequence[int], key: str) -> tuple[list[int], Floats, Floats]:
        """Numbers of replicates, and each rule's mean and its error, (rule, number), over that many."""
        total = len(self.futures.replicates)
        counts = np.unique(np.linspace(min(max(total // 40, 2), total), total, 40).astype(int)).tolist()
        every = [self.scored[rule].on(key, self.om) for rule in rules]
        summaries = [[summarise(values[None, :, :count], weights)[0] for count in counts] for values, weights in every]
        means, errors = (
            np.array([[getattr(s, f) or 0 for s in row] for row in summaries]).reshape(-1, len(counts))
            for f in ("mean", "se")
        )
        return counts, means, errors

    def statistic(self, key: str, field: str) -> Statistic:
        for scores in list(self.scored.values())[:1]:
            if key not in scores:
                raise unknown(field, "statistic", key, scores)
        return statistic(self.futures.fishery, key, field)


def place_of(baseline: Candidate, rules: Sequence[Candidate]) -> int | None:
    """Of the rule with its settings; of several, the one with its name."""
    alike = (number for number, candidate in enumerate(rules) if candidate.rule == baseline.rule)
    return min(alike, key=lambda number: rules[number].name != baseline.name, default=None)


class _Worst(Scores):
    """A statistic with no better direction has no worst model, and stays pooled."""

    def __init__(self, scores: Scores) -> None:
        super().__init__(scores.futures, scores.years, scores.source, scores)
        self._scores = scores

    def _model(self, key: str) -> str | None:
        about, tables = statistic(self.futures.fishery, key), self._scores.by_om
        if about.better == "neither":
            return None
        return min(self.futures.pooled_oms, key=lambda om: about.sign * getattr(tables[om][key], about.headline))

    def __getitem__(self, key: str) -> Summary:
        om = self._model(key)
        return (self._scores if om is None else self._scores.by_om[om])[key]

    def on(self, key: str, om: str | None) -> tuple[Floats, Floats]:
        return self._scores.on(key, om or self._model(key))
