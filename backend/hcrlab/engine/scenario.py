"""All that does not depend on the rule: the draws, the history and the unfished run."""

import threading
from dataclasses import dataclass, fields, is_dataclass
from functools import cached_property

import numpy as np
from cachetools import LRUCache, cached

from hcrlab.arrays import Floats, log_of, mean_rows, sum_rows
from hcrlab.engine.dynamics import Dynamics, build_dynamics
from hcrlab.engine.futures import Futures
from hcrlab.engine.noise import RecruitmentNoise, implementation_noise, observation_noise, recruitment_noise
from hcrlab.engine.population import Population, Truth
from hcrlab.engine.record import Record
from hcrlab.engine.streams import Streams
from hcrlab.engine.terms import join
from hcrlab.errors import plain_errors
from hcrlab.fishery import Fishery

CACHE_BYTES = 48_000_000


@dataclass(frozen=True)
class Scenario:
    futures: Futures
    dynamics: Dynamics
    recruitment: RecruitmentNoise
    log_catchability: Floats  # (index, replicate)
    observation: Floats  # (future year, index, replicate): ln q + error
    implementation: Floats  # (future year, fleet, replicate)
    numbers: Floats  # (cell, replicate), at the start of the first future year
    past: Truth
    record: Record

    def population(self) -> Population:
        """The stock at the end of its history, ready to project."""
        truth = self.past.extended(self.futures.horizon)
        return Population(self.dynamics, self.recruitment, self.numbers, truth, len(self.past.catch))

    @cached_property
    def unfished(self) -> Floats:
        """(year, stock, replicate) from the model's start: spawning biomass if all fishing stops after the history."""
        population = self.population()
        nothing = np.zeros(self.implementation.shape[1:])
        for _ in self.futures.years:
            population.advance(nothing)
        return population.truth.spawners[:-1]


def build_scenario(futures: Futures) -> Scenario:
    fishery, future = futures.fishery, futures.years
    parts = []
    for om in futures.oms:
        drawn = (
            fishery.models[om],
            futures.assumptions,
            Streams(futures.seed, om, futures.replicates),
            future,
        )
        noise = (recruitment_noise(*drawn), observation_noise(*drawn), implementation_noise(*drawn))
        parts.append((dynamics_of(fishery, om), *noise))
    dynamics, recruitment, error, implementation = join(parts, [len(futures.replicates)] * len(parts))

    landings = fishery.history.catch[fishery.history.years.index(fishery.definition.start.year) :]
    population = Population.at_start(dynamics, recruitment, len(landings))
    for catch in landings:
        population.advance(np.repeat(catch[:, None], futures.count, axis=1))
    past = population.truth
    log_catchability = _catchability(fishery, dynamics, past)
    error += log_catchability
    record = _past_record(fishery, log_of(past.abundance) * dynamics.hyperstability + error[: len(landings)])
    return Scenario(
        futures, dynamics, recruitment, log_catchability, error[len(landings) :], implementation,
        population.numbers, past, record,
    )  # fmt: skip


@cached(LRUCache(maxsize=64), key=lambda fishery, om: (fishery.digest, om), lock=threading.Lock())
def dynamics_of(fishery: Fishery, om: str) -> Dynamics:
    with plain_errors(f"fishery.toml, {om}, "):
        return build_dynamics(fishery.models[om])


def _catchability(fishery: Fishery, dynamics: Dynamics, past: Truth) -> Floats:
    """A real series sets its own scale, ln q = mean(ln I - β ln X), so that the future continues it."""
    log_catchability = dynamics.log_catchability.copy()
    for number, name in enumerate(fishery.context.indices):
        if name in fishery.history.indices:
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
    places = {name: (number, index.lag) for number, (name, index) in enumerate(fishery.definition.indices.items())}
    return Record(fishery.context, places, catch, tac, logs)


def _bytes(value: object) -> int:
    if isinstance(value, np.ndarray):
        return value.nbytes
    if isinstance(value, tuple):
        return sum(map(_bytes, value))
    if is_dataclass(value):
        return sum(_bytes(getattr(value, field.name)) for field in fields(value))
    return 0


@cached(LRUCache(CACHE_BYTES, getsizeof=_bytes), key=lambda futures: futures.key, lock=threading.Lock())
def scenario_for(futures: Futures) -> Scenario:
    """A scenario from a cache of bounded size. It is shared, so nothing may write to it."""
    return build_scenario(futures)
