"""Pope's catch equation: the catch is taken at one moment."""

import numpy as np

from hcrlab.arrays import Floats, Ints, kernel

# Keeps the rates finite when next to nothing is left. The cap on each cell then decides the catch.
HIGHEST_RATE = 1e12


@kernel
def take_pulse(
    fleets: Ints,
    fleet: Ints,
    cell: Ints,
    killed: Floats,
    exploitable: Floats,
    intended: Floats,
    most: Floats,
    before: Floats,
    after: Floats,
    catch: Floats,
) -> None:
    """F = C / B for each fleet, and N' = N (1 - Σ S F). Plagányi et al. (2016), Appendix 1, equations 20 to 25.

    Where the fleets together would take more than `most` of a cell, all that fish it are cut in proportion.
    `fleet`, `cell` and `killed` are the terms of S. `exploitable`, `intended` and `catch` are (fleet, replicate).
    """
    replicates = len(most)
    rate = np.empty(intended.shape)
    for f in fleets:
        for r in range(replicates):
            wanted = min(intended[f, r] / exploitable[f, r], HIGHEST_RATE)
            rate[f, r] = wanted if exploitable[f, r] > 0 else 0.0
            catch[f, r] = intended[f, r] if wanted < HIGHEST_RATE else rate[f, r] * exploitable[f, r]
    if _removals(fleet, cell, killed, rate, most, after):
        allowed = np.ones(intended.shape)
        for term in range(len(fleet)):
            f, c = fleet[term], cell[term]
            for r in range(replicates):
                if killed[term, r] > 0 and after[c, r] > most[r]:
                    allowed[f, r] = min(allowed[f, r], most[r] / after[c, r])
        for f in fleets:
            for r in range(replicates):
                rate[f, r] *= allowed[f, r]
                catch[f, r] *= allowed[f, r]
        _removals(fleet, cell, killed, rate, most, after)
    for c in range(len(before)):
        for r in range(replicates):
            after[c, r] = before[c, r] * (1 - after[c, r])


@kernel
def _removals(fleet: Ints, cell: Ints, killed: Floats, rate: Floats, most: Floats, removed: Floats) -> bool:
    """Fill `removed` with the share of each cell that dies, and say whether any is above the cap."""
    removed[:] = 0.0
    for term in range(len(fleet)):
        share, selected, fished = removed[cell[term]], killed[term], rate[fleet[term]]
        for r in range(len(most)):
            share[r] += selected[r] * fished[r]
    over = 0
    for c in range(len(removed)):
        for r in range(len(most)):
            over += removed[c, r] > most[r]
    return over > 0
