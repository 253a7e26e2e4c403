"""The search job: batches of candidates, and a last batch that concludes."""

import functools
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from sqlalchemy import select

from hcrlab.cautions import cautions
from hcrlab.errors import ConflictError
from hcrlab.jobs import repository
from hcrlab.jobs.kinds import Planned, Save, Task
from hcrlab.jobs.local_search import problem_of
from hcrlab.jobs.plan import cost
from hcrlab.jobs.projection import spec_of
from hcrlab.jobs.results import outline_of
from hcrlab.jobs.spec import JobSpec
from hcrlab.store import Store
from hcrlab.store.tables import JobFinding
from hcrlab.tuning import search
from hcrlab.tuning.explore import explore, on_front
from hcrlab.tuning.plan import SearchPlan
from hcrlab.tuning.problem import Outcome, SearchProblem, Trial

FIRST_BATCH = 16  # small, so that points appear at once
FINISHING = 500  # about how many trials a conclusion takes
CONCLUSION = -1
NAMES = {"target": "A target for", "best": "The best of", "frontier": "The frontier of", "worth": "A survey's worth to"}


def submit(store: Store, spec: JobSpec, plan: SearchPlan, batch_size: int) -> int:
    plan = problem_of(spec, plan).plan
    name, stored = f"{NAMES[plan.goal]} {spec.rules[0].label}"[:80], spec.to_dict() | {"search": plan.model_dump()}
    fishery, outline = spec.futures.fishery, outline_of(spec) | {"search": plan.model_dump()}
    return repository.submit(store, "search", name, fishery.name, stored, outline, batch_size, cautions(fishery))


def plan(spec: Mapping[str, Any], batch_size: int) -> list[Planned]:
    problem = problem_of(JobSpec.from_dict(spec), SearchPlan.model_validate(spec["search"]))
    count, each = (
        len(search.candidates(problem)),
        max(int(batch_size / cost(problem.futures) / problem.futures.size), 1),
    )
    edges = sorted({0, *range(min(FIRST_BATCH, each), count, each), count})
    planned = [Planned({"candidates": [first, stop]}, stop - first) for first, stop in pairwise(edges)]
    return [*planned, Planned({}, 1 if problem.plan.goal == "frontier" else FINISHING, blocked=bool(planned))]


def execute(store: Store, job: int, task: Task, check: Callable[[], None]) -> Save:
    problem = replace(_problem(store, job), tick=check)
    if "candidates" in task:
        trials = explore(problem, range(*task["candidates"]))
        return _save(task["candidates"][0], [trial and trial.model_dump(exclude_defaults=True) for trial in trials])
    return _save(CONCLUSION, search.finish(problem, _read(store, job)[0]).model_dump())


def split(task: Task) -> list[Task]:
    return [task]


def give_up(task: Task, reason: str) -> Save:
    return repository.lost(f"Part of the search was lost, since {reason}.")


def _save(first: int, content: Any) -> Save:
    return lambda session, job: session.add(JobFinding(job_id=job.id, first=first, content=content))


def _problem(store: Store, job: int) -> SearchProblem:
    with store.reading() as session:
        row = repository.job_row(session, job)
    if row.kind != "search":
        raise ConflictError("id", f"job {job} is not a search")
    spec = spec_of(store, job)
    return SearchProblem(
        spec.futures, spec.rules[0].rule, SearchPlan.model_validate(row.outline["search"]), spec.objectives
    )


def _read(store: Store, job: int) -> tuple[list[Trial | None], Outcome | None]:
    with store.reading() as session:
        rows = dict(session.execute(select(JobFinding.first, JobFinding.content).where(JobFinding.job_id == job)).all())
    outcome = rows.pop(CONCLUSION, None)
    trials = [trial and Trial.model_validate(trial) for first in sorted(rows) for trial in rows[first]]
    return trials, outcome and Outcome.model_validate(outcome)


@dataclass(frozen=True)
class SearchResults:
    problem: SearchProblem
    trials: list[Trial]
    outcome: Outcome | None


def results_of(store: Store, job: int) -> SearchResults:
    """So far. A cancelled search keeps the candidates that it had tried."""
    problem, (trials, outcome) = _problem(store, job), _read(store, job)
    return SearchResults(problem, [trial for trial in trials if trial], outcome)


def front_of(store: Store, job: int) -> tuple[SearchProblem, list[Trial]]:
    with store.reading() as session:
        row = repository.job_row(session, job)
    return _front(store, job, row.created_at, row.work_done)


@functools.lru_cache(maxsize=8)
def _front(store: Store, job: int, *_: object) -> tuple[SearchProblem, list[Trial]]:
    """Asked for at every move of a slider. The other arguments change when the job does."""
    search = results_of(store, job)
    return search.problem, [search.trials[n] for n in on_front(search.trials, search.problem.risk_is_bad)]
