"""The penalised likelihood. Once its standard deviations are fixed, every part is a sum of squares."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg import orth

from hcrlab.arrays import Bools, Floats, stacked
from hcrlab.errors import InputError, unknown
from hcrlab.fishery import Fishery
from hcrlab.fishery.estimates import with_values
from hcrlab.fishery.fit_plan import FitPlan, IndexFit
from hcrlab.fishery.model import Model
from hcrlab.fitting.index_error import assumed_sigma, best_sigma, has_own_floor, supported_sigma, yearly_sigmas
from hcrlab.fitting.parameters import free_parameters, series_in
from hcrlab.fitting.replay import TINY, HistoryReplay

LOG_ROOT_TWO_PI = math.log(2 * math.pi) / 2
SHORTFALL = "catch not taken"
SHORTFALL_SD = 0.002
CLEARLY_MORE = 1.1  # times the most likely error, which otherwise stands, as assessments publish it
LACKING = 1e-6  # of a year's catch: any less is rounding


class LikelihoodTerm(NamedTuple):
    """weight x (Σ (r² / 2σ² + ln σ) + constant)."""

    residuals: Floats  # (datum, set)
    sigma: Floats | float = 1.0  # (set), or (datum, set)
    constant: float = 0.0
    weight: float = 1.0

    def value(self) -> Floats:
        if np.ndim(self.sigma) == 2:
            total = ((self.residuals / self.sigma) ** 2 / 2 + np.log(self.sigma)).sum(axis=0)
        else:
            squares = (self.residuals**2).sum(axis=0) / (2 * np.square(self.sigma))
            total = squares + len(self.residuals) * np.log(self.sigma)
        value: Floats = self.weight * (total + self.constant)
        return value


@dataclass(frozen=True)
class LikelihoodValue:
    parts: dict[str, LikelihoodTerm]
    derived: dict[str, Floats]  # by dotted key: the catchabilities and errors found in closed form

    def total(self) -> Floats:
        return sum((part.value() for part in self.parts.values()), np.zeros(1))

    def lacking(self) -> Floats:
        """(set): the share of the catch that the stock could not supply, in its worst year."""
        worst: Floats = self.parts[SHORTFALL].residuals.max(axis=0) * SHORTFALL_SD
        return worst

    def supplied(self) -> Bools:
        """(set): whether the stock could have given the catches."""
        return np.isfinite(self.total()) & (self.lacking() <= LACKING)

    def sigmas(self) -> list[Floats]:
        """Those of the first set."""
        return [np.atleast_1d(part.sigma)[..., :1] for part in self.parts.values()]

    def scaled(self, sigmas: list[Floats]) -> Floats:
        """(datum, set): residuals whose half sum of squares is the total, but for a constant, at these sigmas."""
        pairs = zip(self.parts.values(), sigmas, strict=True)
        return np.concatenate([part.residuals * (math.sqrt(part.weight) / sigma) for part, sigma in pairs])

    def leverages(self, moved: "LikelihoodValue") -> dict[str, float]:
        """How many of the parameters each part has used up: its share of the trace of J (JᵀJ)⁻¹ Jᵀ."""
        sigmas = self.sigmas()
        each = (orth(np.nan_to_num(moved.scaled(sigmas) - self.scaled(sigmas)), 1e-6) ** 2).sum(axis=1)
        ends = np.cumsum([len(part.residuals) for part in self.parts.values()])
        return {name: float(rows.sum()) for name, rows in zip(self.parts, np.split(each, ends[:-1]), strict=True)}


class Sample(NamedTuple):
    years: list[int]
    edges: Floats
    observed: Floats  # (year, bin), each row summing to 1


def sample_of(fishery: Fishery, model: Model, name: str) -> Sample:
    where, years = f"compositions.csv, {name}", range(model.start.year, fishery.first_projection_year)
    samples = {int(year): bins for year, bins in fishery.compositions.get(name, {}).items()}
    if not samples:
        raise InputError(f"fit.compositions.{name}", "compositions.csv has no rows of this series")
    if (model.fit or FitPlan()).compositions[name].of == "length" and not model.biology.lengths:
        raise InputError(f"fit.compositions.{name}", "proportions at length need biology.lengths")
    edges = sorted({edge for bins in samples.values() for edge in bins}, key=float)
    observed = np.array([[bins.get(edge, 0.0) for edge in edges] for bins in samples.values()])
    for year, total in zip(samples, observed.sum(axis=1), strict=True):
        if year not in years or total <= 0:
            raise InputError(f"{where}, {year}", f"needs a year from {years[0]} to {years[-1]}, and some animals")
    return Sample(list(samples), np.array(edges, dtype=float), observed / observed.sum(axis=1, keepdims=True))


class Likelihood:
    """Of one operating model. A call takes (parameter, set), on the scale of the search."""

    def __init__(self, fishery: Fishery, om: str) -> None:
        self.fishery, self.model = fishery, fishery.fittable.get(om, fishery.stated[om])
        self.plan = self.model.fit or FitPlan()
        self.free = free_parameters(self.model, fishery.context.last_year + (fishery.stated[om].fit is None))
        self.samples = {name: sample_of(fishery, self.model, name) for name in self.plan.compositions}
        for name in fishery.compositions.keys() - self.samples.keys():
            raise unknown("compositions.csv", "entry of fit.compositions for the series", name, self.samples)
        for name in self.plan.indices.keys() - fishery.history.indices.keys():
            raise InputError(f"fit.indices.{name}", "history.csv has no such column")
        self.targets = {name: self._target(name) for name, pin in self.plan.pins.items() if not pin.off}
        if not (fishery.history.indices or self.samples or self.targets):
            raise InputError("fit", "there is no index, composition or pin to fit to")

    def __call__(self, searched: Floats) -> LikelihoodValue:
        values = self.values(searched)
        replay = self.replay(values, searched.shape[1])
        derived: dict[str, Floats] = {}
        parts = {f"index {name}": self._index(replay, name, derived) for name in self.fishery.history.indices}
        parts |= {f"composition {name}": self._composition(replay, name) for name in self.samples}
        parts |= self._penalties(replay, values, searched)
        return LikelihoodValue(parts, derived)

    def replay(self, values: dict[str, Floats], sets: int = 1) -> HistoryReplay:
        years = {year for sample in self.samples.values() for year in sample.years}
        return HistoryReplay(self.fishery, with_values(self.model, values), sets, years)

    def values(self, searched: Floats) -> dict[str, Floats]:
        # A parameter that is the same in every set stays one number, which spares most of the work on it.
        rows = (row if np.ptp(row) else row[:1] for row in searched)
        return {free.name: free.natural(row) for free, row in zip(self.free, rows, strict=True)}

    def future_sigmas(self, best: LikelihoodValue, moved: LikelihoodValue | None) -> dict[str, Floats]:
        """By dotted key, the errors to go on with, where the fit has made an index's residuals clearly too small.

        `moved` is a small step from the `best` along each direction of the covariance.
        """
        sigmas, leverages = {}, best.leverages(moved) if moved else {}
        for name in self.fishery.history.indices:
            key, part, how = f"indices.{name}.sigma", f"index {name}", self.plan.indices.get(name, IndexFit())
            if key in best.derived and not has_own_floor(how):
                term = best.parts[part]
                used = (not how.absolute) + leverages.get(part, 0.0)
                assumed = assumed_sigma(self.model.indices[name], how, name in self.fishery.history.cvs)
                fitted = float(best.derived[key][0])
                # With CVs, the residuals are put on the scale of the latest years' error.
                residuals = (term.residuals / term.sigma)[:, 0] * fitted
                if (supported := supported_sigma(residuals, used, fitted, assumed)) > CLEARLY_MORE * fitted:
                    sigmas[key] = np.array([supported])
        return sigmas

    def _index(self, replay: HistoryReplay, name: str, derived: dict[str, Floats]) -> LikelihoodTerm:
        """ε = ln I - ln q - β ln X, with the best q and σ. Johnston and Butterworth (2010), equations 32 to 35.

        With CVs, σ² = ln(1 + CV²) + τ² in each year, with the best τ.
        """
        history, index, how = self.fishery.history, replay.model.indices[name], self.plan.indices.get(name, IndexFit())
        years = len(replay.landings)
        observed = history.indices[name][-years:]
        known = observed > 0
        residuals = np.log(observed[known])[:, None] - replay.log_index(name, known)
        residuals -= math.log(index.catchability or 1.0) * how.absolute
        stated = np.log1p(history.cvs[name][-years:][known, None] ** 2) if name in history.cvs else None
        sigma: Floats | float = max(index.sigma, how.least_sigma) if stated is None else 0.0
        estimated: dict[str, Floats] = {}
        if how.sigma == "estimated":
            assumed = assumed_sigma(index, how, stated is not None)
            sigma = best_sigma(residuals, stated, how, assumed)
            estimated[f"indices.{name}.sigma"] = sigma
        weights = np.ones_like(residuals)
        if stated is not None:
            sigma = yearly_sigmas(stated, sigma)
            weights /= sigma**2
        catchability = np.full(residuals.shape[1], index.catchability or 1.0)
        if not how.absolute:
            log_catchability = np.average(residuals, axis=0, weights=weights)
            residuals -= log_catchability
            catchability = np.exp(log_catchability)
        derived |= {f"indices.{name}.catchability": catchability} | estimated
        return LikelihoodTerm(residuals, sigma, len(residuals) * LOG_ROOT_TWO_PI, how.weight)

    def _composition(self, replay: HistoryReplay, name: str) -> LikelihoodTerm:
        """Σ ln(σ / √p) + p (ln p - ln p̂)² / 2σ², over the bins with p above 0. The same, equations 36 and 37."""
        years, edges, observed = self.samples[name]
        predicted = replay.composition(self.plan.compositions[name], years, edges)[observed > 0]
        seen = observed[observed > 0][:, None]
        residuals = np.sqrt(seen) * (np.log(seen) - np.log(predicted + TINY))
        sigma = np.maximum(np.sqrt((residuals**2).mean(axis=0)), 1e-6)
        return LikelihoodTerm(residuals, sigma, -float(np.log(seen).sum()) / 2, self.plan.compositions[name].weight)

    def _penalties(
        self, replay: HistoryReplay, values: dict[str, Floats], searched: Floats
    ) -> dict[str, LikelihoodTerm]:
        sets = searched.shape[1]
        rows: dict[str, list[Floats]] = {}
        for series in series_in(replay.model):
            # ε = (λ_y - ρ λ_{y-1}) / sqrt(1 - ρ²): Plagányi et al. (2016), equation 40, with the first year's term.
            deviations = np.broadcast_to(
                stacked([values[f"{series.path}.{year}"] for year in series.years]), (len(series.years), sets)
            )
            fresh = (deviations[1:] - series.autocorrelation * deviations[:-1]) / np.sqrt(1 - series.autocorrelation**2)
            rows.setdefault(series.kind, []).append(np.vstack([deviations[:1], fresh]) / series.sigma)
        for free, row in zip(self.free, searched, strict=True):
            if free.about.prior_mean is not None and free.about.prior_sd:
                rows.setdefault("priors", []).append(
                    (row[None] - free.searched(free.about.prior_mean)) / free.about.prior_sd
                )
        for name, target in self.targets.items():
            pin = self.plan.pins[name]
            rows[f"pin {name}"] = [np.log(np.maximum(replay.quantity(pin), TINY) / target)[None] / pin.cv]
        rows[SHORTFALL] = [replay.shortfall() / SHORTFALL_SD]
        return {name: LikelihoodTerm(np.concatenate(residuals)) for name, residuals in rows.items()}

    def _target(self, name: str) -> float:
        pin, fishery = self.plan.pins[name], self.fishery
        last = fishery.first_projection_year - (pin.quantity == "harvest_rate")
        if not self.model.start.year <= pin.year <= last:
            raise InputError(f"fit.pins.{name}.year", f"must be from {self.model.start.year} to {last}")
        if pin.times_that_of is None:
            return pin.value
        if pin.times_that_of not in fishery.models:
            raise unknown(f"fit.pins.{name}.times_that_of", "operating model", pin.times_that_of, fishery.models)
        fishery.require_fitted(pin.times_that_of)
        return pin.value * float(HistoryReplay(fishery, fishery.models[pin.times_that_of], 1).quantity(pin)[0])
