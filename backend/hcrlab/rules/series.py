"""Arithmetic on observed series, (year, replicate), that leaves missing values out.

Each kernel first treats every replicate as complete, which vectorises, and then mends those that are not.
"""

import numpy as np

from hcrlab.arrays import Bools, Floats, Ints, kernel


@kernel
def window_start(series: Floats, replicate: int, length: int, by_values: bool) -> int:
    """The first row of a window: that of the last `length` years, or of the latest `length` finite values."""
    if not by_values:
        return max(len(series) - length, 0)
    first, count = len(series), 0
    while first > 0 and count < length:
        first -= 1
        count += np.isfinite(series[first, replicate])
    return first


@kernel
def windowed(series: Floats, length: int, by_values: bool) -> tuple[Floats, Floats]:
    """Each replicate's window as years from its start, and values: both (place, replicate), with NaN for a gap."""
    years, values = np.zeros((length, series.shape[1])), np.full((length, series.shape[1]), np.nan)
    for r in range(series.shape[1]):
        first, place = window_start(series, r, length, by_values), 0
        for row in range(first, len(series)):
            if np.isfinite(series[row, r]):
                years[place, r], values[place, r] = row - first, series[row, r]
                place += 1
    return years, values


@kernel
def slope(series: Floats, years: int, incomplete: Bools, by_values: bool = False) -> Floats:
    """Least-squares slope on year, Σ (x - x̄) y / Σ (x - x̄)², over the last `years`, or that many latest values.

    It is NaN with fewer than two finite values. `incomplete` is set where there are too few, or none is new.
    """
    recent = series[max(len(series) - years, 0) :]
    count = len(recent)
    factors = (np.arange(count) - (count - 1) / 2) * 12 / (count * (count**2 - 1))
    slopes = _weighted_sum(recent, factors)
    if count == years and _all_finite(slopes):
        return slopes
    for r in range(len(slopes)):
        if count < years or not np.isfinite(slopes[r]):
            n = sum_x = sum_xx = sum_y = sum_xy = 0.0
            for x, value in enumerate(series[window_start(series, r, years, by_values) :, r]):
                if np.isfinite(value):
                    n += 1
                    sum_x += x
                    sum_xx += x * x
                    sum_y += value
                    sum_xy += x * value
            incomplete[r] |= n < years or not np.isfinite(series[-1, r])
            slopes[r] = (n * sum_xy - sum_x * sum_y) / (n * sum_xx - sum_x**2) if n >= 2 else np.nan
    return slopes


@kernel
def _weighted_sum(rows: Floats, factors: Floats) -> Floats:
    """In row order. Five rows, the usual window, take one pass."""
    total, first = np.empty(rows.shape[1]), 5 if len(rows) >= 5 else 0
    if first:
        a, b, c, d, e = factors[0], factors[1], factors[2], factors[3], factors[4]
        for r in range(len(total)):
            total[r] = 0.0 + a * rows[0, r] + b * rows[1, r] + c * rows[2, r] + d * rows[3, r] + e * rows[4, r]
    else:
        total[:] = 0.0
    for row in range(first, len(rows)):
        factor = factors[row]
        for r in range(len(total)):
            total[r] += factor * rows[row, r]
    return total


@kernel
def average(series: Floats) -> Floats:
    """The mean of the finite values; NaN if there is none."""
    total, n = np.zeros(series.shape[1]), np.zeros(series.shape[1])
    for values in series:
        for r in range(len(total)):
            known = abs(values[r]) < np.inf
            n[r] += 1.0 if known else 0.0
            total[r] += values[r] if known else 0.0
    for r in range(len(total)):
        total[r] /= n[r]
    return total


def moving_average(series: Floats, years: int, count_zeros: bool, incomplete: Bools) -> Floats:
    """The mean of the last `years` values. `incomplete` is set where any is missing.

    Where all of them are zero, it is the latest such mean above zero, so that a fishery that has been
    closed for that long can still reopen.
    """
    _moving_average(series, years, count_zeros, incomplete, means := np.empty(series.shape[1]))
    return means


@kernel
def _moving_average(series: Floats, years: int, count_zeros: bool, incomplete: Bools, means: Floats) -> None:
    recent = series[max(len(series) - years, 0) :]
    totals, values, positive = _weighted_sum(recent, np.ones(len(recent))), recent.ravel(), 0
    for r in range(len(means)):
        means[r] = totals[r] / years
    for place in range(len(values)):
        positive += values[place] > 0
    if positive == years * len(means):
        return
    for row in recent:
        for r in range(len(means)):
            means[r] = means[r] if row[r] > 0 else np.nan
    for r in range(len(means)):
        if len(series) >= years and np.isfinite(means[r]):
            continue
        means[r] = np.nan
        for end in range(len(series), 0, -1):
            total, counted, known = 0.0, 0, 0
            for value in series[max(end - years, 0) : end, r]:
                if value >= 0:
                    total, known, counted = total + value, known + 1, counted + (count_zeros or value > 0)
            incomplete[r] |= end == len(series) and known < years
            if known:
                means[r] = total / max(counted, 1)
            if total > 0 or not known:
                break


class Blend:
    """A weighted mean, for each replicate, of the parts that are finite there."""

    __slots__ = ("_sums",)

    def __init__(self, replicates: int) -> None:
        self._sums = np.zeros((2, replicates))

    def add(self, weight: float, part: Floats) -> None:
        _add(weight, part, self._sums)

    def mean(self, times: float = 1.0) -> Floats:
        """NaN where no part was finite."""
        return _divide(self._sums, times)


@kernel
def _add(weight: float, part: Floats, sums: Floats) -> None:
    total, weights = sums[0], sums[1]
    for r in range(len(part)):
        known = abs(part[r]) < np.inf
        total[r] += weight * part[r] if known else 0.0
        weights[r] += weight if known else 0.0


@kernel
def moved_by_trends(
    series: Floats, end: int, lags: Ints, years: int, by_values: Bools, weights: Floats, bases: Floats, base_of: Ints,
    times: float, incomplete: Bools, results: Floats,
) -> None:  # fmt: skip
    """times x Σ w B (1 + slope) / Σ w, over those of the (index, year, replicate) that have a weight and a slope.

    `results` takes each one's slope, and then the result. `base_of` says which of `bases` each one moves.
    """
    total, counted, moved = np.zeros(len(incomplete)), np.zeros(len(incomplete)), results[-1]
    for index in range(len(weights)):
        if weights[index] > 0:
            trend = slope(series[index, : max(end - lags[index], 0)], years, incomplete, by_values[index])
            base, weight, kept = bases[base_of[index]], weights[index], results[index]
            for r in range(len(trend)):
                kept[r] = trend[r]
                part = base[r] * (1 + trend[r])
                known = abs(part) < np.inf
                total[r] += weight * part if known else 0.0
                counted[r] += weight if known else 0.0
    for r in range(len(moved)):
        moved[r] = times * total[r] / counted[r]


@kernel
def _divide(sums: Floats, times: float) -> Floats:
    mean = np.empty(sums.shape[1])
    for r in range(len(mean)):
        mean[r] = times * sums[0, r] / sums[1, r]
    return mean


@kernel
def _all_finite(values: Floats) -> bool:
    finite = 0
    for r in range(len(values)):
        finite += abs(values[r]) < np.inf
    return finite == len(values)
