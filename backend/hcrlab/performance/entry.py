"""A rule's results in brief: enough to set it beside others in a table or a chart."""

from dataclasses import dataclass
from typing import Self

from hcrlab.engine.futures import Futures
from hcrlab.engine.keeping import Shelves
from hcrlab.engine.loop import project
from hcrlab.engine.scenario import scenario_for
from hcrlab.performance.paths import Paths, sample_of
from hcrlab.performance.scores import Scores
from hcrlab.rules.candidate import Candidate

_briefs: Shelves[tuple[Scores, Paths]] = Shelves(
    80_000_000, 24_000_000, lambda brief: 24 * len(brief[0]) * brief[0].futures.count + 100_000
)


@dataclass(frozen=True)
class Entry:
    candidate: Candidate
    scores: Scores
    paths: Paths

    @classmethod
    def of(
        cls, candidate: Candidate, futures: Futures, period: tuple[int, int] | None = None, extras: tuple[str, ...] = ()
    ) -> Self:
        """Simulate the rule, unless it has lately met these same futures."""
        rule = candidate.rule

        def simulate() -> tuple[Scores, Paths]:
            projection = project(scenario_for(futures), rule)
            return Scores.of(projection, period).detached(extras), Paths.of(futures, *sample_of(projection))

        return cls(candidate, *_briefs.get(simulate, futures, type(rule), rule.model_dump_json(), period, extras))
