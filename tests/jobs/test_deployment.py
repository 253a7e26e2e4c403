"""Backups, starting together, and the compose file."""

import os
import re
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import httpx2
import pytest
import yaml
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from hcrlab.engine.spec import SimulationSpec
from hcrlab.exports import FORMATS
from hcrlab.jobs import results
from hcrlab.jobs.spec import JobSpec
from hcrlab.settings import Settings
from hcrlab.store import Store, open_store, saved_rules
from hcrlab.store.database import connect
from hcrlab.store.tables import Base
from tests.jobs.remote import assert_undisturbed, call, submit
from tests.services import wait_for, worker
from tests.support import ROOT, serving, work_through

COMPOSE = yaml.safe_load((ROOT / "docker-compose.yml").read_text())
BIN = Path(sys.executable).parent


def opened(**settings):
    return closing(open_store(Settings(**settings)))


def test_a_laptops_work_moves_to_postgresql_and_back(store, trl, postgres, tmp_path, cli, monkeypatch):
    for name in ("Kept", "Deleted"):
        saved_rules.save(store, trl, name, trl.rule(multiplier=0.9))
    saved_rules.delete(store, trl, 2)
    order = JobSpec(SimulationSpec.of(trl, replicates=40), [trl.candidate()])
    done = results.submit(store, order, None, 2000)
    work_through(store)
    unfinished = results.submit(store, order, None, 2000)
    work_through(store, max_batches=2)
    expected = FORMATS["json"].write(results.table_of(store, done))

    url, first, second = postgres.new_database(), tmp_path / "laptop.backup", tmp_path / "server.backup"
    monkeypatch.setenv("HCRLAB_DATA_DIR", str(tmp_path))
    assert "1 saved rule and 2 jobs" in cli("backup", first).stdout
    monkeypatch.setenv("HCRLAB_DATABASE_URL", url)
    assert cli("restore", first).returncode == cli("backup", second).returncode == 0
    monkeypatch.delenv("HCRLAB_DATABASE_URL")
    monkeypatch.setenv("HCRLAB_DATA_DIR", str(tmp_path / "other"))
    assert cli("restore", second).returncode == 0
    for settings in ({"database_url": url}, {"data_dir": tmp_path / "other"}):
        with opened(**settings) as restored:
            work_through(restored)
            assert [FORMATS["json"].write(results.table_of(restored, job)) for job in (done, unfinished)] == [
                expected
            ] * 2
            assert [found.rule for found in saved_rules.listed(restored, trl)] == [trl.rule(multiplier=0.9)]
            assert saved_rules.save(restored, trl, "New", trl.rule()).name == "saved:3"


def test_backup_and_restore_refuse_to_destroy_anything_unasked(store, trl, tmp_path, cli, monkeypatch):
    monkeypatch.setenv("HCRLAB_DATA_DIR", str(tmp_path))
    saved_rules.save(store, trl, "Old", trl.rule())
    cli("backup", "good")
    saved_rules.save(store, trl, "New", trl.rule())
    (tmp_path / "cut").write_bytes((tmp_path / "good").read_bytes()[:9000])
    assert "already exists" in cli("backup", "good").stderr
    assert "is the database itself" in cli("backup", "hcrlab.sqlite", "--overwrite").stderr
    assert "already holds work" in cli("restore", "good").stderr
    assert "cut: is not a backup" in cli("restore", "cut", "--replace").stderr
    assert len(saved_rules.listed(store, trl)) == 2
    cli("restore", "good", "--replace")
    assert [found.label for found in saved_rules.listed(store, trl)] == ["Old"]


def test_a_database_from_before_jobs_opens_whole(trl, tmp_path):
    with closing(connect(Settings(data_dir=tmp_path))) as old:
        old.migrate("0001")
    with closing(sqlite3.connect(tmp_path / "hcrlab.sqlite")) as raw, raw:
        raw.execute("INSERT INTO saved_rules VALUES (1, 'trl', 'Old', '{\"family\": \"constant\"}', '2026-01-01')")
        assert not raw.execute("SELECT * FROM sqlite_master WHERE name = 'jobs'").fetchall()
    with opened(data_dir=tmp_path) as new:
        assert [found.label for found in saved_rules.listed(new, trl)] == ["Old"]


@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_processes_that_start_together_migrate_once(request, tmp_path, database):
    url = request.getfixturevalue("postgres").new_database() if database == "postgresql" else f"sqlite:///{tmp_path}/db"
    code = "from hcrlab.store import *; from hcrlab.settings import *; input('ready\\n'); open_store(Settings())"
    options = {"env": os.environ | {"HCRLAB_DATABASE_URL": url}, "stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    processes = [subprocess.Popen([sys.executable, "-c", code], bufsize=0, **options) for _ in range(3)]
    for process in processes:
        process.stdout.readline()
    for process in processes:
        process.stdin.write(b"\n")
    for process in processes:
        process.communicate(timeout=60)
    assert [process.returncode for process in processes] == [0] * 3
    with opened(database_url=url) as store, store.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), Base.metadata) == []


def test_the_compose_file_fits_its_schema_and_is_safe():
    subprocess.run(
        [BIN / "check-jsonschema", "--builtin-schema=vendor.compose-spec", ROOT / "docker-compose.yml"], check=True
    )
    services = COMPOSE["services"]
    assert [name for name, service in services.items() if "ports" in service] == ["api"]
    assert all("healthcheck" in service and "container_name" not in service for service in services.values())
    passwords = [
        v for service in services.values() for k, v in service.get("environment", {}).items() if "PASSWORD" in k
    ]
    assert len(passwords) == 3
    assert all(password.startswith("${POSTGRES_PASSWORD:?") for password in passwords)
    assert services["postgres"]["volumes"][0].split(":")[0] in COMPOSE["volumes"]
    assert "\nUSER hcrlab\n" in (ROOT / "Dockerfile").read_text()


def test_the_compose_files_commands_and_health_checks_work_as_plain_processes(tmp_path, cluster, postgres, redis):
    api, working = COMPOSE["services"]["api"], COMPOSE["services"]["worker"]
    own = {
        "postgres:5432/hcrlab": cluster["HCRLAB_DATABASE_URL"].partition("@")[2],
        "redis:6379": f"127.0.0.1:{redis.port}",
        "${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}": postgres.PASSWORD,
        "${HCRLAB_PUBLIC_URL:-}": "https://lab.example",
        "${FORWARDED_ALLOW_IPS:-127.0.0.1,::1}": "127.0.0.2",
        "0.0.0.0": "127.0.0.1",
        "8000": "0",
    }

    def local(text):
        for theirs, ours in own.items():
            if theirs in text:
                return text.replace(theirs, ours)
        return text

    environment = cluster | {key: local(value) for key, value in api["environment"].items()}

    def healthy(service):
        _, program, *arguments = map(local, service["healthcheck"]["test"])
        return subprocess.run([BIN / program, *arguments], env=os.environ | environment).returncode == 0

    assert api["command"][:2] == ["hcrlab", "serve"]
    with serving(tmp_path, *map(local, api["command"][2:]), **environment) as server:
        own["8000"] = str(server.port)
        assert healthy(api)
        assert call(server, "GET", "/fisheries").status_code == 401
        key = re.search(r"https://lab.example/#setup=(\S+)", server.said)[1]
        first = {"key": key, "name": "first", "password": "a long password"}
        server.headers = {
            "Authorization": f"Bearer {call(server, 'POST', '/setup', json=first).cookies['hcrlab_session']}"
        }
        # Six people mistype a password. Behind a proxy that is not trusted, they count as one.
        for proxy, last in (("127.0.0.2", 401), ("127.0.0.1", 429)):
            with httpx2.Client(transport=httpx2.HTTPTransport(local_address=proxy), timeout=30) as client:
                for person in range(6):
                    wrong, whose = {"name": "first", "password": "mistyped"}, {"X-Forwarded-For": f"127.0.1.{person}"}
                    answer = client.post(f"{server.url}/api/v1/session", json=wrong, headers=whose)
            assert answer.status_code == last
        assert not healthy(working)
        with worker(environment, [str(BIN / working["command"][0]), *working["command"][1:]]):
            assert_undisturbed(server, submit(server))
            wait_for(lambda: healthy(working), "the worker's health check")


AWKWARD = ["Final?", "a%20b", "No. #1 & 2", "file:x", "é ;@"]


@pytest.mark.parametrize("folder", AWKWARD)
def test_a_path_is_never_read_as_a_url(trl, tmp_path, cli, monkeypatch, folder):
    (tmp_path / folder).mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / folder))
    monkeypatch.setenv("HCRLAB_DATA_DIR", f"{folder}/old")
    with opened() as old:
        saved_rules.save(old, trl, "Kept", trl.rule())
    assert "Wrote 1 saved rule" in cli("backup", f"{folder}/x?.backup").stdout
    monkeypatch.setenv("HCRLAB_DATA_DIR", f"{folder}/new")
    assert "Restored 1 saved rule" in cli("restore", f"{folder}/x?.backup").stdout
    with opened() as new:
        assert [found.label for found in saved_rules.listed(new, trl)] == ["Kept"]
    assert [path.name for path in tmp_path.iterdir()] == [folder]


def test_jobs_run_from_a_data_folder_with_an_awkward_name(tmp_path):
    with serving(tmp_path / "".join(AWKWARD)) as server:
        options = {"base_url": f"{server.url}/api/v1", "trust_env": False, "timeout": 60}
        with httpx2.Client(**options) as client:
            job = client.post("/jobs", json={"fishery": "trl", "replicates": 5}).json()["id"]
            wait_for(lambda: client.get(f"/jobs/{job}").json()["status"] == "done", "the job")
    assert [path.name for path in tmp_path.iterdir()] == ["".join(AWKWARD)]


@pytest.mark.parametrize("fault", ["emptied", "a row lost"])
def test_a_backup_that_does_not_read_back_is_not_reported(store, trl, tmp_path, cli, monkeypatch, fault):
    def close_badly(closed, close=Store.close):
        close(closed)
        if closed.file != store.file and fault == "emptied":
            closed.file.write_bytes(b"")
        elif closed.file != store.file:
            with closing(sqlite3.connect(closed.file)) as raw, raw:
                raw.execute("DELETE FROM saved_rules")

    monkeypatch.setenv("HCRLAB_DATA_DIR", str(tmp_path))
    monkeypatch.setattr(Store, "close", close_badly)
    saved_rules.save(store, trl, "Kept", trl.rule())
    (tmp_path / "older").write_text("as it was")
    done = cli("backup", "older", "--overwrite")
    assert (done.stdout, "did not read back" in done.stderr) == ("", True)
    assert (tmp_path / "older").read_text() == "as it was"
