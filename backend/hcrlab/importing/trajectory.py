"""The engine's run of an imported model, with no random deviations: the evidence that it is the source's model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.engine.age_structured.historical import run_history
from hcrlab.engine.age_structured.prepared import Prepared
from hcrlab.fishery.estimates import with_values
from hcrlab.fishery.history import History
from hcrlab.fishery.values import Varying, is_year, years_in


@dataclass(frozen=True)
class Trajectory:
    years: range  # the history's, those of the later catches, and one more
    past: range
    spawners: Floats  # (year, stock). In the last year, those of a stock that spawns late are only a forecast
    recruits: Floats  # (year, stock)
    abundance: Floats  # (past year, index)
    landed: Floats  # (past year)

    @classmethod
    def of(cls, prepared: Prepared, history: History, catches: Sequence[Mapping[str, float]] = ()) -> Self:
        """Through the history, and then a year for each of the `catches`, which are landings by fleet."""
        model = prepared.model
        past, landings = range(model.start.year, history.years.stop), history.landings_from(model.start.year)
        population = run_history(prepared, landings, horizon=len(catches) + 1, spare_years=len(catches)).population
        for catch in catches:
            population.advance(np.array([[catch.get(fleet, 0.0)] for fleet in model.fleets]))
        truth = population.truth
        return cls(
            range(past.start, past.stop + len(catches) + 1),
            past,
            truth.spawners[..., 0],
            truth.recruits[..., 0],
            truth.abundance[: len(past), :, 0],
            truth.catch[: len(past)].sum(axis=(1, 2, 3)),
        )

    @property
    def ssb(self) -> dict[int, float]:
        return dict(zip(self.years, self.spawners.sum(axis=1).tolist(), strict=True))

    def recruits_as_given(self, stocks: Sequence[str], years: range) -> Varying:
        """In the form of `past.recruits`."""
        by_stock = {
            stock: {str(year): float(self.recruits[self.years.index(year), number]) for year in years}
            for number, stock in enumerate(stocks)
        }
        return by_stock if len(stocks) > 1 else by_stock[stocks[0]]


def one_year_steps(prepared: Prepared, history: History, given: Trajectory) -> dict[int, float]:
    """Each year's spawners as the engine makes them from the numbers and the fishing of the year before.

    The recruits are the given ones. Two runs do it, each of which is given every other year's numbers.
    """
    model, steps = prepared.model, given.ssb
    recruits = given.recruits_as_given(model.population.stocks, given.years)
    for parity in (0, 1):
        stepped = {year for year in years_in(model.past.numbers) if year % 2 == parity and year > model.start.year}
        changes = {"past.numbers": _without(model.past.numbers, stepped), "past.recruits": recruits}
        ssb = Trajectory.of(Prepared(with_values(model, changes)), history).ssb
        steps |= {year: ssb[year] for year in stepped}
    return steps


def _without(value: Varying, years: set[int]) -> Varying:
    if not isinstance(value, dict):
        return value
    return {key: _without(entry, years) for key, entry in value.items() if not (is_year(key) and int(key) in years)}


def worst_gap(ours: Mapping[int, float], theirs: Mapping[int, float]) -> tuple[float, int]:
    """The largest relative difference in the years that both have, and its year."""
    gaps = ((abs(ours[year] / value - 1), year) for year, value in theirs.items() if year in ours and value)
    return max(gaps, default=(0.0, 0))
