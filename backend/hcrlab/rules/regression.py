"""An average catch, moved by the recent trends in the indices."""

from collections.abc import Iterator
from typing import Any, Literal

import numpy as np

from hcrlab.arrays import Bools, Floats, kernel
from hcrlab.controls import Context, control
from hcrlab.rules.base import Advice, Step
from hcrlab.rules.observations import Observations
from hcrlab.rules.series import Blend, moving_average, slope
from hcrlab.rules.weighted import Weighted, base_years, check_years, relative

MOVING = {"base": ["catch", "tac", "fixed_for_surveys"]}
FIXED = {"base": ["fixed", "fixed_for_surveys"]}
RAW = {"slopes": ["raw"]}


@kernel
def _moved(base: Floats, trend: Floats) -> Floats:
    return base * (1 + trend)


class Regression(Weighted):
    """TAC = multiplier x Σ w_i (1 + s_i) C_i, with s_i the slope of index i and C_i an average catch.

    Plagányi et al. (2016): the four-index rule of the main text, and Appendix 2, equation 3, in which
    surveys move a fixed average and catch rates a moving one.
    """

    family = "regression"
    title = "Trend in the indices"

    slope_years: int = control(
        5, "Years in each trend", "More years give a steadier but slower rule.",
        unit="years", slider=(2, 10, 1), ge=2, le=50,
    )  # fmt: skip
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
        own = {"index_from": first, "index_to": last, "catch_from": first, "catch_to": last}
        return super().defaults(context) | own

    def check(self, context: Context) -> None:
        super().check(context)
        check_years(self, "index_from", "index_to", context)
        check_years(self, "catch_from", "catch_to", context)

    def responds_to(self) -> Literal["log trend", "raw trend"]:
        return "log trend" if self.slopes == "log" else "raw trend"

    def advise(self, seen: Observations) -> Advice:
        shares = self.shares(seen.context)
        incomplete = np.zeros(seen.replicates, np.bool_)
        blend = Blend(seen.replicates)
        bases: dict[bool, Floats] = {}
        trends: dict[str, Floats] = {}
        for name, share in shares.items():
            fixed = self.base == "fixed" or (self.base == "fixed_for_surveys" and name in seen.context.surveys)
            if fixed not in bases:
                bases[fixed] = self._base(seen, fixed, incomplete)
            trends[name] = slope(self._series(seen, name), self.slope_years, incomplete)
            blend.add(share, _moved(bases[fixed], trends[name]))

        def working() -> Iterator[Step]:
            for name, trend in trends.items():
                yield Step(f"Trend in the {seen.context.indices[name]}", 100 * trend, "% a year")
            for fixed, amount in bases.items():
                yield Step(self._base_in_words(fixed), amount, "t")

        return Advice(blend.mean(self.multiplier), incomplete, working=working)

    def _series(self, seen: Observations, name: str) -> Floats:
        if self.slopes == "log":
            return seen.log_indices[name]
        return relative(seen.indices[name][-self.slope_years :], seen, name, self.index_from, self.index_to)

    def _base(self, seen: Observations, fixed: bool, incomplete: Bools) -> Floats:
        """The average that a trend moves."""
        if fixed:
            past = seen.between(seen.catch, self.catch_from, self.catch_to)
            return moving_average(past, self.catch_to + 1 - self.catch_from, True, incomplete)
        series = seen.tac if self.base == "tac" else seen.catch
        return moving_average(series, self.average_years, self.count_closed_years, incomplete)

    def _base_in_words(self, fixed: bool) -> str:
        if fixed:
            return f"average catch of {self.catch_from}–{self.catch_to}"
        if self.average_years == 1:
            return f"last {'TAC' if self.base == 'tac' else 'catch'}"
        years = f"the last {self.average_years} years"
        closed = "" if self.count_closed_years else ", leaving out closed years"
        return f"average {'TAC' if self.base == 'tac' else 'catch'} of {years}{closed}"

    def in_words(self, context: Context) -> str:
        start = self._base_in_words(self.base == "fixed")
        if self.base == "fixed_for_surveys":
            start = f"{self._base_in_words(True)} for surveys, and the {start} for catch rates"
        scaled = "" if self.multiplier == 1 else f" Then multiply by {self.multiplier:g}."
        if scaled and self.base != "fixed":
            scaled += " That is done every year, so its effect builds up."
        return (
            f"Take the {start}. Move it up or down by the {self.slope_years}-year trend in "
            f"{self.shares_in_words(context)}: a trend of +10% a year adds 10%.{scaled}"
        )
