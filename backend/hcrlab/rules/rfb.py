"""ICES's rfb rule: the rb rule, moved also by the mean length of the catch."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from hcrlab.arrays import Bools, Floats
from hcrlab.controls import Context
from hcrlab.language import sentences, tr, tr_noop
from hcrlab.rules.base import Need, Step, Working
from hcrlab.rules.lengths import OnLengths
from hcrlab.rules.observations import Observations, latest_above
from hcrlab.rules.rb import Rb

FAST_GROWTH = 0.2  # k, from which m is 0.90 and not 0.95


class Rfb(Rb, OnLengths):
    """TAC = A r f b m, with f the latest mean length over the reference length."""

    family = "rfb"
    title = tr_noop("ICES rfb: index ratio and mean length")

    @classmethod
    def defaults(cls, context: Context) -> dict[str, Any]:
        fast = context.usual_lengths and context.usual_lengths.growth_rate >= FAST_GROWTH
        return super().defaults(context) | {"multiplier": 0.9 if fast else 0.95}

    def needs(self, context: Context) -> list[Need]:
        return [*super().needs(context), self.length_need(1)]

    def factor(self, seen: Observations, incomplete: Bools) -> tuple[Floats, Working]:
        """A year with no catch has no lengths, so the latest stand in, or a closed fishery could never reopen."""
        (trend, earlier), lengths = super().factor(seen, incomplete), self.mean_lengths(seen)
        incomplete |= ~(lengths[-1:] > 0).any(axis=0)
        length, unit = latest_above(lengths, 0.0), seen.context.length_unit

        def working() -> Iterator[Step]:
            yield from earlier()
            yield Step(tr("Mean length of the catch"), length, unit)
            yield Step(tr("Reference length"), np.full(len(length), self.reference), unit)
            yield Step(tr("Mean over reference length, f"), length / self.reference)

        return trend * length / self.reference, working

    def factor_in_words(self, context: Context) -> str:
        lengths = tr(
            "Multiply by the mean length of the animals caught at {shortest} or more, over {reference}.",
            **self.lengths_in_words(context),
        )
        return sentences(super().factor_in_words(context), lengths)
