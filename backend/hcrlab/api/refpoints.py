"""Reference points by simulation, which runs as a job. They are adopted under /versions."""

from typing import Any

from fastapi import APIRouter, Request
from pydantic import BaseModel, Field

from hcrlab.api.common import FisheryInPath, TheRunner, TheStore
from hcrlab.api.executors import in_bulk_lane
from hcrlab.api.jobs import Submitted, job_progress
from hcrlab.errors import ConflictError, InputError
from hcrlab.jobs import refpoints
from hcrlab.jobs.repository import Progress
from hcrlab.refpoints import EqSimSettings, SimulatedPoints
from hcrlab.refpoints.adoption import adopted_parts, by_hand
from hcrlab.refpoints.figure import against_f

router = APIRouter(prefix="/fisheries/{name}/reference-points", tags=["reference points"])


@router.post("", status_code=202)
async def simulate_reference_points(
    body: EqSimSettings, fishery: FisheryInPath, store: TheStore, runner: TheRunner, request: Request
) -> Submitted:
    """As `hcrlab refpoints`. Progress, cancelling and deleting are under /jobs."""
    job = await in_bulk_lane(request, lambda: refpoints.submit(store, fishery, body))
    runner.wake()
    return Submitted(id=job)


class ShownPoints(BaseModel):
    rows: list[list[str]] = Field(description="Each point's name, value and meaning")
    method: list[str]
    figure: dict[str, Any]
    changes: dict[str, Any] = Field(description="The keys of [reference_points] that adopting them would change")
    why_not: str | None = Field(description="Why they cannot be adopted into this fishery")
    by_hand: str | None = Field(description="How to, for a bundled fishery")


class SimulationInfo(BaseModel):
    job: Progress
    points: SimulatedPoints | None = Field(description="Once the job is done: the JSON of `hcrlab refpoints`")
    shown: ShownPoints | None


@router.get("/{id}")
async def simulated_reference_points(
    id: int, fishery: FisheryInPath, store: TheStore, runner: TheRunner, request: Request, narrow: bool = False
) -> SimulationInfo:
    def work() -> SimulationInfo:
        # Progress is read first, so that a job that shows as done always has its points.
        job, (_, points) = job_progress(id, store, runner), refpoints.result_of(store, id)
        if job.fishery != fishery.name:
            raise ConflictError("id", f"job {id} is of another fishery, {job.fishery}")
        if points is None:
            return SimulationInfo(job=job, points=None, shown=None)
        adopted: dict[str, Any] = {}
        why_not, now = None, fishery.definition.reference_points.model_dump(mode="json")
        try:
            adopted = adopted_parts(fishery, refpoints.points_for(store, id, fishery))["reference_points"]
        except InputError as error:
            why_not = error.problem
        shown = ShownPoints(
            rows=list(map(list, points.rows())),
            method=points.method(),
            figure=against_f(points, narrow),
            changes={key: value for key, value in adopted.items() if value != now[key]},
            why_not=why_not,
            by_hand=None if why_not or fishery.version else by_hand(fishery, points),
        )
        return SimulationInfo(job=job, points=points, shown=shown)

    return await in_bulk_lane(request, work)
