"""The latest data, lined up as a rule sees them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.errors import InputError, quoted, unknown
from hcrlab.fishery import Fishery
from hcrlab.fishery.tables import Columns, read_yearly
from hcrlab.fishery.text import read_bytes
from hcrlab.reading import MOST_YEARS, Options
from hcrlab.rules import Observations
from hcrlab.rules.observations import ESTIMATES

Given = Mapping[str, Sequence[float | None]]
LARGEST = 1e15


def series_of(fishery: Fishery) -> dict[str, str]:
    """The columns that a table may have beside the year, with their labels."""
    return {"catch": "catch", "tac": "TAC", **fishery.context.indices, **ESTIMATES}


def catch_columns(fishery: Fishery) -> dict[str, str]:
    return {f"catch_{name}": f"{label} catch" for name, label in fishery.context.fleets.items()}


def read_data(fishery: Fishery, path: Path, options: Options, notes: list[str]) -> Columns:
    known = [*series_of(fishery), *catch_columns(fishery), *(f"{name}_cv" for name in fishery.indices)]
    columns = read_yearly(path.name, read_bytes(path), known, options, notes, every_catch=False)
    return {
        name: values for name, values in columns.items() if name.removesuffix("_cv") == name or name in fishery.indices
    }


def with_total_catch(fishery: Fishery, given: Given) -> Columns:
    """Catches by fleet are added up. A year in which any is missing has no total."""
    fleets = catch_columns(fishery)
    columns = {name: list(values) for name, values in given.items() if name not in fleets or name in fishery.indices}
    if "catch" not in given and any(name in given for name in fleets):
        for name in [name for name in fleets if name not in given][:1]:
            raise InputError("data", f"there is no column {name}. Give every fleet's catch, or their total as catch")
        rows = zip(*(given[name] for name in fleets), strict=True)
        columns["catch"] = [None if None in row else math.fsum(value or 0 for value in row) for row in rows]
    return columns


@dataclass(frozen=True)
class Data:
    """Each series is (year), from `first_year` to the year before `year`, with NaN where it is missing."""

    fishery: Fishery
    first_year: int
    year: int  # whose TAC is set
    series: dict[str, Floats]
    ends: dict[str, int]  # by index: the last year for which it is known, or should be
    notes: list[str]

    @classmethod
    def of(cls, fishery: Fishery, given: Given, last_tac: float | None = None, year: int | None = None) -> "Data":
        by_year, notes = _checked(fishery, given), []
        known = [own for values in by_year.values() for own in values]
        if not known:
            raise InputError("data", "the table has no values")
        first, last = min(known), max(known)
        if year is None:
            # A table of late indices alone is newer than it looks: data to 2007 may set the TAC of 2009.
            newest = [name for name, values in by_year.items() if last in values]
            year = last + 1 + min(fishery.indices[name].lag if name in fishery.indices else 0 for name in newest)
        if not first < year <= first + MOST_YEARS:
            raise InputError(
                "year", f"must be after {first}, the table's first year, and within {MOST_YEARS} years of it"
            )
        if year <= last:
            notes.append(f"The rows from {year} on are left out.")
        if last_tac is not None:
            if not 0 <= last_tac <= LARGEST:
                raise InputError("last_tac", f"must be a number of tonnes from 0 up, not {quoted(last_tac)}")
            if (stated := by_year["tac"].get(year - 1, last_tac)) != last_tac:
                notes.append(f"The last TAC is taken as {last_tac:,.6g} t, and not the table's {stated:,.6g} t.")
            by_year["tac"][year - 1] = last_tac
        ends, early = {}, []
        for name, index in fishery.indices.items():
            ends[name] = max([year - 1 - index.lag, *(own for own in by_year[name] if own < year)])
            early += [f"the {index.label} of {ends[name]}"] * (ends[name] > year - 1 - index.lag)
        if early:
            notes.append(
                f"In the simulations, the TAC of {year} is set before these are known: {', '.join(early)}. "
                "They are used. Check that the TAC is for the year that is meant."
            )
        series = {name: np.array([own.get(y, np.nan) for y in range(first, year)]) for name, own in by_year.items()}
        return cls(fishery, first, year, series, ends, notes)

    def years_of(self, index: str | None) -> tuple[int, ...]:
        """Those in which an index has a value above zero."""
        return tuple((self.first_year + np.flatnonzero(self.series[index] > 0)).tolist()) if index else ()

    def observations(self, replicates: int = 1) -> Observations:
        every = {name: np.repeat(values[:, None], replicates, axis=1) for name, values in self.series.items()}
        context, estimates = self.fishery.context, {name: every[name] for name in ESTIMATES}
        seen = Observations.of(context, self.first_year, every["catch"], every["tac"], every, estimates)
        return replace(seen, lags=np.array([self.year - 1 - self.ends[name] for name in context.indices], np.int64))

    def supposing(self, index: str, values: Floats) -> Observations:
        """A replicate for each value that the index's newest might have."""
        if index not in self.ends or self.ends[index] < self.first_year:
            raise unknown(
                "what_if.index", "index", index, [name for name, end in self.ends.items() if end >= self.first_year]
            )
        usual = self.observations(len(values))
        levels = {name: np.repeat(self.series[name][:, None], len(values), axis=1) for name in self.ends}
        levels[index][self.ends[index] - self.first_year] = values
        changed = Observations.of(usual.context, self.first_year, usual.catch, usual.tac, levels, usual.estimates)
        return replace(changed, lags=usual.lags)

    def columns(self) -> Columns:
        """As it was used, without the series that it lacks."""
        held = {name: values for name, values in self.series.items() if not np.isnan(values).all()}
        cells: Columns = {name: [None if math.isnan(v) else v for v in own.tolist()] for name, own in held.items()}
        return {"year": [*range(self.first_year, self.year)], **cells}


def _checked(fishery: Fishery, given: Given) -> dict[str, dict[int, float]]:
    """Every series by year, without its missing values."""
    if "year" not in given or len({len(values) for values in given.values()}) > 1:
        raise InputError("data", "needs a year column, and as many values in each of the others")
    columns, labels = with_total_catch(fishery, given), series_of(fishery)
    years = []
    for year in columns.pop("year"):
        if year is None or not 0 <= year <= 9999 or year % 1 or int(year) in years:
            raise InputError("data, year", f"{quoted(year)} is given twice, or is not a whole year")
        years.append(int(year))
    found: dict[str, dict[int, float]] = {name: {} for name in labels}
    for name, values in columns.items():
        if name not in labels:
            raise unknown("data", "column", name, labels)
        for year, value in zip(years, values, strict=True):
            if value is not None and not math.isnan(value):
                if not 0 <= value <= (5 if name == "assessed_status" else LARGEST):
                    hint = ". Give it as a fraction, such as 0.25 for 25%" * (name == "assessed_status")
                    raise InputError(
                        f"data, {year}, {name}", f"{value:g} is {'negative' if value < 0 else 'too large'}{hint}"
                    )
                found[name][year] = float(value)
    return found
