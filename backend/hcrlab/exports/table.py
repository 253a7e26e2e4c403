"""The performance table, before it takes a format."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from hcrlab.engine.futures import Futures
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
    rules: Sequence[tuple[Candidate, Scores]]
    version: str = __version__

    @property
    def statistics(self) -> list[Statistic]:
        return list(statistics_of(self.futures.fishery).values())

    def rows(self) -> Iterator[tuple[Candidate, str, Statistic, Summary]]:
        """Every rule, pooled and then by operating model, and every statistic."""
        for candidate, scores in self.rules:
            for om, table in ({POOLED: scores.pooled} | scores.by_om).items():
                for about in self.statistics:
                    yield candidate, om, about, table[about.key]

    def provenance(self) -> dict[str, str | int]:
        """All that is needed to make the table again."""
        futures, years = self.futures, self.rules[0][1].years
        definition = futures.fishery.definition
        changed = futures.assumptions.model_dump(exclude_defaults=True)
        assumed = [
            f"{key}={value}" for key, value in futures.assumptions.flat().items() if key.split(".")[0] in changed
        ]
        return {
            "fishery": definition.name,
            "fishery_digest": futures.fishery.digest[:12],
            "oms": " ".join(futures.oms),
            "replicates_per_om": len(futures.replicates),
            "first_year": years[0],
            "last_year": years[-1],
            "seed": futures.seed,
            "assumptions": " ".join(assumed) or "as defined",
            "hcrlab_version": self.version,
        }
