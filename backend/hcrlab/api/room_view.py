"""What one person is shown of a meeting. Only the chair sees how the others stand."""

import hashlib
import threading
from collections.abc import Iterator
from typing import Any, NamedTuple

from cachetools import LRUCache, cached
from pydantic import BaseModel, Field
from sqlalchemy import func, select

from hcrlab.api.evaluate import SummaryInfo, VerdictInfo, headlines
from hcrlab.cautions import warnings_of
from hcrlab.controls import Value
from hcrlab.figures.style import colour_of
from hcrlab.language import tr
from hcrlab.meeting.board import Board, board_of
from hcrlab.meeting.decision import Decision, exceptions_of, named
from hcrlab.meeting.options import MeetingOptions, tradeoff
from hcrlab.meeting.standing import standing_of
from hcrlab.meeting.tally import Tally, scores
from hcrlab.performance.plain_words import reading_of
from hcrlab.performance.statistics import statistic
from hcrlab.performance.verdict import NONE, Verdict
from hcrlab.rules.description import describe
from hcrlab.store import Store, meetings
from hcrlab.store.tables import Participant


class MeasureInfo(BaseModel):
    statistic: str
    label: str
    value: str = Field(description="The median over futures, or for a risk the mean, to the digits that they support")
    unit: str


class ProposalInfo(BaseModel):
    id: int
    name: str
    by: str | None = Field(description="Null on the chair's shortlist")
    hidden: bool
    colour: str
    description: str
    family: str
    parameters: dict[str, Value]
    statistics: dict[str, SummaryInfo]
    measures: list[MeasureInfo]
    verdict: Verdict = Field(description="Against the baseline, for the reader's own sector")
    by_sector: str = Field(description="How each sector's catch changes, in words. Empty if all fare alike")
    objectives: list[VerdictInfo]
    warnings: list[str]


class PersonInfo(BaseModel):
    id: int
    name: str
    sector: str
    removed: bool
    may_rejoin: bool
    answered: bool


class OwnSeat(BaseModel):
    name: str
    sector: str
    approved: list[int]
    rejected: list[int] = Field(description="A proposal that is in neither list has no answer")
    priorities: dict[str, float]
    scores: dict[str, float] = Field(description="From 0 to 1 by those priorities, for each proposal's id")


class StandingInfo(BaseModel):
    heading: str
    agreed: bool = Field(description="Whether some rule has every sector that is present")
    notes: list[str]
    exceptions: dict[str, list[str]] = Field(description="What stands against adopting each proposal, by its id")


class DecisionInfo(Decision):
    exceptions: list[str] = Field(description="`missed` and `rejected_by`, in the reader's language")


class Room(BaseModel):
    id: int
    revision: int
    title: str
    question: str
    step: meetings.Step
    chair: str
    code: str
    open: bool
    sectors: list[str]
    fleets: dict[str, str | None] = Field(description="The fleet whose catch is each sector's; null for all fleets")
    began_with_ticks: bool = Field(description="In 0.1 no one could reject, so no answer is shown as not ticked")
    caption: str
    futures: dict[str, str] = Field(description="The part of a dashboard address that gives the meeting's futures")
    screen: dict[str, str] = Field(description="The address that the chair is showing")
    objectives: list[str]
    risk: str = Field(description="The key of the headline risk")
    baseline: int | None = Field(description="A proposal's id. Null if 0.1 began the meeting and no step was moved")
    stamp: str = Field(description="It changes when `proposals` or `tradeoff` does")
    proposals: list[ProposalInfo] | None
    tradeoff: dict[str, Any] | None
    present: int
    me: OwnSeat | None
    people: list[PersonInfo] | None
    tally: Tally | None
    standing: StandingInfo | None
    decisions: list[DecisionInfo] = Field(description="The last one stands")


class Wanted(NamedTuple):
    narrow: bool
    tradeoff: bool
    stamp: str | None  # of what the page already holds


def _address(board: Board) -> dict[str, str]:
    futures, fishery = board.futures, board.futures.fishery
    address = {
        "fishery": fishery.name + (f"@{fishery.version}" if fishery.version else ""),
        "oms": ",".join(futures.oms),
        "replicates": len(futures.replicates),
        "years": futures.horizon,
        "seed": futures.seed,
    }
    assumed = {f"assume.{key}": value for key, value in futures.assumptions.changes().items()}
    return {key: str(value) for key, value in (address | assumed).items()}


def _measures(options: MeetingOptions, proposal: int) -> Iterator[dict[str, str]]:
    """In the words that Tune uses."""
    fishery = options.futures.fishery
    for key in ("catch_mean", "aav", options.risk):
        about, summary = statistic(fishery, key), options.results[proposal].scores[key]
        reading = reading_of(about, fishery, summary.se or 0, summary.mean)
        stopped = key == "aav" and options.rules[proposal].rule.never_fishes
        yield {
            "statistic": key,
            "label": tr("Catch in a typical year") if key == "catch_mean" else reading.label,
            "value": NONE if stopped else reading.number(getattr(summary, about.headline)),
            "unit": reading.unit,
        }


@cached(LRUCache(64), condition=threading.Condition())
def _cards(options: MeetingOptions, fleet: str | None) -> dict[int, dict[str, Any]]:
    cards = {}
    for proposal in options.proposals:
        rule, result = options.rules[proposal.id], options.results[proposal.id]
        cards[proposal.id] = {
            "id": proposal.id,
            "name": rule.label,
            "hidden": proposal.hidden,
            "colour": colour_of(rule),
            "description": describe(rule.rule, options.futures.fishery.context),
            "family": rule.rule.family,
            "parameters": rule.rule.flat(),
            "statistics": {
                key: result.scores[key]._asdict() for key in headlines(options.futures.fishery, options.risk)
            },
            "measures": list(_measures(options, proposal.id)),
            "verdict": options.verdict(proposal.id, fleet),
            "by_sector": options.by_sector(proposal.id),
            "objectives": [verdict._asdict() for verdict in result.verdicts],
            "warnings": warnings_of(rule.rule, result.scores),
        }
    return cards


def _options(board: Board, me: Participant | None, chairing: bool, wanted: Wanted) -> dict[str, Any]:
    """The large part of the answer, which is sent only when it has changed."""
    names = {person.id: f"{person.name} ({person.sector})" for person in board.people}
    authors = {
        proposal.id: names.get(proposal.participant_id or 0)
        for proposal in board.proposals
        if not proposal.hidden or chairing or (me and proposal.participant_id == me.id)
    }
    fleet = board.fleets[me.sector] if me else None
    content = board.options_key, authors, fleet, wanted.tradeoff, wanted.narrow
    stamp = hashlib.blake2b(repr(content).encode(), digest_size=8).hexdigest()
    if stamp == wanted.stamp:
        return {"stamp": stamp, "proposals": None, "tradeoff": None}
    cards = _cards(board.options, fleet)
    return {
        "stamp": stamp,
        "proposals": [cards[number] | {"by": author} for number, author in authors.items()],
        "tradeoff": tradeoff(board.options, wanted.narrow) if wanted.tradeoff else None,
    }


def _own_seat(board: Board, me: Participant) -> dict[str, Any]:
    by_rule = scores(board.merits_by(me.priorities), me.priorities)
    return {name: getattr(me, name) for name in ("name", "sector", "approved", "rejected", "priorities")} | {
        "scores": {str(number): score for number, score in by_rule.items()}
    }


def _for_the_chair(board: Board) -> dict[str, Any]:
    shown = set(board.shown)
    seats = [
        {"id": person.id, "name": person.name, "sector": person.sector, "removed": person.removed}
        | {"may_rejoin": person.device is None, "answered": not shown.isdisjoint([*person.approved, *person.rejected])}
        for person in board.people
    ]
    exceptions = {
        str(rule): exceptions_of(board, board.options.missed(rule), board.tally.rejected_by(rule)) for rule in shown
    }
    standing = standing_of(board)._asdict() | {"exceptions": exceptions}
    return {"people": seats, "tally": board.tally.model_dump(), "standing": standing}


def _decision(board: Board, stored: dict[str, Any]) -> dict[str, Any]:
    whole: dict[str, Any] = {"votes": [], "missed": [], "rejected_by": []} | stored
    return whole | {
        "by": named(stored["by"]),
        "exceptions": exceptions_of(board, whole["missed"], whole["rejected_by"]),
    }


def room_of(store: Store, meeting: int, participant: int | None, chairing: bool, wanted: Wanted) -> dict[str, Any]:
    with store.reading() as session:
        revision = meetings.row_of(session, meeting).revision  # first, so that all the rest is at least as new
        me = session.get(Participant, participant) if participant else None
        present = session.scalar(select(func.count()).where(Participant.meeting_id == meeting, ~Participant.removed))
    board = board_of(store, meeting, as_announced=not chairing)
    row = board.row
    plain = ("id", "title", "step", "code", "open", "sectors", "screen", "baseline", "began_with_ticks")
    return {
        **{name: getattr(row, name) for name in plain},
        "revision": revision,
        "question": board.question,
        "fleets": board.fleets,
        "caption": board.futures.in_words(),
        "futures": _address(board),
        "objectives": [board.futures.fishery.definition.translated(objective.label) for objective in board.objectives],
        "risk": board.risk,
        "decisions": [_decision(board, stored) for stored in row.decisions],
        "chair": named(row.chair),
        "present": present,
        "me": me and _own_seat(board, me),
        **_options(board, me, chairing, wanted),
        **(_for_the_chair(board) if chairing else dict.fromkeys(("people", "tally", "standing"))),
    }
