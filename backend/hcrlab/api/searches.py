"""Searches, which run as jobs: progress, cancelling and deleting are under /jobs."""

from typing import Any

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field

from hcrlab.api.common import FuturesChoice, RuleChoice, TheRunner, TheStore, TheVisitor, as_json
from hcrlab.api.executors import in_bulk_lane
from hcrlab.api.jobs import Submitted, job_progress
from hcrlab.controls import Value
from hcrlab.figures.frontier import frontier
from hcrlab.jobs import search
from hcrlab.jobs.projection import spec_of
from hcrlab.jobs.repository import Progress
from hcrlab.jobs.spec import JobSpec
from hcrlab.language import tr
from hcrlab.store import objectives
from hcrlab.tuning.choices import NAMES, method
from hcrlab.tuning.plan import SearchPlan
from hcrlab.tuning.problem import Outcome

router = APIRouter(prefix="/searches", tags=["searches"])


class SearchRequest(RuleChoice, FuturesChoice):
    search: SearchPlan


class SearchInfo(BaseModel):
    job: Progress
    plan: SearchPlan
    statistic: str
    risk: str = Field(description="The statistic on the figure's horizontal axis")
    rule: str
    family: str
    parameters: dict[str, Value] = Field(description="Of the rule that the search started from")
    assumptions: dict[str, Value]
    objectives: list[str] = Field(description="As they stood when the search started")
    caption: str
    tried: int
    points: list[dict[str, float]] = Field(description="The varied parameters of each point of the figure")
    figure: dict[str, Any]
    choice_names: dict[str, str] = Field(description="Of a frontier's `outcome.choices`")
    choice_method: str | None
    outcome: Outcome | None


@router.post("", status_code=202)
def start_search(body: SearchRequest, store: TheStore, visitor: TheVisitor, runner: TheRunner) -> Submitted:
    """Candidates are judged on the fishery's objectives as they stand now."""
    futures = body.futures(store)
    spec = JobSpec(futures, [body.candidate(store, futures.fishery)], objectives.current(store, futures.fishery)[1])
    job = search.submit(store, spec, body.search, runner.settings.batch_size)
    visitor.details.append(f"job {job}, on {body.fishery}")
    runner.wake()
    return Submitted(id=job)


@router.post("/prepare", status_code=204)
def prepare_for_a_search(runner: TheRunner) -> None:
    """Start the embedded runner's processes now, so that a search sent soon begins at once."""
    runner.prepare()


@router.get("/{id}", response_model=SearchInfo)
async def search_so_far(id: int, store: TheStore, runner: TheRunner, request: Request) -> Response:
    def work() -> Response:
        # Progress is read first, so that a job that shows as done always has its outcome.
        job, results = job_progress(id, store, runner), search.results_of(store, id)
        problem, outcome = results.problem, results.outcome
        choices = outcome.choices if outcome else {}
        starred = outcome.winners if outcome and problem.plan.goal == "best" else choices.values()
        stars, names = [winner.found for winner in starred], {key: tr(NAMES[key]) for key in choices}
        assumed = problem.futures.assumptions
        return as_json(
            {
                "job": job,
                "plan": problem.plan.model_dump(),
                "statistic": problem.about.key,
                "risk": problem.risk,
                "rule": spec_of(store, id).rules[0].name,
                "family": problem.rule.family,
                "parameters": problem.rule.flat(),
                "assumptions": assumed.changes(),
                "objectives": [objective.label for objective in problem.objectives],
                "caption": problem.futures.in_words(),
                "tried": len(results.trials),
                "points": [trial.parameters for trial in (*results.trials, *stars)],
                "figure": frontier(
                    problem.futures.fishery, problem.risk, [*results.trials, *stars], len(stars), [*names.values()]
                ),
                "choice_names": names,
                "choice_method": method(choices["bold"].reached) if choices else None,
                "outcome": outcome and outcome.model_dump(),
            }
        )

    return await in_bulk_lane(request, work)
