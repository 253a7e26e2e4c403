"""What one rule did in every future, as named series."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from hcrlab.arrays import Flags, Floats, log_of, ratio, sum_rows
from hcrlab.engine.futures import Futures
from hcrlab.engine.population import Truth
from hcrlab.engine.record import Record
from hcrlab.engine.scenario import Scenario
from hcrlab.errors import unknown
from hcrlab.fishery import Fishery
from hcrlab.rules import Rule


@dataclass(frozen=True)
class Projection:
    scenario: Scenario
    rule: Rule
    truth: Truth
    record: Record
    events: Flags  # (future year, replicate): what happened in the decision that set each TAC
    _computed: dict[str, Floats] = field(default_factory=dict)

    @property
    def futures(self) -> Futures:
        return self.scenario.futures

    def whole(self, name: str) -> Floats:
        """(year, replicate): as much past as the series has, then the future. The last row is the last year."""
        if name not in self._computed:
            known = series_of(self.futures.fishery)
            if name not in known:
                raise unknown("series", "series", name, known)
            self._computed[name] = known[name].compute(self)
        return self._computed[name]

    def ahead(self, name: str) -> Floats:
        """(future year, replicate)."""
        return self.whole(name)[-self.futures.horizon :]


class Series(NamedTuple):
    label: str
    unit: str  # "%" marks a fraction
    compute: Callable[[Projection], Floats]


@functools.lru_cache(maxsize=32)
def series_of(fishery: Fishery) -> dict[str, Series]:
    """Every series that a projection of this fishery has."""
    model = fishery.definition
    money = f"{model.management.currency} million"
    series = {
        "ssb": Series("Spawning stock", "t", lambda p: _total(p.truth.spawners[:-1])),
        "depletion": Series("Spawning stock against unfished", "%", _depletion),
        "ssb_over_unfished": Series(
            "Spawning stock against no more fishing",
            "%",
            lambda p: ratio(p.whole("ssb"), _total(p.scenario.unfished)),
        ),
        "recruits": Series("Recruits", "thousands", lambda p: _total(p.truth.recruits[:-1])),
        "exploitable": Series("Exploitable stock", "t", lambda p: p.truth.exploitable[:, 0]),
        "harvest_rate": Series("Harvest rate", "%", lambda p: ratio(_total(p.truth.catch), p.whole("exploitable"))),
        "catch": Series("Total catch", "t", lambda p: p.record.catch),
        "tac": Series("TAC", "t", lambda p: p.record.tac),
        "tac_minus_catch": Series("TAC minus catch", "t", lambda p: p.record.tac - p.record.catch),
        "shortfall": Series("Catch that the stock could not supply", "t", _shortfall),
    }
    priced = all(fleet.price is not None for fleet in model.fleets.values())
    for number, (name, fleet) in enumerate(model.fleets.items()):
        series[f"catch_{name}"] = Series(f"{fleet.label} catch", "t", _bound(_fleet_catch, number))
        if priced:
            series[f"value_{name}"] = Series(f"{fleet.label} value", money, _bound(_fleet_value, number))
    if priced:
        series["value"] = Series(
            "Landed value",
            money,
            lambda p: sum_rows(np.array([p.whole(f"value_{name}") for name in model.fleets])),
        )
    for number, (name, index) in enumerate(model.indices.items()):
        label = index.label[:1].upper() + index.label[1:]
        series[f"observed_{name}"] = Series(
            label, "index", _bound(lambda p, i: np.exp(p.record.log_indices[i]), number)
        )
        series[f"expected_{name}"] = Series(f"{label}, without error", "index", _bound(_expected_index, number))
    return series


def _bound(compute: Callable[[Projection, int], Floats], number: int) -> Callable[[Projection], Floats]:
    return lambda projection: compute(projection, number)


def _total(parts: Floats) -> Floats:
    """(year, replicate), from (year, part, replicate)."""
    total: Floats = parts[:, 0]
    for part in range(1, parts.shape[1]):
        total = total + parts[:, part]
    return total


def _depletion(projection: Projection) -> Floats:
    """With several stocks it is that of the worst off, so that one cannot hide behind another."""
    each = projection.truth.spawners[:-1] / projection.scenario.dynamics.curve.unfished_spawners
    worst: Floats = each.min(axis=1)
    return worst


def _shortfall(projection: Projection) -> Floats:
    intended = projection.ahead("tac") * _total(projection.scenario.implementation)
    lacking = intended - projection.ahead("catch")
    return np.where(lacking > 1e-9 * intended, lacking, 0.0)


def _fleet_catch(projection: Projection, fleet: int) -> Floats:
    futures = projection.futures
    past = np.repeat(futures.fishery.history.catch[:, fleet, None], futures.count, axis=1)
    return np.concatenate([past, projection.truth.catch[-futures.horizon :, fleet]])


def _fleet_value(projection: Projection, fleet: int) -> Floats:
    futures = projection.futures
    name = list(futures.fishery.context.fleets)[fleet]
    own = (futures.fishery.models[om].fleets[name].price for om in futures.oms)
    price = np.repeat([futures.assumptions.price.get(name, usual or 0.0) for usual in own], len(futures.replicates))
    # Tonnes times a price per kg is thousands.
    value: Floats = projection.truth.catch[-futures.horizon :, fleet] * price / 1000
    return value


def _expected_index(projection: Projection, index: int) -> Floats:
    scenario = projection.scenario
    offset, power = scenario.log_catchability[index], scenario.dynamics.hyperstability[index]
    expected: Floats = np.exp(offset + power * log_of(projection.truth.abundance[:, index].copy()))
    return expected
