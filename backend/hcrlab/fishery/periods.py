"""The sections of fishery.toml on the past that is given, and on the years that the future is modelled on."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from hcrlab.errors import InputError
from hcrlab.fishery.values import Fraction, Name, Section, Varying, Within, years_in

Correlations = list[list[Annotated[float, Field(ge=-1, le=1)]]]


class Past(Section):
    numbers: Annotated[Varying, Within(0, 1e15, by_age=True, by_year=True)] = None
    """The numbers of fish as a year starts. Those of the first year alone are a start; those of the first projected
    year are where the future starts. Unit: thousands."""
    numbers_sigma: Annotated[Varying, Within(0, 3, by_age=True)] = None
    """The uncertainty of the last numbers that are given: the standard deviation of their logarithm."""
    numbers_correlation: Fraction | Correlations = 0.0
    """The correlation of those errors: one number for any two cells, or a matrix over the cells, with age changing
    fastest, then area, morph, sex and stock."""
    recruits: Annotated[Varying, Within(0, 1e15, above=True, by_year=True)] = None
    """The recruits of the whole year, in place of the curve's. Unit: thousands."""
    fishing: dict[Name, Annotated[Varying, Within(0, 50, by_year=True)]] = {}
    """A fleet's fishing mortality, or for a pulse its harvest rate. It takes the place of that year's tonnes, which the
    rule and the plots still use. Every fleet needs the same years."""
    catch_numbers: dict[Name, Annotated[Varying, Within(0, 1e15, by_year=True)]] = {}
    """The fish that a fleet landed, likewise in place of its tonnes. It needs one stock, and cannot go with `shortfall
    = "in_order"`. Unit: thousands."""

    @model_validator(mode="after")
    def _uncertainty_has_numbers(self) -> Self:
        if self.numbers_sigma is not None and self.numbers is None:
            raise InputError("numbers_sigma", "this needs numbers")
        if self.numbers_correlation and self.numbers_sigma is None:
            raise InputError("numbers_correlation", "this needs numbers_sigma")
        return self

    @property
    def recruit_years(self) -> list[int]:
        """Those in which the recruits are given, by themselves or among the numbers."""
        return years_in(self.numbers, self.recruits)


class Future(Section):
    biology_years: tuple[int, int] | None = None
    """The first and last year whose mean the projection takes for natural mortality, masses, maturity, spawning,
    recruits' shares and movement."""
    selectivity_years: tuple[int, int] | None = None
    """The same for selectivity, retention, discard mortality and the fleets' shares by season."""
    resample: bool = False
    """Whether each future year draws one year from each span, in place of their means."""
    first_year: int | None = Field(None, ge=0, le=9999)
    """The first year in which they apply. Earlier ones keep the values that are given for them. Default: the first that
    is projected."""

    @model_validator(mode="after")
    def _has_years(self) -> Self:
        if (self.resample or self.first_year) and not (self.biology_years or self.selectivity_years):
            raise InputError(
                "resample" if self.resample else "first_year", "this needs biology_years or selectivity_years"
            )
        return self
