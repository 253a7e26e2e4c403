"""A meeting from a seat in the room: joining, watching, proposing and voting."""

import secrets
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, Field
from starlette.concurrency import run_in_threadpool

from hcrlab.access.attempts import Attempts
from hcrlab.access.visitors import DEVICE_COOKIE, AccessLevel
from hcrlab.api.common import Body, RuleChoice, Seen, TheStore, TheVisitor, as_json
from hcrlab.api.executors import Executors, simulate
from hcrlab.api.room_view import Room, Wanted, room_of
from hcrlab.api.sessions import address_of, set_cookie
from hcrlab.errors import ConflictError, InputError, NotFoundError, quoted
from hcrlab.fishery import Fishery
from hcrlab.language import tr
from hcrlab.meeting.board import board_of
from hcrlab.performance.statistics import statistic
from hcrlab.rules import Rule
from hcrlab.store import Store, accounts, meetings, saved_rules
from hcrlab.store.tables import Meeting, folded

router = APIRouter(tags=["meetings"])

USUAL_WAIT, LONGEST_WAIT = 2.0, 10.0  # seconds


class Code(Body):
    code: str = Field(max_length=40)


class Join(Code):
    name: str
    sector: str


class Invitation(BaseModel):
    meeting: int
    title: str
    fishery: str
    sectors: list[str]


class NewProposal(RuleChoice):
    name: str


class Proposed(BaseModel):
    id: int


class Approval(Body):
    approved: bool = Field(description="True accepts. False is no answer, and never a rejection")


class Ballot(Body):
    vote: meetings.Vote = Field(description="Null is no answer")


class Counted(BaseModel):
    """All the voter's votes, as of a revision of the meeting."""

    revision: int
    approved: list[int]
    rejected: list[int]


class Priorities(Body):
    weights: dict[str, Annotated[float, Field(ge=0, le=100)]] = Field(max_length=8, description="By statistic")


def _invited(request: Request, store: Store, code: str) -> Meeting:
    attempts: Attempts = request.app.state.attempts
    row = attempts.code(address_of(request), lambda: meetings.by_code(store, code))
    if row is None:
        raise NotFoundError("code", tr("no open meeting has this code. Check it against the screen"))
    return row


@router.post("/invitation")
def invitation(body: Code, store: TheStore, request: Request) -> Invitation:
    row = _invited(request, store, body.code)
    return Invitation(meeting=row.id, title=row.title, fishery=row.fishery, sectors=row.sectors)


@router.post("/seat", status_code=204)
def join(body: Join, store: TheStore, visitor: TheVisitor, request: Request, response: Response) -> None:
    """It sets a cookie, by which this browser is known from then on."""
    row = _invited(request, store, body.code)
    # Only a cookie that this server gave out is kept, so that no one can choose another's for them.
    secret = request.cookies.get(DEVICE_COOKIE, "")
    if not meetings.knows(store, accounts.digest_of(secret)):
        secret = secrets.token_urlsafe(32)
    name = meetings.join(store, row.id, accounts.digest_of(secret), body.name, body.sector)
    visitor.name = visitor.name if visitor.user else f"{name} (a guest of meeting {row.id})"
    visitor.details.append(f"meeting {row.id}, as {name}")
    set_cookie(request, response, DEVICE_COOKIE, secret)


UNCHANGED: dict[int | str, dict[str, Any]] = {204: {"description": "Nothing has changed. Ask again"}}


@router.get("/meetings/{meeting}", response_model=Room, responses=UNCHANGED)
async def watch(
    meeting: int,
    store: TheStore,
    visitor: TheVisitor,
    request: Request,
    after: int | None = None,
    wait: Annotated[float, Query(ge=0, description="Seconds, of which at most 10 are waited")] = USUAL_WAIT,
    narrow: bool = False,
    tradeoff: Annotated[bool, Query(description="False leaves the figure out")] = True,
    stamp: Annotated[
        str | None, Query(description="Of an earlier answer. While it holds, `proposals` and `tradeoff` are null")
    ] = None,
) -> Response:
    """With `after`, it waits for a later revision. Others' votes and arrivals wake only the chair."""
    chairing = visitor.level >= AccessLevel.MANAGER
    seat = visitor.seat(meeting) if chairing else visitor.require_seat(meeting)
    waits = after is not None and not (seat and seat.revision > after)  # their own choice is news to them
    seconds = min(wait, LONGEST_WAIT)
    if waits and not await request.app.state.revisions.changed(request, meeting, after, chairing, seconds):
        return Response(status_code=204)
    me, wanted = seat and seat.participant, Wanted(narrow, tradeoff, stamp)
    return await run_in_threadpool(lambda: as_json(room_of(store, meeting, me, chairing, wanted)))


def _refuse_borrowed_name(store: Store, fishery: Fishery, name: str, rule: Rule) -> None:
    """A table must not show one rule's numbers under another's name."""
    for other in (*map(fishery.candidate, fishery.presets), *saved_rules.listed(store, fishery)):
        if folded(other.label) == folded(name) and other.rule != rule:
            problem = tr("{name} is the name of a different rule. Choose another", name=quoted(other.label))
            raise ConflictError("name", problem)


@router.post("/meetings/{meeting}/proposals", status_code=201)
async def propose(meeting: int, body: NewProposal, store: TheStore, visitor: TheVisitor, request: Request) -> Proposed:
    """Proposing a rule accepts it. One from a chair who has no seat joins the shortlist."""
    seat = visitor.seat(meeting) if visitor.level >= AccessLevel.MANAGER else visitor.require_seat(meeting)

    def work() -> Proposed:
        board = board_of(store, meeting)
        rule = body.candidate(store, board.futures.fishery, visitor.owner)
        _refuse_borrowed_name(store, board.futures.fishery, body.name, rule.rule)
        board.result(rule)  # a rule that fails must not reach the board
        with meetings.changing(store, meeting) as (session, _):
            return Proposed(id=meetings.propose(session, meeting, seat and seat.participant, body.name, rule.rule))

    visitor.details.append(body.name)
    return await simulate(request, work, "fresh")


@router.put("/meetings/{meeting}/votes/{proposal}")
async def vote(
    meeting: int, proposal: int, body: Ballot, store: TheStore, visitor: TheVisitor, request: Request, seen: Seen = None
) -> Counted:
    participant = visitor.require_seat(meeting).participant

    def work() -> Counted:
        with meetings.changing(store, meeting, announce=False) as (session, row):
            cast = meetings.vote(session, row, participant, proposal, body.vote, seen)
            visitor.details.append(f"{body.vote or 'no answer on'} {cast.name}")
            visitor.log(session)
        return Counted(revision=row.revision, approved=cast.approved, rejected=cast.rejected)

    executors: Executors = request.app.state.executors
    return await executors.run(request.state.client, "votes", work)


@router.put("/meetings/{meeting}/approvals/{proposal}", status_code=204)
async def approve(
    meeting: int,
    proposal: int,
    body: Approval,
    store: TheStore,
    visitor: TheVisitor,
    request: Request,
    seen: Seen = None,
) -> None:
    """A vote that cannot reject."""
    await vote(meeting, proposal, Ballot(vote="accept" if body.approved else None), store, visitor, request, seen)


@router.put("/meetings/{meeting}/priorities", status_code=204)
def set_priorities(meeting: int, body: Priorities, store: TheStore, visitor: TheVisitor, seen: Seen = None) -> None:
    seat = visitor.require_seat(meeting)
    fishery = board_of(store, meeting, as_announced=True).futures.fishery
    for key in body.weights:
        if statistic(fishery, key, "weights").better == "neither":
            raise InputError("weights", tr("{key} has no better direction, so it cannot be a priority", key=key))
    meetings.prioritise(store, meeting, seat.participant, body.weights, seen)
