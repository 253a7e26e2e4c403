"""Meetings: who is there, what they propose, and how they vote. Every change is one transaction."""

import secrets
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, Literal, NamedTuple, TypeVar

from sqlalchemy import bindparam, insert, select, update
from sqlalchemy.orm import Session

from hcrlab.errors import ConflictError, ForbiddenError, InputError, NotFoundError, checked_text, quoted, unknown
from hcrlab.language import tr
from hcrlab.rules import Rule
from hcrlab.rules.files import RuleFile
from hcrlab.store import saved_rules
from hcrlab.store.database import Store
from hcrlab.store.tables import Choice, Meeting, Participant, Proposal, checked_name, folded

LETTERS = "ABCDEFGHJKMNPQRSTUVWXYZ23456789"  # none is easily taken for another
CODE_LENGTH = 6
MAX_PEOPLE, MAX_PROPOSALS, MAX_EACH = 200, 100, 5

# These are asked for many times a second, so they are built once.
_SEATS = (
    select(Participant.id, Participant.name, Meeting.id, Meeting.fishery, Meeting.open, Participant.revision)
    .join(Meeting)
    .where(Participant.device == bindparam("device"), ~Participant.removed)
    .order_by(Participant.id.desc())
)
_REVISIONS = select(Meeting.revision, Meeting.announced).filter_by(id=bindparam("meeting"))
_MEETING = select(Meeting).filter_by(id=bindparam("meeting"))
_LOCKED_MEETING = _MEETING.with_for_update()
_BALLOT = (
    select(Participant.approved, Participant.rejected, Proposal.name, Proposal.hidden)
    .join(Proposal, Proposal.meeting_id == Participant.meeting_id)
    .where(Participant.id == bindparam("participant"), Proposal.id == bindparam("proposal"))
)
_SET_VOTES = update(Participant).filter_by(id=bindparam("participant"))
_THE_CHOICE = Choice.meeting_id == bindparam("meeting"), Choice.subject == bindparam("of")
_LAST_CHOSEN, _SET_CHOSEN = select(Choice.revision).where(*_THE_CHOICE), update(Choice).where(*_THE_CHOICE)
_FIRST_CHOSEN = insert(Choice)

Row = TypeVar("Row", Participant, Proposal)
Vote = Literal["accept", "reject"] | None
Step = Literal["question", "options", "proposals", "vote", "decision"]


class Seat(NamedTuple):
    participant: int
    name: str
    meeting: int
    fishery: str
    open: bool
    revision: int  # of their own last choice


class Cast(NamedTuple):
    name: str  # of the proposal
    approved: list[int]  # all the voter's votes afterwards
    rejected: list[int]


def row_of(session: Session, meeting: int, lock: bool = False) -> Meeting:
    row = session.scalar(_LOCKED_MEETING if lock else _MEETING, {"meeting": meeting}) if 0 < meeting < 2**31 else None
    if row is None:
        raise _missing(meeting)
    return row


def revisions(store: Store, meeting: int) -> tuple[int, int]:
    """The latest, and the latest that was announced."""
    for revision, announced in store.rows(_REVISIONS, meeting=meeting) if 0 < meeting < 2**31 else ():
        return revision, announced
    raise _missing(meeting)


def _missing(meeting: int) -> NotFoundError:
    return NotFoundError("meeting", tr("there is no meeting {number}", number=meeting))


def every(session: Session, table: type[Row], meeting: int) -> Sequence[Row]:
    return session.scalars(select(table).filter_by(meeting_id=meeting).order_by(table.id)).all()


def one(session: Session, table: type[Row], meeting: int, number: int) -> Row:
    row = session.get(table, number) if 0 < number < 2**31 else None
    if row is None or row.meeting_id != meeting:
        raise _not_in_meeting(table, number)
    return row


def _not_in_meeting(table: type[Row], number: int) -> NotFoundError:
    if table is Proposal:
        return NotFoundError("id", tr("this meeting has no proposal {number}", number=number))
    return NotFoundError("id", tr("this meeting has no participant {number}", number=number))


def require_deliberating(row: Meeting) -> None:
    if row.decisions or not row.open:
        raise ConflictError("", tr("the decision has been recorded") if row.decisions else tr("the meeting has ended"))


@contextmanager
def changing(
    store: Store, meeting: int, deliberating: bool = True, announce: bool = True
) -> Iterator[tuple[Session, Meeting]]:
    """The meeting, for this transaction alone. What a decision rests on cannot change after it.

    A change that is not announced, such as a vote, wakes the chair's screen and no other guest's.
    """
    with store.writing() as session:
        row = row_of(session, meeting, lock=True)
        if deliberating:
            require_deliberating(row)
        row.revision += 1
        if announce:
            row.announced = row.revision
        yield session, row


def refuse_overtaken(session: Session, row: Meeting, subject: str, seen: int | None) -> None:
    """A request that a page gave up on may still arrive, and must not undo what was chosen after it.

    `seen` is the last revision that its sender knew of. Call this within `changing`.
    """
    connection, choice = session.connection(), {"meeting": row.id, "of": subject}
    last = connection.scalar(_LAST_CHOSEN, choice)
    if last is not None and seen is not None and last > seen:
        raise ConflictError("seen", tr("this has been set again meanwhile. Read the meeting, and send it once more"))
    if last is None:
        connection.execute(_FIRST_CHOSEN, {"meeting_id": row.id, "subject": subject, "revision": row.revision})
    else:
        connection.execute(_SET_CHOSEN, choice | {"revision": row.revision})


def touch(store: Store, fishery: str) -> None:
    """Tell a fishery's open meetings that something which they show has changed."""
    with store.writing() as session:
        later = Meeting.revision + 1
        session.execute(update(Meeting).filter_by(fishery=fishery, open=True).values(revision=later, announced=later))


def start(
    store: Store,
    title: str,
    chair: str,
    sectors: Sequence[str],
    spec: dict[str, Any],
    shortlist: Sequence[tuple[str, Rule]],
    baseline: tuple[str, Rule],
    question: str = "",
) -> int:
    names = list(dict.fromkeys(checked_name(sector, "sectors") for sector in sectors))
    with store.writing(alone=True) as session:
        taken, code = set(session.scalars(select(Meeting.code))), ""
        while not code or code in taken:
            code = "".join(secrets.choice(LETTERS) for _ in range(CODE_LENGTH))
        fishery = spec["fishery"]["definition"]["name"]
        row = Meeting(
            title=checked_name(title, "title"), fishery=fishery, code=code, chair=chair, sectors=names, spec=spec
        )
        row.question = checked_question(question)
        session.add(row)
        session.flush()
        for name, rule in shortlist:
            propose(session, row.id, None, name, rule)
        list_baseline(session, row, *baseline)
        return row.id


def checked_question(question: str) -> str:
    return " ".join(checked_text(question, "question").split()) if question.strip() else ""


def list_baseline(session: Session, row: Meeting, name: str, rule: Rule) -> None:
    """Put it on the board, unless it is there. Keeping things as they are is always an option."""
    document, others = RuleFile.of(rule).model_dump(), every(session, Proposal, row.id)
    proposal = min(
        (other for other in others if other.document == document), key=lambda other: other.hidden, default=None
    )
    if proposal is None:
        names = (name, *(f"{name[:72]} ({n})" for n in range(2, len(others) + 2)))
        name = next(numbered for numbered in names if folded(numbered) not in [folded(other.name) for other in others])
        session.add(proposal := Proposal(meeting_id=row.id, name=name, document=document))
        session.flush()
    row.baseline, proposal.hidden = proposal.id, False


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
    with changing(store, meeting, deliberating=False, announce=False) as (session, row):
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
        if len(people) >= MAX_PEOPLE:
            raise InputError("", tr("a meeting holds at most {most} people", most=MAX_PEOPLE))
        session.add(Participant(meeting_id=meeting, name=name, sector=sector, device=device))
        return name


def free_seat(session: Session, row: Meeting, person: Participant) -> None:
    """The seat holds their saved rules until they join again."""
    if person.device:
        saved_rules.hand_over(session, row.fishery, person.device, f"seat {person.id}")
    person.device = None


def propose(session: Session, meeting: int, participant: int | None, name: str, rule: Rule) -> int:
    """Whoever proposes a rule accepts it."""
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
                    other=quoted(other.name if other.participant_id else tr(other.name)),
                ),
            )
    if participant and sum(other.participant_id == participant for other in others) >= MAX_EACH:
        raise InputError("", tr("each person may make {most} proposals", most=MAX_EACH))
    if len(others) >= MAX_PROPOSALS:
        raise InputError("", tr("a meeting holds at most {most} proposals", most=MAX_PROPOSALS))
    session.add(row := Proposal(meeting_id=meeting, participant_id=participant, name=name, document=document))
    session.flush()
    if participant:
        author = one(session, Participant, meeting, participant)
        author.approved = [*author.approved, row.id]
    return row.id


def vote(session: Session, row: Meeting, participant: int, proposal: int, choice: Vote, seen: int | None) -> Cast:
    """Within `changing`. Saying the same twice changes nothing, so a phone may safely try again.

    A whole room votes at once, one after another, so this does without the ORM's objects.
    """
    connection, voter = session.connection(), {"participant": participant}
    ballot = connection.execute(_BALLOT, voter | {"proposal": proposal}).first() if 0 < proposal < 2**31 else None
    if ballot is None:
        raise _not_in_meeting(Proposal, proposal)
    if ballot.hidden:
        raise ConflictError("id", tr("the chair has hidden this proposal"))
    refuse_overtaken(session, row, f"approval {participant} {proposal}", seen)
    approved = sorted(set(ballot.approved) - {proposal} | ({proposal} if choice == "accept" else set()))
    rejected = sorted(set(ballot.rejected) - {proposal} | ({proposal} if choice == "reject" else set()))
    connection.execute(_SET_VOTES, {**voter, "approved": approved, "rejected": rejected, "revision": row.revision})
    return Cast(ballot.name, approved, rejected)


def prioritise(
    store: Store, meeting: int, participant: int, priorities: Mapping[str, float], seen: int | None = None
) -> None:
    with changing(store, meeting, announce=False) as (session, row):
        refuse_overtaken(session, row, f"priorities {participant}", seen)
        person = one(session, Participant, meeting, participant)
        person.priorities, person.revision = dict(priorities), row.revision
