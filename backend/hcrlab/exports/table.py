"""The performance table, before it takes a format."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from hcrlab.engine.futures import Futures
from hcrlab.fishery.definition import Objective
from hcrlab.performance.scores import Scores
from hcrlab.performance.statistics import Statistic, statistics_of
from hcrlab.performance.summary import Summary
from hcrlab.rules.candidate import Candidate
from hcrlab.version import __version__

POOLED = "pooled"


@dataclass(frozen=True)
class PerformanceTable:
    """Rules on the same futures."""

    futures: Futures
    rules: Sequence[tuple[Candidate, Scores | str]]  # a text in place of scores is why the rule failed
    version: str = __version__
    objectives: Sequence[Objective] = ()
    decision: Sequence[tuple[str, str]] = ()  # of a meeting: terms with their texts

    @property
    def scored(self) -> list[tuple[Candidate, Scores]]:
        return [(candidate, scores) for candidate, scores in self.rules if isinstance(scores, Scores)]

    @property
    def statistics(self) -> list[Statistic]:
        """Those that the rules have: a stored job lacks any that were added after it ran."""
        every = statistics_of(self.futures.fishery)
        return [every[key] for key in (self.scored[0][1] if self.scored else every)]

    @property
    def years(self) -> range:
        return self.scored[0][1].years if self.scored else self.futures.years

    def warnings(self) -> list[tuple[str, str]]:
        """Each rule's label with each of its warnings, or with why it failed."""
        return [
            (candidate.label, said)
            for candidate, scores in self.rules
            for said in ([f"It failed: {scores}"] if isinstance(scores, str) else scores.warnings())
        ]

    def rows(self) -> Iterator[tuple[Candidate, str, Statistic, Summary]]:
        """Every rule, pooled and then by operating model, and every statistic."""
        statistics = self.statistics
        for candidate, scores in self.scored:
            for om, table in ({POOLED: scores.pooled} | scores.by_om).items():
                for about in statistics:
                    yield candidate, om, about, table[about.key]

    def provenance(self) -> dict[str, str | int]:
        """All that is needed to make the table again."""
        futures, years = self.futures, self.years
        definition = futures.fishery.definition
        return {
            "fishery": definition.name,
            **({"fishery_version": futures.fishery.version} if futures.fishery.version else {}),
            "fishery_digest": futures.fishery.digest[:12],
            "oms": " ".join(futures.oms),
            "pooled_oms": " ".join(futures.pooled_oms),
            "replicates_per_om": len(futures.replicates),
            "first_year": years[0],
            "last_year": years[-1],
            "seed": futures.seed,
            "assumptions": futures.assumptions.in_words() or "as defined",
            "hcrlab_version": self.version,
        }
