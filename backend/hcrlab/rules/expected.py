"""The range that the simulations predict for an index. Plagányi et al. (2016), Appendix 4."""

from dataclasses import dataclass

import numpy as np

from hcrlab.arrays import Floats, mean_rows
from hcrlab.rules.observations import Observations


@dataclass(frozen=True)
class Expected:
    """Of ln(index) less its mean in the base years, so that it holds in whatever units the index comes."""

    index: str
    base_years: tuple[int, ...]
    usual_base: float | None  # that mean in the fishery's own real series, if it has one
    first_year: int
    low: Floats  # (year)
    high: Floats

    def base(self, seen: Observations) -> Floats:
        """(replicate). The series' own where it has every base year; else the fishery's; else NaN."""
        logs, base = seen.table.logs[seen.table.places[self.index]], np.full(seen.replicates, np.nan)
        rows = [year - seen.first_year for year in self.base_years]
        if rows and min(rows) >= 0 and max(rows) < len(seen.catch):
            base = mean_rows(logs[rows])
        return np.where(np.isfinite(base), base, np.nan if self.usual_base is None else self.usual_base)

    def side(self, seen: Observations) -> Floats:
        """(replicate): -1 where the newest value is below the range, 1 above it, and else 0."""
        logs = seen.log_indices[self.index]
        row = seen.first_year + len(logs) - 1 - self.first_year
        if not len(logs) or not 0 <= row < len(self.low):
            return np.zeros(seen.replicates)
        change = logs[-1] - self.base(seen)
        side: Floats = 1.0 * (change > self.high[row]) - (change < self.low[row])
        return side
