"""What the simulations predict that each index will show under a rule."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from hcrlab.arrays import Floats, mean_rows
from hcrlab.engine.projection import Projection
from hcrlab.rules.expected import Expected
from hcrlab.summary import quantiles

BASE_YEARS = 5


@dataclass(frozen=True)
class Predicted:
    projection: Projection

    def past_years(self, index: str) -> list[int]:
        """Those of the history in which the simulations have a value of it."""
        context = self.projection.record.context
        past = self._logs(index)[: context.last_year + 1 - context.first_year, 0]
        years: list[int] = (context.first_year + np.flatnonzero(np.isfinite(past))).tolist()
        return years

    def base_years(self, index: str, held: Collection[int] = ()) -> tuple[int, ...]:
        """The last few of those; of those in which a table `held` a value too, if there are any."""
        past = self.past_years(index)
        return tuple(([year for year in past if year in held] or past)[-BASE_YEARS:])

    def _logs(self, index: str) -> Floats:
        record = self.projection.record
        return record.predicted(list(record.context.indices).index(index))

    def _base(self, index: str, base_years: tuple[int, ...]) -> Floats:
        first = self.projection.record.context.first_year
        return mean_rows(self._logs(index)[[year - first for year in base_years]])

    def changes(self, index: str, base_years: tuple[int, ...]) -> Floats:
        """(future year, replicate): ln of the index over its level in the base years."""
        logs = self._logs(index)[-self.projection.futures.horizon :]
        changes: Floats = np.maximum(logs - self._base(index, base_years), -700)  # where a stock has died out
        return changes

    def expected(self, index: str, share: float, held: Collection[int] = ()) -> Expected:
        """Fewer base years give a less certain scale, and so a wider range."""
        futures, base_years = self.projection.futures, self.base_years(index, held)
        low, high = quantiles(self.changes(index, base_years), futures.weights, [(1 - share) / 2, (1 + share) / 2])
        usual = float(self._base(index, base_years)[0]) if index in futures.fishery.history.indices else None
        return Expected(index, base_years, usual, futures.years.start, low, high)
