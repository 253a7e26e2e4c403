"""One operating model's futures, fished at target values of F by the age-structured engine.

Replicates are laid out as (future, F). All values of F so share a future's draws, and the tables that it picks.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from hcrlab.arrays import Floats, Ints, extended, kernel
from hcrlab.engine.age_structured.calendar import Calendar
from hcrlab.engine.age_structured.conditioning import fbar_ages
from hcrlab.engine.age_structured.deviations import Recruiting
from hcrlab.engine.age_structured.historical import recent_mean, run_history
from hcrlab.engine.age_structured.joining import join
from hcrlab.engine.age_structured.population import AgeStructuredModel
from hcrlab.engine.age_structured.prepared import Prepared
from hcrlab.engine.age_structured.recruitment import ConstantRecruits, Curve
from hcrlab.engine.age_structured.steady import SteadyFishing, steady_fishing
from hcrlab.engine.streams import Streams
from hcrlab.errors import InputError
from hcrlab.fishery import Fishery
from hcrlab.fishery.estimates import with_values
from hcrlab.fishery.limits import MAX_RESAMPLED
from hcrlab.fishery.model import Model
from hcrlab.fishery.periods import Future
from hcrlab.refpoints.recruits import autoregressive, future_recruits
from hcrlab.refpoints.settings import KEPT_YEARS, EqSimSettings

F_STEP, HIGHEST_F = 0.005, 10.0  # of the table that turns an Fbar into the fleets' rates
INTENSITIES = np.append(0, np.geomspace(1e-3, 200, 255))  # the rate on the best selected cell
SETTLING = 15  # years, for the sexes and areas to take their shares of each age


class Futures:
    def __init__(self, fishery: Fishery, om: str, settings: EqSimSettings, count: int) -> None:
        self.om, self.count = om, count
        self.years = range(fishery.first_projection_year, fishery.first_projection_year + settings.years)
        self.prepared = prepared = Prepared(_resampling(fishery, om, settings))
        streams, covered = Streams(settings.seed, om, range(count)), range(self.years.start, self.years.stop + 1)
        self.recruits = future_recruits(fishery, prepared, settings, streams, self.years)
        self.calendar = Calendar.of(prepared.cells, covered, self.years, streams)
        # Fcv is the innovation's standard deviation, so the error's own is larger.
        spread = settings.f_cv / np.sqrt(1 - settings.f_phi**2)
        self.f_error = np.exp(spread * autoregressive(streams.normal("advice", self.years), settings.f_phi))
        self.ssb_error = np.exp(settings.ssb_cv * streams.normal("assessment", self.years))

        history = run_history(prepared, fishery.history.landings_from(prepared.model.start.year))
        past = history.population
        self.row = min(past.row, prepared.model.recruitment.lag + 1)
        self.start = past.state.with_years(lambda by_year: by_year[past.row - self.row :])
        (steady,) = steady_fishing(prepared, recent_mean(history.rates)[..., 0])
        assert isinstance(steady, SteadyFishing)
        self.pattern = steady.pattern.ravel()  # (season x part)
        self.bycatch = np.broadcast_to(steady.bycatch, steady.pattern.shape).ravel().copy()
        kinds = list(dict.fromkeys(variant.selectivity for variant in self.calendar.variants))
        kind_of = np.array([kinds.index(variant.selectivity) for variant in self.calendar.variants])
        self.intensities, self.reach = self._calibrated(np.unique(kind_of, return_index=True)[1], fbar_ages(fishery))
        by_year = (np.broadcast_to(self.calendar.variant(step), count) for step in range(settings.years))
        self.selectivity = kind_of[np.array(list(by_year))]  # (year, future): the row of `intensities`

    def run(self, futures: range, targets: Floats, error: bool, trigger: float | None) -> Floats:
        """(quantity, F, future, kept year): the spawners, the landings, and the catch with its dead discards."""
        some, each = slice(futures.start, futures.stop), np.repeat(futures, len(targets))
        by_year = vars(self.recruits.recruiting).values()
        recruiting = Recruiting(*(draws[..., each] if draws.shape[2] > 1 else draws for draws in by_year))
        drawn = None if self.calendar.drawn is None else self.calendar.drawn[:, some]
        model = self._model(
            self.years, replace(self.calendar, drawn=drawn), self.recruits.curve(each), recruiting, len(each)
        )
        rates, exact = np.empty_like(model.fleets.rates), np.ones(len(futures))
        spawners = np.empty((KEPT_YEARS, len(each)))
        for step in range(len(self.years)):
            # As in EqSim, any fishing before spawning is last year's. That is the engine's forecast as a year opens.
            opening = spawners[max(step - len(self.years) + KEPT_YEARS, 0)]
            opening[:] = model.state.spawners[model.row, 0]
            f_error, ssb_error = (self.f_error[step, some], self.ssb_error[step, some]) if error else (exact, exact)
            _rates(
                targets, opening, trigger or 0.0, ssb_error, f_error, self.intensities,
                self.selectivity[step, some], self.pattern, self.bycatch, rates.reshape(-1, len(each)),
            )  # fmt: skip
            model.advance(rates, "rate")
        truth = model.truth
        landings = truth.catch[-KEPT_YEARS:].sum(axis=(1, 2))
        kept = np.array([spawners, landings, landings + truth.discards[-KEPT_YEARS:]])
        return kept.reshape(3, KEPT_YEARS, -1, len(targets)).transpose(0, 3, 2, 1)

    def _model(
        self, years: range, calendar: Calendar, curve: Curve, recruiting: Recruiting, replicates: int,
        ages: range = range(0),
    ) -> AgeStructuredModel:  # fmt: skip
        """At the end of the history. The calendar keeps its own columns, each of which serves a run of replicates."""
        plain = replace(calendar, drawn=None)
        inputs = self.prepared.inputs(years, plain, recruiting, None, replicates, saturating=False, fbar_ages=ages)
        inputs = replace(inputs, calendar=calendar, curve=join([curve], replicates), unfished_years=frozenset())
        state = join([self.start], replicates).with_years(lambda by_year: extended(by_year, len(years)))
        return AgeStructuredModel(inputs, state, self.row, list)

    def _calibrated(self, variants: Ints, ages: range) -> tuple[Floats, float]:
        """(selectivity, step of F): the intensity that gives each Fbar. And the highest Fbar that all can reach.

        The engine is run at a range of intensities, so that Fbar means what it does in any projection.
        """
        years = self.years[: SETTLING if len(self.prepared.cells.groups) > 1 else 1]
        covered, tried = len(years) + 1, np.tile(INTENSITIES, len(variants))
        calendar = Calendar(self.calendar.variants, (0,) * covered, np.tile(variants.astype(float), (covered, 1)))
        curve = ConstantRecruits(self.prepared.curve.unfished_spawners, self.prepared.curve.unfished_recruits)
        steady = Recruiting(np.ones((covered, 1, 1)), np.zeros((1, 1, 1)))
        model = self._model(years, calendar, curve, steady, len(tried), ages)
        model.state.numbers[:] = self.prepared.per_recruit.unfished[0] * curve.unfished_recruits
        rates = (self.pattern[:, None] * tried + self.bycatch[:, None]).reshape(model.fleets.rates.shape)
        for _ in years:
            model.advance(rates, "rate")
        fbars = np.maximum.accumulate(-np.log(model.truth.escaped[-1]).reshape(len(variants), -1) / len(ages), axis=1)
        table, steps = [], np.arange(0, HIGHEST_F + 2 * F_STEP, F_STEP)
        for fbar in fbars:
            rising = np.diff(fbar, prepend=-1) > 1e-9  # a pulse stops at the cap on the harvest rate
            table.append(np.interp(steps, fbar[rising], INTENSITIES[rising]))
        return np.array(table), float(fbars[:, -1].min())


def _resampling(fishery: Fishery, om: str, settings: EqSimSettings) -> Model:
    """The model with the years that its future draws from, and without the indices, which nothing here reads."""
    model, last = fishery.models[om], fishery.history.years[-1]
    spans: dict[str, Any] = {}
    for key in ("biology_years", "selectivity_years"):
        asked = getattr(settings, key)
        recent = settings.recent_years and (last + 1 - settings.recent_years, last)
        spans[key] = span = asked or recent or getattr(model.future, key)
        if span and not model.start.year <= span[0] <= span[1] <= last:
            history = (
                f"the history of {om} is the {last + 1 - model.start.year} years from {model.start.year} to {last}"
            )
            raise InputError(key if asked else "recent_years", history)
    if np.prod([span[1] - span[0] + 1 for span in spans.values() if span]) > MAX_RESAMPLED:
        raise InputError("biology_years", f"with the years of selectivity, these make over {MAX_RESAMPLED:,} pairs")
    likes = {fleet.selectivity.like for fleet in model.fleets.values()}
    changes: dict[str, Any] = {
        "future": Future(**spans, resample=any(spans.values())),
        "indices": {name: index for name, index in model.indices.items() if f"indices.{name}" in likes},
    }
    return with_values(model, changes | ({} if settings.autocorrelation else {"recruitment.autocorrelation": 0.0}))


@kernel
def _rates(
    targets: Floats, spawners: Floats, trigger: float, ssb_error: Floats, f_error: Floats, intensities: Floats,
    selectivity: Ints, pattern: Floats, bycatch: Floats, rates: Floats,
) -> None:  # fmt: skip
    """Fbar = target x min(1, SSB x its error / trigger) x the error in F, as the fleets' rates."""
    for future in range(len(f_error)):
        table = intensities[selectivity[future]]
        for number in range(len(targets)):
            r = future * len(targets) + number
            seen = spawners[r] * ssb_error[future]
            fbar = targets[number] * f_error[future] * (seen / trigger if seen < trigger else 1.0)
            place = min(fbar, HIGHEST_F) / F_STEP
            below = int(place)
            intensity = table[below] + (place - below) * (table[below + 1] - table[below])
            for part in range(len(pattern)):
                rates[part, r] = intensity * pattern[part] + bycatch[part]
