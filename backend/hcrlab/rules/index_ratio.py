"""The last TAC, moved by the ratio of the latest indices to those before: "2 over 3"."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

import numpy as np

from hcrlab.arrays import Bools, Floats, ratio
from hcrlab.controls import Context, control
from hcrlab.language import sentences, tr, tr_noop, tr_plural
from hcrlab.rules.base import Advice, Need, Step, Working
from hcrlab.rules.observations import Observations
from hcrlab.rules.series import average, moving_average
from hcrlab.rules.stepping import Blended, Levelled, Stepping, window_mean
from hcrlab.rules.weighted import base_years, check_years, relative

COMBINED = {"combine": ["indices"]}


class IndexRatio(Stepping, Levelled):
    """TAC = multiplier x T Σ w_i (mean of I_i's last 2 years) / (mean of the 3 before), T the last TAC or catch."""

    family = "index-ratio"
    title = tr_noop("Index ratio (2 over 3)")

    earlier_years: int = control(
        3, "Years in the earlier level", "The years just before the recent ones.",
        unit="years", slider=(1, 10, 1), ge=1, le=50, topic="reaction",
    )  # fmt: skip

    combine: Literal["ratios", "indices"] = control(
        "ratios", "With several indices, average", "For one combined index, each is first divided by its own mean.",
        group="details", choices={"ratios": "Their ratios", "indices": "The indices, and then take one ratio"},
    )  # fmt: skip
    index_from: int = control(
        0, "Own mean from", "The first year of the mean by which each index is divided.",
        group="details", scale="past year", needs=COMBINED,
    )  # fmt: skip
    index_to: int = control(
        0, "Own mean to", "The last year of that mean.", group="details", scale="past year", needs=COMBINED
    )
    catch_years: int = control(
        1, "Years in the last catch", "It is the mean of so many.",
        unit="years", group="details", slider=(1, 10, 1), needs={"base": ["catch"]}, ge=1, le=50,
    )  # fmt: skip
    buffer_year: int | None = control(
        None, "Precautionary buffer in", "For this year alone, a further cut follows the largest move.",
        group="details", scale="future year", slider=(1, 10, 1), when_on=2, ge=0, le=9999,
    )  # fmt: skip
    buffer: float = control(
        0.2, "Precautionary buffer", "The size of that cut.",
        group="details", percent=True, slider=(0, 0.5, 0.01), needs={"buffer_year": []}, ge=0, le=1,
    )  # fmt: skip

    @classmethod
    def defaults(cls, context: Context) -> dict[str, object]:
        years = dict(zip(("index_from", "index_to"), base_years(context), strict=True))
        return super().defaults(context) | {"recent_years": 2, "most_change": 0.2} | years

    def check(self, context: Context) -> None:
        super().check(context)
        if self.has_effect("index_from"):
            check_years(self, "index_from", "index_to", context)

    def needs(self, context: Context) -> list[Need]:
        years = self.recent_years + self.earlier_years
        spans: list[int | range] = [years]
        spans += [range(self.index_from, self.index_to + 1)] * (self.combine == "indices")
        return [*(Need(name, span) for name in self.shares(context) for span in spans), Need(self.base, self._averaged)]

    @property
    def _averaged(self) -> int:
        return self.catch_years if self.base == "catch" else 1

    def start(self, seen: Observations, incomplete: Bools) -> Step:
        if self._averaged == 1:
            return super().start(seen, incomplete)
        mean = moving_average(seen.catch, self.catch_years, True, incomplete)
        return Step(tr("Average catch of the last {years} years", years=self.catch_years), mean, "t")

    def advise(self, seen: Observations) -> Advice:
        incomplete = np.zeros(seen.replicates, np.bool_)
        factor, working = (self._of_each if self.combine == "ratios" else self._of_one)(seen, incomplete)
        advice = self.moved(seen, factor, incomplete, working)
        if seen.first_year + len(seen.catch) != self.buffer_year:
            return advice
        cut = Step(tr("Precautionary buffer"), np.full(len(factor), 100 * self.buffer), "%")
        tac, effort = (None if one is None else one * (1 - self.buffer) for one in (advice.tac, advice.effort))
        return replace(advice, tac=tac, effort=effort, working=lambda: [*advice.working(), cut])

    def _of_one(self, seen: Observations, incomplete: Bools) -> tuple[Floats, Working]:
        """Of the yearly mean of the indices that have a value. It runs as far as the one that is reported soonest."""
        series = {name: seen.indices[name] for name in self.shares(seen.context)}
        end, years = max(map(len, series.values())), self.recent_years + self.earlier_years
        scaled = {name: np.full((years, seen.replicates), np.nan) for name in series}
        for name, values in series.items():
            window = relative(values[max(end - years, 0) :], seen, name, self.index_from, self.index_to)
            scaled[name][max(years - end, 0) :][: len(window)] = window
        gaps = np.zeros((years, seen.replicates), np.bool_)
        combined = Blended(self, seen.context, {name: one.ravel() for name, one in scaled.items()}, gaps.ravel()).mean
        incomplete |= gaps.any(axis=0)
        earlier, recent = map(average, np.split(combined.reshape(gaps.shape), [self.earlier_years]))
        return ratio(recent, earlier, otherwise=np.nan), lambda: [
            Step(tr("Recent level of the combined index"), recent),
            Step(tr("Earlier level of the combined index"), earlier),
        ]

    def _of_each(self, seen: Observations, incomplete: Bools) -> tuple[Floats, Working]:
        by_index, ratios = {}, {}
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

        return blended.mean, working

    def in_words(self, context: Context) -> str:
        compared = tr_plural(
            "Set {level} against the year before, and move in proportion: 10% higher adds 10%.",
            "Set {level} against the mean of the {count} years before, and move in proportion: 10% higher adds 10%.",
            self.earlier_years,
            level=self.recent_in_words(context),
        )
        start = tr("Take the average catch of the last {years} years.", years=self.catch_years)
        combined = tr(
            "The indices are combined first, each over its {first}–{last} average.",
            first=self.index_from,
            last=self.index_to,
        )
        cut = tr("For {year}, cut a further {percent:.4g}%.", year=self.buffer_year, percent=100 * self.buffer)
        return sentences(
            start if self._averaged > 1 else self.start_in_words(),
            compared,
            combined * (self.combine == "indices"),
            self.move_in_words(),
            cut * (self.buffer_year is not None),
        )
