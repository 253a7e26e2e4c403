"""What deviates at random from year to year: recruitment, its split among areas, selectivity and survival."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hcrlab.arrays import Floats, Ints, stacked, sum_rows
from hcrlab.engine.age_structured.cells import Cells
from hcrlab.engine.age_structured.recruitment import Resampled
from hcrlab.engine.age_structured.residuals import SmoothedSample
from hcrlab.engine.age_structured.selectivity import selected, varied
from hcrlab.engine.age_structured.weights import STEADY
from hcrlab.engine.streams import Streams
from hcrlab.fishery.selectivity import Deviations, Variation
from hcrlab.fishery.values import Group, numbers_in, of_group


@dataclass(frozen=True)
class Recruiting:
    """Each is (year, stock, replicate). One year stands for all."""

    deviation: Floats  # multiplies the expected recruits
    carry_over: Floats  # the weight on last year's recruits, after a poor year

    def without(self, years: int) -> "Recruiting":
        """Less its first years."""
        return Recruiting(*(by_year[years:].copy() if len(by_year) > 1 else by_year for by_year in vars(self).values()))


def recruiting(
    cells: Cells,
    streams: Streams | None,
    future: range,
    variation: float,
    known: Mapping[int, Floats],
    resampled: Floats | None,
) -> Recruiting:
    """From the model's start to a year past the future, whose last survey may count the next recruits.

    `known` has, for some years, ln of the given recruits over the curve's, (stock, column). `resampled` are the past
    recruits to draw from, (year, stock, column). Without streams, a year with no residual has the expected recruits.
    """
    recruitment, years = cells.model.recruitment, range(cells.model.start.year, future.stop + 1)
    deviations, carried = [], []
    for number, stock in enumerate(cells.stocks):
        deviation, carry_over = np.ones((len(years), 1)), np.zeros((1, 1))
        if resampled is None:
            deviation = _lognormal(
                cells, stock, streams, years, variation, {y: logs[number] for y, logs in known.items()}
            )
        elif streams:
            deviation = Resampled.deviations(
                resampled[:, number], streams.uniform(f"resampled/{stock}", years), variation
            )
        if any(multiplier != 1 for multiplier in numbers_in(recruitment.multiplier)):
            deviation = deviation * stacked([of_group(recruitment.multiplier, Group(stock), year) for year in years])
        if streams and recruitment.poor_year_chance:
            poor = streams.uniform(f"poor year/{stock}", years) < recruitment.poor_year_chance
            poor[: years.index(future.start)] = False
            deviation = deviation * np.where(poor, recruitment.poor_year_factor, 1.0)
            carry_over = np.roll(poor, 1, axis=0) * streams.uniform(f"carry-over/{stock}", years)
            carry_over[0] = 0
        deviations.append(deviation)
        carried.append(carry_over)
    return Recruiting(*(np.stack(np.broadcast_arrays(*rows), axis=1) for rows in (deviations, carried)))


def _lognormal(
    cells: Cells, stock: str, streams: Streams | None, years: range, variation: float, known: Mapping[int, Floats]
) -> Floats:
    """exp(λ - σ²/2), with λ_y = ρ λ_{y-1} + sqrt(1 - ρ²) ε_y. Plagányi et al. (2016), equations 4 and 40.

    Where ε has the shape of a sample, σ²/2 gives way to what then keeps the mean.
    """
    recruitment = cells.model.recruitment
    sigma, rho = (of_group(value, Group(stock)) for value in (recruitment.sigma, recruitment.autocorrelation))
    corrected = sigma if recruitment.correction_sigma is None else recruitment.correction_sigma
    correction: Floats | float = 0.5 * recruitment.bias_corrected * corrected**2
    varied_correction = correction * variation**2
    sample = SmoothedSample.of(recruitment.residual_sample) if recruitment.residual_sample else None
    if sample and recruitment.bias_corrected:
        correction, varied_correction = (sample.log_mean(corrected * scale, rho) for scale in (1, variation))
    stated = recruitment.residuals.values.get(stock, {}) | {
        str(year): logs + correction for year, logs in known.items()
    }
    draws = _draws(recruitment.residuals, streams, f"recruitment/{stock}", years, sample)
    residual: Floats | float = 0.0
    rows = []
    for year in years:
        if str(year) in stated:
            residual = stated[str(year)]
            rows.append(residual - correction)
        elif year in draws:
            fresh = sigma * variation * draws[year]
            residual = fresh if year == years.start else rho * residual + np.sqrt(1 - rho**2) * fresh
            rows.append(residual - varied_correction)
        else:
            rows.append(residual := 0.0)
    return np.exp(stacked(rows))


def survival_errors(cells: Cells, streams: Streams | None, years: range) -> Floats | None:
    """(year, cell, replicate): exp(σ z - σ²/2), which multiplies the numbers that reach each age in that year.

    Without the bias correction it is exp(σ z).
    """
    if streams is None or cells.model.biology.survival_sigma is None:
        return None
    sigma, ages = cells.spread(cells.model.biology.survival_sigma), cells.model.population.ages
    names = (f"survival/{group.path}/{age}" for group in cells.groups for age in ages)
    correction = cells.model.biology.survival_bias_corrected * sigma**2 / 2
    errors: Floats = np.exp(sigma * np.stack([streams.normal(name, years) for name in names], axis=1) - correction)
    return errors


class DeviationRows(NamedTuple):
    """Where each weight finds its factor in `yearly_factors`."""

    selectivity: Ints  # (fleet and one more, cell). The last row is for what no fleet selects
    areas: Ints  # (group)
    surveys: dict[str, Ints]  # (cell), for each that has errors at age


def deviation_rows(cells: Cells, deviating: bool = True) -> DeviationRows:
    model = cells.model
    used = np.zeros((len(model.fleets) + 1, cells.count), bool)
    for name in model.varying_fleets if deviating else ():
        used[list(model.fleets).index(name)] = selected(cells, model.fleets[name].selectivity, True).landed.any(axis=1)
    selectivity, areas = np.full(used.shape, STEADY), np.full(len(cells.groups), STEADY)
    selectivity[used] = np.arange(used.sum())
    if deviating and model.recruitment.area_variation:
        areas = used.sum() + np.arange(len(cells.groups))
    first = max(selectivity.max(), areas.max()) + 1
    surveys = {
        name: first + number * cells.ages + np.arange(cells.count) % cells.ages
        for number, name in enumerate(model.errors_at_age if deviating else ())
    }
    return DeviationRows(selectivity, areas, surveys)


def yearly_factors(cells: Cells, streams: Streams | None, years: range, noise_at_age: Floats | None = None) -> Floats:
    """(year, row, replicate): the selectivities that deviate, then the factors on the groups' shares of recruits.

    Last come the surveys' errors at age, which are 1 unless they are given.
    """
    rows, blocks = deviation_rows(cells), []
    for number, (name, fleet) in enumerate(cells.model.fleets.items()):
        selectivity = cells.model.resolved(fleet.selectivity)
        reached = (rows.selectivity[number] != STEADY).reshape(len(cells.groups), -1)
        for place, group in enumerate(cells.groups):
            if selectivity.variation and reached[place].any():
                # Estimates may be shared by the groups, but each group draws its own future.
                key, stream = selectivity.variation.name_for(group), f"selectivity/{name}/{group.path}"
                by_year = varied(cells, selectivity, place, yearly(selectivity.variation, key, streams, stream, years))
                blocks.append(np.stack(np.broadcast_arrays(*by_year))[:, reached[place]])
    if variation := cells.model.recruitment.area_variation:
        blocks.append(_area_factors(cells, variation, streams, years))
    if rows.surveys:
        blocks.append(
            np.ones((len(years), len(rows.surveys) * cells.ages, 1)) if noise_at_age is None else noise_at_age
        )
    columns = max((block.shape[2] for block in blocks), default=1)
    spread = [np.broadcast_to(block, (*block.shape[:2], columns)) for block in blocks]
    return np.concatenate([np.empty((len(years), 0, columns)), *spread], axis=1)


def _area_factors(cells: Cells, variation: Variation, streams: Streams | None, years: range) -> Floats:
    """(year, group, replicate): exp(ε), scaled to keep the total. Johnston and Butterworth (2008), 7 to 10."""
    areas = cells.model.population.areas
    by_area = {area: np.exp(stacked(yearly(variation, area, streams, f"area/{area}", years))) for area in areas}
    raised = np.stack(np.broadcast_arrays(*(by_area[group.area] for group in cells.groups)))
    shares = raised * sum_rows(cells.recruit_shares())[:, None]
    totals = cells.sum_by_stock(shares.reshape(len(shares), -1)).reshape(-1, *shares.shape[1:])
    factors: Floats = (raised / totals[cells.stock_of_group]).transpose(1, 0, 2)
    return factors


def yearly(variation: Variation, name: str, streams: Streams | None, stream: str, years: range) -> list[Floats]:
    """Each year's deviation, (replicate). After the stated years it is their mean, plus a draw (equation 12)."""
    stated = {int(year): np.atleast_1d(value) for year, value in variation.values.get(name, {}).items()}
    mean = sum(stated.values(), np.zeros(1)) / max(len(stated), 1)
    draws = _draws(variation, streams, stream, years)
    return [
        stated.get(year, mean * (year > max(stated, default=year)) + variation.sigma * draws.get(year, 0.0))
        for year in years
    ]


def _draws(
    deviations: Deviations, streams: Streams | None, stream: str, years: range, sample: SmoothedSample | None = None
) -> dict[int, Floats]:
    if streams is None:
        return {}
    first = deviations.years.stop if deviations.random_from is None else deviations.random_from
    random = range(max(first, years.start), years.stop)
    draws = sample.draws(streams, stream, random) if sample else streams.normal(stream, random)
    return dict(zip(random, draws, strict=True))
