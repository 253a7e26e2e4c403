"""What the rules on a recent level, and those that move the last TAC or catch by a factor, have in common."""

from collections.abc import Iterator, Mapping
from typing import Any, Literal, Self

import numpy as np
from pydantic import model_validator

from hcrlab.arrays import Bools, Floats, ratio, sum_rows
from hcrlab.controls import Context, control
from hcrlab.language import sentences, tr, tr_plural
from hcrlab.rules.base import Advice, Need, Step, Working, is_above
from hcrlab.rules.observations import EFFORT, Observations
from hcrlab.rules.sectors import MAX_EFFORT
from hcrlab.rules.series import average, moving_average
from hcrlab.rules.weighted import Weighted, base_years, check_years


def window_mean(series: Floats, years: int, incomplete: Bools) -> Floats:
    """The mean of the last `years`, without the missing ones, for which `incomplete` is set."""
    window = series[-years:]
    incomplete |= np.isfinite(window).sum(axis=0) < years
    return average(window)


class Blended:
    """The weighted mean of one value for each index. An index that has none gives its weight to the others."""

    def __init__(self, rule: Weighted, context: Context, parts: Mapping[str, Floats], incomplete: Bools) -> None:
        shares, values = rule.shares(context), np.array(list(parts.values()))
        known = np.isfinite(values)
        incomplete |= ~known.all(axis=0)
        weights = np.array([[shares[name]] for name in parts]) * known
        self._names, self._labels = list(parts), context.indices
        self._weights = ratio(weights, sum_rows(weights), otherwise=np.nan)
        self.mean = sum_rows(self._weights * np.where(known, values, 0))

    def weights(self) -> Iterator[Step]:
        for name, weight in zip(self._names, self._weights, strict=True):
            yield Step(tr("Weight of the {index}", index=self._labels[name]), weight)


class Levelled(Weighted):
    """A rule on the indices' recent means."""

    recent_years: int = control(
        3, "Years in the recent level", "More years give a steadier but slower rule.",
        unit="years", slider=(1, 10, 1), ge=1, le=50, topic="reaction",
    )  # fmt: skip

    def responds_to(self) -> Literal["level"]:
        return "level"

    def recent_in_words(self, context: Context) -> str:
        return tr_plural(
            "the latest value of {indices}",
            "the mean over the last {count} years of {indices}",
            self.recent_years,
            indices=self.shares_in_words(context),
        )


class AgainstBase(Levelled):
    """A rule on the indices' recent means, each over its mean in some base years."""

    index_from: int = control(
        ..., "Base level from", "The first year of the level that the recent one is set against.",
        group="details", scale="past year",
    )  # fmt: skip
    index_to: int = control(..., "Base level to", "The last year of that level.", group="details", scale="past year")

    @classmethod
    def defaults(cls, context: Context) -> dict[str, Any]:
        return super().defaults(context) | dict(zip(("index_from", "index_to"), base_years(context), strict=True))

    def check(self, context: Context) -> None:
        super().check(context)
        check_years(self, "index_from", "index_to", context)

    def level_needs(self, context: Context) -> list[Need]:
        base = range(self.index_from, self.index_to + 1)
        return [Need(name, years) for name in self.shares(context) for years in (self.recent_years, base)]

    def level(self, seen: Observations, incomplete: Bools) -> tuple[Floats, Working]:
        """r = Σ w_i (recent mean of I_i) / (base mean of I_i), and its working."""
        recent, base, parts = {}, {}, {}
        for name in self.shares(seen.context):
            series = seen.indices[name]
            recent[name] = window_mean(series, self.recent_years, incomplete)
            base[name] = average(seen.between(series, self.index_from, self.index_to))
            parts[name] = ratio(recent[name], base[name], otherwise=np.nan)
        blended = Blended(self, seen.context, parts, incomplete)

        def working() -> Iterator[Step]:
            years = {"first": self.index_from, "last": self.index_to}
            for name, part in parts.items():
                label = seen.context.indices[name]
                yield Step(tr("Recent level of the {index}", index=label), recent[name])
                yield Step(tr("Level of the {index} in {first}–{last}", index=label, **years), base[name])
                yield Step(tr("Recent over base level of the {index}", index=label), part)
            yield from blended.weights()
            yield Step(tr("Combined level"), blended.mean)

        return blended.mean, working


class Stepping(Weighted):
    """TAC = multiplier x the last TAC or catch x a factor. After a closure, the last is the latest above zero.

    From the last effort limit, it sets an effort limit in the same way.
    """

    base: Literal["tac", "catch", "effort"] = control(
        "tac", "Start from", "The amount that is moved up or down.",
        group="details",
        choices={"tac": "The last TAC", "catch": "The last catch", "effort": "The last effort limit, to set effort"},
    )  # fmt: skip
    min_effort: float | None = control(
        None, "Lowest effort limit", "As a share of the effort in the last past year.",
        group="limits", percent=True, slider=(0, 1, 0.01), when_on=0.25, needs={"base": [EFFORT]}, ge=0, le=MAX_EFFORT,
    )  # fmt: skip
    max_effort: float | None = control(
        None, "Highest effort limit", "As a share of the effort in the last past year.",
        group="limits", percent=True, slider=(0, 3, 0.01), when_on=1.5, needs={"base": [EFFORT]}, ge=0, le=MAX_EFFORT,
    )  # fmt: skip
    most_change: float | None = control(
        None, "Largest move", "The most that the indices may move the last TAC, or catch, either way.",
        percent=True, slider=(0, 0.5, 0.01), when_on=0.2, ge=0, le=10, topic="reaction",
    )  # fmt: skip

    @model_validator(mode="after")
    def _efforts_are_in_order(self) -> Self:
        if self.min_effort is not None and self.max_effort is not None and self.min_effort > self.max_effort:
            raise is_above("min_effort", self.min_effort, "max_effort", self.max_effort)
        return self

    @property
    def sets_effort(self) -> bool:
        return self.base == EFFORT

    @property
    def bounds(self) -> tuple[float, float]:
        floor, cap = super().bounds
        if self.sets_effort:
            return float(self.min_effort or floor), float(cap if self.max_effort is None else self.max_effort)
        return floor, cap

    def builds_up(self) -> tuple[str, ...]:
        return ("multiplier",)

    def start(self, seen: Observations, incomplete: Bools) -> Step:
        amount = moving_average(seen.past(self.base), 1, False, incomplete)
        return Step(tr("last catch") if self.base == "catch" else tr("last TAC"), amount, "t")

    def moved(self, seen: Observations, factor: Floats, incomplete: Bools, earlier: Working) -> Advice:
        start, most = self.start(seen, incomplete), self.most_change
        held = factor if most is None else np.clip(factor, 1 - most, 1 + most)

        def working() -> Iterator[Step]:
            yield from earlier()
            yield Step(tr("Factor"), factor)
            if most is not None:
                yield Step(tr("Factor, held within {percent:g}%", percent=100 * most), held)
            yield self.step(start.label, start.value)

        amount = self.multiplier * start.value * held
        tac, effort = (None, amount) if self.sets_effort else (amount, None)
        return Advice(tac, incomplete, working=working, effort=effort)

    def start_in_words(self) -> str:
        return tr("Take the last catch.") if self.base == "catch" else tr("Take the last TAC.")

    def move_in_words(self) -> str:
        most = self.most_change
        held = "" if most is None else tr("The move is {percent:g}% at most.", percent=100 * most)
        floor, cap = (None, None) if not self.sets_effort else (self.min_effort, self.max_effort)
        return sentences(
            held,
            self.yearly_multiplier_in_words(),
            tr("It is never set below {percent:.4g}% of the last past year's.", percent=100 * floor) if floor else "",
            ""
            if cap is None
            else tr("It is never set above {percent:.4g}% of the last past year's.", percent=100 * cap),
        )
