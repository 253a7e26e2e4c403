"""Spawning: its time, its unit, and each fish's output, which is checked against the report's totals.

Several versions print wrong Fecund rows for some years, so each year takes the first candidate that gives its SpawnBio.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Self

import numpy as np

from hcrlab.arrays import Floats, ratio
from hcrlab.errors import InputError
from hcrlab.importing.source import Files
from hcrlab.importing.stock_synthesis.compact import ROUNDING
from hcrlab.importing.stock_synthesis.fishing import ReportedFishing
from hcrlab.importing.stock_synthesis.layout import Layout, carried
from hcrlab.importing.stock_synthesis.report import Report, lines_of, number
from hcrlab.importing.stock_synthesis.support import unsupported

WEIGHT_FILES = ("wtatage.ss_new", "wtatage.ss")
FECUNDITY = -2  # its "fleet" in those


@dataclass(frozen=True)
class Spawning:
    season: int
    timing: float  # as a share of that season
    time: float  # as a share of the year
    totals: Floats  # (year): the source's own
    output: Floats  # (year, group, age)
    female_share: float  # by which a model of one sex multiplies it
    rescaled: dict[int, float]  # the years for which no candidate would do, and the factor that the nearest needed

    @classmethod
    def of(cls, report: Report, layout: Layout, fishing: ReportedFishing, mass: Floats, files: Files) -> Self:
        """`mass` is the stock's, (year, season, group, age)."""
        series = report["TIME_SERIES"]
        by_season = np.nansum(layout.by_area(series, "spawnbio"), axis=2)
        season = int(by_season[0].argmax())
        totals, timing = by_season[:, season], _years_into_season(report) / layout.lengths[season]
        if not (totals > 0).all():
            raise InputError(series.place, f"has no SpawnBio for {layout.years[int((totals > 0).argmin())]}")
        if not 0 <= timing < 1:
            raise InputError(report["DEFINITIONS"].place, "the time of spawning must be within its season")
        if timing and fishing.pulse:
            raise unsupported(report, "spawning within a season under Pope's approximation")
        alive = fishing.alive(season, timing).sum(axis=1)
        printed, empirical = _printed(report, layout), cache(lambda: _empirical(files, layout))
        counted = _counted(layout)
        share = _female_share(report, layout, (alive * printed * counted).sum(axis=(1, 2)) / totals)
        output, rescaled = np.zeros_like(printed), {}
        for row, year in enumerate(layout.years):
            tried = []
            for candidate in _candidates(row, printed, output / share, mass[:, season], empirical):
                output[row] = share * np.nan_to_num(candidate) * counted
                tried.append((float((alive[row] * output[row]).sum() / totals[row]), output[row].copy()))
                if abs(tried[-1][0] - 1) <= ROUNDING:
                    break
            else:
                reached, nearest = min(tried, key=lambda pair: abs(pair[0] - 1))
                if not 0.8 < reached < 1.25:
                    problem = f"no Fecund row gives the SpawnBio of {year}. With empirical weights, add wtatage.ss_new"
                    raise InputError(report["AGE_SELEX"].place, problem)
                output[row], rescaled[year] = nearest / reached, 1 / reached
        time = float((layout.lengths[:season].sum() + timing * layout.lengths[season]) / layout.lengths.sum())
        return cls(season, float(timing), time, totals, output, share, rescaled)

    def of_year(self, report: Report, layout: Layout) -> Floats:
        """(year, group, age), of years that have no total to be checked against; zeros where none is printed."""
        return self.female_share * _printed(report, layout) * _counted(layout)

    def warnings(self) -> Iterator[str]:
        if self.rescaled:
            worst = max(abs(factor - 1) for factor in self.rescaled.values())
            yield (
                f"The report's fecundity does not give its own spawning output in {len(self.rescaled)} years from "
                f"{min(self.rescaled)} to {max(self.rescaled)}. It was scaled to do so, by up to {worst:.2%}, so the "
                "match in those years proves less. If the model has empirical weights, add its wtatage.ss_new."
            )

    def unit(self, report: Report, mass: Floats) -> str:
        """The report does not say. It is tonnes if eggs are proportional to mass, and an old female's are her mass."""
        eggs = [value for label, value in report.parameters.items() if re.match(r"Eggs(?!.*_(BLK|DEV|ENV))", label)]
        weighed = 0.6 < self.output[0].max() / self.female_share / mass[0, self.season][self.output[0] > 0].max() < 1.7
        return "t" if weighed and set(eggs) <= {0, 1} else "model units"


def _years_into_season(report: Report) -> float:
    """Before 3.30 a season starts with spawning."""
    match = re.search(r"spawn_?timing[^:\n]{0,40}:\s*(\S+)", "".join(report["DEFINITIONS"].notes), re.IGNORECASE)
    return number(match[1]) if match else 0.0


def _counted(layout: Layout) -> Floats:
    """Recruits of age 0 come after their parents have spawned, and males have no output."""
    return np.array([[float(sex == 1 and age > 0) for age in layout.ages] for sex, _ in layout.groups])


def _printed(report: Report, layout: Layout) -> Floats:
    table = report["AGE_SELEX"]
    rows = layout.at_age(table.where(table.words == "Fecund"), undefined=0.0)
    return np.nan_to_num(carried(np.fmax.reduce(rows, axis=1)))


def _female_share(report: Report, layout: Layout, reached: Floats) -> float:
    """A data file with -1 sexes multiplies by FracFemale, and the report shows it only in its totals."""
    share = next((value for label, value in report.parameters.items() if label.startswith("FracFemale")), 1.0)
    return share if layout.sex_count == 1 and (np.abs(share * reached - 1) < 0.02).mean() > 0.5 else 1.0


def _candidates(
    row: int, printed: Floats, taken: Floats, mass: Floats, empirical: Callable[[], Floats]
) -> Iterator[Floats]:
    yield printed[row]
    yield empirical()[row]
    if row:
        yield taken[row - 1]
        yield taken[row - 1] * ratio(mass[row], mass[row - 1])  # the same maturity


def _empirical(files: Files, layout: Layout) -> Floats:
    """(year, group, age), from a file of weights at age; NaN without one. A negative year holds from then on."""
    output = np.full((len(layout.years), *layout.shape[2:]), np.nan)
    file = next((file for name in WEIGHT_FILES for file in files if file.lower() == name), None)
    for _, line in lines_of(file, files[file]) if file else ():
        values = [number(word) for word in line.partition("#")[0].split()]
        if len(values) >= 6 + layout.ages.stop and values[5] == FECUNDITY and abs(values[0]) in layout.years:
            at_age = np.array(values[6 + layout.ages.start : 6 + layout.ages.stop])
            for group, (sex, morph) in enumerate(layout.groups):
                if values[2:5] == [sex, morph.pattern, morph.settlement] and np.isfinite(at_age).all():
                    output[int(abs(values[0])) - layout.years.start, group] = at_age
    return carried(output)
