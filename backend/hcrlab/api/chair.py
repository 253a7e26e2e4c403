"""Chairing a meeting."""

import ipaddress
import socket
from datetime import UTC, datetime
from typing import Annotated, Literal

import psutil
import segno
from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, Field
from sqlalchemy import select

from hcrlab.access.origins import host_of, is_loopback
from hcrlab.api.common import BaselineChoice, Body, FuturesChoice, RuleChoice, Seen, TheStore, TheVisitor, as_download
from hcrlab.api.executors import in_bulk_lane
from hcrlab.api.jobs import Submitted
from hcrlab.api.tables import TABLE_RESPONSE
from hcrlab.engine.spec import SimulationSpec
from hcrlab.errors import ConflictError, plain_errors, unknown
from hcrlab.exports import format_for
from hcrlab.jobs.spec import JobSpec
from hcrlab.language import ENGLISH, tr
from hcrlab.language_choice import in_language
from hcrlab.meeting import decision, papers
from hcrlab.meeting.board import board_of
from hcrlab.performance.entry import Entry
from hcrlab.rules import Rule
from hcrlab.settings import ORIGIN
from hcrlab.store import Store, meetings, saved_rules
from hcrlab.store.tables import LONGEST_NAME, Meeting, Participant, Proposal

router = APIRouter(prefix="/meetings", tags=["meetings"])

Short = Annotated[str, Field(max_length=500)]
Question = Annotated[str, Field(max_length=200, description="If empty, which rule should set the TAC")]


class NewMeeting(FuturesChoice):
    title: str
    shortlist: list[RuleChoice] = Field(min_length=1, max_length=20)
    sectors: list[str] = Field(min_length=1, max_length=20)
    question: Question = ""
    against: BaselineChoice | None = Field(None, description="The baseline, which is added last to the shortlist")


class MeetingInBrief(BaseModel):
    id: int
    title: str
    fishery: str
    chair: str
    open: bool
    adopted: str | None
    created_at: datetime


class Door(BaseModel):
    address: str = Field(description="What people type, before the code")
    qr: str = Field(description="An image of the link that joins, as a data address")
    reachable: bool = Field(description="False if only this computer can use the address")


class Screen(Body):
    query: dict[Short, Short] = Field(max_length=200)


class Agenda(Body):
    """What is left out stays as it is."""

    step: meetings.Step | None = None
    question: Question | None = None
    fleets: dict[Short, Short | None] = Field(
        {}, max_length=20, description="By sector: a fleet's key, or null for all"
    )


class Openness(Body):
    open: bool


class Visibility(Body):
    hidden: bool


class SeatChange(Body):
    action: Literal["remove", "restore", "let_rejoin", "move"]
    sector: str = Field("", description="Where to move them")


class NewDecision(Body):
    proposal: int
    reasons: str = Field(max_length=10_000)
    earlier: int = Field(0, description="How many decisions were recorded before. If there are more, the answer is 409")
    warned_of: list[Short] | None = Field(
        None, max_length=20, description="The sectors known to reject it. If another does by now, the answer is 409"
    )


@router.get("")
def list_meetings(
    store: TheStore, fishery: Annotated[str | None, Query(pattern=r"^[\w@-]+$")] = None
) -> list[MeetingInBrief]:
    query = select(Meeting).order_by(Meeting.id.desc())
    with store.reading() as session:
        return [
            MeetingInBrief(
                **{name: getattr(row, name) for name in ("id", "title", "fishery", "chair", "open")},
                adopted=row.decisions[-1]["name"] if row.decisions else None,
                created_at=row.created_at.replace(tzinfo=UTC),
            )
            for row in session.scalars(query.filter_by(fishery=fishery.partition("@")[0]) if fishery else query)
        ]


def _listing(choice: RuleChoice, store: Store, futures: SimulationSpec) -> tuple[str, Rule]:
    """A preset is stored under its label in English, from which each reader's own is made."""
    rule = Entry.of(choice.candidate(store, futures.fishery), futures).candidate
    is_saved = rule.name.startswith(saved_rules.PREFIX)
    with in_language(None if is_saved and choice.set else ENGLISH):
        label = choice.candidate(store, futures.fishery).label
    if isinstance(choice, BaselineChoice):
        label = label.removeprefix(saved_rules.ADOPTED).strip()
    return label[:LONGEST_NAME], rule.rule


@router.post("", status_code=201)
async def start_meeting(body: NewMeeting, store: TheStore, visitor: TheVisitor, request: Request) -> Submitted:
    """It keeps its own copy of the fishery, and follows the fishery's objectives until it decides or ends."""

    def work() -> Submitted:
        futures, shortlist = body.live_futures(store), []
        for number, choice in enumerate(body.shortlist):
            with plain_errors(f"shortlist.{number}."):
                shortlist.append(_listing(choice, store, futures))
        baseline = _listing(body.against or BaselineChoice(), store, futures)
        chair = visitor.user.name if visitor.user else decision.UNNAMED_CHAIR
        spec = JobSpec(futures, []).to_dict()
        return Submitted(
            id=meetings.start(store, body.title, chair, body.sectors, spec, shortlist, baseline, body.question)
        )

    visitor.details.append(f"{body.title}, on {body.fishery}")
    return await in_bulk_lane(request, work)


@router.get("/{meeting}/doors")
def doors(
    meeting: int,
    store: TheStore,
    request: Request,
    origin: Annotated[str, Query(pattern=ORIGIN, max_length=200)],
) -> list[Door]:
    """The addresses by which a phone may reach this server, the likeliest first."""
    with store.reading() as session:
        code = meetings.row_of(session, meeting).code
    settings = request.app.state.settings
    public = settings.accounts and settings.public_url  # without accounts, only this computer is answered
    origin = public or origin
    local = is_loopback(host_of(origin.partition("://")[2]))
    others = _own_addresses() if local and request.app.state.on_network and not settings.in_container else []
    addresses = [f"http://{host}:{request.scope['server'][1]}" for host in others] or [origin]
    return [
        Door(
            address=address,
            qr=segno.make(f"{address}/?join={code}").svg_data_uri(light="#fff"),
            reachable=bool(others or not local),
        )
        for address in addresses
    ]


def _own_addresses() -> list[str]:
    """Those of a home or hotspot network first, and those of containers and virtual networks after."""
    up = {name for name, state in psutil.net_if_stats().items() if state.isup}
    addresses = [
        address.address
        for name, each in psutil.net_if_addrs().items()
        for address in each
        if name in up and address.family == socket.AF_INET
    ]
    usable = [host for host in addresses if not ipaddress.ip_address(host).is_loopback]
    return sorted(usable, key=lambda host: (not host.startswith("192.168."), host.startswith(("172.17.", "169.254."))))


@router.put("/{meeting}/screen", status_code=204)
def show_screen(meeting: int, body: Screen, store: TheStore, seen: Seen = None) -> None:
    with meetings.changing(store, meeting, deliberating=False) as (session, row):
        meetings.refuse_overtaken(session, row, "screen", seen)
        row.screen = body.query


@router.put("/{meeting}/agenda", status_code=204)
def set_agenda(meeting: int, body: Agenda, store: TheStore, visitor: TheVisitor, seen: Seen = None) -> None:
    """Every phone follows the step, which alone can change after a decision."""
    board, given = board_of(store, meeting), body.model_dump(exclude_defaults=True)
    unlisted = board.row.baseline is None and board.row.open and not board.decision  # in a meeting that 0.1 began
    baseline = _listing(BaselineChoice(), store, board.futures) if unlisted else None
    with meetings.changing(store, meeting, deliberating=set(given) != {"step"}) as (session, row):
        meetings.refuse_overtaken(session, row, "agenda", seen)
        if baseline and row.baseline is None and not row.decisions:
            meetings.list_baseline(session, row, *baseline)
        if body.step:
            row.step, row.screen = body.step, {}
        if body.question is not None:
            row.question = meetings.checked_question(body.question)
        for sector, fleet in body.fleets.items():
            if sector not in row.sectors:
                raise unknown("fleets", "sector", sector, row.sectors)
            if fleet is not None and fleet not in (fleets := board.futures.fishery.definition.fleets):
                raise unknown("fleets", "sector", fleet, fleets)
        row.fleets = row.fleets | body.fleets
    visitor.details.append(body.model_dump_json(exclude_defaults=True))


@router.put("/{meeting}/open", status_code=204)
def open_or_end(meeting: int, body: Openness, store: TheStore, visitor: TheVisitor) -> None:
    """Its guests can do nothing once it has ended."""
    board = board_of(store, meeting)
    with meetings.changing(store, meeting, deliberating=False) as (_, row):
        row.open = body.open
        if not body.open:
            decision.fix_objectives(row, board)
        elif not row.decisions:
            row.objectives = None
    visitor.details.append("opened again" if body.open else "ended")


@router.put("/{meeting}/proposals/{proposal}", status_code=204)
def hide_proposal(
    meeting: int, proposal: int, body: Visibility, store: TheStore, visitor: TheVisitor, seen: Seen = None
) -> None:
    with meetings.changing(store, meeting) as (session, held):
        row = meetings.one(session, Proposal, meeting, proposal)
        if body.hidden and proposal == held.baseline:
            raise ConflictError("hidden", tr("the baseline is always an option, so it cannot be hidden"))
        meetings.refuse_overtaken(session, held, f"hidden {proposal}", seen)
        row.hidden = body.hidden
        visitor.details.append(f"{'hid' if body.hidden else 'showed'} {row.name}")


@router.put("/{meeting}/participants/{participant}", status_code=204)
def change_seat(meeting: int, participant: int, body: SeatChange, store: TheStore, visitor: TheVisitor) -> None:
    """`let_rejoin` gives the seat, with its votes and saved rules, to the next who joins under that name."""
    with meetings.changing(store, meeting, deliberating=body.action != "let_rejoin") as (session, row):
        person = meetings.one(session, Participant, meeting, participant)
        if body.action == "let_rejoin":
            meetings.free_seat(session, row, person)
        elif body.action == "move":
            if body.sector not in row.sectors:
                raise unknown("sector", "sector", body.sector, row.sectors)
            person.sector = body.sector
        else:
            person.removed = body.action == "remove"
        visitor.details.append(f"{body.action.replace('_', ' ')} {person.name} ({person.sector})")


@router.post("/{meeting}/decisions", status_code=201)
def record_decision(meeting: int, body: NewDecision, store: TheStore, visitor: TheVisitor) -> decision.Decision:
    """It ends the proposing and voting, and saves the rule for the fishery, with anything that stands against it."""
    by = visitor.user.name if visitor.user else decision.UNNAMED_CHAIR
    made = decision.record(store, meeting, body.proposal, body.reasons, body.earlier, by, visitor.owner, body.warned_of)
    visitor.details.append(made.name)
    return made


@router.get("/{meeting}/table.{ending}", response_class=Response, responses={200: TABLE_RESPONSE})
async def meeting_table(meeting: int, ending: str, store: TheStore, request: Request) -> Response:
    chosen = format_for(ending, "ending")
    content = await in_bulk_lane(
        request, lambda: chosen.write(papers.table_of(board_of(store, meeting), chosen.is_report))
    )
    return as_download(content, chosen.media_type, f"meeting-{meeting}", ending.lower())
