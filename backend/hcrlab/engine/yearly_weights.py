"""Selectivity that varies by year is kept once, and multiplied into the terms as they are used."""

import numpy as np

from hcrlab.arrays import Floats, Ints, kernel
from hcrlab.engine.dynamics import Dynamics
from hcrlab.engine.terms import Terms, at


class YearlyWeights:
    """Gives any terms' weights in the current year, with the selectivity that varies multiplied in."""

    def __init__(self, dynamics: Dynamics, selection: Terms, step: int) -> None:
        self.selection, self.first, self.step = selection, step, step
        self._places: dict[int, Ints] = {}
        if len(selection.target):
            cells = len(dynamics.start)
            fleets = [(dynamics.abundance, dynamics.fleet_of_index[dynamics.abundance.target])]
            fleets.append((dynamics.exploitable, dynamics.varying_fleet_of_cell[dynamics.exploitable.row]))
            fleets += [(t, t.target // dynamics.stocks) for h in dynamics.harvests for t in (h.landed, h.killed)]
            self._places = {id(terms): selection.places(fleet, terms.row % cells) for terms, fleet in fleets}

    def __call__(self, terms: Terms) -> Floats:
        weight, places = at(terms.weight, self.step), self._places.get(id(terms))
        return weight if places is None else _scaled(weight, places, at(self.selection.weight, self.step - self.first))

    def measure(self, terms: Terms, numbers: Floats, totals: Floats) -> None:
        weight, places = at(terms.weight, self.step), self._places.get(id(terms))
        if places is None:
            terms.measure(weight, numbers, totals)
        else:
            factors = at(self.selection.weight, self.step - self.first)
            _measure_scaled(terms.target, terms.row, weight, places, factors, numbers, totals)


@kernel
def _scaled(weight: Floats, places: Ints, factors: Floats) -> Floats:
    """Each term's weight, times the row of `factors` that `places` gives it, if any."""
    result = np.empty_like(weight)
    for term in range(len(places)):
        if places[term] < 0:
            for r in range(weight.shape[1]):
                result[term, r] = weight[term, r]
        else:
            factor = factors[places[term]]
            for r in range(weight.shape[1]):
                result[term, r] = weight[term, r] * factor[r]
    return result


@kernel
def _measure_scaled(
    target: Ints, row: Ints, weight: Floats, places: Ints, factors: Floats, numbers: Floats, totals: Floats
) -> None:
    """`Terms.measure` with `_scaled` weights, in one pass."""
    totals[:] = 0.0
    for term in range(len(target)):
        total, source, own = totals[target[term]], numbers[row[term]], weight[term]
        if places[term] < 0:
            for r in range(len(total)):
                total[r] += own[r] * source[r]
        else:
            factor = factors[places[term]]
            for r in range(len(total)):
                total[r] += own[r] * factor[r] * source[r]
