"""A run's years, seasons, areas, morphs and ages, and its tables as arrays over them.

A *group* is one sex of one morph, which is what Stock Synthesis itself numbers as a morph.
"""

from dataclasses import dataclass
from itertools import count, takewhile
from typing import Any, NamedTuple, Self

import numpy as np

from hcrlab.arrays import Floats, Ints
from hcrlab.errors import InputError
from hcrlab.fishery.limits import MAX_CELLS, MAX_SEASONS, OLDEST_AGE
from hcrlab.importing.stock_synthesis.report import Report, ReportTable, number
from hcrlab.importing.stock_synthesis.support import unsupported

MAX_SIZE = 10_000_000  # years x seasons x groups x ages x (areas and fleets)


class Morph(NamedTuple):
    pattern: int
    settlement: int
    platoon: int


@dataclass(frozen=True)
class Layout:
    history: range
    years: range  # with those of any forecast
    lengths: Floats  # (season), in years
    area_count: int
    sex_count: int
    morphs: list[Morph]
    group_of: Ints  # by the report's number for a morph; -1 for none
    ages: range

    @classmethod
    def of(cls, report: Report) -> Self:
        series, numbers = report["TIME_SERIES"], report["NUMBERS_AT_AGE"]
        history, years = _years(series, numbers)
        numbers = numbers.where(np.isin(numbers["yr"], years))
        settlement = "settlement" if "settlement" in numbers.columns else "birthseas"
        keys = np.column_stack([numbers.whole(name, 1, 999) for name in ("pattern", settlement, "platoon")])
        morphs, places = np.unique(keys, axis=0, return_inverse=True)
        sexes, group_of = numbers.whole("sex", 1, 2), np.full(10_000, -1)
        group_of[numbers.whole("morph", 1)] = (sexes - 1) * len(morphs) + places.ravel()
        layout = cls(
            history, years, _season_lengths(report), int(numbers.whole("area", 1, 20).max()), int(sexes.max()),
            [Morph(*key) for key in morphs.tolist()], group_of, _ages(report, numbers),
        )  # fmt: skip
        fleets = sum(name.startswith("dead(b)") for name in series.columns)
        if (cells := layout.area_count * len(layout.groups) * len(layout.ages)) > MAX_CELLS:
            raise InputError(numbers.place, f"has {cells:,} cells in a year, and the limit is {MAX_CELLS:,}")
        if np.prod(layout.shape) * (layout.area_count + fleets) > MAX_SIZE:
            raise InputError(report.file, f"its numbers and catches at age pass the limit of {MAX_SIZE:,} values")
        return layout

    @property
    def forecast(self) -> range:
        return range(self.history.stop, self.years.stop)

    @property
    def groups(self) -> list[tuple[int, Morph]]:
        return [(sex, morph) for sex in range(1, self.sex_count + 1) for morph in self.morphs]

    @property
    def shape(self) -> tuple[int, int, int, int]:
        """(year, season, group, age)."""
        return len(self.years), len(self.lengths), len(self.groups), len(self.ages)

    @property
    def seasons(self) -> list[str]:
        return [f"season{place}" for place in range(1, len(self.lengths) + 1)]

    @property
    def areas(self) -> list[str]:
        return [f"area{place}" for place in range(1, self.area_count + 1)]

    @property
    def sexes(self) -> list[str]:
        return ["female", "male"][: self.sex_count]

    @property
    def morph_names(self) -> list[str]:
        """Each by what tells it from the others."""
        telling = [kind for kind in Morph._fields if len({getattr(morph, kind) for morph in self.morphs}) > 1]
        return ["_".join(f"{kind}{getattr(morph, kind)}" for kind in telling) for morph in self.morphs]

    def population(self) -> dict[str, Any]:
        names = {"sexes": self.sexes, "areas": self.areas, "morphs": self.morph_names}
        names |= {"seasons": dict(zip(self.seasons, self.lengths.tolist(), strict=True))}  # type: ignore[dict-item]
        return {"first_age": self.ages[0], "last_age": self.ages[-1]} | {k: v for k, v in names.items() if len(v) > 1}

    def season_of(self, table: ReportTable) -> Ints:
        return table.whole("seas", 1, len(self.lengths)) - 1

    def group_in(self, table: ReportTable) -> Ints:
        """(row); -1 for a morph that has no fish."""
        return self.group_of[table.whole("morph", 1)]

    def at_age(self, table: ReportTable, undefined: float | None = None) -> Floats:
        """(year, season, group, age); NaN where there is no row. `undefined` stands in for what is not a number."""
        table.require(~np.isnan(table["yr"]), "the year must be a number")
        table = table.where(np.isin(table["yr"], self.years))
        table = table.where(self.group_in(table) >= 0)
        values, gathered = table.at_age(self.ages), np.full(self.shape, np.nan)
        if undefined is not None:
            values = np.nan_to_num(values, nan=undefined)
        table.require(values >= 0, "each age needs a number, which cannot be negative")
        gathered[table.whole("yr") - self.years.start, self.season_of(table), self.group_in(table)] = values
        return gathered

    def by_area(self, series: ReportTable, column: str) -> Floats:
        """(year, season, area), of a column of TIME_SERIES; NaN where it is blank."""
        series = series.where(np.isin(series["yr"], self.years))
        gathered = np.full((*self.shape[:2], self.area_count), np.nan)
        areas = series.whole("area", 1, self.area_count) - 1
        gathered[series.whole("yr") - self.years.start, self.season_of(series), areas] = series[column]
        return gathered


def carried(values: Floats) -> Floats:
    """With each missing year taken from the one before, or at the start from the first that there is."""
    filled = values.copy()
    for order in (filled, filled[::-1]):
        for year in range(1, len(order)):
            np.copyto(order[year], order[year - 1], where=np.isnan(order[year]))
    return filled


def _years(series: ReportTable, numbers: ReportTable) -> tuple[range, range]:
    """The history, and that with the forecast. Beside MCMC draws, a report's forecast is all zeros."""
    past = np.unique(series.where(series.words == "TIME").whole("yr"))
    if len(past) < 2 or past[-1] - past[0] >= len(past):
        raise InputError(series.place, "needs a row for each of two or more years in a run")
    if not np.isin(past, numbers["yr"]).all():
        raise InputError(numbers.place, f"has no rows for {np.setdiff1d(past, numbers['yr'])[0]:.0f}")
    spawning = set(series["yr"][(series.words == "FORE") & (series["spawnbio"] > 0)]) & set(numbers["yr"])
    first, end = int(past[0]), int(past[-1]) + 1
    return range(first, end), range(first, end + len([*takewhile(spawning.__contains__, count(end))]))


def _season_lengths(report: Report) -> Floats:
    lengths = np.array([number(word) for word in report.stated("season_durations")])
    if not 0 < len(lengths) <= MAX_SEASONS or not (lengths > 0).all():
        raise InputError(report["DEFINITIONS"].place, f"needs Season_Durations, for 1 to {MAX_SEASONS} seasons")
    if abs(lengths.sum() - 1) > 1e-3:
        raise unsupported(report, f"seasons as years (its year lasts {12 * lengths.sum():.3g} months)")
    return lengths


def _ages(report: Report, numbers: ReportTable) -> range:
    """From the age at which fish settle."""
    every = range(len([*takewhile(lambda age: str(age) in numbers.columns, count())]))
    if not 2 < len(every) <= OLDEST_AGE + 1:
        raise InputError(numbers.place, f"needs a column for each age from 0 to between 2 and {OLDEST_AGE}")
    present, morphs = numbers.at_age(every) > 0, numbers["morph"]
    youngest = {int(present[morphs == morph].any(axis=0).argmax()) for morph in set(morphs[present.any(axis=1)])}
    if len(youngest) > 1:
        raise unsupported(report, "settlements at different ages")
    if not youngest:
        raise InputError(numbers.place, "has no fish")
    return every[youngest.pop() :]
