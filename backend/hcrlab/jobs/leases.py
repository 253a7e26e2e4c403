"""Who is doing which batch.

A worker holds a batch on a lease that it keeps renewing. If it falls silent, the batch waits again. A batch may
therefore run twice, but only the first to finish finds its row, and that one's output is stored with the row's
deletion in one transaction.
"""

from dataclasses import dataclass

from sqlalchemy import ColumnElement, delete, select, update
from sqlalchemy.orm import Session

from hcrlab.jobs.kinds import Save, Task, kind_of
from hcrlab.jobs.repository import ACTIVE, abandon, live_workers, take_turn
from hcrlab.store import Store
from hcrlab.store.database import clock
from hcrlab.store.tables import Batch, Job, Worker, now
from hcrlab.version import __version__

LEASE = 15.0  # seconds
ANNOUNCE_AGAIN = 8.0
SPLIT_AFTER = 2  # losses; then each rule runs alone, so that one that kills its worker is found
GIVE_UP_AFTER = 5

NEXT = select(Batch).where(Batch.state == "waiting").order_by(Batch.position, Batch.id)


@dataclass(frozen=True)
class Claim:
    batch: int
    job: int
    kind: str
    task: Task


def claim(store: Store, worker: str, batch: int) -> Claim | None:
    """Take a batch, unless it is taken, done or no longer wanted."""
    with store.writing() as session:
        locked = _locked(session, batch)
        if locked is None or locked[1].state != "waiting":
            return None
        job, row = locked
        if job.version == __version__:
            if job.status == "queued":
                job.status = "running"
            row.state, row.worker, row.due = "running", worker, clock(session) + LEASE
            return Claim(row.id, job.id, job.kind, row.task)
    # Two releases may not give the same numbers, and a mixture could never be rebuilt.
    fail(store, batch, f"It was submitted under hcrlab {job.version}, but a worker has {__version__}. Run it again.")
    return None


def waiting(store: Store, limit: int) -> list[int]:
    with store.reading() as session:
        return list(session.scalars(NEXT.with_only_columns(Batch.id).limit(limit)))


def beat(store: Store, worker: str, batch: int | None) -> bool:
    """Say that a worker is alive and renew its lease. Gives whether the batch is still wanted."""
    with store.writing() as session:
        time = clock(session)
        session.merge(Worker(name=worker, seen=time))
        row = None if batch is None else session.get(Batch, batch, with_for_update=True)
        if row is not None and row.worker == worker:
            row.due = time + LEASE
        return row is not None


def finish(store: Store, batch: int, save: Save, seconds: float) -> None:
    with store.writing() as session:
        if locked := _locked(session, batch):
            _complete(session, *locked, save, seconds)


def fail(store: Store, batch: int, reason: str) -> bool:
    """End the whole job, for a fault that is no one rule's. Gives whether the job was still going."""
    with store.writing() as session:
        owner = select(Batch.job_id).where(Batch.id == batch).scalar_subquery()
        job = session.scalar(select(Job).where(Job.id == owner, Job.status.in_(ACTIVE)).with_for_update())
        if job:
            job.error = reason
            abandon(session, job, "failed")
        return job is not None


def sign_off(store: Store, worker: str) -> None:
    """A worker that stops in good order hands its batch back, with no loss counted."""
    with store.writing() as session:
        session.execute(update(Batch).where(Batch.worker == worker).values(state="waiting", worker=None, due=0))
        session.execute(delete(Worker).where(Worker.name == worker))


def recover(store: Store, dead: str | None = None) -> None:
    """Take back the batches whose leases have run out, or those of a worker that is known to be dead."""

    def lost(session: Session) -> ColumnElement[bool]:
        return (Batch.state == "running") & (Batch.worker == dead if dead else Batch.due < clock(session))

    with store.reading() as session:
        batches = session.scalars(select(Batch.id).where(lost(session))).all()
    for batch in batches:
        with store.writing() as session:
            locked = _locked(session, batch)
            if locked and session.scalar(select(Batch.id).where(Batch.id == batch, lost(session))):
                session.execute(delete(Worker).where(Worker.name == locked[1].worker))
                _retry(session, *locked)


def to_announce(store: Store) -> list[int]:
    """The next few batches, less those lately announced. A short queue keeps the order, and is quick to refill."""
    with store.writing() as session:
        workers, time = len(live_workers(session)), clock(session)
        due = [row.id for row in session.scalars(NEXT.limit(2 * workers)) if row.due < time]
        free = select(Batch).where(Batch.id.in_(due), Batch.state == "waiting", Batch.due < time)
        rows = session.scalars(free.with_for_update(skip_locked=True)).all()
        for row in rows:
            row.due = time + ANNOUNCE_AGAIN
        return sorted((row.id for row in rows), key=due.index)


def _locked(session: Session, batch: int) -> tuple[Job, Batch] | None:
    """A batch, for this transaction alone, and its job, which cannot be cancelled or deleted meanwhile."""
    job_id = session.scalar(select(Batch.job_id).where(Batch.id == batch))
    job = session.get(Job, job_id, with_for_update={"read": True, "key_share": True}) if job_id else None
    row = session.get(Batch, batch, with_for_update=True) if job else None
    return (job, row) if job and row else None


def _retry(session: Session, job: Job, row: Batch) -> None:
    kind = kind_of(job.kind)
    row.state, row.worker, row.due, row.losses = "waiting", None, 0, row.losses + 1
    if row.losses >= SPLIT_AFTER and len(tasks := kind.split(row.task)) > 1:
        same = {"job_id": job.id, "group": row.group, "position": row.position, "state": "waiting"}
        session.add_all(Batch(task=task, work=row.work / len(tasks), **same) for task in tasks)
        session.delete(row)
    elif row.losses >= GIVE_UP_AFTER:
        reason = f"its worker died or fell silent {row.losses} times. It may need more memory than there is"
        _complete(session, job, row, kind.give_up(row.task, reason))


def _complete(session: Session, job: Job, row: Batch, save: Save, seconds: float = 0) -> None:
    save(session, job)
    take_turn(session, job)
    job.busy_seconds += seconds
    job.work_done += row.work
    session.delete(row)
    remaining = select(Batch.id).where(Batch.job_id == job.id).limit(1)
    if not session.scalar(remaining.where(Batch.group == row.group, Batch.state != "blocked")):
        session.execute(update(Batch).where(Batch.job_id == job.id, Batch.group == row.group).values(state="waiting"))
    if not session.scalar(remaining):
        job.status, job.finished_at = "failed" if job.error else "done", now()
