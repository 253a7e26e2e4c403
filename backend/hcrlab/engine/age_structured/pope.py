"""Pope's equation, for a pulse of fishing; and what continuous fishing shares with it. A part is a fleet on a stock."""

import numpy as np

from hcrlab.arrays import Floats, Ints, kernel

# Keeps the rates finite when next to nothing is left. The cap on each cell then decides the catch.
HIGHEST_RATE = 1e12


@kernel
def split_by_stock(parts: Ints, intended: Floats, pressure: Floats, exploitable: Floats, by_part: Floats) -> None:
    """Each fleet's catch among the stocks, so that its harvest rates stand in the ratio of `pressure`."""
    stocks = len(by_part) // len(intended)
    total = np.empty(intended.shape[1])
    for first in parts[::stocks]:
        total[:] = 0.0
        for part in range(first, first + stocks):
            for r in range(len(total)):
                total[r] += pressure[part, r] * exploitable[part, r]
        wanted = intended[first // stocks]
        for part in range(first, first + stocks):
            for r in range(len(total)):
                share = pressure[part, r] * exploitable[part, r] / total[r]
                by_part[part, r] = wanted[r] * (share if total[r] > 0 else 0.0)


@kernel
def harvest_rates(parts: Ints, intended: Floats, exploitable: Floats, rate: Floats, catch: Floats) -> None:
    """F = C / B for each part. Plagányi et al. (2016), Appendix 1, equations 20 to 25."""
    for p in parts:
        for r in range(rate.shape[1]):
            sought, biomass = intended[p, r], exploitable[p, r]
            wanted = sought / biomass
            rate[p, r] = min(wanted, HIGHEST_RATE) if biomass > 0 else 0.0
            catch[p, r] = sought if wanted < HIGHEST_RATE else HIGHEST_RATE * biomass


@kernel
def escape(before: Floats, removed: Floats, cap: Floats, after: Floats) -> bool:
    """N' = N (1 - Σ S F). Says whether any cell passes the cap."""
    for cell in range(len(before)):
        for r in range(before.shape[1]):
            after[cell, r] = before[cell, r] * (1 - removed[cell, r])
    return passes_cap(removed, cap)


@kernel
def passes_cap(removed: Floats, cap: Floats) -> bool:
    over = 0
    for cell in range(len(removed)):
        for r in range(len(cap)):
            over += removed[cell, r] > cap[r]
    return over > 0


@kernel
def allowed_shares(cell: Ints, part: Ints, killed: Floats, removed: Floats, cap: Floats, allowed: Floats) -> None:
    """Fill `allowed`, (part, replicate): all that fish a cell which passes the cap are cut in proportion."""
    run = np.uint64(len(cap) // killed.shape[1])
    for p in range(len(allowed)):
        for r in range(len(cap)):
            allowed[p, r] = 1.0
    for term in range(len(cell)):
        c, p = cell[term], part[term]
        for column in range(killed.shape[1]):
            first = np.uint64(column) * run
            for at in range(first, first + run if killed[term, column] > 0 else first):
                allowed[p, at] = min(allowed[p, at], cap[at] / max(removed[c, at], cap[at]))
