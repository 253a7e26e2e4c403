"""ICES's rb rule: the last TAC, moved by the trend in an index, with a biomass safeguard."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from hcrlab.arrays import Bools, Floats, ratio
from hcrlab.controls import Context, control
from hcrlab.language import sentences, tr, tr_noop
from hcrlab.rules.base import Advice, Need, Sketch, Step, Working
from hcrlab.rules.data_limited import DataLimited
from hcrlab.rules.observations import Observations
from hcrlab.rules.stepping import window_mean


class Rb(DataLimited):
    """TAC = A r b m, with A the last TAC, and r the mean of the last two indices over that of the three before."""

    family = "rb"
    title = tr_noop("ICES rb: index ratio and safeguard")

    recent_years: int = control(
        2, "Years in the recent level", "More years give a steadier but slower rule.",
        unit="years", slider=(1, 10, 1), ge=1, le=50, topic="reaction",
    )  # fmt: skip
    earlier_years: int = control(
        3, "Years in the earlier level", "The years just before the recent ones.",
        unit="years", slider=(1, 10, 1), ge=1, le=50, topic="reaction",
    )  # fmt: skip

    @classmethod
    def defaults(cls, context: Context) -> dict[str, Any]:
        return super().defaults(context) | {"interval": 2}

    def needs(self, context: Context) -> list[Need]:
        return [Need(self.index or "", self.recent_years + self.earlier_years), *super().needs(context), Need("tac", 1)]

    def builds_up(self) -> tuple[str, ...]:
        return ("multiplier",)

    def factor(self, seen: Observations, incomplete: Bools) -> tuple[Floats, Working]:
        """What multiplies A b m, and its working."""
        series, label = seen.indices[self.index or ""], seen.context.indices[self.index or ""]
        recent = window_mean(series, self.recent_years, incomplete)
        earlier = window_mean(series[: -self.recent_years], self.earlier_years, incomplete)
        trend = ratio(recent, earlier, otherwise=np.nan)

        def working() -> Iterator[Step]:
            yield Step(tr("Recent level of the {index}", index=label), recent)
            yield Step(tr("Earlier level of the {index}", index=label), earlier)
            yield Step(tr("Index ratio, r"), trend)

        return trend, working

    def advise(self, seen: Observations) -> Advice:
        incomplete = np.zeros(seen.replicates, np.bool_)
        start, (factor, working) = self.start(seen, incomplete), self.factor(seen, incomplete)
        return self.safeguarded(seen, start.value * factor, incomplete, lambda: [start, *working()])

    def sketch(self) -> Sketch:
        return self.sketch_of(tr("% of the last TAC"), in_proportion=False)

    def factor_in_words(self, context: Context) -> str:
        return tr(
            "Multiply by the {index}: its {recent}-year mean, over the {earlier}-year mean before that.",
            index=context.indices[self.index or ""],
            recent=self.recent_years,
            earlier=self.earlier_years,
        )

    def in_words(self, context: Context) -> str:
        return sentences(tr("Take the last TAC."), self.factor_in_words(context), self.safeguard_in_words(context))
