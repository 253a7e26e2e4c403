"""The projection job: batches of replicates leave parts, and a last batch for each group of rules reduces them."""

import threading
from collections.abc import Callable, Mapping
from dataclasses import asdict
from itertools import product
from typing import Any

import numpy as np
from cachetools import LRUCache
from sqlalchemy import delete, func, select
from sqlalchemy.orm import Session

from hcrlab.cautions import warnings_of
from hcrlab.errors import ConflictError
from hcrlab.jobs import batch
from hcrlab.jobs import plan as planning
from hcrlab.jobs.batch import Failure, Output
from hcrlab.jobs.kinds import Planned, Save, Task
from hcrlab.jobs.packing import pack, rejoin, unpack
from hcrlab.jobs.packing import split as split_values
from hcrlab.jobs.repository import job_row, take_turn
from hcrlab.jobs.spec import JobSpec
from hcrlab.performance.objectives import judge
from hcrlab.store import Store
from hcrlab.store.tables import BatchOutput, Job, StoredResult

REDUCING = 0.1  # of the work of simulating
MAX_WARNINGS = 20

_specs: LRUCache[object, JobSpec] = LRUCache(4)
_lock = threading.Lock()


def spec_of(store: Store, job: int) -> JobSpec:
    with store.reading() as session:
        row = job_row(session, job)
        if row.kind not in ("projection", "search"):
            raise ConflictError("id", f"job {job} is a {row.kind} job, and has no rules")
        # A restored database may give an id to another job, but not with the same time of creation.
        key = (job, row.created_at)
        with _lock:
            if key not in _specs:
                _specs[key] = JobSpec.from_dict(row.spec)
            return _specs[key]


def plan(spec: Mapping[str, Any], batch_size: int) -> list[Planned]:
    planned = []
    for group, pieces in enumerate(planning.plan(JobSpec.from_dict(spec), batch_size)):
        rules = pieces[0].rules
        task = {"rules": [rules.start, rules.stop]}
        for piece in pieces:
            span = [piece.replicates.start, piece.replicates.stop]
            planned.append(Planned(task | {"replicates": span}, len(rules) * len(piece.replicates), group))
        planned.append(Planned(task, REDUCING * len(rules) * pieces[-1].replicates.stop, group, blocked=True))
    return planned


def execute(store: Store, job: int, task: Task, check: Callable[[], None]) -> Save:
    spec, rules = spec_of(store, job), range(*task["rules"])
    if "replicates" not in task:
        return _reduce(store, job, spec, rules, check)
    outputs = batch.simulate(spec, planning.Piece(rules, range(*task["replicates"])), lambda _: check())
    return _save_parts(task, outputs)


def split(task: Task) -> list[Task]:
    return [task | {"rules": [number, number + 1]} for number in range(*task["rules"])]


def give_up(task: Task, reason: str) -> Save:
    rules = range(*task["rules"])
    if "replicates" in task:
        return _save_parts(task, dict.fromkeys(rules, reason))
    return _save_results(
        rules, [{"rule": number, "error": reason} for number in rules], [f"A rule failed: {reason}"], []
    )


def _save_parts(task: Task, outputs: Mapping[int, Output | Failure]) -> Save:
    columns: dict[int, dict[str, Any]] = {}
    for number, output in outputs.items():
        if isinstance(output, Failure):
            columns[number] = {"error": output}
        else:
            values, sample = split_values(output.values, np.float64), output.sample.astype(np.float32)
            columns[number] = {"arrays": pack(**values, sample=sample, below=output.below)}

    def save(session: Session, job: Job) -> None:
        first = task["replicates"][0]
        session.add_all(
            BatchOutput(job_id=job.id, rule=rule, first_replicate=first, **outputs_of_rule)
            for rule, outputs_of_rule in columns.items()
        )

    return save


def _output(part: BatchOutput) -> Output | Failure:
    if part.arrays is None:
        return part.error or ""
    arrays = unpack(part.arrays)
    return Output(rejoin(arrays), arrays["sample"].astype(np.float64), arrays["below"])


def _reduce(store: Store, job: int, spec: JobSpec, rules: range, check: Callable[[], None]) -> Save:
    results: list[dict[str, Any]] = []
    failures, warnings = [], []
    for number in rules:
        check()
        candidate = spec.rules[number]
        with store.reading() as session:
            parts = (
                select(BatchOutput)
                .where(BatchOutput.job_id == job, BatchOutput.rule == number)
                .order_by(BatchOutput.first_replicate)
            )
            whole = batch.joined(map(_output, session.scalars(parts)))
        if isinstance(whole, Failure):
            results.append({"rule": number, "error": whole})
            failures.append(f"{candidate.label} failed: {whole}")
            continue
        entry = batch.reduce(spec, candidate, whole)
        warnings += [f"{candidate.label}: {warning}" for warning in warnings_of(candidate.rule, entry.scores)]
        # Judged now, so that opening the job need not read every future, unless the objectives have changed.
        for objective, om in product(spec.objectives, (None, *spec.futures.oms)):
            judge(objective, entry.scores, om)
        answers = entry.scores.answers
        judged = {"questions": np.array(list(answers), str), "answers": np.array(list(answers.values()), np.float64)}
        blobs = {
            "summaries": pack(keys=np.array(spec.keys), summaries=entry.scores.summaries(), **judged),
            "paths": pack(**asdict(entry.paths)),
            "futures": pack(**split_values(whole.values, np.float32)),
        }
        results.append({"rule": number, **blobs})
    return _save_results(rules, results, failures, warnings)


def _save_results(rules: range, results: list[dict[str, Any]], failures: list[str], warnings: list[str]) -> Save:
    def save(session: Session, job: Job) -> None:
        session.execute(
            delete(BatchOutput).where(BatchOutput.job_id == job.id, BatchOutput.rule.between(rules[0], rules[-1]))
        )
        session.add_all(StoredResult(job_id=job.id, **columns) for columns in results)
        take_turn(session, job)
        # Failures come first, and then the fishery's cautions. Each rule's own warnings are always in the results.
        job.warnings = [*failures, *job.warnings, *warnings][:MAX_WARNINGS]
        failed = session.scalar(select(func.count(StoredResult.error)).where(StoredResult.job_id == job.id))
        if failed == job.outline["rules"]:
            job.error = f"Every rule failed. {job.warnings[0]}"

    return save
