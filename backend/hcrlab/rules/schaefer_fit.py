"""Fitting a Schaefer model with observation error, by damped Newton steps with exact derivatives.

With P = B / K: P' = P + r P (1 - P) - C / K, and ln I = ln(q K) + ln P + ε at the start of each year. Each index's q
and σ have closed forms, which leaves θ = (ln r, ln MSY, ln P_first). MSY = r K / 4 is far less tied to r than K is.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hcrlab.arrays import Floats, kernel, summing_kernel
from hcrlab.cores import even_cuts, spread

# r, MSY over the largest catch, and the first stock over its prior. Years of catch with no index leave several minima:
# a slow stock that fell steadily, or a fast one that fell and recovered. No start depends on an earlier fit.
STARTS = ((0.05, 0.4, 1.0), (0.8, 0.4, 1.0), (1.3, 1.0, 0.5), (0.15, 0.4, 0.5))
LEAST_GROWTH, MAX_GROWTH = 0.005, 2.0  # beyond 2 the model cycles by itself
MAX_CATCHES = 1000  # the largest K, in largest catches
FITS_AT_ONCE = 50  # a share for one core
LEAST_VALUES = 3  # of an index, for it to count
MAX_STEPS = 3000  # most fits take about ten, but a depleted stock has a narrow, curved ridge to follow
SETTLED = 1e-10  # twice the fall in the objective that a further step promises
MAX_VARIANCE = 25.0  # of ln r or ln MSY: beyond it the data have not placed them
SAME_MINIMUM = 0.02  # in each of θ, and in the objective: a search that is this near to a minimum will end in it

# Catches (year); ln I, or 0 if missing, and 1 where it is known (index, year); weights (index); priors (mean or
# precision, θ); and the least variance.
Data = tuple[Floats, Floats, Floats, Floats, Floats, float]
# P (year + 1); ln P (year); each index's count, mean residual and variance; its residuals; and room for derivatives.
Room = tuple[Floats, Floats, Floats, Floats, Floats]


class Fit(NamedTuple):
    """Each is (replicate), or (index, replicate), and NaN where the fit failed."""

    growth: Floats
    unfished: Floats  # t
    start: Floats  # over unfished, in the first year
    status: Floats  # over unfished, after the last catch
    errors: Floats
    catchability: Floats


def fit_schaefer(
    catch: Floats, logs: Floats, weights: Floats, priors: Sequence[tuple[float, float]], least_error: float
) -> Fit:
    """`catch` is (year, replicate), and `logs` (index, year, replicate).

    `priors` are the median and log standard deviation of r, MSY and the start. An infinite deviation is no prior, and
    for the start, zero holds it fixed.
    """
    medians, spreads = np.array(priors, float).T
    stated = np.array([np.log(medians), [sd**-2 if sd else np.inf for sd in spreads]])
    catches, logs = catch.T.copy(), logs.transpose(2, 0, 1).copy()

    def fit(some: range) -> Floats:
        estimates, rows = np.full((4 + 2 * logs.shape[1], len(some)), np.nan), slice(some.start, some.stop)
        _fit_each(catches[rows], logs[rows], weights, stated, float(least_error) ** 2, estimates)
        return estimates

    estimates = np.hstack(spread(fit, even_cuts(range(len(catches)), FITS_AT_ONCE)))
    return Fit(estimates[0], estimates[1], estimates[2], estimates[3], estimates[4::2], estimates[5::2])


@kernel
def _fit_each(catches: Floats, logs: Floats, weights: Floats, priors: Floats, floor: float, estimates: Floats) -> None:
    indices, years = logs.shape[1:]
    room = (
        np.empty(years + 1),
        np.empty(years),
        np.empty((3, indices)),
        np.empty((indices, years)),
        np.empty((11, years)),
    )
    theta, best, counted = np.empty(3), np.empty(3), np.empty(indices)
    values, known = np.empty((indices, years)), np.empty((indices, years))
    for r in range(len(catches)):
        catch, largest, observed = catches[r], 0.0, 0
        for value in catch:
            largest = max(largest, value) if value >= 0 and largest >= 0 else -1.0
        for index in range(indices):
            count, last = 0, 0
            for year in range(years):
                values[index, year] = known[index, year] = 0.0
                if abs(logs[r, index, year]) < np.inf:
                    values[index, year], known[index, year], count, last = (
                        logs[r, index, year],
                        1.0,
                        count + 1,
                        year + 1,
                    )
            counted[index] = weights[index] if count >= LEAST_VALUES else 0.0
            observed = max(observed, last if count >= LEAST_VALUES else 0)
        if largest <= 0 or not observed:
            continue
        data, lowest, settled = (catch[:observed], values, known, counted, priors, floor), np.inf, False
        for growth, share, lower in STARTS:
            theta[0], theta[1] = math.log(growth), math.log(share * largest)
            theta[2] = priors[0, 2] + (math.log(lower) if priors[1, 2] < np.inf else 0.0)
            value, done = _descend(
                theta, math.log(MAX_CATCHES * largest / 4), best, lowest if settled else np.inf, data, room
            )
            # A search that stopped short counts against the fit only if it had found something better.
            if value < lowest + (0.0 if done == settled else 1e-6 if done else -1e-6):
                lowest, settled, best[0], best[1], best[2] = value, done, theta[0], theta[1], theta[2]
        if not settled:
            continue
        _objective(best, data, room)
        growth, unfished, stock = math.exp(best[0]), 4 * math.exp(best[1] - best[0]), room[0][observed - 1]
        # The catches since the last index may empty the model's stock: that is a finding, not a failure.
        for value in catch[observed - 1 :]:
            stock = max(stock + growth * stock * (1 - stock) - value / unfished, 0.0)
        estimates[0, r], estimates[1, r], estimates[2, r], estimates[3, r] = growth, unfished, room[0][0], stock
        for index in range(indices):
            if counted[index]:
                estimates[4 + 2 * index, r] = math.sqrt(room[2][2, index])
                estimates[5 + 2 * index, r] = math.exp(room[2][1, index]) / unfished


@kernel
def _descend(theta: Floats, most: float, found: Floats, lowest: float, data: Data, room: Room) -> tuple[float, bool]:
    """Move θ downhill; give the objective, and whether it is at a minimum. `most` bounds ln(K / 4).

    It gives infinity once it comes close to a minimum that was already `found`, whose objective is `lowest`.
    """
    gradient, curvature, step, trial = np.empty(3), np.empty((2, 3, 3)), np.empty(3), np.empty(3)
    value, damping = _objective(theta, data, room), 1.0
    while not value < np.inf and theta[1] - theta[0] < most:  # until the stock survives its catches
        theta[1] += 0.5
        value = _objective(theta, data, room)
    for _ in range(MAX_STEPS if value < np.inf else 0):
        apart = max(abs(theta[0] - found[0]), abs(theta[1] - found[1]), abs(theta[2] - found[2]))
        if 0 <= value - lowest < SAME_MINIMUM and apart < SAME_MINIMUM:
            return np.inf, False
        _derivatives(theta, data, room, gradient, curvature)
        variance = _solve(curvature[0], 0.0, gradient, step)
        if -(gradient[0] * step[0] + gradient[1] * step[1] + gradient[2] * step[2]) < SETTLED and variance < np.inf:
            for j in range(3):
                theta[j] += step[j]
            return value, variance < MAX_VARIANCE
        # Far from the minimum the exact curvature may be negative. Gauss and Newton's never is.
        matrix, reached = curvature[0 if variance < np.inf else 1], np.inf
        while not reached < value:
            if damping > 1e12:
                return value, False
            _solve(matrix, damping, gradient, step)
            for j in range(3):
                trial[j] = theta[j] + step[j]
            if LEAST_GROWTH < math.exp(trial[0]) < MAX_GROWTH and trial[1] - trial[0] < most:
                reached = _objective(trial, data, room)
            damping = max(damping / 5, 1e-6) if reached < value else damping * 8
        value, theta[0], theta[1], theta[2] = reached, trial[0], trial[1], trial[2]
    return value, False


@summing_kernel
def _objective(theta: Floats, data: Data, room: Room) -> float:
    """Σ w (n ln σ + Σ ε² / 2σ²) and the priors; infinite if the stock dies out while it is still observed."""
    catch, logs, known, weights, priors, floor = data
    stock, log_stock, by_index, errors, _ = room
    growth, per_tonne, total = math.exp(theta[0]), math.exp(theta[0] - theta[1]) / 4, 0.0
    stock[0] = math.exp(theta[2])
    for year in range(len(catch)):
        now = stock[year]
        if not now > 1e-9:
            return np.inf
        log_stock[year], stock[year + 1] = math.log(now), now + growth * now * (1 - now) - catch[year] * per_tonne
    for index in range(len(weights)):
        if weights[index]:
            count = mean = squares = 0.0
            for year in range(len(catch)):
                count += known[index, year]
                mean += logs[index, year] - known[index, year] * log_stock[year]
            mean /= count
            for year in range(len(catch)):
                errors[index, year] = error = logs[index, year] - known[index, year] * (log_stock[year] + mean)
                squares += error * error
            variance = max(squares / count, floor)
            by_index[0, index], by_index[1, index], by_index[2, index] = count, mean, variance
            total += weights[index] * (count * math.log(variance) + squares / variance) / 2
    for j in range(3):
        if priors[1, j] < np.inf:
            total += priors[1, j] * (theta[j] - priors[0, j]) ** 2 / 2
    return total


@summing_kernel
def _derivatives(theta: Floats, data: Data, room: Room, gradient: Floats, curvature: Floats) -> None:
    """At the θ that `_objective` last saw. `curvature` takes the lower halves of the exact and Gauss-Newton's."""
    catch, _, known, weights, priors, floor = data
    stock, _, by_index, errors, yearly = room
    growth, per_tonne = math.exp(theta[0]), math.exp(theta[0] - theta[1]) / 4
    # The first and second derivatives of P by θ = (a, m, d), and from them those of ln P.
    a = m = aa = ma = mm = da = dm = 0.0
    d = dd = stock[0]
    for year in range(len(catch)):
        now, taken, over = stock[year], catch[year] * per_tonne, 1 / stock[year]
        x, y, z = a * over, m * over, d * over
        yearly[0, year], yearly[1, year], yearly[2, year], yearly[9, year], yearly[10, year] = x, y, z, 0.0, 0.0
        yearly[3, year], yearly[4, year], yearly[5, year] = aa * over - x * x, ma * over - y * x, mm * over - y * y
        yearly[6, year], yearly[7, year], yearly[8, year] = da * over - z * x, dm * over - z * y, dd * over - z * z
        net, slope, bend = growth * now * (1 - now) - taken, growth * (1 - 2 * now), -2 * growth
        aa = (1 + slope) * aa + bend * a * a + 2 * slope * a + net
        ma = (1 + slope) * ma + bend * m * a + slope * m + taken
        mm = (1 + slope) * mm + bend * m * m - taken
        da = (1 + slope) * da + bend * d * a + slope * d
        dm, dd = (1 + slope) * dm + bend * d * m, (1 + slope) * dd + bend * d * d
        a, m, d = (1 + slope) * a + net, (1 + slope) * m + taken, (1 + slope) * d
    gradient[:], curvature[:] = 0.0, 0.0
    for index in range(len(weights)):
        if weights[index]:
            count, variance = by_index[0, index], by_index[2, index]
            precision, x, y, z, ex, ey, ez = weights[index] / variance, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
            for year in range(len(catch)):
                seen, error = known[index, year], errors[index, year]
                a, m, d = yearly[0, year], yearly[1, year], yearly[2, year]
                x, y, z = x + seen * a, y + seen * m, z + seen * d
                ex, ey, ez = ex + error * a, ey + error * m, ez + error * d
            for year in range(len(catch)):
                yearly[9, year] += precision * known[index, year]
                yearly[10, year] += precision * errors[index, year]
            sums, pulls, through_error = (x, y, z), (ex, ey, ez), 2 / variance if variance > floor else 0.0
            for j in range(3):
                gradient[j] -= precision * pulls[j]
                for k in range(j + 1):
                    curvature[1, j, k] -= precision * sums[j] * sums[k] / count
                    curvature[0, j, k] -= precision * through_error * pulls[j] * pulls[k] / count
    for j in range(3):
        fixed = not priors[1, j] < np.inf
        gradient[j] = 0.0 if fixed else gradient[j] + priors[1, j] * (theta[j] - priors[0, j])
        for k in range(j + 1):
            plain, rest, row = curvature[1, j, k], curvature[0, j, k], 3 + j * (j + 1) // 2 + k
            for year in range(len(catch)):
                plain += yearly[9, year] * yearly[j, year] * yearly[k, year]
                rest -= yearly[10, year] * yearly[row, year]
            plain, rest = (1.0 * (j == k), 0.0) if fixed else (plain + priors[1, j] * (j == k), rest)
            curvature[0, j, k], curvature[1, j, k] = plain + rest, plain


@kernel
def _solve(matrix: Floats, damping: float, gradient: Floats, step: Floats) -> float:
    """step = -(matrix + damping I)⁻¹ gradient, by L D Lᵀ.

    Gives the larger of the inverse's first two variances; infinity unless the matrix is positive definite.
    """
    first = matrix[0, 0] + damping
    l10, l20 = matrix[1, 0] / first, matrix[2, 0] / first
    second = matrix[1, 1] + damping - l10 * l10 * first
    l21 = (matrix[2, 1] - l20 * l10 * first) / second
    third = matrix[2, 2] + damping - l20 * l20 * first - l21 * l21 * second
    middle = gradient[1] - l10 * gradient[0]
    step[2] = -(gradient[2] - l20 * gradient[0] - l21 * middle) / third
    step[1] = -middle / second - l21 * step[2]
    step[0] = -gradient[0] / first - l10 * step[1] - l20 * step[2]
    if not (first > 0 and second > 0 and third > 0):
        return np.inf
    return float(max(1 / first + l10**2 / second + (l10 * l21 - l20) ** 2 / third, 1 / second + l21**2 / third))
