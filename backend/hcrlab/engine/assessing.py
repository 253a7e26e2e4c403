"""The simulated assessment by age. It has data to the year before last, and errs only in the size of the stock."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.engine.age_structured.conditioning import fbar_ages
from hcrlab.engine.operating_model import PastAtAge, YearAtAge
from hcrlab.fishery import Fishery
from hcrlab.rules.at_age import MOST_AVERAGED, AtAge, Schedules

FEW = 50  # futures, of which every year's assessment is kept. Otherwise only the latest are, as they are large


def first_assessment(fishery: Fishery, pasts: Iterable[PastAtAge], unfished: Floats) -> AtAge:
    """At the end of the history, without error. Of several models, it goes as far back as they all do."""
    each = list(pasts)
    years = min(len(past.recruits) for past in each)
    recent = [YearAtAge.joined(year) for year in zip(*(past.recent[-years:] for past in each), strict=True)]
    recruits, population = np.hstack([past.recruits[-years:] for past in each]), fishery.definition.population
    return AtAge(
        fishery.first_projection_year, population.ages, fbar_ages(fishery), population.plus_group, recent[-1].survivors,
        recruits, [year.schedules for year in recent], unfished,
    )  # fmt: skip


@dataclass
class Assessments:
    """Of one projection. They are written into `made`, by the first year after their data."""

    truth: AtAge
    errors: Floats  # (future year and one more, replicate): the estimate for its start, over the truth
    first_year: int
    made: dict[int, AtAge]

    @classmethod
    def of(cls, first: AtAge, errors: Floats, made: dict[int, AtAge]) -> Self:
        assessments = cls(first, errors, first.year, made)
        assessments._assess()
        return assessments

    def add(self, year: YearAtAge) -> None:
        last = self.truth
        recent, recruits = [*last.recent, year.schedules][-MOST_AVERAGED:], np.vstack([last.recruits, year.recruits])
        self.truth = replace(last, year=last.year + 1, numbers=year.survivors, recruits=recruits, recent=recent)
        self._assess()

    def _assess(self) -> None:
        """A stock that seems larger gave the same catches at a lower F."""
        truth, error = self.truth, self.errors[self.truth.year - self.first_year]
        recent: Sequence[Schedules] = [year._replace(fishing=year.fishing / error) for year in truth.recent]
        self.made[truth.year] = replace(truth, numbers=truth.numbers * error, recent=recent)
        if len(error) > FEW:
            self.made.pop(truth.year - 2, None)
