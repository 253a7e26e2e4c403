"""The latest data, lined up as a rule sees them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from hcrlab.advice.wording import tonnes
from hcrlab.arrays import Floats
from hcrlab.controls import Context
from hcrlab.errors import InputError, quoted, unknown
from hcrlab.fishery import Fishery
from hcrlab.fishery.tables import Columns, read_yearly
from hcrlab.fishery.text import read_bytes
from hcrlab.language import listed, tr
from hcrlab.reading import MAX_YEARS, Options
from hcrlab.rules import Observations, Rule
from hcrlab.rules.at_age import AtAge
from hcrlab.rules.constraints import needs_of
from hcrlab.rules.observations import EFFORT, ESTIMATES, EXPECTED_CATCH, MEAN_LENGTH
from hcrlab.rules.sectors import MAX_EFFORT

Given = Mapping[str, Sequence[float | None]]
LARGEST = 1e15
FRACTIONS = {"assessed_status": 5, EFFORT: MAX_EFFORT}  # the most that each can be


class TableError(InputError):
    """Why the data cannot serve. Its `problem` is a whole sentence, which can be shown without the field."""


class LackingError(TableError):
    """Nothing is wrong, but something is still to be given. `column` is its key, if the table has none of it."""

    def __init__(self, field: str, problem: str, column: str = "") -> None:
        super().__init__(field, problem)
        self.column = column


def series_of(fishery: Fishery) -> dict[str, str]:
    """The columns that a table may have beside the year, with their labels."""
    estimates = {name: tr(label) for name, label in ESTIMATES.items()}
    estimates |= {EXPECTED_CATCH: tr("expected catch, with discards")} if fishery.context.assessable else {}
    estimates[MEAN_LENGTH] = fishery.context.indices.get(MEAN_LENGTH) or tr("mean length of the catch")
    effort = tr("effort limit (1 is the effort of {year})", year=fishery.context.last_year)
    return {"catch": tr("catch"), "tac": tr("TAC"), EFFORT: effort, **fishery.context.indices, **estimates}


def series_used(rule: Rule, context: Context) -> list[str]:
    """Every index and the catch, if the rule does not say."""
    unstated = ["catch", *context.indices] if type(rule).needs is Rule.needs else []
    unstated += ["tac", "catch", EXPECTED_CATCH] * rule.needs_ages  # of the years after the assessment
    return list(dict.fromkeys([*unstated, *(need.series for need in needs_of(rule, context))]))


def catch_columns(fishery: Fishery) -> dict[str, str]:
    return {f"catch_{name}": tr("{fleet} catch", fleet=label) for name, label in fishery.context.fleets.items()}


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
            said = tr("The table lacks the {series}. Give every fleet's catch, or their total.", series=fleets[name])
            raise LackingError("data", said, name)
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
    at_age: AtAge | None = None  # for a rule that `needs_ages`

    @classmethod
    def of(cls, fishery: Fishery, given: Given, last_tac: float | None = None, year: int | None = None) -> "Data":
        by_year, notes = _checked(fishery, given), []
        known = [known_year for values in by_year.values() for known_year in values]
        if not known:
            raise LackingError("data", tr("The table has no values yet."))
        first, last = min(known), max(known)
        if year is None:
            # A table of late indices alone is newer than it looks: data to 2007 may set the TAC of 2009.
            newest = [name for name, values in by_year.items() if last in values]
            year = last + 1 + min(fishery.indices[name].lag if name in fishery.indices else 0 for name in newest)
        if not first < year <= first + MAX_YEARS:
            raise TableError(
                "year",
                tr("The TAC's year must be from {first} to {last}.", first=first + 1, last=first + MAX_YEARS),
            )
        if year <= last:
            notes.append(tr("The rows from {year} on are left out.", year=year))
        if last_tac is not None:
            if not 0 <= last_tac <= LARGEST:
                raise TableError(
                    "last_tac", tr("The last TAC must be a number of tonnes from 0 up, not {value:g}.", value=last_tac)
                )
            if (stated := by_year["tac"].get(year - 1, last_tac)) != last_tac:
                both = {"taken": tonnes(last_tac), "stated": tonnes(stated)}
                notes.append(tr("The last TAC is taken as {taken}, and not the table's {stated}.", **both))
            by_year["tac"][year - 1] = last_tac
        ends, early, labels = {}, [], series_of(fishery)
        for name, index in fishery.indices.items():
            ends[name] = max([year - 1 - index.lag, *(known_year for known_year in by_year[name] if known_year < year)])
            if ends[name] > year - 1 - index.lag:
                early.append(tr("the {series} of {year}", series=labels[name], year=ends[name]))
        if early:
            notes.append(
                tr(
                    "Check that the TAC is meant for {year}: the simulations set it without {values}.",
                    year=year,
                    values=listed(early),
                )
            )
        series = {
            name: np.array([series.get(y, np.nan) for y in range(first, year)]) for name, series in by_year.items()
        }
        return cls(fishery, first, year, series, ends, notes)

    def years_of(self, index: str | None) -> tuple[int, ...]:
        """Those in which an index has a value above zero."""
        return tuple((self.first_year + np.flatnonzero(self.series[index] > 0)).tolist()) if index else ()

    def observations(self, replicates: int = 1) -> Observations:
        every = {name: np.repeat(values[:, None], replicates, axis=1) for name, values in self.series.items()}
        context, estimates = (
            self.fishery.context,
            {name: every[name] for name in (*ESTIMATES, EXPECTED_CATCH, MEAN_LENGTH) if name in every},
        )
        seen = Observations.of(context, self.first_year, every["catch"], every["tac"], every, estimates)
        lags = np.array([self.year - 1 - self.ends[name] for name in context.indices], np.int64)
        return replace(
            seen, lags=lags, effort=every[EFFORT], at_age=self.at_age and self.at_age.of_replicate(0, replicates)
        )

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
        return replace(changed, lags=usual.lags, effort=usual.effort, at_age=usual.at_age)

    def columns(self) -> Columns:
        """As it was used, without the series that it lacks."""
        held = {name: values for name, values in self.series.items() if not np.isnan(values).all()}
        cells: Columns = {
            name: [None if math.isnan(v) else v for v in series.tolist()] for name, series in held.items()
        }
        return {"year": [*range(self.first_year, self.year)], **cells}


def _checked(fishery: Fishery, given: Given) -> dict[str, dict[int, float]]:
    """Every series by year, without its missing values."""
    if "year" not in given or len({len(values) for values in given.values()}) > 1:
        raise TableError("data", tr("The table needs a column of years, and as many values in each of the others."))
    columns, labels = with_total_catch(fishery, given), series_of(fishery)
    years = []
    for year in columns.pop("year"):
        if year is None or not 0 <= year <= 9999 or year % 1 or int(year) in years:
            raise TableError("data, year", tr("{year} is given twice, or is not a whole year.", year=quoted(year)))
        years.append(int(year))
    series: dict[str, dict[int, float]] = {name: {} for name in labels}
    for name, values in columns.items():
        if name not in labels:
            raise unknown("data", "column", name, labels)
        for year, value in zip(years, values, strict=True):
            if value is not None and not math.isnan(value):
                if not 0 <= value <= FRACTIONS.get(name, LARGEST):
                    raise TableError(f"data, {year}, {name}", _out_of_range(name, labels[name], year, value))
                series[name][year] = float(value)
    return series


def _out_of_range(name: str, label: str, year: int, value: float) -> str:
    cell = {"series": label, "year": year, "value": value}
    if value < 0:
        return tr("The {series} of {year} is negative: {value:g}.", **cell)
    if name in FRACTIONS:
        return tr("The {series} of {year} must be a fraction, such as 0.25 for 25%, and not {value:g}.", **cell)
    return tr("The {series} of {year} is too large: {value:g}.", **cell)
