"""Submitting a projection job, and reading its results."""

import contextlib
import functools
import math
from collections.abc import Callable
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import InstrumentedAttribute

from hcrlab.arrays import Floats
from hcrlab.cautions import cautions
from hcrlab.errors import ConflictError, InputError
from hcrlab.exports import PerformanceTable
from hcrlab.fishery import Fishery
from hcrlab.fishery.definition import Objective
from hcrlab.jobs import repository
from hcrlab.jobs.batch import rows_of
from hcrlab.jobs.packing import rejoin, unpack
from hcrlab.jobs.projection import spec_of
from hcrlab.jobs.spec import JobSpec
from hcrlab.performance.paths import Paths
from hcrlab.performance.scores import Scores
from hcrlab.store import Store, library, objectives
from hcrlab.store.tables import StoredResult


def outline_of(spec: JobSpec) -> dict[str, Any]:
    futures = spec.futures
    return {
        "rules": len(spec.rules),
        "oms": list(futures.oms),
        "replicates": len(futures.replicates),
        "years": futures.horizon,
        "seed": futures.seed,
        "replicate_years": spec.size,
        "fishery_version": futures.fishery.version,
    }


def submit(store: Store, spec: JobSpec, name: str | None, batch_size: int) -> int:
    spec.check_size()
    if name is None:
        more = len(spec.rules) - 1
        name = spec.rules[0].label[:60] + (f" and {more:,} more" if more else "")
    fishery, outline = spec.futures.fishery, outline_of(spec)
    return repository.submit(
        store, "projection", name, fishery.name, spec.to_dict(), outline, batch_size, cautions(fishery)
    )


def table_of(store: Store, job: int) -> PerformanceTable:
    """From the stored summaries alone. Nothing is simulated again. The objectives are those of today."""
    spec = spec_of(store, job)
    with store.reading() as session:
        row = repository.job_row(session, job)
        query = (
            select(StoredResult.error, StoredResult.summaries)
            .where(StoredResult.job_id == job)
            .order_by(StoredResult.rule)
        )
        rows = session.execute(query).all()
    if row.kind != "projection":
        raise ConflictError("id", f"job {job} is a {row.kind} job, and has no performance table")
    if row.status not in ("done", "failed") or len(rows) < len(spec.rules):
        raise ConflictError("id", f"job {job} is {row.status}, so it has no results")

    @functools.lru_cache(maxsize=2)
    def values(rule: int) -> Floats:
        return rejoin(_arrays(store, job, rule, StoredResult.futures))

    outcomes: list[Scores | str] = []
    for number, (error, blob) in enumerate(rows):
        outcomes.append((error or "") if blob is None else _scores(values, number, spec, blob))
    return PerformanceTable(
        spec.futures,
        list(zip(spec.rules, outcomes, strict=True)),
        row.version,
        _objectives(store, spec.futures.fishery),
        paths=functools.partial(paths_of, store, job),
    )


def _objectives(store: Store, as_submitted: Fishery) -> list[Objective]:
    """Those of the fishery's latest version, as in Compare. A job's results outlive a fishery that no longer loads."""
    latest = as_submitted
    with contextlib.suppress(InputError):
        latest = library.load(store, as_submitted.name)
    return objectives.current(store, latest)[1]


def _scores(values: Callable[[int], Floats], rule: int, spec: JobSpec, summaries: bytes) -> Scores:
    arrays = unpack(summaries)
    rows = rows_of(arrays["keys"].tolist(), spec.futures)
    keys = dict.fromkeys(key for key in rows if "@" not in key)
    scores = Scores(
        spec.futures, spec.futures.years, lambda key: values(rule)[rows[key]], keys, arrays["summaries"], rows
    )
    for question, (value, error) in zip(arrays.get("questions", ()), arrays.get("answers", ()), strict=True):
        scores.answers[str(question)] = float(value), None if math.isnan(error) else float(error)
    return scores


def paths_of(store: Store, job: int, rule: int) -> Paths:
    return Paths(**_arrays(store, job, rule, StoredResult.paths))


def _arrays(store: Store, job: int, rule: int, column: InstrumentedAttribute[bytes | None]) -> dict[str, Any]:
    with store.reading() as session:
        blob = session.scalar(select(column).where(StoredResult.job_id == job, StoredResult.rule == rule))
    if blob is None:
        raise ConflictError("id", f"job {job} has no result for rule {rule}")
    return unpack(blob)
