"""Windows and macOS. Neither runs here: each test simulates the one thing about them that would break hcrlab."""

import asyncio
import io
import json
import mimetypes
import os
import re
import select
import selectors
import socket
import subprocess
import sys
from contextlib import ExitStack, closing

import pytest
from fastapi.testclient import TestClient

from hcrlab.api import create_app

WORDS = "Kaiārahi ≥ é"  # cp1252 lacks two of these letters, and has the third as a byte that is not UTF-8


@pytest.mark.parametrize(
    "command",
    ["check mine", "run mine --replicates 2", "advise mine --data mine/history.csv --last-tac 900"],
    ids=lambda command: command.split()[0],
)
def test_json_is_utf8_under_a_code_page(cli, tmp_path, monkeypatch, command):
    cli("new mine")
    definition = tmp_path / "mine" / "fishery.toml"
    text = re.sub(r'(?m)^(title|label) = "', rf"\g<0>{WORDS} ", definition.read_text("utf-8"))
    definition.write_text(text, "utf-8")
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(printed := io.BytesIO(), "cp1252"))
    done = cli(command, "--json")
    assert done.returncode == 0, done.stderr
    assert WORDS in str(json.loads(printed.getvalue().decode("utf-8")))


def test_the_pages_types_do_not_come_from_the_windows_registry(store, tmp_path, monkeypatch):
    types = {"a.js": "text/javascript", "a.css": "text/css", "a.svg": "image/svg+xml"}
    (tmp_path / "assets").mkdir()
    for name in ("index.html", *(f"assets/{name}" for name in types)):
        (tmp_path / name).touch()
    monkeypatch.setattr("hcrlab.api.pages.STATIC", tmp_path)
    for ending in (".js", ".css", ".svg", ".html"):
        mimetypes.add_type("text/plain", ending)
    client = TestClient(create_app(store, warm=False), base_url="http://127.0.0.1")
    expected = {f"/assets/{name}": kind for name, kind in types.items()}
    expected |= {"/": "text/html", "/plotly.min.js": "text/javascript"}
    assert {path: client.get(path).headers["content-type"].partition(";")[0] for path in expected} == expected


@pytest.fixture
def windows_loop(cli, monkeypatch):
    """The loop that `hcrlab serve` gets where the default is the Proactor, and select() takes 512 sockets."""

    def limited(_, readers, writers, *rest):
        if max(len(readers), len(writers)) > 512:
            raise ValueError("too many file descriptors in select()")
        return select.select(readers, writers, *rest)

    servers = []
    monkeypatch.setattr("uvicorn.Server.run", lambda server, sockets: (servers.append(server), sockets[0].close()))
    cli("serve --port 0 --no-browser")
    with monkeypatch.context() as windows:
        windows.setattr(sys, "platform", "win32")
        windows.setattr(asyncio, "ProactorEventLoop", lambda: pytest.fail("the Proactor was chosen"), raising=False)
        windows.setattr(selectors, "DefaultSelector", selectors.SelectSelector)
        loop = servers[0].config.get_loop_factory()()
    monkeypatch.setattr(selectors.SelectSelector, "_select", limited)
    with closing(loop):
        yield loop


def test_a_failed_accept_does_not_close_the_door(windows_loop):
    class Listener(socket.socket):
        faults = [OSError(22, "The specified network name is no longer available")]

        def accept(self):
            if self.faults:
                raise self.faults.pop()
            return super().accept()

    async def visit():
        listener = Listener(fileno=socket.create_server(("127.0.0.1", 0)).detach())
        async with await asyncio.start_server(lambda _, writer: (writer.write(b"in"), writer.close()), sock=listener):
            reader, writer = await asyncio.open_connection(*listener.getsockname())
            with closing(writer):
                return await asyncio.wait_for(reader.read(), 30)

    assert windows_loop.run_until_complete(visit()) == b"in"
    assert Listener.faults == []


def test_a_room_may_hold_more_connections_than_one_select_takes(windows_loop):
    with ExitStack() as stack:
        ends = [stack.enter_context(end) for _ in range(300) for end in socket.socketpair()]
        for end in ends:
            end.setblocking(False)

        async def talk():
            hearing = asyncio.gather(*(windows_loop.sock_recv(end, 1) for end in ends))
            await asyncio.sleep(0.02)  # all are now waiting
            for end in ends:
                end.send(b"!")
            return await asyncio.wait_for(hearing, 30)

        assert windows_loop.run_until_complete(talk()) == [b"!"] * 600


# Windows lets one call at a time use a pipe, and a Fortran library looks at standard input as it loads.
LOADING_FORTRAN = """
import os, runpy, sys, threading

read, waited_on, waiting = os.read, [], threading.Event()

def blocking_read(file, size):
    waited_on.append(file)
    waiting.set()
    return read(file, size)

def on_import(event, arguments):
    if event == "import" and arguments[0].startswith("scipy.stats."):
        waiting.wait()
        os._exit(7 if os.path.sameopenfile(0, waited_on[0]) else 42)

os.read = blocking_read
sys.addaudithook(on_import)
runpy.run_module("hcrlab.jobs.embedded", run_name="__main__")
"""


def test_a_jobs_process_loads_scipy_with_no_thread_waiting_on_standard_input(store, tmp_path):
    environment = os.environ | {"HCRLAB_DATA_DIR": str(tmp_path)}
    command = [sys.executable, "-c", LOADING_FORTRAN, "child"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, env=environment) as child:
        assert child.wait(300) == 42


def test_postgresql_without_its_client_library_is_one_line(cli, monkeypatch):
    """Windows on ARM gets psycopg alone, which cannot be imported without libpq."""
    monkeypatch.setitem(sys.modules, "psycopg", None)
    monkeypatch.setenv("HCRLAB_DATABASE_URL", "postgresql://127.0.0.1/hcrlab")
    assert "libpq" in cli("user list").stderr
