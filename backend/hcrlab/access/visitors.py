"""Who is asking."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import IntEnum

from sqlalchemy.orm import Session

from hcrlab.errors import ForbiddenError
from hcrlab.language import tr
from hcrlab.store import Store, accounts, meetings
from hcrlab.store.meetings import Seat
from hcrlab.store.saved_rules import GUEST
from hcrlab.store.tables import User

SESSION_COOKIE, DEVICE_COOKIE = "hcrlab_session", "hcrlab_device"


class AccessLevel(IntEnum):
    """Each may do all that those before it may."""

    ANYONE = 0
    GUEST = 1
    STAKEHOLDER = 2
    MANAGER = 3
    SCIENTIST = 4
    ADMINISTRATOR = 5


@dataclass
class Visitor:
    """Of one request."""

    level: AccessLevel = AccessLevel.ANYONE
    name: str = "someone"
    user: User | None = None
    credential: int = 0
    device: str | None = None
    seats: Sequence[Seat] = ()
    action: str | None = None  # what the log calls this request, until it is logged
    details: list[str] = field(default_factory=list)  # for the log, of what this request changed

    @property
    def log_line(self) -> str:
        return ": ".join([self.action or "", *self.details])

    def log(self, session: Session) -> None:
        """In the request's own transaction, which saves a second. Any other is logged once it has succeeded."""
        accounts.record_in(session, self.name, self.log_line)
        self.action = None

    @property
    def owner(self) -> str | None:
        """What their saved rules are marked with."""
        return (
            f"user:{self.user.id}"
            if self.user
            else f"{GUEST}{self.device}"
            if self.level == AccessLevel.GUEST
            else None
        )

    def seat(self, meeting: int) -> Seat | None:
        return next((seat for seat in self.seats if seat.meeting == meeting and seat.open), None)

    def require_seat(self, meeting: int) -> Seat:
        seat = self.seat(meeting)
        if seat is None:
            ended = any(seat.meeting == meeting for seat in self.seats)
            raise ForbiddenError(
                tr("This meeting has ended.") if ended else tr("Join this meeting first, with its code.")
            )
        return seat

    def sees(self, fishery: str | None) -> bool:
        name = (fishery or "").partition("@")[0]
        return self.level > AccessLevel.GUEST or any(seat.open and seat.fishery == name for seat in self.seats)

    def require_fishery(self, fishery: str | None) -> None:
        if not self.sees(fishery):
            raise ForbiddenError(tr("A guest can use only the fishery of the meeting."))


def alone() -> Visitor:
    return Visitor(AccessLevel.ADMINISTRATOR, "the person at this computer")


def identify(store: Store, secret: str | None, device: str | None, with_accounts: bool) -> Visitor:
    """From the secrets of a sign-in or token, and of a device that may have joined meetings."""
    visitor = Visitor() if with_accounts else alone()
    if with_accounts and secret and (holder := accounts.holder(store, secret)):
        visitor = Visitor(AccessLevel[holder[0].role.upper()], holder[0].name, *holder)
    if device and (seats := meetings.seats(store, accounts.digest_of(device))):
        visitor.device, visitor.seats = accounts.digest_of(device), seats
    seat = next((seat for seat in visitor.seats if seat.open), None)
    if seat and visitor.level == AccessLevel.ANYONE:
        visitor.level, visitor.name = AccessLevel.GUEST, f"{seat.name} (a guest of meeting {seat.meeting})"
    return visitor
