"""The sections of fishery.toml on the past that is given, and on the years that the future is modelled on."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from hcrlab.errors import InputError
from hcrlab.fishery.values import Fraction, Name, Section, Varying, Within, years_in

Correlations = list[list[Annotated[float, Field(ge=-1, le=1)]]]


class Past(Section):
    """What an assessment has settled. Here a value holds in its own year only."""

    numbers: Annotated[Varying, Within(0, 1e15, by_age=True, by_year=True)] = None  # thousands, as the year starts
    numbers_sigma: Annotated[Varying, Within(0, 3, by_age=True)] = None  # of ln N, in the last year that is given
    numbers_correlation: Fraction | Correlations = 0.0  # between any two cells, or each pair's
    recruits: Annotated[Varying, Within(0, 1e15, above=True, by_year=True)] = None  # thousands, of the whole year
    # By fleet, and in place of its catch: its fishing mortality or harvest rate; the thousands of fish that it landed.
    fishing: dict[Name, Annotated[Varying, Within(0, 50, by_year=True)]] = {}
    catch_numbers: dict[Name, Annotated[Varying, Within(0, 1e15, by_year=True)]] = {}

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
    """The projection takes the mean of some past years, first to last. Without them the last values go on."""

    biology_years: tuple[int, int] | None = None  # mortality, masses, maturity, spawning, recruits' shares, movement
    selectivity_years: tuple[int, int] | None = None  # selectivity, retention, discard mortality, seasons' shares
    resample: bool = False  # each future year instead draws one year of each
    first_year: int | None = Field(None, ge=0, le=9999)  # in which they apply, if not the first that is projected

    @model_validator(mode="after")
    def _has_years(self) -> Self:
        if (self.resample or self.first_year) and not (self.biology_years or self.selectivity_years):
            raise InputError(
                "resample" if self.resample else "first_year", "this needs biology_years or selectivity_years"
            )
        return self
