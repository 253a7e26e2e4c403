"""The embedded runner's faults, with real processes."""

import json
import os
import signal

import psutil
import pytest

from tests.jobs.remote import assert_undisturbed, call, live, results, state, submit
from tests.services import wait_for
from tests.support import run_cli, serving


def gone(pid):
    return not psutil.pid_exists(pid) or psutil.Process(pid).status() == psutil.STATUS_ZOMBIE


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT])
def test_the_server_stopped_in_mid_job_takes_its_processes_along_and_loses_nothing(tmp_path, laptop, gate, stop):
    gate.shut()
    with serving(tmp_path, **laptop) as server:
        job = submit(server)
        (held, *_) = gate.holding()
        assert psutil.Process(held).nice() > psutil.Process(server.process.pid).nice()
        children = [child.pid for child in psutil.Process(server.process.pid).children()]
        server.process.send_signal(stop)
        wait_for(lambda: all(map(gone, [server.process.pid, *children])), "everything to stop")
    gate.open()
    with serving(tmp_path, **laptop) as server:
        assert_undisturbed(server, job)


def test_a_process_killed_in_mid_batch_loses_nothing(tmp_path, laptop, gate):
    gate.shut()
    with serving(tmp_path, **laptop, HCRLAB_PROCESSES="2") as server:
        job = submit(server)
        os.kill(gate.holding()[0], signal.SIGKILL)
        gate.open()
        assert_undisturbed(server, job)


def test_a_cancelled_job_stops_and_can_be_run_again(tmp_path, laptop, gate):
    gate.shut()
    with serving(tmp_path, **laptop) as server:
        job = submit(server)
        gate.holding()
        assert call(server, "POST", f"/jobs/{job}/cancel").json()["status"] == "cancelled"
        gate.open()
        assert_undisturbed(server, call(server, "POST", f"/jobs/{job}/rerun").json()["id"])
        assert state(server, job)["status"] == "cancelled"
        assert call(server, "GET", f"/jobs/{job}/results").status_code == 409


def test_a_rule_that_fails_or_kills_its_process_is_reported_and_spares_the_others(tmp_path, laptop):
    with serving(tmp_path, **laptop | {"HCRLAB_BATCH_SIZE": "1000000"}) as server:
        job = submit(server, [{"rule": "broken"}, {"rule": "rhcr7"}, {"rule": "fatal"}])
        broken, good, fatal = results(server, job)
        assert broken["error"] == "ZeroDivisionError: division by zero"
        assert "its worker died" in fatal["error"]
        assert good["statistics"] == live("rhcr7")["statistics"]
        assert (state(server, job)["status"], len(state(server, job)["warnings"])) == ("done", 3)
        for ending in ("csv", "html"):
            assert "division by zero" in call(server, "GET", f"/jobs/{job}/table.{ending}").text
        assert call(server, "GET", f"/jobs/{job}/table.xlsx").status_code == 200
        compared = call(server, "POST", "/compare", json={"fishery": "trl", "job": job, "figures": ["worms"]}).json()
        assert compared["chosen"] == [1]

        hopeless = submit(server, [{"rule": "broken"}])
        results(server, hopeless)
        assert state(server, hopeless)["status"] == "failed"
        assert "division by zero" in state(server, hopeless)["error"]


def test_run_reports_a_failing_rule_and_prints_the_others(laptop):
    done = run_cli("run", "trl", "--rule", "broken", "--rule", "rhcr7", "--replicates", 5, "--json", **laptop)
    broken, good = json.loads(done.stdout)["rules"]
    assert (done.returncode, broken["statistics"], good["error"]) == (2, {}, None)
    assert done.stderr.splitlines()[-1].endswith("failed: ZeroDivisionError: division by zero")
