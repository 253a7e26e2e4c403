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
    last_year: int | None = Field(None, ge=0, le=9999)
    random_from: int | None = None  # by default the year after the last, or the model's first
    values: dict[Name, dict[Year, Annotated[float, Field(ge=-50, le=50)]]] = {}  # by stock, sex or area; then year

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
    by: list[Name] = []  # the stocks, sexes or areas that each have their own; by default they share one

    @property
    def names(self) -> list[str]:
        return self.by or [SHARED]

    def name_for(self, group: Group) -> str:
        return next((name for name in group if name in self.by), SHARED)


class Tilt(Variation):
    """Small animals' selectivity is multiplied by exp(deviation), fading to no change between two lengths."""

    from_length: float = Field(ge=0)
    to_length: float = Field(gt=0)

    @model_validator(mode="after")
    def _lengths_are_in_order(self) -> Self:
        if self.from_length >= self.to_length:
            raise InputError("to_length", "must be above from_length")
        return self


class Bump(Section):
    """A second, bell-shaped curve, exp(-(x - mode)² / spread²), mixed in with a weight."""

    mode: Annotated[Varying, Within(0, 1e4)]
    spread: Annotated[Varying, Within(0, 1e4, above=True)]
    weight: Annotated[Varying, Within(0, 1)]


class Selectivity(Section):
    """Values at age, another fleet's or index's curve, or a logistic. A group that is left out is not selected."""

    at_age: Annotated[Varying, Within(0, 10, by_age=True, by_year=True)] = None
    like: str | None = None  # "fleets.NAME" or "indices.NAME"
    by: Literal["age", "length"] = "age"
    half: Annotated[Varying, Within(-100, 1e4, by_year=True)] = None  # where half are selected
    width: Annotated[Varying, Within(0, 1e4, above=True, by_year=True)] = None  # from there to where 95% are
    decline: Annotated[Varying, Within(0, 10, by_year=True)] = None  # exp(-decline x), and then a highest value of 1
    decline_from: Annotated[Varying, Within(0, 1e4, by_year=True)] = 0.0
    bump: Bump | None = None
    scale: Annotated[Varying, Within(0, 10, by_year=True)] = 1.0
    shift: Variation | None = None  # of `half`
    tilt: Tilt | None = None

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
