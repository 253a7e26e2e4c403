"""Numbers that may differ by age, by stock, sex or area, and some of them by season and year."""

import functools
import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, StringConstraints
from pydantic_core import CoreSchema, core_schema

from hcrlab.errors import NAME, quoted

Name = Annotated[str, StringConstraints(pattern=NAME, max_length=40)]
Fraction = Annotated[float, Field(ge=0, le=1)]
Sigma = Annotated[float, Field(ge=0, le=3)]

# A number; a list with a number per age; or a table of either, keyed by stock, sex, area or morph, to any depth:
# {female = {north = 101.0, south = 110.3}, male = 105.0}
# Some may be keyed by season too, or by year, where each value holds until the next: {1990 = 0.2, 2005 = 0.3}
Varying = Any


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Group(NamedTuple):
    """The cells of one stock, sex, area and morph: one for each age."""

    stock: str
    sex: str = ""
    area: str = ""
    morph: str = ""

    @property
    def path(self) -> str:
        """In the names of random streams."""
        return "/".join(self if self.morph else self[:3])


SMALLEST = 1e-12  # of what must be above zero


@dataclass(frozen=True)
class Within:
    """Checks every number of a Varying, and describes it in a JSON Schema. `above` leaves `low` itself out."""

    low: float
    high: float
    by_age: bool = False
    above: bool = False
    by_year: bool = False  # and by season

    def check(self, value: Varying) -> Varying:
        if not all(isinstance(key, str) for key in keys(value)):
            raise ValueError('its keys must be text, such as "1990"')
        for leaf in leaves(value):
            if isinstance(leaf, list) and not self.by_age:
                raise ValueError("must be one number, not a list")
            for number in leaf if isinstance(leaf, list) else [leaf]:
                if isinstance(number, bool) or not isinstance(number, int | float) or math.isnan(number):
                    raise ValueError(f"{quoted(number)} is not a number")
                if not self.low <= number <= self.high or (self.above and number == self.low):
                    start = "above" if self.above else "at least"
                    raise ValueError(f"must be {start} {self.low:g} and at most {self.high:g}, not {number:g}")
                if self.above and 0 < number < SMALLEST:
                    raise ValueError(f"{number:g} is too near to zero to compute with. The least is {SMALLEST:g}")
        return value

    def __get_pydantic_core_schema__(self, *_: object) -> CoreSchema:
        return core_schema.no_info_after_validator_function(self.check, core_schema.any_schema())

    def __get_pydantic_json_schema__(self, *_: object) -> dict[str, Any]:
        number = {"type": "number", "exclusiveMinimum" if self.above else "minimum": self.low, "maximum": self.high}
        plain = [number, {"type": "array", "items": number}] if self.by_age else [number]
        schema: dict[str, Any] = {"anyOf": plain}
        for _level in Group._fields:
            schema = {"anyOf": [*plain, {"type": "object", "additionalProperties": schema}]}
        listed = ", a list with one for each age," if self.by_age else ""
        name = (
            f"Varying_{'above' if self.above else 'from'}_{self.low:.12g}_to_{self.high:.12g}{'_by_age' * self.by_age}"
        ) + "_by_year" * self.by_year
        kinds = "stock, sex, area, morph, season or year" if self.by_year else "stock, sex, area or morph"
        return {
            "$comment": name,
            "description": f"A number{listed} or a table of such by {kinds}.",
            **schema,
        }


def leaves(value: Varying) -> Iterator[Any]:
    if isinstance(value, dict):
        for entry in value.values():
            yield from leaves(entry)
    else:
        yield value


def numbers_in(value: Varying) -> Iterator[float]:
    """Every number, also of a value that has been drawn for each replicate."""
    for leaf in leaves(value):
        for number in leaf if isinstance(leaf, list) else [leaf]:
            yield from number.tolist() if isinstance(number, np.ndarray) else [number] * (number is not None)


def in_group(value: Varying, group: Group, seasons: Collection[str]) -> Varying:
    """Only what may apply to one group, in any season and year."""
    if not isinstance(value, dict):
        return value
    if (name := next((name for name in group if name in value), None)) is not None:
        return in_group(value[name], group, seasons)
    return {key: in_group(entry, group, seasons) for key, entry in value.items() if key in seasons or is_year(key)}


def keys(value: Varying) -> list[str]:
    """At every depth, each table's before those of the tables within it."""
    if not isinstance(value, dict):
        return []
    return [*value, *(key for entry in value.values() if isinstance(entry, dict) for key in keys(entry))]


def is_year(key: object) -> bool:
    return isinstance(key, str) and 0 < len(key) <= 4 and key.isascii() and key.isdigit()


def varying_in(part: object, path: str = "") -> Iterator[tuple[str, Varying, Within | None]]:
    """Every Varying that is set in a section or below it, with its dotted key and its range."""
    if isinstance(part, dict):
        for key, entry in part.items():
            yield from varying_in(entry, f"{path}.{key}")
    elif isinstance(part, Section):
        for name, is_varying, rule in _fields_of(type(part)):
            if (value := getattr(part, name)) is None:
                continue
            if is_varying:
                yield f"{path}.{name}", value, rule
            elif isinstance(value, Section):
                yield from varying_in(value, f"{path}.{name}")


@functools.cache
def _fields_of(section: type[Section]) -> list[tuple[str, bool, Within | None]]:
    return [
        (name, field.annotation is Varying, next((rule for rule in field.metadata if isinstance(rule, Within)), None))
        for name, field in section.model_fields.items()
    ]


def years_in(*values: Varying | Section) -> list[int]:
    """The years that some values, or those of a section, are keyed by; in order."""
    plain = (
        each
        for value in values
        for each in ([v for _, v, _ in varying_in(value)] if isinstance(value, Section) else [value])
    )
    return sorted({int(key) for key in set().union(*map(keys, plain)) if is_year(key)})


def until(value: Varying, last: int) -> Varying:
    """Without what is given for later years."""
    if not isinstance(value, dict):
        return value
    return {key: until(entry, last) for key, entry in value.items() if not (is_year(key) and int(key) > last)}


def of_group(value: Varying, group: Group, year: int = 0, season: str = "") -> Any:
    """The number or list for one group; None if a table leaves the group out, or starts after the year."""
    while isinstance(value, dict):
        key = next((name for name in (*group, season, str(year)) if name in value), None)
        if key is None:
            key = max((name for name in value if is_year(name) and int(name) <= year), key=int, default=None)
        value = value.get(key)
    return value
