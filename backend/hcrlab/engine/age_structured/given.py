"""A past that is given rather than simulated: by the model's [past], or by an assessment's table."""

from dataclasses import dataclass, field
from typing import Self

import numpy as np
from scipy.optimize import minimize_scalar

from hcrlab.arrays import Floats, product
from hcrlab.engine.age_structured.cells import Cells
from hcrlab.engine.age_structured.recruitment import Curve
from hcrlab.engine.streams import Streams
from hcrlab.errors import InputError
from hcrlab.fishery.assessment import Assessment
from hcrlab.fishery.model import Model
from hcrlab.fishery.values import years_in

HIGHEST_RATE = 20.0


@dataclass(frozen=True)
class GivenPast:
    """Each is by year."""

    numbers: dict[int, Floats] = field(default_factory=dict)  # (cell, column), as the year starts
    recruits: dict[int, Floats] = field(default_factory=dict)  # (stock, column)

    @classmethod
    def of(cls, cells: Cells, streams: Streams | None = None) -> Self:
        """With streams, each replicate draws its own numbers in the last year that is given."""
        model, past = cells.model, cells.model.past
        numbers = {year: cells.at(year).spread(past.numbers) for year in years_in(past.numbers)}
        if model.assessment:
            numbers[model.start.year] = model.assessment.table("numbers")[:1].T
        if streams and past.numbers_sigma is not None:
            numbers[max(numbers)] = numbers[max(numbers)] * _errors(cells, streams)
        recruits = {year: cells.at(year).by_stock(past.recruits) for year in years_in(past.recruits)}
        for year, at_start in numbers.items():
            entered = cells.sum_by_stock(cells.at(year).entering()[0])
            youngest = cells.sum_by_stock(at_start[:: cells.ages])
            if (entered > 0).all():
                _require_agreement(year, youngest / entered, recruits, drawn=streams is not None)
                recruits[year] = youngest / entered
            elif (youngest * (entered == 0)).any():
                raise InputError(
                    "past.numbers", f"the first age must be 0 in {year}, since its recruits enter in a later season"
                )
        return cls(numbers, recruits)


def _require_agreement(year: int, implied: Floats, recruits: dict[int, Floats], drawn: bool) -> None:
    if not drawn and year in recruits and not np.allclose(recruits[year], implied, rtol=1e-3):
        raise InputError("past.recruits", f"those of {year} are not the first age of past.numbers. Give one of them")


def _errors(cells: Cells, streams: Streams) -> Floats:
    """(cell, replicate): exp(σ z), with the stated correlation. The given numbers are the medians."""
    past, normal = cells.model.past, streams.normal("numbers", range(cells.count + 1))
    if isinstance(past.numbers_correlation, list):
        values, vectors = np.linalg.eigh(past.numbers_correlation)
        # The symmetric root, since the signs of eigenvectors differ between machines.
        correlated = product(vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T, normal[1:])
    else:
        correlated = np.sqrt(past.numbers_correlation) * normal[0] + np.sqrt(1 - past.numbers_correlation) * normal[1:]
    errors: Floats = np.exp(cells.spread(past.numbers_sigma) * correlated)
    return errors


def resampled_recruits(cells: Cells) -> Floats | None:
    """(year, stock, column): those that the future draws from, if it does."""
    model, span = cells.model, cells.model.recruitment.resampled_years
    if span is None:
        return None
    recruits = GivenPast.of(cells).recruits
    if model.assessment:
        recruits = dict(zip(model.assessed_years, model.assessment.table("numbers")[:, :1, None], strict=True))
    if missing := [year for year in range(span[0], span[1] + 1) if year not in recruits or not recruits[year].all()]:
        raise InputError("recruitment.resampled_years", f"the recruits of {missing[0]} are not given, or are zero")
    return np.stack(np.broadcast_arrays(*(recruits[year] for year in range(span[0], span[1] + 1))))


def given_rates(cells: Cells) -> dict[int, Floats]:
    """By year, (season, part, column): the fishing that stands in for a year's catches."""
    model = cells.model
    if model.assessment:
        return dict(
            zip(model.assessed_years, _assessed_rates(model, model.assessment)[:, None, None, None], strict=False)
        )
    rates = {}
    for year in years_in(model.past.fishing):
        seasons = [cells.at(year, season) for season in range(len(cells.seasons))]
        by_fleet = [season.by_stock(model.past.fishing[name]) for season in seasons for name in model.fleets]
        rates[year] = np.concatenate(np.broadcast_arrays(*by_fleet)).reshape(
            len(seasons), len(model.fleets) * len(cells.stocks), -1
        )
    return rates


def _assessed_rates(model: Model, assessment: Assessment) -> Floats:
    """(year), for all but the last: the rate that best takes each year's numbers to the next, by biomass."""
    numbers, mass, selectivity = (assessment.table(name) for name in ("numbers", "mass", "selectivity"))
    survivors = numbers * np.exp(-assessment.table("natural_mortality"))

    def misfit(rate: float, year: int) -> float:
        removed = rate * selectivity[year]
        left = survivors[year] * (np.exp(-removed) if model.continuous else 1 - removed)
        left[-2] += left[-1] * model.population.plus_group
        gaps = (left[:-1] - numbers[year + 1, 1:]) * mass[year + 1, 1:]
        return float(gaps @ gaps)

    highest = (HIGHEST_RATE if model.continuous else 1.0) / selectivity.max(axis=1)
    return np.array(
        [
            minimize_scalar(misfit, bounds=(0, highest[year]), args=(year,), options={"xatol": 1e-12}).x
            for year in range(len(numbers) - 1)
        ]
    )


def assessed_residuals(model: Model, assessment: Assessment, curve: Curve) -> Floats:
    """(year, column): ln of the assessed recruits over the curve's. The first year's are simply given."""
    years = np.arange(len(assessment.numbers))[:, None]
    expected = curve.expected(assessment.spawners()[np.maximum(years - model.recruitment.lag, 0)])
    residuals: Floats = np.log(assessment.table("numbers")[:, :1] / expected) * (years > 0)
    return residuals
