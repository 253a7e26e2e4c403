"""Maximum sustainable yield and replacement yield."""

import functools

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from hcrlab.arrays import Floats
from hcrlab.engine.operating_model import Equilibrium, YieldCurve
from hcrlab.engine.scenario import Scenario, expected_model
from hcrlab.fishery import Fishery

REPLACEMENT_YEARS = 9
SLOPE_STEP = 1e-4  # as a share of the fishing rate


def equilibria(curve: YieldCurve, points: int = 41) -> list[Equilibrium]:
    """From no fishing to the cap, closer together at the low end."""
    return [curve.at(float(share**2 * curve.max_fishing)) for share in np.linspace(0, 1, points)]


def best_of(curve: YieldCurve) -> Equilibrium:
    """At MSY. It may lie at the cap on fishing, if the yield is still rising there."""
    grid = equilibria(curve)
    top = max(range(len(grid)), key=lambda place: grid[place].catch)
    bounds = (grid[max(top - 1, 0)].fishing, grid[min(top + 1, len(grid) - 1)].fishing)
    peak = minimize_scalar(lambda fishing: -curve.at(fishing).catch, bounds=bounds, options={"xatol": 1e-9})
    nearby = (_level(curve, float(peak.x), bounds[1]), grid[top].fishing)
    return max(map(curve.at, nearby), key=lambda point: point.catch)


def _level(curve: YieldCurve, fishing: float, highest: float) -> float:
    """A Newton step to where the yield's slope is zero.

    On the curve's flat top, comparing yields places the peak to eight figures only, and processors then disagree.
    """
    step = SLOPE_STEP * fishing
    if fishing + step > highest:
        return fishing
    low, middle, high = (curve.at(fishing + side * step).catch for side in (-1, 0, 1))
    bend = low - 2 * middle + high
    return fishing + step * (low - high) / (2 * bend) if abs(low - high) < -bend else fishing


@functools.lru_cache(maxsize=64)
def yield_curves(fishery: Fishery, om: str) -> list[YieldCurve]:
    """By stock, at the model's estimates."""
    return expected_model(fishery, om, REPLACEMENT_YEARS + 1).yield_curves()


@functools.lru_cache(maxsize=256)
def msy(fishery: Fishery, om: str) -> list[Equilibrium]:
    """By stock."""
    return list(map(best_of, yield_curves(fishery, om)))


def at_msy(scenario: Scenario, quantity: str) -> Floats:
    """(stock, replicate): each future's own, where its model gives that, and else that of the model's estimates."""
    futures, drawn = scenario.futures, scenario.drawn_msy
    by_om = ([drawn[om]] if om in drawn else msy(futures.fishery, om) for om in futures.oms)
    count = len(futures.replicates)
    return np.hstack([[np.full(count, getattr(stock, quantity)) for stock in stocks] for stocks in by_om])


def spawners_under(fishery: Fishery, om: str, tac: float, years: int = REPLACEMENT_YEARS) -> float:
    """Spawning biomass after some years, over that of the first future year, with no random deviations.

    The first agreed TAC is taken, and then `tac` each year. With several stocks, it is the least of their ratios.
    """
    model = expected_model(fishery, om, years + 1).branch()
    shares = np.array([[fleet.share] for fleet in fishery.models[om].fleets.values()])
    for catch in [fishery.definition.management.agreed_tacs[0], *[tac] * years]:
        model.advance(catch * shares)
    spawners = model.truth.spawners[:-1]  # of the years that have been run, as a stock may spawn late in them
    return float((spawners[-1] / spawners[-1 - years]).min())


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
