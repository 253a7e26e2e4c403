"""What a fit estimates, and the scale that it searches on."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.errors import InputError
from hcrlab.fishery.estimates import value_at
from hcrlab.fishery.fit_plan import Parameter
from hcrlab.fishery.model import Model
from hcrlab.fishery.selectivity import Deviations
from hcrlab.fishery.values import Group, of_group

SIZE = "recruitment.unfished_spawning_biomass"
RECRUITMENT = "recruitment residuals"  # the name of their part of the objective
DEVIATION_BOUND = 8  # standard deviations
# The likelihood does not determine these, or finds them in closed form.
NOT_ESTIMABLE = (
    "sigma",
    "catchability",
    "unfished_value",
    "share",
    "price",
    "timing",
    "time",
    "year",
    "lag",
    "legal_size",
)


@dataclass(frozen=True)
class Free:
    name: str
    start: float
    about: Parameter

    def searched(self, value: float) -> float:
        return math.log(value) if self.about.log else value

    def natural(self, searched: Floats) -> Floats:
        return np.exp(searched) if self.about.log else searched


def is_size(name: str) -> bool:
    """Whether a dotted key is the size of a stock."""
    return name == SIZE or name.startswith(f"{SIZE}.")


def stock_of(name: str) -> str | None:
    """The stock that a size belongs to; None if it is that of all."""
    return name.removeprefix(SIZE).removeprefix(".") or None


@dataclass(frozen=True)
class DeviationSeries:
    """One series of yearly deviations."""

    kind: str
    path: str  # of its values
    years: range
    sigma: float
    autocorrelation: Any = 0.0  # its autocorrelation, which may be an array over replicates


def series_in(model: Model) -> list[DeviationSeries]:
    recruitment = model.recruitment
    series = []

    def add(kind: str, path: str, deviations: Deviations, name: str, sigma: float, autocorrelation: Any = 0.0) -> None:
        if deviations.years:
            series.append(DeviationSeries(kind, f"{path}.values.{name}", deviations.years, sigma, autocorrelation))

    for stock in model.population.stocks:
        sigma, autocorrelation = (
            of_group(value, Group(stock)) for value in (recruitment.sigma, recruitment.autocorrelation)
        )
        add(RECRUITMENT, "recruitment.residuals", recruitment.residuals, stock, sigma, autocorrelation)
    if areas := recruitment.area_variation:
        for area in model.population.areas:
            add("area deviations", "recruitment.area_variation", areas, area, areas.sigma)
    for name, selectivity in model.selectivities.items():
        if variation := selectivity.variation:
            path = f"{name}.selectivity.{'shift' if selectivity.shift else 'tilt'}"
            for series_name in variation.names:
                add("selectivity deviations", path, variation, series_name, variation.sigma)
    return series


def free_parameters(model: Model, last_year: int) -> list[Free]:
    """Those that `fit.parameters` names, and then the deviations."""
    free = []
    for name, about in (model.fit.parameters if model.fit else {}).items():
        where, start = f'fit.parameters."{name}"', value_at(model, name)
        if about.fixed:
            continue
        if start is None:
            raise InputError(where, "this is not one number of the model. For a table, add the stock, sex or area")
        if name.startswith(("fit.", "population.")) or any(part.endswith(NOT_ESTIMABLE) for part in name.split(".")):
            raise InputError(where, "this cannot be estimated")
        if not about.low <= start <= about.high:
            raise InputError(where, f"the starting value, {start:g}, is outside its bounds")
        free.append(Free(name, start, about))
    for series in series_in(model):
        if series.sigma <= 0 or series.years.start < model.start.year or series.years[-1] > last_year:
            years = f"{model.start.year} to {last_year}"
            raise InputError(series.path.partition(".values")[0], f"needs a sigma above 0, and years within {years}")
        about = Parameter(low=-DEVIATION_BOUND * series.sigma, high=DEVIATION_BOUND * series.sigma)
        names = (f"{series.path}.{year}" for year in series.years)
        free += [Free(name, value_at(model, name) or 0.0, about) for name in names]
    if not free:
        raise InputError("fit.parameters", "nothing is marked to be estimated")
    return free
