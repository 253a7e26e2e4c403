"""A meeting at one moment: its options, its people and their votes."""

import threading
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from cachetools import LRUCache, cached
from sqlalchemy.orm import Session

from hcrlab.engine.spec import SimulationSpec
from hcrlab.errors import InputError
from hcrlab.fishery import Fishery
from hcrlab.fishery.definition import Objective
from hcrlab.jobs.spec import JobSpec
from hcrlab.language import LANGUAGES, current_language, tr
from hcrlab.language_choice import in_language
from hcrlab.meeting.options import MeetingOptions, OptionResult
from hcrlab.meeting.tally import Merits, Tally, Voice, tally
from hcrlab.performance.statistics import statistics_of
from hcrlab.rules.candidate import Candidate
from hcrlab.store import Store, meetings, objectives
from hcrlab.store.tables import Meeting, Participant, Proposal, folded


@cached(LRUCache(8), key=lambda row: (row.id, row.created_at), lock=threading.Lock())
def futures_of(row: Meeting) -> SimulationSpec:
    return JobSpec.from_dict(row.spec).futures


@dataclass(frozen=True)
class Board:
    row: Meeting
    futures: SimulationSpec
    objectives: Sequence[Objective]
    people: Sequence[Participant]
    proposals: Sequence[Proposal]

    def as_locked(self, session: Session, row: Meeting) -> "Board":
        """With the people and proposals that stand in a transaction which holds the meeting."""
        people, proposals = meetings.every(session, Participant, row.id), meetings.every(session, Proposal, row.id)
        return replace(self, row=row, people=people, proposals=proposals)

    @cached_property
    def options_key(self) -> Hashable:
        """All that its options depend on."""
        row, listed = self.row, tuple((proposal.id, proposal.hidden) for proposal in self.proposals)
        return row.id, row.created_at, listed, row.baseline, tuple(self.objectives), current_language()

    @cached_property
    def options(self) -> MeetingOptions:
        return _options(self)

    @property
    def rules(self) -> dict[int, Candidate]:
        return self.options.rules

    @property
    def shown(self) -> list[int]:
        return self.options.shown

    @property
    def risk(self) -> str:
        return self.options.risk

    @property
    def results(self) -> dict[int, OptionResult]:
        return self.options.results

    def result(self, rule: Candidate) -> OptionResult:
        return self.options.result(rule)

    @cached_property
    def question(self) -> str:
        definition = self.futures.fishery.definition
        usual = tr("{fishery}: which rule should set the TAC?", fishery=definition.translated(definition.title))
        return self.row.question or usual

    @cached_property
    def fleets(self) -> dict[str, str | None]:
        """The fleet whose catch is each sector's: as the chair says, or else the one with its name in any language."""
        definition = self.futures.fishery.definition
        named: dict[str, str] = {}
        for language in LANGUAGES:
            with in_language(language):
                for key, fleet in definition.fleets.items():
                    names = (key, definition.translated(fleet.label), definition.plain_label(fleet))
                    named |= dict.fromkeys(map(folded, names), key)
        return {sector: named.get(folded(sector)) for sector in self.row.sectors} | self.row.fleets

    def merits_by(self, keys: Iterable[str]) -> Merits:
        every = statistics_of(self.futures.fishery)
        signs = {key: every[key].sign for key in keys}
        return {
            n: {key: sign * self.results[n].scores.headline(key) for key, sign in signs.items()} for n in self.shown
        }

    @cached_property
    def merits(self) -> Merits:
        return self.merits_by(key for person in self.people for key in person.priorities)

    @cached_property
    def tally(self) -> Tally:
        voices = [
            Voice(person.sector, person.approved, person.priorities, person.rejected)
            for person in self.people
            if not person.removed
        ]
        return tally(self.row.sectors, voices, self.merits)

    @property
    def decision(self) -> dict[str, Any] | None:
        return self.row.decisions[-1] if self.row.decisions else None


@cached(LRUCache(16), key=lambda board: board.options_key, condition=threading.Condition())
def _options(board: Board) -> MeetingOptions:
    return MeetingOptions(board.futures, board.objectives, board.proposals, board.row.baseline)


_boards: LRUCache[object, Board] = LRUCache(32)
_lock = threading.Lock()


def board_of(store: Store, meeting: int, as_announced: bool = False) -> Board:
    """Everyone in the room asks for the same one, so one is kept for each change and language.

    `as_announced` is content with one whose people and votes are out of date, which a vote does not make again.
    """
    with store.reading() as session:
        row = meetings.row_of(session, meeting)
        key = row.id, row.created_at, as_announced, row.announced if as_announced else row.revision, current_language()
        with _lock:  # never held while the database is waited for
            if board := _boards.get(key):
                return board
        futures = futures_of(row)
        people, proposals = meetings.every(session, Participant, meeting), meetings.every(session, Proposal, meeting)
    if row.objectives is None:
        wanted = objectives.current(store, futures.fishery)[1]
    else:
        wanted = [Objective.model_validate(document) for document in row.objectives]
    with _lock:
        return _boards.setdefault(key, Board(row, futures, wanted, people, proposals))


def rules_on_board(store: Store, meeting: int, fishery: Fishery) -> list[Candidate]:
    """To be run on any futures of the meeting's fishery."""
    board = board_of(store, meeting)
    if board.futures.fishery.name != fishery.name:
        raise InputError("meeting", tr("meeting {number} is of another fishery", number=meeting))
    for number in board.shown:
        board.rules[number].rule.check(fishery.context)
    return [board.rules[number] for number in board.shown]
