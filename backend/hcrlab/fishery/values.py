"""Numbers that may differ by age, and by stock, sex or area."""

import math
from collections.abc import Iterator
from typing import Annotated, Any, NamedTuple

from pydantic import AfterValidator, BaseModel, ConfigDict, StringConstraints

from hcrlab.errors import quoted

Name = Annotated[str, StringConstraints(pattern=r"^[A-Za-z][A-Za-z0-9_-]*$", max_length=40)]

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


def within(low: float, high: float, *, by_age: bool = False, above: bool = False) -> AfterValidator:
    """Checks every number of a Varying. `above` leaves `low` itself out."""

    def check(value: Varying) -> Varying:
        for leaf in leaves(value):
            if isinstance(leaf, list) and not by_age:
                raise ValueError("must be one number, not a list")
            for number in leaf if isinstance(leaf, list) else [leaf]:
                if isinstance(number, bool) or not isinstance(number, int | float) or math.isnan(number):
                    raise ValueError(f"{quoted(number)} is not a number")
                if not low <= number <= high or (above and number == low):
                    start = "above" if above else "at least"
                    raise ValueError(f"must be {start} {low:g} and at most {high:g}, not {number:g}")
        return value

    return AfterValidator(check)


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
