"""Setting this year's advice against what was adopted and recorded before."""

from collections.abc import Collection, Iterator
from typing import Any

from hcrlab.advice.record import Record
from hcrlab.advice.working import Advised
from hcrlab.controls import Context
from hcrlab.language import tr
from hcrlab.rules import Rule
from hcrlab.rules.candidate import Candidate


def in_effect(rule: Rule) -> dict[str, Any]:
    return {name: value for name, value in rule.model_dump().items() if rule.has_effect(name)}


def same_rule(one: Rule | None, other: Rule) -> bool:
    return one is not None and one.family == other.family and in_effect(one) == in_effect(other)


def departures(
    rule: Rule, advised: Advised, kept: Collection[Record], adopted: Candidate | None, context: Context
) -> Iterator[str]:
    """`kept` has the latest first."""
    if adopted and not same_rule(adopted.rule, rule):
        yield tr("This is not the rule that a meeting last chose ({rule}).", rule=adopted.label)
    before = next((record for record in kept if record.advised.year <= advised.year), None)
    if before and not same_rule(before.rule_in(context), rule):
        yield tr(
            "This is not the rule of the advice for {year}, {rule}.", year=before.advised.year, rule=before.rule_label
        )
    alike = (record for record in kept if (record.effort is None) == (advised.effort is None))
    last = next((record.amount for record in alike if record.advised.year == advised.year - 1), None)
    if last is not None and advised.last_amount is not None and abs(last - advised.last_amount) > 0.005:
        said = tr(
            "The TAC of {year} is taken as {taken}, but the advice that was recorded for that year is {recorded}.",
            year=advised.year - 1,
            taken=advised.shown(advised.last_amount),
            recorded=advised.shown(last),
        )
        yield rule.worded(said)
