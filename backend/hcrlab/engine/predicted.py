"""What the simulations predict that each index will show under a rule."""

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

    def base_years(self, index: str) -> tuple[int, ...]:
        """The last few of the history in which it has a value."""
        context = self.projection.record.context
        past = self._logs(index)[: context.last_year + 1 - context.first_year, 0]
        return tuple((context.first_year + np.flatnonzero(np.isfinite(past))[-BASE_YEARS:]).tolist())

    def _logs(self, index: str) -> Floats:
        record = self.projection.record
        logs: Floats = record.log_indices[list(record.context.indices).index(index)]
        return logs

    def _base(self, index: str) -> Floats:
        first = self.projection.record.context.first_year
        return mean_rows(self._logs(index)[[year - first for year in self.base_years(index)]])

    def changes(self, index: str) -> Floats:
        """(future year, replicate): ln of the index over its level in the base years."""
        logs = self._logs(index)[-self.projection.futures.horizon :]
        changes: Floats = np.maximum(logs - self._base(index), -700)  # a stock that has died out shows nothing
        return changes

    def expected(self, index: str, share: float) -> Expected:
        futures = self.projection.futures
        low, high = quantiles(self.changes(index), futures.weights, [(1 - share) / 2, (1 + share) / 2])
        usual = float(self._base(index)[0]) if index in futures.fishery.history.indices else None
        return Expected(index, self.base_years(index), usual, futures.years.start, low, high)
