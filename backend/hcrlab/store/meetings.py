"""Meetings: who is there, what they propose, and what they could accept. Every change is one transaction."""

import secrets
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeVar

from sqlalchemy import bindparam, select, update
from sqlalchemy.orm import Session

from hcrlab.errors import ConflictError, ForbiddenError, InputError, NotFoundError, quoted, unknown
from hcrlab.language import tr
from hcrlab.rules import Rule
from hcrlab.rules.files import RuleFile
from hcrlab.store import saved_rules
from hcrlab.store.database import Store
from hcrlab.store.tables import Choice, Meeting, Participant, Proposal, checked_name, folded

LETTERS = "ABCDEFGHJKMNPQRSTUVWXYZ23456789"  # none is easily taken for another
CODE_LENGTH = 6
MOST_PEOPLE, MOST_PROPOSALS, MOST_EACH = 200, 100, 5

# Asked for with every request of a guest, so it is built once.
_SEATS = (
    select(Participant.id, Participant.name, Meeting.id, Meeting.fishery, Meeting.open)
    .join(Meeting)
    .where(Participant.device == bindparam("device"), ~Participant.removed)
    .order_by(Participant.id.desc())
)

Row = TypeVar("Row", Participant, Proposal)


class Seat(NamedTuple):
    participant: int
    name: str
    meeting: int
    fishery: str
    open: bool


def row_of(session: Session, meeting: int, lock: bool = False) -> Meeting:
    row = session.get(Meeting, meeting, with_for_update=lock or None) if 0 < meeting < 2**31 else None
    if row is None:
        raise NotFoundError("meeting", tr("there is no meeting {number}", number=meeting))
    return row


def every(session: Session, table: type[Row], meeting: int) -> Sequence[Row]:
    return session.scalars(select(table).filter_by(meeting_id=meeting).order_by(table.id)).all()


def one(session: Session, table: type[Row], meeting: int, number: int) -> Row:
    row = session.get(table, number) if 0 < number < 2**31 else None
    if row is None or row.meeting_id != meeting:
        problem = (
            tr("this meeting has no proposal {number}", number=number)
            if table is Proposal
            else tr("this meeting has no participant {number}", number=number)
        )
        raise NotFoundError("id", problem)
    return row


def require_deliberating(row: Meeting) -> None:
    if row.decisions or not row.open:
        raise ConflictError("", tr("the decision has been recorded") if row.decisions else tr("the meeting has ended"))


@contextmanager
def changing(store: Store, meeting: int, deliberating: bool = True) -> Iterator[tuple[Session, Meeting]]:
    """The meeting, for this transaction alone. What a decision rests on cannot change after it."""
    with store.writing() as session:
        row = row_of(session, meeting, lock=True)
        if deliberating:
            require_deliberating(row)
        row.revision += 1
        yield session, row


def refuse_overtaken(session: Session, row: Meeting, subject: str, seen: int | None) -> None:
    """A request that a page gave up on may still arrive, and must not undo what was chosen after it.

    `seen` is the last revision that its sender knew of. Call this within `changing`.
    """
    last = session.get(Choice, (row.id, subject))
    if last and seen is not None and last.revision > seen:
        raise ConflictError("seen", tr("this has been set again meanwhile. Read the meeting, and send it once more"))
    if last:
        last.revision = row.revision
    else:
        session.add(Choice(meeting_id=row.id, subject=subject, revision=row.revision))


def touch(store: Store, fishery: str) -> None:
    """Tell a fishery's open meetings that something which they show has changed."""
    with store.writing() as session:
        session.execute(update(Meeting).filter_by(fishery=fishery, open=True).values(revision=Meeting.revision + 1))


def start(
    store: Store,
    title: str,
    chair: str,
    sectors: Sequence[str],
    order: dict[str, Any],
    shortlist: Sequence[tuple[str, Rule]],
) -> int:
    names = list(dict.fromkeys(checked_name(sector, "sectors") for sector in sectors))
    with store.writing(alone=True) as session:
        taken, code = set(session.scalars(select(Meeting.code))), ""
        while not code or code in taken:
            code = "".join(secrets.choice(LETTERS) for _ in range(CODE_LENGTH))
        fishery = order["fishery"]["definition"]["name"]
        row = Meeting(
            title=checked_name(title, "title"), fishery=fishery, code=code, chair=chair, sectors=names, order=order
        )
        session.add(row)
        session.flush()
        for name, rule in shortlist:
            propose(session, row.id, None, name, rule)
        return row.id


def by_code(store: Store, code: str) -> Meeting | None:
    plain = "".join(letter for letter in code.upper() if letter.isascii() and letter.isalnum())
    with store.reading() as session:
        return session.scalar(select(Meeting).filter_by(code=plain, open=True))


def seats(store: Store, device: str) -> list[Seat]:
    """The latest first."""
    return [Seat(*row) for row in store.rows(_SEATS, device=device)]


def is_taken_out(store: Store, device: str) -> bool:
    query = select(Participant.id).filter_by(device=device, removed=True).join(Meeting).filter_by(open=True)
    with store.reading() as session:
        return bool(session.scalar(query.limit(1)))


def knows(store: Store, device: str) -> bool:
    with store.reading() as session:
        return bool(session.scalar(select(Participant.id).filter_by(device=device).limit(1)))


def join(store: Store, meeting: int, device: str, name: str, sector: str) -> str:
    """A device that has joined before keeps its seat, whatever name it gives. Gives the seat's name."""
    name = checked_name(name)
    with changing(store, meeting, deliberating=False) as (session, row):
        people = every(session, Participant, meeting)
        for person in (person for person in people if person.device == device):
            if person.removed:
                raise ForbiddenError(tr("The chair has taken you out of this meeting."))
            return person.name
        for person in (person for person in people if folded(person.name) == folded(name)):
            if person.device or person.removed:
                problem = tr(
                    "{name} has joined already. If that is you, on another phone or browser, ask the chair to let you "
                    "rejoin",
                    name=quoted(person.name),
                )
                raise ConflictError("name", problem)
            person.device = device
            saved_rules.hand_over(session, row.fishery, f"seat {person.id}", device)
            return person.name
        if sector not in row.sectors:
            raise unknown("sector", "sector", sector, row.sectors)
        if row.decisions:
            raise ConflictError("", tr("the decision has been recorded, so no one new can join"))
        if len(people) >= MOST_PEOPLE:
            raise InputError("", tr("a meeting holds at most {most} people", most=MOST_PEOPLE))
        session.add(Participant(meeting_id=meeting, name=name, sector=sector, device=device))
        return name


def free_seat(session: Session, row: Meeting, person: Participant) -> None:
    """The seat holds their saved rules until they join again."""
    if person.device:
        saved_rules.hand_over(session, row.fishery, person.device, f"seat {person.id}")
    person.device = None


def propose(session: Session, meeting: int, participant: int | None, name: str, rule: Rule) -> int:
    rule.require_real()
    name, document, others = checked_name(name), RuleFile.of(rule).model_dump(), every(session, Proposal, meeting)
    for other in others:
        if folded(other.name) == folded(name):
            problem = tr("a rule named {name} has been proposed already. Choose another name", name=quoted(name))
            raise ConflictError("name", problem)
        if other.document == document and not other.hidden:  # twins would split their support
            raise ConflictError(
                "rule",
                tr(
                    "{name} is the very same rule as {other}, which is listed already",
                    name=quoted(name),
                    other=quoted(other.name),
                ),
            )
    if participant and sum(other.participant_id == participant for other in others) >= MOST_EACH:
        raise InputError("", tr("each person may make {most} proposals", most=MOST_EACH))
    if len(others) >= MOST_PROPOSALS:
        raise InputError("", tr("a meeting holds at most {most} proposals", most=MOST_PROPOSALS))
    session.add(row := Proposal(meeting_id=meeting, participant_id=participant, name=name, document=document))
    session.flush()
    return row.id


def approve(
    store: Store, meeting: int, participant: int, proposal: int, approved: bool, seen: int | None = None
) -> str:
    """Gives the proposal's name. Saying the same twice changes nothing, so a phone may safely try again."""
    with changing(store, meeting) as (session, row):
        person, rule = one(session, Participant, meeting, participant), one(session, Proposal, meeting, proposal)
        if rule.hidden:
            raise ConflictError("id", tr("the chair has hidden this proposal"))
        refuse_overtaken(session, row, f"approval {participant} {proposal}", seen)
        person.approved = sorted({*person.approved, proposal} if approved else set(person.approved) - {proposal})
        return rule.name


def prioritise(
    store: Store, meeting: int, participant: int, priorities: Mapping[str, float], seen: int | None = None
) -> None:
    with changing(store, meeting) as (session, row):
        refuse_overtaken(session, row, f"priorities {participant}", seen)
        one(session, Participant, meeting, participant).priorities = dict(priorities)
