"""Faults among the workers, with real processes."""

import base64
import json
import os
import signal
import sys

import pytest
from redis import Redis

from hcrlab.jobs.queue import TASK, celery_app
from tests.jobs.remote import assert_undisturbed, state, submit
from tests.services import kill_whole, wait_for, worker
from tests.support import serving


@pytest.mark.parametrize("victim", ["the whole worker", "its pool's process"])
def test_a_worker_killed_in_mid_batch_loses_nothing(tmp_path, cluster, gate, victim):
    gate.shut()
    with serving(tmp_path, **cluster) as server, worker(cluster) as first:
        job = submit(server)
        (held,) = gate.holding()
        kill_whole(first) if victim == "the whole worker" else os.kill(held, signal.SIGKILL)
        gate.open()
        if victim == "the whole worker":
            with worker(cluster):
                assert_undisturbed(server, job)
        else:
            assert_undisturbed(server, job)


def test_a_job_waits_for_a_worker_and_says_so_and_batches_delivered_twice_count_once(tmp_path, cluster, redis):
    with serving(tmp_path, **cluster) as server:
        job = submit(server)
        assert state(server, job)["status"] == "queued"
        assert "No worker is running" in state(server, job)["waiting"]
        with celery_app(redis.url) as app:
            for batch in range(1, 40):
                app.send_task(TASK, [batch])
                app.send_task(TASK, [batch])
        with worker(cluster), worker(cluster):
            assert_undisturbed(server, job)


def test_a_worker_works_where_its_pool_spawns_as_on_macos(tmp_path, cluster, gate):
    spawning = "import billiard; billiard.set_start_method('spawn'); from hcrlab_worker.cli import main; main()"
    with serving(tmp_path, **cluster) as server, worker(cluster, [sys.executable, "-c", spawning]):
        assert_undisturbed(server, submit(server))


def test_messages_are_json_and_carry_only_an_id(tmp_path, cluster, redis, gate):
    gate.shut()
    with serving(tmp_path, **cluster) as server, worker(cluster), Redis(port=redis.port) as queue:
        submit(server)
        gate.holding()
        message = json.loads(wait_for(lambda: queue.lindex("hcrlab", 0), "a message"))
    arguments, keywords, _ = json.loads(base64.b64decode(message["body"]))
    assert (message["content-type"], list(map(type, arguments)), keywords) == ("application/json", [int], {})
    assert celery_app(redis.url).conf.accept_content == ["json"]
