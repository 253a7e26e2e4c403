"""The `[fit]` section: what is estimated, and from what."""

from typing import Literal, Self

from pydantic import Field, model_validator

from hcrlab.errors import InputError
from hcrlab.fishery.values import Name, Section


class Parameter(Section):
    """A number of the model to estimate. Its value in the file is where the search starts."""

    low: float
    high: float
    log: bool = False  # search, and take the prior and the standard error, on the scale of logarithms
    prior_mean: float | None = None
    prior_sd: float | None = Field(None, gt=0)
    fixed: bool = False  # lets an operating model take it out of the fit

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
    least_sigma: float = Field(0.01, gt=0)
    absolute: bool = False  # keep the stated catchability
    weight: float = Field(1.0, ge=0)


class Composition(Section):
    """Proportions at age or length in a fleet's catch or in a survey. The end bins take in all beyond them."""

    fleet: Name | None = None
    index: Name | None = None
    of: Literal["age", "length"] = "age"
    where: list[Name] = []  # the stock, sex or area that was sampled
    weight: float = Field(1.0, ge=0)

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.fleet is None) == (self.index is None):
            raise ValueError("give either a fleet or an index")
        return self


class Pin(Section):
    """A penalty that holds a quantity near a value: (ln(quantity / value) / cv)² / 2."""

    quantity: Literal["depletion", "spawning_biomass", "exploitable_biomass", "harvest_rate"]
    year: int
    value: float = Field(gt=0)
    times_that_of: Name | None = None  # an earlier operating model; the value is then a factor on its estimate
    stock: Name | None = None
    cv: float = Field(0.005, gt=0)
    off: bool = False

    @model_validator(mode="after")
    def _stock_applies(self) -> Self:
        if self.stock and self.quantity not in ("depletion", "spawning_biomass"):
            raise InputError("stock", f"{self.quantity} is of all stocks together")
        return self


class FitPlan(Section):
    parameters: dict[str, Parameter] = {}  # by dotted key, such as "recruitment.steepness"
    indices: dict[Name, IndexFit] = {}
    compositions: dict[Name, Composition] = {}
    pins: dict[Name, Pin] = {}
