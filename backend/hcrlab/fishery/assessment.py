"""An existing assessment, which stands in for a fit."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from hcrlab.arrays import Floats
from hcrlab.errors import InputError
from hcrlab.fishery.values import Section

FILE = "assessment.csv"
QUANTITIES = ("numbers", "natural_mortality", "mass", "maturity", "selectivity")


class Assessment(Section):
    numbers: list[list[Annotated[float, Field(ge=0, le=1e15)]]] = Field(min_length=3)
    """The numbers of fish as the year starts. Unit: thousands."""
    natural_mortality: list[list[Annotated[float, Field(gt=0, le=5)]]]
    """The instantaneous rate of natural death. Unit: per year."""
    mass: list[list[Annotated[float, Field(ge=0, le=1e6)]]]
    """The mass of one fish. Unit: kg."""
    maturity: list[list[Annotated[float, Field(ge=0, le=1)]]]
    """The share of fish that spawn."""
    selectivity: list[list[Annotated[float, Field(ge=0, le=10)]]]
    """The fleet's selectivity."""

    @model_validator(mode="after")
    def _tables_are_alike(self) -> Self:
        years, ages = len(self.numbers), len(self.numbers[0])
        for name in QUANTITIES:
            rows = getattr(self, name)
            if len(rows) != years or any(len(row) != ages for row in rows):
                raise InputError(name, f"needs {years} years of {ages} ages, like the numbers")
        if not all(row[0] > 0 for row in self.numbers) or not self.spawners().all():
            raise InputError("numbers", "every year needs some recruits and some spawners")
        if not all(any(row) for row in self.selectivity):
            raise InputError("selectivity", "every year needs an age that is selected")
        return self

    def table(self, name: str) -> Floats:
        """(year, age)."""
        return np.array(getattr(self, name), np.float64)

    def spawners(self) -> Floats:
        """(year), in t: Σ N w f, as the year starts."""
        total: Floats = (self.table("numbers") * self.table("mass") * self.table("maturity")).sum(axis=1)
        return total
