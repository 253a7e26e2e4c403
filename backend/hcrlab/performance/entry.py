"""A rule's results in brief: enough to set it beside others in a table or a chart."""

import threading
from dataclasses import dataclass
from typing import Self

from cachetools import LRUCache, cached

from hcrlab.engine.futures import Futures
from hcrlab.engine.loop import project
from hcrlab.engine.scenario import scenario_for
from hcrlab.performance.paths import Paths, sample_of
from hcrlab.performance.scores import Scores
from hcrlab.rules import Rule
from hcrlab.rules.candidate import Candidate

CACHE_BYTES = 24_000_000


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
        return cls(candidate, *_brief(candidate.rule, futures, period, extras))


@cached(
    LRUCache(CACHE_BYTES, getsizeof=lambda brief: 24 * len(brief[0]) * brief[0].futures.count + 100_000),
    key=lambda rule, futures, *rest: (type(rule), rule.model_dump_json(), futures.key, *rest),
    lock=threading.Lock(),
)
def _brief(
    rule: Rule, futures: Futures, period: tuple[int, int] | None, extras: tuple[str, ...]
) -> tuple[Scores, Paths]:
    projection = project(scenario_for(futures), rule)
    return Scores.of(projection, period).detached(extras), Paths.of(futures, *sample_of(projection))
