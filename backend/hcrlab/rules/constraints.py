"""The limits that all rules share, in order: dead band, change limits, floor and cap, ramp and closure.

Then come any cut for missing data and any response to exceptional circumstances, which override them.
"""

from dataclasses import dataclass, replace

import numpy as np

from hcrlab.arrays import Bools, Flags, Floats, kernel
from hcrlab.controls import Context
from hcrlab.errors import RuleError
from hcrlab.language import tr, tr_noop
from hcrlab.rules.base import Advice, Need, Rule
from hcrlab.rules.expected import Expected
from hcrlab.rules.observations import STATUS, Observations, latest_above

# What happened in a decision, as bits.
INCOMPLETE, HELD, DEAD_BAND, CHANGE_LIMIT, FLOOR, CAP, RAMP, CLOSED = (1 << bit for bit in range(8))
WAITING, MISSING_CUT, EXCEPTION, FAILED, TWICE_LOW = (1 << bit for bit in range(8, 13))

EXPLANATIONS = {
    INCOMPLETE: tr_noop("Some data were missing, so the rule used what remained."),
    FAILED: tr_noop("The rule's model could not be fitted."),
    WAITING: tr_noop("The TAC is not set this year, so the last one stands."),
    HELD: tr_noop("The data allowed no advice, so the last TAC was kept."),
    DEAD_BAND: tr_noop("The change was too small to make."),
    CHANGE_LIMIT: tr_noop("The limit on year-to-year change applied."),
    FLOOR: tr_noop("The TAC was raised to the floor."),
    CAP: tr_noop("The TAC was held at the cap."),
    RAMP: tr_noop("The survey was below the trigger, so the TAC was cut."),
    MISSING_CUT: tr_noop("An index brought no new value, so the TAC was cut."),
    EXCEPTION: tr_noop("An index was outside the predicted range, so the agreed response was made."),
    TWICE_LOW: tr_noop("The stock was assessed as too low in two of the last three years."),
    CLOSED: tr_noop("The fishery was closed."),
}


@dataclass(slots=True)
class TacDecision:
    """A TAC and how it came about. Each array is (replicate)."""

    advice: Advice
    tac: Floats  # NaN if the rule has none
    events: Flags
    effort: Floats | None = None  # the limit, if the rule sets one

    @property
    def amount(self) -> Floats:
        """What the rule sets."""
        return self.tac if self.effort is None else self.effort


def decide(rule: Rule, seen: Observations, expected: Expected | None = None) -> TacDecision:
    """Next year's TAC, or effort limit. The simulation and real advice both come through here.

    Without `expected`, the rule makes no response to exceptional circumstances.
    """
    advice, amount, events = _limited(rule, seen, expected)
    if not rule.sets_effort:
        return TacDecision(advice, amount, events)
    tac = np.full(len(amount), np.nan) if rule.max_tac is None else np.where(amount > 0, rule.max_tac, 0.0)
    return TacDecision(advice, tac, events, amount)


def _limited(rule: Rule, seen: Observations, expected: Expected | None) -> tuple[Advice, Floats, Flags]:
    """The limits treat an effort limit as they do a TAC."""
    if rule.interval is not None and not is_due(rule, seen.context, seen.first_year + len(seen.catch)):
        last = np.nan_to_num(seen.past(rule.sets)[-1])
        return Advice(effort=last) if rule.sets_effort else Advice(last), last, np.full(len(last), WAITING, np.uint16)
    if rule.lags:
        seen = delayed(rule, seen)
    advice, replicates = rule.advise(seen), seen.catch.shape[1]
    if (advice.tac is None, advice.effort is None) != (rule.sets_effort, not rule.sets_effort):
        raise RuleError("the rule's advice must have `effort` if the rule `sets_effort`, and otherwise `tac`")
    proposed, incomplete = np.ascontiguousarray(advice.amount, np.float64), advice.incomplete
    if incomplete is None:
        incomplete = np.zeros(replicates, np.bool_)
    if not proposed.shape == incomplete.shape == (replicates,):
        raise RuleError(f"the rule's advice must have one value for each of the {replicates} replicates")
    tac, events = np.empty(replicates), np.empty(replicates, np.uint16)
    infinite = _limit(
        proposed,
        changed_from(rule, advice, seen),
        incomplete,
        float(rule.dead_band or 0),
        np.inf if rule.max_increase is None else float(rule.max_increase),
        1.0 if rule.max_decrease is None else float(rule.max_decrease),
        *rule.bounds,
        tac,
        events,
    )
    if infinite:
        raise RuleError(tr("the rule gave an infinite TAC"))
    if advice.failed is not None:
        events[advice.failed] |= FAILED
        events[advice.failed & ~incomplete] &= ~np.uint16(INCOMPLETE)  # the fit failed though no data were missing
    if rule.survey_limit is not None or rule.survey_trigger is not None:
        survey = seen.indices[rule.survey_index or ""]
        current = np.isfinite(survey[-1]) if len(survey) else np.zeros(seen.replicates, np.bool_)
        _cut(ramp(rule, watched(rule, seen)), current, tac, events)
    if rule.missing_cut:
        absent = _absent(rule, seen)
        tac[absent] *= 1 - rule.missing_cut
        events[absent] |= MISSING_CUT
    if expected is not None:
        _respond(rule, expected.side(seen), tac, events)
    if advice.closed is not None:
        tac[advice.closed] = 0
        events[advice.closed] = CLOSED
    if rule.closure_status is not None:
        _close_if_twice_low(rule.closure_status, seen, tac, events)
    return advice, tac, events


def changed_from(rule: Rule, advice: Advice, seen: Observations) -> Floats:
    """What the dead band and the limits on change are measured from, and what is kept where there is no advice."""
    last = seen.past(rule.sets)[-1]
    return last if advice.limited_from is None else np.where(np.isnan(advice.amount), last, advice.limited_from)


def explanations(rule: Rule, events: int) -> dict[int, str]:
    """What happened in one decision, by event."""
    return {event: rule.worded(tr(words)) for event, words in EXPLANATIONS.items() if events & event}


def is_due(rule: Rule, context: Context, year: int) -> bool:
    first = context.first_advice_year if rule.interval_from is None else rule.interval_from
    return (year - first) % (rule.interval or 1) == 0


def delayed(rule: Rule, seen: Observations) -> Observations:
    return replace(seen, lags=seen.lags + np.array([rule.lags.get(name, 0) for name in seen.context.indices]))


def needs_of(rule: Rule, context: Context) -> list[Need]:
    """The family's own, and those of what all rules share."""
    used = {rule.survey_index: rule.has_effect("survey_index")}
    used[rule.exception_index] = used.get(rule.exception_index) or rule.has_effect("exception_index")
    needs = [*rule.needs(context), *(Need(name, 1) for name, on in used.items() if name and on)]
    needs += [Need(STATUS, 3)] * (rule.closure_status is not None)
    on_last = (rule.dead_band, rule.max_increase, rule.max_decrease)
    return needs + [Need(rule.sets, 1)] * (any(limit is not None for limit in on_last) or (rule.interval or 1) > 1)


def _absent(rule: Rule, seen: Observations) -> Bools:
    """Only the newest value counts, so that one missed survey is one cut, however long it stays in a window.

    An index that is not yearly is due only at whole intervals from its latest value.
    """
    declared = type(rule).needs is not Rule.needs
    used = {need.series for need in needs_of(rule, seen.context)}
    absent = np.zeros(seen.replicates, np.bool_)
    for name, logs in seen.log_indices.items():
        if name in used or not declared:
            lacking = np.isnan(logs[-1]) if len(logs) else True
            if len(logs) and name in seen.context.intervals:
                lacking &= np.isnan(logs[::-1]).argmin(axis=0) % seen.context.intervals[name] == 0
            absent |= lacking
    return absent


def _respond(rule: Rule, side: Floats, tac: Floats, events: Flags) -> None:
    for where, change in ((side < 0, -(rule.exception_cut or 0)), (side > 0, rule.exception_raise or 0)):
        if change:
            tac[where] = np.minimum(tac[where] * (1 + change), rule.bounds[1])
            events[where] |= EXCEPTION | CLOSED * (change == -1)


def _close_if_twice_low(level: float, seen: Observations, tac: Floats, events: Flags) -> None:
    """Plagányi et al. (2016): the limit is triggered in two of the most recent three years."""
    status = seen.estimates.get(STATUS, seen.catch[:0])[-3:]
    closed = (status < level).sum(axis=0) >= 2
    events[np.isfinite(status).sum(axis=0) < 3] |= INCOMPLETE
    tac[closed], events[closed] = 0, TWICE_LOW | CLOSED


@kernel
def _limit(
    proposed: Floats,
    last_tac: Floats,
    incomplete: Bools,
    dead_band: float,
    max_increase: float,
    max_decrease: float,
    floor: float,
    cap: float,
    tac: Floats,
    events: Flags,
) -> bool:
    """Fill `tac` and `events`, and say whether any proposal was infinite."""
    infinite = False
    for r in range(len(proposed)):
        value, last = proposed[r], last_tac[r]
        event = INCOMPLETE if incomplete[r] else 0
        infinite |= abs(value) == np.inf
        if np.isnan(value):
            value, event = (last if last > 0 else 0.0), INCOMPLETE | HELD
        value = max(value, 0.0)
        # A percentage of zero is zero, so these would keep a closed fishery closed for ever.
        if last > 0:
            if 0 < abs(value - last) < dead_band * last:
                value, event = last, event | DEAD_BAND
            allowed = min(max(value, last * (1 - max_decrease)), last * (1 + max_increase))
            if allowed != value:
                value, event = allowed, event | CHANGE_LIMIT
        if value < floor and not event & HELD:
            value, event = floor, event | FLOOR
        if value > cap:
            value, event = cap, event | CAP
        tac[r], events[r] = value, event
    return infinite


def watched(rule: Rule, seen: Observations) -> Floats:
    """The latest value of the index that the trigger watches."""
    return latest_above(seen.indices[rule.survey_index or ""], -1.0)


def ramp(rule: Rule, survey: Floats) -> Floats:
    """The share of the TAC that is left: (I - limit) / (trigger - limit) between the two, and 0 below the limit.

    Plagányi et al. (2016), Figure 4.
    """
    limit = rule.survey_limit or 0.0
    trigger = limit if rule.survey_trigger is None else rule.survey_trigger
    between = (survey - limit) / (trigger - limit or 1)
    return np.where(survey < limit, 0.0, np.where(survey < trigger, between, 1.0))


@kernel
def _cut(share: Floats, current: Bools, tac: Floats, events: Flags) -> None:
    """When the survey was missed, its latest value has stood in."""
    for r in range(len(tac)):
        if not current[r]:
            events[r] |= INCOMPLETE
        # A TAC that is kept already carries the cut for an old survey.
        if share[r] < 1 and (current[r] or not events[r] & HELD):
            tac[r] *= share[r]
            events[r] |= RAMP if share[r] > 0 else CLOSED
