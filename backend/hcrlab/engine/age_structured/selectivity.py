"""Selectivity at age. A curve at length is folded over each age's spread of lengths before the yearly loop."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit

from hcrlab.arrays import Floats, product, ratio, stacked, sum_rows
from hcrlab.engine.age_structured.cells import Cells
from hcrlab.fishery.selectivity import Selectivity, Tilt
from hcrlab.fishery.values import Group, Varying, varying_in


class Selected(NamedTuple):
    """(cell, replicate)."""

    landed: Floats
    killed: Floats  # with the undersized that die after release


def selected(cells: Cells, selectivity: Selectivity, commercial: bool = False) -> Selected:
    """In a year with no deviation. Johnston and Butterworth (2010), equations 12 to 19."""
    key = (id(selectivity), commercial)  # the model holds the selectivity, so its id lasts as long as the cells
    if key not in cells.memo:
        cells.memo[key] = _selected(cells, cells.model.resolved(selectivity), commercial)
    remembered: Selected = cells.memo[key]
    return remembered


def _selected(cells: Cells, selectivity: Selectivity, commercial: bool) -> Selected:
    if selectivity.at_age is not None:
        values = cells.spread(selectivity.at_age) * cells.spread(selectivity.scale)
        return Selected(values, values)
    fishing = cells.model.fishing
    rows = []
    parameters = [value for _, value, _ in varying_in(selectivity) if isinstance(value, dict)]
    curves: dict[tuple[int, ...], Floats] = {}  # groups that are given the very same numbers share one
    for number, group in enumerate(cells.groups):
        if (key := tuple(id(cells.of_group(value, group)) for value in parameters)) not in curves:
            curves[key] = curve(cells, selectivity, group)
        values = curves[key]
        if selectivity.by == "age":
            rows.append((values, values))
        elif commercial and fishing.legal_size is not None:
            legal = cells.lengths >= fishing.legal_size
            dying = np.where(legal, 1.0, fishing.discard_mortality)
            rows.append((fold(cells, number, values * legal), fold(cells, number, values * dying)))
        else:
            rows.append((fold(cells, number, values),) * 2)
    return Selected(*(np.concatenate(np.broadcast_arrays(*part)) for part in zip(*rows, strict=True)))


def legal_share(cells: Cells, fleet: str, timing: Floats) -> Floats:
    """(cell, replicate): of what a fleet selects, the share that is not below a rule's size limit.

    It is never quite zero, so that the sparse weights keep the same terms in every model.
    """
    limit, selectivity = cells.size_limits[fleet], cells.model.resolved(cells.model.fleets[fleet].selectivity)
    if selectivity.by == "age":
        return np.maximum(1 - cells.shorter_than(np.array([[limit]]), timing)[:, 0], 1e-12)
    rows = []
    for number, group in enumerate(cells.groups):
        values = curve(cells, selectivity, group)
        rows.append(ratio(fold(cells, number, values * (cells.lengths >= limit)), fold(cells, number, values)))
    legal: Floats = np.concatenate(np.broadcast_arrays(*rows))
    return np.maximum(legal, 1e-12)


def curve(cells: Cells, selectivity: Selectivity, group: Group, shift: Floats | float = 0.0) -> Floats:
    """(age or length, replicate): 1 / (1 + exp(-ln 19 (x - half - shift) / width)), with any decline and bump.

    Johnston and Butterworth (2008), equations 11 and 14, and (2010), equation 26.
    """
    x = cells.lengths if selectivity.by == "length" else cells.age[: cells.ages]

    def stated(value: Varying, otherwise: float = 0.0) -> Floats:
        number = cells.of_group(value, group)
        return stacked([otherwise if number is None else number])

    if cells.of_group(selectivity.half, group) is None or not (scale := stated(selectivity.scale)).any():
        return np.zeros_like(x)
    values: Floats = expit(np.log(19) * (x - stated(selectivity.half) - shift) / stated(selectivity.width, 1.0))
    if selectivity.decline is not None:
        values = values * np.exp(-stated(selectivity.decline) * np.maximum(x - stated(selectivity.decline_from), 0))
        values /= np.maximum(values.max(axis=0), 1e-300)
    if bump := selectivity.bump:
        bell = np.exp(-(((x - stated(bump.mode)) / stated(bump.spread, 1.0)) ** 2))
        values = (1 - stated(bump.weight)) * values + stated(bump.weight) * bell
    return values * scale


def varied(cells: Cells, selectivity: Selectivity, number: int, deviations: list[Floats]) -> list[Floats]:
    """One group's (age, replicate) in each year, from that year's deviation, (replicate)."""
    group = cells.groups[number]
    if selectivity.tilt:
        # A tilt is linear in exp(deviation), so two folds serve every year.
        values, ramp = curve(cells, selectivity, group), _ramp(cells, selectivity.tilt)
        small, large = fold(cells, number, values * (1 - ramp)), fold(cells, number, values * ramp)
        return [_tilted(small, large, ramp, deviation) for deviation in deviations]
    curves = (curve(cells, selectivity, group, deviation) for deviation in deviations)
    return [values if selectivity.by == "age" else fold(cells, number, values) for values in curves]


def curve_in_year(cells: Cells, selectivity: Selectivity, group: Group, deviation: Floats) -> Floats:
    if selectivity.tilt is None:
        return curve(cells, selectivity, group, deviation)
    values, ramp = curve(cells, selectivity, group), _ramp(cells, selectivity.tilt)
    return _tilted(values * (1 - ramp), values * ramp, ramp, deviation)


def _ramp(cells: Cells, tilt: Tilt) -> Floats:
    return np.clip((cells.lengths - tilt.from_length) / (tilt.to_length - tilt.from_length), 0, 1)


def _tilted(small: Floats, large: Floats, ramp: Floats, deviation: Floats) -> Floats:
    """Times x + (1 - x) ramp, over its mean at all lengths. Johnston and Butterworth (2008), equations 16 to 20."""
    x, share = np.exp(deviation), ramp.mean()
    result: Floats = (x * small + large) / (x * (1 - share) + share)
    return result


def fold(cells: Cells, number: int, at_length: Floats) -> Floats:
    """(age, replicate) for one group: Σ Q(age, length) x value(length)."""
    if not at_length.any():
        return np.zeros((cells.ages, 1))
    spread = cells.length_shares[number * cells.ages : (number + 1) * cells.ages]
    if spread.shape[2] == 1:
        return product(np.ascontiguousarray(spread[..., 0]), np.ascontiguousarray(at_length))
    return sum_rows((spread * at_length).transpose(1, 0, 2))
