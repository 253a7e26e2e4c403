"""What ICES's rules for data-limited stocks share: one index, a biomass safeguard and a stability clause."""

from collections.abc import Callable, Iterator
from typing import Any, Literal

import numpy as np

from hcrlab.arrays import Bools, Floats
from hcrlab.controls import Context, control
from hcrlab.errors import InputError
from hcrlab.language import sentences, tr
from hcrlab.rules.base import Advice, Need, Rule, Sketch, Step, Working
from hcrlab.rules.observations import Observations
from hcrlab.rules.series import average, moving_average
from hcrlab.rules.stepping import window_mean
from hcrlab.rules.weighted import check_years, unmeasured

FROM_THE_LOWEST: dict[str, list[str | None]] = {"trigger": [None]}
OPENING: dict[str, list[str | None]] = {"opening_year": []}


def measured_years(context: Context) -> tuple[int, ...]:
    """The past years in which the first index has a real value; all of them, if it is only simulated."""
    return context.measured.get(next(iter(context.indices), "")) or (*range(context.first_year, context.last_year + 1),)


class DataLimited(Rule):
    """TAC = a family's own amount x b x m, where b = min(1, I / I_trigger) and m is the multiplier.

    The stability clause is the shared limits on change, which are lifted while b < 1.
    """

    multiplier: float = control(
        0.5, "Multiplier", "The precautionary multiplier, m. It scales the TAC each time that it is set.",
        unit="×", slider=(0.1, 1.5, 0.01), ge=0, le=100, topic="amount",
    )  # fmt: skip
    trigger_multiple: float = control(
        1.4, "Safeguard level", "Times the index's lowest past value. Below this level the TAC is cut in proportion.",
        unit="×", slider=(0, 4, 0.1), needs=FROM_THE_LOWEST, ge=0, le=1000, topic="reaction",
    )  # fmt: skip
    index: str | None = control(
        None, "Index to follow", "It should be in proportion to the stock's biomass.", group="details", choices="index"
    )
    latest_years: int = control(
        1, "Years in the latest level", "More years give a steadier but slower rule.",
        unit="years", group="details", slider=(1, 10, 1), ge=1, le=50,
    )  # fmt: skip
    trigger: float | None = control(
        None, "Stated safeguard level", "In the index's own units, in place of a multiple of its lowest value.",
        unit="index", group="details", slider=(0, 3, 0.05), when_on=1.25, ge=0, le=1e15,
    )  # fmt: skip
    lowest_from: int = control(
        ..., "Lowest value from", "The first year in which the index's lowest value is sought.",
        group="details", scale="past year", needs=FROM_THE_LOWEST,
    )  # fmt: skip
    lowest_to: int = control(
        ..., "Lowest value to", "The last such year. Later lows do not move the safeguard.",
        group="details", scale="past year", needs=FROM_THE_LOWEST,
    )  # fmt: skip
    stability: Literal["conditional", "always"] = control(
        "conditional", "Limits on change hold", "Lifting them lets the TAC fall quickly when the stock is low.",
        group="limits", choices={"conditional": "Only at or above the safeguard level", "always": "Always"},
    )  # fmt: skip
    opening_year: int | None = control(
        None, "Start from the catch in", "For this year alone, a past average catch stands in for the last TAC.",
        group="details", scale="future year", slider=(1, 10, 1), when_on=2, ge=0, le=9999,
    )  # fmt: skip
    catch_from: int = control(
        ..., "Fixed average from", "The first year of the fixed average catch.",
        group="details", scale="past year", needs=OPENING,
    )  # fmt: skip
    catch_to: int = control(
        ..., "Fixed average to", "The last year of the fixed average catch.",
        group="details", scale="past year", needs=OPENING,
    )  # fmt: skip

    @classmethod
    def defaults(cls, context: Context) -> dict[str, Any]:
        years, last = measured_years(context), context.last_year
        return super().defaults(context) | {
            "index": next(iter(context.indices), None),
            "lowest_from": years[0],
            "lowest_to": years[-1],
            "catch_from": max(last - 2, context.first_year),
            "catch_to": last,
            "max_increase": 0.2,
            "max_decrease": 0.3,
        }

    def check(self, context: Context) -> None:
        if self.index is None:
            raise InputError("index", tr("this rule needs an index to follow"))
        super().check(context)
        check_years(self, "lowest_from", "lowest_to", context)
        check_years(self, "catch_from", "catch_to", context)

    def needs(self, context: Context) -> list[Need]:
        needs = [Need(self.index or "", self.latest_years)]
        needs += [Need(self.index or "", range(self.lowest_from, self.lowest_to + 1))] * (self.trigger is None)
        return needs + [Need("catch", range(self.catch_from, self.catch_to + 1))] * (self.opening_year is not None)

    @property
    def in_index_units(self) -> bool:
        return self.trigger is not None

    def unit_warnings(self, context: Context, past: Callable[[str], Floats]) -> Iterator[str]:
        yield from unmeasured(context, self.index or "") * self.in_index_units

    def responds_to(self) -> Literal["level"]:
        return "level"

    def latest(self, seen: Observations, incomplete: Bools) -> Floats:
        return window_mean(seen.indices[self.index or ""], self.latest_years, incomplete)

    def starts_afresh(self, year: int) -> bool:
        return year == self.opening_year

    def opens(self, seen: Observations) -> bool:
        return self.starts_afresh(seen.first_year + len(seen.catch))

    def start(self, seen: Observations, incomplete: Bools) -> Step:
        """A: the last TAC, which after a closure is the latest above zero."""
        if not self.opens(seen):
            return Step(tr("last TAC"), moving_average(seen.tac, 1, False, incomplete), "t")
        label = tr("Average catch of {first}–{last}", first=self.catch_from, last=self.catch_to)
        return Step(label, average(seen.between(seen.catch, self.catch_from, self.catch_to)), "t")

    def safeguarded(self, seen: Observations, amount: Floats, incomplete: Bools, earlier: Working) -> Advice:
        latest, trigger = self.latest(seen, incomplete), self._trigger(seen)
        with np.errstate(divide="ignore", invalid="ignore"):
            safeguard = np.where(latest >= trigger, 1.0, latest / trigger)
        last = self.start(seen, incomplete).value if self.opens(seen) else seen.tac[-1]

        def working() -> Iterator[Step]:
            yield from earlier()
            yield Step(tr("Latest level of the {index}, I", index=seen.context.indices[self.index or ""]), latest)
            yield Step(tr("Safeguard level, Itrigger"), trigger)
            yield Step(tr("Biomass safeguard, b"), safeguard)
            yield Step(tr("Multiplier, m"), np.full(len(latest), self.multiplier))

        held = last if self.stability == "always" else np.where(safeguard < 1, 0.0, last)
        return Advice(amount * safeguard * self.multiplier, incomplete, working=working, limited_from=held)

    def _trigger(self, seen: Observations) -> Floats:
        """A past value of zero is passed over, or it would switch the safeguard off."""
        if self.trigger is not None:
            return np.full(seen.replicates, self.trigger)
        past = seen.between(seen.indices[self.index or ""], self.lowest_from, self.lowest_to)
        lowest = np.min(past, axis=0, where=past > 0, initial=np.inf)
        return self.trigger_multiple * np.where(lowest < np.inf, lowest, np.nan)

    def sketch_of(self, up: str, in_proportion: bool) -> Sketch:
        x = np.linspace(0, 200, 201)
        share = self.multiplier * np.minimum(x, 100) * (x / 100 if in_proportion else 1)
        return Sketch(tr("Latest index (% of the safeguard level)"), x, up, share)

    def latest_in_words(self, context: Context) -> str:
        index = context.indices[self.index or ""]
        if self.latest_years == 1:
            return tr("the latest value of the {index}", index=index)
        return tr("the mean of the last {years} years of the {index}", years=self.latest_years, index=index)

    def safeguard_in_words(self, context: Context) -> str:
        years = {"first": self.lowest_from, "last": self.lowest_to}
        level = (
            tr("{times:g} times its lowest value of {first}–{last}", times=self.trigger_multiple, **years)
            if self.trigger is None
            else tr("a level of {trigger:g}", trigger=self.trigger)
        )
        lifted = self.stability == "conditional" and (self.max_increase, self.max_decrease) != (None, None)
        return sentences(
            tr("Then multiply by {times:g}.", times=self.multiplier) * (self.multiplier != 1),
            tr(
                "If {latest} is below {level}, cut the TAC in proportion.",
                latest=self.latest_in_words(context),
                level=level,
            ),
            tr("The limits on change do not hold then.") * lifted,
            tr(
                "For {year}, the average catch of {first}–{last} stands in for the last TAC.",
                year=self.opening_year,
                first=self.catch_from,
                last=self.catch_to,
            )
            if self.opening_year is not None
            else "",
        )
