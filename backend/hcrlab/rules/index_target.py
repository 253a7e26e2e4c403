"""A TAC that depends on where the indices stand between a threshold and a target."""

from collections.abc import Iterator
from typing import Any, Self

import numpy as np
from pydantic import model_validator

from hcrlab.controls import Context, control
from hcrlab.errors import InputError
from hcrlab.language import sentences, tr, tr_noop
from hcrlab.rules.base import Advice, Need, Step
from hcrlab.rules.observations import Observations
from hcrlab.rules.series import moving_average
from hcrlab.rules.stepping import AgainstBase
from hcrlab.rules.weighted import base_years, check_years


class IndexTarget(AgainstBase):
    """TAC = multiplier x C (w + (1 - w) (r - r0) / (target - r0)) above r0, and C w (r / r0)² below it.

    C is a fixed average catch, r the level, r0 the threshold and w the share at it. DLMtool's Itarget1.
    """

    family = "index-target"
    title = tr_noop("Index target")

    target: float = control(
        1.0, "Target level", "Against the base years. Here the TAC is the fixed average catch.",
        percent=True, slider=(0.5, 2.5, 0.01), ge=0.001, le=1000, topic="amount",
    )  # fmt: skip
    threshold: float = control(
        0.5, "Threshold level", "Against the base years. Below it the TAC falls steeply.",
        percent=True, slider=(0.05, 1.5, 0.01), ge=0.001, le=1000, topic="reaction",
    )  # fmt: skip
    threshold_share: float = control(
        0.5, "TAC at the threshold", "As a share of the TAC at the target.",
        percent=True, slider=(0, 1, 0.05), ge=0, le=1, topic="amount",
    )  # fmt: skip
    catch_from: int = control(
        ..., "Fixed average from", "The first year of the fixed average catch.", group="details", scale="past year"
    )
    catch_to: int = control(
        ..., "Fixed average to", "The last year of the fixed average catch.", group="details", scale="past year"
    )

    @model_validator(mode="after")
    def _threshold_is_below_the_target(self) -> Self:
        if self.threshold >= self.target:
            problem = tr("{level:g} must be below the target, {target:g}", level=self.threshold, target=self.target)
            raise InputError("threshold", problem)
        return self

    @classmethod
    def defaults(cls, context: Context) -> dict[str, Any]:
        return super().defaults(context) | dict(zip(("catch_from", "catch_to"), base_years(context), strict=True))

    def check(self, context: Context) -> None:
        super().check(context)
        check_years(self, "catch_from", "catch_to", context)

    def needs(self, context: Context) -> list[Need]:
        return [*self.level_needs(context), Need("catch", range(self.catch_from, self.catch_to + 1))]

    def advise(self, seen: Observations) -> Advice:
        incomplete, share = np.zeros(seen.replicates, np.bool_), self.threshold_share
        level, earlier = self.level(seen, incomplete)
        past = seen.between(seen.catch, self.catch_from, self.catch_to)
        catch = moving_average(past, self.catch_to + 1 - self.catch_from, True, incomplete)
        above = share + (1 - share) * (level - self.threshold) / (self.target - self.threshold)
        factor = np.where(level > self.threshold, above, share * (level / self.threshold) ** 2)

        def working() -> Iterator[Step]:
            yield from earlier()
            yield Step(tr("Factor"), factor)
            yield Step(tr("Average catch of {first}–{last}", first=self.catch_from, last=self.catch_to), catch, "t")

        return Advice(self.multiplier * catch * factor, incomplete, working=working)

    def in_words(self, context: Context) -> str:
        level = tr(
            "Set {level} against the {first}–{last} average.",
            level=self.recent_in_words(context),
            first=self.index_from,
            last=self.index_to,
        )
        fields = {"target": 100 * self.target, "first": self.catch_from, "last": self.catch_to}
        at_target = (
            tr("At the target, {target:.4g}%, the TAC is the average catch of {first}–{last}.", **fields)
            if self.multiplier == 1
            else tr(
                "At the target, {target:.4g}%, the TAC is {times:g} times the average catch of {first}–{last}.",
                times=self.multiplier,
                **fields,
            )
        )
        below = tr(
            "It follows a straight line down to {share:.4g}% of that at a level of {threshold:.4g}%, and below there "
            "falls with the square of the level.",
            share=100 * self.threshold_share,
            threshold=100 * self.threshold,
        )
        return sentences(level, at_target, below)
