"""The stock at rest: unfished, and at the start of its history."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.optimize.elementwise import find_root

from hcrlab.arrays import Floats
from hcrlab.engine.cells import Cells
from hcrlab.errors import InputError


@dataclass(frozen=True)
class BevertonHolt:
    """R = α B / (β + B), with α = 4 h R0 / (5h - 1) and β = K (1 - h) / (5h - 1). Arrays are (stock, replicate)."""

    unfished_spawners: Floats
    unfished_recruits: Floats
    alpha: Floats
    beta: Floats

    @classmethod
    def of(cls, cells: Cells) -> Self:
        recruitment = cells.model.recruitment
        spawners = cells.by_stock(recruitment.unfished_spawning_biomass)
        steepness = cells.by_stock(recruitment.steepness)
        per_recruit = spawners_per_recruit(cells)
        if not (per_recruit > 0).all():
            raise InputError("biology.maturity", "no age is both mature and has a mass, so nothing spawns")
        recruits = spawners / per_recruit
        alpha = 4 * steepness * recruits / (5 * steepness - 1)
        return cls(spawners, recruits, alpha, spawners * (1 - steepness) / (5 * steepness - 1))

    def spawners_at(self, per_recruit: Floats) -> Floats:
        """The equilibrium, B = α φ - β, for φ spawners per recruit. It is negative if the stock dies out."""
        return self.alpha * per_recruit - self.beta


def spawners_per_recruit(cells: Cells, escapement: Floats | float = 1.0) -> Floats:
    return cells.sum_by_stock(cells.per_recruit(escapement) * cells.spawning_mass)


def unfished_numbers(cells: Cells, curve: BevertonHolt) -> Floats:
    numbers: Floats = cells.per_recruit() * curve.unfished_recruits[cells.stock]
    return numbers


def starting_numbers(cells: Cells, curve: BevertonHolt, selectivity: Floats) -> Floats:
    """Numbers whose spawning biomass is the stated fraction of unfished.

    With a stated harvest rate, every age has met it (Johnston and Butterworth 2010, equations 27 to 31).
    Without one, the stock is in equilibrium under `selectivity` at the rate that holds it there.
    """
    start = cells.model.start
    depletion = cells.by_stock(start.depletion)
    spawners = depletion * curve.unfished_spawners
    escapement: Floats | float = 1.0
    if start.harvest_rate is not None:
        escapement = 1 - start.harvest_rate
    elif (depletion < 1).any():
        escapement = _escapement_for(cells, curve, selectivity, np.minimum(depletion, 1))
    recruits = spawners / spawners_per_recruit(cells, escapement)
    numbers: Floats = cells.per_recruit(escapement) * recruits[cells.stock]
    return numbers


def _escapement_for(cells: Cells, curve: BevertonHolt, selectivity: Floats, depletion: Floats) -> Floats:
    relative = selectivity / np.maximum(selectivity.max(axis=0), 1e-300)

    def escapement(rate: Floats) -> Floats:
        # The rate is the share taken of the best selected cell.
        result: Floats = (
            (1 - rate[cells.stock]) ** relative if cells.model.continuous else 1 - rate[cells.stock] * relative
        )
        return result

    def surplus(rate: Floats) -> Floats:
        left = curve.spawners_at(spawners_per_recruit(cells, escapement(rate)))
        result: Floats = left / curve.unfished_spawners - depletion
        return result

    highest = np.full_like(surplus(np.zeros_like(depletion)), 0.999)
    if (surplus(highest) > 0).any():
        raise InputError("start.depletion", "no steady fishing holds the stock so low. Give start.harvest_rate too")

    def unsolved(rate: Floats, place: Floats) -> Floats:
        # The solver passes only the elements that it has not finished with.
        rates = np.zeros(highest.size)
        rates[place.astype(int)] = rate
        result: Floats = surplus(rates.reshape(highest.shape)).ravel()[place.astype(int)]
        return result

    places = np.arange(highest.size, dtype=np.float64)
    found = find_root(unsolved, (np.full(highest.size, -1e-6), highest.ravel()), args=(places,))
    return escapement(found.x.reshape(highest.shape))
