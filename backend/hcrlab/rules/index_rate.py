"""A constant ratio of catch to index, which stands in for a constant harvest rate."""

import numpy as np

from hcrlab.arrays import ratio
from hcrlab.controls import Context
from hcrlab.rules.base import Advice, Need, Step
from hcrlab.rules.observations import Observations
from hcrlab.rules.series import average
from hcrlab.rules.stepping import AgainstBase, Blended, window_mean


class IndexRate(AgainstBase):
    """TAC = multiplier x Σ w_i u_i (recent mean of I_i), where u_i = Σ C / Σ I_i over the base years that have both."""

    family = "index-rate"
    title = "Constant catch per unit of index"

    def needs(self, context: Context) -> list[Need]:
        return [*self.level_needs(context), Need("catch", range(self.index_from, self.index_to + 1))]

    def advise(self, seen: Observations) -> Advice:
        incomplete, steps, amounts = np.zeros(seen.replicates, np.bool_), [], {}
        years = f"{self.index_from}–{self.index_to}"
        for name in self.shares(seen.context):
            label, series = seen.context.indices[name], seen.indices[name]
            index = seen.between(series, self.index_from, self.index_to)
            catch = seen.between(seen.catch, self.index_from, self.index_to)[: len(index)]
            taken, level = (average(np.where(np.isfinite(catch + index), own, np.nan)) for own in (catch, index))
            rate, recent = ratio(taken, level, otherwise=np.nan), window_mean(series, self.recent_years, incomplete)
            amounts[name] = rate * recent
            steps += [
                Step(f"Level of the {label} in {years}", level),
                Step(f"Average catch in the years that have the {label}", taken, "t"),
                Step(f"Catch for each unit of the {label}", rate, "t"),
                Step(f"Recent level of the {label}", recent),
                Step(f"Catch at that level of the {label}", amounts[name], "t"),
            ]
        blended = Blended(self, seen.context, amounts, incomplete)
        steps += [*blended.weights(), Step("Combined catch", blended.mean, "t")]
        return Advice(self.multiplier * blended.mean, incomplete, working=lambda: steps)

    def in_words(self, context: Context) -> str:
        scaled = "" if self.multiplier == 1 else f", times {self.multiplier:g}"
        return (
            f"Find how many tonnes were caught for each unit of index in {self.index_from}–{self.index_to}. The TAC is "
            f"that rate{scaled}, applied to {self.recent_in_words(context)}."
        )
