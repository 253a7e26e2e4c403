"""What the rules on the mean length of the catch share: its reference length, and f, the one over the other."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.controls import Context, control
from hcrlab.errors import InputError
from hcrlab.language import number, tr
from hcrlab.rules.base import Need, is_above
from hcrlab.rules.data_limited import DataLimited
from hcrlab.rules.observations import MEAN_LENGTH, Observations

FROM_GROWTH: dict[str, list[str | None]] = {"reference_length": [None]}


class OnLengths(DataLimited):
    """Lref = (L∞ + 2 (M/k) Lc) / (1 + 2 M/k): the mean length above Lc when F = M, by Beverton and Holt's formula."""

    capture_length: float | None = control(
        None, "Length at first capture", "Lc. The mean length is that of the animals that are at least this long.",
        group="details", scale="length", slider=(0.05, 1, 0.01), ge=0, le=1e5,
    )  # fmt: skip
    asymptotic_length: float | None = control(
        None, "Length when fully grown", "L∞ of the growth curve.",
        group="details", scale="length", slider=(0.3, 1.5, 0.01), needs=FROM_GROWTH, gt=0, le=1e5,
    )  # fmt: skip
    mortality_ratio: float = control(
        1.5, "Natural mortality over growth rate", "M/k. The higher it is, the shorter the reference length.",
        group="details", slider=(0.5, 10, 0.1), needs=FROM_GROWTH, ge=0, le=100,
    )  # fmt: skip
    reference_length: float | None = control(
        None, "Stated reference length", "The mean length under sustainable fishing, in place of that from growth.",
        group="details", scale="length", slider=(0.1, 1, 0.01), when_on=0.6, gt=0, le=1e5,
    )  # fmt: skip

    @classmethod
    def defaults(cls, context: Context) -> dict[str, Any]:
        if not (usual := context.usual_lengths):
            return super().defaults(context)
        lengths = {"capture_length": usual.capture, "asymptotic_length": usual.asymptotic}
        return super().defaults(context) | lengths | {"mortality_ratio": usual.mortality_ratio}

    @property
    def uses_lengths(self) -> bool:
        return True

    @property
    def shortest_measured(self) -> float:
        return self.capture_length or 0.0

    def check(self, context: Context) -> None:
        super().check(context)
        if not self.uses_lengths or self.reference_length is not None:
            return
        if self.capture_length is None or self.asymptotic_length is None:
            problem = tr(
                "{rule} needs lengths, from a growth curve. For real advice without one, give a rule file "
                "capture_length and asymptotic_length, or reference_length",
                rule=tr(self.title),
            )
            raise InputError("rule", problem)
        if self.capture_length > self.asymptotic_length:
            raise is_above("capture_length", self.capture_length, "asymptotic_length", self.asymptotic_length)

    @property
    def reference(self) -> float:
        if self.reference_length is not None:
            return self.reference_length
        weight = 2 * self.mortality_ratio
        return ((self.asymptotic_length or 0) + weight * self.shortest_measured) / (1 + weight)

    def length_need(self, years: int | range) -> Need:
        return Need(MEAN_LENGTH, years, by_values=isinstance(years, int), as_late_as=self.index or "")

    def mean_lengths(self, seen: Observations) -> Floats:
        """(year, replicate), as far as the index has been reported, so that all the data are of the same years."""
        years = len(seen.indices[self.index or ""])
        return seen.estimates.get(MEAN_LENGTH, np.full(seen.catch.shape, np.nan))[:years]

    def unit_warnings(self, context: Context, past: Callable[[str], Floats]) -> Iterator[str]:
        yield from super().unit_warnings(context, past)
        lengths = past(MEAN_LENGTH) if self.uses_lengths else np.zeros(0)
        for length in lengths[(lengths < self.shortest_measured) | (abs(np.log2(lengths / self.reference + 1e-9)) > 1)][
            -1:
        ]:
            yield tr(
                "Check the units, and that animals below Lc are left out: a mean length of {length:.4g} does not suit "
                "a reference length of {reference:.4g}.",
                length=length,
                reference=self.reference,
            )

    def lengths_in_words(self, context: Context) -> dict[str, str]:
        lengths = {"shortest": self.shortest_measured, "reference": self.reference}
        return {name: f"{number(length, '.5g')} {context.length_unit}".strip() for name, length in lengths.items()}
