"""An average catch, moved by the recent trends in the indices."""

import functools
from collections.abc import Iterator
from typing import Any, Literal

import numpy as np

from hcrlab.arrays import Bools, Floats, Ints, ratio
from hcrlab.controls import Context, control
from hcrlab.language import sentences, tr, tr_noop
from hcrlab.rules.base import PERCENT_A_YEAR, Advice, Need, Step
from hcrlab.rules.observations import Observations
from hcrlab.rules.series import moved_by_trends, moving_average
from hcrlab.rules.trending import Trending
from hcrlab.rules.weighted import base_years, check_years, relative, shares_of

MOVING = {"base": ["catch", "tac", "fixed_for_surveys"]}
FIXED = {"base": ["fixed", "fixed_for_surveys"]}
RAW = {"slopes": ["raw"]}


@functools.lru_cache(maxsize=256)
def _plan(
    weights: tuple[tuple[str, float], ...], windows: tuple[tuple[str, str], ...], base: str, context: Context
) -> tuple[Floats, Bools, list[bool], Ints]:
    """Each index's share and window; whether each base that is needed is a fixed one; and which each index moves."""
    shares = shares_of(dict(weights), context)
    fixed = {name: base == "fixed" or (base == "fixed_for_surveys" and name in context.surveys) for name in shares}
    kinds = list(dict.fromkeys(fixed.values()))
    base_of = [kinds.index(fixed[name]) if name in fixed else 0 for name in context.indices]
    by_values = np.array([(name, "values") in windows for name in context.indices])
    return np.array([shares.get(name, 0.0) for name in context.indices]), by_values, kinds, np.array(base_of)


class Regression(Trending):
    """TAC = multiplier x Σ w_i (1 + s_i) C_i, with s_i the slope of index i and C_i an average catch.

    Plagányi et al. (2016): the four-index rule of the main text, and Appendix 2, equation 3, in which
    surveys move a fixed average and catch rates a moving one.
    """

    family = "regression"
    title = tr_noop("Trend in the indices")

    slopes: Literal["log", "raw"] = control(
        "log", "Trends measured on", "Logarithms damp the effect of one very high value.",
        group="details", choices={"log": "Logarithms of the indices", "raw": "The indices themselves"},
    )  # fmt: skip
    index_from: int = control(
        ..., "Index average from", "Each index is divided by its average, starting in this year.",
        group="details", scale="past year", needs=RAW,
    )  # fmt: skip
    index_to: int = control(
        ..., "Index average to", "The last year of that average.",
        group="details", scale="past year", needs=RAW,
    )  # fmt: skip
    base: Literal["catch", "tac", "fixed", "fixed_for_surveys"] = control(
        "catch", "Start from", "The amount that the trends move up or down.",
        group="details",
        choices={
            "catch": "Recent average catch",
            "tac": "Recent average TAC",
            "fixed": "A fixed average catch",
            "fixed_for_surveys": "Fixed for surveys, recent for CPUE",
        },
    )  # fmt: skip
    average_years: int = control(
        5, "Years in the recent average", "It includes the year just fished.",
        unit="years", group="details", slider=(1, 10, 1), needs=MOVING, ge=1, le=50,
    )  # fmt: skip
    count_closed_years: bool = control(
        True, "Count closed years", "As zeros in the average, closed years lower the TACs that follow.",
        kind="switch", group="details", needs=MOVING,
    )  # fmt: skip
    catch_from: int = control(
        ..., "Fixed average from", "The first year of the fixed average catch.",
        group="details", scale="past year", needs=FIXED,
    )  # fmt: skip
    catch_to: int = control(
        ..., "Fixed average to", "The last year of the fixed average catch.",
        group="details", scale="past year", needs=FIXED,
    )  # fmt: skip

    @classmethod
    def defaults(cls, context: Context) -> dict[str, Any]:
        first, last = base_years(context)
        years = {"index_from": first, "index_to": last, "catch_from": first, "catch_to": last}
        return super().defaults(context) | years

    def check(self, context: Context) -> None:
        super().check(context)
        check_years(self, "index_from", "index_to", context)
        check_years(self, "catch_from", "catch_to", context)

    def builds_up(self) -> tuple[str, ...]:
        return () if self.base == "fixed" else ("multiplier",)

    def responds_to(self) -> Literal["log trend", "raw trend"]:
        return "log trend" if self.slopes == "log" else "raw trend"

    def needs(self, context: Context) -> Iterator[Need]:
        for trend in self.trend_needs(context):
            yield trend
            if self.slopes == "raw":
                yield Need(trend.series, range(self.index_from, self.index_to + 1))
        for fixed in _plan(tuple(self.weights.items()), (), self.base, context)[2]:
            recent = Need("tac" if self.base == "tac" else "catch", self.average_years)
            yield Need("catch", range(self.catch_from, self.catch_to + 1)) if fixed else recent

    def advise(self, seen: Observations) -> Advice:
        weights, by_values, kinds, base_of = _plan(
            tuple(self.weights.items()), tuple(self.windows.items()), self.base, seen.context
        )
        replicates = seen.catch.shape[1]
        incomplete, results = np.zeros(replicates, np.bool_), np.empty((len(weights) + 1, replicates))
        amounts = [self._base(seen, fixed, incomplete) for fixed in kinds]
        bases = amounts[0][None] if len(kinds) == 1 else np.array(amounts)
        series = (seen.table.logs, len(seen.catch), seen.lags) if self.slopes == "log" else self._raw(seen, weights)
        moved_by_trends(
            *series, self.slope_years, by_values, weights, bases, base_of, self.multiplier, incomplete, results
        )

        def working() -> Iterator[Step]:
            # The weight of an index with no trend goes to the others.
            used = np.where(weights[:, None] > 0, weights[:, None] * np.isfinite(results[:-1]), 0)
            used = ratio(used, used.sum(axis=0))
            for label, weight, trend, share in zip(seen.context.indices.values(), weights, results, used, strict=False):
                if weight:
                    yield Step(tr("Trend in the {index}", index=label), 100 * trend, PERCENT_A_YEAR)
                    yield Step(tr("Weight of the {index}", index=label), share)
            for fixed, amount in zip(kinds, amounts, strict=True):
                yield Step(self._base_in_words(fixed), amount, "t")

        return Advice(results[-1], incomplete, working=working)

    def _raw(self, seen: Observations, weights: Floats) -> tuple[Floats, int, Ints]:
        """The last years of each index over its average, as `moved_by_trends` takes them."""
        years = len(seen.catch) if "values" in self.windows.values() else self.slope_years
        series = np.full((len(weights), years, seen.replicates), np.nan)
        for row, weight, name in zip(series, weights, seen.context.indices, strict=True):
            if weight and len(recent := seen.indices[name][-years:]):
                row[-len(recent) :] = relative(recent, seen, name, self.index_from, self.index_to)
        return series, years, np.zeros(len(weights), np.int64)

    def _base(self, seen: Observations, fixed: bool, incomplete: Bools) -> Floats:
        """The average that a trend moves."""
        if fixed:
            past = seen.between(seen.catch, self.catch_from, self.catch_to)
            return moving_average(past, self.catch_to + 1 - self.catch_from, True, incomplete)
        series = seen.tac if self.base == "tac" else seen.catch
        return moving_average(series, self.average_years, self.count_closed_years, incomplete)

    def _base_in_words(self, fixed: bool) -> str:
        if fixed:
            return tr("average catch of {first}–{last}", first=self.catch_from, last=self.catch_to)
        if self.average_years == 1:
            return tr("last TAC") if self.base == "tac" else tr("last catch")
        average = (
            tr("average TAC of the last {years} years", years=self.average_years)
            if self.base == "tac"
            else tr("average catch of the last {years} years", years=self.average_years)
        )
        return average if self.count_closed_years else tr("{average}, leaving out closed years", average=average)

    def in_words(self, context: Context) -> str:
        start = tr("Take the {amount}.", amount=self._base_in_words(self.base == "fixed"))
        if self.base == "fixed_for_surveys":
            fixed, recent = self._base_in_words(True), self._base_in_words(False)
            start = tr("Take the {fixed} for surveys, and the {recent} for catch rates.", fixed=fixed, recent=recent)
        move = tr(
            "Move it up or down by the {years}-year trend in {indices}: a trend of +10% a year adds 10%.",
            years=self.slope_years,
            indices=self.shares_in_words(context),
        )
        said = [start, move, self.windows_in_words(context)]
        if self.multiplier != 1:
            said.append(tr("Then multiply by {times:g}.", times=self.multiplier))
            if self.base != "fixed":
                said.append(tr("That is done every year, so its effect builds up."))
        return sentences(*said)
