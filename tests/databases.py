"""The databases that releases left, and ways to look into one."""

import sqlite3
from contextlib import closing, contextmanager
from unittest.mock import patch

from fastapi.testclient import TestClient

from hcrlab.settings import Settings
from hcrlab.store import open_store
from scripts.release_fixtures import PASSWORD
from tests.apps import new_app
from tests.support import ROOT

RELEASES = sorted((ROOT / "tests" / "fixtures").glob("release-*"))


@contextmanager
def signed_in(database):
    """The administrator's client of a server that runs no jobs."""
    with closing(open_store(Settings(data_dir=database.parent))) as store:
        app = new_app(store, Settings(accounts=True))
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
