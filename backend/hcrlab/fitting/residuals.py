"""The real data beside what a model makes of them."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from hcrlab.arrays import Floats, Ints, log_of
from hcrlab.fishery import Fishery
from hcrlab.fishery.estimates import with_values
from hcrlab.fishery.fit_plan import FitPlan, IndexFit
from hcrlab.fitting.index_error import (
    assumed_sigma,
    best_sigma,
    recent_variance,
    sigma_floor,
    supported_sigma,
    yearly_sigmas,
)
from hcrlab.fitting.likelihood import sample_of
from hcrlab.fitting.production.report import ProductionDraws
from hcrlab.fitting.replay import TINY, HistoryReplay
from hcrlab.language import tr

FAR_ABOVE, RARE_SCATTER = 1.5, 0.01


@dataclass(frozen=True)
class IndexSeries:
    """Arrays are by the years with a real value, but for `line`, which is by `line_years`."""

    name: str
    label: str
    years: Ints
    observed: Floats
    fitted: Floats
    sigma: Floats  # of the logarithm
    line_years: Ints
    line: Floats

    @property
    def residuals(self) -> Floats:
        return log_of(self.observed / self.fitted)


@dataclass(frozen=True)
class CompositionSeries:
    name: str
    label: str
    of: str  # "age" or "length"
    years: list[int]
    edges: Floats
    observed: Floats  # (year, bin)
    fitted: Floats

    @property
    def residuals(self) -> Floats:
        """(year, bin): √p (ln p - ln p̂) / σ, as in the likelihood. NaN where none was seen, which it leaves out."""
        seen = np.where(self.observed > 0, self.observed, np.nan)
        errors = np.sqrt(seen) * np.log(seen / (self.fitted + TINY))
        scaled: Floats = errors / max(math.sqrt(np.nanmean(errors**2)), 1e-6)
        return scaled


@dataclass(frozen=True)
class RecruitmentSeries:
    label: str
    years: list[int]
    residuals: Floats
    errors: Floats  # NaN where there is no standard error


class Residuals:
    """Of one model at its estimates, with the indices that have ended. One that awaits its fit has nothing."""

    def __init__(self, fishery: Fishery, om: str) -> None:
        self.indices: list[IndexSeries] = []
        self.compositions: list[CompositionSeries] = []
        self.recruitment: list[RecruitmentSeries] = []
        self._fishery, self._fit, stated = fishery, fishery.fits.get(om), fishery.stated[om]
        if (stated.fit and not self._fit) or fishery.history.rates is not None:
            return
        if stated.production:
            if not self._fit or self._fit.converged:
                draws = ProductionDraws(fishery, om)
                self.indices = [_of_production(fishery, draws, name) for name in fishery.history.indices]
            return
        self._model = with_values(stated, self._fit.values() if self._fit else {})
        self._given_indices = stated.indices
        self._plan = fishery.fittable.get(om, stated).fit or FitPlan()
        samples = {
            name: sample_of(fishery, stated, name) for name in self._plan.compositions if name in fishery.compositions
        }
        self._replay = HistoryReplay(
            fishery, self._model, 1, {year for sample in samples.values() for year in sample.years}
        )
        self.indices = [self._index(name) for name in fishery.history.indices]
        for name, (years, edges, observed) in samples.items():
            how = self._plan.compositions[name]
            fitted = self._replay.composition(how, years, edges)[..., 0]
            source = stated.fleets[how.fleet] if how.fleet else stated.indices[how.index or ""]
            label = ", ".join([_capital(source.label), *map(fishery.definition.label, how.where)])
            self.compositions.append(CompositionSeries(name, label, how.of, years, edges, observed, fitted))
        by_stock = (self._recruitment(stock) for stock in stated.population.stocks)
        self.recruitment = [series for series in by_stock if series.years]

    def _index(self, name: str) -> IndexSeries:
        history, index, replay = self._fishery.history, self._model.indices[name], self._replay
        count = len(replay.landings)
        years, observed = np.array(history.years[-count:]), history.indices[name][-count:]
        known = observed > 0
        drawn = known if index.saturation else (years >= years[known][0]) & (years <= years[known][-1])
        modelled = replay.log_index(name, known)[:, 0]
        # As in the futures: a fit's catchability, or else the one that centres the model on the real series.
        log_catchability = replay.prepared.log_catchability[list(self._model.indices).index(name), 0]
        if index.scale_from_data:
            log_catchability = np.mean(np.log(observed[known]) - modelled)
        how = self._plan.indices.get(name, IndexFit())
        stated = np.log1p(history.cvs[name][-count:][known, None] ** 2) if name in history.cvs else None
        error = max(index.sigma, how.least_sigma) if stated is None else 0.0
        if self._fit and f"indices.{name}.sigma" in self._fit.values():
            # The likelihood's own error. The estimate is the future's, which may be larger.
            residuals = (np.log(observed[known]) - modelled - log_catchability)[:, None]
            assumed = assumed_sigma(self._given_indices[name], how, stated is not None)
            error = min(index.sigma, best_sigma(residuals, stated, how, assumed)[0])
        sigma = np.full(known.sum(), error) if stated is None else yearly_sigmas(stated, error)[:, 0]
        fitted, line = (
            np.exp(log_catchability + log_index) for log_index in (modelled, replay.log_index(name, drawn)[:, 0])
        )
        return IndexSeries(
            name, _capital(index.label), years[known], observed[known], fitted, sigma, years[drawn], line
        )

    def _recruitment(self, stock: str) -> RecruitmentSeries:
        model, past = self._model, range(self._model.start.year, self._fishery.first_projection_year)
        stated = model.recruitment.residuals.values.get(stock, {})
        values = {year: stated[str(year)] for year in past if str(year) in stated}
        if model.assessment:
            # The first years' parents are from before the history.
            assessed = [logs.item() for logs in self._replay.prepared.assessed_residuals.values()]
            values = dict(list(zip(past, assessed, strict=False))[max(model.recruitment.lag, 1) :])
        errors = {estimate.name: estimate.se for estimate in (self._fit.estimates if self._fit else [])}
        known = [errors.get(f"recruitment.residuals.values.{stock}.{year}") for year in values]
        label = _capital(self._fishery.definition.label(stock)) if len(model.population.stocks) > 1 else "Recruits"
        return RecruitmentSeries(label, list(values), np.array(list(values.values())), np.array(known, np.float64))


def understated_error(fishery: Fishery, om: str) -> str | None:
    """Whether an index goes on as far more exact than it has been: its error was given, or the fit is an old one.

    The scatter must be beyond chance, by Σ (ε / σ)² as χ², or else the values too few for the error that was estimated.
    """
    fit, stated = fishery.fits.get(om), fishery.stated[om]
    if not (fit and fit.converged and stated.fit and fishery.history.indices) or fit.kept:
        return None
    for series in (series for series in Residuals(fishery, om).indices if series.name in fishery.indices):
        name, count, how = series.name, len(series.years), stated.fit.indices.get(series.name, IndexFit())
        sigma = fishery.models[om].indices[name].sigma
        evidence = sigma_floor(count, how, assumed_sigma(stated.indices[name], how, name in fishery.history.cvs))
        scaled = series.residuals / series.sigma * math.sqrt(recent_variance(series.sigma**2))  # as in the latest years
        if count > 1 and chdtrc(count - 1, np.sum(scaled**2) / max(sigma, TINY) ** 2) < RARE_SCATTER:
            evidence = max(evidence, supported_sigma(scaled, 1, assumed=0))
        if evidence > FAR_ABOVE * max(sigma, how.least_sigma):
            return tr(
                "the {index} is simulated with an error of {sigma:.1%}, but its data bear out no less than "
                "{evidence:.0%}. Rules will look steadier and safer than they are. Estimate its error in a new fit.",
                index=fishery.context.indices[name],
                sigma=sigma,
                evidence=evidence,
            )
    return None


def _of_production(fishery: Fishery, draws: ProductionDraws, name: str) -> IndexSeries:
    """The line is the median of the draws."""
    index, years = draws.model.indices[name], np.array(draws.years[:-1])
    observed = fishery.history.indices[name][-len(years) :]
    known = observed > 0
    modelled = draws.biomass[:-1] ** index.hyperstability
    centred = np.exp(np.log(observed[known, None] / modelled[known]).mean(axis=0))
    line = np.median(
        modelled * (centred if index.scale_from_data or index.catchability is None else index.catchability), axis=1
    )
    variance = np.log1p(fishery.history.cvs.get(name, 0 * observed)[-len(years) :][known] ** 2)
    sigma = yearly_sigmas(variance, float(np.median(index.sigma)))
    drawn = (years >= years[known][0]) & (years <= years[known][-1])
    return IndexSeries(
        name, _capital(index.label), years[known], observed[known], line[known], sigma, years[drawn], line[drawn]
    )


def _capital(label: str) -> str:
    return label[:1].upper() + label[1:]
