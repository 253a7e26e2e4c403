"""From a decision to what each fleet sets out to do: the catch that it seeks, and the most effort that it spends."""

from collections.abc import Callable, Mapping

import numpy as np

from hcrlab.arrays import Floats, kernel, sum_rows
from hcrlab.engine.operating_model import OperatingModel, YearOutcome
from hcrlab.engine.scenario import Scenario
from hcrlab.rules import Rule
from hcrlab.rules.constraints import TacDecision

UNLIMITED = 1e15  # t: what a fleet seeks if only its effort is limited


class Implementation:
    """Of one rule, through one projection. Its arrays are (future year, fleet, replicate)."""

    def __init__(self, scenario: Scenario, rule: Rule) -> None:
        futures, context = scenario.futures, scenario.record.context
        self.scenario, self.rule = scenario, rule
        self.first_decided = context.first_advice_year - futures.years.start
        shape = scenario.implementation.shape
        # The most fishing mortality, over that of the last year of the history. NaN is no limit.
        self.effort = np.full(shape, np.nan) if rule.limits_effort else None
        if self.effort is not None:
            factors = rule.effort_factors(context)
            self._factors = np.array([[factors.get(fleet, np.nan)] for fleet in context.fleets])
            self._no_quota = [
                place
                for place, fleet in enumerate(context.fleets)
                if fleet in rule.effort_only or (fleet in factors and not rule.has_tac)
            ]
        self._flexible = bool(rule.carry_over or rule.borrowing)
        self._usual_shares = rule.has_tac and not (rule.tac_shares or self._flexible)
        # Where it follows from the TAC alone it is not kept, so that a year's arrays stay in the processor's cache.
        self._kept = np.empty(shape) if self.effort is not None or not self._usual_shares else None
        self._intended: list[Floats] = (
            [np.empty(shape[1:])] * futures.horizon if self._kept is None else list(self._kept)
        )
        if not self._usual_shares:
            self._shares, before = self._shares_of(rule.shared_out), self._shares_of(dict)
            self._planned = before * context.current_tac  # last year's, before implementation error
            self._balance = np.zeros_like(before)  # t carried over, or if below zero borrowed

    def _shares_of(self, shared: Callable[[Mapping[str, float]], Mapping[str, float]]) -> Floats:
        """(fleet, replicate). A model may have shares of its own."""
        futures = self.scenario.futures
        usual = ({name: fleet.share for name, fleet in futures.fishery.models[om].fleets.items()} for om in futures.oms)
        return np.repeat(np.array([list(shared(one).values()) for one in usual]).T, len(futures.replicates), axis=1)

    def intended(self, tac: Floats) -> Floats:
        """The catches that were sought, under these TACs, (future year, replicate)."""
        return tac[:, None] * self.scenario.implementation if self._kept is None else self._kept

    def agreed(self, model: OperatingModel, year: int, tac: Floats) -> YearOutcome:
        """Run a year whose TAC is already agreed."""
        share_out(tac, self.scenario.implementation[year], self._intended[year])
        return model.advance(self._intended[year])

    def decided(self, model: OperatingModel, year: int, decision: TacDecision) -> YearOutcome:
        """Run a year under the rule."""
        scenario, rule, intended, effort = self.scenario, self.rule, self._intended[year], None
        if rule.size_limits and year == self.first_decided:
            model.limit_sizes(tuple(rule.size_limits.items()))
        if self._usual_shares:
            share_out(decision.tac, scenario.implementation[year], intended)
        else:
            allotted = self._shares * (decision.tac if rule.has_tac else 0.0)
            intended[:] = (self._plan(allotted) if self._flexible else allotted) * scenario.catch_error[year]
        if self.effort is not None:
            level = 1.0 if decision.effort is None else decision.effort
            effort = np.multiply(self._factors * level, scenario.effort_error[year], out=self.effort[year])
            intended[self._no_quota] = UNLIMITED * (decision.amount > 0)
        outcome = model.advance(intended, effort=effort)
        if self._flexible:
            catch = sum_rows(outcome.catch.reshape(len(intended), -1, intended.shape[1]).swapaxes(0, 1))
            self._settle(allotted, catch * scenario.reporting[year])
        return outcome

    def _plan(self, allotted: Floats) -> Floats:
        """Between the quota less what may be carried over, and plus what may be borrowed. A closure is total."""
        quota, rule = allotted + self._balance, self.rule
        least, most = quota - (rule.carry_over or 0) * allotted, quota + (rule.borrowing or 0) * allotted
        planned = np.clip(self._planned, least, most) if rule.quota_use == "steady" else most
        self._planned = np.where(allotted > 0, np.maximum(planned, 0), 0.0)
        return self._planned

    def _settle(self, allotted: Floats, reported: Floats) -> None:
        """Uncaught quota beyond the carry-over is lost. A debt stands until it is paid; other overcatch is forgiven."""
        debt = np.minimum(self._balance, -(self.rule.borrowing or 0) * allotted)
        self._balance = np.clip(allotted + self._balance - reported, debt, (self.rule.carry_over or 0) * allotted)


@kernel
def share_out(tac: Floats, shares: Floats, intended: Floats) -> None:
    """What each fleet sets out to catch. numpy's broadcasting takes longer to set up than this does to run."""
    for fleet in range(len(shares)):
        for r in range(len(tac)):
            intended[fleet, r] = tac[r] * shares[fleet, r]
