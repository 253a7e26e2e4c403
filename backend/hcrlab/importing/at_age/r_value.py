"""The data of an R object, whether it was saved or printed. Functions and environments are kept as nothing."""

import math
from dataclasses import dataclass, field

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.errors import InputError

MAX_DEPTH = 100


@dataclass(frozen=True)
class RValue:
    """A vector of numbers, with NaN for NA; one of texts; or a list. An S4 object's slots are its attributes."""

    numbers: Floats | None = None
    texts: list[str] = field(default_factory=list)
    items: list["RValue"] = field(default_factory=list)
    attributes: dict[str, "RValue"] = field(default_factory=dict)


@dataclass(frozen=True)
class RPart:
    """A value with its place, such as `fit.rds, pl$logN`, so that whatever is amiss can be named."""

    value: RValue
    place: str

    def attribute(self, name: str) -> "RPart":
        return RPart(self.value.attributes.get(name, RValue()), f"{self.place}@{name}")

    @property
    def names(self) -> list[str]:
        return self.attribute("names").value.texts

    @property
    def classes(self) -> list[str]:
        return self.attribute("class").value.texts

    @property
    def members(self) -> list[tuple[str, "RPart"]]:
        """Those with no name are numbered from 1."""
        stated = dict(enumerate(self.names, 1))
        named = [(stated.get(number) or str(number), item) for number, item in enumerate(self.value.items, 1)]
        return [(name, RPart(item, f"{self.place}${name}")) for name, item in named]

    def __getitem__(self, name: str) -> "RPart":
        """A list's member, which is empty if there is none."""
        return dict(self.members).get(name, RPart(RValue(), f"{self.place}${name}"))

    def __bool__(self) -> bool:
        value = self.value
        return bool(value.texts or value.items or (value.numbers is not None and value.numbers.size))

    def array(self, *shape: int | None) -> Floats:
        """With its own dimensions, which must be any that are asked for. None stands for any length."""
        numbers, stated = self.value.numbers, self.attribute("dim").value.numbers
        if numbers is None or not numbers.size:
            raise InputError(self.place, "is missing, or holds no numbers")
        if stated is not None:
            whole = 0 < len(stated) <= 8 and all(size >= 1 and size.is_integer() for size in stated.tolist())
            if not whole or math.prod(stated.tolist()) != numbers.size:
                raise InputError(self.place, "its dimensions do not match its numbers")
            numbers = numbers.reshape(stated.astype(int), order="F")
        fits = len(shape) == numbers.ndim and all(a in (None, b) for a, b in zip(shape, numbers.shape, strict=True))
        if shape and not fits:
            wanted = " × ".join("any" if size is None else str(size) for size in shape)
            raise InputError(self.place, f"is {' × '.join(map(str, numbers.shape))}, where {wanted} was expected")
        return numbers

    def number(self, default: float | None = None) -> float:
        """Its first."""
        number = float(self.array().flat[0]) if self or default is None else default
        if not math.isfinite(number):
            raise InputError(self.place, "must be a finite number")
        return number

    def named(self, name: str) -> Floats:
        """The numbers of a vector that have this name."""
        numbers = self.value.numbers
        if numbers is None or len(self.names) != numbers.size:
            return np.empty(0)
        return numbers[[each == name for each in self.names]]

    def labels(self, axis: int) -> list[str]:
        dimensions = self.attribute("dimnames").value.items
        return dimensions[axis].texts if axis < len(dimensions) else []
