"""Starting values for the rules on length, from a model's growth and selectivity."""

import math
from statistics import fmean

from hcrlab.controls import UsualLengths
from hcrlab.fishery.model import Model
from hcrlab.fishery.values import Varying, leaves, numbers_in


def usual_lengths(model: Model) -> UsualLengths:
    """Ages, sexes, areas and years are averaged. Lc is the legal size, or where the main fleet first selects half."""
    growth = model.biology.growth
    assert growth is not None
    asymptotic, rate = _mean(growth.asymptotic_length), _mean(growth.rate)
    selectivity = max(model.fleets.values(), key=lambda fleet: fleet.share).selectivity
    selectivity = model.selectivities.get(selectivity.like or "", selectivity)
    if selectivity.at_age is None:
        half = _mean(selectivity.half)
    else:
        curves = [leaf if isinstance(leaf, list) else [1] for leaf in leaves(selectivity.at_age)]
        places = [next(n for n, value in enumerate(one) if value >= max(one) / 2) for one in curves if any(one)]
        half = model.population.first_age + _mean(places)
    if selectivity.by == "age":
        half = asymptotic * (1 - math.exp(-rate * max(half - _mean(growth.age_at_zero_length), 0)))
    capture = min(max(model.fishing.legal_size or half, 0), 0.9 * asymptotic)
    ratio = min(_mean(model.biology.natural_mortality) / rate, 100)
    return UsualLengths(float(f"{capture:.3g}"), float(f"{asymptotic:.4g}"), rate, round(ratio, 1))


def _mean(value: Varying) -> float:
    return fmean([*numbers_in(value)] or [0.0])
