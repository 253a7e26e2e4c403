"""The `[fit]` section: what is estimated, and from what."""

from typing import Literal, Self

from pydantic import Field, model_validator

from hcrlab.errors import InputError
from hcrlab.fishery.values import Name, Section


class Parameter(Section):
    low: float
    """The lower bound of the search. Unit: the parameter's."""
    high: float
    """The upper bound. Unit: the parameter's."""
    log: bool = False
    """Whether the search, the prior and the standard error are on the scale of logarithms."""
    prior_mean: float | None = None
    """The centre of a normal prior, or with `log` the median of a lognormal one. Give both this and `prior_sd`, or
    neither. Unit: the parameter's."""
    prior_sd: float | None = Field(None, gt=0)
    """The prior's standard deviation; with `log`, that of the logarithm."""
    fixed: bool = False
    """Keeps the stated value. With it an operating model takes a parameter out of the base model's fit."""

    @model_validator(mode="after")
    def _is_sound(self) -> Self:
        if self.low >= self.high:
            raise InputError("high", "must be above low")
        if self.log and min(self.low, 1 if self.prior_mean is None else self.prior_mean) <= 0:
            raise InputError("log", "needs a low, and any prior_mean, above zero")
        if (self.prior_mean is None) != (self.prior_sd is None):
            raise ValueError("give both prior_mean and prior_sd, or neither")
        return self


class IndexFit(Section):
    """How one index counts. A column NAME_cv in the history gives its error year by year instead."""

    sigma: Literal["estimated", "given"] = "estimated"
    """Whether the index's error is estimated, or is as given by its `sigma` or its column of CVs."""
    least_sigma: float = Field(0.01, gt=0)
    """A floor under that error. One above 0.01 takes the place of hcrlab's own allowances for a short series."""
    absolute: bool = False
    """Whether the stated catchability is kept, so that the index measures the stock's size. Otherwise it is
    estimated."""
    weight: float = Field(1.0, ge=0)
    """A factor on its negative log-likelihood. At 0 it does not count."""


class Composition(Section):
    """Proportions at age or length in a fleet's catch or in a survey. The end bins take in all beyond them."""

    fleet: Name | None = None
    """The fleet whose catch was sampled. Give either this or `index`."""
    index: Name | None = None
    """The survey index that was sampled."""
    of: Literal["age", "length"] = "age"
    """Whether the proportions are at age or at length. Length needs `biology.lengths`."""
    where: list[Name] = []
    """The stocks, sexes or areas that were sampled. Default: all."""
    weight: float = Field(1.0, ge=0)
    """A factor on its negative log-likelihood. At 0 it does not count."""

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.fleet is None) == (self.index is None):
            raise ValueError("give either a fleet or an index")
        return self


class Pin(Section):
    quantity: Literal["depletion", "spawning_biomass", "exploitable_biomass", "harvest_rate"]
    """What is held. Depletion is spawning output over its unfished level."""
    year: int
    """The year in which it is held."""
    value: float = Field(gt=0)
    """The value that it is held near. Unit: the quantity's."""
    times_that_of: Name | None = None
    """An earlier operating model. `value` is then a factor on that model's estimate."""
    stock: Name | None = None
    """The one stock whose depletion or spawning biomass is held. Default: all together."""
    cv: float = Field(0.005, gt=0)
    """How loosely it is held: the penalty is (ln(quantity / value) / cv)² / 2."""
    off: bool = False
    """Leaves the pin out, as for an operating model that does without the base model's."""

    @model_validator(mode="after")
    def _stock_applies(self) -> Self:
        if self.stock and self.quantity not in ("depletion", "spawning_biomass"):
            raise InputError("stock", f"{self.quantity} is of all stocks together")
        return self


class FitPlan(Section):
    parameters: dict[str, Parameter] = {}
    """A number of the model to estimate, by its dotted key in quotes. Its value in the file is where the search
    starts."""
    indices: dict[Name, IndexFit] = {}
    """How an index counts. Every index with a column in the history is fitted, whether or not it is named here."""
    compositions: dict[Name, Composition] = {}
    """A series of `compositions.csv`: proportions at age or length in a fleet's catch or in a survey."""
    pins: dict[Name, Pin] = {}
    """A penalty that holds a quantity near a value, such as a published status."""
