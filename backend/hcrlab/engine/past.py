"""Running a model's history. The scenarios and the fit both come through here."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from hcrlab.arrays import Floats, ratio
from hcrlab.engine.assessed import by_year, fishing_rates
from hcrlab.engine.cells import Cells
from hcrlab.engine.deviations import Recruiting, recruiting, selection
from hcrlab.engine.dynamics import Dynamics, build_dynamics
from hcrlab.engine.fishing import Given
from hcrlab.engine.population import Population
from hcrlab.engine.terms import Terms, join
from hcrlab.fishery.model import Model

RECENT_YEARS = 3  # whose harvest rates set the future's ratio between stocks, and the pattern for MSY


@dataclass(frozen=True)
class World:
    """A model with its yearly deviations, spread over its replicates."""

    dynamics: Dynamics
    recruiting: Recruiting
    selection: Terms  # by years from the model's start
    rates: Floats  # (year, part, replicate): an assessment's fishing, which stands in for the first years' catches

    @classmethod
    def of(cls, model: Model, dynamics: Dynamics, recruits: Recruiting, selected: Terms, replicates: int) -> Self:
        rates = np.zeros((0, 1, 1))
        if model.assessment:
            dynamics = by_year(model, model.assessment, dynamics)
            rates = fishing_rates(model, model.assessment)[:, None, None]
        return join([cls(dynamics, recruits, selected, rates)], [replicates])

    @classmethod
    def expected(cls, cells: Cells, last_year: int, replicates: int = 1) -> Self:
        """With the deviations that the model states, and no random ones."""
        model = cells.model
        years = range(model.start.year, last_year + 1)
        varying = model.varying_fleets
        recruits, selected = recruiting(cells, None, years), selection(cells, varying, None, years)
        return cls.of(model, build_dynamics(cells, varying), recruits, selected, replicates)


def run_past(
    world: World,
    landings: Floats,
    given: Given = "catch",
    watch: Callable[[Population], None] | None = None,
    spare_years: int = 0,
    saturating: bool = True,
) -> tuple[Population, Floats]:
    """The stock after `landings`, (year, fleet or part[, replicate]), and its recent harvest rates, (part, replicate).

    `watch` sees the population after each year. The fleets' pressure is left as in the recent years.
    """
    population = Population.at_start(world.dynamics, world.recruiting, world.selection, len(landings) + spare_years)
    population.saturating &= saturating
    recent = np.zeros_like(population.fleets.rate)
    for year, intended in enumerate(landings):
        if year < len(world.rates):
            population.advance(world.rates[year], "rate")
        else:
            population.advance(intended.reshape(len(intended), -1) * np.ones(recent.shape[1]), given)
        if year >= len(landings) - RECENT_YEARS:
            recent += population.fleets.rate / min(RECENT_YEARS, len(landings))
        if watch:
            watch(population)
    by_fleet = recent.reshape(-1, world.dynamics.stocks, recent.shape[1])
    population.fleets.pressure = ratio(by_fleet, by_fleet.max(axis=1, keepdims=True), otherwise=1.0).reshape(
        recent.shape
    )
    return population, recent
