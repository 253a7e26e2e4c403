"""The indices, with their selectivity, timing, catchability and error.

The versions say differently, or not at all, what an index measures. So each thing that it might measure is worked out
from the numbers at age, and it is carried as the one that gives the report's own vulnerable biomass.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.errors import InputError
from hcrlab.fishery.limits import MAX_INDICES
from hcrlab.importing.stock_synthesis.compact import by_group, rounded
from hcrlab.importing.stock_synthesis.fishing import ReportedFishing, yearly_rows
from hcrlab.importing.stock_synthesis.fleets import Names
from hcrlab.importing.stock_synthesis.layout import Layout, carried
from hcrlab.importing.stock_synthesis.report import Report, ReportTable, number
from hcrlab.importing.stock_synthesis.spawning import Spawning
from hcrlab.importing.stock_synthesis.stock import end_year_biology

# How far from the report's vulnerable biomass ours may be: on average, which the catchability takes up; in any year
# beyond that; and in any year without a remark.
LEVEL, SHAPE, REMARKED = 0.25, 0.1, 0.01
RECENT = 5  # observations, which give the error
NORMAL = -1  # a type of error


class Measure(NamedTuple):
    """What an index may be proportional to. Arrays are (year, group, age)."""

    season: int
    timings: list[float]  # as shares of the season; the one that fits best is taken
    area: int | None  # None for all
    selectivity: Floats
    mass: Floats | None = None
    scale: float = 1.0  # by which the mass has been divided
    catch_rate: bool = False


@dataclass
class ReportedIndices:
    report: Report
    layout: Layout
    fishing: ReportedFishing
    spawning: Spawning
    names: Names
    sections: dict[str, dict[str, Any]] = field(default_factory=dict)
    series: dict[str, list[float | None]] = field(default_factory=dict)
    approximate: dict[str, float] = field(default_factory=dict)  # by label: the largest gap
    left_out: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        if "INDEX_2" not in self.report.tables:
            return
        table = self.report["INDEX_2"]
        for column in ("yr", "obs", "use"):
            table.require(~np.isnan(table[column]), f"{column} must be a number")
        table = table.where(np.isin(table["yr"], self.layout.history) & (table["obs"] > 0) & (table["use"] > 0))
        fleets, seasons = table.whole("fleet", 1), self.layout.season_of(table)
        pairs = sorted(set(zip(fleets.tolist(), seasons.tolist(), strict=True)))
        if len(pairs) > 10 * MAX_INDICES:
            raise InputError(table.place, f"has {len(pairs):,} series, and the limit is {10 * MAX_INDICES}")
        for fleet, season in pairs:
            rows = table.where((fleets == fleet) & (seasons == season))
            self._add(rows, fleet, season, several=len(set(seasons[fleets == fleet])) > 1)

    def _add(self, rows: ReportTable, fleet: int, season: int, several: bool) -> None:
        """A year has one value of each index, so each season of a fleet's series is an index of its own."""
        layout, key, years = self.layout, self.names.key(fleet), rows.whole("yr") - self.layout.years.start
        label = self.names.label(fleet) + f", season {season + 1}" * several
        fits = [
            (np.log(rows["vuln_bio"] / self._seen(measure, timing)[years]), measure, timing)
            for measure in self._measures(rows, fleet, season)
            for timing in measure.timings
        ]
        fits, power = [fit for fit in fits if abs(fit[0].mean()) < LEVEL and _spread(fit[0]) < SHAPE], _power(rows)
        if not fits or power is None or (full := len(self.sections) == MAX_INDICES):
            self.left_out.append(label + f" (beyond the limit of {MAX_INDICES})" * bool(fits and power and full))
            return
        gaps, measure, timing = min(fits, key=lambda fit: float(fit[0] @ fit[0]))
        if _spread(gaps) > REMARKED:
            self.approximate[label] = _spread(gaps)
        last, name = int(years.argmax()), key + f"_season{season + 1}" * several
        section = {"label": label} | ({"fleet": key} if measure.catch_rate else self._survey(key, measure, timing))
        catchability = rows["calc_q"][last] * (measure.scale * np.exp(gaps.mean())) ** power
        section |= {"catchability": rounded(catchability), "scale_from_data": False, "sigma": self._sigma(rows, fleet)}
        section |= {"hyperstability": power} if power != 1 else {}
        observed = dict(zip(years.tolist(), rows["obs"].tolist(), strict=True))
        self.sections[name], self.series[name] = section, [observed.get(row) for row in range(len(layout.history))]

    def _measures(self, rows: ReportTable, fleet: int, season: int) -> Iterator[Measure]:
        layout, spawning, area = self.layout, self.spawning, self._area(rows, fleet)
        timings = np.linspace(0, 0.99, 100).round(2).tolist()  # 3.24 does not print them
        if "month" in rows.columns:
            within = (rows["month"][rows["yr"].argmax()] - 1) / 12 - layout.lengths[:season].sum()
            timings = [float(np.clip(np.nan_to_num(within / layout.lengths[season]), 0, 0.999)), 0.5]
        gears = dict(zip((effort.fleet for effort in self.fishing.efforts), self.fishing.gears, strict=True))
        selectivity, masses = (gears[fleet].landed, [gears[fleet].mass]) if fleet in gears else self._survey_gear(fleet)
        catch_rate = fleet in gears and len(layout.seasons) == 1 and not self.fishing.pulse
        yield Measure(season, timings, area, selectivity[:, season])
        for mass in masses:
            weighed = (selectivity[:, season], mass[:, season])
            yield Measure(season, [0.5] if catch_rate else timings, area, *weighed, catch_rate=catch_rate)
        scale = 10.0 ** max(np.ceil(np.log10(spawning.output.max())) - 3, 0)  # eggs may be more than any mass
        for within_area in (area, None):
            every, output = np.ones_like(spawning.output), spawning.output / scale
            yield Measure(spawning.season, [spawning.timing], within_area, every, output, scale)

    def _area(self, rows: ReportTable, fleet: int) -> int:
        if "area" in rows.columns:
            return int(rows.whole("area", 1, self.layout.area_count)[0]) - 1
        stated = dict(enumerate(map(number, self.report.stated("fleet_area")), 1)).get(fleet, 1)
        return int(stated) - 1 if stated in range(1, self.layout.area_count + 1) else 0

    def _survey_gear(self, fleet: int) -> tuple[Floats, list[Floats]]:
        """Its selectivity, and the masses that it may have. Years of zeros are those that were not worked out.

        3.24 prints only selectivity by age alone, and the end year's mass from growth, which empirical weights replace.
        """
        report, layout = self.report, self.layout
        selectivity, mass = (yearly_rows(report, layout, factor, fleet) for factor in ("Asel2", "bodywt"))
        if not np.isnan(selectivity).any():
            return _without_zeros(selectivity), [_without_zeros(mass)]
        table = report["AGE_SELEX"]
        table = table.where((table["fleet"] == fleet) & (table.words == "Asel") & np.isin(table["yr"], layout.years))
        for group, (sex, _) in enumerate(layout.groups):
            rows = table.where(table["sex"] == sex)
            selectivity[rows.whole("yr") - layout.years.start, :, group] = rows.at_age(layout.ages)[:, None]
        mass = np.broadcast_to(np.nan_to_num(end_year_biology(report, layout, f"selwt:_{fleet}")), layout.shape)
        return carried(selectivity), [mass, self.fishing.gears[0].mass]

    def _seen(self, measure: Measure, timing: float) -> Floats:
        alive = self.fishing.alive(measure.season, timing)
        selected = measure.selectivity * (alive.sum(axis=1) if measure.area is None else alive[:, measure.area])
        seen: Floats = (selected if measure.mass is None else selected * measure.mass).sum(axis=(1, 2))
        return seen * measure.scale

    def _survey(self, key: str, measure: Measure, timing: float) -> dict[str, Any]:
        layout, lengths = self.layout, self.layout.lengths / self.layout.lengths.sum()
        section = {
            "survey": key,
            "selectivity": {"at_age": by_group(layout, measure.selectivity[:, None])},
            "timing": float(lengths[: measure.season].sum() + timing * lengths[measure.season]),
        }
        section |= {"catch_taken": 0.5} if self.fishing.pulse and timing == 0.5 else {}
        section |= {"where": [layout.areas[measure.area]]} if layout.area_count > 1 and measure.area is not None else {}
        if measure.mass is None:
            return section | {"measures": "numbers"}
        return section | {"mass": by_group(layout, measure.mass[:, None])}

    def _sigma(self, rows: ReportTable, fleet: int) -> float:
        """Of the logarithm, in the latest years, with any that the model added."""
        summary, errors = self.report.tables.get("INDEX_1"), rows["se"]
        if summary and NORMAL in summary["err_type"][summary["fleet"] == fleet]:
            errors = np.sqrt(np.log1p((errors / rows["exp"]) ** 2))
        rows.require(errors >= 0, "SE must be a number, and not negative")
        return min(round(float(np.sqrt(np.mean(errors[rows["yr"].argsort()][-RECENT:] ** 2))), 4), 3.0)


def _spread(gaps: Floats) -> float:
    return float(np.abs(gaps - gaps.mean()).max())


def _power(rows: ReportTable) -> float | None:
    """The β of expected = q x vulnerable^β; None if the report's own values follow no such line."""
    logs, raised = np.log(rows["vuln_bio"]), np.log(rows["exp"] / rows["calc_q"])
    for power in (1.0, float(logs @ raised / (logs @ logs))):
        if 0 < power <= 3 and np.abs(raised - power * logs).max() < 1e-3:
            return rounded(power)
    return None


def _without_zeros(values: Floats) -> Floats:
    return carried(np.where(values.any(axis=(1, 2, 3), keepdims=True), values, np.nan))
