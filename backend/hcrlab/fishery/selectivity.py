"""Selectivity, and the yearly deviations that it shares with recruitment."""

from typing import Annotated, Literal, Self

from pydantic import Field, StringConstraints, model_validator

from hcrlab.errors import YEAR, InputError
from hcrlab.fishery.values import Group, Name, Section, Varying, Within

Year = Annotated[str, StringConstraints(pattern=YEAR)]
SHARED = "all"


class Deviations(Section):
    """A fit estimates those from `first_year` to `last_year`. Earlier ones are zero, and later ones are random."""

    first_year: int | None = Field(None, ge=0, le=9999)
    """The first year whose deviation a fit estimates. Earlier ones are zero. Give both this and `last_year`, or
    neither."""
    last_year: int | None = Field(None, ge=0, le=9999)
    """The last such year."""
    random_from: int | None = None
    """The first year whose deviation is drawn at random. Default: the year after `last_year`, or else the model's
    first."""
    values: dict[Name, dict[Year, Annotated[float, Field(ge=-50, le=50)]]] = {}
    """Deviations that are known, by year. NAME is a stock for `residuals`, an area for `area_variation`, and otherwise
    one of `by`, or `all`."""

    @model_validator(mode="after")
    def _years_are_in_order(self) -> Self:
        if (self.first_year is None) != (self.last_year is None) or (self.first_year or 0) > (self.last_year or 0):
            raise ValueError("give both first_year and last_year, in order, or neither")
        return self

    @property
    def years(self) -> range:
        return range(self.first_year or 0, 0 if self.last_year is None else self.last_year + 1)


class Variation(Deviations):
    sigma: float = Field(gt=0, le=50)
    """The standard deviation of the deviations. Not for `residuals`, which have `recruitment.sigma`."""
    by: list[Name] = []
    """For a `shift` or a `tilt`: the stocks, sexes or areas that each have their own estimates. Default: they share
    one."""

    @property
    def names(self) -> list[str]:
        return self.by or [SHARED]

    def name_for(self, group: Group) -> str:
        return next((name for name in group if name in self.by), SHARED)


class Tilt(Variation):
    """Small animals' selectivity is multiplied by exp(deviation), fading to no change between two lengths."""

    from_length: float = Field(ge=0)
    """For a `tilt` only: the length up to which it acts in full. Unit: length."""
    to_length: float = Field(gt=0)
    """For a `tilt` only: the length at which it has faded to nothing. Unit: length."""

    @model_validator(mode="after")
    def _lengths_are_in_order(self) -> Self:
        if self.from_length >= self.to_length:
            raise InputError("to_length", "must be above from_length")
        return self


class Bump(Section):
    mode: Annotated[Varying, Within(0, 1e4)]
    """Where the bell is highest. Unit: age or length."""
    spread: Annotated[Varying, Within(0, 1e4, above=True)]
    """How far from there it has fallen to 1/e. Unit: age or length."""
    weight: Annotated[Varying, Within(0, 1)]
    """The bell's share of the mixture."""


class Selectivity(Section):
    """Values at age, another fleet's or index's curve, or a logistic. A group that is left out is not selected."""

    at_age: Annotated[Varying, Within(0, 10, by_age=True, by_year=True)] = None
    """The selectivity itself. Give one of this, `like`, or `half` with `width`."""
    like: str | None = None
    """Another's curve to use, as "fleets.NAME" or "indices.NAME"."""
    by: Literal["age", "length"] = "age"
    """Whether the logistic curve is of age or of length. Length needs `biology.lengths`."""
    half: Annotated[Varying, Within(-100, 1e4, by_year=True)] = None
    """Where the logistic curve selects half of the fish. Unit: age or length."""
    width: Annotated[Varying, Within(0, 1e4, above=True, by_year=True)] = None
    """How much further on it selects 95%. Unit: age or length."""
    decline: Annotated[Varying, Within(0, 10, by_year=True)] = None
    """Makes a dome: the rate at which selectivity falls off beyond `decline_from`. The curve is then rescaled to a top
    of 1. Unit: per unit of age or length."""
    decline_from: Annotated[Varying, Within(0, 1e4, by_year=True)] = 0.0
    """Where that decline starts. Unit: age or length."""
    bump: Bump | None = None
    """A second, bell-shaped curve that is mixed in: exp(−(x − mode)² / spread²)."""
    scale: Annotated[Varying, Within(0, 10, by_year=True)] = 1.0
    """A factor on the whole curve, as for a sex that is caught less readily."""
    shift: Variation | None = None
    """Yearly deviations that are added to a fleet's `half`."""
    tilt: Tilt | None = None
    """Yearly deviations in the logarithm of a fleet's selectivity of small animals. It needs `by = "length"`, and no
    `shift`."""

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if sum(form is not None for form in (self.at_age, self.like, self.half)) != 1:
            raise ValueError("give one of at_age, like, or half and width")
        if self.half is None and (idle := self.model_fields_set - {"at_age", "like", "scale"}):
            raise InputError(min(idle), "this needs half and width")
        if self.half is not None and self.width is None:
            raise InputError("width", "this is required with half")
        if self.tilt and (self.shift or self.by != "length"):
            raise InputError("tilt", 'this needs by = "length", and no shift')
        return self

    @property
    def variation(self) -> Variation | None:
        return self.shift or self.tilt
