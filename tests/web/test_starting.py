"""The moments between taking the port and being ready."""

import os
import signal
import socket
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, suppress

import httpx2
import psutil
import pytest

from hcrlab.errors import InputError
from tests.services import wait_for
from tests.starting import held_start
from tests.support import HCRLAB


def get(url, **headers):
    return httpx2.get(url, headers=headers, trust_env=False, timeout=60)


def test_the_page_is_in_the_browsers_language_with_the_apps_own_headers(store):
    with held_start(store) as start:
        page = get(start.url, **{"Accept-Language": "de,fr-CA;q=0.8"})
        assert '<html lang="fr">' in page.text
        assert "hcrlab démarre" in page.text
        assert page.headers["cache-control"] == "no-store"
        start.go.set()
        later = get(f"{start.url}/api/v1/health")
        for name in ("content-security-policy", "x-content-type-options", "referrer-policy"):
            assert page.headers[name] == later.headers[name]
        assert "starting.js" not in get(start.url).text
        assert get(f"{start.url}/starting.js").status_code == 200


def test_early_requests_wait_and_get_the_apps_answers(store):
    with ThreadPoolExecutor() as pool, held_start(store) as start:
        early = [pool.submit(get, f"{start.url}/api/v1/fisheries"), pool.submit(get, start.url, Host="lab.example")]
        assert (wait(early, 0.3).done, start.ready.is_set()) == (set(), False)
        start.go.set()
        assert [answer.result().status_code for answer in early] == [200, 403]
        assert start.ready.is_set()


def test_a_start_that_fails_tells_those_who_wait_and_raises_its_error(store):
    with ThreadPoolExecutor() as pool, held_start(store, InputError("mine", "is not a fishery")) as start:
        early = pool.submit(get, f"{start.url}/api/v1/health")
        wait_for(lambda: start.server.server_state.tasks, "the request to arrive")
        start.go.set()
        assert (early.result().status_code, early.result().json()["detail"]) == (503, "The server is stopping.")
        assert str(start.running.exception(30)) == "mine: is not a fishery"
        assert not start.ready.is_set()


def alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


@pytest.mark.parametrize(("stop", "status"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)], ids=["Ctrl-C", "killed"])
def test_a_first_start_says_that_it_compiles_and_leaves_no_process_behind(tmp_path, stop, status):
    with socket.create_server(("127.0.0.1", 0)) as spare:
        port = spare.getsockname()[1]
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "HCRLAB_DATA_DIR": str(tmp_path)}
    command = [*HCRLAB, "serve", "--port", str(port), "--no-browser"]
    with ExitStack() as stack:
        # Tests that were started in a shell's background ignore Ctrl-C, and a child would inherit that.
        stack.callback(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.default_int_handler))
        server = stack.enter_context(psutil.Popen(command, env=env, text=True, stdout=-1, stderr=-1))
        stack.callback(lambda: server.poll() is None and server.kill())
        assert "compiling" in server.stdout.readline()
        assert "hcrlab is starting" in get(f"http://127.0.0.1:{port}").text
        wait_for(server.children, "the second process")
        (second,) = server.children()
        server.send_signal(stop)
        assert (server.communicate(timeout=30), server.returncode) == (("", ""), status)
    wait_for(lambda: not alive(second), "the second process to end")
    assert not list(tmp_path.rglob("*summary*.nbc"))  # so it did not merely finish
