"""What was caught, set and observed."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.errors import InputError
from hcrlab.fishery.model import Model
from hcrlab.fishery.tables import Columns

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

    @staticmethod
    def column_names(model: Model) -> list[str]:
        catches = [f"catch_{fleet}" for fleet in model.fleets] + part_columns(model, "catch")
        observed = [name + suffix for suffix in ("", "_cv") for name in model.indices]
        return list(dict.fromkeys([*catches, "tac", *observed, *part_columns(model, "harvest")]))

    @classmethod
    def of(cls, columns: Columns, model: Model) -> Self:
        series = {name: np.array(values, dtype=np.float64) for name, values in columns.items()}
        years = range(int(series["year"][0]), int(series["year"][-1]) + 1)
        for year in sorted(set(years) - set(series["year"]))[:1]:
            raise InputError(FILE, f"there is no row for {year}. Every year needs a catch, even if it is 0")
        if model.start.year not in years:
            raise InputError("start.year", f"must be a year of {FILE}, from {years[0]} to {years[-1]}")
        indices = {name: series[name] for name in model.indices if name in series}
        for name, values in indices.items():
            if not (values[years.index(model.start.year) :] > 0).any():
                raise InputError(f"{FILE}, {name}", f"needs a value from {model.start.year} on, to set its scale")
        cvs = {name: series[f"{name}_cv"] for name in indices if f"{name}_cv" in series}
        for name, values in cvs.items():
            for row in np.flatnonzero((indices[name] > 0) & ~(values > 0))[:1]:
                raise InputError(f"{FILE}, {years[row]}, {name}_cv", "must be above 0 in every year with a value")
        tac = series.get("tac", np.full(len(years), np.nan))
        return cls(years, *_removals(series, years, model), tac, indices, cvs)


def _removals(series: dict[str, Floats], years: range, model: Model) -> tuple[Floats, Floats | None, Floats | None]:
    by_fleet, by_part = [f"catch_{fleet}" for fleet in model.fleets], part_columns(model, "catch")
    given = [name for name in series if name.startswith(("catch_", "harvest_")) and name not in model.indices]
    for name in given:
        for row in np.flatnonzero(np.isnan(series[name]))[:1]:
            raise InputError(f"{FILE}, {years[row]}, {name}", "is missing. Write 0 if nothing was caught")
    names = next(
        (form for form in (by_fleet, by_part, part_columns(model, "harvest")) if set(given) <= set(form)), None
    )
    if names is None:
        raise InputError(FILE, "give the catch by fleet, or by fleet and stock, or as harvest rates, but not a mixture")
    stocks = len(names) // len(by_fleet)
    for first in range(0, len(names), stocks):
        if not set(names[first : first + stocks]) & set(given):
            raise InputError(FILE, f'there is no "{names[first]}" column')
    table = np.column_stack([series.get(name, np.zeros(len(years))) for name in names])
    if names[0].startswith("harvest_"):
        if model.start.year != years.start:
            raise InputError(FILE, f"harvest rates must start with the model, in {model.start.year}")
        return np.zeros((len(years), len(by_fleet))), None, table
    return table.reshape(len(years), -1, stocks).sum(axis=2), table if stocks > 1 else None, None
