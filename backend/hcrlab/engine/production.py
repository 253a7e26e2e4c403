"""The surplus-production operating model: one pool of biomass, with no ages.

Each year the indices see the stock as it starts, it grows by Pella and Tomlinson's curve, the catch is taken, and
process error acts on what is left. After a fit, each future is one draw from the posterior, with its own past.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np

from hcrlab.arrays import Floats, ratio, sum_rows
from hcrlab.engine.operating_model import (
    Conditioned,
    Equilibrium,
    Outlook,
    SizeLimits,
    Truth,
    YearAtAge,
    YearOutcome,
    YieldCurve,
)
from hcrlab.engine.streams import Streams
from hcrlab.fishery import Fishery
from hcrlab.fishery.assumptions import Assumptions
from hcrlab.fishery.production import Production

LEAST_KEPT = 0.05  # of a stock so far above its unfished size that the curve would take it below nothing
EXTINCT = 1e-100  # of unfished: it keeps a logarithm finite


def fished(
    depletion: Floats, growth_rate: Floats, shape: Floats, sought: Floats, cap: Floats | float
) -> tuple[Floats, Floats]:
    """The catch that is taken, and the stock that is left before process error. All amounts are shares of unfished.

    P + r P (1 - P^(m-1)) / (m - 1) - C, which as m nears 1 is Fox's P - r P ln P - C.
    """
    power = _power(shape)
    grown = depletion * np.maximum(1 - growth_rate / power * np.expm1(power * np.log(depletion)), LEAST_KEPT)
    taken = np.minimum(sought, cap * np.minimum(depletion, grown))
    return taken, np.maximum(grown - taken, EXTINCT)


def _power(shape: Floats) -> Floats:
    return np.where(shape == 1, 1e-12, shape - 1)


@dataclass(frozen=True)
class ProductionCurve:
    """Each value is a number, or an array over replicates."""

    growth_rate: Any
    unfished: Any
    shape: Any
    max_fishing: float

    def at(self, fishing: Any) -> Equilibrium:
        """P = (1 - H (m - 1) / r)^(1 / (m - 1)), at a harvest rate H."""
        power = _power(self.shape)
        with np.errstate(divide="ignore", over="ignore"):
            depletion = np.exp(np.log1p(np.maximum(-fishing * power / self.growth_rate, -1)) / power)
        depletion = depletion if depletion.ndim else float(depletion)
        return Equilibrium(fishing, fishing * depletion * self.unfished, depletion * self.unfished, depletion, fishing)

    def msy(self) -> Equilibrium:
        """At H = r / m, or else at the cap."""
        return self.at(np.minimum(self.growth_rate / self.shape, self.max_fishing))


@dataclass(frozen=True)
class ProductionInputs:
    """The last axis is the replicate."""

    unfished: Floats
    shape: Floats
    cap: Floats
    growth_rate: Floats  # (year, replicate), from the first year that is held
    process: Floats  # (year, replicate): the factor on what is left


@dataclass
class ProductionModel:
    inputs: ProductionInputs
    curve: ProductionCurve  # at the estimates
    indices: int
    depletion: Floats  # (year + 1, replicate), with room for every year
    catch: Floats  # (year, fleet, replicate), likewise
    year: int  # how many have been run
    future_years: int = 0  # how many of the years that there is room for come after the history

    def advance(self, intended: Floats, *, effort: Floats | None = None) -> YearOutcome:
        inputs, year = self.inputs, self.year
        if effort is not None:
            last = len(self.catch) - self.future_years - 1
            intended = np.fmin(intended, effort * self.catch[last] * self.depletion[year] / self.depletion[last])
        sought = sum_rows(intended) / inputs.unfished
        taken, left = fished(self.depletion[year], inputs.growth_rate[year], inputs.shape, sought, inputs.cap)
        self.catch[year] = intended * ratio(taken, sought)
        self.depletion[year + 1] = left * inputs.process[year]
        self.year += 1
        return YearOutcome(self.catch[year], np.tile(self.depletion[year] * inputs.unfished, (self.indices, 1)))

    def limit_sizes(self, limits: SizeLimits) -> None:
        raise TypeError("a surplus-production model has no lengths")

    def at_age(self) -> YearAtAge:
        raise TypeError("a surplus-production model has no ages")

    def landed_lengths(self, shortest: float) -> Floats:
        raise TypeError("a surplus-production model has no lengths")

    def outlook(self) -> Outlook:
        biomass = (self.depletion[self.year] * self.inputs.unfished)[None]
        shares = np.ones((self.catch.shape[1], *biomass.shape))
        return Outlook(biomass, np.zeros_like(biomass), biomass[0], biomass, shares)

    @property
    def truth(self) -> Truth:
        """The whole stock spawns, and can be caught. It has no recruits."""
        biomass = (self.depletion[: self.year + 1] * self.inputs.unfished)[:, None]
        fishable = biomass[:-1]
        return Truth(
            spawners=biomass,
            recruits=np.zeros_like(biomass),
            spawners_by_sex=fishable[:, :0],
            exploitable=fishable[:, 0],
            exploitable_by_stock=fishable,
            effort_exploitable=fishable[:, 0],
            catch=self.catch[: self.year, :, None],
            fishing=self.catch[: self.year] / fishable,
            discards=np.zeros_like(fishable[:, 0]),
            abundance=np.repeat(fishable, self.indices, axis=1),
            escaped=np.ones_like(fishable[:, 0]),
        )

    @property
    def unfished_spawners(self) -> Floats:
        return self.inputs.unfished[None]

    def yield_curves(self) -> list[YieldCurve]:
        return [self.curve]

    def branch(self) -> Self:
        return replace(self, depletion=self.depletion.copy(), catch=self.catch.copy())

    @property
    def structure(self) -> Hashable:
        return "production", self.year

    def joined(self, others: Sequence[Self]) -> Self:
        models = [self, *others]
        inputs = (np.concatenate([getattr(m.inputs, key.name) for m in models], -1) for key in fields(self.inputs))
        depletion, catch = np.hstack([m.depletion for m in models]), np.dstack([m.catch for m in models])
        return replace(self, inputs=ProductionInputs(*inputs), depletion=depletion, catch=catch)

    def since(self, year: int) -> Self:
        """Without the years before one, counted from the first that it holds."""
        inputs = replace(self.inputs, growth_rate=self.inputs.growth_rate[year:], process=self.inputs.process[year:])
        depletion, catch = self.depletion[year:].copy(), self.catch[year:].copy()
        return replace(self, inputs=inputs, depletion=depletion, catch=catch, year=self.year - year)


def curve_of(production: Production, cap: float) -> ProductionCurve:
    return ProductionCurve(production.growth_rate, production.unfished_biomass, production.shape, cap)


def after_history(
    fishery: Fishery, om: str, future: range, streams: Streams | None, assumed: Assumptions
) -> tuple[ProductionModel, dict[str, Floats]]:
    """With the values that were drawn. Without streams, it is one replicate at the estimates, with no process error."""
    count, (drawn, past) = len(streams.replicates) if streams else 1, _drawn(fishery, om, streams)
    stated, model = fishery.models[om], fishery.simulated(om, drawn)
    assert stated.production
    assert model.production
    production, cap = model.production, model.fishing.max_harvest_rate
    landings, years = fishery.history.landings_from(model.start.year), range(model.start.year, future.stop)

    def each(value: Any) -> Floats:
        return np.full(count, value, np.float64)

    growth_rate = np.tile(each(production.growth_rate), (len(years), 1))
    growth_rate[assumed.first_changed(future) - years.start :] *= 1 + assumed.productivity_change
    process = np.ones_like(growth_rate)
    if streams:
        sigma = production.process_sigma * assumed.recruitment_variation
        process = np.exp(sigma * streams.normal("process", years) - sigma**2 / 2)
    inputs = ProductionInputs(
        each(production.unfished_biomass), each(production.shape), each(cap), growth_rate, process
    )
    depletion = np.tile(each(model.start.depletion), (len(years) + 1, 1))
    catch = np.zeros((len(years), len(model.fleets), count))
    curve = curve_of(stated.production, cap)
    stock = ProductionModel(inputs, curve, len(model.indices), depletion, catch, 0, len(future))
    if past is None:
        for caught in landings:
            stock.advance(np.repeat(caught[:, None], count, axis=1))
    else:
        depletion[: len(past)], catch[: len(landings)], stock.year = past, landings[..., None], len(landings)
    return stock, drawn


def conditioned(fishery: Fishery, om: str, future: range, streams: Streams | None, assumed: Assumptions) -> Conditioned:
    stock, drawn = after_history(fishery, om, future, streams, assumed)
    model, inputs = fishery.simulated(om, drawn), stock.inputs
    landings = fishery.history.landings_from(model.start.year)
    short = (stock.catch[: stock.year] < (1 - 1e-9) * landings[..., None]).any(axis=(0, 1))
    catchability, powers = np.empty((2, len(model.indices), len(inputs.unfished)))
    for number, index in enumerate(model.indices.values()):
        powers[number] = index.hyperstability
        by_level = index.unfished_value / inputs.unfished**index.hyperstability
        catchability[number] = by_level if index.catchability is None else index.catchability
    own_curves = ProductionCurve(inputs.growth_rate[0], inputs.unfished, inputs.shape, stock.curve.max_fishing)
    return Conditioned(
        stock.since(max(stock.year - fishery.years_kept, 0)),
        stock.truth.abundance,
        np.log(catchability),
        powers,
        np.where(short, 1.0, 0.0),
        drawn,
        own_curves.msy() if drawn else None,
    )


def _drawn(fishery: Fishery, om: str, streams: Streams | None) -> tuple[dict[str, Floats], Floats | None]:
    """Each replicate's own values, by dotted key, and its past depletion, (year + 1, replicate), if there is a fit."""
    posterior = fishery.fits[om].posterior if om in fishery.fits else None
    if posterior is None:
        return {}, None
    if streams is None:
        return {}, np.array(posterior.central)[:, None]
    rows = (streams.uniform("draws", range(1))[0] * len(posterior.depletion)).astype(int)
    return {key: np.array(draws)[rows] for key, draws in posterior.values.items()}, np.array(posterior.depletion)[
        rows
    ].T
