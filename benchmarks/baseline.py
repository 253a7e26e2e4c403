"""The speed floor: the least that a closed loop of this size could do, written by hand for one case alone.

One lobster stock of three ages, one fleet, four indices and one rule, with every constant built in. Its draws are made
beforehand, and it has no options, no missing data and no statistics. It follows each future to its end on one core.
"""

import math
from collections.abc import Callable

import numpy as np

from hcrlab.arrays import Floats, kernel

FUTURES, YEARS, TREND_YEARS = 800, 20, 5
# Near trl's own values. Only the amount of arithmetic matters here.
UNFISHED, STEEPNESS, SURVIVAL, GROWTH, FIRST_TAC, HIGHEST_TAC = 5700.0, 0.7, 0.5, 1.3, 700.0, 1000.0
WEIGHTS = (0.7, 0.1, 0.1, 0.1)


@kernel
def _futures(luck: Floats, taken: Floats, errors: Floats, stock: Floats, catch: Floats) -> None:
    """Each age is held as the spawning biomass that it would become if left alone. Arrays are (future, year)."""
    trend, recent = np.empty((TREND_YEARS + YEARS, len(WEIGHTS))), np.empty(TREND_YEARS + YEARS)
    gain = math.sqrt(SURVIVAL) * GROWTH
    for future in range(FUTURES):
        trend[:TREND_YEARS], recent[:TREND_YEARS] = 0.0, FIRST_TAC
        young, legal, spawners, tac = UNFISHED, UNFISHED, 0.8 * UNFISHED, FIRST_TAC
        for year in range(YEARS):
            row, status, fishable = TREND_YEARS + year, spawners / UNFISHED, legal / gain
            born = 4 * STEEPNESS * spawners / (1 - STEEPNESS + (5 * STEEPNESS - 1) * status) * luck[future, year]
            recent[row] = min(tac * taken[future, year], 0.9 * fishable)
            on_grounds = math.log(legal / UNFISHED)
            signals = (math.log(young / UNFISHED), math.log(born / UNFISHED), 0.75 * on_grounds, 0.5 * on_grounds)
            young, legal, spawners = born, young, (fishable - recent[row]) * gain
            moved = average = 0.0
            for index in range(len(WEIGHTS)):
                trend[row, index] = signals[index] + errors[future, year, index]
                outer, inner = trend[row, index] - trend[row - 4, index], trend[row - 1, index] - trend[row - 3, index]
                moved += WEIGHTS[index] * (1 + 0.2 * outer + 0.1 * inner)
            for past in range(row + 1 - TREND_YEARS, row + 1):
                average += recent[past]
            tac = min(moved * average / TREND_YEARS, HIGHEST_TAC)
            stock[future, year], catch[future, year] = spawners, recent[row]


def baseline() -> Callable[[], object]:
    """Compiled, and ready to time."""
    draw, shape = np.random.default_rng(0), (FUTURES, YEARS)
    noise = draw.lognormal(-0.05, 0.32, shape), draw.lognormal(0, 0.06, shape), draw.normal(0, 0.4, (*shape, 4))
    stock, catch = np.empty(shape), np.empty(shape)
    _futures(*noise, stock, catch)
    if not (0 < catch.mean() < HIGHEST_TAC and 0 < stock.mean() < 2 * UNFISHED):
        raise ArithmeticError("the baseline does not simulate a fished stock, so its time would mean nothing")
    return lambda: _futures(*noise, stock, catch)
