"""What a meeting adds to the table of its rules: the question, the votes and any decision."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from hcrlab.language import long_date, number, tr


class VoteCount(NamedTuple):
    accept: int
    reject: int
    no_answer: int

    def __str__(self) -> str:
        return " / ".join(number(count, ",d") for count in self)


class AdoptionMinute(NamedTuple):
    rule: int  # its number in the table
    on: date
    reasons: str
    exceptions: Sequence[str]  # passages: the objectives that it misses, and the sectors that reject it
    support: str  # as it was written, for a decision that kept no votes
    file: str  # the rule, as JSON

    def summary(self, name: str) -> str:
        return tr("On {date} the meeting adopted “{rule}”.", date=long_date(self.on), rule=name)

    def grounds(self) -> str:
        return tr("The reason given: {reason}", reason=self.reasons) if self.reasons else ""


@dataclass(frozen=True)
class Minutes:
    title: str
    question: str
    votes: Mapping[int, Mapping[str, VoteCount]]  # by a rule's number in the table, and then by sector
    adoption: AdoptionMinute | None
    ticked: bool = False  # it began when a rule could only be ticked, so a blank may have meant no

    @property
    def sectors(self) -> list[str]:
        """Those that were present; none if nobody voted."""
        voted = any(tally.accept or tally.reject for each in self.votes.values() for tally in each.values())
        return list(dict.fromkeys(sector for each in self.votes.values() for sector in each if voted))

    def key(self) -> str:
        """How to read a count."""
        if self.ticked:
            return tr("How many people accepted / rejected / did not tick each option.")
        return tr("How many people accepted / rejected / gave no answer on each option.")
