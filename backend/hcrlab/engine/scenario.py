"""All that does not depend on the rule: the operating models at the end of their history, and the draws."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from hcrlab.arrays import Bools, Floats, log_of, mean_rows, sum_rows
from hcrlab.engine import production
from hcrlab.engine.age_structured import conditioning
from hcrlab.engine.assessing import first_assessment
from hcrlab.engine.cache import ScenarioCache, bytes_held
from hcrlab.engine.ensemble import side_by_side
from hcrlab.engine.noise import assessment_noise, effort_noise, implementation_noise, observation_noise, reporting_rate
from hcrlab.engine.operating_model import Conditioned, Equilibrium, OperatingModel, PastAtAge
from hcrlab.engine.record import ObservationRecord
from hcrlab.engine.spec import SimulationSpec
from hcrlab.engine.streams import Streams
from hcrlab.fishery import Fishery
from hcrlab.fishery.assumptions import Assumptions
from hcrlab.fishery.estimates import with_values
from hcrlab.fishery.model import Model
from hcrlab.rules.at_age import AtAge

CACHE_BYTES = 64_000_000


@dataclass(frozen=True)
class Scenario:
    futures: SimulationSpec
    model: OperatingModel  # never run itself, but branched
    record: ObservationRecord
    drawn_msy: Mapping[str, Equilibrium]  # of those models whose replicates each have their own
    pasts_at_age: tuple[Callable[[], PastAtAge], ...]  # by model
    log_catchability: Floats  # (index, replicate)
    hyperstability: Floats  # (index, replicate)
    observation: Floats  # (future year, index, replicate): ln q + error
    implementation: Floats  # (future year, fleet, replicate): `catch_error`, times each fleet's usual share
    reporting: Floats  # (future year, replicate): the catch that the rule is told of, over the true one
    fell_short: Floats  # (replicate): 1 where the past did not take the real catches

    @cached_property
    def at_age(self) -> AtAge:
        """The truth at the end of the history, in the form of an assessment by age."""
        pasts = (past() for past in self.pasts_at_age)
        return first_assessment(self.futures.fishery, pasts, self.model.unfished_spawners[0])

    @cached_property
    def unfished(self) -> Floats:
        """(year, stock, replicate): spawning biomass if all fishing stops after the history."""
        model, nothing = self.model.branch(), np.zeros(self.implementation.shape[1:])
        for _ in self.futures.years:
            model.advance(nothing)
        return model.truth.spawners[:-1]

    @cached_property
    def assessment(self) -> Floats:
        """(future year and one more, replicate): an assessment's estimate for the start of the year, over the truth."""
        futures = self.futures
        years = range(futures.years.start, futures.years.stop + 1)
        return np.hstack(
            [assessment_noise(futures.assumptions_of(om), _streams(futures, om), years) for om in futures.oms]
        )

    @cached_property
    def catch_error(self) -> Floats:
        """(future year, fleet, replicate): the catch that a fleet seeks, for each tonne that it may."""
        return self._by_fleet(implementation_noise)

    @cached_property
    def effort_error(self) -> Floats:
        """(future year, fleet, replicate): the fishing mortality that an effort limit gives, over its past one."""
        return self._by_fleet(effort_noise)

    def _by_fleet(self, noise: Callable[[Model, Assumptions, Streams, range], Floats]) -> Floats:
        futures, models = self.futures, self.futures.fishery.models
        return np.dstack(
            [noise(models[om], futures.assumptions_of(om), _streams(futures, om), futures.years) for om in futures.oms]
        )

    @cached_property
    def misreported(self) -> bool:
        return bool((self.reporting != 1).any())


def conditioned(fishery: Fishery, om: str, future: range, streams: Streams | None, assumed: Assumptions) -> Conditioned:
    """One model at the end of its history, by the implementation of its structure."""
    implementation = production.conditioned if fishery.models[om].production else conditioning.conditioned
    return implementation(fishery, om, future, streams, assumed)


def build_scenario(futures: SimulationSpec) -> Scenario:
    fishery = futures.fishery
    return scenario_of(
        futures,
        (
            conditioned(fishery, om, futures.years, _streams(futures, om), futures.assumptions_of(om))
            for om in futures.oms
        ),
    )


def scenario_of(futures: SimulationSpec, conditioned_models: Iterable[Conditioned]) -> Scenario:
    """Of models that stand for the spec's own, in order. They are taken one at a time, as a whole past is large."""
    fishery, models, columns, drawn_msy, pasts = futures.fishery, [], [], {}, []
    for om, one in zip(futures.oms, conditioned_models, strict=True):
        models.append(one.model)
        columns.append(_observing(futures, om, one))
        pasts += [one.past_at_age] if one.past_at_age else []
        if one.msy:
            drawn_msy[om] = one.msy
    logs, *arrays = (np.concatenate(field, axis=-1) for field in zip(*columns, strict=True))
    history, lags = fishery.history, np.array([index.lag for index in fishery.indices.values()], int)
    catch, tac = (
        np.repeat(series[:, None], futures.count, axis=1) for series in (sum_rows(history.catch.T), history.tac)
    )
    record = ObservationRecord(fishery.context, lags, catch, catch, tac, logs, _newer(fishery))
    return Scenario(futures, side_by_side(models), record, drawn_msy, tuple(pasts), *arrays)


@lru_cache(maxsize=32)
def expected_model(fishery: Fishery, om: str, horizon: int) -> OperatingModel:
    """One replicate at the model's estimates, with no random deviations and no assumptions. Branch it to run it."""
    first = fishery.first_projection_year
    return conditioned(fishery, om, range(first, first + horizon), None, Assumptions()).model


@lru_cache(maxsize=16)
def assessed(fishery: Fishery, om: str) -> AtAge:
    """One model at its estimates, as the assessment on which real advice rests."""
    first = fishery.first_projection_year
    one = conditioned(fishery, om, range(first, first + 1), None, Assumptions())
    assert one.past_at_age is not None
    return first_assessment(fishery, [one.past_at_age()], one.model.unfished_spawners[0])


def _newer(fishery: Fishery) -> dict[int, dict[int, float]]:
    history = fishery.history
    rows: dict[int, dict[int, float]] = {}
    for number, name in enumerate(fishery.indices):
        for year, value in history.newer.get(name, {}).items():
            rows.setdefault(year - history.years.start, {})[number] = float(log_of(np.array([value]))[0])
    return rows


def _streams(futures: SimulationSpec, om: str) -> Streams:
    return Streams(futures.seed, om, futures.replicates)


def _observing(futures: SimulationSpec, om: str, one: Conditioned) -> tuple[Floats, ...]:
    """One model's past indices, as in the record, and then its share of the scenario's arrays."""
    fishery, assumed, count = futures.fishery, futures.assumptions_of(om), len(futures.replicates)
    model, years = with_values(fishery.models[om], _of_indices(fishery, one.drawn)), len(one.past_abundance)
    noisy = (model, assumed, _streams(futures, om), futures.years)
    power, log_catchability = one.hyperstability, _catchability(fishery, om, one)
    error = observation_noise(*noisy) + log_catchability
    for number, name in enumerate(model.indices):
        error[~_is_due(fishery, name, range(futures.years.stop - len(error), futures.years.stop)), number] = np.nan
    logs = np.full((len(model.indices), len(fishery.history.years), count), np.nan)
    logs[:, -years:] = (log_of(one.past_abundance) * power + error[:years]).swapaxes(0, 1)
    for number, name in enumerate(model.indices):
        if name in fishery.history.indices:
            logs[number] = log_of(fishery.history.indices[name])[:, None]
    reporting = np.repeat(reporting_rate(assumed, futures.years), count, axis=1)
    sought = implementation_noise(*noisy) * [[fleet.share] for fleet in model.fleets.values()]
    return logs, log_catchability, power, error[years:], sought, reporting, one.fell_short


def _is_due(fishery: Fishery, index: str, years: range) -> Bools:
    """(year). Its interval counts from its last real value, or with none from the last year of the history."""
    history = fishery.history
    measured = np.flatnonzero(np.isfinite(history.indices.get(index, [])))
    last = max(history.newer.get(index, ()), default=history.years[measured[-1] if measured.size else -1])
    due: Bools = (np.array(years) - last) % fishery.indices[index].interval == 0
    return due


def _of_indices(fishery: Fishery, drawn: Mapping[str, Floats]) -> dict[str, Floats]:
    return {key: drawn[key] for name in fishery.indices if (key := f"indices.{name}.sigma") in drawn}


def _catchability(fishery: Fishery, om: str, one: Conditioned) -> Floats:
    """A real series sets its own scale, ln q = mean(ln I - β ln X), so that the future continues it."""
    log_catchability = one.log_catchability.copy()
    for number, (name, index) in enumerate(fishery.models[om].indices.items()):
        if name in fishery.history.indices and index.scale_from_data:
            real = fishery.history.indices[name][-len(one.past_abundance) :]
            modelled = one.hyperstability[number] * np.log(np.maximum(one.past_abundance[real > 0, number], 1e-300))
            log_catchability[number] = mean_rows(np.log(real[real > 0])[:, None] - modelled)
    return log_catchability


def _bytes(scenario: Scenario) -> int:
    return bytes_held([part for part in vars(scenario).values() if part is not scenario.futures])


_scenarios: ScenarioCache[Scenario] = ScenarioCache(CACHE_BYTES, CACHE_BYTES, _bytes)
is_at_hand = _scenarios.holds


def scenario_for(futures: SimulationSpec) -> Scenario:
    """A scenario from a cache of bounded size. It is shared, so nothing may write to it."""
    return _scenarios.get(lambda: build_scenario(futures), futures)
