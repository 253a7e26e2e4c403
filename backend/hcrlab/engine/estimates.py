"""What a rule is told of the stock itself: a simulated assessment or, for a reference, the truth."""

from collections.abc import Mapping

import numpy as np

from hcrlab.arrays import Floats, ratio, sum_rows
from hcrlab.controls import Context
from hcrlab.engine.operating_model import Outlook
from hcrlab.engine.reference_points import at_msy
from hcrlab.engine.scenario import Scenario
from hcrlab.rules import Rule
from hcrlab.rules.constraints import needs_of
from hcrlab.rules.observations import BIOMASS, ESTIMATES, MEAN_LENGTH, STATUS
from hcrlab.rules.perfect import TRUE_BIOMASS, TRUE_RATE


def asked_by(rule: Rule, context: Context) -> set[str]:
    allowed = {*ESTIMATES, MEAN_LENGTH, *((TRUE_BIOMASS, TRUE_RATE) if rule.reference_only else ())}
    return {need.series for need in needs_of(rule, context) if need.series in allowed} - set(context.indices)


def estimate_past(scenario: Scenario, estimates: Mapping[str, Floats]) -> None:
    """One assessment at the end of the history gives the status at the start of its last year, and of the next."""
    if STATUS in estimates:
        rows = estimates[STATUS][: len(scenario.record.catch)][-2:]
        status = scenario.model.truth.spawners[-len(rows) :] / scenario.model.unfished_spawners
        rows[:] = status.min(axis=1) * scenario.assessment[0]


def estimate(scenario: Scenario, outlook: Outlook, estimates: Mapping[str, Floats], row: int) -> None:
    """Write one row of each of `estimates`, from the stock at the start of the next year.

    With several stocks, the status is that of the worst off, and the biomass is their total.
    """
    error = scenario.assessment[row + 1 - len(scenario.record.catch)]
    status = (outlook.spawners / scenario.model.unfished_spawners).min(axis=0)
    for name, values in estimates.items():
        if name in ESTIMATES:
            values[row] = {STATUS: status, BIOMASS: outlook.exploitable}[name] * error
        else:
            values[row] = outlook.exploitable if name == TRUE_BIOMASS else _msy_rate(scenario, outlook)


def _msy_rate(scenario: Scenario, outlook: Outlook) -> Floats:
    """Catch over exploitable biomass, at which the stock that is fished hardest is at its own MSY rate."""
    futures, rates = scenario.futures, at_msy(scenario, "harvest_rate")
    if len(rates) == 1:
        return rates.reshape(-1)
    shares = np.array([[fleet.share for fleet in futures.fishery.models[om].fleets.values()] for om in futures.oms])
    of_tac = sum_rows(np.repeat(shares.T, len(futures.replicates), axis=1)[:, None] * outlook.catch_shares)
    tac = ratio(rates * outlook.exploitable_by_stock, of_tac, otherwise=np.inf).min(axis=0)
    return ratio(np.where(tac < np.inf, tac, 0), outlook.exploitable)
