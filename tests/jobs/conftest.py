import os
import shutil
from contextlib import closing
from pathlib import Path

import pytest

from tests.services import Postgres, Redis, postgres_programs, wait_for


@pytest.fixture(scope="session")
def postgres():
    if postgres_programs() is None:
        pytest.skip("PostgreSQL is not installed")
    with closing(Postgres()) as running:
        yield running


@pytest.fixture
def redis():
    if not shutil.which("redis-server"):
        pytest.skip("redis-server is not on the PATH")
    with closing(Redis()) as running:
        yield running


class Gate:
    def __init__(self, folder):
        self.path = folder / "gate"

    def shut(self):
        self.path.touch()

    def open(self):
        self.path.unlink(missing_ok=True)

    def holding(self, count=1):
        """The ids of the processes that are stopped in mid-batch, once there are enough of them."""

        def held():
            found = [int(path.name[5:]) for path in self.path.parent.glob("held-*")]
            return len(found) >= count and found

        return wait_for(held, "a batch to start")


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
    shutil.copy(Path(__file__).with_name("trial_rules.py"), package.parent)
    path = os.pathsep.join(filter(None, [str(package.parent), os.environ.get("PYTHONPATH")]))
    return {"PYTHONPATH": path, "TRIAL_GATE": str(gate.path), "HCRLAB_BATCH_SIZE": "20000"}


@pytest.fixture
def cluster(laptop, postgres, redis):
    """The same for Celery."""
    return laptop | {"HCRLAB_DATABASE_URL": postgres.new_database(), "HCRLAB_BROKER_URL": redis.url}
