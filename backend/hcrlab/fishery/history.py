"""What was really caught, set and observed."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.errors import InputError
from hcrlab.fishery.model import Model
from hcrlab.fishery.tables import Columns

FILE = "history.csv"


@dataclass(frozen=True)
class History:
    years: range
    catch: Floats  # (year, fleet), t
    tac: Floats  # (year); NaN where there was none
    indices: dict[str, Floats]  # (year) for each real series; the other indices are simulated

    @staticmethod
    def column_names(model: Model) -> list[str]:
        return [*(f"catch_{fleet}" for fleet in model.fleets), "tac", *model.indices]

    @classmethod
    def of(cls, columns: Columns, model: Model) -> Self:
        series = {name: np.array(values, dtype=np.float64) for name, values in columns.items()}
        years = range(int(series["year"][0]), int(series["year"][-1]) + 1)
        for year in sorted(set(years) - set(series["year"]))[:1]:
            raise InputError(FILE, f"there is no row for {year}. Every year needs a catch, even if it is 0")
        for fleet in model.fleets:
            name = f"catch_{fleet}"
            if name not in series:
                raise InputError(FILE, f'there is no "{name}" column')
            for row in np.flatnonzero(np.isnan(series[name]))[:1]:
                raise InputError(f"{FILE}, {years[row]}, {name}", "is missing. Write 0 if nothing was caught")
        if model.start.year not in years:
            raise InputError("start.year", f"must be a year of {FILE}, from {years[0]} to {years[-1]}")
        indices = {name: series[name] for name in model.indices if name in series}
        for name, values in indices.items():
            if not (values[years.index(model.start.year) :] > 0).any():
                raise InputError(f"{FILE}, {name}", f"needs a value from {model.start.year} on, to set its scale")
        catch = np.column_stack([series[f"catch_{fleet}"] for fleet in model.fleets])
        return cls(years, catch, series.get("tac", np.full(len(years), np.nan)), indices)
