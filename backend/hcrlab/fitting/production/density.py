"""The posterior of a state-space surplus-production model, in a form that is easy to sample.

With x = ln(B/K), each year has x' = f(x) + ε, and each index ln I = a + β x + η, where exp(a) is its unfished value.
The catches leave only a thin set of process errors under which the stock follows its indices. So each x' is
written as a standard normal variable about where the later data say that it lies: the model is made linear about a
path, and a backward information filter gives that place. The change of variables is exact, and its Jacobian is in the
density. A poor guide can only slow the sampler.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from hcrlab.arrays import Floats, Ints, log_of
from hcrlab.engine.production import fished
from hcrlab.errors import InputError
from hcrlab.fishery import Fishery
from hcrlab.fishery.estimates import value_at
from hcrlab.fishery.fit_plan import FitPlan, IndexFit
from hcrlab.fishery.production import ESTIMABLE, PROCESS_SIGMA, UNFISHED_BIOMASS
from hcrlab.fitting.index_error import assumed_sigma, sigma_floor

# The lognormal prior of an index's own error, beyond any CVs: nine in ten lie from 0.05 to 0.75.
INDEX_SIGMA, INDEX_SIGMA_SD, MAX_INDEX_SIGMA = 0.2, 0.8, 3.0
LEVEL_SD = 2.0  # of ln(an index's unfished value), about twice its mean: wide enough to say nothing
NUDGE = 1e-6


class Prior(NamedTuple):
    """Of a logarithm: normal, within bounds. With no `sd` it is flat."""

    low: float
    high: float
    mean: float = 0.0
    sd: float = math.inf


@dataclass(frozen=True)
class FittedIndex:
    name: str
    rows: Ints  # the years with a value, from the model's start
    logs: Floats  # (value, 1)
    stated_variance: Floats  # (value, 1), from its CVs
    hyperstability: float
    weight: float
    log_catchability: float | None  # where that is known
    least_sigma: float  # that it may go on with


class Trajectory(NamedTuple):
    log_depletion: Floats  # (year + 1, particle)
    parts: dict[str, Floats]  # minus the logarithm of each part of the likelihood
    log_weight: Floats


class ProductionPosterior:
    """Its parameters are the logarithms of those of `priors`, (parameter, particle)."""

    def __init__(self, fishery: Fishery, om: str, pinned: bool = True) -> None:
        model = fishery.stated[om]
        plan, self._cap = model.fit or FitPlan(), model.fishing.max_harvest_rate
        self.catch = fishery.history.landings_from(model.start.year).sum(axis=1, keepdims=True)
        self.stated = {name: value_at(model, name) or 0.0 for name in ESTIMABLE}
        self.priors: dict[str, Prior] = {}
        for name in ESTIMABLE:
            if (about := plan.parameters.get(name)) and not about.fixed:
                spread = (math.log(about.prior_mean), about.prior_sd) if about.prior_mean and about.prior_sd else ()
                self.priors[name] = Prior(math.log(about.low), math.log(about.high), *spread)
        if not self.priors:
            raise InputError("fit.parameters", "nothing is marked to be estimated")
        hows = {name: plan.indices.get(name, IndexFit()) for name in fishery.history.indices}
        self.indices = [self._index(fishery, om, name, how) for name, how in hows.items() if how.weight]
        self.pins = {name: pin for name, pin in plan.pins.items() if pinned and not pin.off}
        self._pin_rows = {name: pin.year - model.start.year for name, pin in self.pins.items()}
        if not (self.indices or self.pins):
            raise InputError("fit", "there is no index or stated status to fit to")
        self.latents = len(self.catch) * (PROCESS_SIGMA in self.priors or self.stated[PROCESS_SIGMA] > 0)
        self._low, self._high, self._mean, self._sd = np.array(list(self.priors.values())).T[..., None]
        sized_by_status = UNFISHED_BIOMASS in self.priors and self.priors[UNFISHED_BIOMASS].sd == math.inf
        self._status_row = max(self._pin_rows.values(), default=0) * sized_by_status

    def _index(self, fishery: Fishery, om: str, name: str, how: IndexFit) -> FittedIndex:
        history, index, years = fishery.history, fishery.stated[om].indices[name], len(self.catch)
        rows = np.flatnonzero(history.indices[name][-years:] > 0)
        logs = np.log(history.indices[name][-years:][rows, None])
        variance = np.log1p(history.cvs[name][-years:][rows, None] ** 2) if name in history.cvs else 0 * logs
        if how.sigma == "estimated":
            bounds = math.log(min(how.least_sigma, 1)), math.log(MAX_INDEX_SIGMA)
            self.priors[f"{name}.sigma"] = Prior(*bounds, math.log(INDEX_SIGMA), INDEX_SIGMA_SD)
        self.stated[f"{name}.sigma"] = 0.0 if name in history.cvs else max(index.sigma, how.least_sigma)
        if not how.absolute:
            self.priors[f"{name}.level"] = Prior(-math.inf, math.inf, float(logs.mean()) + math.log(2), LEVEL_SD)
        known = math.log(index.catchability or 1.0) if how.absolute else None
        floor = sigma_floor(len(rows), how, assumed_sigma(index, how, name in history.cvs))
        return FittedIndex(name, rows, logs, variance, index.hyperstability, how.weight, known, floor)

    def from_prior(self, random: np.random.Generator, count: int) -> Floats:
        def draws(low: float, high: float, mean: float, sd: float) -> Floats:
            if sd == math.inf:
                return random.uniform(low, high, count)
            normal: Floats = mean + sd * ndtri(random.uniform(ndtr((low - mean) / sd), ndtr((high - mean) / sd), count))
            return normal

        return np.array([draws(*prior) for prior in self.priors.values()])

    def prior_terms(self, parameters: Floats) -> Floats:
        """(parameter, particle): minus the logarithm of each prior, but for a constant."""
        inside = (self._low <= parameters) & (parameters <= self._high)
        return np.where(inside, ((parameters - self._mean) / self._sd) ** 2 / 2, np.inf)

    def log_prior(self, parameters: Floats) -> Floats:
        total: Floats = -self.prior_terms(parameters).sum(axis=0)
        return total

    def log_weight(self, parameters: Floats, latent: Floats) -> Floats:
        return self.trajectory(parameters, latent).log_weight

    def values(self, parameters: Floats) -> dict[str, Floats]:
        """Every value, estimated or not, for each particle."""
        values = {name: np.full(parameters.shape[1], value) for name, value in self.stated.items()}
        values |= dict(zip(self.priors, np.exp(parameters.clip(self._low, self._high)), strict=True))
        for index in self.indices:
            if index.log_catchability is not None:
                level = math.exp(index.log_catchability) * values[UNFISHED_BIOMASS] ** index.hyperstability
                values[f"{index.name}.level"] = level
        return values

    def trajectory(self, parameters: Floats, latent: Floats) -> Trajectory:
        with np.errstate(all="ignore"):
            values = self.values(parameters)
            growth_rate, unfished, shape, sigma, start = (values[name] for name in ESTIMABLE)
            dynamics = Dynamics(growth_rate, shape, sigma, self.catch / unfished, self._cap, np.log(start))
            data = self._data(values)
            path, log_weight, taken = dynamics.guided(data, latent) if self.latents else dynamics.run()
            parts = {datum.name: datum.misfit(path) for datum in data}
            log_weight = log_weight - sum(parts.values())
            if self._status_row:
                log_weight += dynamics.log_slope_on_size(path, self._status_row)
            possible = (taken >= dynamics.sought).all(axis=0) & np.isfinite(log_weight)
        return Trajectory(path, parts, np.where(possible, log_weight, -np.inf))

    def _data(self, values: dict[str, Floats]) -> list["Measurements"]:
        data = [
            Measurements(
                f"index {index.name}",
                index.rows,
                index.logs - np.log(values[f"{index.name}.level"]),
                index.stated_variance + values[f"{index.name}.sigma"] ** 2,
                index.hyperstability,
                index.weight,
            )
            for index in self.indices
        ]
        for name, pin in self.pins.items():
            value, variance = np.array([[math.log(pin.value)]]), np.array([[pin.cv**2]])
            data.append(Measurements(f"pin {name}", np.array([self._pin_rows[name]]), value, variance))
        return data


class Measurements(NamedTuple):
    """Of `power` x, in some years, with normal error. Arrays are (value, particle)."""

    name: str
    rows: Ints
    measured: Floats
    variance: Floats
    power: float = 1.0
    weight: float = 1.0

    def misfit(self, path: Floats) -> Floats:
        terms = (self.measured - self.power * path[self.rows]) ** 2 / self.variance + np.log(2 * np.pi * self.variance)
        total: Floats = self.weight / 2 * terms.sum(axis=0)
        return total


@dataclass(frozen=True)
class Dynamics:
    """The history under each particle's parameters. A path is x, (year + 1, particle)."""

    growth_rate: Floats
    shape: Floats
    sigma: Floats
    sought: Floats  # (year, particle): the catch, as a share of unfished
    cap: float
    start: Floats

    def _step(self, x: Floats, sought: Floats) -> tuple[Floats, Floats]:
        """The catch taken, and the mean of the next x."""
        taken, left = fished(np.exp(x), self.growth_rate, self.shape, sought, self.cap)
        return taken, np.log(left) - self.sigma**2 / 2

    def _linear(self, path: Floats) -> tuple[Floats, Floats]:
        """f(x) and f'(x), (year, particle), along a path."""
        ahead = self._step(path[:-1], self.sought)[1]
        return ahead, (self._step(path[:-1] + NUDGE, self.sought)[1] - ahead) / NUDGE

    def run(self, trust: Floats | None = None, pull: Floats | None = None) -> tuple[Floats, Floats, Floats]:
        """x' = trust f(x) + pull. Gives the path, ln(density of its errors) but for a constant, and the catches."""
        path, (expected, taken) = np.empty((len(self.sought) + 1, len(self.start))), np.empty((2, *self.sought.shape))
        path[0] = self.start
        for year, sought in enumerate(self.sought):
            taken[year], expected[year] = self._step(path[year], sought)
            path[year + 1] = (
                expected[year] if trust is None or pull is None else trust[year] * expected[year] + pull[year]
            )
        errors = np.zeros(1) if trust is None else (path[1:] - expected) / self.sigma
        return path, -(errors**2).sum(axis=0) / 2, taken

    def guided(self, data: list[Measurements], latent: Floats) -> tuple[Floats, Floats, Floats]:
        """As `run`, with the density over that of the latent variables."""
        precision, information = np.zeros((2, len(latent) + 1, len(self.start)))
        for datum in data:
            precision[datum.rows] += datum.weight * datum.power**2 / datum.variance
            information[datum.rows] += datum.weight * datum.power * datum.measured / datum.variance
        path = _joined_up(precision, information, self.start)
        path = self.run(*self._guide(path, precision, information))[0]
        trust, pull = self._guide(path, precision, information)
        path, log_density, taken = self.run(trust, pull + self.sigma * np.sqrt(trust) * latent)
        return path, log_density + (latent**2 + np.log(trust)).sum(axis=0) / 2, taken

    def _guide(self, path: Floats, precision: Floats, information: Floats) -> tuple[Floats, Floats]:
        ahead, slope = self._linear(path)
        return _filtered(precision, information, slope, ahead - slope * path[:-1], self.sigma**2)

    def log_slope_on_size(self, path: Floats, row: int) -> Floats:
        """ln |dx / d ln K| in one year. It turns a flat prior on ln K into a flat one on that year's x.

        A stated status is then the prior on the stock's size, and not a second one beside it. Otherwise the many large
        stocks that the catches barely touch would outweigh what was stated.
        """
        ahead, slope = self._linear(path)
        relief, change = self.sought * np.exp(-ahead - self.sigma**2 / 2), np.zeros_like(self.start)
        for year in range(row):
            change = slope[year] * change + relief[year]
        return log_of(np.abs(change))


def _filtered(
    precision: Floats, information: Floats, slope: Floats, offset: Floats, variance: Floats | float
) -> tuple[Floats, Floats]:
    """For x' ~ N(slope x + offset, variance) and all later data, x' has the mean trust (slope x + offset) + pull."""
    trust, pull = np.empty((2, *slope.shape))
    later_precision, later_information = precision[-1], information[-1]
    for year in reversed(range(len(slope))):
        trust[year] = share = 1 / (1 + variance * later_precision)
        passed_precision, passed_information = share * later_precision, share * later_information
        pull[year] = variance * passed_information
        later_precision = precision[year] + slope[year] ** 2 * passed_precision
        later_information = information[year] + slope[year] * (passed_information - passed_precision * offset[year])
    return trust, pull


def _joined_up(precision: Floats, information: Floats, start: Floats) -> Floats:
    """A first path, which knows nothing of the catches: a random walk through the data."""
    years = len(precision) - 1
    trust, pull = _filtered(precision, information, np.ones((years, len(start))), np.zeros((years, 1)), 0.1**2)
    path = np.tile(start, (years + 1, 1))
    for year in range(years):
        path[year + 1] = trust[year] * path[year] + pull[year]
    return path
