"""Maximum sustainable yield and replacement yield."""

import functools
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from hcrlab.arrays import Floats
from hcrlab.engine.cells import Cells
from hcrlab.engine.dynamics import build_dynamics
from hcrlab.engine.past import World, run_past
from hcrlab.fishery import Fishery

REPLACEMENT_YEARS = 9
SLOPE_STEP = 1e-4  # as a share of the fishing rate


@dataclass(frozen=True)
class Equilibrium:
    """One stock under steady fishing in a fixed pattern."""

    fishing: float  # on the best selected cell: a harvest rate for pulses, an instantaneous rate if continuous
    catch: float  # t a year
    spawners: float  # t
    depletion: float
    harvest_rate: float  # catch over exploitable biomass
    rates: Floats  # (part)


class SteadyFishing:
    """Equilibria of one stock, with the fleets' rates in the ratio of `pattern`, (part)."""

    def __init__(self, cells: Cells, stock: int, pattern: Floats) -> None:
        self.cells, self.stock, self.dynamics = cells, stock, build_dynamics(cells)
        own = pattern * (np.arange(len(pattern)) % len(cells.stocks) == stock)
        peak = sum(self._removed(harvest, own) for harvest in range(len(self.dynamics.harvests))).max()  # type: ignore[union-attr]
        self.pattern = own / peak if peak > 0 else own

    def _removed(self, harvest: int, rates: Floats) -> Floats:
        killed = self.dynamics.harvests[harvest].killed
        return np.bincount(killed.row, killed.weight[0, :, 0] * rates[killed.target], self.cells.count).astype(float)

    def at(self, fishing: float) -> Equilibrium:
        cells, dynamics, rates = self.cells, self.dynamics, fishing * self.pattern
        escapement, landed = np.ones(cells.count), np.zeros(cells.count)
        for number, harvest in enumerate(dynamics.harvests):
            removed, terms = self._removed(number, rates), harvest.landed
            present = escapement.copy()
            if dynamics.moments:
                total = cells.mortality[:, 0] + removed
                present = -np.expm1(-total) / total
            landed += present * np.bincount(terms.row, terms.weight[0, :, 0] * rates[terms.target], cells.count)
            escapement *= np.exp(-removed) if dynamics.moments else 1 - removed
        per_recruit = cells.per_recruit(escapement[:, None])
        spawning = cells.sum_by_stock(per_recruit * cells.spawning_mass)
        spawners = max(float(dynamics.curve.spawners_at(spawning)[self.stock, 0]), 0.0)
        numbers = per_recruit[:, 0] * (cells.stock == self.stock) * spawners / max(spawning[self.stock, 0], 1e-300)
        reach = dynamics.exploitable
        exploitable = float((reach.weight[0, :, 0] * numbers[reach.row])[reach.target == 0].sum())
        catch, unfished = float(landed @ numbers), float(dynamics.curve.unfished_spawners[self.stock, 0])
        return Equilibrium(fishing, catch, spawners, spawners / unfished, catch / (exploitable or 1), rates)

    def curve(self, points: int = 41) -> list[Equilibrium]:
        """From no fishing to the cap, closer together at the low end."""
        return [self.at(float(share**2 * self.dynamics.most_fishing[0])) for share in np.linspace(0, 1, points)]

    def best(self) -> Equilibrium:
        """At MSY. It may lie at the cap on fishing, if the yield is still rising there."""
        grid = self.curve()
        top = max(range(len(grid)), key=lambda place: grid[place].catch)
        bounds = (grid[max(top - 1, 0)].fishing, grid[min(top + 1, len(grid) - 1)].fishing)
        found = minimize_scalar(lambda fishing: -self.at(fishing).catch, bounds=bounds, options={"xatol": 1e-9})
        return max(self.at(self._level(float(found.x), bounds[1])), grid[top], key=lambda point: point.catch)

    def _level(self, fishing: float, most: float) -> float:
        """A Newton step to where the yield's slope is zero.

        On the curve's flat top, comparing yields places the peak to eight figures only, and processors then disagree.
        """
        step = SLOPE_STEP * fishing
        if fishing + step > most:
            return fishing
        low, middle, high = (self.at(fishing + side * step).catch for side in (-1, 0, 1))
        bend = low - 2 * middle + high
        return fishing + step * (low - high) / (2 * bend) if abs(low - high) < -bend else fishing


@functools.lru_cache(maxsize=64)
def steady_fishing(fishery: Fishery, om: str) -> list[SteadyFishing]:
    """For each stock, in the pattern of the last years; if it was not fished then, by the fleets' shares."""
    cells = Cells(fishery.models[om])
    recent = run_past(World.expected(cells, fishery.context.last_year), fishery.landings)[1][:, 0]
    stocks = len(cells.stocks)
    shares = np.repeat([fleet.share for fleet in cells.model.fleets.values()], stocks)
    return [SteadyFishing(cells, stock, recent if recent[stock::stocks].any() else shares) for stock in range(stocks)]


@functools.lru_cache(maxsize=256)
def msy(fishery: Fishery, om: str) -> list[Equilibrium]:
    """By stock, at the model's estimates."""
    return [stock.best() for stock in steady_fishing(fishery, om)]


def spawners_under(fishery: Fishery, om: str, tac: float, years: int = REPLACEMENT_YEARS) -> float:
    """Spawning biomass after some years, over that of the first future year, with no random deviations.

    The first agreed TAC is taken, and then `tac` each year. With several stocks, it is the least of their ratios.
    """
    model = fishery.models[om]
    world = World.expected(Cells(model), fishery.context.last_year + years)
    population, _ = run_past(world, fishery.landings, spare_years=years)
    shares, first = np.array([[fleet.share] for fleet in model.fleets.values()]), population.step
    for catch in [fishery.definition.management.agreed_tacs[0], *[tac] * (years - 1)]:
        population.advance(catch * shares)
    return float((population.truth.spawners[-1] / population.truth.spawners[first]).min())


@functools.lru_cache(maxsize=256)
def replacement_yield(fishery: Fishery, om: str) -> float | None:
    """The constant catch that brings spawning biomass back to its present level nine years on, if any does.

    Johnston and Butterworth (2008) define it by B(2015) = B(2006). With several stocks, none may end lower.
    """

    def surplus(tac: float) -> float:
        return spawners_under(fishery, om, tac) - 1

    # Upward in small steps, since a fleet that is held to its cap may catch less at a far higher TAC.
    low, step = 0.0, sum(stock.catch for stock in msy(fishery, om)) / 2
    while step and low < 20 * step and surplus(low) > 0:
        if surplus(low + step) <= 0:
            return float(brentq(surplus, low, low + step, rtol=1e-5))
        low += step
    return None
