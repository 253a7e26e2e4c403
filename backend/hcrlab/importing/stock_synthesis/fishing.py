"""What each fleet killed, landed and discarded at age, from what the report prints of it.

Asel2 counts the fish that are met, with those that survive release. Rows for the dead and the landed are printed for
one year only. So the dead of other years come from the catch at age, and landings and masses from each season's totals.
"""

import re
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from scipy.special import expit, logit

from hcrlab.arrays import Floats, ratio
from hcrlab.errors import InputError
from hcrlab.importing.stock_synthesis.compact import ROUNDING
from hcrlab.importing.stock_synthesis.layout import Layout, carried
from hcrlab.importing.stock_synthesis.report import Report

TOTALS = ("sel(n)", "dead(n)", "retain(n)", "dead(b)", "retain(b)")


class Effort(NamedTuple):
    """A fleet's columns of TIME_SERIES, each (year, season)."""

    fleet: int
    area: int  # from 0
    rate: Floats  # a yearly F, or under Pope a harvest rate
    totals: dict[str, Floats]


class ReportedGear(NamedTuple):
    """Each is (year, season, group, age)."""

    dead: Floats  # selectivity
    mass: Floats  # of what is landed
    retention: Floats | None = None  # of the dead, if any are discarded
    discard_mass: Floats | None = None

    @property
    def landed(self) -> Floats:
        return self.dead if self.retention is None else self.dead * self.retention


@dataclass(frozen=True)
class ReportedFishing:
    """Only the fleets that ever fish. Arrays are (year, season, area, group, age)."""

    pulse: bool  # Pope's, rather than Baranov's
    efforts: list[Effort]
    gears: list[ReportedGear]
    numbers: Floats
    natural: Floats  # M, over the season
    removed: Floats  # Σ F S, over the season

    @classmethod
    def of(cls, report: Report, layout: Layout, numbers: Floats, mortality: Floats) -> Self:
        pulse = any(name.startswith("hrate:") for name in report["TIME_SERIES"].columns)
        efforts, lengths = _efforts(report, layout), layout.lengths[:, None, None]
        natural, removed = (mortality * lengths)[:, :, None], np.zeros_like(numbers)
        rates = [effort.rate[..., None, None] * (1 if pulse else lengths) for effort in efforts]
        catches, caught = [_catch_at_age(report, layout, effort) for effort in efforts], np.zeros_like(numbers)
        for effort, catch in zip(efforts, catches, strict=True):
            caught[:, :, effort.area] += catch
        exposed = _exposed(pulse, numbers, natural, 0 * caught if pulse else _invert_baranov(caught, numbers, natural))
        dead = []
        for effort, rate, catch in zip(efforts, rates, catches, strict=True):
            implied = ratio(catch, rate * exposed[:, :, effort.area], otherwise=np.nan)
            dead.append(_dead_selectivity(report, layout, effort, implied))
            removed[:, :, effort.area] += rate * dead[-1]
        exposed = _exposed(pulse, numbers, natural, removed)
        gears = [
            _gear(report, layout, effort, selectivity, rate * selectivity * exposed[:, :, effort.area])
            for effort, rate, selectivity in zip(efforts, rates, dead, strict=True)
        ]
        return cls(pulse, efforts, gears, numbers, natural, removed)

    def alive(self, season: int, timing: float) -> Floats:
        """(year, area, group, age), at a share of a season. Half of a pulse is gone at its very moment."""
        removed = self.removed[:, season]
        left = 1 - removed * np.heaviside(timing - 0.5, 0.5) if self.pulse else np.exp(-removed * timing)
        alive: Floats = self.numbers[:, season] * np.exp(-self.natural[:, season] * timing) * left
        return alive


def yearly_rows(report: Report, layout: Layout, factor: str, fleet: int) -> Floats:
    """(year, season, group, age), of AGE_SELEX; NaN if it has none. A mass is undefined where nothing is selected."""
    table = report["AGE_SELEX"]
    rows = table.where((table["fleet"] == fleet) & (table.words == factor))
    return carried(layout.at_age(rows, undefined=0.0 if factor.endswith("wt") else None))


def _required_rows(report: Report, layout: Layout, factor: str, fleet: int) -> Floats:
    if np.isnan(rows := yearly_rows(report, layout, factor, fleet)).any():
        raise InputError(report["AGE_SELEX"].place, f"lacks {factor} rows for fleet {fleet}")
    return rows


def _efforts(report: Report, layout: Layout) -> list[Effort]:
    series, efforts = report["TIME_SERIES"], []
    real = series.where(np.isin(series["yr"], layout.years))
    for column in series.columns:
        if match := re.fullmatch(r"(?:f|hrate):_([0-9]{1,4})", column):
            rates = layout.by_area(series, column)
            if (rates > 0).any():
                area = int(np.nansum(rates, axis=(0, 1)).argmax())
                names, fished = [f"{name}:_{match[1]}" for name in TOTALS], real.where(real["area"] == area + 1)
                for name in (column, *names):
                    fished.require(fished[name] >= 0, f"{name} must be a number, and not negative")
                if np.isnan(rates[..., area]).any():
                    raise InputError(series.place, f"lacks a row for a season of area {area + 1}")
                totals = [layout.by_area(series, name)[..., area] for name in names]
                efforts.append(Effort(int(match[1]), area, rates[..., area], dict(zip(TOTALS, totals, strict=True))))
    if not efforts:
        raise InputError(series.place, "no fleet ever fishes")
    return efforts


def _differ(one: Floats, other: Floats) -> bool:
    return not np.allclose(one, other, rtol=ROUNDING, atol=0)


def _catch_at_age(report: Report, layout: Layout, effort: Effort) -> Floats:
    """The dead; NaN where it is not printed. Only a fleet that releases fish alive cannot do without."""
    if "CATCH_AT_AGE" not in report.tables and not _differ(effort.totals["sel(n)"], effort.totals["dead(n)"]):
        return np.full(layout.shape, np.nan)
    table = report["CATCH_AT_AGE"]
    catch = layout.at_age(table.where((table["fleet"] == effort.fleet) & (table["area"] == effort.area + 1)))
    return np.where(effort.rate[..., None, None] > 0, catch, 0.0)


def _exposed(pulse: bool, numbers: Floats, natural: Floats, removed: Floats) -> Floats:
    """The numbers that a rate is a share of: those at mid-season, or the season's mean."""
    total = natural + removed
    exposed: Floats = numbers * (np.exp(-natural / 2) if pulse else -np.expm1(-total) / total)
    return exposed


def _invert_baranov(catch: Floats, numbers: Floats, natural: Floats) -> Floats:
    """The F of C / N = F (1 - exp(-Z)) / Z. It is concave, so Newton's steps from 0 rise to the root."""
    share, fishing = np.minimum(ratio(catch, numbers), 0.999), np.zeros_like(catch)
    for _ in range(25):
        total = natural + fishing
        mean = -np.expm1(-total) / total
        fishing = fishing + (share - fishing * mean) / (mean + fishing * (np.exp(-total) - mean) / total)
    return fishing


def _dead_selectivity(report: Report, layout: Layout, effort: Effort, implied: Floats) -> Floats:
    """What is printed, wherever the catch at age agrees with it: that has no noise from rounding."""
    met = _required_rows(report, layout, "Asel2", effort.fleet)
    releasing = _differ(effort.totals["sel(n)"], effort.totals["dead(n)"])
    dead = _required_rows(report, layout, "dead_nums", effort.fleet) if releasing else met.copy()
    for year, season in np.argwhere(effort.rate > 0):
        sought = implied[year, season]
        known = ~np.isnan(sought)
        printed = (dead[year, season], met[year, season], dead[max(year - 1, 0), season])
        agreeing = (rows for rows in printed if np.allclose(rows[known], sought[known], rtol=ROUNDING, atol=1e-12))
        dead[year, season] = next(agreeing, np.where(known, sought, printed[0]))
    return dead


def _gear(report: Report, layout: Layout, effort: Effort, dead: Floats, killed: Floats) -> ReportedGear:
    """`killed` is the catch at age that the selectivity gives."""
    totals, mass = effort.totals, _required_rows(report, layout, "bodywt", effort.fleet)
    if not _differ(totals["sel(n)"], totals["retain(n)"]):
        return ReportedGear(dead, _meeting(mass, killed, totals["retain(b)"]))
    dead_numbers, dead_tonnes, landed_numbers, landed_tonnes, met_numbers, met_tonnes = (
        _required_rows(report, layout, factor, effort.fleet)
        for factor in ("dead_nums", "dead*wt", "sel*ret_nums", "sel*ret*wt", "sel_nums", "sel*wt")
    )
    growth = ratio(mass * met_numbers, met_tonnes, otherwise=1.0)  # each year's mass, over that of the printed year
    growth[np.abs(growth - 1) < ROUNDING] = 1.0
    discarded = dead_numbers - landed_numbers
    landed_mass = np.where(landed_numbers > 0, growth * ratio(landed_tonnes, landed_numbers), mass)
    discard_mass = growth * ratio(np.maximum(dead_tonnes - landed_tonnes, 0), discarded)
    discard_mass = np.where(discarded > 1e-3 * dead_numbers, discard_mass, mass)
    printed = np.minimum(ratio(landed_numbers, dead_numbers), 1)
    retention = _retaining(printed, killed, ratio(totals["retain(n)"], totals["dead(n)"]))
    return ReportedGear(
        dead,
        _meeting(landed_mass, killed * retention, totals["retain(b)"]),
        retention,
        _meeting(discard_mass, killed * (1 - retention), totals["dead(b)"] - totals["retain(b)"], totals["dead(b)"]),
    )


def _meeting(mass: Floats, catch: Floats, tonnes: Floats, rounded_from: Floats | None = None) -> Floats:
    """Scaled in each season in which the catch does not weigh what it should."""
    weighed = (mass * catch).sum(axis=(2, 3))
    close = np.abs(weighed - tonnes) <= ROUNDING * (tonnes if rounded_from is None else rounded_from)
    return mass * np.where(close, 1.0, ratio(np.maximum(tonnes, 0), weighed, otherwise=1.0))[..., None, None]


def _retaining(printed: Floats, killed: Floats, share: Floats) -> Floats:
    """The printed retention, with its odds changed in each season in which it does not land that share of the dead."""
    shares, log_odds = ratio(killed, killed.sum(axis=(2, 3), keepdims=True)), logit(np.clip(printed, 1e-9, 1 - 1e-9))
    shift, share = np.zeros((*share.shape, 1, 1)), share[..., None, None]
    for step in 32 * 0.5 ** np.arange(32):
        shift += step * np.sign(share - (shares * expit(log_odds + shift)).sum(axis=(2, 3), keepdims=True))
    changed = np.where((share > 0) & (share < 1), expit(log_odds + shift), np.minimum(share, 1))
    close = np.abs((shares * printed).sum(axis=(2, 3), keepdims=True) - share) <= ROUNDING * share
    return np.where(close, printed, changed)
