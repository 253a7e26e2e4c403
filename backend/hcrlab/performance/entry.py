"""A rule's results in brief: enough to set it beside others in a table or a chart."""

from dataclasses import dataclass
from typing import Self

from hcrlab.arrays import Floats
from hcrlab.engine.cache import ScenarioCache
from hcrlab.engine.loop import project
from hcrlab.engine.scenario import scenario_for
from hcrlab.engine.spec import SimulationSpec
from hcrlab.performance.paths import Paths, sample_of
from hcrlab.performance.scores import Scores
from hcrlab.performance.status import all_series, whole_series
from hcrlab.rules.candidate import Candidate
from hcrlab.summary import quantiles

_briefs: ScenarioCache[tuple[Scores, Paths]] = ScenarioCache(
    80_000_000, 24_000_000, lambda brief: 24 * len(brief[0]) * brief[0].futures.count + 100_000
)
_medians: ScenarioCache[dict[str, Floats]] = ScenarioCache(
    4_000_000, 1_000_000, lambda medians: sum(v.nbytes for v in medians.values())
)


@dataclass(frozen=True)
class Entry:
    candidate: Candidate
    scores: Scores
    paths: Paths

    @classmethod
    def of(
        cls,
        candidate: Candidate,
        futures: SimulationSpec,
        period: tuple[int, int] | None = None,
        extras: tuple[str, ...] = (),
    ) -> Self:
        """Simulate the rule, unless it has lately met these same futures."""
        rule = candidate.rule

        def simulate() -> tuple[Scores, Paths]:
            projection = project(scenario_for(futures), rule)
            return Scores.of(projection, period).detached(extras), Paths.of(futures, *sample_of(projection))

        return cls(candidate, *_briefs.get(simulate, futures, type(rule), rule.model_dump_json(), period, extras))

    def median(self, series: str) -> Floats:
        """(future year), of any series, for the line of a baseline."""
        futures, rule = self.scores.futures, self.candidate.rule

        def simulate() -> dict[str, Floats]:
            projection = project(scenario_for(futures), rule)
            return {
                name: quantiles(whole_series(projection, name)[-futures.horizon :], futures.weights, [0.5])[0]
                for name in all_series(futures.fishery)
            }

        return _medians.get(simulate, futures, type(rule), rule.model_dump_json())[series]
