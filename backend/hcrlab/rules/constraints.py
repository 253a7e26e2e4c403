"""The limits that all rules share, in order: dead band, change limits, floor and cap, ramp and closure."""

from dataclasses import dataclass

import numpy as np

from hcrlab.arrays import Bools, Flags, Floats, kernel
from hcrlab.controls import Context
from hcrlab.errors import RuleError
from hcrlab.rules.base import MOST_TONNES, Advice, Rule
from hcrlab.rules.observations import Observations, latest_above

# What happened in a decision, as bits.
INCOMPLETE, HELD, DEAD_BAND, CHANGE_LIMIT, FLOOR, CAP, RAMP, CLOSED = (1 << bit for bit in range(8))

EXPLANATIONS = {
    INCOMPLETE: "Some data were missing, so the rule used what remained.",
    HELD: "The data allowed no advice, so the last TAC was kept.",
    DEAD_BAND: "The change was too small to make.",
    CHANGE_LIMIT: "The limit on year-to-year change applied.",
    FLOOR: "The TAC was raised to the floor.",
    CAP: "The TAC was held at the cap.",
    RAMP: "The survey was below the trigger, so the TAC was cut.",
    CLOSED: "The fishery was closed.",
}


@dataclass(slots=True)
class Decision:
    """A TAC and how it came about. Each array is (replicate)."""

    advice: Advice
    tac: Floats
    events: Flags


def decide(rule: Rule, seen: Observations) -> Decision:
    """Next year's TAC. The simulation and real advice both come through here."""
    advice = rule.advise(seen)
    proposed, incomplete = np.ascontiguousarray(advice.tac, np.float64), advice.incomplete
    if incomplete is None:
        incomplete = np.zeros(seen.replicates, np.bool_)
    if not proposed.shape == incomplete.shape == (seen.replicates,):
        raise RuleError(f"the rule's advice must have one value for each of the {seen.replicates} replicates")
    tac, events = np.empty(seen.replicates), np.empty(seen.replicates, np.uint8)
    infinite = _limit(
        proposed,
        seen.tac[-1],
        incomplete,
        _or(rule.dead_band, 0),
        _or(rule.max_increase, np.inf),
        _or(rule.max_decrease, 1),
        _or(rule.min_tac, 0),
        _or(rule.max_tac, MOST_TONNES),  # a rule that compounds its own TAC could otherwise overflow
        tac,
        events,
    )
    if infinite:
        raise RuleError("the rule gave an infinite TAC")
    if rule.survey_index is not None and (rule.survey_limit, rule.survey_trigger) != (None, None):
        survey = seen.indices[rule.survey_index]
        current = np.isfinite(survey[-1]) if len(survey) else np.zeros(seen.replicates, np.bool_)
        _cut(ramp(rule, latest_above(survey, -1.0)), current, tac, events)
    if advice.closed is not None:
        tac[advice.closed] = 0
        events[advice.closed] = CLOSED
    return Decision(advice, tac, events)


def _or(value: float | None, otherwise: float) -> float:
    return float(otherwise if value is None else value)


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


def ramp(rule: Rule, survey: Floats) -> Floats:
    """The share of the TAC that is left: (I - limit) / (trigger - limit) between the two, and 0 below the limit.

    Plagányi et al. (2016), Figure 4.
    """
    limit = _or(rule.survey_limit, 0)
    trigger = _or(rule.survey_trigger, limit)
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


def describe(rule: Rule, context: Context) -> str:
    """The whole rule in plain words."""
    sentences = [rule.in_words(context)]
    if rule.dead_band:
        sentences.append(f"Changes under {_percent(rule.dead_band)} are not made.")
    changes = [
        f"{verb} by at most {_percent(limit)}"
        for verb, limit in (("rises", rule.max_increase), ("falls", rule.max_decrease))
        if limit is not None
    ]
    if changes:
        sentences.append(f"In one year the TAC {' and '.join(changes)}.")
    bounds = [
        f"{side} {limit:,.6g} t"
        for side, limit in (("below", rule.min_tac), ("above", rule.max_tac))
        if limit is not None
    ]
    if bounds:
        sentences.append(f"It is never set {' or '.join(bounds)}.")
    watched = context.indices.get(rule.survey_index or "")
    if rule.survey_trigger is not None:
        sentences.append(
            f"Whatever the limits, it is scaled down when the {watched} is below {rule.survey_trigger:g}, "
            f"reaching zero at {rule.survey_limit or 0:g}."
        )
    elif rule.survey_limit is not None:
        sentences.append(f"Whatever the limits, the fishery closes when the {watched} is below {rule.survey_limit:g}.")
    return " ".join(sentences)


def _percent(fraction: float) -> str:
    return f"{100 * fraction:.4g}%"
