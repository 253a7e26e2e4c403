"""The last TAC, moved by the ratio of the latest indices to those before: "2 over 3"."""

import numpy as np

from hcrlab.arrays import ratio
from hcrlab.controls import Context, control
from hcrlab.rules.base import Advice, Need, Step
from hcrlab.rules.observations import Observations
from hcrlab.rules.stepping import AMOUNTS, Blended, Levelled, Stepping, window_mean


class IndexRatio(Stepping, Levelled):
    """TAC = multiplier x T Σ w_i (mean of I_i's last 2 years) / (mean of the 3 before), T the last TAC or catch."""

    family = "index-ratio"
    title = "Index ratio (2 over 3)"

    earlier_years: int = control(
        3, "Years in the earlier level", "The years just before the recent ones.",
        unit="years", slider=(1, 10, 1), ge=1, le=50, topic="reaction",
    )  # fmt: skip

    @classmethod
    def defaults(cls, context: Context) -> dict[str, object]:
        return super().defaults(context) | {"recent_years": 2, "most_change": 0.2}

    def needs(self, context: Context) -> list[Need]:
        years = self.recent_years + self.earlier_years
        return [*(Need(name, years) for name in self.shares(context)), Need(self.base, 1)]

    def advise(self, seen: Observations) -> Advice:
        incomplete, steps, ratios = np.zeros(seen.replicates, np.bool_), [], {}
        for name in self.shares(seen.context):
            label, series = seen.context.indices[name], seen.indices[name]
            recent = window_mean(series, self.recent_years, incomplete)
            earlier = window_mean(series[: -self.recent_years], self.earlier_years, incomplete)
            ratios[name] = ratio(recent, earlier, otherwise=np.nan)
            steps += [
                Step(f"Recent level of the {label}", recent),
                Step(f"Earlier level of the {label}", earlier),
                Step(f"Recent over earlier level of the {label}", ratios[name]),
            ]
        blended = Blended(self, seen.context, ratios, incomplete)
        return self.moved(seen, blended.mean, incomplete, [*steps, *blended.weights()])

    def in_words(self, context: Context) -> str:
        before = "the year before" if self.earlier_years == 1 else f"the mean of the {self.earlier_years} years before"
        return (
            f"Take the {AMOUNTS[self.base]}. Set {self.recent_in_words(context)} against {before}, "
            f"and move in proportion: 10% higher adds 10%.{self.move_in_words()}"
        )
