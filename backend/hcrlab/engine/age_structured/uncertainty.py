"""Drawing each future's parameters from a fit's covariance, or from the model's table of draws.

A stock that was fished hard has a narrow, curved ridge of parameters under which it survives its catches. Normal
draws leave that ridge, and with the catches held fixed many would die out in the past. So the past harvest rates are
drawn with the parameters, along the same covariance. To first order that is the same thing, and it is stable.
"""

import functools
from typing import Any

import numpy as np

from hcrlab.arrays import Floats, product, ratio
from hcrlab.engine.age_structured.historical import run_history
from hcrlab.engine.age_structured.prepared import Prepared
from hcrlab.engine.streams import Streams
from hcrlab.fishery import Fishery
from hcrlab.fishery.estimates import Fitted

PROBE = 1e-4  # of a standard error


def drawn(fishery: Fishery, om: str, streams: Streams, spread: float) -> tuple[dict[str, Any], Floats | None]:
    """Each replicate's own values, by dotted key; and any past rates of its own, (year, season, part, replicate).

    A fit of recruitment alone is always drawn from: a stock of a given size still meets the real catches.
    """
    values, rates, fit = {}, None, fishery.fits.get(om)
    if fit and fit.recruitment_only:
        values = _values(fit, streams.normal("parameters", range(_directions(fit))))
    elif fit and spread:
        estimated, slopes = _rates(fishery, om)
        normal = spread * streams.normal("parameters", range(_directions(fit)))
        values, rates = (
            _values(fit, normal),
            estimated * np.exp(product(slopes, normal)).reshape(*estimated.shape[:3], -1),
        )
    # A row at random, and not in turn, since a table may be sorted and longer than the run.
    for key, table in fishery.models[om].draws.items():
        values[key] = np.array(table)[(streams.uniform("draws", range(1))[0] * len(table)).astype(int)]
    return values, rates


def _directions(fit: Fitted) -> int:
    return max(len(estimate.loadings) for estimate in fit.estimates)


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
    """The estimated rates, (year, season, part, 1), and the slopes of their logarithms, (all those, direction)."""
    directions = _directions(fishery.fits[om])
    model = fishery.simulated(om, _values(fishery.fits[om], PROBE * np.eye(directions, directions + 1, 1)))
    rates = run_history(Prepared(model), fishery.history.landings_from(model.start.year), directions + 1).rates
    slopes = np.log(ratio(rates[..., 1:], rates[..., :1], otherwise=1.0)) / PROBE
    return rates[..., :1].copy(), slopes.reshape(-1, directions)
