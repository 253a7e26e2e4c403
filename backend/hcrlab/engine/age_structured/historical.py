"""Running a model's history. The projections and the fit both come through here."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from hcrlab.arrays import Floats, log_of, ratio, sum_rows
from hcrlab.engine.age_structured.calendar import Calendar
from hcrlab.engine.age_structured.cells import Cells
from hcrlab.engine.age_structured.deviations import Recruiting, recruiting
from hcrlab.engine.age_structured.given import GivenPast
from hcrlab.engine.age_structured.population import AgeStructuredModel, State
from hcrlab.engine.age_structured.prepared import Prepared
from hcrlab.engine.age_structured.steady import steady_fishing
from hcrlab.engine.streams import Streams
from hcrlab.fishery.values import numbers_in

RECENT_YEARS = 3  # whose rates set the future's ratio between stocks, and the pattern for MSY


@dataclass(frozen=True)
class HistoricalRun:
    population: AgeStructuredModel  # at the end of the history
    recruiting: Recruiting  # from the model's start to the end of the future
    intended: Floats  # (year, replicate): the tonnes that the fleets set out to land
    rates: Floats  # (year, season, part, replicate)


def recent_mean(rates: Floats) -> Floats:
    return sum_rows(rates[-RECENT_YEARS:]) / len(rates[-RECENT_YEARS:])


def run_history(
    prepared: Prepared,
    removals: Floats,
    replicates: int = 1,
    *,
    as_rates: bool = False,
    horizon: int = 1,
    spare_years: int = 0,
    streams: Streams | None = None,
    variation: float = 1.0,
    saturating: bool = True,
    fbar_ages: range = range(0),
    watch: Callable[[AgeStructuredModel], None] | None = None,
) -> HistoricalRun:
    """`removals` are landings, (year, fleet or part); or `as_rates`, (year, season, part, replicate), or less.

    Without `streams` only the deviations that the model states are made. `variation` scales those of recruitment,
    which go on for `horizon` years. The population has room for `spare_years` of those, and
    `watch` sees it after each year.
    """
    model, cells = prepared.model, prepared.cells
    past = range(model.start.year, model.start.year + len(removals))
    future, given = range(past.stop, past.stop + horizon), GivenPast.of(cells, streams)
    years = range(past.start, past.stop + spare_years)
    calendar = Calendar.of(cells, range(years.start, years.stop + 1), future, streams)

    def run(known: Mapping[int, Floats], watch: Callable[[AgeStructuredModel], None] | None) -> HistoricalRun:
        recruits = recruiting(cells, streams, future, variation, known, prepared.resampled)
        inputs = prepared.inputs(
            years, calendar, recruits, streams, replicates, saturating=saturating, fbar_ages=fbar_ages
        )
        state = State.empty(inputs.dynamics, len(years))
        population = AgeStructuredModel(inputs, state, 0, list, _with_start(prepared, given, recruits))
        population.open_year()
        intended, rates = np.empty((len(past), replicates)), state.rates[: len(past)]
        for row, year in enumerate(past):
            fished = prepared.rates.get(year, removals[row] if as_rates else None)
            intended[row] = _take(population, prepared, year, removals[row], fished)
            if watch:
                watch(population)
        recent = recent_mean(rates)
        by_fleet = sum_rows(recent).reshape(-1, len(cells.stocks), replicates)
        state.pressure[:] = ratio(by_fleet, by_fleet.max(axis=1, keepdims=True), otherwise=1.0).reshape(-1, replicates)
        population.yield_curves = partial(steady_fishing, prepared, recent[..., 0])
        return HistoricalRun(population, recruits, intended, rates)

    known = prepared.assessed_residuals
    if given.recruits and not known and any(numbers_in(model.recruitment.autocorrelation)):
        # The last given recruits set off the later ones, and the curve's are known only once the stock has been run.
        known = _last_residual(run({}, None).population, cells.at(max(given.recruits)))
    return run(known, watch)


def _with_start(prepared: Prepared, given: GivenPast, recruits: Recruiting) -> GivenPast:
    """Unless it is given, the first year is in equilibrium, but for that year's own recruits."""
    cells, first = prepared.cells, prepared.model.start.year
    if first in given.numbers:
        return given
    numbers, expected = prepared.start
    actual = given.recruits.get(first, expected * recruits.deviation[0])
    youngest = np.where(cells.age == cells.age[0], (actual / expected)[cells.stock], 1.0)
    return replace(
        given, numbers=given.numbers | {first: numbers * youngest}, recruits=given.recruits | {first: actual}
    )


def _take(
    population: AgeStructuredModel, prepared: Prepared, year: int, landings: Floats, rates: Floats | None
) -> Floats:
    """Run one year. Gives the tonnes that were sought, (replicate); of given rates, those that they took."""
    fleets, past = population.fleets, prepared.model.past
    if rates is not None:
        shaped = rates[:, None] if rates.ndim == 1 else rates
        return sum_rows(population.advance(np.broadcast_to(shaped, fleets.rates.shape).copy(), "rate").catch)
    tonnes = landings[:, None].repeat(fleets.rates.shape[2], axis=1)
    if not past.catch_numbers:
        population.advance(tonnes)
        return np.array([landings.sum()])
    sought, cells = tonnes.copy(), prepared.cells
    for name, numbers in past.catch_numbers.items():
        sought[list(prepared.model.fleets).index(name)] = cells.at(year).by_stock(numbers)
    fleets.counted[:] = 0.0
    catch = population.advance(sought, "count").catch
    return sum_rows(np.where(fleets.counted > 0, catch * ratio(sought, fleets.counted), tonnes * (sought > 0)))


def _last_residual(population: AgeStructuredModel, cells: Cells) -> dict[int, Floats]:
    """Of the year that `cells` are in."""
    truth, curve, row = population.truth, population.inputs.curve, cells.year - cells.model.start.year
    expected = curve.expected(truth.spawners[max(row - population.dynamics.lag, 0)])
    expected = expected * cells.by_stock(cells.model.recruitment.multiplier)
    return {cells.year: log_of(np.maximum(ratio(truth.recruits[row], expected, otherwise=1.0), 1e-6))}
