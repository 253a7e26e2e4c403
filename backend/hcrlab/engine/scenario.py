"""All that does not depend on the rule: the draws, the history and the unfished run."""

import threading
from dataclasses import dataclass, fields, is_dataclass
from functools import cached_property

import numpy as np
from cachetools import LRUCache, cached

from hcrlab.arrays import Floats, log_of, mean_rows, sum_rows
from hcrlab.engine.cache import ScenarioCache
from hcrlab.engine.cells import Cells
from hcrlab.engine.deviations import Recruiting, recruiting, selection
from hcrlab.engine.dynamics import Dynamics, build_dynamics
from hcrlab.engine.noise import assessment_noise, implementation_noise, observation_noise
from hcrlab.engine.past import World, run_past
from hcrlab.engine.population import Population, Truth
from hcrlab.engine.record import Record
from hcrlab.engine.spec import SimulationSpec
from hcrlab.engine.streams import Streams
from hcrlab.engine.terms import Terms, join
from hcrlab.engine.uncertainty import drawn, with_drawn_recruitment
from hcrlab.errors import plain_errors
from hcrlab.fishery import Fishery
from hcrlab.fishery.checks.parts import RECENT

DRIFT = 0.1  # how far a drawn past's recent catch may be from the real one, unremarked
CACHE_BYTES = 64_000_000


@dataclass(frozen=True)
class Scenario:
    futures: SimulationSpec
    dynamics: Dynamics
    recruiting: Recruiting
    selection: Terms  # by future year
    log_catchability: Floats  # (index, replicate)
    observation: Floats  # (future year, index, replicate): ln q + error
    implementation: Floats  # (future year, fleet, replicate)
    numbers: Floats  # (cell, replicate), at the start of the first future year
    pressure: Floats  # (part, replicate)
    past: Truth  # its last years
    fell_short: Floats  # (replicate): 1 where the past did not take the real catches
    record: Record

    def population(self) -> Population:
        """The stock at the end of its history, ready to project."""
        truth = self.past.extended(self.futures.horizon)
        state = (self.numbers, self.pressure, truth, len(self.past.catch))
        return Population(self.dynamics, self.recruiting, self.selection, *state)

    @cached_property
    def unfished(self) -> Floats:
        """(year, stock, replicate): spawning biomass if all fishing stops after the history."""
        population = self.population()
        nothing = np.zeros(self.implementation.shape[1:])
        for _ in self.futures.years:
            population.advance(nothing)
        return population.truth.spawners[:-1]

    @cached_property
    def assessment(self) -> Floats:
        """(future year and one more, replicate): an assessment's estimate for the start of the year, over the truth."""
        futures = self.futures
        years = range(futures.years.start, futures.years.stop + 1)
        streams = (Streams(futures.seed, om, futures.replicates) for om in futures.oms)
        return np.hstack([assessment_noise(futures.assumptions, own, years) for own in streams])


@dataclass(frozen=True)
class _OneModel:
    dynamics: Dynamics
    recruiting: Recruiting
    selection: Terms
    error: Floats
    implementation: Floats
    numbers: Floats
    pressure: Floats
    past: Truth
    fell_short: Floats


def build_scenario(futures: SimulationSpec) -> Scenario:
    fishery, management = futures.fishery, futures.fishery.definition.management
    # Each model's history runs by itself, so that its yearly selectivity is never held for all models at once.
    every = join([_one_model(futures, om) for om in futures.oms], [len(futures.replicates)] * len(futures.oms))
    log_catchability, years = _catchability(fishery, every.dynamics, every.past), len(every.past.catch)
    error = every.error + log_catchability
    record = _past_record(fishery, log_of(every.past.abundance) * every.dynamics.hyperstability + error[:years])
    # Every evaluation copies the past, so only as much is kept as a plot or a statistic reaches back to.
    earliest = min([management.reference_year, *(management.cpue_years or ())])
    kept = min(years, max(RECENT, futures.years.start - earliest))
    return Scenario(
        futures, every.dynamics, every.recruiting.without(years - kept), every.selection, log_catchability,
        error[years:].copy(), every.implementation, every.numbers, every.pressure, every.past.last(kept).extended(0),
        every.fell_short, record,
    )  # fmt: skip


def _one_model(futures: SimulationSpec, om: str) -> _OneModel:
    fishery, future, assumptions = futures.fishery, futures.years, futures.assumptions
    streams, varying = Streams(futures.seed, om, futures.replicates), fishery.varying_fleets
    (cells, dynamics), rates = _estimated(fishery, om), None
    if om in fishery.fits and fishery.fits[om].recruitment_only:
        cells = with_drawn_recruitment(fishery, om, streams)
    elif assumptions.parameter_uncertainty and om in fishery.fits:
        cells, rates = drawn(fishery, om, streams, assumptions.parameter_uncertainty)
        dynamics = build_dynamics(cells, varying)
    recruits = recruiting(cells, streams, future, assumptions.recruitment_variation)
    before = selection(cells, varying, streams, range(cells.model.start.year, future.start))
    world = World.of(cells.model, dynamics, recruits, before, len(futures.replicates))
    population, _ = run_past(world, fishery.landings) if rates is None else run_past(world, rates, "rate")
    taken = sum_rows(population.truth.catch.transpose(1, 0, 2))
    real = fishery.landings.sum(axis=1)[:, None]
    short = (taken < (1 - 1e-9) * real)[len(world.rates) :].any(axis=0)
    if rates is not None:
        short = np.abs(sum_rows(taken[-RECENT:]) - real[-RECENT:].sum()) > DRIFT * real[-RECENT:].sum()
    noisy = (fishery.models[om], assumptions, streams, future)
    return _OneModel(
        dynamics, recruits, selection(cells, varying, streams, future), observation_noise(*noisy),
        implementation_noise(*noisy), population.numbers, population.fleets.pressure, population.truth, short * 1.0,
    )  # fmt: skip


@cached(LRUCache(maxsize=32), key=lambda fishery, om: (fishery.digest, om), lock=threading.Lock())
def _estimated(fishery: Fishery, om: str) -> tuple[Cells, Dynamics]:
    with plain_errors(f"fishery.toml, {om}, "):
        cells = Cells(fishery.models[om])
        return cells, build_dynamics(cells, fishery.varying_fleets)


def _catchability(fishery: Fishery, dynamics: Dynamics, past: Truth) -> Floats:
    """A real series sets its own scale, ln q = mean(ln I - β ln X), so that the future continues it."""
    log_catchability = dynamics.log_catchability.copy()
    for number, (name, index) in enumerate(next(iter(fishery.models.values())).indices.items()):
        if name in fishery.history.indices and index.scale_from_data:
            real = fishery.history.indices[name][-len(past.abundance) :]
            known = real > 0
            modelled = dynamics.hyperstability[number] * np.log(np.maximum(past.abundance[known, number], 1e-300))
            log_catchability[number] = mean_rows(np.log(real[known])[:, None] - modelled)
    return log_catchability


def _past_record(fishery: Fishery, simulated: Floats) -> Record:
    """The real catches and TACs; the real indices where there are any, and else the simulated ones."""
    history, (years, count, replicates) = fishery.history, simulated.shape
    logs = np.full((count, len(history.years), replicates), np.nan)
    logs[:, -years:] = simulated.transpose(1, 0, 2)
    for number, name in enumerate(fishery.context.indices):
        if name in history.indices:
            logs[number] = log_of(history.indices[name])[:, None]
    catch, tac = (np.repeat(series[:, None], replicates, axis=1) for series in (sum_rows(history.catch.T), history.tac))
    return Record(fishery.context, np.array([index.lag for index in fishery.indices.values()], int), catch, tac, logs)


def _bytes(value: object) -> int:
    if isinstance(value, np.ndarray):
        return value.nbytes
    if isinstance(value, tuple):
        return sum(map(_bytes, value))
    if is_dataclass(value):
        return sum(_bytes(getattr(value, field.name)) for field in fields(value))
    return 0


_scenarios: ScenarioCache[Scenario] = ScenarioCache(CACHE_BYTES, CACHE_BYTES, _bytes)
is_at_hand = _scenarios.holds


def scenario_for(futures: SimulationSpec) -> Scenario:
    """A scenario from a cache of bounded size. It is shared, so nothing may write to it."""
    return _scenarios.get(lambda: build_scenario(futures), futures)
