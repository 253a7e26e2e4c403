"""Statistics against MSY: the Kobe plot's, and those of MSEtool 3.7.5 as it defines them."""

from collections.abc import Iterator

import numpy as np

from hcrlab.arrays import Floats, mean_rows, ratio
from hcrlab.performance.period import Period
from hcrlab.performance.statistic import Compute, Statistic

TERM = 10  # years


def _above(level: float) -> Compute:
    return lambda period: mean_rows(period.series("ssb_over_msy") > level)


def _green(period: Period) -> Floats:
    return mean_rows((period.series("ssb_over_msy") > 1) & (period.series("fishing_over_msy") < 1))


def _steady(period: Period) -> Floats:
    """A fall to nothing is an infinite change in MSEtool's formula, so that future fails."""
    catch = period.series("catch")
    change = np.abs(np.diff(catch, axis=0))
    with np.errstate(over="ignore"):
        relative = np.where(change > 0, ratio(change, catch[1:], otherwise=np.inf), 0.0)
        return (mean_rows(relative) < 0.2).astype(np.float64) if len(relative) else np.ones(catch.shape[1])


def against_msy() -> Iterator[Statistic]:
    yield Statistic(
        "kobe_green", "Years in the green (Kobe)", "%", "higher",
        "The share of years with the stock above its MSY level and fishing below its MSY level.",
        "share of years with B > B_MSY and F < F_MSY", _green, "mean",
    )  # fmt: skip
    yield Statistic(
        "msetool_pnof", "Years not overfishing (MSEtool PNOF)", "%", "higher",
        "The share of years with fishing below its MSY level.", "share of years with F < F_MSY",
        lambda period: mean_rows(period.series("fishing_over_msy") < 1), "mean",
    )  # fmt: skip
    for percent in (10, 50, 100):
        yield Statistic(
            f"msetool_p{percent}", f"Years above {percent}% of the MSY stock (MSEtool P{percent})", "%", "higher",
            f"The share of years with spawning biomass above {percent}% of its MSY level.",
            f"share of years with B/B_MSY > {percent / 100:g}", _above(percent / 100), "mean",
        )  # fmt: skip
    yield Statistic(
        "msetool_yield", "Catch against MSY (MSEtool Yield)", "%", "higher",
        "The average catch over a reference yield, which here is each model's MSY.", "mean of C(y) / MSY",
        lambda period: mean_rows(period.series("catch_over_msy")), "mean",
    )  # fmt: skip
    for key, words, years in (("sty", "first", slice(TERM)), ("lty", "last", slice(-TERM, None))):
        yield Statistic(
            f"msetool_{key}", f"Good catches in the {words} ten years (MSEtool {key.upper()})", "%", "higher",
            f"The share of the {words} ten years with a catch above half of MSY.", "share with C(y) > MSY / 2",
            _good_catches(years), "mean",
        )  # fmt: skip
    yield Statistic(
        "msetool_aavy", "Futures with steady catches (MSEtool AAVY)", "%", "higher",
        "The chance that the catch changes by less than a fifth a year, on average.",
        "1 if the mean of |C(y) − C(y+1)| / C(y+1) < 0.2", _steady, "mean",
    )  # fmt: skip


def _good_catches(years: slice) -> Compute:
    return lambda period: mean_rows(period.series("catch_over_msy")[years] > 0.5)
