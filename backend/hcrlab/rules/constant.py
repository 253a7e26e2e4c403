"""Constant catch."""

from typing import Any

import numpy as np

from hcrlab.controls import Context, control
from hcrlab.language import tr, tr_noop
from hcrlab.rules.base import MAX_TONNES, Advice, Need, Rule
from hcrlab.rules.observations import Observations


class Constant(Rule):
    """TAC = C. Plagányi et al. (2016), Appendix 2, equation 1. A TAC of zero is a closure."""

    family = "constant"
    title = tr_noop("Constant catch")

    tac: float = control(
        ..., "TAC", "The total allowable catch, the same every year.",
        unit="t", slider=(0, 3, 0.005), scale="catch", ge=0, le=MAX_TONNES, topic="amount",
    )  # fmt: skip

    @classmethod
    def defaults(cls, context: Context) -> dict[str, Any]:
        return super().defaults(context) | {"tac": context.current_tac}

    @property
    def never_fishes(self) -> bool:
        return self.tac == 0

    def needs(self, context: Context) -> list[Need]:
        return []

    def advise(self, seen: Observations) -> Advice:
        tac = np.full(seen.replicates, self.tac)
        return Advice(tac, closed=tac == 0)

    def in_words(self, context: Context) -> str:
        if self.tac == 0:
            return tr("The fishery is closed as soon as the TACs already agreed have been taken.")
        return tr("The TAC is {tac:,.6g} t every year, whatever the surveys and catch rates show.", tac=self.tac)
