"""Everything random in a future, drawn before any rule is known."""

from dataclasses import dataclass

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.engine.assumptions import Assumptions
from hcrlab.engine.streams import Streams
from hcrlab.fishery.model import Model
from hcrlab.fishery.values import Group, of_group


@dataclass(frozen=True)
class RecruitmentNoise:
    """(year, stock, replicate), by years from the model's start."""

    deviation: Floats  # multiplies the expected recruits
    carry_over: Floats  # the weight on last year's recruits, after a poor year


def recruitment_noise(model: Model, assumptions: Assumptions, streams: Streams, future: range) -> RecruitmentNoise:
    """exp(λ - σ²/2), with λ_y = ρ λ_{y-1} + sqrt(1 - ρ²) ε_y. Plagányi et al. (2016), equations 4 and 40.

    It runs a year past the future, whose last survey may count the next recruits.
    """
    recruitment, stocks = model.recruitment, model.population.stocks
    years = range(model.start.year, future.stop + 1)
    deviation = np.empty((len(years), len(stocks), len(streams.replicates)))
    carry_over = np.zeros_like(deviation)
    for number, stock in enumerate(stocks):
        sigma = of_group(recruitment.sigma, Group(stock)) * assumptions.recruitment_variation
        memory = of_group(recruitment.autocorrelation, Group(stock))
        residual = sigma * streams.normal(f"recruitment/{stock}", years)
        for year in range(1, len(years)):
            residual[year] = memory * residual[year - 1] + np.sqrt(1 - memory**2) * residual[year]
        deviation[:, number] = np.exp(residual - (sigma**2 / 2 if recruitment.bias_corrected else 0))
        if recruitment.poor_year_chance:
            poor = streams.uniform(f"poor year/{stock}", years) < recruitment.poor_year_chance
            poor[: years.index(future.start)] = False
            deviation[:, number] *= np.where(poor, recruitment.poor_year_factor, 1.0)
            carry_over[1:, number] = poor[:-1] * streams.uniform(f"carry-over/{stock}", years)[1:]
    return RecruitmentNoise(deviation, carry_over)


def observation_noise(model: Model, assumptions: Assumptions, streams: Streams, future: range) -> Floats:
    """(year, index, replicate) from the model's start: the error in ln(index), or NaN for a missed survey."""
    years = range(model.start.year, future.stop)
    error = np.empty((len(years), len(model.indices), len(streams.replicates)))
    for number, (name, index) in enumerate(model.indices.items()):
        scale = assumptions.survey_error if index.survey else assumptions.cpue_error
        error[:, number] = index.sigma * scale * streams.normal(f"observation/{name}", years)
        ahead = error[-len(future) :, number]
        if index.survey and assumptions.missed_survey_chance:
            ahead[streams.uniform(f"missed/{index.survey}", future) < assumptions.missed_survey_chance] = np.nan
        if index.survey and (year := assumptions.missed_survey_year) is not None and year in future:
            ahead[future.index(year)] = np.nan
    return error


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
