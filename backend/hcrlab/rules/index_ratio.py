"""The last TAC, moved by the ratio of the latest indices to those before: "2 over 3"."""

from collections.abc import Iterator

import numpy as np

from hcrlab.arrays import ratio
from hcrlab.controls import Context, control
from hcrlab.language import sentences, tr, tr_noop, tr_plural
from hcrlab.rules.base import Advice, Need, Step
from hcrlab.rules.observations import Observations
from hcrlab.rules.stepping import Blended, Levelled, Stepping, window_mean


class IndexRatio(Stepping, Levelled):
    """TAC = multiplier x T Σ w_i (mean of I_i's last 2 years) / (mean of the 3 before), T the last TAC or catch."""

    family = "index-ratio"
    title = tr_noop("Index ratio (2 over 3)")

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
        incomplete, by_index, ratios = np.zeros(seen.replicates, np.bool_), {}, {}
        for name in self.shares(seen.context):
            series = seen.indices[name]
            recent = window_mean(series, self.recent_years, incomplete)
            earlier = window_mean(series[: -self.recent_years], self.earlier_years, incomplete)
            ratios[name] = ratio(recent, earlier, otherwise=np.nan)
            by_index[name] = recent, earlier
        blended = Blended(self, seen.context, ratios, incomplete)

        def working() -> Iterator[Step]:
            for name, (recent, earlier) in by_index.items():
                label = seen.context.indices[name]
                yield Step(tr("Recent level of the {index}", index=label), recent)
                yield Step(tr("Earlier level of the {index}", index=label), earlier)
                yield Step(tr("Recent over earlier level of the {index}", index=label), ratios[name])
            yield from blended.weights()

        return self.moved(seen, blended.mean, incomplete, working)

    def in_words(self, context: Context) -> str:
        compared = tr_plural(
            "Set {level} against the year before, and move in proportion: 10% higher adds 10%.",
            "Set {level} against the mean of the {count} years before, and move in proportion: 10% higher adds 10%.",
            self.earlier_years,
            level=self.recent_in_words(context),
        )
        return sentences(self.start_in_words(), compared, self.move_in_words())
