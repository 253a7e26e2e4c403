"""The last TAC, moved by how far the indices are from a target."""

import numpy as np

from hcrlab.controls import Context, control
from hcrlab.rules.base import Advice, Need
from hcrlab.rules.observations import Observations
from hcrlab.rules.stepping import AMOUNTS, AgainstBase, Stepping


class TargetRatio(Stepping, AgainstBase):
    """TAC = multiplier x T r / target, with T the last TAC or catch and r the level. DLMtool's IT5 and IT10."""

    family = "target-ratio"
    title = "Steps toward an index target"

    target: float = control(
        1.0, "Target level", "Against the base years. The TAC rises above it, and falls below it.",
        percent=True, slider=(0.5, 2, 0.01), ge=0.001, le=1000, topic="amount",
    )  # fmt: skip

    @classmethod
    def defaults(cls, context: Context) -> dict[str, object]:
        return super().defaults(context) | {"most_change": 0.1}

    def needs(self, context: Context) -> list[Need]:
        return [*self.level_needs(context), Need(self.base, 1)]

    def advise(self, seen: Observations) -> Advice:
        incomplete = np.zeros(seen.replicates, np.bool_)
        level, steps = self.level(seen, incomplete)
        return self.moved(seen, level / self.target, incomplete, steps)

    def in_words(self, context: Context) -> str:
        return (
            f"Take the {AMOUNTS[self.base]}. Set {self.recent_in_words(context)} against a target, "
            f"{100 * self.target:.4g}% of the {self.index_from}–{self.index_to} average, and move in proportion: "
            f"10% above it adds 10%.{self.move_in_words()}"
        )
