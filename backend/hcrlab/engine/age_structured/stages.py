"""The stages of a year, and which of them each quantity is counted on.

Within a season the engine holds numbers as if natural mortality had not yet acted: it is folded into each weight
instead. Fishing then leaves a series of *stages*. The first is the start of the season. With pulses, each later one
follows a pulse. With continuous fishing, the second is the season's mean numbers, and each later one is a *moment*
when something is counted, ending with the season's end. After the last season comes the start of the next year.
"""

from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hcrlab.arrays import Floats, Ints
from hcrlab.engine.age_structured.calendar import Variant
from hcrlab.engine.age_structured.cells import Cells
from hcrlab.engine.age_structured.tables import Tables

MID_SEASON = 0.5
MEAN = 1  # the stage of a season that holds its mean numbers, under continuous fishing
NO_FLEET = -1


class Count(NamedTuple):
    """Σ weight x numbers, over the cells."""

    stage: Ints | int  # for each cell, or for all
    weights: Floats  # (variant, cell, column)
    fleet: Ints | int = NO_FLEET  # whose selectivity is in the weights


class Stages:
    def __init__(self, cells: Cells, variants: Sequence[Variant] = (Variant(),), deviating: bool = False) -> None:
        self.cells, self.model = cells, cells.model
        seasons = range(len(self.model.population.season_lengths))
        self.seasons = [Tables(cells, variants, season, deviating) for season in seasons]
        self.spawning_season = self.seasons[self.model.spawning_season]
        self._times = [self._counting_times(season) for season in self.seasons] if self.model.continuous else []
        self._alive: dict[tuple[int, float, float], list[Count]] = {}
        sizes = (2 + len(self.moments(s)) if self.model.continuous else 1 + len(self.model.pulses) for s in seasons)
        self.starts: list[int] = np.cumsum([0, *sizes]).tolist()  # by season, and then the next year's

    def _counting_times(self, season: Tables) -> list[float]:
        times = {MID_SEASON for index in self.model.indices.values() if index.fleet}
        surveys = (
            self.model.population.season_at(index.timing) for index in self.model.indices.values() if index.survey
        )
        return sorted((times | {timing for number, timing in surveys if number == season.season}) - {0.0, 1.0})

    def moments(self, season: int) -> list[Floats]:
        """The share of a season's continuous fishing that is over at each moment, (variant, cell, column)."""
        tables, alike = self.seasons[season], np.ones((1, self.cells.count, 1))
        spawning = tables is self.spawning_season and self.model.spawns_within_season
        return [*(time * alike for time in self._times[season]), *[tables.fishing_before_spawning] * spawning, alike]

    def alive(self, season: int, timing: float, catch_taken: float = 0.0) -> list[Count]:
        """The numbers at the time of a survey. `catch_taken` is how much of a pulse at that very moment is gone."""
        if (season, timing, catch_taken) not in self._alive:
            self._alive[season, timing, catch_taken] = self._survivors(season, timing, catch_taken)
        return self._alive[season, timing, catch_taken]

    def _survivors(self, season: int, timing: float, catch_taken: float) -> list[Count]:
        survival, start = self.seasons[season].survival(timing), self.starts[season]
        if self.model.continuous:
            return [Count(start + (MEAN + 1 + self._times[season].index(timing) if timing else 0), survival)]
        pulses = np.hstack([self.cells.each_group(pulse) for pulse in self.model.pulses])
        before, after = (pulses < timing).sum(axis=1), (pulses <= timing).sum(axis=1)
        taken = np.where(after > before, catch_taken, 0.0)[:, None]
        counts = [Count(start + before, survival * (1 - taken)), Count(start + after, survival * taken)]
        return counts if taken.any() else counts[:1]

    def surveyed(self, name: str) -> tuple[Tables, float, list[Count]]:
        """A survey's season, its timing within it, and the numbers that are there."""
        index = self.model.indices[name]
        if index.timing == 1:
            return self.seasons[0], 0.0, [Count(self.starts[-1], np.ones((1, self.cells.count, 1)))]
        season, timing = self.model.population.season_at(index.timing)
        return self.seasons[season], timing, self.alive(season, timing, index.catch_taken)

    def exposed(self, season: int, fleet: str) -> int:
        """The stage that a fleet's harvest rate, or fishing mortality, is taken from."""
        model = self.model
        pulse = MEAN if model.continuous else model.pulses.index(model.timing_at_age(model.fleets[fleet]))
        return self.starts[season] + pulse

    def abundance(self, name: str) -> Iterator[Count]:
        """What an index is proportional to. A catch rate is the mean of the seasons', by the catch that is sought."""
        model, index = self.model, self.model.indices[name]
        inside = self.cells.where(index.where)
        if index.fleet is None:
            tables, timing, alive = self.surveyed(name)
            weights = tables.selectivity(f"indices.{name}").landed * inside
            weights = weights * tables.mass(timing, index.mass) if index.measures == "mass" else weights
            yield from (Count(count.stage, weights * count.weights) for count in alive)
            return
        for season, tables in enumerate(self.seasons):
            stage = self.alive(season, MID_SEASON)[0].stage if model.continuous else self.exposed(season, index.fleet)
            weights = (
                tables.landed_mass(index.fleet, MID_SEASON) if model.continuous else self.landed[season][index.fleet]
            )
            yield Count(
                stage, weights * inside * tables.catch_share(index.fleet), list(model.fleets).index(index.fleet)
            )

    @cached_property
    def landed(self) -> list[dict[str, Floats]]:
        """By season and fleet: the mass that is landed of each fish, at a rate of 1."""
        return [
            {name: tables.landed_mass(name, tables.timing(name)) for name in self.model.fleets}
            for tables in self.seasons
        ]

    def exploitable(self, fleets: Collection[str]) -> Count:
        """Each cell as the year starts, counted once, at its best selected in any season.

        Where a fleet's selectivity deviates at random, the last such fleet stands for the cells that it reaches.
        """
        names, owner = list(self.model.fleets), np.full(self.cells.count, NO_FLEET)
        for name in self.seasons[0].deviating:
            owner[self.seasons[0].gear(name).dead.any(axis=(0, 2))] = names.index(name)
        best = np.zeros((1, self.cells.count, 1))
        for season, landed in enumerate(self.landed):
            for name in fleets:
                counted = ((owner == NO_FLEET) | (owner == names.index(name)))[:, None]
                best = np.maximum(best, landed[name] * (counted * self._survival_to(season)))
        return Count(0, best, owner)

    def _survival_to(self, season: int) -> Floats | float:
        survival: Floats | float = 1.0
        for tables in self.seasons[:season]:
            survival = survival * tables.survival(1.0)
        return survival

    @cached_property
    def spawners(self) -> Count:
        """Σ f N exp(-M t), on the stage that spawning follows."""
        tables, model = self.spawning_season, self.model
        stage: Ints | int = self.starts[tables.season]
        if model.spawns_within_season and model.continuous:
            stage = self.starts[tables.season + 1] - 2
        elif model.spawns_within_season:
            # With pulses, spawning_time cannot differ by year.
            pulses = np.hstack([self.cells.each_group(pulse) for pulse in model.pulses])
            stage = stage + (pulses < tables.spawning_timing[0, :, :1]).sum(axis=1)
        return Count(stage, tables.spawning_output * tables.survival(tables.spawning_timing))

    def potential_spawners(self) -> Count:
        """What the numbers at the start of the year would leave to spawn, with no fishing."""
        return Count(0, self.spawners.weights * self._survival_to(self.spawning_season.season))
