"""A whole rule in plain words."""

from collections.abc import Iterator

from hcrlab.controls import Context
from hcrlab.language import tr, tr_plural
from hcrlab.rules.base import Rule
from hcrlab.rules.sectors import measures_in_words


def describe(rule: Rule, context: Context) -> str:
    shared = [*_changes(rule), *_bounds(rule), *_triggers(rule, context), *_timing(rule, context)]
    amount = rule.worded(" ".join([rule.in_words(context), *shared, *_responses(rule, context)]))
    return " ".join([amount, *_quota(rule), *measures_in_words(rule, context)])


def _quota(rule: Rule) -> Iterator[str]:
    if not rule.has_tac:
        yield tr("There is no TAC.")
    elif rule.sets_effort:
        yield tr("Fishing also stops at a TAC of {tac:,.6g} t.", tac=rule.max_tac)


def _changes(rule: Rule) -> Iterator[str]:
    if rule.dead_band:
        yield tr("Changes under {percent:.4g}% are not made.", percent=100 * rule.dead_band)
    rise, fall = (None if limit is None else 100 * limit for limit in (rule.max_increase, rule.max_decrease))
    if rise is not None and fall is not None:
        yield tr(
            "In one year the TAC rises by at most {rise:.4g}% and falls by at most {fall:.4g}%.", rise=rise, fall=fall
        )
    elif rise is not None:
        yield tr("In one year the TAC rises by at most {rise:.4g}%.", rise=rise)
    elif fall is not None:
        yield tr("In one year the TAC falls by at most {fall:.4g}%.", fall=fall)


def _bounds(rule: Rule) -> Iterator[str]:
    floor, cap = (None, None) if rule.sets_effort else (rule.min_tac, rule.max_tac)
    if floor is not None and cap is not None:
        yield tr("It is never set below {floor:,.6g} t or above {cap:,.6g} t.", floor=floor, cap=cap)
    elif floor is not None:
        yield tr("It is never set below {floor:,.6g} t.", floor=floor)
    elif cap is not None:
        yield tr("It is never set above {cap:,.6g} t.", cap=cap)


def _triggers(rule: Rule, context: Context) -> Iterator[str]:
    levels = {"index": context.indices.get(rule.survey_index or ""), "limit": rule.survey_limit or 0}
    if rule.survey_trigger is not None:
        yield tr(
            "Whatever the limits, it is scaled down when the {index} is below {trigger:g}, reaching zero at {limit:g}.",
            trigger=rule.survey_trigger,
            **levels,
        )
    elif rule.survey_limit is not None:
        yield tr("Whatever the limits, the fishery closes when the {index} is below {limit:g}.", **levels)
    if rule.closure_status is not None:
        yield tr(
            "The fishery closes when two of the last three yearly assessments put the stock below {percent:.4g}% of "
            "unfished.",
            percent=100 * rule.closure_status,
        )


def _timing(rule: Rule, context: Context) -> Iterator[str]:
    if (rule.interval or 1) > 1:
        first = context.first_advice_year if rule.interval_from is None else rule.interval_from
        yield tr(
            "The TAC is set every {years} years, counting from {first}, and stays as it is in between.",
            years=rule.interval,
            first=first,
        )
    for name, lag in rule.lags.items():
        if lag:
            yield tr_plural(
                "The {index} is used {count} year later than it could be.",
                "The {index} is used {count} years later than it could be.",
                lag,
                index=context.indices[name],
            )
    if rule.missing_cut:
        yield tr(
            "If an index that it uses brings no new value, the TAC is then cut by {percent:.4g}%.",
            percent=100 * rule.missing_cut,
        )


def _responses(rule: Rule, context: Context) -> Iterator[str]:
    case = {"index": context.indices.get(rule.exception_index or ""), "share": 100 * rule.exception_range}
    if rule.exception_cut == 1:
        yield tr(
            "If the {index} is below the range of {share:.4g}% of simulated futures, the fishery is closed.", **case
        )
    elif rule.exception_cut:
        yield tr(
            "If the {index} is below the range of {share:.4g}% of simulated futures, the TAC is then cut by "
            "{percent:.4g}%.",
            percent=100 * rule.exception_cut,
            **case,
        )
    if rule.exception_raise:
        yield tr(
            "If the {index} is above the range of {share:.4g}% of simulated futures, the TAC is then raised by "
            "{percent:.4g}%.",
            percent=100 * rule.exception_raise,
            **case,
        )
