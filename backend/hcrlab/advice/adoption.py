"""What stood against a rule when a meeting adopted it, which every TAC paper of that rule repeats."""

from collections.abc import Iterable, Iterator
from contextlib import suppress

from babel.dates import format_date

from hcrlab.advice.continuity import same_rule
from hcrlab.errors import InputError
from hcrlab.fishery import Fishery
from hcrlab.language import listed, locale, sentences, tr, tr_plural
from hcrlab.rules import Rule
from hcrlab.rules.files import Adoption, RuleFile


def exceptions_for(rule: Rule, adoptions: Iterable[Adoption], fishery: Fishery) -> list[Adoption]:
    """Those of this rule, under any name, that missed an objective or that a sector rejected.

    `adoptions` has the latest first. Of one meeting's, only its last word on the rule counts.
    """
    last: dict[int, Adoption] = {}
    for adoption in adoptions:
        with suppress(InputError):  # a rule that does not fit this version of the fishery is another rule
            if same_rule(RuleFile(family=adoption.family, parameters=adoption.parameters).build(fishery.context), rule):
                last.setdefault(adoption.meeting, adoption)
    return [latest for latest in last.values() if latest.missed or latest.rejected_by]


def exceptions_in_words(rule: Rule, adoptions: Iterable[Adoption], fishery: Fishery) -> list[str]:
    return [sentences(*_said(adoption, fishery)) for adoption in exceptions_for(rule, adoptions, fishery)]


def _said(adoption: Adoption, fishery: Fishery) -> Iterator[str]:
    date = format_date(adoption.at, "long", locale())
    yield tr(
        "This rule was adopted as an exception on {date}, at the meeting “{title}”.", date=date, title=adoption.title
    )
    if missed := adoption.missed:
        labels = listed(tr("“{words}”", words=fishery.definition.translated(label)) for label in missed)
        yield tr_plural(
            "It missed the objective {labels}.", "It missed the objectives {labels}.", len(missed), labels=labels
        )
    if sectors := adoption.rejected_by:
        yield tr_plural(
            "The sector {names} rejected it.", "The sectors {names} rejected it.", len(sectors), names=listed(sectors)
        )
    yield tr("The reason given: {reasons}", reasons=adoption.reasons)
