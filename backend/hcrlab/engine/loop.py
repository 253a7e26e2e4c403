"""The closed loop: implement, project, observe, decide."""

import numpy as np

from hcrlab.engine.projection import Projection
from hcrlab.engine.scenario import Scenario
from hcrlab.rules import Rule
from hcrlab.rules.constraints import decide


def project(scenario: Scenario, rule: Rule) -> Projection:
    futures = scenario.futures
    agreed = futures.fishery.definition.management.agreed_tacs
    population, record = scenario.population(), scenario.record.extended(futures.horizon)
    events = np.zeros((futures.horizon, futures.count), np.uint8)
    for year, row in enumerate(range(len(scenario.record.catch), len(record.catch))):
        if year < len(agreed):
            tac = np.full(futures.count, agreed[year])
        else:
            decision = decide(rule, record.available(row - 1))
            tac, events[year] = decision.tac, decision.events
        catch = population.advance(tac * scenario.implementation[year])
        abundance = population.truth.abundance[population.step - 1]
        record.add(row, tac, catch, abundance, scenario.dynamics.hyperstability, scenario.observation[year])
    return Projection(scenario, rule, population.truth, record, events)
