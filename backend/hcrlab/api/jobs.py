"""Projection jobs."""

from dataclasses import replace
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, ConfigDict, Field, TypeAdapter
from sqlalchemy import select

from hcrlab.api.common import BaselineChoice, FuturesChoice, RuleChoice, TheRunner, TheStore, TheVisitor, as_download
from hcrlab.api.compared_rules import RulesChoice
from hcrlab.api.evaluate import ScoresInfo
from hcrlab.api.executors import in_bulk_lane
from hcrlab.api.tables import TABLE_RESPONSE, TheView
from hcrlab.errors import InputError, plain_errors
from hcrlab.exports import FORMATS, PerformanceTable, format_for
from hcrlab.jobs import repository, results
from hcrlab.jobs.repository import Progress
from hcrlab.jobs.spec import MAX_RULES, JobSpec, over_grid
from hcrlab.language import tr
from hcrlab.store import Store, library, objectives
from hcrlab.store.tables import Job

router = APIRouter(prefix="/jobs", tags=["jobs"])

BYTES_A_FUTURE, BYTES_A_RULE = 105, 60_000


class GridChoice(RuleChoice):
    grid: dict[str, list[Any]] = Field({}, description="Parameters and their values; every combination is run")


class JobRequest(FuturesChoice):
    model_config = ConfigDict(
        json_schema_extra={"examples": [{"fishery": "trl", "rules": [{"grid": {"multiplier": [0.9, 1]}}]}]}
    )

    name: str | None = None
    rules: list[GridChoice] = Field([GridChoice()], min_length=1, max_length=MAX_RULES)

    def spec(self, store: Store) -> JobSpec:
        futures = self.futures(store)
        rules: list[Any] = []
        for number, choice in enumerate(self.rules):
            with plain_errors(f"rules.{number}."):
                base = choice.candidate(store, futures.fishery)
                rules += over_grid(base, choice.grid, futures.fishery.context, MAX_RULES - len(rules))
        spec = JobSpec(futures, rules, objectives.current(store, futures.fishery)[1])
        spec.check_size()
        return spec


class Size(BaseModel):
    rules: int
    futures: int
    replicate_years: int
    megabytes: float = Field(description="About what will be stored")
    worker_seconds: float | None = Field(description="For one core, at the pace of this fishery's last job")


class Submitted(BaseModel):
    id: int


class RuleResult(ScoresInfo):
    name: str
    label: str
    family: str
    parameters: dict[str, Any]
    error: str | None = Field(description="Why the rule failed. It then has no statistics")


class Results(BaseModel):
    rules: list[RuleResult]
    provenance: dict[str, str | int]
    caveat: str


@router.post("/size")
def size_of_job(body: JobRequest, store: TheStore) -> Size:
    """What a job would come to, without submitting it. One beyond the limits is refused here too."""
    spec = body.spec(store)
    finished = select(Job).where(
        Job.fishery == spec.futures.fishery.name, Job.kind == "projection", Job.status == "done"
    )
    with store.reading() as session:
        last = session.scalar(finished.where(Job.busy_seconds > 1).order_by(Job.id.desc()).limit(1))
    rules, futures = len(spec.rules), spec.futures.count
    return Size(
        rules=rules,
        futures=futures,
        replicate_years=spec.size,
        megabytes=rules * (BYTES_A_RULE + futures * BYTES_A_FUTURE) / 1e6,
        worker_seconds=spec.size * last.busy_seconds / last.outline["replicate_years"] if last else None,
    )


@router.post("", status_code=202)
def submit_job(body: JobRequest, store: TheStore, visitor: TheVisitor, runner: TheRunner) -> Submitted:
    """The job keeps its own copy of the fishery and the rules, so later edits never change its result."""
    job = results.submit(store, body.spec(store), body.name, runner.settings.batch_size)
    visitor.details.append(f"job {job}, on {body.fishery}")
    runner.wake()
    return Submitted(id=job)


@router.get("")
def list_jobs(
    store: TheStore,
    runner: TheRunner,
    visitor: TheVisitor,
    fishery: Annotated[str | None, Query(pattern=r"^[\w@-]+$")] = None,
    limit: Annotated[int, Query(ge=1, le=10_000)] = 50,
) -> list[Progress]:
    """The newest first."""
    visitor.require_fishery(fishery)
    query = select(Job).order_by(Job.id.desc()).limit(limit)
    with store.reading() as session:
        jobs = session.scalars(query.where(Job.fishery == fishery.partition("@")[0]) if fishery else query).all()
        return repository.progress_of(session, jobs, runner.trouble(session))


@router.get("/{id}")
def job_progress(id: int, store: TheStore, runner: TheRunner) -> Progress:
    """`waiting` says why an unfinished job is not moving."""
    with store.reading() as session:
        return repository.progress_of(session, [repository.job_row(session, id)], runner.trouble(session))[0]


@router.post("/{id}/cancel")
def cancel_job(id: int, store: TheStore, runner: TheRunner) -> Progress:
    repository.cancel(store, id)
    return job_progress(id, store, runner)


@router.post("/{id}/rerun", status_code=202)
def run_job_again(id: int, store: TheStore, runner: TheRunner) -> Submitted:
    """A new job from this one's frozen fishery, rules and seed."""
    job = repository.run_again(store, id, runner.settings.batch_size)
    runner.wake()
    return Submitted(id=job)


@router.delete("/{id}", status_code=204)
def delete_job(id: int, store: TheStore) -> None:
    repository.remove(store, id)


@router.get("/{id}/results", response_model=Results)
async def job_results(id: int, store: TheStore, request: Request) -> Response:
    """In the order submitted. 409 until the job has ended."""
    content = await in_bulk_lane(request, lambda: FORMATS["json"].write(results.table_of(store, id)))
    return Response(content, media_type="application/json")


@router.get("/{id}/table.{ending}", response_class=Response, responses={200: TABLE_RESPONSE})
async def job_table(
    id: int,
    ending: str,
    view: TheView,
    store: TheStore,
    request: Request,
    against: Annotated[str | None, Query(description="A report's baseline; by default the fishery's")] = None,
    against_set: Annotated[str, Query(description="Its parameters to change, as a JSON object")] = "{}",
) -> Response:
    """Word and the report open with the finding. A baseline that the job lacks is run on the job's futures."""
    chosen = format_for(ending, "ending")
    with plain_errors("against_set"):
        baseline = BaselineChoice(rule=against, set=TypeAdapter(dict[str, Any]).validate_json(against_set))

    def work() -> bytes:
        table = replace(results.table_of(store, id), view=view)
        return chosen.write(_with_finding(table, id, baseline, store) if chosen.is_report else table)

    content = await in_bulk_lane(request, work)
    return as_download(content, chosen.media_type, f"job-{id}-performance", ending.lower())


def _with_finding(table: PerformanceTable, job: int, baseline: BaselineChoice, store: Store) -> PerformanceTable:
    """As Compare has it. A job's report outlives a fishery that no longer loads, but then has no baseline."""
    name, view = table.futures.fishery.name, table.view
    try:
        library.load(store, name)
    except InputError as error:
        return table.against(table.comparison(view.om), [tr("The baseline is missing: {reason}", reason=str(error))])
    asked = RulesChoice(fishery=name, job=job, om=view.om, against=baseline, sector=view.sector)
    return table.against(*asked.source(store, None))
