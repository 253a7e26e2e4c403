"""What a performance statistic is."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from hcrlab.arrays import Floats, mean_rows, ratio
from hcrlab.performance.period import Period

Better = Literal["higher", "lower", "neither"]
Compute = Callable[[Period], Floats]


@dataclass(frozen=True)
class Statistic:
    key: str
    label: str
    unit: str  # "%" marks a fraction
    better: Better
    sentence: str
    formula: str
    compute: Compute  # one value for each future
    headline: Literal["median", "mean"] = "median"  # a risk is read from its mean
    suits: bool = True  # if not, default tables and plots leave it out for this fishery
    swings: bool = False  # it measures how the catch varies, which says nothing of a rule that never fishes

    @property
    def is_risk(self) -> bool:
        return self.key.startswith("risk_")

    @property
    def sign(self) -> int:
        """Times this, more is better."""
        return -1 if self.better == "lower" else 1


def mean_of(name: str) -> Compute:
    return lambda period: mean_rows(period.series(name))


def final(name: str) -> Compute:
    return lambda period: period.series(name)[-1]


def final_over(name: str, year: int) -> Compute:
    return lambda period: ratio(period.series(name)[-1], period.in_year(name, year))


def first_decided(series: str) -> Compute:
    """In the rule's first year. A projection that ends before that gives its last."""

    def compute(period: Period) -> Floats:
        futures = period.projection.futures
        return period.in_year(series, min(futures.fishery.context.first_advice_year, futures.years[-1]))

    return compute
