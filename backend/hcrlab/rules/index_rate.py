"""A constant ratio of catch to index, which stands in for a constant harvest rate."""

from collections.abc import Iterator

import numpy as np

from hcrlab.arrays import ratio
from hcrlab.controls import Context
from hcrlab.language import sentences, tr, tr_noop
from hcrlab.rules.base import Advice, Need, Step
from hcrlab.rules.observations import Observations
from hcrlab.rules.series import average
from hcrlab.rules.stepping import AgainstBase, Blended, window_mean


class IndexRate(AgainstBase):
    """TAC = multiplier x Σ w_i u_i (recent mean of I_i), where u_i = Σ C / Σ I_i over the base years that have both."""

    family = "index-rate"
    title = tr_noop("Constant catch per unit of index")

    def needs(self, context: Context) -> list[Need]:
        return [*self.level_needs(context), Need("catch", range(self.index_from, self.index_to + 1))]

    def advise(self, seen: Observations) -> Advice:
        incomplete, by_index, amounts = np.zeros(seen.replicates, np.bool_), {}, {}
        for name in self.shares(seen.context):
            series = seen.indices[name]
            index = seen.between(series, self.index_from, self.index_to)
            catch = seen.between(seen.catch, self.index_from, self.index_to)[: len(index)]
            taken, level = (average(np.where(np.isfinite(catch + index), values, np.nan)) for values in (catch, index))
            rate, recent = ratio(taken, level, otherwise=np.nan), window_mean(series, self.recent_years, incomplete)
            amounts[name] = rate * recent
            by_index[name] = level, taken, rate, recent
        blended = Blended(self, seen.context, amounts, incomplete)

        def working() -> Iterator[Step]:
            years = {"first": self.index_from, "last": self.index_to}
            for name, (level, taken, rate, recent) in by_index.items():
                label = seen.context.indices[name]
                yield Step(tr("Level of the {index} in {first}–{last}", index=label, **years), level)
                yield Step(tr("Average catch in the years that have the {index}", index=label), taken, "t")
                yield Step(tr("Catch for each unit of the {index}", index=label), rate, "t")
                yield Step(tr("Recent level of the {index}", index=label), recent)
                yield Step(tr("Catch at that level of the {index}", index=label), amounts[name], "t")
            yield from blended.weights()
            yield Step(tr("Combined catch"), blended.mean, "t")

        return Advice(self.multiplier * blended.mean, incomplete, working=working)

    def in_words(self, context: Context) -> str:
        rate = tr(
            "Find how many tonnes were caught for each unit of index in {first}–{last}.",
            first=self.index_from,
            last=self.index_to,
        )
        level = self.recent_in_words(context)
        if self.multiplier == 1:
            return sentences(rate, tr("The TAC is that rate, applied to {level}.", level=level))
        return sentences(
            rate, tr("The TAC is that rate, times {times:g}, applied to {level}.", times=self.multiplier, level=level)
        )
