"""A meeting from a seat in the room: joining, watching, proposing and voting."""

import asyncio
import math
import secrets
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, Field
from starlette.concurrency import run_in_threadpool

from hcrlab.access.attempts import Attempts
from hcrlab.access.visitors import DEVICE_COOKIE, Level
from hcrlab.api.common import Body, RuleChoice, Seen, TheStore, TheVisitor, as_json
from hcrlab.api.executors import simulate
from hcrlab.api.room_view import Room, Wanted, room_of
from hcrlab.api.sessions import address_of, set_cookie
from hcrlab.errors import ConflictError, HcrlabError, InputError, NotFoundError, quoted
from hcrlab.fishery import Fishery
from hcrlab.language import tr
from hcrlab.meeting.board import board_of
from hcrlab.performance.statistics import statistic
from hcrlab.rules import Rule
from hcrlab.store import Store, accounts, meetings, saved_rules
from hcrlab.store.tables import Meeting, folded

router = APIRouter(tags=["meetings"])

LONGEST_WAIT = 2.0  # seconds; short, so that stopping the server need not cut anyone off
LOOK_EVERY = 0.15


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


class Revisions:
    """One watcher reads a meeting's revision a few times a second, however many wait on it, and only while any do."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._waiting: dict[int, dict[asyncio.Future[bool], tuple[int, bool]]] = {}
        self._watchers: set[asyncio.Task[None]] = set()

    def _read(self, meeting: int) -> tuple[float, float]:
        with self._store.reading() as session:
            row = meetings.row_of(session, meeting)
            return row.revision, row.announced

    async def _watch(self, meeting: int) -> None:
        while self._waiting[meeting]:
            try:
                revision, announced = await run_in_threadpool(self._read, meeting)
            except HcrlabError:
                revision = announced = math.inf  # each then meets the error for itself
            for woken, (after, chairing) in self._waiting[meeting].items():
                if (revision if chairing else announced) > after and not woken.done():
                    woken.set_result(True)
            await asyncio.sleep(LOOK_EVERY)
        del self._waiting[meeting]

    async def changed(self, meeting: int, after: int, chairing: bool) -> bool:
        if meeting not in self._waiting:
            self._waiting[meeting] = {}
            self._watchers.add(watcher := asyncio.create_task(self._watch(meeting)))
            watcher.add_done_callback(self._watchers.discard)
        woken: asyncio.Future[bool] = asyncio.Future()
        self._waiting[meeting][woken] = after, chairing
        try:
            return await asyncio.wait_for(woken, LONGEST_WAIT)
        except TimeoutError:
            return False
        finally:
            del self._waiting[meeting][woken]


UNCHANGED: dict[int | str, dict[str, Any]] = {204: {"description": "Nothing has changed. Ask again"}}


@router.get("/meetings/{meeting}", response_model=Room, responses=UNCHANGED)
async def watch(
    meeting: int,
    store: TheStore,
    visitor: TheVisitor,
    request: Request,
    after: int | None = None,
    narrow: bool = False,
    tradeoff: Annotated[bool, Query(description="False leaves the figure out")] = True,
    stamp: Annotated[
        str | None, Query(description="Of an earlier answer. While it holds, `proposals` and `tradeoff` are null")
    ] = None,
) -> Response:
    """With `after`, it waits up to two seconds for a later revision. Others' votes and arrivals wake only the chair."""
    chairing = visitor.level >= Level.MANAGER
    seat = visitor.seat(meeting) if chairing else visitor.require_seat(meeting)
    waits = after is not None and not (seat and seat.revision > after)  # their own choice is news to them
    if waits and not await request.app.state.revisions.changed(meeting, after, chairing):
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
    seat = visitor.seat(meeting) if visitor.level >= Level.MANAGER else visitor.require_seat(meeting)

    def work() -> Proposed:
        board = board_of(store, meeting)
        rule = body.candidate(store, board.futures.fishery, visitor.owner)
        _refuse_borrowed_name(store, board.futures.fishery, body.name, rule.rule)
        board.result(rule)  # a rule that fails must not reach the board
        with meetings.changing(store, meeting) as (session, _):
            return Proposed(id=meetings.propose(session, meeting, seat and seat.participant, body.name, rule.rule))

    visitor.details.append(body.name)
    return await simulate(request, work, "fresh")


@router.put("/meetings/{meeting}/votes/{proposal}", status_code=204)
def vote(meeting: int, proposal: int, body: Ballot, store: TheStore, visitor: TheVisitor, seen: Seen = None) -> None:
    name = meetings.vote(store, meeting, visitor.require_seat(meeting).participant, proposal, body.vote, seen)
    visitor.details.append(f"{body.vote or 'no answer on'} {name}")


@router.put("/meetings/{meeting}/approvals/{proposal}", status_code=204)
def approve(
    meeting: int, proposal: int, body: Approval, store: TheStore, visitor: TheVisitor, seen: Seen = None
) -> None:
    """A vote that cannot reject."""
    vote(meeting, proposal, Ballot(vote="accept" if body.approved else None), store, visitor, seen)


@router.put("/meetings/{meeting}/priorities", status_code=204)
def set_priorities(meeting: int, body: Priorities, store: TheStore, visitor: TheVisitor, seen: Seen = None) -> None:
    seat = visitor.require_seat(meeting)
    fishery = board_of(store, meeting, as_announced=True).futures.fishery
    for key in body.weights:
        if statistic(fishery, key, "weights").better == "neither":
            raise InputError("weights", tr("{key} has no better direction, so it cannot be a priority", key=key))
    meetings.prioritise(store, meeting, seat.participant, body.weights, seen)
