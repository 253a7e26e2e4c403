"""A rule's results in brief: enough to set it beside others in a table or a chart."""

import threading
from dataclasses import dataclass
from typing import Self

from cachetools import LRUCache, cached

from hcrlab.arrays import Floats
from hcrlab.engine.futures import Futures
from hcrlab.engine.loop import project
from hcrlab.engine.scenario import scenario_for
from hcrlab.performance.scores import Scores
from hcrlab.performance.summary import quantiles
from hcrlab.rules import Rule
from hcrlab.rules.candidate import Candidate

CACHE_BYTES = 24_000_000


@dataclass(frozen=True)
class Entry:
    candidate: Candidate
    scores: Scores
    medians: dict[str, Floats]  # (future year), for depletion and catch

    @classmethod
    def of(cls, candidate: Candidate, futures: Futures, period: tuple[int, int] | None = None) -> Self:
        """Simulate the rule, unless it has lately met these same futures."""
        return cls(candidate, *_brief(candidate.rule, futures, period))


@cached(
    LRUCache(CACHE_BYTES, getsizeof=lambda brief: 16 * len(brief[0]) * brief[0].futures.count + 50_000),
    key=lambda rule, futures, period: (type(rule), rule.model_dump_json(), futures.key, period),
    lock=threading.Lock(),
)
def _brief(rule: Rule, futures: Futures, period: tuple[int, int] | None) -> tuple[Scores, dict[str, Floats]]:
    projection = project(scenario_for(futures), rule)
    medians = {name: quantiles(projection.ahead(name), futures.weights, [0.5])[0] for name in ("depletion", "catch")}
    return Scores.of(projection, period).detached(), medians
