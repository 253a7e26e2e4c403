"""A step down or up when the latest index leaves a confidence interval about its mean."""

from collections.abc import Iterator
from typing import Any, Self

import numpy as np
from pydantic import model_validator

from hcrlab.arrays import Floats, ratio, sum_rows
from hcrlab.controls import Context, control
from hcrlab.language import sentences, tr, tr_noop
from hcrlab.rules.base import Advice, Need, Sketch, Step, is_above
from hcrlab.rules.observations import Observations
from hcrlab.rules.series import average
from hcrlab.rules.stepping import Blended, Stepping
from hcrlab.rules.weighted import check_years

ROUNDING = 1e-12  # an error below this share of the mean is that of an index which never changes


class IndexInterval(Stepping):
    """z = Σ w_i (last I_i - mean I_i) / (sd I_i / sqrt n), and a fixed step if z is out of bounds. DLMtool's ICI."""

    family = "index-interval"
    title = tr_noop("Steps when the index is unusual")

    low_score: float = control(
        -0.44, "Cut below", "The latest value less the mean, in standard errors of the mean.",
        slider=(-4, 0, 0.02), ge=-100, le=100, topic="reaction",
    )  # fmt: skip
    step_down: float = control(
        0.25, "Size of the cut", "Made in each such year.", percent=True, ge=0, le=1, topic="reaction",
    )  # fmt: skip
    high_score: float = control(
        1.96,
        "Raise above",
        "In the same standard errors.",
        slider=(0, 4, 0.02),
        ge=-100,
        le=100,
        topic="reaction",
    )
    step_up: float = control(
        0.05, "Size of the rise", "Made in each such year.", percent=True, ge=0, le=10, topic="reaction",
    )  # fmt: skip
    data_from: int = control(
        ..., "Use data from", "The mean is of every year since this one.", group="details", scale="past year"
    )

    @model_validator(mode="after")
    def _scores_are_in_order(self) -> Self:
        if self.low_score > self.high_score:
            raise is_above("low_score", self.low_score, "high_score", self.high_score)
        return self

    @classmethod
    def defaults(cls, context: Context) -> dict[str, Any]:
        return super().defaults(context) | {"data_from": context.first_year}

    def check(self, context: Context) -> None:
        super().check(context)
        check_years(self, "data_from", "data_from", context)

    def needs(self, context: Context) -> list[Need]:
        return [*(Need.since(name, self.data_from, context) for name in self.shares(context)), Need(self.base, 1)]

    def advise(self, seen: Observations) -> Advice:
        incomplete, by_index, scores = np.full(seen.replicates, seen.first_year > self.data_from), {}, {}
        for name in self.shares(seen.context):
            values = seen.since(seen.indices[name], self.data_from)
            latest, mean, count = average(values[-1:]), average(values), sum_rows(np.isfinite(values))
            error = np.sqrt(ratio(average((values - mean) ** 2), count - 1, otherwise=np.nan))
            scores[name] = (latest - mean) / np.where(error <= ROUNDING * mean, np.inf, error)
            by_index[name] = latest, mean, error
        score = Blended(self, seen.context, scores, incomplete)

        def working() -> Iterator[Step]:
            for name, (latest, mean, error) in by_index.items():
                label = seen.context.indices[name]
                yield Step(tr("Latest {index}", index=label), latest)
                yield Step(tr("Mean of the {index} since {year}", index=label, year=self.data_from), mean)
                yield Step(tr("Standard error of the mean of the {index}", index=label), error)
                yield Step(tr("Score of the {index}", index=label), scores[name])
            yield from score.weights()
            yield Step(tr("Combined score"), score.mean)

        return self.moved(seen, self._factor(score.mean), incomplete, working)

    def _factor(self, score: Floats) -> Floats:
        cases = [np.isnan(score), score < self.low_score, score > self.high_score]
        return np.select(cases, [np.nan, 1 - self.step_down, 1 + self.step_up], 1.0)

    def sketch(self) -> Sketch:
        score = np.linspace(self.low_score - 2, self.high_score + 2, 401)
        most = np.inf if self.most_change is None else self.most_change
        share = 100 * self.multiplier * np.clip(self._factor(score), 1 - most, 1 + most)
        up = tr("% of the last catch") if self.base == "catch" else self.worded(tr("% of the last TAC"))
        return Sketch(tr("Latest index less its mean (standard errors)"), score, up, share)

    def in_words(self, context: Context) -> str:
        steps = tr(
            "Find how many standard errors the latest value of {indices} is from the mean since {year}. Below {low:g}, "
            "cut by {cut:.4g}%. Above {high:g}, add {rise:.4g}%.",
            indices=self.shares_in_words(context),
            year=self.data_from,
            low=self.low_score,
            cut=100 * self.step_down,
            high=self.high_score,
            rise=100 * self.step_up,
        )
        return sentences(self.start_in_words(), steps, self.move_in_words())
