"""When a pulse would take too much: fleets fish in turn, and move to another stock for what one cannot supply."""

import numpy as np

from hcrlab.arrays import Floats, Ints, kernel


@kernel
def retake_in_order(
    parts: Ints,
    landing_part: Ints,
    landing_cell: Ints,
    landed: Floats,
    part: Ints,
    cell: Ints,
    killed: Floats,
    pressure: Floats,
    intended: Floats,
    cap: Floats,
    before: Floats,
    after: Floats,
    rate: Floats,
    catch: Floats,
    stocks: int,
) -> None:
    """Redo the pulse in the replicates whose `catch` fell short of `intended`, both (part, replicate).

    Rademeyer and Butterworth (2010), Appendix II, equations 10 to 18. Each fleet fishes what the earlier ones
    left, and the rates on one stock add up to `cap` at the most. Terms are in the order of their parts.
    """
    bounds = np.arange(len(catch) + 1)
    landing, killing = np.searchsorted(landing_part, bounds), np.searchsorted(part, bounds)
    room, biomass, peak, rates = np.empty(stocks), np.empty(stocks), np.empty(stocks), np.empty(stocks)
    capped, numbers = np.empty(stocks, np.bool_), np.empty(len(before))
    for r in range(len(cap)):
        short = False
        for p in parts:
            short |= catch[p, r] < intended[p, r]
        if not short:
            continue
        room[:] = cap[r]
        landing_column, killing_column = r * landed.shape[1] // len(cap), r * killed.shape[1] // len(cap)
        for c in range(len(numbers)):
            numbers[c] = before[c, r]
        for first in parts[::stocks]:
            wanted = 0.0
            for stock in range(stocks):
                p = first + stock
                wanted += intended[p, r]
                biomass[stock], peak[stock], rates[stock] = 0.0, 1.0, 0.0
                for term in range(landing[p], landing[p + 1]):
                    biomass[stock] += landed[term, landing_column] * numbers[landing_cell[term]]
                for term in range(killing[p], killing[p + 1]):
                    peak[stock] = max(peak[stock], killed[term, killing_column])
                capped[stock] = biomass[stock] * pressure[p, r] <= 0
            for _ in range(stocks):
                left, reach = wanted, 0.0
                for stock in range(stocks):
                    if capped[stock]:
                        left -= rates[stock] * biomass[stock]
                    else:
                        reach += pressure[first + stock, r] * biomass[stock]
                for stock in range(stocks):
                    if not capped[stock]:
                        rates[stock] = pressure[first + stock, r] * max(left, 0.0) / reach
                        if rates[stock] * peak[stock] > room[stock]:
                            rates[stock], capped[stock] = room[stock] / peak[stock], True
            for stock in range(stocks):
                p = first + stock
                room[stock] = max(room[stock] - rates[stock] * peak[stock], 0.0)
                rate[p, r], catch[p, r] = rates[stock], rates[stock] * biomass[stock]
                for term in range(killing[p], killing[p + 1]):
                    numbers[cell[term]] *= 1 - rates[stock] * killed[term, killing_column]
        for c in range(len(numbers)):
            after[c, r] = numbers[c]
