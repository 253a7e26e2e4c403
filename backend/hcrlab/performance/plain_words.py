"""A statistic as the stakeholders' screens put it: a plain label, its unit, and no digit that is only noise."""

import math
from dataclasses import dataclass

from hcrlab.fishery import Fishery
from hcrlab.language import number, tr
from hcrlab.performance.statistics import Statistic

MAX_FIGURES = 4


@dataclass(frozen=True)
class Reading:
    label: str
    unit: str
    factor: float
    decimals: int  # below zero, it rounds to tens or hundreds

    @property
    def spec(self) -> str:
        return f",.{max(self.decimals, 0)}f"

    def rounded(self, value: float) -> float:
        """On the scale that is shown. Halves go up, as in the browser."""
        step: float = 10.0**self.decimals
        return math.floor(value * self.factor * step + 0.5) / step

    def number(self, value: float) -> str:
        """A share that is small must not read as none."""
        if self.factor > 1 and value > 0 and not self.rounded(value):
            return "<" + number(10.0**-self.decimals, self.spec)
        return number(self.rounded(value), self.spec) if value else "0"


def reading_of(about: Statistic, fishery: Fishery, error: float = 0.0, size: float = 0.0) -> Reading:
    """`error` is the Monte Carlo error of what is shown, and `size` a usual value of it."""
    factor = 100.0 if about.unit == "%" else 1.0
    decimals = {"t": 0, "%": 0 if about.key.startswith("effort_first") else 1}.get(about.unit, 2)
    if about.unit == "t" and 0 < abs(size) < 20:
        decimals = 1
    if error > 0:
        decimals = min(decimals, -math.floor(math.log10(error * factor)))
    if size:
        decimals = min(decimals, MAX_FIGURES - 1 - math.floor(math.log10(abs(size) * factor)))
    return Reading(_label(about, fishery), _unit(about), factor, max(decimals, 0) if factor > 1 else decimals)


def _label(about: Statistic, fishery: Fishery) -> str:
    several = len(fishery.definition.population.stocks) > 1
    if about.key == "risk_limit_years":
        return tr("A species below its safe limit") if several else tr("Stock below its safe limit")
    return tr("Yearly change in catch") if about.key == "aav" else about.label


def _unit(about: Statistic) -> str:
    if not (about.is_risk or about.key.startswith("closure_")):
        return about.unit
    yearly = about.key.endswith("_years") or about.key == "risk_low_cpue"
    return tr("years in 100") if yearly else tr("chances in 100")
