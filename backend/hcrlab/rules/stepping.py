"""What the rules on a recent level, and those that move the last TAC or catch by a factor, have in common."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Literal

import numpy as np

from hcrlab.arrays import Bools, Floats, ratio, sum_rows
from hcrlab.controls import Context, control
from hcrlab.rules.base import Advice, Need, Step
from hcrlab.rules.observations import Observations
from hcrlab.rules.series import average, moving_average
from hcrlab.rules.weighted import Weighted, base_years, check_years

AMOUNTS = {"tac": "last TAC", "catch": "last catch"}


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
        self._labels = [context.indices[name] for name in parts]
        self._weights = ratio(weights, sum_rows(weights), otherwise=np.nan)
        self.mean = sum_rows(self._weights * np.where(known, values, 0))

    def weights(self) -> Iterator[Step]:
        for label, weight in zip(self._labels, self._weights, strict=True):
            yield Step(f"Weight of the {label}", weight)


class Levelled(Weighted):
    """A rule on the indices' recent means."""

    recent_years: int = control(
        3, "Years in the recent level", "More years give a steadier but slower rule.",
        unit="years", slider=(1, 10, 1), ge=1, le=50, topic="reaction",
    )  # fmt: skip

    def responds_to(self) -> Literal["level"]:
        return "level"

    def recent_in_words(self, context: Context) -> str:
        span = "latest value" if self.recent_years == 1 else f"mean over the last {self.recent_years} years"
        return f"the {span} of {self.shares_in_words(context)}"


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

    def level(self, seen: Observations, incomplete: Bools) -> tuple[Floats, list[Step]]:
        """r = Σ w_i (recent mean of I_i) / (base mean of I_i), and its working."""
        steps, parts = [], {}
        for name in self.shares(seen.context):
            label, series = seen.context.indices[name], seen.indices[name]
            recent = window_mean(series, self.recent_years, incomplete)
            base = average(seen.between(series, self.index_from, self.index_to))
            parts[name] = ratio(recent, base, otherwise=np.nan)
            steps += [
                Step(f"Recent level of the {label}", recent),
                Step(f"Level of the {label} in {self.index_from}–{self.index_to}", base),
                Step(f"Recent over base level of the {label}", parts[name]),
            ]
        blended = Blended(self, seen.context, parts, incomplete)
        return blended.mean, [*steps, *blended.weights(), Step("Combined level", blended.mean)]


class Stepping(Weighted):
    """TAC = multiplier x the last TAC or catch x a factor. After a closure, the last is the latest above zero."""

    base: Literal["tac", "catch"] = control(
        "tac", "Start from", "The amount that is moved up or down.",
        group="details", choices={"tac": "The last TAC", "catch": "The last catch"},
    )  # fmt: skip
    most_change: float | None = control(
        None, "Largest move", "The most that the indices may move the last TAC, or catch, either way.",
        percent=True, slider=(0, 0.5, 0.01), when_on=0.2, ge=0, le=10, topic="reaction",
    )  # fmt: skip

    def builds_up(self) -> tuple[str, ...]:
        return ("multiplier",)

    def start(self, seen: Observations, incomplete: Bools) -> Step:
        amount = moving_average(seen.tac if self.base == "tac" else seen.catch, 1, False, incomplete)
        return Step(AMOUNTS[self.base], amount, "t")

    def moved(self, seen: Observations, factor: Floats, incomplete: Bools, steps: Iterable[Step]) -> Advice:
        start, steps = self.start(seen, incomplete), [*steps, Step("Factor", factor)]
        if self.most_change is not None:
            factor = np.clip(factor, 1 - self.most_change, 1 + self.most_change)
            steps.append(Step(f"Factor, held within {100 * self.most_change:g}%", factor))
        return Advice(self.multiplier * start.value * factor, incomplete, working=lambda: [*steps, start])

    def move_in_words(self) -> str:
        held = "" if self.most_change is None else f" The move is {100 * self.most_change:g}% at most."
        return held + ("" if self.multiplier == 1 else f" Then multiply by {self.multiplier:g}, every year.")
