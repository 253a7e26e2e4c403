"""Drawing each future's parameters from a fit's covariance.

A stock that was fished hard has a narrow, curved ridge of parameters under which it survives its catches. Normal
draws leave that ridge, and with the catches held fixed many would die out in the past. So the past harvest rates are
drawn with the parameters, along the same covariance. To first order that is the same thing, and it is stable.
"""

import functools

import numpy as np

from hcrlab.arrays import Floats, product, ratio
from hcrlab.engine.cells import Cells
from hcrlab.engine.past import World, run_past
from hcrlab.engine.streams import Streams
from hcrlab.fishery import Fishery
from hcrlab.fishery.estimates import Fitted

PROBE = 1e-4  # of a standard error


def drawn(fishery: Fishery, om: str, streams: Streams, spread: float) -> tuple[Cells, Floats]:
    """The model with each replicate's own parameters, and its past harvest rates, (year, part, replicate)."""
    rates, slopes = _rates(fishery, om)
    normal = spread * streams.normal("parameters", range(slopes.shape[1]))
    moved = rates * np.exp(product(slopes, normal)).reshape(*rates.shape[:2], -1)
    return Cells(fishery.simulated(om, _values(fishery.fits[om], normal))), moved


def with_drawn_recruitment(fishery: Fishery, om: str, streams: Streams) -> Cells:
    """The model with each replicate's own past recruitment. A stock of a given size still meets the real catches."""
    fit = fishery.fits[om]
    normal = streams.normal("parameters", range(max(len(estimate.loadings) for estimate in fit.estimates)))
    return Cells(fishery.simulated(om, _values(fit, normal)))


def _values(fit: Fitted, normal: Floats) -> dict[str, Floats]:
    """Each estimate moved by (direction, replicate), on the scale that it was estimated on, and within its bounds."""
    values = {}
    for estimate in fit.estimates:
        if loadings := estimate.loadings:
            step = product(np.array([loadings]), normal[: len(loadings)])[0]
            value = estimate.value * np.exp(step) if estimate.log else estimate.value + step
            values[estimate.name] = value if estimate.low is None else np.clip(value, estimate.low, estimate.high)
    return values


@functools.lru_cache(maxsize=32)
def _rates(fishery: Fishery, om: str) -> tuple[Floats, Floats]:
    """The estimated rates, (year, part, 1), and the slopes of their logarithms, (year x part, direction)."""
    directions = max(len(estimate.loadings) for estimate in fishery.fits[om].estimates)
    probes = PROBE * np.eye(directions, directions + 1, 1)
    world = World.expected(
        Cells(fishery.simulated(om, _values(fishery.fits[om], probes))), fishery.context.last_year, directions + 1
    )
    yearly = []
    run_past(world, fishery.landings, watch=lambda population: yearly.append(population.fleets.rate.copy()))
    rates = np.array(yearly)
    slopes = np.log(ratio(rates[..., 1:], rates[..., :1], otherwise=1.0)) / PROBE
    return rates[..., :1].copy(), slopes.reshape(-1, directions)
