"""The last TAC, moved by how far the indices are from a target."""

import numpy as np

from hcrlab.controls import Context, control
from hcrlab.language import sentences, tr, tr_noop
from hcrlab.rules.base import Advice, Need
from hcrlab.rules.observations import Observations
from hcrlab.rules.stepping import AgainstBase, Stepping


class TargetRatio(Stepping, AgainstBase):
    """TAC = multiplier x T r / target, with T the last TAC or catch and r the level. DLMtool's IT5 and IT10."""

    family = "target-ratio"
    title = tr_noop("Steps toward an index target")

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
        level, working = self.level(seen, incomplete)
        return self.moved(seen, level / self.target, incomplete, working)

    def in_words(self, context: Context) -> str:
        compared = tr(
            "Set {level} against a target, {target:.4g}% of the {first}–{last} average, and move in proportion: 10% "
            "above it adds 10%.",
            level=self.recent_in_words(context),
            target=100 * self.target,
            first=self.index_from,
            last=self.index_to,
        )
        return sentences(self.start_in_words(), compared, self.move_in_words())
