"""A harvest rate that falls as an assessment finds the stock lower."""

from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from hcrlab.arrays import Floats, ratio
from hcrlab.controls import Context, control
from hcrlab.language import sentences, tr, tr_noop
from hcrlab.rules.base import OF_UNFISHED, Advice, Need, Rule, Step, is_above
from hcrlab.rules.observations import BIOMASS, STATUS, Observations


class OnStatus(Rule):
    """A rule that takes less of its full harvest rate below a trigger, and closes the fishery below a limit."""

    status_trigger: float = control(
        0.4, "Full rate above", "Below this share of the unfished stock, the harvest rate is cut.",
        percent=True, ge=0, le=2, topic="reaction",
    )  # fmt: skip
    status_limit: float = control(
        0.1, "No fishing below", "Below this share of the unfished stock, the fishery closes.",
        percent=True, slider=(0, 0.5, 0.01), ge=0, le=2, topic="reaction",
    )  # fmt: skip
    straight: Literal["rate", "catch"] = control(
        "rate", "Between the two, a straight fall in", "A straight fall in the catch is the gentler.",
        group="details", choices={"rate": "The harvest rate", "catch": "The catch"},
    )  # fmt: skip

    @model_validator(mode="after")
    def _limit_is_below_the_trigger(self) -> Self:
        if self.status_limit > self.status_trigger:
            raise is_above("status_limit", self.status_limit, "status_trigger", self.status_trigger)
        return self

    def share_of_rate(self, status: Floats) -> Floats:
        """(D - limit) / (trigger - limit) between the two; times trigger / D for a straight fall in the catch."""
        limit, trigger = self.status_limit, self.status_trigger
        between = (status - limit) / (trigger - limit or 1)
        if self.straight == "catch":
            between = ratio(between * trigger, status)
        return np.select([np.isnan(status), status < limit, status < trigger], [np.nan, 0.0, between], 1.0)

    def ramp_in_words(self) -> str:
        limit, trigger = 100 * self.status_limit, 100 * self.status_trigger
        if limit == trigger:
            return tr("Below {limit:.4g}% of the unfished stock the fishery closes.", limit=limit) if limit else ""
        if self.straight == "catch":
            return tr(
                "Below {trigger:.4g}% of the unfished stock the catch falls in a straight line, to zero at "
                "{limit:.4g}%.",
                trigger=trigger,
                limit=limit,
            )
        return tr(
            "Below {trigger:.4g}% of the unfished stock the harvest rate falls in a straight line, to zero at "
            "{limit:.4g}%.",
            trigger=trigger,
            limit=limit,
        )


class HockeyStick(OnStatus):
    """TAC = u B h(D), with B the assessed exploitable biomass and D the assessed spawning stock over unfished."""

    family = "hockey-stick"
    title = tr_noop("Hockey stick on an assessment")

    harvest_rate: float = control(
        0.1, "Full harvest rate", "The share of the assessed exploitable stock that is taken when it is healthy.",
        percent=True, slider=(0, 0.8, 0.005), ge=0, le=10, topic="amount",
    )  # fmt: skip

    def needs(self, context: Context) -> list[Need]:
        return [Need(STATUS, 1), Need(BIOMASS, 1)]

    def advise(self, seen: Observations) -> Advice:
        status, biomass = seen.estimate(STATUS), seen.estimate(BIOMASS)
        share = self.share_of_rate(status)
        steps = [
            Step(tr("Assessed spawning stock"), 100 * status, OF_UNFISHED),
            Step(tr("Share of the full harvest rate"), 100 * share, "%"),
            Step(tr("Harvest rate"), 100 * self.harvest_rate * share, "%"),
            Step(tr("Assessed exploitable biomass"), biomass, "t"),
        ]
        tac = self.harvest_rate * share * biomass
        return Advice(tac, np.isnan(tac), closed=status < self.status_limit, working=lambda: steps)

    def in_words(self, context: Context) -> str:
        taken = tr(
            "An assessment estimates the stock each year. The TAC is {percent:.4g}% of the exploitable biomass that it "
            "finds.",
            percent=100 * self.harvest_rate,
        )
        return sentences(taken, self.ramp_in_words())
