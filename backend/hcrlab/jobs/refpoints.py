"""The job that simulates reference points: batches of values of F, and a last batch that reads the points off them."""

import functools
from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import Any

from sqlalchemy import select

from hcrlab.cautions import cautions
from hcrlab.cores import even_cuts
from hcrlab.errors import ConflictError
from hcrlab.fishery import Fishery
from hcrlab.jobs import repository
from hcrlab.jobs.kinds import Planned, Save, Task
from hcrlab.refpoints import EqSim, EqSimSettings, SimulatedPoints
from hcrlab.refpoints.points import points_from
from hcrlab.refpoints.simulation import AtF, ScanName
from hcrlab.store import Store
from hcrlab.store.tables import Job, JobFinding

KIND = "refpoints"
F_IN_A_BATCH = 20  # they share their futures' draws, so fewer would be slower
CONCLUSION = -1


def submit(store: Store, fishery: Fishery, settings: EqSimSettings) -> int:
    eqsim = EqSim(fishery, settings)
    spec = {"fishery": fishery.document, "settings": settings.model_dump(mode="json")}
    spec |= {"scans": dict.fromkeys(eqsim.scans, eqsim.f_values)}
    oms = [futures.om for futures in eqsim.futures]
    outline = settings.model_dump(include={"replicates", "years", "seed"})
    outline |= {"oms": oms, "fishery_version": fishery.version, "basis": _basis(fishery, oms)}
    name = f"Reference points, with a limit of {settings.limit:,.10g}"
    return repository.submit(store, KIND, name, fishery.name, spec, outline, 1, cautions(fishery))


def _basis(fishery: Fishery, oms: list[str]) -> list[Any]:
    """Changes with the models and their data, and not with the fishery's rules, labels or reference points."""
    return [
        [fishery.stamp(om), fishery.stated[om].future.model_dump(mode="json"), fishery.definition.oms[om].weight]
        for om in oms
        if om in fishery.stated
    ]


def plan(spec: Mapping[str, Any], batch_size: int) -> list[Planned]:
    tasks = [
        {"scan": scan, "f": values[some.start : some.stop]}
        for scan, values in spec["scans"].items()
        for some in even_cuts(range(len(values)), F_IN_A_BATCH)
    ]
    planned = [Planned(task | {"number": number}, len(task["f"])) for number, task in enumerate(tasks)]
    return [*planned, Planned({}, 1, blocked=True)]


def execute(store: Store, job: int, task: Task, check: Callable[[], None]) -> Save:
    with store.reading() as session:
        created = repository.job_row(session, job).created_at
    eqsim = _eqsim(store, job, created)
    if task:
        rows = eqsim.scan(task["scan"], task["f"], lambda _: check())
        return _save(task["number"], {"scan": task["scan"], "rows": [row.model_dump() for row in rows]})
    with store.reading() as session:
        parts = session.scalars(select(JobFinding.content).filter_by(job_id=job).order_by(JobFinding.first)).all()
    scans: dict[ScanName, list[AtF]] = defaultdict(list)
    for part in parts:
        scans[part["scan"]] += map(AtF.model_validate, part["rows"])
    if any(len(scans[scan]) < len(eqsim.f_values) for scan in eqsim.scans):
        return lambda session, job: None  # a batch was lost, and the job says so
    return _save(CONCLUSION, points_from(eqsim, scans).model_dump(mode="json"))


@functools.lru_cache(maxsize=1)
def _eqsim(store: Store, job: int, _created: object) -> EqSim:
    """A restored database may give an id to another job, but not with the same time of creation."""
    with store.reading() as session:
        spec = repository.job_row(session, job).spec
    return EqSim(Fishery(**spec["fishery"]), EqSimSettings.model_validate(spec["settings"]))


def _save(first: int, content: Any) -> Save:
    return lambda session, job: session.add(JobFinding(job_id=job.id, first=first, content=content))


def split(task: Task) -> list[Task]:
    return [task]


def give_up(task: Task, reason: str) -> Save:
    return repository.lost(f"Part of the simulation was lost, since {reason}.")


def result_of(store: Store, job: int) -> tuple[Job, SimulatedPoints | None]:
    with store.reading() as session:
        row, found = repository.job_row(session, job), session.get(JobFinding, (job, CONCLUSION))
        if row.kind != KIND:
            raise ConflictError("id", f"job {job} is not a simulation of reference points")
        return row, SimulatedPoints.model_validate(found.content) if found else None


def points_for(store: Store, job: int, fishery: Fishery) -> SimulatedPoints:
    """Refused unless they still describe this fishery."""
    row, points = result_of(store, job)
    if row.fishery != fishery.name:
        raise ConflictError("job", f"job {job} is of another fishery, {row.fishery}")
    if points is None:
        raise ConflictError("job", f"job {job} has no reference points, since it has not run to its end")
    same_ages = fishery.definition.reference_points.fbar_ages in (None, points.fbar_ages)
    if not same_ages or row.outline["basis"] != _basis(fishery, row.outline["oms"]):
        raise ConflictError("job", f"the models, the data or Fbar's ages have changed since job {job}. Simulate again")
    return points
