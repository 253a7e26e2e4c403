"""The catch that one year in ten falls below, over all years of all futures together.

It is no statistic of one future: the typical future's own bad year would leave out the futures that go badly.
"""

import math
from typing import NamedTuple

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.engine.spec import SimulationSpec
from hcrlab.summary import quantiles

LEVEL = 0.1
GROUPS = 20


class BadYear(NamedTuple):
    value: float
    groups: Floats  # the same within each group of replicates, whose scatter gives the Monte Carlo error

    @classmethod
    def of(cls, futures: SimulationSpec, catch: Floats) -> "BadYear":
        """`catch` is (year, future)."""
        by_om = catch.T.reshape(len(futures.oms), len(futures.replicates), -1)
        groups = min(GROUPS, len(futures.replicates))
        even = by_om[:, : by_om.shape[1] // groups * groups].reshape(len(by_om), groups, -1).transpose(1, 0, 2)
        whole, each = (
            quantiles(catches, futures.weights, [LEVEL])[0]
            for catches in (by_om.reshape(1, -1), even.reshape(groups, -1))
        )
        return cls(float(whole[0]), each)

    def __sub__(self, other: "BadYear") -> "BadYear":
        return BadYear(self.value - other.value, self.groups - other.groups)

    @property
    def se(self) -> float | None:
        return float(np.std(self.groups, ddof=1)) / math.sqrt(len(self.groups)) if len(self.groups) > 1 else None
