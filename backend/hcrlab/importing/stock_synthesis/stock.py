"""The stock as the report has it: its numbers, natural mortality, mass and movement."""

from typing import Any

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.errors import InputError
from hcrlab.importing.stock_synthesis.compact import ROUNDING, nested
from hcrlab.importing.stock_synthesis.layout import Layout, carried
from hcrlab.importing.stock_synthesis.report import Report, ReportTable
from hcrlab.importing.stock_synthesis.support import BY_YEAR, has_parameter


def numbers_at_age(report: Report, layout: Layout) -> Floats:
    """(year, season, area, group, age), as each season starts."""
    table = report["NUMBERS_AT_AGE"]
    numbers = np.stack([layout.at_age(table.where(table["area"] == n + 1)) for n in range(layout.area_count)], axis=2)
    missing = np.isnan(numbers[..., 0])
    if (gaps := np.argwhere(missing & ~missing.all(axis=(0, 1)))).size:
        raise InputError(table.place, f"lacks a row for season {gaps[0, 1] + 1} of {layout.years[gaps[0, 0]]}")
    return np.nan_to_num(numbers)


def natural_mortality(report: Report, layout: Layout) -> Floats:
    """(year, season, group, age), as a yearly rate."""
    table = report["Natural_Mortality"]
    mortality = printed_mortality(table, layout)
    if np.isnan(mortality).any():
        raise InputError(table.place, "lacks a row for one of the sexes, growth patterns, settlements or seasons")
    if "yr" not in table.columns and has_parameter(report, "NatM" + BY_YEAR):
        mortality *= _yearly_change(report, layout, mortality[0])
    # Before a morph settles its M may be printed as 0, and the engine needs more.
    return np.maximum(mortality, 1e-9)


def printed_mortality(table: ReportTable, layout: Layout) -> Floats:
    """NaN where there is no row. Platoons share the middle one's, which alone is printed."""
    mortality, dated = np.full(layout.shape, np.nan), "yr" in table.columns
    if dated:
        table = table.where(np.isin(table["yr"], layout.years))
    settlement = table["settlement" if "settlement" in table.columns else "birthseas"]
    for group, (sex, morph) in enumerate(layout.groups):
        alike = (table["sex"] == sex) & (table["pattern"] == morph.pattern)
        rows = table.where(alike & (settlement == morph.settlement))
        years, values = rows.whole("yr") - layout.years.start if dated else 0, rows.at_age(layout.ages)
        rows.require(values >= 0, "each age needs a number, which cannot be negative")
        mortality[years, layout.season_of(rows), group] = values
        if not np.array_equal(mortality[years, layout.season_of(rows), group], values):
            raise InputError(table.place, "natural mortality differs by area, which hcrlab does not import")
    return carried(mortality)


def _yearly_change(report: Report, layout: Layout, mortality: Floats) -> Floats:
    """Before 3.30.21, M by year is only the Z of an unfished run, which is unsound at the youngest and oldest ages."""
    table, change = report["Z_AT_AGE_Annual_1"], np.full(layout.shape, np.nan)
    table = table.where(np.isin(table["yr"], layout.years))
    sound = np.clip(np.arange(len(layout.ages)), 1, max(len(layout.ages) - 3, 1))
    yearly = np.tensordot(layout.lengths, mortality, 1)[:, sound]
    for group, (sex, morph) in enumerate(layout.groups):
        rows = table.where((table["sex"] == sex) & (table["pattern"] == morph.pattern))
        ratios = rows.at_age(layout.ages)[:, sound] / yearly[group]
        change[rows.whole("yr") - layout.years.start, :, group] = np.where(ratios > 0, ratios, np.nan)[:, None]
    change = carried(change)
    if np.isnan(change).any():
        raise InputError(table.place, "lacks the years that give this model's changing natural mortality")
    return np.where(np.abs(change - 1) < ROUNDING, 1.0, change)


def stock_mass(report: Report, layout: Layout) -> Floats | None:
    """(year, season, group, age), as each season starts, if the report has it. Some years are printed as zeros."""
    if not (table := report.tables.get("MEAN_BODY_WT(Begin)")):
        return None
    mass = carried(layout.at_age(table.where(np.nansum(table.at_age(layout.ages), axis=1) > 0), undefined=0.0))
    return None if np.isnan(mass).any() else mass


def end_year_biology(report: Report, layout: Layout, column: str) -> Floats:
    """(season, group, age), of a column of Biology_at_age; NaN if there is none."""
    values, table = np.full(layout.shape[1:], np.nan), report.tables.get("Biology_at_age")
    if table is not None and column in table.columns:
        table = table.where(np.isin(table["age"], layout.ages))
        table = table.where(layout.group_in(table) >= 0)
        values[layout.season_of(table), layout.group_in(table), table.whole("age") - layout.ages.start] = table[column]
    return values


def movement(report: Report, layout: Layout) -> dict[str, dict[str, Any]]:
    if layout.area_count == 1 or not has_parameter(report, "Move"):
        return {}
    table, routes = report["MOVEMENT"], dict[str, dict[str, Any]]()
    origins, destinations = (table.whole(name, 1, layout.area_count) - 1 for name in ("source_area", "dest_area"))
    for origin, destination in sorted({pair for pair in zip(origins, destinations, strict=True) if pair[0] != pair[1]}):
        shares = np.zeros((len(layout.lengths), len(layout.morphs), len(layout.ages)))
        for place, morph in enumerate(layout.morphs):
            rows = table.where(
                (origins == origin) & (destinations == destination) & (table["pattern"] == morph.pattern)
            )
            rows.require(rows.at_age(layout.ages) >= 0, "each age needs a share that moves")
            shares[layout.season_of(rows), place] = rows.at_age(layout.ages)
        if shares.any():
            leaving = routes.setdefault(layout.areas[origin], {})
            leaving[layout.areas[destination]] = nested(shares, layout.seasons, layout.morph_names)
    return routes
