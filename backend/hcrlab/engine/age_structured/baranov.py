"""Baranov's equation, C = F Σ w S N (1 - exp(-Z)) / Z: fishing and natural mortality act together through a season."""

import math

import numpy as np

from hcrlab.arrays import Floats, Ints, kernel

TOLERANCE = 1e-12  # of each fleet's catch
MAX_ROUNDS, ACCELERATED_ROUNDS = 2000, 40
HALVINGS, HIGHEST_Z = 5, 40.0
SERIES = tuple(1 / math.factorial(power) for power in range(10, 0, -1))


@kernel
def _dying(z: float) -> float:
    """1 - exp(-z / 32), by its series.

    The C library's exponential is a scalar call. This and five squarings vectorise, and take a quarter of the time.
    Survival is good to 1e-14 of itself for z up to 5, and to 1e-14 of the numbers for any z.
    """
    x, total = min(z, HIGHEST_Z) / 2**HALVINGS, 0.0
    for coefficient in SERIES:
        total = coefficient - x * total
    return float(x * total)


@kernel
def _spread(columns: Floats, each: Floats) -> None:
    run = np.uint64(len(each) // len(columns))
    for column in range(len(columns)):
        value, first = columns[column], np.uint64(column) * run
        for at in range(first, first + run):
            each[at] = value


@kernel
def mean_numbers(numbers: Floats, mortality: Floats, fishing: Floats, mean: Floats) -> None:
    """N (1 - exp(-Z)) / Z, with Z = M + F."""
    natural = np.empty(numbers.shape[1])
    for cell in range(len(numbers)):
        _spread(mortality[cell], natural)
        for r in range(len(natural)):
            z = natural[r] + fishing[cell, r]
            dying = _dying(z)
            for _ in range(HALVINGS):
                dying *= 2 - dying
            mean[cell, r] = numbers[cell, r] * dying / z


@kernel
def survive(numbers: Floats, fishing: Floats, moment: Floats, after: Floats) -> None:
    """N exp(-t F), at a share t of the season."""
    share = np.empty(numbers.shape[1])
    for cell in range(len(numbers)):
        _spread(moment[cell], share)
        for r in range(len(share)):
            survival = 1 - _dying(share[r] * fishing[cell, r])
            for _ in range(HALVINGS):
                survival *= survival
            after[cell, r] = numbers[cell, r] * survival


@kernel
def improve(
    group: Ints, intended: Floats, biomass: Floats, ceiling: Floats, rate: Floats, earlier: Floats, round: int
) -> bool:
    """Move `rate`, (part, replicate), towards F = min(C / B(F), ceiling), given B at it. False once none has moved.

    C / B alone would creep up on the solution, very slowly near collapse. So the step is mixed with the one before
    (Anderson 1965), apart for each `group` of parts that share fish. For one fleet that is the secant method.
    `earlier`, (2, part, replicate), keeps that round's C / B and its gap from the rate. Each replicate stops by
    itself, so its result does not depend on its batch.
    """
    parts, replicates = rate.shape
    target = np.empty((parts, replicates))
    worst, along, across = np.zeros(replicates), np.zeros((parts, replicates)), np.zeros((parts, replicates))
    for p in range(parts):
        g = group[p]
        for r in range(replicates):
            wanted = min(intended[p, r] / biomass[p, r], ceiling[p, r]) if biomass[p, r] > 0 else 0.0
            scale = 1 / max(wanted, rate[p, r], 1e-300)
            gap = (wanted - rate[p, r]) * scale
            change = gap - earlier[1, p, r] * scale if wanted > 0 else 0.0
            target[p, r], worst[r] = wanted, max(worst[r], abs(gap))
            along[g, r] += gap * change
            across[g, r] += change * change
    moving, accelerated = 0, 0 < round < ACCELERATED_ROUNDS
    for r in range(replicates):
        moving += worst[r] > TOLERANCE
    for p in range(parts):
        g = group[p]
        for r in range(replicates):
            wanted = target[p, r]
            mixing = along[g, r] / across[g, r] if accelerated and 0 < across[g, r] < np.inf else 0.0
            mixed = min(max(wanted - mixing * (wanted - earlier[0, p, r]), wanted / 4), wanted * 4)
            earlier[0, p, r], earlier[1, p, r] = wanted, wanted - rate[p, r]
            rate[p, r] = mixed if worst[r] > TOLERANCE else rate[p, r]
    return moving > 0
