"""All that a rule may see."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from hcrlab.arrays import Floats, kernel, log_of
from hcrlab.controls import Context


@dataclass(frozen=True, slots=True)
class Observations:
    """Past catches, TACs and indices. Each is (year, replicate) from `first_year`, with NaN where missing.

    An index that is reported late has fewer years than the catch.
    """

    context: Context
    first_year: int
    catch: Floats
    tac: Floats
    indices: Mapping[str, Floats]
    log_indices: Mapping[str, Floats]

    @classmethod
    def of(cls, context: Context, first_year: int, catch: Floats, tac: Floats, indices: Mapping[str, Floats]) -> Self:
        logs = {name: log_of(values) for name, values in indices.items()}
        return cls(context, first_year, catch, tac, indices, logs)

    @property
    def replicates(self) -> int:
        return int(self.catch.shape[1])

    def between(self, series: Floats, first: int, last: int) -> Floats:
        """The rows of a series for the years `first` to `last`, as far as they exist."""
        return series[max(first - self.first_year, 0) : max(last + 1 - self.first_year, 0)]

    def last_open_tac(self) -> Floats:
        """The latest TAC above zero, from which a closed fishery can reopen; zero if there is none."""
        return np.nan_to_num(latest_above(self.tac, 0.0))


@kernel
def latest_above(series: Floats, floor: float) -> Floats:
    """Each replicate's latest value above `floor`; NaN if it has none."""
    latest = np.full(series.shape[1], np.nan)
    for r in range(series.shape[1]):
        for year in range(series.shape[0] - 1, -1, -1):
            if series[year, r] > floor:
                latest[r] = series[year, r]
                break
    return latest
