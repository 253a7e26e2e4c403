"""Statistics against reference points: the Kobe plot's, and those of MSEtool 3.7.5 as it defines them."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hcrlab.arrays import Floats, mean_rows, ratio
from hcrlab.fishery import Fishery
from hcrlab.language import tr
from hcrlab.performance.period import Period
from hcrlab.performance.statistic import Compute, Statistic
from hcrlab.performance.status import OF_LIMIT, OF_MSY, StockStatus

TERM = 10  # years


class KobeAxis(NamedTuple):
    series: str
    level: float  # of that series, at the reference point
    words: str


def uses_msy(fishery: Fishery) -> bool:
    return fishery.definition.reference_points.managed_by == "msy"


def uses_b_msy(fishery: Fishery) -> bool:
    """A fishery that is managed by its targets may still set them against B_MSY."""
    return uses_msy(fishery) or StockStatus(fishery).basis is OF_MSY


def kobe_axes(fishery: Fishery) -> tuple[KobeAxis, KobeAxis]:
    """The stock and the fishing, against the reference points that the fishery is managed by."""
    points = fishery.definition.reference_points
    if uses_msy(fishery):
        words = tr("its MSY level")
        return KobeAxis("ssb_over_msy", 1, words), KobeAxis("fishing_over_msy", 1, words)
    status, rate = StockStatus(fishery), points.target_harvest_rate or 0
    target = status.levels["target"]
    words = tr("its target") if status.scale is OF_LIMIT else tr("its target ({level})", level=target.words)
    return (
        KobeAxis(target.series, target.value, words),
        KobeAxis("harvest_rate", rate, tr("its target ({percent:g}% a year)", percent=100 * rate)),
    )


def kobe(fishery: Fishery) -> Iterator[Statistic]:
    stock, fishing = kobe_axes(fishery)
    point = "MSY" if uses_msy(fishery) else "target"

    def green(period: Period) -> Floats:
        return mean_rows((period.series(stock.series) > stock.level) & (period.series(fishing.series) <= fishing.level))

    yield Statistic(
        "kobe_green", tr("Years in the green (Kobe)"), "%", "higher",
        tr(
            "The share of years with the stock above {stock} and fishing below {fishing}.",
            stock=stock.words, fishing=fishing.words,
        ),
        f"share of years with B > B_{point} and F ≤ F_{point}", green, "mean",
    )  # fmt: skip


def _above(level: float) -> Compute:
    return lambda period: mean_rows(period.series("ssb_over_msy") > level)


def _steady(period: Period) -> Floats:
    """A fall to nothing is an infinite change in MSEtool's formula, so that future fails."""
    catch = period.series("catch")
    change = np.abs(np.diff(catch, axis=0))
    with np.errstate(over="ignore"):
        relative = np.where(change > 0, ratio(change, catch[1:], otherwise=np.inf), 0.0)
        return (mean_rows(relative) < 0.2).astype(np.float64) if len(relative) else np.ones(catch.shape[1])


def against_msy(fishery: Fishery) -> Iterator[Statistic]:
    yield from (replace(about, suits=uses_msy(fishery)) for about in _msetool())


def _msetool() -> Iterator[Statistic]:
    yield Statistic(
        "msetool_pnof", tr("Years not overfishing (MSEtool PNOF)"), "%", "higher",
        tr("The share of years with fishing below its MSY level."), "share of years with F ≤ F_MSY",
        lambda period: mean_rows(period.series("fishing_over_msy") <= 1), "mean",
    )  # fmt: skip
    for percent in (10, 50, 100):
        yield Statistic(
            f"msetool_p{percent}", tr("Years above {percent}% of the MSY stock (MSEtool P{percent})", percent=percent),
            "%", "higher",
            tr("The share of years with spawning biomass above {percent}% of its MSY level.", percent=percent),
            f"share of years with B/B_MSY > {percent / 100:g}", _above(percent / 100), "mean",
        )  # fmt: skip
    yield Statistic(
        "msetool_yield", tr("Catch against MSY (MSEtool Yield)"), "%", "higher",
        tr("The average catch over a reference yield, which here is each model's MSY."), "mean of C(y) / MSY",
        lambda period: mean_rows(period.series("catch_over_msy")), "mean",
    )  # fmt: skip
    yield Statistic(
        "msetool_sty", tr("Good catches in the first ten years (MSEtool STY)"), "%", "higher",
        tr("The share of the first ten years with a catch above half of MSY."), "share with C(y) > MSY / 2",
        _good_catches(slice(TERM)), "mean",
    )  # fmt: skip
    yield Statistic(
        "msetool_lty", tr("Good catches in the last ten years (MSEtool LTY)"), "%", "higher",
        tr("The share of the last ten years with a catch above half of MSY."), "share with C(y) > MSY / 2",
        _good_catches(slice(-TERM, None)), "mean",
    )  # fmt: skip
    yield Statistic(
        "msetool_aavy", tr("Futures with steady catches (MSEtool AAVY)"), "%", "higher",
        tr("The chance that the catch changes by less than a fifth a year, on average."),
        "1 if the mean of |C(y) − C(y+1)| / C(y+1) < 0.2", _steady, "mean", swings=True,
    )  # fmt: skip


def _good_catches(years: slice) -> Compute:
    return lambda period: mean_rows(period.series("catch_over_msy")[years] > 0.5)
