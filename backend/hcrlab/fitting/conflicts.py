"""Whether what is pinned agrees with the other data."""

import copy
import math
from collections.abc import Callable

from scipy.special import chdtrc

from hcrlab.arrays import Floats
from hcrlab.fishery.estimates import Conflict
from hcrlab.fitting.likelihood import Likelihood
from hcrlab.fitting.optimize import ROUGH, Search
from hcrlab.fitting.production.report import CONFLICT

RARE = chdtrc(1, CONFLICT**2)


def conflicts_at(point: Floats, likelihood: Likelihood, tick: Callable[[], None]) -> list[Conflict]:
    """A likelihood-ratio test: twice the fall in the objective without the pins is χ², with a degree of freedom each.

    The pins' own residuals cannot tell, since an index gives way to a pin by taking a larger error. A pin on another
    model's estimate is a deliberate what-if, and stays.
    """
    pins = {name: pin for name in likelihood.targets if not (pin := likelihood.plan.pins[name]).times_that_of}
    if not pins or not (likelihood.fishery.history.indices or likelihood.samples):
        return []
    unpinned = copy.copy(likelihood)
    unpinned.targets = {name: target for name, target in likelihood.targets.items() if name not in pins}
    search = Search(unpinned, tick)
    search.point = search.scanned(point)
    search.descend(ROUGH)
    fall = likelihood(point[:, None]).total()[0] - search.at(search.point).total()[0]
    if not chdtrc(len(pins), 2 * max(fall, 0)) < RARE:
        return []
    replay = unpinned.replay(unpinned.values(search.point[:, None]))
    alone = {name: float(replay.quantity(pin)[0]) for name, pin in pins.items()}
    return [
        Conflict(pin=name, quantity=pin.quantity, stated=pin.value, unpinned=float(f"{alone[name]:.4g}"))
        for name, pin in pins.items()
        if not math.exp(-CONFLICT * pin.cv) < alone[name] / pin.value < math.exp(CONFLICT * pin.cv)
    ]
