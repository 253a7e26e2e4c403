"""What changes from year to year in the stock: recruitment, its split among areas, and selectivity."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.engine.assessed import log_residuals
from hcrlab.engine.cells import Cells, stacked
from hcrlab.engine.dynamics import reached
from hcrlab.engine.selectivity import selected, varied
from hcrlab.engine.streams import Streams
from hcrlab.engine.terms import Terms
from hcrlab.fishery.selectivity import Deviations, Variation
from hcrlab.fishery.values import Group, of_group


@dataclass(frozen=True)
class Recruiting:
    """By years from the model's start. One year stands for all."""

    deviation: Floats  # (year, stock, replicate): multiplies the expected recruits
    carry_over: Floats  # (year, stock, replicate): the weight on last year's recruits, after a poor year
    shares: Floats  # (year, group, replicate)
    as_unfished: Floats  # (year, replicate): 1 where the expected recruits are R0, whatever the spawners

    def without(self, years: int) -> "Recruiting":
        """Less its first years."""
        return Recruiting(*(own[years:] if len(own) > 1 else own for own in vars(self).values()))


def recruiting(cells: Cells, streams: Streams | None, future: range, variation: float = 1.0) -> Recruiting:
    """exp(λ - σ²/2), with λ_y = ρ λ_{y-1} + sqrt(1 - ρ²) ε_y. Plagányi et al. (2016), equations 4 and 40.

    It runs a year past the future, whose last survey may count the next recruits. Without streams, a year with no
    stated residual has exactly the expected recruits.
    """
    recruitment = cells.model.recruitment
    years = range(cells.model.start.year, future.stop + 1)
    deviations, carried = [], []
    for stock in cells.stocks:
        stated = recruitment.residuals.values.get(stock, {})
        sigma, memory = (of_group(value, Group(stock)) for value in (recruitment.sigma, recruitment.autocorrelation))
        correction = 0.5 * recruitment.bias_corrected
        corrected = sigma if recruitment.correction_sigma is None else recruitment.correction_sigma
        if assessment := cells.model.assessment:
            assessed = log_residuals(cells, assessment) + correction * corrected**2
            stated = stated | dict(zip(map(str, years), assessed.tolist(), strict=False))
        draws = _draws(recruitment.residuals, streams, f"recruitment/{stock}", years)
        residual, rows = 0.0, []
        for year in years:
            if str(year) in stated:
                residual = stated[str(year)]
                rows.append(residual - correction * corrected**2)
            elif year in draws:
                fresh = sigma * variation * draws[year]
                residual = fresh if year == years.start else memory * residual + np.sqrt(1 - memory**2) * fresh
                rows.append(residual - correction * (corrected * variation) ** 2)
            else:
                rows.append(residual := 0.0)
        deviation, carry_over = np.exp(stacked(list(rows))), np.zeros((1, 1))
        if streams and recruitment.poor_year_chance:
            poor = streams.uniform(f"poor year/{stock}", years) < recruitment.poor_year_chance
            poor[: years.index(future.start)] = False
            deviation = deviation * np.where(poor, recruitment.poor_year_factor, 1.0)
            carry_over = np.roll(poor, 1, axis=0) * streams.uniform(f"carry-over/{stock}", years)
            carry_over[0] = 0
        deviations.append(deviation)
        carried.append(carry_over)
    deviation, carry_over = (np.stack(np.broadcast_arrays(*rows), axis=1) for rows in (deviations, carried))
    as_unfished = np.isin(years if recruitment.unfished_years else years[:1], recruitment.unfished_years)
    return Recruiting(deviation, carry_over, _shares(cells, streams, years), as_unfished[:, None].astype(np.float64))


def _shares(cells: Cells, streams: Streams | None, years: range) -> Floats:
    """λ exp(ε), scaled to sum to 1. Johnston and Butterworth (2008), equations 7 to 10."""
    variation = cells.model.recruitment.area_variation
    if variation is None:
        return cells.recruit_shares[None]
    areas = cells.model.population.areas
    by_area = {area: np.exp(stacked(list(yearly(variation, area, streams, f"area/{area}", years)))) for area in areas}
    shares = (
        np.stack(np.broadcast_arrays(*(by_area[group.area] for group in cells.groups))) * cells.recruit_shares[:, None]
    )
    totals = cells.sum_by_stock(shares.reshape(len(shares), -1)).reshape(-1, *shares.shape[1:])
    result: Floats = (shares / totals[cells.stock_of_group]).transpose(1, 0, 2)
    return result


def yearly(variation: Variation, name: str, streams: Streams | None, stream: str, years: range) -> list[Floats]:
    """Each year's deviation, (replicate). After the stated years it is their mean, plus a draw (equation 12)."""
    stated = {int(year): np.atleast_1d(value) for year, value in variation.values.get(name, {}).items()}
    mean = sum(stated.values(), np.zeros(1)) / max(len(stated), 1)
    draws = _draws(variation, streams, stream, years)
    return [
        stated.get(year, mean * (year > max(stated, default=year)) + variation.sigma * draws.get(year, 0.0))
        for year in years
    ]


def _draws(deviations: Deviations, streams: Streams | None, stream: str, years: range) -> dict[int, Floats]:
    first = deviations.years.stop if deviations.random_from is None else deviations.random_from
    random = range(max(first, years.start), years.stop)
    return dict(zip(random, streams.normal(stream, random), strict=True)) if streams else {}


def selection(cells: Cells, varying: Collection[str], streams: Streams | None, years: range) -> Terms:
    """Each year's selectivity of the fleets in `varying`. The terms' targets are fleets, and their rows cells."""
    parts = []
    for number, (name, fleet) in enumerate(cells.model.fleets.items()):
        if name not in varying:
            continue
        selectivity, usual = cells.model.resolved(fleet.selectivity), selected(cells, fleet.selectivity).landed
        for place, group in enumerate(cells.groups):
            rows = np.arange(place * cells.ages, (place + 1) * cells.ages)
            if selectivity.variation is None or not usual[rows].any():
                parts.append((number, rows, usual[rows]))
                continue
            key = selectivity.variation.name_for(group)
            # Estimates may be shared by the groups, but each group draws its own future.
            deviations = yearly(selectivity.variation, key, streams, f"selectivity/{name}/{'/'.join(group)}", years)
            by_year = np.stack(np.broadcast_arrays(*varied(cells, selectivity, place, deviations)))
            parts.append((number, rows, by_year * reached(usual[rows])))
    return Terms.of(parts)
