import gc
import os
import shlex
import shutil
import sys
from collections import namedtuple
from contextlib import closing

import pytest
from fastapi.testclient import TestClient
from hypothesis import settings

import hcrlab
from hcrlab.cli import main
from hcrlab.jobs.embedded import EmbeddedRunner
from hcrlab.settings import Settings
from hcrlab.store import open_store
from hcrlab.store.database import connect
from tests.apps import new_app
from tests.jobs.gate import Gate
from tests.services import Postgres, postgres_programs
from tests.support import ROOT, SHARED, work_through

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")

for name in [name for name in os.environ if name.startswith("HCRLAB_")]:
    del os.environ[name]
# The tests already fill every core, and spare threads would only spin.
os.environ["OPENBLAS_NUM_THREADS"] = "1"
gc.set_threshold(50_000)  # by default a twentieth of the time goes in looking for garbage
if hasattr(os, "setpriority"):
    # Jobs run at a lower priority than their server, and would starve behind other tests. This leaves one step for it.
    os.setpriority(os.PRIO_PROCESS, 0, max(os.getpriority(os.PRIO_PROCESS, 0), 18))


def pytest_collection_finish():
    gc.freeze()  # all that is imported by now stays, and looking through it for garbage is slow


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="count a skipped test as a failure")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and item.config.getoption("--no-skips"):
        report.outcome, report.longrepr = "failed", f"Skipped, under --no-skips: {report.longrepr[-1]}"
    return report


@pytest.fixture(scope="session")
def trl():
    return hcrlab.load("trl")


@pytest.fixture(scope="session")
def shared_data():
    if not (SHARED / "data").is_dir():
        pytest.skip("the public tables are not in ../shared/data")
    return SHARED / "data"


@pytest.fixture(scope="session")
def chromium():
    return shutil.which("chromium") or shutil.which("chromium-browser") or pytest.skip("Chromium is not on the PATH")


@pytest.fixture(scope="session")
def migrated(tmp_path_factory):
    """An empty database's file, for each test to copy."""
    with closing(open_store(Settings(data_dir=tmp_path_factory.mktemp("migrated")))) as opened:
        return opened.file


@pytest.fixture
def store(tmp_path, migrated):
    shutil.copy(migrated, tmp_path)
    with closing(connect(Settings(data_dir=tmp_path))) as opened:
        yield opened


@pytest.fixture
def client(store, monkeypatch):
    """Its runner does the batches in its own thread. tests/jobs has the real processes."""
    monkeypatch.setattr(EmbeddedRunner, "tick", lambda runner: work_through(store))
    with TestClient(new_app(store, Settings(batch_size=20_000)), base_url="http://127.0.0.1") as running:
        yield running


Done = namedtuple("Done", "returncode stdout stderr")


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Runs a command line in this process, in an empty folder. Further arguments are taken whole."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HCRLAB_DATA_DIR", str(tmp_path / "data"))

    def run(command, *more):
        monkeypatch.setattr(sys, "argv", ["hcrlab", *shlex.split(command), *map(str, more)])
        with pytest.raises(SystemExit) as stop:
            main()
        return Done(stop.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def postgres():
    if postgres_programs() is None:
        pytest.skip("PostgreSQL is not installed")
    with closing(Postgres()) as running:
        yield running


@pytest.fixture
def gate(tmp_path):
    made = Gate(tmp_path)
    yield made
    made.open()


@pytest.fixture
def laptop(tmp_path, gate):
    """The environment of an embedded runner, with the trial rules installed and small batches."""
    package = tmp_path / "site" / "trial_rules-1.dist-info"
    package.mkdir(parents=True)
    (package / "METADATA").write_text("Metadata-Version: 2.1\nName: trial-rules\nVersion: 1\n")
    points = [f"{name} = trial_rules:{name}" for name in ("Gated", "Broken", "Fatal")]
    (package / "entry_points.txt").write_text("\n".join(["[hcrlab.rules]", *points]))
    shutil.copy(ROOT / "tests" / "jobs" / "trial_rules.py", package.parent)
    path = os.pathsep.join(filter(None, [str(package.parent), os.environ.get("PYTHONPATH")]))
    return {"PYTHONPATH": path, "TRIAL_GATE": str(gate.path), "HCRLAB_BATCH_SIZE": "20000"}
