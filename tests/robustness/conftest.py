import shutil

import pytest

from scripts.release_fixtures import PASSWORD
from tests.databases import RELEASES


@pytest.fixture
def database(tmp_path):
    """A copy of the latest release's, in a data folder of its own."""
    (tmp_path / "data").mkdir()
    return shutil.copyfile(RELEASES[-1] / "hcrlab.sqlite", tmp_path / "data" / "hcrlab.sqlite")


@pytest.fixture
def cli(cli, monkeypatch):
    """Gives a command's exit status and standard error. No server may start."""
    monkeypatch.setattr("hcrlab.cli.user._password", lambda: PASSWORD)
    monkeypatch.setattr("hcrlab.api.create_app", lambda *_, **__: pytest.fail("the server started"))

    def run(*arguments):
        done = cli(*arguments)
        return done.returncode, done.stderr

    return run
