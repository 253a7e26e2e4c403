"""Faults of Redis, the database and the server, with real processes."""

import time

from tests.jobs.remote import assert_undisturbed, call, state, submit
from tests.services import wait_for, worker
from tests.support import serving


def test_redis_restarted_empty_loses_nothing_and_a_job_sent_while_it_is_down_says_why(tmp_path, cluster, redis, gate):
    gate.shut()
    with serving(tmp_path, **cluster) as server, worker(cluster):
        running = submit(server)
        gate.holding()
        redis.close()
        sent_meanwhile = submit(server)
        wait_for(lambda: "Redis" in (state(server, sent_meanwhile)["waiting"] or ""), "the reason")
        before = state(server, running)["progress"]
        gate.open()
        wait_for(lambda: state(server, running)["progress"] > before, "the held batch")
        time.sleep(0.5)  # in which the worker fails to acknowledge its message
        redis.start()
        assert_undisturbed(server, running)
        assert_undisturbed(server, sent_meanwhile)


def test_the_database_away_for_a_moment_loses_nothing_and_tuning_goes_on(tmp_path, cluster, postgres, gate):
    gate.shut()
    with serving(tmp_path, **cluster) as server, worker(cluster), worker(cluster):
        job = submit(server)
        gate.holding(2)
        postgres.crash()
        try:
            gate.open()  # so both workers finish a batch that they cannot store
            refusal = call(server, "GET", f"/jobs/{job}")
            assert refusal.status_code == 503
            assert "p%40ss" not in refusal.text
            assert "saved rules" in call(server, "POST", "/evaluate", json={"fishery": "trl"}).json()["warnings"][0]
            time.sleep(3)
        finally:
            postgres.start()
        assert_undisturbed(server, job)


def test_the_server_killed_in_mid_job_loses_nothing(tmp_path, cluster, gate):
    gate.shut()
    with worker(cluster):
        with serving(tmp_path, **cluster) as server:
            job = submit(server)
            gate.holding()
            server.process.kill()
        gate.open()
        with serving(tmp_path, **cluster) as server:
            assert_undisturbed(server, job)
