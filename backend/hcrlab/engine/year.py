"""The arithmetic of one year. These kernels share a file so that `plain_year` may call the rest.

A part is one fleet on one stock.
"""

import numpy as np

from hcrlab.arrays import Floats, Ints, kernel

# Keeps the rates finite when next to nothing is left. The cap on each cell then decides the catch.
HIGHEST_RATE = 1e12

Sums = tuple[Ints, Ints, Floats]  # the targets, rows and one year's weights of some Terms


@kernel
def share_out(tac: Floats, shares: Floats, intended: Floats) -> None:
    """What each fleet sets out to catch."""
    for fleet in range(len(shares)):
        for r in range(len(tac)):
            intended[fleet, r] = tac[r] * shares[fleet, r]


@kernel
def measure(target: Ints, row: Ints, weight: Floats, numbers: Floats, totals: Floats) -> None:
    """total[target] = Σ weight x numbers[row]."""
    totals[:] = 0.0
    for term in range(len(target)):
        total, source, factor = totals[target[term]], numbers[row[term]], weight[term]
        for r in range(len(total)):
            total[r] += factor[r] * source[r]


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
    """Pope's equation: F = C / B for each part, and N' = N (1 - Σ S F).

    Plagányi et al. (2016), Appendix 1, equations 20 to 25.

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


@kernel
def age(escaped: Floats, survival: Floats, ages: int, plus_group: bool, following: Floats) -> None:
    """N[y+1, a+1] = N'[y, a] exp(-M). The oldest age dies, or stays as a plus group."""
    for cell in range(len(escaped)):
        if cell % ages == 0:
            following[cell] = 0.0
            continue
        for r in range(escaped.shape[1]):
            following[cell, r] = escaped[cell - 1, r] * survival[cell - 1, r]
        if plus_group and cell % ages == ages - 1:
            for r in range(escaped.shape[1]):
                following[cell, r] += escaped[cell, r] * survival[cell, r]


@kernel
def recruit(
    spawners: Floats,
    alpha: Floats,
    beta: Floats,
    unfished: Floats,
    as_unfished: Floats,
    deviation: Floats,
    carry_over: Floats,
    last: Floats,
    stock_of_group: Ints,
    shares: Floats,
    recruits: Floats,
    numbers: Floats,
) -> None:
    """R = ρ R_last + (1 - ρ) α B / (β + B) x deviation. Plagányi et al. (2016), Appendix 1, equation 4, and OM4.

    B is K in the replicates that recruit `as_unfished`, so that the curve gives R0.
    """
    for stock in range(len(spawners)):
        for r in range(spawners.shape[1]):
            biomass, carried = unfished[stock, r] if as_unfished[r] else spawners[stock, r], carry_over[stock, r]
            expected = alpha[stock, r] * biomass / (beta[stock, r] + biomass) if biomass > 0 else 0.0
            recruits[stock, r] = carried * last[stock, r] + (1 - carried) * expected * deviation[stock, r]
    ages = len(numbers) // len(shares)
    for group in range(len(shares)):
        for r in range(numbers.shape[1]):
            numbers[group * ages, r] = recruits[stock_of_group[group], r] * shares[group, r]


@kernel
def plain_year(
    step: int,
    intended: Floats,
    sums: tuple[Sums, Sums, Sums, Sums, Sums, Sums],
    fishing: tuple[Ints, Floats, Floats, Floats],
    growing: tuple[Floats, int, bool, int, Ints],
    recruiting: tuple[Floats, Floats, Floats, Floats, Floats, Floats, Floats],
    stages: Floats,
    truth: tuple[Floats, Floats, Floats, Floats, Floats, Floats],
) -> None:
    """`Population.advance` in one call, for one pulse of fishing and weights that are the same in every year."""
    reach, sexes, landed, killed, spawning, seen = sums
    parts, most, exploitable, rate = fishing
    survival, ages, plus_group, lag, stock_of_group = growing
    alpha, beta, unfished, as_unfished, deviation, carry_over, shares = recruiting
    spawners, recruits, by_sex, biomass, catch, abundance = truth
    before, after, following = stages[0], stages[1], stages[2]
    for cell in range(len(before)):
        for r in range(len(most)):
            before[cell, r] = following[cell, r]
    measure(*reach, before, biomass[step])
    measure(*sexes, before, by_sex[step])
    measure(*landed, before, exploitable)
    take_pulse(parts, *killed, exploitable, intended, most, before, after, rate, catch[step])
    age(after, survival, ages, plus_group, following)
    if lag == 0:
        measure(*spawning, following, spawners[step + 1])
    recruit(
        spawners[max(step + 1 - lag, 0)], alpha, beta, unfished, as_unfished[min(step + 1, len(as_unfished) - 1)],
        deviation[step + 1], carry_over[min(step + 1, len(carry_over) - 1)], recruits[step], stock_of_group,
        shares[min(step + 1, len(shares) - 1)], recruits[step + 1], following,
    )  # fmt: skip
    if lag > 0:
        measure(*spawning, following, spawners[step + 1])
    measure(*seen, stages.reshape(-1, len(most)), abundance[step])
