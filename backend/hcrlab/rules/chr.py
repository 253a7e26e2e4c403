"""ICES's chr rule: a constant ratio of catch to index, with a biomass safeguard."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, Literal

import numpy as np
from pydantic import field_validator

from hcrlab.arrays import Floats, ratio
from hcrlab.controls import Context, control, needing
from hcrlab.errors import InputError
from hcrlab.language import sentences, tr, tr_noop
from hcrlab.rules.base import Advice, Need, Sketch, Step
from hcrlab.rules.data_limited import measured_years
from hcrlab.rules.lengths import OnLengths
from hcrlab.rules.observations import Observations
from hcrlab.rules.series import average
from hcrlab.rules.years import spans_in, spans_in_words, spans_of, written

FROM_THE_PAST: dict[str, list[str | None]] = {"rate": [None]}
BY_LENGTH = {"rate_from": ["long"]}


class Chr(OnLengths):
    """TAC = I H b m, where H is the mean of the yearly catch / index over some years, or is stated."""

    family = "chr"
    title = tr_noop("ICES chr: constant harvest rate")

    rate_years: str = control(
        ..., "Years of the harvest rate", "Years of sustainable fishing, such as 2008-2013, 2015.",
        kind="text", group="details", needs=FROM_THE_PAST, max_length=2000,
    )  # fmt: skip
    rate_from: Literal["all", "long"] = control(
        "all", "Of those years, count", "A catch of long animals is a sign that the fishing was sustainable.",
        group="details", needs=FROM_THE_PAST,
        choices={"all": "Every one", "long": "Those with a mean length above the reference length"},
    )  # fmt: skip
    rate: float | None = control(
        None, "Stated harvest rate", "The catch for each unit of the index, in place of that of past years.",
        unit="t", group="details", scale="catch", slider=(0, 2, 0.005), when_on=1, ge=0, le=1e15,
    )  # fmt: skip

    capture_length: float | None = needing(OnLengths, "capture_length", BY_LENGTH)
    asymptotic_length: float | None = needing(OnLengths, "asymptotic_length", BY_LENGTH)
    mortality_ratio: float = needing(OnLengths, "mortality_ratio", BY_LENGTH)
    reference_length: float | None = needing(OnLengths, "reference_length", BY_LENGTH)
    discard_rate: float | None = control(
        None, "Share of the catch discarded", "If some discards survive, the rule gives the dead catch, and adds them.",
        group="details", percent=True, slider=(0, 0.8, 0.01), when_on=0.25, ge=0, le=0.99,
    )  # fmt: skip
    discard_survival: float = control(
        0.5, "Discards that survive", "Past catches must leave these out. A simulation kills the whole TAC.",
        group="details", percent=True, slider=(0, 1, 0.05), needs={"discard_rate": []}, ge=0, le=1,
    )  # fmt: skip

    @field_validator("rate_years", mode="before")
    @classmethod
    def _as_spans(cls, years: object) -> str:
        text = ",".join(map(str, years)) if isinstance(years, list | tuple | range) else str(years or "")
        return written(spans_in(text[:10_000].removesuffix(".0")))

    @classmethod
    def defaults(cls, context: Context) -> dict[str, Any]:
        return super().defaults(context) | {"rate_years": written(spans_of(measured_years(context)[-5:]))}

    @property
    def uses_lengths(self) -> bool:
        return self.rate is None and self.rate_from == "long"

    @property
    def in_index_units(self) -> bool:
        return super().in_index_units or self.rate is not None

    def check(self, context: Context) -> None:
        super().check(context)
        spans, past = spans_in(self.rate_years), {"first": context.first_year, "last": context.last_year}
        if spans[0][0] < context.first_year or spans[-1][-1] > context.last_year:
            raise InputError("rate_years", tr("must be a year from {first} to {last}", **past))

    def needs(self, context: Context) -> list[Need]:
        spans = spans_in(self.rate_years) if self.rate is None else ()
        past = [Need(name, span) for name in (self.index or "", "catch") for span in spans]
        return [*super().needs(context), *past, *(self.length_need(span) for span in spans if self.uses_lengths)]

    def advise(self, seen: Observations) -> Advice:
        incomplete, rate = np.zeros(seen.replicates, np.bool_), self._rate(seen)

        def working() -> Iterator[Step]:
            yield Step(tr("Catch for each unit of the index, H"), rate, "t")

        dead = self.safeguarded(seen, rate * self.latest(seen, incomplete), incomplete, working)
        if not self.discard_rate:
            return dead
        dying = np.full(len(rate), 1 - self.discard_survival * self.discard_rate)
        steps = [Step(tr("Dead catch"), dead.amount, "t"), Step(tr("Share of the catch that dies"), 100 * dying, "%")]
        return replace(dead, tac=dead.amount / dying, working=lambda: [*dead.working(), *steps])

    def _rate(self, seen: Observations) -> Floats:
        if self.rate is not None:
            return np.full(seen.replicates, self.rate)
        index = seen.indices[self.index or ""]
        rows = [year - seen.first_year for span in spans_in(self.rate_years) for year in span]
        rows = [row for row in rows if 0 <= row < len(index)]
        rates = ratio(seen.catch[rows], index[rows], otherwise=np.nan)
        if self.uses_lengths:
            rates[~(self.mean_lengths(seen)[rows] > self.reference)] = np.nan
        return average(rates)

    def sketch(self) -> Sketch:
        return self.sketch_of(tr("% of H × Itrigger"), in_proportion=True)

    def in_words(self, context: Context) -> str:
        rate = (
            tr("Find the average catch for each unit of index in {years}.", years=spans_in_words(self.rate_years))
            if self.rate is None
            else tr("Take {rate:,.6g} t for each unit of index.", rate=self.rate)
        )
        applied = tr("Apply that rate to {level}.", level=self.latest_in_words(context))
        long = tr(
            "Count only the years in which the animals caught at {shortest} or more averaged over {reference}.",
            **self.lengths_in_words(context),
        )
        surviving = 100 * self.discard_survival * (self.discard_rate or 0)
        added = tr("That is the dead catch: the TAC allows for {percent:.3g}% to be put back alive.", percent=surviving)
        return sentences(
            rate, long * self.uses_lengths, applied, self.safeguard_in_words(context), added * (surviving > 0)
        )
