"""A new fishery's catches and indices, from the columns that were marked as such."""

import math
import re
import statistics
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from hcrlab.building.biology import logistic
from hcrlab.building.form import Form
from hcrlab.errors import InputError, refuse, unknown
from hcrlab.fishery.tables import Columns, newer_years
from hcrlab.fitting.index_error import RECENT_VALUES, USUAL_SIGMA
from hcrlab.importing.indices import has_ended, interval
from hcrlab.importing.uploads import Chosen, Column, each
from hcrlab.reading import MAX_YEARS

ROLES = ("catch", "tac", "cpue", "survey", "cv", "ssb")


def _label(column: Column) -> str:
    return (
        re.sub(r"(?i)\bcpue\b", "CPUE", re.sub(r"_|[(\[].*?[)\]]", " ", column.series.header)).strip()[:80] or "unnamed"
    )


def _name(text: str, taken: Collection[str], otherwise: str) -> str:
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()
    stem = re.sub(r"^[^a-z]+", "", "_".join(re.findall(r"[a-z0-9]+", plain)))[:30].strip("_") or otherwise
    return next(name for name in (stem, *(f"{stem}{n}" for n in range(2, len(taken) + 3))) if name not in taken)


@dataclass(frozen=True)
class Yearly:
    years: range
    history: Columns
    fleets: dict[str, dict[str, Any]]  # without their selectivity
    indices: dict[str, dict[str, Any]]
    names: dict[str, str]  # of fleets and indices, by their columns' headings
    newer: Columns  # the rows after the last catch

    @property
    def has_real_future(self) -> bool:
        """Whether any real index goes on."""
        return any(name in self.history and not index.get("ended") for name, index in self.indices.items())

    def with_newer(self, history: Columns) -> Columns:
        blank = [None] * len(self.newer["year"])
        return {name: [*values, *self.newer.get(name, blank)] for name, values in history.items()}

    def add(self, name: str, values: Mapping[int, float]) -> None:
        self.history[name] = list(map(values.get, self.years))
        self.newer[name] = [values.get(self.years.stop + ahead) for ahead in range(len(self.newer["year"]))]


def yearly(form: Form, chosen: Chosen, one_fleet: bool) -> Yearly:
    by_role: dict[str, list[Column]] = {role: [] for role in ROLES}
    for column in chosen.yearly:
        if column.use.role not in ROLES:
            raise unknown(column.place, "role", column.use.role, ROLES)
        by_role[column.use.role].append(column)
    indices = by_role["cpue"] + by_role["survey"]
    headings = [column.series.header for column in indices]
    refuse(unknown("goes_on", "index", heading, headings) for heading in form.goes_on if heading not in headings)
    years, newer = _years(form, by_role["catch"], indices)
    data = Yearly(years, {"year": list(map(float, years))}, {}, {}, {}, {"year": list(map(float, newer))})
    _add_fleets(data, form, by_role["catch"], one_fleet)
    if len(by_role["tac"]) > 1:
        raise InputError(by_role["tac"][1].place, "only one column can be the TAC")
    for column in by_role["tac"]:
        data.add("tac", column.tonnes())
    for column in indices:
        _add_index(data, form, column)
    for column in by_role["cv"]:
        _add_cv(data, column)
    return data


def _years(form: Form, catches: Sequence[Column], indices: Sequence[Column]) -> tuple[range, range]:
    """Those of the history, and those after it in which an index is already known."""
    if not catches:
        raise InputError("files", "mark one column as the catch")
    # A catch that is withheld is not a year without fishing.
    caught = [year for column in catches for year in (*column.values(), *column.withheld)]
    measured = [year for column in indices for year in column.values()]
    if not (known := caught + measured):
        raise InputError(catches[0].place, "has no values")
    last = min(max(known), form.last_year or 9999)
    newer = newer_years(caught, (year for year in measured if year <= last))
    years = range(max(min(known), form.first_year or 0), newer.start if newer else last + 1)
    if not 3 <= len(years) <= MAX_YEARS:
        raise InputError("first_year", f"the data cover {len(years):,} years, and must cover 3 to {MAX_YEARS}")
    return years, newer


def _add_fleets(data: Yearly, form: Form, columns: Sequence[Column], one_fleet: bool) -> None:
    def catches(column: Column) -> list[float]:
        values = column.tonnes()
        advice = "Every year needs a catch. Write 0 if nothing was caught, or leave out the first or last years"
        refuse(column.missing(year, advice) for year in data.years if year not in values)
        return [values[year] for year in data.years]

    series = each(catches, columns)
    for column, by_year in zip(columns, series, strict=True):
        if is_total(by_year, [other for other in series if other is not by_year]):
            raise InputError(column.place, "is the sum of the other catches, which would count twice. Do not use it")
    if not any(map(any, series)):
        raise InputError(columns[0].place, "nothing was ever caught")
    labels = [re.sub(r"(?i)^(catch(es)?|landings)\b\W*", "", _label(column)) for column in columns]
    if one_fleet or len(columns) == 1:
        series, labels = [list(map(math.fsum, zip(*series, strict=True)))], ["Fishery"]
    fished = [place for place in range(len(data.years)) if any(catches[place] for catches in series)][-3:]
    lately = [sum(catches[place] for place in fished) for catches in series]
    for label, by_year, part in zip(labels, series, lately, strict=True):
        name = _name(label, data.fleets, "fleet")
        timing = "continuous" if form.catch_timing == "continuous" else 0.5
        data.fleets[name] = {"label": label or "Fleet", "share": part / sum(lately), "timing": timing}
        data.history[f"catch_{name}"] = list(by_year)
    names = list(data.fleets)
    data.names.update({c.series.header: names[min(n, len(names) - 1)] for n, c in enumerate(columns)})


def is_total(whole: Sequence[float], parts: Sequence[Sequence[float]]) -> bool:
    added = map(math.fsum, zip(*parts, strict=True))
    return (
        bool(parts) and any(whole) and all(math.isclose(a, b, rel_tol=0.01) for a, b in zip(whole, added, strict=True))
    )


def owner(data: Yearly, heading: str, among: Collection[str], place: str, what: str) -> str:
    """The fleet or index that a column belongs to. With several to choose from, it must be said."""
    if len(among) == 1 and not heading:
        return next(iter(among))
    if data.names.get(heading) not in among:
        raise InputError(place, f"say which {what} it belongs to")
    return data.names[heading]


def _add_index(data: Yearly, form: Form, column: Column) -> None:
    values = {
        year: value for year, value in column.values().items() if year in data.years or year in data.newer["year"]
    }
    advice = "is 0, which an index cannot be. Leave it blank if it was not measured"
    refuse(InputError(column.series.where(column.keys.index(y)), advice) for y, value in values.items() if not value)
    if len(values) < 2:
        raise InputError(column.place, "an index needs at least two values")
    if min(values) not in data.years:
        raise InputError(column.place, "an index needs a value in a year with a catch, to set its scale")
    taken = ["year", "tac", "catch", *data.history, *data.fleets]
    name = _name(re.sub(r"^(catch|harvest)_|_cv$", "", column.series.key), taken, "index")
    index: dict[str, Any] = {"label": _label(column), "sigma": USUAL_SIGMA}
    if column.use.role == "cpue":
        index["description"] = "How well the fishery is catching (CPUE)."
        index["fleet"] = owner(data, column.use.of, data.fleets, column.place, "catch")
    else:
        index |= survey(name, form, data) | {"description": "What the survey finds."}
    measured = sorted(values)
    overdue = has_ended([year for year in measured if year in data.years], data.years[-1])
    ended = not form.goes_on.get(column.series.header, not has_ended(measured, data.years[-1]))
    if ended or overdue:
        index["ended"] = ended
    if not ended and interval(measured) > 1:
        index["interval"] = interval(measured)
    data.indices[name], data.names[column.series.header] = index, name
    data.add(name, values)


def survey(name: str, form: Form, data: Yearly) -> dict[str, Any]:
    has_curve = (form.survey_50, form.survey_95) != (None, None)
    selectivity = logistic(form, "survey") if has_curve else {"like": f"fleets.{next(iter(data.fleets))}"}
    taken = {"catch_taken": 0.5} if form.catch_timing == "mid_year" and form.survey_timing == 0.5 else {}
    return {"survey": name, "timing": form.survey_timing, "selectivity": selectivity} | taken


def _add_cv(data: Yearly, column: Column) -> None:
    name = owner(data, column.use.of, data.indices, column.place, "index")
    if f"{name}_cv" in data.history:
        raise InputError(column.place, "another column is already the CV of this index")
    values = column.values(0.01 if column.unit == "%" else 1)
    seen = [year for year, value in zip(data.years, data.history[name], strict=True) if value]
    refuse(column.missing(year, "A year with an index needs a CV above 0") for year in seen if not values.get(year))
    if max(values.values()) > 3:
        raise InputError(column.place, "has a CV above 3. If these are percentages, choose % as the unit")
    data.add(f"{name}_cv", values)
    data.indices[name]["sigma"] = round(
        statistics.fmean(math.log1p(values[y] ** 2) for y in seen[-RECENT_VALUES:]) ** 0.5, 4
    )
