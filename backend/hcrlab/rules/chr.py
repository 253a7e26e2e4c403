"""ICES's chr rule: a constant ratio of catch to index, with a biomass safeguard."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from pydantic import field_validator

from hcrlab.arrays import Floats, ratio
from hcrlab.controls import Context, control
from hcrlab.errors import InputError
from hcrlab.language import sentences, tr, tr_noop
from hcrlab.rules.base import Advice, Need, Sketch, Step
from hcrlab.rules.data_limited import DataLimited, measured_years
from hcrlab.rules.observations import Observations
from hcrlab.rules.series import average
from hcrlab.rules.years import spans_in, spans_in_words, spans_of, written

FROM_THE_PAST: dict[str, list[str | None]] = {"rate": [None]}


class Chr(DataLimited):
    """TAC = I H b m, where H is the mean of the yearly catch / index over some years, or is stated."""

    family = "chr"
    title = tr_noop("ICES chr: constant harvest rate")

    rate_years: str = control(
        ..., "Years of the harvest rate", "Years of sustainable fishing, such as 2008-2013, 2015.",
        kind="text", group="details", needs=FROM_THE_PAST, max_length=2000,
    )  # fmt: skip
    rate: float | None = control(
        None, "Stated harvest rate", "The catch for each unit of the index, in place of that of past years.",
        unit="t", group="details", scale="catch", slider=(0, 2, 0.005), when_on=1, ge=0, le=1e15,
    )  # fmt: skip

    @field_validator("rate_years", mode="before")
    @classmethod
    def _as_spans(cls, years: object) -> str:
        text = ",".join(map(str, years)) if isinstance(years, list | tuple | range) else str(years)
        return written(spans_in(text[:10_000].removesuffix(".0"), "rate_years"))

    @classmethod
    def defaults(cls, context: Context) -> dict[str, Any]:
        return super().defaults(context) | {"rate_years": written(spans_of(measured_years(context)[-5:]))}

    def check(self, context: Context) -> None:
        super().check(context)
        spans, past = spans_in(self.rate_years), {"first": context.first_year, "last": context.last_year}
        if spans[0][0] < context.first_year or spans[-1][-1] > context.last_year:
            raise InputError("rate_years", tr("must be a year from {first} to {last}", **past))

    def needs(self, context: Context) -> list[Need]:
        spans = spans_in(self.rate_years) if self.rate is None else ()
        return [*super().needs(context), *(Need(name, span) for name in (self.index or "", "catch") for span in spans)]

    def advise(self, seen: Observations) -> Advice:
        incomplete, rate = np.zeros(seen.replicates, np.bool_), self._rate(seen)

        def working() -> Iterator[Step]:
            yield Step(tr("Catch for each unit of the index, H"), rate, "t")

        return self.safeguarded(seen, rate * self.latest(seen, incomplete), incomplete, working)

    def _rate(self, seen: Observations) -> Floats:
        if self.rate is not None:
            return np.full(seen.replicates, self.rate)
        index = seen.indices[self.index or ""]
        rows = [year - seen.first_year for span in spans_in(self.rate_years) for year in span]
        rows = [row for row in rows if 0 <= row < len(index)]
        return average(ratio(seen.catch[rows], index[rows], otherwise=np.nan))

    def sketch(self) -> Sketch:
        return self.sketch_of(tr("% of the harvest rate times the safeguard level"), in_proportion=True)

    def in_words(self, context: Context) -> str:
        rate = (
            tr("Find the average catch for each unit of index in {years}.", years=spans_in_words(self.rate_years))
            if self.rate is None
            else tr("Take {rate:,.6g} t for each unit of index.", rate=self.rate)
        )
        applied = tr("Apply that rate to {level}.", level=self.latest_in_words(context))
        return sentences(rate, applied, self.safeguard_in_words(context))
