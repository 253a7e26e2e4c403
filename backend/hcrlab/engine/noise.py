"""The errors in observing a stock and in taking a TAC, drawn before any rule is known."""

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.engine.assumptions import Assumptions
from hcrlab.engine.streams import Streams
from hcrlab.fishery.model import Model


def observation_noise(model: Model, assumptions: Assumptions, streams: Streams, future: range) -> Floats:
    """(year, index, replicate) from the model's start: the error in ln(index), or NaN for a missed survey."""
    years = range(model.start.year, future.stop)
    error = np.empty((len(years), len(model.indices), len(streams.replicates)))
    for number, (name, index) in enumerate(model.indices.items()):
        scale = assumptions.survey_error if index.survey else assumptions.cpue_error
        scale *= assumptions.index_error.get(name, 1.0)
        error[:, number] = index.sigma * scale * streams.normal(f"observation/{name}", years)
        ahead = error[-len(future) :, number]
        if index.survey and assumptions.missed_survey_chance:
            ahead[streams.uniform(f"missed/{index.survey}", future) < assumptions.missed_survey_chance] = np.nan
        if index.survey and (year := assumptions.missed_survey_year) is not None and year in future:
            ahead[future.index(year)] = np.nan
    return error


def assessment_noise(assumptions: Assumptions, streams: Streams, years: range) -> Floats:
    """(year, replicate): (1 + bias) exp(σ z - σ²/2), with z(y) = ρ z(y-1) + sqrt(1 - ρ²) ε from a stationary start."""
    sigma, carried = assumptions.assessment_error, assumptions.assessment_autocorrelation
    draws = streams.normal("assessment", years)
    for year in range(1, len(years)):
        draws[year] = carried * draws[year - 1] + np.sqrt(1 - carried**2) * draws[year]
    factor: Floats = (1 + assumptions.assessment_bias) * np.exp(sigma * draws - sigma**2 / 2)
    return factor


def implementation_noise(model: Model, assumptions: Assumptions, streams: Streams, future: range) -> Floats:
    """(future year, fleet, replicate): the catch that a fleet intends for each tonne of TAC.

    share x exp(σ z), with no bias correction, as in Figure 3 of Plagányi et al. (2016). A part of z is
    common to the fleets: z = sqrt(ρ) z_common + sqrt(1 - ρ) z_own.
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
        factor[:, number] = fleet.share * np.exp(sigma * draw)
    return factor
