"""The tables. A change here needs a migration; a test compares the two."""

import unicodedata
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import (
    JSON,
    DateTime,
    Double,
    ForeignKey,
    Index,
    LargeBinary,
    MetaData,
    String,
    Text,
    UniqueConstraint,
    false,
    true,
)
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

from hcrlab.errors import JOINERS, InputError, printable
from hcrlab.language import tr

LONGEST_NAME = 80


def now() -> datetime:
    """UTC, with no zone attached, since SQLite would drop it."""
    return datetime.now(UTC).replace(tzinfo=None)


def checked_name(name: str, field: str = "name") -> str:
    """A name that someone typed, with its spaces tidied."""
    name = " ".join(name.split())
    if len(name) > LONGEST_NAME or printable(name) != name or not folded(name):
        raise InputError(field, tr("must be 1 to {most} printable characters", most=LONGEST_NAME))
    return name


def folded(name: str) -> str:
    """Equal for names that look alike but for their letter case and their joiners."""
    seen = "".join(letter for letter in name if letter not in JOINERS)
    return unicodedata.normalize("NFKC", " ".join(seen.split())).casefold()[:240]


class Base(DeclarativeBase):
    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "uq": "uq_%(table_name)s_%(column_0_N_name)s",
            "ix": "ix_%(table_name)s_%(column_0_N_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
        }
    )


class SavedRule(Base):
    __tablename__ = "saved_rules"
    # Links name a rule by its id, so a deleted rule's id must never come to mean another.
    __table_args__ = (UniqueConstraint("fishery", "name"), {"sqlite_autoincrement": True})

    id: Mapped[int] = mapped_column(primary_key=True)
    fishery: Mapped[str] = mapped_column(String(40))
    name: Mapped[str] = mapped_column(String(80))
    document: Mapped[dict[str, Any]] = mapped_column(JSON)  # a rule file, with every parameter written out
    owner: Mapped[str | None] = mapped_column(String(80))  # "user:ID", or "guest:KEY", whose rules are private
    adopted: Mapped[bool] = mapped_column(server_default=false(), default=False)  # by the latest decision
    created_at: Mapped[datetime] = mapped_column(DateTime, default=now)


class Job(Base):
    __tablename__ = "jobs"
    __table_args__ = ({"sqlite_autoincrement": True},)

    id: Mapped[int] = mapped_column(primary_key=True)
    kind: Mapped[str] = mapped_column(String(20))
    name: Mapped[str] = mapped_column(String(80))
    fishery: Mapped[str] = mapped_column(String(40))
    status: Mapped[str] = mapped_column(String(10), index=True)
    version: Mapped[str] = mapped_column(String(40))
    # Everything that decides the result, copied at submission.
    spec: Mapped[dict[str, Any]] = mapped_column("frozen_order", JSON, deferred=True)
    outline: Mapped[dict[str, Any]] = mapped_column(JSON)  # what a list of jobs shows of the spec
    work: Mapped[float] = mapped_column(Double)
    work_done: Mapped[float] = mapped_column(Double, default=0.0)
    busy_seconds: Mapped[float] = mapped_column(Double, default=0.0)
    warnings: Mapped[list[str]] = mapped_column(JSON, default=list)
    error: Mapped[str | None] = mapped_column(Text)
    created_at: Mapped[datetime] = mapped_column(DateTime, default=now)
    finished_at: Mapped[datetime | None] = mapped_column(DateTime)


class Batch(Base):
    """A piece of an unfinished job. The row is deleted in the transaction that stores its output."""

    __tablename__ = "batches"
    __table_args__ = (Index(None, "state", "position", "id"), {"sqlite_autoincrement": True})

    id: Mapped[int] = mapped_column(primary_key=True)
    job_id: Mapped[int] = mapped_column(ForeignKey("jobs.id", ondelete="CASCADE"), index=True)
    group: Mapped[int] = mapped_column("batch_group")  # a blocked batch waits for the rest of its group
    position: Mapped[int]  # low positions run first, so a new job does not wait for the end of a long one
    task: Mapped[dict[str, Any]] = mapped_column(JSON)
    work: Mapped[float] = mapped_column(Double)
    state: Mapped[str] = mapped_column(String(10))  # blocked, waiting or running
    losses: Mapped[int] = mapped_column(default=0)  # how often its worker vanished
    worker: Mapped[str | None] = mapped_column(String(120))
    # When a running batch counts as lost, or a waiting one may be announced again. By the database's clock.
    due: Mapped[float] = mapped_column(Double, default=0.0)


class BatchOutput(Base):
    """One rule's output from one batch, kept until the rule's result is made."""

    __tablename__ = "parts"

    job_id: Mapped[int] = mapped_column(ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True)
    rule: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    first_replicate: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    error: Mapped[str | None] = mapped_column(Text)
    arrays: Mapped[bytes | None] = mapped_column(LargeBinary)


class StoredResult(Base):
    """One rule's result. The blobs are .npz archives."""

    __tablename__ = "results"

    job_id: Mapped[int] = mapped_column(ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True)
    rule: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    error: Mapped[str | None] = mapped_column(Text)
    summaries: Mapped[bytes | None] = mapped_column(LargeBinary)  # for tables
    paths: Mapped[bytes | None] = mapped_column(LargeBinary)  # for plots through time
    futures: Mapped[bytes | None] = mapped_column(LargeBinary)  # each statistic in each future


class Worker(Base):
    __tablename__ = "workers"

    name: Mapped[str] = mapped_column(String(120), primary_key=True)
    seen: Mapped[float] = mapped_column(Double)


class ObjectiveSet(Base):
    __tablename__ = "objective_sets"

    fishery: Mapped[str] = mapped_column(String(40), primary_key=True)
    revision: Mapped[int]
    objectives: Mapped[list[dict[str, Any]]] = mapped_column(JSON)
    based_on: Mapped[list[dict[str, Any]] | None] = mapped_column(JSON)  # those of fishery.toml when they were edited


class OwnFishery(Base):
    __tablename__ = "fisheries"

    name: Mapped[str] = mapped_column(String(40), primary_key=True)
    title: Mapped[str] = mapped_column(Text)
    description: Mapped[str] = mapped_column(Text)
    latest: Mapped[int]
    hidden: Mapped[bool] = mapped_column(default=False)


class FisheryVersion(Base):
    """Never changed once written."""

    __tablename__ = "fishery_versions"

    fishery: Mapped[str] = mapped_column(ForeignKey("fisheries.name"), primary_key=True)
    number: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    document: Mapped[dict[str, Any]] = mapped_column(JSON, deferred=True)
    digest: Mapped[str] = mapped_column(String(64))
    note: Mapped[str] = mapped_column(Text)
    created_at: Mapped[datetime] = mapped_column(DateTime, default=now)


class Diagnosis(Base):
    """A profile or a retrospective. It holds for every version with the same model and data."""

    __tablename__ = "diagnoses"

    stamp: Mapped[str] = mapped_column(String(64), primary_key=True)
    kind: Mapped[str] = mapped_column(String(20), primary_key=True)
    content: Mapped[dict[str, Any]] = mapped_column(JSON)


class User(Base):
    __tablename__ = "users"
    __table_args__ = ({"sqlite_autoincrement": True},)

    id: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str] = mapped_column(String(80))
    folded: Mapped[str] = mapped_column(String(240), unique=True)  # the name, whatever its letter case
    role: Mapped[str] = mapped_column(String(20))
    password: Mapped[str] = mapped_column(Text)  # an Argon2id hash
    active: Mapped[bool] = mapped_column(default=True)
    revision: Mapped[int] = mapped_column(default=0)


class Credential(Base):
    """A browser's sign-in, or with a name a script's token. Only a hash of the secret is kept."""

    __tablename__ = "credentials"
    __table_args__ = ({"sqlite_autoincrement": True},)

    id: Mapped[int] = mapped_column(primary_key=True)
    user_id: Mapped[int] = mapped_column(ForeignKey("users.id"), index=True)
    name: Mapped[str | None] = mapped_column(String(80))
    digest: Mapped[str] = mapped_column(String(64), unique=True)
    created_at: Mapped[datetime] = mapped_column(DateTime, default=now)


class LogEntry(Base):
    """A line of the log."""

    __tablename__ = "changes"
    __table_args__ = ({"sqlite_autoincrement": True},)

    id: Mapped[int] = mapped_column(primary_key=True)
    who: Mapped[str] = mapped_column(Text)
    what: Mapped[str] = mapped_column(Text)
    created_at: Mapped[datetime] = mapped_column(DateTime, default=now)


class Meeting(Base):
    __tablename__ = "meetings"
    __table_args__ = ({"sqlite_autoincrement": True},)

    id: Mapped[int] = mapped_column(primary_key=True)
    title: Mapped[str] = mapped_column(String(80))
    fishery: Mapped[str] = mapped_column(String(40), index=True)
    code: Mapped[str] = mapped_column(String(12), unique=True)
    chair: Mapped[str] = mapped_column(String(80))
    sectors: Mapped[list[str]] = mapped_column(JSON)
    spec: Mapped[dict[str, Any]] = mapped_column("frozen_order", JSON, deferred=True)  # the fishery and its futures
    objectives: Mapped[list[dict[str, Any]] | None] = mapped_column(
        JSON(none_as_null=True)
    )  # fixed at the decision or the end
    open: Mapped[bool] = mapped_column(default=True)
    revision: Mapped[int] = mapped_column(default=0)  # goes up with any change that a screen shows
    announced: Mapped[int] = mapped_column(server_default="0", default=0)  # the last revision that every guest sees
    question: Mapped[str] = mapped_column(String(200), server_default="", default="")  # empty for the usual one
    step: Mapped[str] = mapped_column(String(20), server_default="vote", default="question")
    baseline: Mapped[int | None]  # a proposal's id
    # The fleet whose catch is a sector's, or none, where the chair has said so.
    fleets: Mapped[dict[str, str | None]] = mapped_column(JSON, server_default="{}", default=dict)
    began_with_ticks: Mapped[bool] = mapped_column(server_default=true(), default=False)  # when no one could reject
    screen: Mapped[dict[str, str]] = mapped_column(JSON, default=dict)  # the chair's address
    decisions: Mapped[list[dict[str, Any]]] = mapped_column(JSON, default=list)  # the last one stands
    created_at: Mapped[datetime] = mapped_column(DateTime, default=now)


class Participant(Base):
    __tablename__ = "participants"
    __table_args__ = ({"sqlite_autoincrement": True},)

    id: Mapped[int] = mapped_column(primary_key=True)
    meeting_id: Mapped[int] = mapped_column(ForeignKey("meetings.id"), index=True)
    name: Mapped[str] = mapped_column(String(80))
    sector: Mapped[str] = mapped_column(String(80))
    device: Mapped[str | None] = mapped_column(String(64), index=True)  # a hash of its cookie; none if the seat is free
    removed: Mapped[bool] = mapped_column(default=False)
    priorities: Mapped[dict[str, float]] = mapped_column(JSON, default=dict)  # by statistic
    approved: Mapped[list[int]] = mapped_column(JSON, default=list)
    rejected: Mapped[list[int]] = mapped_column(JSON, server_default="[]", default=list)  # in neither is no answer
    revision: Mapped[int] = mapped_column(server_default="0", default=0)  # the meeting's, at their last choice


class Proposal(Base):
    __tablename__ = "proposals"
    __table_args__ = ({"sqlite_autoincrement": True},)

    id: Mapped[int] = mapped_column(primary_key=True)
    meeting_id: Mapped[int] = mapped_column(ForeignKey("meetings.id"), index=True)
    participant_id: Mapped[int | None] = mapped_column(ForeignKey("participants.id"))  # none on the chair's shortlist
    name: Mapped[str] = mapped_column(String(80))
    document: Mapped[dict[str, Any]] = mapped_column(JSON)
    hidden: Mapped[bool] = mapped_column(default=False)


class Choice(Base):
    """When something that a page may send again was last set, so that a late copy can be told from a new choice."""

    __tablename__ = "choices"

    meeting_id: Mapped[int] = mapped_column(ForeignKey("meetings.id"), primary_key=True)
    subject: Mapped[str] = mapped_column(String(40), primary_key=True)
    revision: Mapped[int]  # the meeting's


class AdviceRow(Base):
    """Never changed once written. A later one for the same year takes its place."""

    __tablename__ = "advice"
    __table_args__ = ({"sqlite_autoincrement": True},)

    id: Mapped[int] = mapped_column(primary_key=True)
    fishery: Mapped[str] = mapped_column(String(40), index=True)
    year: Mapped[int]
    record: Mapped[dict[str, Any]] = mapped_column(JSON)


class JobFinding(Base):
    """A search's trials from one candidate on, or at -1 its outcome; a fit of one model; or part of a scan over F."""

    __tablename__ = "findings"

    job_id: Mapped[int] = mapped_column(ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True)
    first: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    content: Mapped[Any] = mapped_column(JSON)
