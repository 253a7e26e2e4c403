"""What was caught, set and observed."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from hcrlab.arrays import Bools, Floats
from hcrlab.errors import InputError, ProblemsError, noted, refuse, unknown
from hcrlab.fishery.model import Model
from hcrlab.fishery.tables import Columns, newer_years
from hcrlab.reading import MAX_YEARS

FILE = "history.csv"


def part_columns(model: Model, prefix: str) -> list[str]:
    """A name for each fleet on each stock."""
    stocks = model.population.stocks
    return [f"{prefix}_{fleet}" + f"_{stock}" * (len(stocks) > 1) for fleet in model.fleets for stock in stocks]


@dataclass(frozen=True)
class History:
    years: range
    catch: Floats  # (year, fleet), t
    by_part: Floats | None  # (year, fleet x stock), where the catch is known by stock
    rates: Floats | None  # (year, fleet x stock), where harvest rates stand in for the catch
    tac: Floats  # (year); NaN where there was none
    indices: dict[str, Floats]  # (year) for each real series; the other indices are simulated
    cvs: dict[str, Floats]
    newer: dict[str, dict[int, float]]  # by index and year: real values from after the last catch

    def landings_from(self, year: int) -> Floats:
        """(year, fleet or part)."""
        return (self.catch if self.by_part is None else self.by_part)[self.years.index(year) :]

    def measured(self, index: str) -> dict[int, float]:
        """An index's real values by year, with any that are newer than the catches."""
        values = dict(zip(self.years, self.indices.get(index, ()), strict=False)) | self.newer.get(index, {})
        return {year: float(value) for year, value in values.items() if value > 0}

    @staticmethod
    def column_names(model: Model) -> list[str]:
        catches = [f"catch_{fleet}" for fleet in model.fleets] + part_columns(model, "catch")
        observed = [name + suffix for suffix in ("", "_cv") for name in model.indices]
        return list(dict.fromkeys([*catches, "tac", *observed, *part_columns(model, "harvest")]))

    @classmethod
    def of(cls, columns: Columns, model: Model) -> Self:
        series, years, problems = _series(columns)
        known, start = cls.column_names(model), model.start.year
        problems += [unknown(FILE, "column", name, known) for name in series if name not in ("year", *known)]
        series = {name: values for name, values in series.items() if name in ("year", *known)}
        newer = _newer(series, model)
        if newer:
            years = range(years.start, min(min(values) for values in newer.values()))
            series = {name: values[series["year"] < years.stop] for name, values in series.items()}
        if start not in years:
            where = f"must be a year of {FILE}, from {years[0]} to {years[-1]}"
            problems.append(InputError("fishery.toml, start.year", where))
        indices = {name: series[name] for name in model.indices if name in series}
        cvs = {name: series[f"{name}_cv"] for name in indices if f"{name}_cv" in series}
        problems += _observed(series, model)
        with noted(problems):
            removals = _removals(series, model)
        if model.assessment and (last := start + len(model.assessment.numbers) - 1) > years[-1]:
            problems.append(InputError(FILE, f"ends in {years[-1]}, but the assessment runs to {last}"))
        refuse(problems)
        return cls(years, *removals, series.get("tac", np.full(len(years), np.nan)), indices, cvs, newer)


def check_years(columns: Columns) -> None:
    """What can be told of a history without its model."""
    refuse(_series(columns)[2])


def _series(columns: Columns) -> tuple[dict[str, Floats], range, list[InputError]]:
    """The columns as arrays, the years that they span, and any gaps and impossible values."""
    series = {name: np.array(values, dtype=np.float64) for name, values in columns.items()}
    given = series.get("year", np.zeros(0))
    if not len(given) or any(values.shape != given.shape for values in series.values()):
        raise InputError(FILE, "needs a column of years, and a value or a blank in every other column for each")
    if not ((given >= 0) & (given <= 9999) & (given == given.round())).all() or (np.diff(given) <= 0).any():
        raise InputError(f"{FILE}, year", "must be whole years, in order, each given once")
    years = range(int(given[0]), int(given[-1]) + 1)
    if len(years) > MAX_YEARS:
        raise InputError(FILE, f"runs from {years[0]} to {years[-1]}, and the limit is {MAX_YEARS} years")
    problems = []
    for row in np.flatnonzero(np.diff(given) > 1):
        first, last = int(given[row]) + 1, int(given[row + 1]) - 1
        gap = f"is no row for {first}" if first == last else f"are no rows for {first} to {last}"
        problems.append(InputError(FILE, f"there {gap}. Every year needs a catch, even if it is 0"))
    for name, values in series.items():
        problems += _cells(series, name, (values < 0) | np.isinf(values), "must be a finite number, and not negative")
    return series, years, problems


def _newer(series: dict[str, Floats], model: Model) -> dict[str, dict[int, float]]:
    """Each index that runs past the catches, up to its last value, with NaN in any gap."""
    years, catches = series["year"].astype(int), [f"catch_{f}" for f in model.fleets] + part_columns(model, "catch")
    measured = {name: years[series[name] > 0].tolist() for name in model.indices if name in series}
    newer = newer_years(
        (year for name in catches if name in series for year in years[~np.isnan(series[name])].tolist()),
        (year for its in measured.values() for year in its),
    )
    if not newer or years[-len(newer) :].tolist() != list(newer):
        return {}
    return {
        name: dict(zip(range(newer.start, its[-1] + 1), series[name][-len(newer) :].tolist(), strict=False))
        for name, its in measured.items()
        if its and its[-1] in newer
    }


def _cells(series: dict[str, Floats], name: str, wrong: Bools, problem: str) -> list[InputError]:
    return [InputError(f"{FILE}, {year:.0f}, {name}", problem) for year in series["year"][wrong]]


def _observed(series: dict[str, Floats], model: Model) -> Iterator[InputError]:
    for name in filter(series.__contains__, model.indices):
        seen, cv = series[name] > 0, f"{name}_cv"
        if model.start.year <= series["year"][-1] and not seen[series["year"] >= model.start.year].any():
            yield InputError(f"{FILE}, {name}", f"needs a value from {model.start.year} on, to set its scale")
        if cv in series:
            yield from _cells(series, cv, seen & ~(series[cv] > 0), "must be above 0 in every year with a value")


def _removals(series: dict[str, Floats], model: Model) -> tuple[Floats, Floats | None, Floats | None]:
    by_fleet, by_part = [f"catch_{fleet}" for fleet in model.fleets], part_columns(model, "catch")
    forms, years, problems = (by_fleet, by_part, part_columns(model, "harvest")), series["year"], []
    given = [name for name in series if any(name in form for form in forms)]
    for name in given:
        problems += _cells(series, name, np.isnan(series[name]), "is missing. Write 0 if nothing was caught")
    names = next((form for form in forms if set(given) <= set(form)), None)
    if names is None:
        mixed = "give the catch by fleet, or by fleet and stock, or as harvest rates, but not a mixture"
        raise ProblemsError([*problems, InputError(FILE, mixed)])
    stocks, as_rates = len(names) // len(by_fleet), names[0].startswith("harvest_")
    for first in range(0, len(names), stocks):
        if not set(names[first : first + stocks]) & set(given):
            problems.append(InputError(FILE, f'there is no "{names[first]}" column'))
    if as_rates and model.start.year != years[0]:
        problems.append(InputError(FILE, f"harvest rates must start with the model, in {model.start.year}"))
    if as_rates and (model.assessment or model.production):
        kind = "a surplus-production model" if model.production else "a fishery with an assessment"
        problems.append(InputError(FILE, f"{kind} needs catches, not harvest rates"))
    refuse(problems)
    table = np.column_stack([series.get(name, np.zeros(len(years))) for name in names])
    if as_rates:
        return np.zeros((len(years), len(by_fleet))), None, table
    return table.reshape(len(years), -1, stocks).sum(axis=2), table if stocks > 1 else None, None
