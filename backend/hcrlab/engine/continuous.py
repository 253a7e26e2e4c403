"""Baranov's catch equation: fishing and natural mortality act together all year."""

import math

import numpy as np

from hcrlab.arrays import Floats, Ints, kernel

TOLERANCE = 1e-13
MAX_ROUNDS = 2000


@kernel
def solve_fishing_mortality(
    landing_fleet: Ints,
    landing_cell: Ints,
    landed: Floats,
    fleet: Ints,
    cell: Ints,
    killed: Floats,
    mortality: Floats,
    numbers: Floats,
    intended: Floats,
    most: Floats,
    fishing: Floats,
    rates: Floats,
    catch: Floats,
) -> None:
    """Solve C_f = F_f Σ w S N (1 - exp(-Z)) / Z, with Z = M + Σ S F, for all fleets jointly.

    Fills `fishing`, (cell, replicate), with Σ S F, and `rates` and `catch`. Each round sets F_f to the catch over the
    mean biomass at the last round's Z, which rises to the solution. Where a cell would pass `most`, the
    fleets that fish it are cut in proportion. Each replicate stops by itself, whatever its batch.
    """
    fleets, cells = len(intended), len(numbers)
    rate, previous, biomass, allowed = np.empty(fleets), np.empty(fleets), np.empty(fleets), np.empty(fleets)
    total, mean_numbers = np.empty(cells), np.empty(cells)
    for r in range(len(most)):
        rate[:], previous[:], total[:] = 0.0, -1.0, 0.0
        for _ in range(MAX_ROUNDS):
            for c in range(cells):
                z = mortality[c, r] + total[c]
                mean_numbers[c] = -numbers[c, r] * math.expm1(-z) / z
            biomass[:] = 0.0
            for term in range(len(landing_fleet)):
                biomass[landing_fleet[term]] += landed[term, r] * mean_numbers[landing_cell[term]]
            moving = False
            for f in range(fleets):
                rates[f, r], catch[f, r] = rate[f], rate[f] * biomass[f]
                moving |= abs(rate[f] - previous[f]) > TOLERANCE * rate[f]
                previous[f] = rate[f]
                rate[f] = min(intended[f, r] / biomass[f], 1e12) if biomass[f] > 0 else 0.0
            for c in range(cells):
                fishing[c, r] = total[c]
            if not moving:
                break
            _spread(fleet, cell, killed, r, rate, total)
            allowed[:] = 1.0
            for term in range(len(fleet)):
                if killed[term, r] > 0 and total[cell[term]] > most[r]:
                    allowed[fleet[term]] = min(allowed[fleet[term]], most[r] / total[cell[term]])
            for f in range(fleets):
                rate[f] *= allowed[f]
            _spread(fleet, cell, killed, r, rate, total)


@kernel
def _spread(fleet: Ints, cell: Ints, killed: Floats, r: int, rate: Floats, total: Floats) -> None:
    total[:] = 0.0
    for term in range(len(fleet)):
        total[cell[term]] += killed[term, r] * rate[fleet[term]]
