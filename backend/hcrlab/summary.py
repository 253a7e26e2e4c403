"""Summaries over futures. Replicates are pooled by their model's weight before any quantile is taken."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hcrlab.arrays import Floats, kernel
from hcrlab.cores import even_cuts, spread

LEVELS = (0.5, 0.05, 0.25, 0.75, 0.95, 0.0, 1.0)
_LEVELS = np.array(LEVELS)
SORTED_AT_ONCE = 400_000  # values; more are spread over the cores


class Summary(NamedTuple):
    """One statistic over all the replicates, pooled by the weights of their operating models."""

    mean: float
    """The mean. Read a risk from this."""
    median: float
    """The value that half of the replicates are below."""
    p05: float
    """The 5th percentile."""
    p25: float
    """The 25th percentile."""
    p75: float
    """The 75th percentile."""
    p95: float
    """The 95th percentile."""
    min: float
    """The least value."""
    max: float
    """The greatest value."""
    se: float | None
    """The Monte Carlo error of the mean. A single replicate has none."""


def summarise(values: Floats, weights: Floats) -> list[Summary]:
    """One summary for each row of (row, om, replicate). `weights` is (om), and sums to 1.

    The models are strata of fixed size, so se² = Σ w² s² / n, with s² the variance within a model.
    """
    if values.size > SORTED_AT_ONCE and len(values) > 1:
        parts = even_cuts(range(len(values)), SORTED_AT_ONCE // values[0].size)
        summaries = spread(lambda some: summarise(values[some.start : some.stop], weights), parts)
        return [summary for part in summaries for summary in part]
    if len(set(weights.tolist())) == 1:
        rows, ordered = np.empty((len(values), 2 + len(LEVELS))), values.reshape(len(values), -1).copy()
        ordered.sort()
        _alike(np.ascontiguousarray(values), ordered, weights, _LEVELS, rows)
    else:
        values, weights = np.ascontiguousarray(values[:, weights > 0]), weights[weights > 0]
        levels = quantiles(values.reshape(len(values), -1), weights, LEVELS)
        rows = np.hstack([_moments(values, weights), levels.T])
    return [Summary._make((mean, *row, None if math.isnan(se) else se)) for mean, se, *row in rows.tolist()]


def means(values: Floats, weights: Floats) -> list[tuple[float, float | None]]:
    """The `mean` and `se` of `summarise`, without the time that sorting takes."""
    rows = _moments(np.ascontiguousarray(values[:, weights > 0]), weights[weights > 0])
    return [(mean, None if math.isnan(se) else se) for mean, se in rows.tolist()]


@kernel
def _alike(values: Floats, ordered: Floats, weights: Floats, levels: Floats, rows: Floats) -> None:
    """Fill (row, 2 + level), for models of equal weight."""
    moments, interpolated = _moments(values, weights), _interpolate(ordered, levels)
    for row in range(len(values)):
        for place in range(rows.shape[1]):
            rows[row, place] = moments[row, place] if place < 2 else interpolated[place - 2, row]


@kernel
def _moments(values: Floats, weights: Floats) -> Floats:
    """(row, 2): the mean and its standard error."""
    rows, oms, replicates = values.shape
    moments, means = np.zeros((rows, 2)), np.empty(oms)
    for row in range(rows):
        for om in range(oms):
            # Measured from the first value, so that futures that are all alike give exactly that value.
            sample, total, squares = values[row, om], 0.0, 0.0
            for value in sample:
                total += value - sample[0]
                squares += (value - sample[0]) ** 2
            means[om] = sample[0] + total / replicates
            variance = max(squares - total**2 / replicates, 0.0) / (replicates - 1)
            moments[row, 0] += weights[om] * (means[om] - means[0])
            moments[row, 1] += weights[om] ** 2 * variance / replicates
        moments[row, 0] += means[0]
        if replicates == 1:
            # With no variance within a model to go on, that between them stands in. It errs on the high side.
            moments[row, 1] = 0.0
            for om in range(oms):
                moments[row, 1] += weights[om] * (means[om] - moments[row, 0]) ** 2 / (oms - 1)
        moments[row, 1] = math.sqrt(moments[row, 1])
    return moments


@kernel
def _interpolate(ordered: Floats, levels: Floats) -> Floats:
    result = np.empty((len(levels), len(ordered)))
    for row in range(len(ordered)):
        last = ordered.shape[1] - 1
        while last > 0 and np.isnan(ordered[row, last]):
            last -= 1
        for number, level in enumerate(levels):
            below = int(level * last)
            low, high = ordered[row, below], ordered[row, min(below + 1, last)]
            result[number, row] = low + (high - low) * (level * last - below)
    return result


def quantiles(values: Floats, weights: Floats, levels: Sequence[float]) -> Floats:
    """(level, row), from (row, future), with futures model by model. NaN is left out; a row of it gives NaN.

    Each sorted value stands at the middle of its weight, stretched so that the ends are 0 and 1. With
    equal weights this is the usual linear quantile of numpy and R.
    """
    if not weights.all():
        counted = np.repeat(weights > 0, values.shape[1] // len(weights))
        values, weights = values[:, counted], weights[weights > 0]
    if len(set(weights.tolist())) == 1:
        return _interpolate(np.sort(np.ascontiguousarray(values), axis=1), np.array(levels, np.float64))
    each = np.repeat(weights, values.shape[1] // len(weights))
    result = np.full((len(levels), len(values)), np.nan)
    for column, row in zip(result.T, values, strict=True):
        order = np.argsort(row, kind="stable")[: np.count_nonzero(~np.isnan(row))]
        if len(order):
            middles = np.cumsum(each[order]) - each[order] / 2
            column[:] = np.interp(middles[0] + np.multiply(levels, middles[-1] - middles[0]), middles, row[order])
    return result
