"""Constant effort."""

import numpy as np

from hcrlab.controls import Context, control
from hcrlab.language import tr, tr_noop
from hcrlab.rules.base import Advice, Need, Rule
from hcrlab.rules.observations import Observations
from hcrlab.rules.sectors import MAX_EFFORT, effort_in_words


class ConstantEffort(Rule):
    """The same effort limit every year, with no TAC unless `max_tac` gives one. A limit of zero is a closure."""

    family = "constant-effort"
    title = tr_noop("Constant effort")

    effort: float = control(
        1.0, "Effort limit", "How much fishing is allowed each year, as a share of that in the last past year.",
        percent=True, slider=(0, 2, 0.01), ge=0, le=MAX_EFFORT, topic="amount",
    )  # fmt: skip

    @property
    def sets_effort(self) -> bool:
        return True

    @property
    def never_fishes(self) -> bool:
        return self.effort == 0

    def needs(self, context: Context) -> list[Need]:
        return []

    def advise(self, seen: Observations) -> Advice:
        effort = np.full(seen.replicates, self.effort)
        return Advice(effort=effort, closed=effort == 0)

    def in_words(self, context: Context) -> str:
        return tr(
            "Fishing is limited to {effort} every year, whatever the surveys and catch rates show.",
            effort=effort_in_words(context, self.effort),
        )
