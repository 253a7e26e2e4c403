"""A meeting at one moment, with every proposal simulated on the meeting's own futures."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from cachetools import LRUCache, cached
from sqlalchemy.orm import Session

from hcrlab.engine.futures import Futures
from hcrlab.errors import InputError
from hcrlab.figures import compare
from hcrlab.figures.style import Spec
from hcrlab.fishery import Fishery
from hcrlab.fishery.definition import Objective
from hcrlab.jobs.order import Order
from hcrlab.language import current_language, tr
from hcrlab.performance.comparison import Comparison
from hcrlab.performance.entry import Entry
from hcrlab.performance.objectives import Judgement, headline_risk, judge, period_keys
from hcrlab.performance.paths import Paths
from hcrlab.performance.scores import Scores
from hcrlab.performance.statistics import statistics_of
from hcrlab.performance.tally import Merits, Tally, Voice, tally
from hcrlab.rules.candidate import Candidate
from hcrlab.rules.files import RuleFile
from hcrlab.store import Store, meetings, objectives
from hcrlab.store.tables import Meeting, Participant, Proposal

MOST_NAMED = 11


class Result(NamedTuple):
    scores: Scores
    paths: Paths
    verdicts: list[Judgement]


def entry_of(candidate: Candidate, futures: Futures, wanted: Sequence[Objective]) -> Entry:
    return Entry.of(candidate, futures, extras=period_keys(wanted, futures))


@cached(
    LRUCache(300),
    key=lambda rule, futures, wanted: (
        rule.rule.family,
        rule.rule.model_dump_json(),
        futures.key,
        tuple(wanted),
        current_language(),
    ),
    lock=threading.Lock(),
)
def _result(rule: Candidate, futures: Futures, wanted: Sequence[Objective]) -> Result:
    """Without each future's values, so that a whole meeting's proposals stay in memory."""
    entry = entry_of(rule, futures, wanted)
    return Result(entry.scores.summarised(), entry.paths, [judge(objective, entry.scores) for objective in wanted])


@cached(LRUCache(8), key=lambda row: (row.id, row.created_at), lock=threading.Lock())
def futures_of(row: Meeting) -> Futures:
    return Order.thawed(row.order).futures


@dataclass(frozen=True)
class Board:
    row: Meeting
    futures: Futures
    objectives: Sequence[Objective]
    people: Sequence[Participant]
    proposals: Sequence[Proposal]

    def as_locked(self, session: Session, row: Meeting) -> "Board":
        """With the people and proposals that stand in a transaction which holds the meeting."""
        people, proposals = meetings.every(session, Participant, row.id), meetings.every(session, Proposal, row.id)
        return replace(self, row=row, people=people, proposals=proposals)

    @cached_property
    def rules(self) -> dict[int, Candidate]:
        """By the proposal's id. Each keeps its colour, whatever is hidden."""
        context = self.futures.fishery.context
        return {
            own.id: Candidate(
                f"proposal:{own.id}", own.name, RuleFile.model_validate(own.document).build(context), "saved", place
            )
            for place, own in enumerate(self.proposals, 1)
        }

    @cached_property
    def shown(self) -> list[int]:
        return [own.id for own in self.proposals if not own.hidden]

    @cached_property
    def risk(self) -> str:
        return headline_risk(self.futures.fishery, self.objectives)

    def result(self, rule: Candidate) -> Result:
        return _result(rule, self.futures, self.objectives)

    @cached_property
    def results(self) -> dict[int, Result]:
        return {number: self.result(rule) for number, rule in self.rules.items()}

    @cached_property
    def merits(self) -> Merits:
        every = statistics_of(self.futures.fishery)
        keys = {key for person in self.people for key in person.priorities}
        return {n: {key: every[key].sign * self.results[n].scores.headline(key) for key in keys} for n in self.shown}

    @cached_property
    def tally(self) -> Tally:
        voices = [Voice(own.sector, own.approved, own.priorities) for own in self.people if not own.removed]
        return tally(self.row.sectors, voices, self.merits)

    @cached_property
    def _figures(self) -> dict[bool, Spec]:
        return {}

    def tradeoff(self, narrow: bool) -> Spec:
        """The shortlist and the newest proposals are named; the rest are dots. `meta.rules` holds places in `shown`."""
        if narrow not in self._figures:
            rules = [*(self.rules[number] for number in self.shown), self.futures.fishery.candidate("current-tac")]
            results = list(map(self.result, rules))
            scores = [own.scores for own in results]
            comparison = Comparison(self.futures, rules, scores, lambda n: results[n].paths, risk=self.risk)
            listed = sum(own.participant_id is None and not own.hidden for own in self.proposals)
            places = range(len(rules))
            named = list(dict.fromkeys([*places[: min(listed, MOST_NAMED // 2)], *reversed(places)]))[:MOST_NAMED]
            self._figures[narrow] = compare.draw("tradeoff", compare.Board(comparison, sorted(named), narrow=narrow))
        return self._figures[narrow]

    @property
    def decision(self) -> dict[str, Any] | None:
        return self.row.decisions[-1] if self.row.decisions else None


_boards: LRUCache[object, Board] = LRUCache(32)
_lock = threading.Lock()


def board_of(store: Store, meeting: int) -> Board:
    """Everyone in the room asks for the same one, so one is kept for each change and language."""
    with store.reading() as session:
        row = meetings.row_of(session, meeting)
        with _lock:  # never held while the database is waited for
            if found := _boards.get(key := (row.id, row.created_at, row.revision, current_language())):
                return found
        futures = futures_of(row)
        people, proposals = meetings.every(session, Participant, meeting), meetings.every(session, Proposal, meeting)
    if row.objectives is None:
        wanted = objectives.current(store, futures.fishery)[1]
    else:
        wanted = [Objective.model_validate(own) for own in row.objectives]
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
