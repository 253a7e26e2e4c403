"""The last TAC or catch, moved by the trend in the indices."""

from collections.abc import Callable, Iterator
from typing import Any, Literal

import numpy as np

from hcrlab.arrays import Bools, Floats
from hcrlab.controls import Context, control
from hcrlab.errors import InputError
from hcrlab.language import sentences, tr, tr_noop
from hcrlab.rules.base import A_YEAR, PERCENT_A_YEAR, Advice, Need, Step
from hcrlab.rules.observations import Observations
from hcrlab.rules.series import moving_average, slope
from hcrlab.rules.stepping import Blended, Stepping
from hcrlab.rules.trending import Trending

OPENING_YEARS = 5
NEAR_ONE = 3  # times
USUAL_GAINS = 1, 4  # on a relative trend


class IndexSlope(Stepping, Trending):
    """TAC = multiplier x T (1 + λ Σ w_i s_i), with T the last TAC or catch. DLMtool's Islope1, GB_slope and SBT1."""

    family = "index-slope"
    title = tr_noop("Index slope")

    gain: float = control(
        1.0, "Response to the trend", "At 2, a trend of +1% a year adds 2% to the TAC.",
        unit="×", slider=(0, 4, 0.05), ge=0, le=100, topic="reaction",
    )  # fmt: skip
    falling_gain: float | None = control(
        None, "Another response to a fall", "Takes the place of the response above while the trend is down.",
        unit="×", slider=(0, 4, 0.05), when_on=2, ge=0, le=100, topic="reaction",
    )  # fmt: skip
    slopes: Literal["log", "units"] = control(
        "log", "Trends measured on", "In its own units, an index of large numbers moves the TAC wildly.",
        group="details", choices={"log": "Logarithms of the indices", "units": "The indices in their own units"},
    )  # fmt: skip
    opening_share: float | None = control(
        None, "Start afresh from", "In one year, start from this share of the last 5 years' mean catch.",
        group="details", percent=True, slider=(0.5, 1.2, 0.01), when_on=0.8, ge=0, le=100,
    )  # fmt: skip
    opening_year: int = control(
        ..., "Start afresh in", "The year whose TAC starts from that share.",
        group="details", scale="future year", slider=(1, 10, 1), needs={"opening_share": []}, ge=0, le=9999,
    )  # fmt: skip

    @classmethod
    def defaults(cls, context: Context) -> dict[str, Any]:
        return super().defaults(context) | {"opening_year": context.first_advice_year}

    def check(self, context: Context) -> None:
        super().check(context)
        if self.sets_effort and self.opening_share is not None:
            raise InputError("opening_share", tr("this has no effect in a rule that sets effort"))

    def responds_to(self) -> Literal["log trend", "raw trend"]:
        return "log trend" if self.slopes == "log" else "raw trend"

    def needs(self, context: Context) -> Iterator[Need]:
        yield from self.trend_needs(context)
        yield Need(self.base, 1)
        if self.opening_share is not None and self.opening_year >= context.first_advice_year:
            yield Need("catch", OPENING_YEARS)

    def unit_warnings(self, context: Context, past: Callable[[str], Floats]) -> Iterator[str]:
        """A slope in an index's units is its relative slope times its level, unless the gains were set to suit that."""
        gain = max(self.gain, self.falling_gain or 0)
        for name in self.shares(context) if self.slopes == "units" and gain else ():
            values = past(name)
            level = float(values[values > 0][-self.slope_years :].mean()) if (values > 0).any() else 1.0
            if not (1 / NEAR_ONE <= level <= NEAR_ONE or USUAL_GAINS[0] <= gain * level <= USUAL_GAINS[1]):
                yield tr(
                    "This rule suits only an index that is near 1, and the {index} has lately been near {level:,.12g}. "
                    "So a trend of 1% a year in it counts as {counted:,.12g}%. Measure trends on logarithms instead.",
                    index=context.indices[name],
                    level=(rounded := float(f"{level:.2g}")),
                    counted=rounded,
                )

    def start(self, seen: Observations, incomplete: Bools) -> Step:
        if self.opening_share is None or seen.first_year + len(seen.catch) != self.opening_year:
            return super().start(seen, incomplete)
        mean = moving_average(seen.catch, OPENING_YEARS, True, incomplete)
        return Step(self._opening_in_words(), self.opening_share * mean, "t")

    def advise(self, seen: Observations) -> Advice:
        incomplete, logged = np.zeros(seen.replicates, np.bool_), self.slopes == "log"
        series, (scale, unit) = (seen.log_indices, (100, PERCENT_A_YEAR)) if logged else (seen.indices, (1, A_YEAR))
        slopes = {
            name: slope(series[name], self.slope_years, incomplete, self.by_values(name))
            for name in self.shares(seen.context)
        }
        trend = Blended(self, seen.context, slopes, incomplete)
        gain = np.where(trend.mean < 0, self.gain if self.falling_gain is None else self.falling_gain, self.gain)

        def working() -> Iterator[Step]:
            for name, rate in slopes.items():
                yield Step(tr("Trend in the {index}", index=seen.context.indices[name]), scale * rate, unit)
            yield from trend.weights()
            yield Step(tr("Combined trend"), scale * trend.mean, unit)
            yield Step(tr("Response to it"), gain, "×")

        return self.moved(seen, 1 + gain * trend.mean, incomplete, working)

    def _opening_in_words(self) -> str:
        percent = 100 * (self.opening_share or 0)
        return tr("{percent:g}% of the mean catch of the last {years} years", percent=percent, years=OPENING_YEARS)

    def in_words(self, context: Context) -> str:
        trend = tr(
            "Find the {years}-year trend in {indices}.", years=self.slope_years, indices=self.shares_in_words(context)
        )
        gains = {"gain": self.gain, "step": tr("1%") if self.slopes == "log" else tr("0.01 of its units")}
        move = tr("Move by {gain:g}% for each {step} a year.", **gains)
        if self.falling_gain is not None:
            move = tr(
                "Move by {gain:g}% for each {step} a year, or by {falling:g}% if it is falling.",
                falling=self.falling_gain,
                **gains,
            )
        said = [self.start_in_words(), trend, move, self.windows_in_words(context)]
        if self.slopes == "units":
            said.append(tr("So this rule depends on the units of the index, and suits only one that is near 1."))
        if self.opening_share is not None:
            opening = {"year": self.opening_year, "amount": self._opening_in_words()}
            said.append(
                tr("For {year} alone, start from {amount}.", **opening)
                if self.opening_year >= context.first_advice_year
                else tr("For {year} alone, start from {amount} (but that TAC is already agreed).", **opening)
            )
        return sentences(*said, self.move_in_words())
