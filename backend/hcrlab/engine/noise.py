"""The errors in observing a stock and in taking a TAC, drawn before any rule is known."""

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.engine.streams import Streams
from hcrlab.fishery.assumptions import Assumptions
from hcrlab.fishery.model import Model


def observation_noise(model: Model, assumptions: Assumptions, streams: Streams, future: range) -> Floats:
    """(year, index, replicate) from the model's start: the error in ln(index), or NaN for a missed survey.

    σ z, and for a catch rate also its creep.
    """
    years = range(model.start.year, future.stop)
    first_changed = assumptions.first_changed(future) - years.start
    creep = catchability_creep(assumptions, future)
    error = np.empty((len(years), len(model.indices), len(streams.replicates)))
    for number, (name, index) in enumerate(model.indices.items()):
        scale, draws = _error_scale(model, assumptions, name), streams.normal(f"observation/{name}", years)
        error[:, number] = (
            index.sigma * scale * _autocorrelated(draws, assumptions.index_autocorrelation, first_changed)
        )
        ahead = error[-len(future) :, number]
        if not index.survey:
            ahead += creep
        if index.survey and assumptions.missed_survey_chance:
            ahead[streams.uniform(f"missed/{index.survey}", future) < assumptions.missed_survey_chance] = np.nan
        if index.survey and (year := assumptions.missed_survey_year) is not None and year in future:
            ahead[future.index(year)] = np.nan
    return error


def noise_at_age(model: Model, assumptions: Assumptions, streams: Streams, future: range) -> Floats:
    """(future year and one more, survey x age, replicate): exp(σ z), for the surveys that have an error at each age.

    The ages are independent. As with the error of a whole index, there is no bias correction.
    """
    years, rows = range(future.start, future.stop + 1), []
    first_changed = assumptions.first_changed(future) - years.start
    for name, sigmas in model.errors_at_age.items():
        for age, sigma in zip(model.population.ages, sigmas, strict=True):
            draws = streams.normal(f"observation/{name}/{age}", years)
            draws = _autocorrelated(draws, assumptions.index_autocorrelation, first_changed)
            rows.append(np.exp(sigma * _error_scale(model, assumptions, name) * draws))
    return np.stack(rows, axis=1)


def _error_scale(model: Model, assumptions: Assumptions, index: str) -> float:
    scale = assumptions.survey_error if model.indices[index].survey else assumptions.cpue_error
    return scale * assumptions.index_error.get(index, 1.0)


def assessment_noise(assumptions: Assumptions, streams: Streams, years: range) -> Floats:
    """(year, replicate): (1 + bias) exp(σ z - σ²/2), with z autocorrelated from a stationary start."""
    sigma = assumptions.assessment_error
    draws = _autocorrelated(streams.normal("assessment", years), assumptions.assessment_autocorrelation, 1)
    factor: Floats = (1 + assumptions.assessment_bias) * np.exp(sigma * draws - sigma**2 / 2)
    return factor


def implementation_noise(model: Model, assumptions: Assumptions, streams: Streams, future: range) -> Floats:
    """(future year, fleet, replicate): the true catch that a fleet intends for each tonne of its share of the TAC.

    exp(σ z), with no bias correction, as in Figure 3 of Plagányi et al. (2016). A part of z is
    common to the fleets: z = sqrt(ρ) z_common + sqrt(1 - ρ) z_own. In the changed years it is multiplied by
    (1 + bias)(1 + unreported).
    """
    correlation = assumptions.sector_correlation
    if correlation is None:
        correlation = model.fishing.implementation_correlation
    common = np.sqrt(correlation) * streams.normal("implementation", future)
    factor = np.empty((len(future), len(model.fleets), len(streams.replicates)))
    for number, (name, fleet) in enumerate(model.fleets.items()):
        sigma = fleet.implementation_sigma * assumptions.implementation_error.get(name, 1.0)
        draw = common
        if correlation < 1 and sigma:
            draw = common + np.sqrt(1 - correlation) * streams.normal(f"implementation/{name}", future)
        factor[:, number] = np.exp(sigma * draw)
    factor *= overcatch(assumptions, future)[:, None]
    return factor


def effort_noise(model: Model, assumptions: Assumptions, streams: Streams, future: range) -> Floats:
    """(future year, fleet, replicate): the fishing mortality of an effort limit, over that which it once had.

    exp(σ z - σ²/2), with the overcatch of a TAC, and with the creep of a catch rate.
    """
    sigma = assumptions.effort_error
    draws = np.stack([streams.normal(f"effort/{name}", future) for name in model.fleets], axis=1)
    trend = overcatch(assumptions, future) * np.exp(catchability_creep(assumptions, future))
    factor: Floats = np.exp(sigma * draws - sigma**2 / 2) * trend[:, None]
    return factor


def overcatch(assumptions: Assumptions, future: range) -> Floats:
    """(future year, 1): the true catch that is sought for each tonne of TAC, but for implementation error."""
    factor = (1 + assumptions.implementation_bias) * (1 + assumptions.unreported_catch)
    return np.where(_years_changed(assumptions, future) > 0, factor, 1.0)


def catchability_creep(assumptions: Assumptions, future: range) -> Floats:
    """(future year, 1): the rise in a catch rate's ln q, which is n ln(1 + trend) in the nth changed year."""
    creep: Floats = np.log1p(assumptions.catchability_trend) * _years_changed(assumptions, future)
    return creep


def reporting_rate(assumptions: Assumptions, future: range) -> Floats:
    """(future year, 1): the reported catch over the true one."""
    return np.where(_years_changed(assumptions, future) > 0, 1 / (1 + assumptions.unreported_catch), 1.0)


def _years_changed(assumptions: Assumptions, future: range) -> Floats:
    """(future year, 1): 0 until the first changed year, 1 in it, 2 in the next."""
    count: Floats = np.maximum(np.array(future, float) - assumptions.first_changed(future) + 1, 0)
    return count[:, None]


def _autocorrelated(draws: Floats, correlation: float, first_row: int) -> Floats:
    """In place, z(y) = ρ z(y-1) + sqrt(1 - ρ²) ε from a row on. The variance stays 1."""
    for row in range(max(first_row, 1), len(draws)) if correlation else ():
        draws[row] = correlation * draws[row - 1] + np.sqrt(1 - correlation**2) * draws[row]
    return draws
