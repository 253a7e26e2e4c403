"""Fishing at the MSY rate with perfect knowledge: a yardstick, not a rule that anyone could follow."""

import numpy as np

from hcrlab.controls import Context
from hcrlab.language import tr, tr_noop
from hcrlab.rules.base import Advice, Need, Rule, Sketch, Step
from hcrlab.rules.observations import Observations

TRUE_BIOMASS, TRUE_RATE = "true_biomass", "true_msy_rate"  # given only to a rule that is `reference_only`


class PerfectFmsy(Rule):
    """TAC = u_MSY B, with the operating model's own harvest rate at MSY and its true exploitable biomass."""

    family = "perfect-fmsy"
    title = tr_noop("Perfect-knowledge F_MSY (reference only)")
    reference_only = True

    def needs(self, context: Context) -> list[Need]:
        return [Need(TRUE_BIOMASS, 1), Need(TRUE_RATE, 1)]

    def advise(self, seen: Observations) -> Advice:
        biomass, rate = seen.estimate(TRUE_BIOMASS), seen.estimate(TRUE_RATE)
        steps = [
            Step(tr("True exploitable biomass"), biomass, "t"),
            Step(tr("True harvest rate at MSY"), 100 * rate, "%"),
        ]
        return Advice(rate * biomass, working=lambda: steps)

    def sketch(self) -> Sketch:
        stock = np.linspace(0, 200, 21)
        return Sketch(
            tr("True exploitable stock (% of its level under this rule)"), stock, tr("% of the long-run catch"), stock
        )

    def in_words(self, context: Context) -> str:
        return tr(
            "For reference only: it knows the true stock, as no real fishery can, so it cannot be adopted. The TAC "
            "takes the harvest rate that gives the maximum sustainable yield (MSY). With several stocks, the one that "
            "is fished hardest is held to its own rate."
        )
