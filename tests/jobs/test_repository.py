"""Batches and leases, step by step in this process, on both databases."""

from contextlib import closing
from dataclasses import asdict

import numpy as np
import pytest
from sqlalchemy import func, select, update

from hcrlab.engine.spec import SimulationSpec
from hcrlab.jobs import leases, projection, repository, results
from hcrlab.jobs.spec import JobSpec
from hcrlab.jobs.worker import BatchWorker
from hcrlab.performance.entry import Entry
from hcrlab.settings import Settings
from hcrlab.store import open_store
from hcrlab.store.tables import Batch, BatchOutput, Job
from tests.support import edited, work_through


@pytest.fixture(params=["sqlite", "postgresql"])
def store(request, tmp_path):
    url = request.getfixturevalue("postgres").new_database() if request.param == "postgresql" else None
    with closing(open_store(Settings(data_dir=tmp_path, database_url=url))) as opened:
        yield opened


def spec_of(fishery, replicates=260, **options):
    futures = SimulationSpec.of(fishery, replicates=replicates, assumptions={"missed_survey_chance": 0.1}, **options)
    return JobSpec(futures, [fishery.candidate(name) for name in ("rhcr7-trigger", "current-tac", "hcr12")])


def status(store, job):
    with store.reading() as session:
        return repository.progress_of(session, [repository.job_row(session, job)], None)[0]


@pytest.mark.parametrize(("replicates", "batch_size"), [(3, 1), (260, 9000), (260, 10**9)])
def test_tables_and_plots_are_the_live_ones_for_any_batch_size(store, trl, replicates, batch_size):
    order = spec_of(edited(trl, {"oms.OM2.weight": 3, "oms.OM3.set": "robustness"}), replicates, oms=list(trl.models))
    job = results.submit(store, order, None, batch_size)
    work_through(store)
    for number, (candidate, scores) in enumerate(results.table_of(store, job).rules):
        live = Entry.of(candidate, order.futures)
        assert scores.plain() == live.scores.plain()
        np.testing.assert_equal(asdict(results.paths_of(store, job, number)), asdict(live.paths))
        np.testing.assert_allclose(scores.matrix, live.scores.matrix, rtol=1e-7)
    with store.reading() as session:
        assert [session.scalar(select(func.count()).select_from(table)) for table in (Batch, BatchOutput)] == [0, 0]


def test_a_batch_that_two_workers_both_finish_is_stored_once(store, trl):
    job = results.submit(store, spec_of(trl), None, 50_000)
    (batch,) = leases.waiting(store, 1)
    slow = leases.claim(store, "slow", batch)
    assert leases.claim(store, "other", batch) is None
    with store.writing() as session:
        session.execute(update(Batch).values(due=0))  # the lease runs out
    leases.recover(store)
    assert BatchWorker(store, "other").do(batch)
    once = status(store, job).progress
    leases.finish(store, batch, projection.execute(store, job, slow.task, lambda: None), 1.0)
    assert 0 < status(store, job).progress == once
    work_through(store)
    assert status(store, job).status == "done"


def test_a_renewed_lease_is_left_alone(store, trl):
    results.submit(store, spec_of(trl), None, 50_000)
    (batch,) = leases.waiting(store, 1)
    leases.claim(store, "steady", batch)
    with store.writing() as session:
        session.execute(update(Batch).values(due=0))
    assert leases.beat(store, "steady", batch)
    leases.recover(store)
    assert batch not in leases.waiting(store, 100)


def test_a_small_job_does_not_wait_for_the_end_of_a_large_one(store, trl):
    large, small = (results.submit(store, spec_of(trl, replicates), None, 30_000) for replicates in (2000, 5))
    work_through(store, max_batches=8)
    assert (status(store, small).status, status(store, large).status) == ("done", "running")


def test_time_left_follows_the_pace_so_far(store, trl):
    job = results.submit(store, spec_of(trl), None, 50_000)
    for name in ("one", "two"):
        leases.beat(store, name, None)
    with store.writing() as session:
        session.execute(update(Job).values(work=100, work_done=25, busy_seconds=10))
    assert (status(store, job).progress, status(store, job).seconds_left) == (0.25, 15)


def test_a_job_is_never_finished_by_another_release(store, trl):
    job = results.submit(store, spec_of(trl), None, 50_000)
    with store.writing() as session:
        session.execute(update(Job).values(version="0.0.1"))
    work_through(store)
    assert status(store, job).status == "failed"
    assert "submitted under hcrlab 0.0.1" in status(store, job).error
