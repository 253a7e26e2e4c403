"""A whole rule in plain words."""

from collections.abc import Iterator

from hcrlab.controls import Context
from hcrlab.rules.base import Rule


def describe(rule: Rule, context: Context) -> str:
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
    if rule.closure_status is not None:
        sentences.append(
            "The fishery closes when two of the last three yearly assessments put the stock below "
            f"{_percent(rule.closure_status)} of unfished."
        )
    return " ".join([*sentences, *_timing_in_words(rule, context), *_responses_in_words(rule, context)])


def _timing_in_words(rule: Rule, context: Context) -> Iterator[str]:
    if (rule.interval or 1) > 1:
        first = context.first_advice_year if rule.interval_from is None else rule.interval_from
        yield f"The TAC is set every {rule.interval} years, counting from {first}, and stays as it is in between."
    for name, lag in rule.lags.items():
        if lag:
            yield f"The {context.indices[name]} is used {lag} year{'s' * (lag > 1)} later than it could be."
    if rule.missing_cut:
        yield f"If an index that it uses brings no new value, the TAC is then cut by {_percent(rule.missing_cut)}."


def _responses_in_words(rule: Rule, context: Context) -> Iterator[str]:
    watched = context.indices.get(rule.exception_index or "")
    for side, verb, change in (("below", "cut", rule.exception_cut), ("above", "raised", rule.exception_raise)):
        if change:
            done = (
                "the fishery is closed"
                if (verb, change) == ("cut", 1)
                else f"the TAC is then {verb} by {_percent(change)}"
            )
            share = _percent(rule.exception_range)
            yield f"If the {watched} is {side} the range of {share} of simulated futures, {done}."


def _percent(fraction: float) -> str:
    return f"{100 * fraction:.4g}%"
