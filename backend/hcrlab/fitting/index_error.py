"""How exact an index may be taken to be, from its residuals about any kind of model. All is on the scale of ln I."""

import math

import numpy as np

from hcrlab.arrays import Floats

USUAL_SIGMA = 0.3  # where nothing says otherwise
NO_EVIDENCE, ENOUGH_EVIDENCE = 3, 8  # degrees of freedom of the residuals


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
