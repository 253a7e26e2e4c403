"""The closed loop: decide, implement, project, observe."""

import threading

import numpy as np
from cachetools import LRUCache, cached

from hcrlab.engine.assessing import FEW, Assessments
from hcrlab.engine.estimates import asked_by, estimate, estimate_past
from hcrlab.engine.implementation import Implementation
from hcrlab.engine.mean_length import LengthSampling
from hcrlab.engine.predicted import Predicted
from hcrlab.engine.projection import Projection
from hcrlab.engine.scenario import Scenario, scenario_for
from hcrlab.engine.series import series_of
from hcrlab.engine.spec import SimulationSpec
from hcrlab.fishery import Fishery
from hcrlab.rules import Rule
from hcrlab.rules.base import RESPONDING
from hcrlab.rules.constraints import decide
from hcrlab.rules.expected import Expected
from hcrlab.rules.observations import MEAN_LENGTH

RANGE_SEED = 0  # not the usual seed, so that the futures on screen do not set their own range


def project(scenario: Scenario, rule: Rule) -> Projection:
    """In each year: decide a TAC or effort from the record; implement it and advance the stock; observe it."""
    futures, model, past = scenario.futures, scenario.model.branch(), len(scenario.record.catch)
    agreed = futures.fishery.definition.management.agreed_tacs
    record = scenario.record.extended(futures.horizon, asked_by(rule, scenario.record.context), scenario.misreported)
    record = record.with_effort() if rule.sets_effort else record
    estimate_past(scenario, record.estimates)
    assessments = Assessments.of(scenario.at_age, scenario.assessment, record.at_age) if rule.needs_ages else None
    assessed = {name: values for name, values in record.estimates.items() if name != MEAN_LENGTH}
    lengths = LengthSampling(futures, rule, record.estimates[MEAN_LENGTH]) if MEAN_LENGTH in record.estimates else None
    events = np.zeros((futures.horizon, futures.count), np.uint16)
    implementation = Implementation(scenario, rule)
    expected = expected_under(rule, futures.fishery, futures.horizon)
    for year, row in enumerate(range(past, past + futures.horizon)):
        if year < len(agreed):
            tac, effort = np.full(futures.count, agreed[year]), None
            outcome = implementation.agreed(model, year, tac)
        else:
            decision = decide(rule, record.available(row - 1), expected)
            tac, effort, events[year] = decision.tac, decision.effort, decision.events
            outcome = implementation.decided(model, year, decision)
        record.add(row, tac, outcome, scenario.hyperstability, scenario.observation[year], scenario.reporting[year])
        if effort is not None:
            record.add_effort(row, effort)
        if assessed:
            estimate(scenario, model.outlook(), assessed, row)
        if lengths:
            lengths.sample(model, row)
        if assessments:
            assessments.add(model.at_age())
    if futures.count > FEW:
        record.at_age.clear()
    return Projection(scenario, rule, model.truth, record, implementation, events, series_of(futures.fishery))


def predicted_under(rule: Rule, fishery: Fishery, horizon: int) -> Predicted:
    """On the fishery's usual futures, whichever are being run, so that no batch or assumption moves the range."""
    plain = rule.model_copy(update=dict.fromkeys(RESPONDING))
    return Predicted(project(scenario_for(SimulationSpec.of(fishery, years=horizon, seed=RANGE_SEED)), plain))


def expected_under(rule: Rule, fishery: Fishery, horizon: int, held: tuple[int, ...] = ()) -> Expected | None:
    """The range that a rule responds to leaving; None if it makes no response. Real data `held` only some years."""
    return _expected(rule, fishery, horizon, held) if rule.exception_cut or rule.exception_raise else None


@cached(
    LRUCache(256),
    key=lambda rule, fishery, horizon, held: (
        type(rule),
        rule.model_dump_json(exclude=set(RESPONDING)),
        fishery.digest,
        horizon,
        held,
    ),
    lock=threading.Lock(),
)
def _expected(rule: Rule, fishery: Fishery, horizon: int, held: tuple[int, ...]) -> Expected:
    return predicted_under(rule, fishery, horizon).expected(rule.exception_index or "", rule.exception_range, held)
