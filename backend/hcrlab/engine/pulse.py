"""Pope's catch equation: the catch is taken at one moment. A part is one fleet on one stock."""

import numpy as np

from hcrlab.arrays import Floats, Ints, kernel

# Keeps the rates finite when next to nothing is left. The cap on each cell then decides the catch.
HIGHEST_RATE = 1e12


@kernel
def split_by_stock(parts: Ints, intended: Floats, pressure: Floats, exploitable: Floats, by_part: Floats) -> None:
    """Each fleet's catch among the stocks, so that its harvest rates stand in the ratio of `pressure`."""
    stocks = len(by_part) // len(intended)
    for first in parts[::stocks]:
        for r in range(intended.shape[1]):
            total = 0.0
            for part in range(first, first + stocks):
                total += pressure[part, r] * exploitable[part, r]
            for part in range(first, first + stocks):
                share = pressure[part, r] * exploitable[part, r] / total if total > 0 else 0.0
                by_part[part, r] = intended[first // stocks, r] * share


@kernel
def take_pulse(
    parts: Ints,
    part: Ints,
    cell: Ints,
    killed: Floats,
    exploitable: Floats,
    intended: Floats,
    most: Floats,
    before: Floats,
    after: Floats,
    rate: Floats,
    catch: Floats,
) -> bool:
    """F = C / B for each part, and N' = N (1 - Σ S F). Plagányi et al. (2016), Appendix 1, equations 20 to 25.

    Where the fleets together would take more than `most` of a cell, all that fish it are cut in proportion, and
    the answer is true. `part`, `cell` and `killed` are the terms of S. `exploitable`, `intended`, `rate` and
    `catch` are (part, replicate).
    """
    replicates = len(most)
    for p in parts:
        for r in range(replicates):
            wanted = min(intended[p, r] / exploitable[p, r], HIGHEST_RATE) if exploitable[p, r] > 0 else HIGHEST_RATE
            rate[p, r] = wanted if exploitable[p, r] > 0 else 0.0
            catch[p, r] = intended[p, r] if wanted < HIGHEST_RATE else rate[p, r] * exploitable[p, r]
    cut = _removals(part, cell, killed, rate, most, after)
    if cut:
        allowed = np.ones(intended.shape)
        for term in range(len(part)):
            p, c = part[term], cell[term]
            for r in range(replicates):
                if killed[term, r] > 0 and after[c, r] > most[r]:
                    allowed[p, r] = min(allowed[p, r], most[r] / after[c, r])
        for p in parts:
            for r in range(replicates):
                rate[p, r] *= allowed[p, r]
                catch[p, r] *= allowed[p, r]
        _removals(part, cell, killed, rate, most, after)
    for c in range(len(before)):
        for r in range(replicates):
            after[c, r] = before[c, r] * (1 - after[c, r])
    return cut


@kernel
def _removals(part: Ints, cell: Ints, killed: Floats, rate: Floats, most: Floats, removed: Floats) -> bool:
    """Fill `removed` with the share of each cell that dies, and say whether any is above the cap."""
    removed[:] = 0.0
    for term in range(len(part)):
        share, selected, fished = removed[cell[term]], killed[term], rate[part[term]]
        for r in range(len(most)):
            share[r] += selected[r] * fished[r]
    over = 0
    for c in range(len(removed)):
        for r in range(len(most)):
            over += removed[c, r] > most[r]
    return over > 0
