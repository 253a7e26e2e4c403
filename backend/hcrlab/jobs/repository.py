"""Jobs in the database, which is the truth: submitting, cancelling, deleting, and how far each has come."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, Literal, cast

from sqlalchemy import delete, func, insert, select
from sqlalchemy.orm import Session

from hcrlab.cautions import cautions
from hcrlab.errors import ConflictError, InputError, NotFoundError
from hcrlab.fishery import Fishery
from hcrlab.jobs.kinds import Save, kind_of
from hcrlab.store import Store
from hcrlab.store.database import clock
from hcrlab.store.tables import Batch, BatchOutput, Job, StoredResult, Worker, checked_name, now
from hcrlab.version import __version__

Status = Literal["queued", "running", "done", "failed", "cancelled"]
ACTIVE = ("queued", "running")
MAX_ACTIVE = 100
WORKER_SILENCE = 10.0  # seconds after which a worker counts as gone


def submit(
    store: Store, kind: str, name: str, fishery: str, spec: dict[str, Any], outline: Mapping[str, Any], size: int,
    warnings: Sequence[str] = (),
) -> int:  # fmt: skip
    """The job and all its batches are written at once. No queue is needed for that."""
    planned = kind_of(kind).plan(spec, size)
    first_of_group: dict[int, int] = {}
    with store.writing() as session:
        if active_count(session) >= MAX_ACTIVE:
            raise InputError("", f"{MAX_ACTIVE} jobs are already waiting or running. Wait, or cancel some")
        job = Job(kind=kind, name=checked_name(name), fishery=fishery, spec=spec, outline=dict(outline))
        job.status, job.version, job.work = "queued", __version__, sum(batch.work for batch in planned)
        job.warnings = list(warnings)
        session.add(job)
        session.flush()
        rows = []
        for position, batch in enumerate(planned):
            first = first_of_group.setdefault(batch.group, position)
            # Once free, a blocked batch goes ahead of later groups, so that parts do not pile up.
            place = (
                {"state": "blocked", "position": first} if batch.blocked else {"state": "waiting", "position": position}
            )
            rows.append({"job_id": job.id, "group": batch.group, "task": batch.task, "work": batch.work} | place)
        session.execute(insert(Batch), rows)
        return job.id


def run_again(store: Store, job: int, size: int) -> int:
    """A new job from the stored spec, whatever has been edited since."""
    with store.reading() as session:
        row = job_row(session, job)
        spec = row.spec
    said = [] if row.kind == "fit" else cautions(Fishery(**spec["fishery"]))
    return submit(store, row.kind, row.name, row.fishery, spec, row.outline, size, said)


def cancel(store: Store, job: int) -> None:
    with store.writing() as session:
        row = job_row(session, job, lock=True)
        if row.status in ACTIVE:
            abandon(session, row, "cancelled")
        elif row.status != "cancelled":
            raise ConflictError("id", f"job {job} has already ended")


def remove(store: Store, job: int) -> None:
    with store.writing() as session:
        session.delete(job_row(session, job, lock=True))


def abandon(session: Session, job: Job, status: Status) -> None:
    """End a job early. Its workers find their batches gone, and stop."""
    for table in (Batch, BatchOutput, StoredResult):
        session.execute(delete(table).where(table.job_id == job.id))
    job.status, job.finished_at = status, now()


def job_row(session: Session, job: int, lock: bool = False) -> Job:
    """With `lock`, this waits for every worker that is storing a batch of the job, and keeps them all out."""
    row = session.get(Job, job, with_for_update=lock or None) if 0 < job < 2**31 else None
    if row is None:
        raise NotFoundError("id", f"there is no job {job}. It may have been deleted")
    return row


def take_turn(session: Session, job: Job) -> None:
    """Wait to be the only one that changes a job's row, and read it afresh. Store anything large before this."""
    session.flush()
    session.refresh(job, with_for_update={"key_share": True})


def lost(why: str) -> Save:
    """For a batch that cannot be done: the job goes on, and ends as failed."""

    def save(session: Session, job: Job) -> None:
        take_turn(session, job)
        job.error = why

    return save


def active_count(session: Session) -> int:
    return session.scalar(select(func.count()).where(Job.status.in_(ACTIVE))) or 0


def live_workers(session: Session) -> Sequence[str]:
    return session.scalars(select(Worker.name).where(Worker.seen > clock(session) - WORKER_SILENCE)).all()


@dataclass(frozen=True)
class Progress:
    id: int
    kind: str
    name: str
    fishery: str
    status: Status
    progress: float
    seconds_left: float | None
    waiting: str | None  # why nothing is happening
    warnings: list[str]
    error: str | None
    outline: dict[str, Any]
    version: str
    created_at: datetime
    finished_at: datetime | None


def progress_of(session: Session, jobs: Sequence[Job], trouble: str | None) -> list[Progress]:
    """`trouble` is why the runner cannot work just now, if it cannot."""
    share = len(live_workers(session)) / max(active_count(session), 1)
    progress = []
    for job in jobs:
        active, left = job.status in ACTIVE, None
        # A diagnostic can take a hundred times as long as its fit, so a fit's past says nothing of what is left.
        if active and job.work_done and share and not trouble and job.kind != "fit":
            left = (job.work - job.work_done) * job.busy_seconds / job.work_done / share
        progress.append(
            Progress(
                job.id, job.kind, job.name, job.fishery, cast(Status, job.status),
                1.0 if job.status == "done" else min(job.work_done / job.work, 0.999),
                left, trouble if active else None, job.warnings, job.error, job.outline, job.version,
                job.created_at.replace(tzinfo=UTC), job.finished_at and job.finished_at.replace(tzinfo=UTC),
            )
        )  # fmt: skip
    return progress
