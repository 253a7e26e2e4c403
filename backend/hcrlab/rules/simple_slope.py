"""A TAC in proportion to the latest indices."""

from typing import Any, Literal

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.controls import Context, control
from hcrlab.language import tr, tr_noop, tr_plural
from hcrlab.rules.base import MAX_TONNES, Advice, Need, Step
from hcrlab.rules.observations import Observations, latest_above
from hcrlab.rules.series import Blend
from hcrlab.rules.weighted import Weighted, base_years, check_years, relative


class SimpleSlope(Weighted):
    """TAC = multiplier x μ Σ w_i I_i / mean(I_i). Plagányi et al. (2016), Appendix 2, equation 2."""

    family = "simple-slope"
    title = tr_noop("Simple slope")

    tac_at_average: float = control(
        ..., "TAC at an average index", "The TAC when the indices stand at their past average (the slope).",
        unit="t", slider=(0, 2, 0.005), scale="catch", ge=0, le=MAX_TONNES, topic="amount",
    )  # fmt: skip
    index_from: int = control(
        ..., "Index average from", "The first year of the past average.", group="details", scale="past year"
    )
    index_to: int = control(
        ..., "Index average to", "The last year of the past average.", group="details", scale="past year"
    )

    @classmethod
    def defaults(cls, context: Context) -> dict[str, Any]:
        first, last = base_years(context)
        scaled = {"tac_at_average": context.current_tac, "index_from": first, "index_to": last}
        return super().defaults(context) | scaled

    def check(self, context: Context) -> None:
        super().check(context)
        check_years(self, "index_from", "index_to", context)

    def responds_to(self) -> Literal["level"]:
        return "level"

    def needs(self, context: Context) -> list[Need]:
        base = range(self.index_from, self.index_to + 1)
        return [Need(name, years) for name in self.shares(context) for years in (context.intervals.get(name, 1), base)]

    def advise(self, seen: Observations) -> Advice:
        blend = Blend(seen.replicates)
        incomplete = np.zeros(seen.replicates, np.bool_)
        levels: dict[str, Floats] = {}
        for name, share in self.shares(seen.context).items():
            latest = latest_above(seen.indices[name][-seen.context.intervals.get(name, 1) :], -1.0)
            levels[name] = relative(latest, seen, name, self.index_from, self.index_to)
            incomplete |= np.isnan(levels[name])
            blend.add(share, levels[name])

        def working() -> list[Step]:
            labels = seen.context.indices
            return [Step(tr("{index} over its average", index=labels[name]), level) for name, level in levels.items()]

        return Advice(blend.mean(self.multiplier * self.tac_at_average), incomplete, working=working)

    def in_words(self, context: Context) -> str:
        fields = {"tac": self.multiplier * self.tac_at_average, "first": self.index_from, "last": self.index_to}
        return tr_plural(
            "The TAC is {tac:,.6g} t when {indices} stands at its {first}–{last} average, and goes up and down in "
            "proportion.",
            "The TAC is {tac:,.6g} t when {indices} stand at their {first}–{last} average, and goes up and down in "
            "proportion.",
            len(self.shares(context)),
            indices=self.shares_in_words(context),
            **fields,
        )
