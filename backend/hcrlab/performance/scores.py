"""A rule's statistics in each future, and their summaries."""

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import Any, Self

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.engine.futures import Futures
from hcrlab.engine.projection import Projection
from hcrlab.performance.period import Period, years_of
from hcrlab.performance.statistics import statistic, statistics_of
from hcrlab.performance.summary import Summary, summarise

Table = dict[str, Summary]


class Scores(Mapping[str, Summary]):
    """Pooled summaries by statistic. Each statistic is worked out when it is first asked for."""

    def __init__(self, futures: Futures, years: range, source: Callable[[str], Floats]) -> None:
        self.futures, self.years, self._source = futures, years, source
        self._values: dict[str, Floats] = {}
        self._pooled: Table = {}

    @classmethod
    def of(cls, projection: Projection, period: tuple[int, int] | None = None) -> Self:
        futures = projection.futures
        seen = Period(projection, years_of(futures, period))
        return cls(futures, seen.years, lambda key: statistic(futures.fishery, key).compute(seen))

    def detached(self) -> "Scores":
        """The same scores, without the projection's memory."""
        return Scores(self.futures, self.years, {key: self.per_future(key).copy() for key in self}.__getitem__)

    def per_future(self, key: str) -> Floats:
        """(om, replicate)."""
        if key not in self._values:
            self._values[key] = self._source(key).reshape(len(self.futures.oms), -1)
        return self._values[key]

    def __getitem__(self, key: str) -> Summary:
        if key not in statistics_of(self.futures.fishery):
            raise KeyError(key)
        if key not in self._pooled:
            self._pooled[key] = summarise(self.per_future(key)[None], self.futures.weights)[0]
        return self._pooled[key]

    def __iter__(self) -> Iterator[str]:
        return iter(statistics_of(self.futures.fishery))

    def __len__(self) -> int:
        return len(statistics_of(self.futures.fishery))

    def __repr__(self) -> str:
        return repr(self.pooled)

    def headline(self, key: str) -> float:
        """The one number that stands for a statistic: its median, or for a risk its mean."""
        return float(getattr(self[key], statistic(self.futures.fishery, key).headline))

    @cached_property
    def _all(self) -> Floats:
        return np.array([self.per_future(key) for key in self])

    @cached_property
    def pooled(self) -> Table:
        self._pooled |= zip(self, summarise(self._all, self.futures.weights), strict=True)
        return {key: self._pooled[key] for key in self}

    @cached_property
    def by_om(self) -> dict[str, Table]:
        return {
            om: dict(zip(self, summarise(self._all[:, number : number + 1], np.ones(1)), strict=True))
            for number, om in enumerate(self.futures.oms)
        }

    def warnings(self) -> list[str]:
        """What a reader should know before trusting the numbers."""
        notes = {
            "missing_data_years": "Some data were missing in {} of the rule's decisions, so it used what remained.",
            "tac_held_years": "In {} of decisions too little was known, so the last TAC was kept.",
            "shortfall_years": "In {} of years the stock could not supply the catch.",
        }
        shares = {key: self[key].mean for key in notes}
        return [
            notes[key].format(f"{share:.0%}" if share >= 0.01 else "under 1%")
            for key, share in shares.items()
            if share > 0
        ]

    def plain(self) -> dict[str, Any]:
        """For JSON."""
        return {
            "statistics": _plain(self.pooled),
            "by_om": {om: _plain(table) for om, table in self.by_om.items()},
            "warnings": self.warnings(),
        }


def _plain(table: Table) -> dict[str, Any]:
    return {key: summary._asdict() for key, summary in table.items()}
