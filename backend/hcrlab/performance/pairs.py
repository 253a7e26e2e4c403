"""Two rules head to head, on the same futures."""

from typing import NamedTuple

import numpy as np

from hcrlab.performance.scores import Scores
from hcrlab.summary import means


class Paired(NamedTuple):
    statistic: str
    higher: float  # the share of futures in which the first rule's value is above the second's
    lower: float
    difference: float  # the mean of the first less the second
    se: float | None


def paired(
    first: Scores, second: Scores, key: str, om: str | None = None, scales: tuple[float, float] = (1, 1)
) -> Paired:
    """`scales` multiply the two rules' values."""
    (one, weights), (other, _) = first.on(key, om), second.on(key, om)
    gap = scales[0] * one - scales[1] * other
    (higher, _), (lower, _), difference = means(np.array([gap > 0, gap < 0, gap], np.float64), weights)
    return Paired(key, higher, lower, *difference)
