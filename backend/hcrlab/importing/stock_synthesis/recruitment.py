"""The stock-recruit curve, the past's recruits, and where and when they enter."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import takewhile
from typing import Any, Self

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.errors import InputError
from hcrlab.importing.stock_synthesis.compact import ROUNDING, by_year, rounded, undated
from hcrlab.importing.stock_synthesis.layout import Layout, carried
from hcrlab.importing.stock_synthesis.report import Report
from hcrlab.importing.stock_synthesis.spawning import Spawning
from hcrlab.importing.stock_synthesis.support import unsupported

# By the program's number for each: its name here, and the keys of its parameters after ln R0.
CURVES = {
    2: ("ricker", ["steepness"]),
    3: ("beverton-holt", ["steepness"]),
    4: ("constant", []),
    6: ("flat-topped", ["steepness"]),
    7: ("survival", ["z_fraction", "power"]),
    9: ("ricker-power", ["steepness", "power"]),
}
UNTESTED = {1: "Beverton-Holt, flat-topped as of old", 5: "hockey stick", 8: "Shepherd", 10: "Beverton-Holt by α and β"}
# R / R0 as the program defines it, of x = B / B0, z = ln(R0 / B0) and its parameters. The forecast's multipliers are
# measured against these and not the engine's curves, so that a fault in one of those cannot hide in them.
RELATIVE: dict[int, Callable[..., Floats]] = {
    2: lambda x, z, beta: x * np.exp(beta * (1 - x)),
    3: lambda x, z, h: 4 * h * x / (1 - h + (5 * h - 1) * x),
    4: lambda x, z: np.ones_like(x),
    6: lambda x, z, h: RELATIVE[3](np.minimum(x, 1), z, h),
    7: lambda x, z, fraction, beta: x * np.exp(-z * fraction * (1 - x**beta)),
    9: lambda x, z, h, gamma: np.minimum(x, 1) * np.exp(np.log(5 * h) * (np.maximum(1 - x, 0) / 0.8) ** gamma),
}


@dataclass(frozen=True)
class ReportedRecruitment:
    section: dict[str, Any]
    past: dict[str, float]  # the recruits that enter in each year
    forecast_multiplier: dict[str, float]  # with the forecast's own deviations
    enters_before_spawning: bool

    @classmethod
    def of(cls, report: Report, layout: Layout, numbers: Floats, spawning: Spawning) -> Self:
        section, expected = _curve(report, spawning.totals)
        entering, seasons = entering_recruits(numbers)
        early = {season < spawning.season for season in seasons}
        if layout.ages.start == 0 and len(early) > 1:
            raise unsupported(report, "recruits of age 0 that enter both before and after the season of spawning")
        lag, years = layout.ages.start or int(early == {True}), layout.years
        if lag >= len(layout.history):
            raise InputError(report["NUMBERS_AT_AGE"].place, f"its fish settle at {lag}, after the history has ended")

        def on_entry(values: Floats) -> Floats:
            """From the year of spawning to the year of entry."""
            return np.concatenate([np.full(lag, np.nan), values])[: len(values)]

        settled, regime = (on_entry(_yearly(report, layout, column)) for column in ("pred_recr", "with_regime"))
        totals = entering.sum(axis=(1, 2, 3))
        if not (totals > 0).all():
            raise InputError(report["NUMBERS_AT_AGE"].place, f"has no recruits in {years[int(totals.argmin())]}")
        factor, past = _snapped(carried((totals / settled)[:, None])[:, 0]), len(layout.history)
        section |= {"lag": lag, **recruit_shares(layout, entering / totals[:, None, None, None])}
        if (factor != 1).any():
            section["entry_factor"] = undated(by_year(factor, years, tolerance=ROUNDING))
        # Those that were spawned in the history have their estimated deviations, even if they enter after it.
        total = _snapped(settled / on_entry(expected))
        lasting = np.where(np.arange(len(years)) < past + lag, total, _snapped(regime / on_entry(expected)))
        if (lasting[past:] != 1).any():
            lasting[:past] = 1.0
            section["multiplier"] = by_year(lasting, years, tolerance=ROUNDING)
        forecast = {str(year): rounded(value) for year, value in zip(layout.forecast, total[past:], strict=True)}
        recruits = np.where(np.isnan(settled), totals / factor, settled)
        return cls(
            section,
            {str(year): rounded(value) for year, value in zip(layout.history, recruits, strict=False)},
            {str(years.start): 1.0} | forecast if (total != lasting)[past:].any() else {},
            lag == 0 and spawning.timing > 0 and spawning.season in seasons,
        )


def _snapped(ratios: Floats) -> Floats:
    return np.where(np.abs(ratios - 1) < ROUNDING, 1.0, ratios)


def _curve(report: Report, spawners: Floats) -> tuple[dict[str, Any], Floats]:
    """Its keys, and the recruits that it expects of the spawners."""
    table = report["SPAWN_RECRUIT"]
    match = re.search(r"Function:\s*([0-9]{1,3})\b|^\s*([0-9]{1,3})\s*#\s*SR_Function", "".join(table.notes), re.M)
    if match is None:
        raise InputError(table.place, "does not say which stock-recruit function was used")
    if (function := int(match[1] or match[2])) not in CURVES:
        named = f" ({UNTESTED[function]})" if function in UNTESTED else ""
        raise InputError(table.place, f"stock-recruit function {function}{named} is not supported: it is untested here")
    name, keys = CURVES[function]
    stated = {label: value for label, value in report.parameters.items() if label.startswith("SR_")}
    shape = [stated[label] for label in takewhile(lambda label: label != "SR_sigmaR", stated)][1 : 1 + len(keys)]
    if len(shape) < len(keys) or not np.isfinite([*shape, stated.get("SR_sigmaR", np.nan)]).all():
        raise InputError(report["PARAMETERS"].place, "lacks the stock-recruit parameters, from SR_LN(R0) to SR_sigmaR")
    virgin = table.where((table.words == "Virg") & (table["spawnbio"] > 0) & (table["exp_recr"] > 0))
    if not len(virgin):
        raise InputError(table.place, "has no Virg row, with the unfished spawning output and recruits")
    unfished, recruits = float(virgin["spawnbio"][0]), float(virgin["exp_recr"][0])
    section: dict[str, Any] = {"curve": name, "unfished_spawning_biomass": unfished, "unfished_recruits": recruits}
    section |= dict(zip(keys, shape, strict=True)) | {"sigma": stated["SR_sigmaR"]}
    if name == "ricker":
        section["steepness"] = float(0.2 * np.exp(0.8 * shape[0]))
    if stated.get("SR_autocorr"):
        section["autocorrelation"] = stated["SR_autocorr"]
    return section, recruits * RELATIVE[function](spawners / unfished, math.log(recruits) - math.log(unfished), *shape)


def _yearly(report: Report, layout: Layout, column: str) -> Floats:
    table, values = report["SPAWN_RECRUIT"], np.full(len(layout.years), np.nan)
    table = table.where(np.isin(table["yr"], layout.years))
    values[table.whole("yr") - layout.years.start] = table[column]
    if not (values > 0).all():
        raise InputError(table.place, f"has no {column} for {layout.years[int((values > 0).argmin())]}")
    return values


def entering_recruits(numbers: Floats) -> tuple[Floats, set[int]]:
    """(year, season, area, group): the first age, in the first season that each group has any. Also those seasons."""
    youngest = numbers[..., 0]
    present = youngest.any(axis=(0, 2))
    first = present & (present.cumsum(axis=0) == 1)
    return youngest * first[:, None], set(np.flatnonzero(first.any(axis=1)).tolist())


def recruit_shares(layout: Layout, shares: Floats) -> dict[str, Any]:
    """Under one key, since a share need not be that of its season times that of its area."""
    split = shares.reshape(*shares.shape[:3], layout.sex_count, -1)
    names = (layout.seasons, layout.areas, layout.sexes, layout.morph_names)
    value = undated(by_year(split, layout.years, *names, tolerance=ROUNDING))
    if len(layout.seasons) > 1:
        return {"season_shares": value}
    return {"area_shares": value} if isinstance(value, dict) else {}
