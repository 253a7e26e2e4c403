"""What a rule is told of the stock itself: a simulated assessment or, for a reference, the truth."""

from collections.abc import Mapping

import numpy as np

from hcrlab.arrays import Floats, ratio, sum_rows
from hcrlab.controls import Context
from hcrlab.engine.population import Population
from hcrlab.engine.reference_points import msy
from hcrlab.engine.scenario import Scenario
from hcrlab.rules import Rule
from hcrlab.rules.constraints import needs_of
from hcrlab.rules.observations import BIOMASS, ESTIMATES, STATUS
from hcrlab.rules.perfect import TRUE_BIOMASS, TRUE_RATE


def asked_by(rule: Rule, context: Context) -> set[str]:
    allowed = {*ESTIMATES, TRUE_BIOMASS, TRUE_RATE} if rule.reference_only else set(ESTIMATES)
    return {need.series for need in needs_of(rule, context)} & (allowed - context.indices.keys())


def estimate_past(scenario: Scenario, estimates: Mapping[str, Floats]) -> None:
    """One assessment at the end of the history gives the status at the start of its last year, and of the next."""
    if STATUS in estimates:
        rows = estimates[STATUS][: len(scenario.record.catch)][-2:]
        status = scenario.past.spawners[-len(rows) :] / scenario.dynamics.curve.unfished_spawners
        rows[:] = status.min(axis=1) * scenario.assessment[0]


def estimate(scenario: Scenario, population: Population, estimates: Mapping[str, Floats], row: int) -> None:
    """Write one row of each of `estimates`, from the stock at the start of the next year.

    With several stocks, the status is that of the worst off, and the biomass is their total.
    """
    dynamics, year = scenario.dynamics, population.step - len(scenario.past.catch)
    exploitable = np.empty(population.truth.exploitable.shape[1:])
    population.weights.step = population.step
    population.weights.measure(dynamics.exploitable, population.numbers, exploitable)
    status = (population.truth.spawners[population.step] / dynamics.curve.unfished_spawners).min(axis=0)
    for name, values in estimates.items():
        if name in ESTIMATES:
            values[row] = {STATUS: status, BIOMASS: exploitable[0]}[name] * scenario.assessment[year]
        else:
            values[row] = exploitable[0] if name == TRUE_BIOMASS else _msy_rate(scenario, population, exploitable)


def _msy_rate(scenario: Scenario, population: Population, exploitable: Floats) -> Floats:
    """Catch over exploitable biomass, at which the stock that is fished hardest is at its own MSY rate."""
    futures, dynamics = scenario.futures, scenario.dynamics
    by_om = np.array([[stock.harvest_rate for stock in msy(futures.fishery, om)] for om in futures.oms])
    rates = np.repeat(by_om.T, len(futures.replicates), axis=1)
    if dynamics.stocks == 1:
        return rates[:1].reshape(-1)
    reach, own = np.zeros_like(scenario.pressure), np.empty_like(scenario.pressure)
    for harvest in dynamics.harvests:
        population.weights.measure(harvest.landed, population.numbers, own)
        reach += own * scenario.pressure
    shares = np.array([[fleet.share for fleet in futures.fishery.models[om].fleets.values()] for om in futures.oms])
    fleets = zip(np.repeat(shares.T, len(futures.replicates), axis=1), np.split(reach, shares.shape[1]), strict=True)
    of_tac = sum_rows(np.array([share * ratio(parts, sum_rows(parts)) for share, parts in fleets]))
    tac = ratio(rates * exploitable[2:], of_tac, otherwise=np.inf).min(axis=0)
    return ratio(np.where(tac < np.inf, tac, 0), exploitable[0])
