import ctypes
import os
import resource
import shutil
import sqlite3
import sys
from contextlib import closing, contextmanager
from unittest.mock import patch

import pytest
from fastapi.testclient import TestClient

from hcrlab.api import create_app
from hcrlab.settings import Settings
from hcrlab.store import open_store
from scripts.release_fixtures import PASSWORD
from tests.jobs.conftest import gate, laptop  # noqa: F401
from tests.support import ROOT

RELEASES = sorted((ROOT / "tests" / "fixtures").glob("release-*"))


@pytest.fixture
def database(tmp_path):
    """A copy of the latest release's, in a data folder of its own."""
    (tmp_path / "data").mkdir()
    return shutil.copyfile(RELEASES[-1] / "hcrlab.sqlite", tmp_path / "data" / "hcrlab.sqlite")


@pytest.fixture
def cli(cli, monkeypatch):
    """Gives a command's exit status and standard error. No server may start."""
    monkeypatch.setattr(sys.modules["hcrlab.cli.user"], "_password", lambda: PASSWORD)
    monkeypatch.setattr("uvicorn.Server", lambda _: pytest.fail("the server started"))

    def run(*arguments):
        done = cli(*arguments)
        return done.returncode, done.stderr

    return run


@contextmanager
def signed_in(database):
    """The administrator's client of a server that runs no jobs."""
    with closing(open_store(Settings(data_dir=database.parent))) as store:
        app = create_app(store, Settings(accounts=True), warm=False)
        with (
            patch("hcrlab.jobs.embedded.EmbeddedRunner.tick"),
            TestClient(app, base_url="http://127.0.0.1/api/v1") as client,
        ):
            app.state.runner.close()
            client.post("/session", json={"name": "administrator", "password": PASSWORD}).raise_for_status()
            yield client


def sql(database, statement, *values):
    with closing(sqlite3.connect(database)) as connection, connection:
        return connection.execute(statement, values).fetchall()


def contents(database):
    tables = sql(database, "SELECT name FROM sqlite_master WHERE type = 'table'")
    return {name: sql(database, f"SELECT * FROM {name}") for (name,) in tables}


@contextmanager
def full_disk(room=0):
    """The system refuses to let this process write past so many bytes of any file."""
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@contextmanager
def read_only(*paths):
    """Permissions do not bind root, so meanwhile this thread sets aside Linux's CAP_DAC_OVERRIDE."""
    modes = {path: path.stat().st_mode for path in paths}
    libc, header, held = ctypes.CDLL(None), (ctypes.c_uint32 * 2)(0x20080522, 0), (ctypes.c_uint32 * 6)()
    for path, mode in modes.items():
        path.chmod(mode & 0o555)
    if root := os.geteuid() == 0:
        assert libc.capget(header, held) == libc.capset(header, (ctypes.c_uint32 * 6)(held[0] & ~2, *held[1:])) == 0
    try:
        yield
    finally:
        if root:
            libc.capset(header, held)
        for path, mode in modes.items():
            path.chmod(mode)
