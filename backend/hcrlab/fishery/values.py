"""Numbers that may differ by age, and by stock, sex or area."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple

from pydantic import BaseModel, ConfigDict, StringConstraints
from pydantic_core import CoreSchema, core_schema

from hcrlab.errors import NAME, quoted

Name = Annotated[str, StringConstraints(pattern=NAME, max_length=40)]

# A number; a list with a number per age; or a table of either, keyed by stock, sex or area, to any depth:
# {female = {north = 101.0, south = 110.3}, male = 105.0}
Varying = Any


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Group(NamedTuple):
    """The cells of one stock, sex and area: one for each age."""

    stock: str
    sex: str = ""
    area: str = ""


SMALLEST = 1e-12  # of what must be above zero


@dataclass(frozen=True)
class Within:
    """Checks every number of a Varying, and describes it in a JSON Schema. `above` leaves `low` itself out."""

    low: float
    high: float
    by_age: bool = False
    above: bool = False

    def check(self, value: Varying) -> Varying:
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
        )
        return {
            "$comment": name,
            "description": f"A number{listed} or a table of such by stock, sex or area.",
            **schema,
        }


def leaves(value: Varying) -> Iterator[Any]:
    if isinstance(value, dict):
        for entry in value.values():
            yield from leaves(entry)
    else:
        yield value


def keys(value: Varying) -> Iterator[str]:
    if isinstance(value, dict):
        for key, entry in value.items():
            yield key
            yield from keys(entry)


def of_group(value: Varying, group: Group) -> Any:
    """The number or list for one group; None if a table leaves the group out."""
    while isinstance(value, dict):
        value = next((value[name] for name in group if name in value), None)
    return value
