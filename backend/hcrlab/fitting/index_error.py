"""How exact an index may be taken to be, from its residuals about any kind of model. All is on the scale of ln I."""

import math

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.fishery.fit_plan import IndexFit
from hcrlab.fishery.model import Index

USUAL_SIGMA = 0.3  # where nothing says otherwise
NO_EVIDENCE, ENOUGH_EVIDENCE = 3, 8  # degrees of freedom of the residuals
RECENT_VALUES = 10  # whose CVs stand for those of the future


def assumed_sigma(index: Index, how: IndexFit, has_cvs: bool) -> float:
    """What stands in for an error that is to be estimated from too few values. Nothing, if the plan has its own floor.

    CVs tell only the error of sampling, so they cannot lower it.
    """
    if how.sigma == "given" or has_own_floor(how):
        return 0.0
    return USUAL_SIGMA if has_cvs else index.sigma or USUAL_SIGMA


def has_own_floor(how: IndexFit) -> bool:
    return how.least_sigma > IndexFit().least_sigma


def sigma_floor(values: int, how: IndexFit, assumed: float) -> float:
    """The least error that so many values can bear out, however closely a model follows them."""
    return supported_sigma(np.zeros(values), not how.absolute, how.least_sigma, assumed)


def recent_variance(stated: Floats) -> float:
    return float(stated[-RECENT_VALUES:].mean())


def best_sigma(residuals: Floats, stated: Floats | None, how: IndexFit, assumed: float) -> Floats:
    """(set): the most likely error at or above the floor. With `stated` variances, it is that of the recent years.

    The arrays are as for `extra_variance`.
    """
    centred = not how.absolute
    if stated is None:
        variance = ((residuals - centred * residuals.mean(axis=0)) ** 2).mean(axis=0)
    else:
        variance = recent_variance(stated) + extra_variance(residuals, stated, centred)
    sigma: Floats = np.maximum(np.sqrt(variance), sigma_floor(len(residuals), how, assumed))
    return sigma


def yearly_sigmas(stated: Floats, sigma: Floats | float) -> Floats:
    """Each value's error: its `stated` variance, with whatever `sigma` has beyond the recent ones."""
    each: Floats = np.sqrt(stated + np.maximum(sigma**2 - recent_variance(stated), 0))
    return each


def supported_sigma(residuals: Floats, parameters: float, stated: float = 0.0, assumed: float = USUAL_SIGMA) -> float:
    """The least error with which an index may be simulated: no less than is stated, or than its residuals show.

    Their variance is Σ ε² / (n - k), with k the `parameters` that were fitted to them, its catchability included.
    Few residuals can be small by chance, so `assumed` stands in for them, and gives way as n - k goes from 3 to 8.
    """
    freedom = len(residuals) - parameters
    variance = float(np.sum(residuals**2)) / max(freedom, 1)
    trust = min(max((freedom - NO_EVIDENCE) / (ENOUGH_EVIDENCE - NO_EVIDENCE), 0), 1)
    return min(math.sqrt(max(variance, trust * variance + (1 - trust) * assumed**2, stated**2)), 3.0)


def extra_variance(residuals: Floats, stated: Floats, centred: bool = True) -> Floats:
    """(set): the τ² that maximises the likelihood of ε ~ N(ln q, s² + τ²), by bisection on its slope.

    `residuals` are (datum, set), and the `stated` variances s² are (datum, 1). Unless `centred`, ln q is 0.
    """
    low = np.zeros(residuals.shape[1])
    step = (np.ptp(residuals, axis=0) if centred else np.abs(residuals).max(axis=0)) ** 2
    for _ in range(50):
        step = step / 2
        weights = 1 / (stated + low + step)
        errors = residuals - centred * (weights * residuals).sum(axis=0) / weights.sum(axis=0)
        low = low + step * (((weights * errors) ** 2).sum(axis=0) > weights.sum(axis=0))
    return low
