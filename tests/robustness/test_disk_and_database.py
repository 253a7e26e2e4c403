"""A full disk, a read-only folder, a damaged database and a newer one: each is named, and nothing is destroyed."""

import resource

import psutil
import pytest
from sqlalchemy import event

from hcrlab.jobs import leases, worker
from hcrlab.version import __version__
from tests.databases import RELEASES, contents, signed_in, sql
from tests.jobs.remote import assert_undisturbed, state, submit
from tests.robustness.disks import full_disk, read_only
from tests.services import wait_for
from tests.support import serving, work_through

SERVE, ADD = ("serve", "--port", 0, "--no-browser"), ("user", "add", "new")
RESTORE = ("restore", RELEASES[-1] / "hcrlab.sqlite", "--replace")
RUN = ("run", "trl", "--replicates", 2, "--years", 3)


def assert_refused(outcome, words):
    status, said = outcome
    assert (status, said.count("\n")) == (2, 1), said
    assert words in said


def files_in(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


@pytest.fixture
def used(database, cli):
    """As a server leaves it: up to date, and with a write-ahead log."""
    assert cli("user", "list") == (0, "")
    return database


@pytest.mark.parametrize("command", [SERVE, ADD, RESTORE])
def test_a_full_disk_is_named_at_the_start(used, cli, command):
    before = contents(used)
    with full_disk():
        outcome = cli(*command)
    assert_refused(outcome, "disk may be full")
    assert contents(used) == before


@pytest.mark.parametrize("command", [SERVE, ADD, RESTORE])
@pytest.mark.parametrize("what", ["folder", "file"])
def test_a_read_only_folder_or_file_is_named_at_the_start(used, cli, command, what):
    before = used.read_bytes()
    with read_only(used if what == "file" else used.parent):
        assert_refused(cli(*command), "is read-only")
    assert used.read_bytes() == before


def test_a_database_in_a_read_only_folder_can_still_be_backed_up(used, cli, tmp_path):
    with read_only(used.parent, used):
        assert cli("backup", "rescued") == (0, "")
    apart = {"workers": None, "sqlite_sequence": None}
    assert contents(tmp_path / "rescued") | apart == contents(used) | apart


def scribbled(content, database):
    """Over the page of saved rules, which nothing reads at the start."""
    ((page,),) = sql(database, "SELECT rootpage FROM sqlite_master WHERE name = 'saved_rules'")
    ((size,),) = sql(database, "PRAGMA page_size")
    return content[: (page - 1) * size] + b"\xff" * size + content[page * size :]


@pytest.mark.parametrize("damage", [lambda own, _: own[: len(own) // 2], lambda own, _: b"text" + own[4:], scribbled])
def test_a_damaged_database_is_left_as_it_is_and_the_advice_works(used, cli, tmp_path, damage):
    assert cli("backup", "good") == (0, "")
    good = (tmp_path / "good").read_bytes()
    used.write_bytes(damaged := damage(used.read_bytes(), used))
    for command in (SERVE, ADD, RESTORE, ("backup", "good", "--overwrite")):
        assert_refused(cli(*command), f"{used} is damaged")
    assert (used.read_bytes(), (tmp_path / "good").read_bytes()) == (damaged, good)
    used.rename(tmp_path / "aside")
    assert_refused(cli("restore", "aside"), "It is damaged")
    assert cli("restore", "good") == (0, "")


def test_a_newer_database_is_left_as_it_is(used, cli, tmp_path):
    sql(used, "UPDATE alembic_version SET version_num = '9999'")
    before = used.read_bytes()
    for command in (SERVE, ADD, RESTORE, ("backup", "b")):
        assert_refused(cli(*command), f"{used} was written by a newer release")
    newer = used.rename(tmp_path / "newer")
    assert_refused(cli("restore", newer), "newer: was written by a newer release")
    assert newer.read_bytes() == before


def test_a_server_stops_writing_once_a_newer_release_has_opened_its_database(database):
    with signed_in(database) as client:
        sql(database, "UPDATE alembic_version SET version_num = '9999'")
        before, answer = contents(database), client.delete("/jobs/2")
        assert (answer.status_code, contents(database)) == (503, before)
        assert "newer release" in answer.json()["detail"]


def test_a_server_on_a_full_disk_refuses_changes_and_goes_on_with_the_rest(database):
    with signed_in(database) as client:
        before = contents(database)
        with full_disk():
            refused = [client.post("/fisheries/trl/rules", json={"name": "New"}), client.delete("/jobs/2")]
            refused.append(client.get("/jobs/2/table.xlsx"))  # which needs temporary files
            served = [client.get("/jobs/2/table.csv"), client.post("/evaluate", json={"fishery": "example"})]
        assert [own.status_code for own in (*refused, *served)] == [503, 503, 503, 200, 200]
        assert all("cannot be written" in own.json()["detail"] for own in refused)
        assert contents(database) == before
        assert client.post("/fisheries/trl/rules", json={"name": "New"}).status_code == 201


def test_a_damaged_value_is_named_and_spares_the_rest(database):
    def flip(table, column):
        for row, blob in sql(database, f"SELECT rowid, {column} FROM {table}"):
            sql(database, f"UPDATE {table} SET {column} = ? WHERE rowid = ?", blob[:300] + bytes(99) + blob[399:], row)

    flip("results", "summaries")
    flip("parts", "arrays")
    sql(database, "UPDATE saved_rules SET document = '{\"fam' WHERE id = 1")
    sql(database, "UPDATE meetings SET title = CAST(x'ff' AS TEXT)")
    sql(database, "UPDATE jobs SET version = ?", __version__)  # or the unfinished one would fail for its age
    with signed_in(database) as client:
        for path in ("/jobs/2/results", "/fisheries/example/rules", "/meetings"):
            answer = client.get(path)
            assert (answer.status_code, "is damaged" in answer.json()["detail"]) == (503, True), path
        work_through(client.app.state.store, 5)
        assert "is damaged" in client.get("/jobs/4").json()["error"]
        assert client.get("/fisheries/trl/rules/2").status_code == 200


def test_a_batch_waits_out_a_full_disk_and_is_not_counted_as_lost(database, monkeypatch):
    monkeypatch.setattr(worker, "PAUSE", 0.001)
    with signed_in(database) as client:
        store, tries, said = client.app.state.store, [], []
        job = client.post("/jobs", json={"fishery": "trl", "replicates": 20}).json()["id"]
        client.post("/jobs/4/cancel")
        sql(database, "VACUUM")
        (batch,) = leases.waiting(store, 1)

        @event.listens_for(store.engine, "begin")
        def fill_for_a_long_while(connection):
            tries.append(None)
            full = 1 < len(tries) < 5 * worker.PATIENCE  # from just after the batch is taken
            connection.connection.execute(f"PRAGMA max_page_count = {1 if full else 10**6}")

        assert worker.BatchWorker(store, "test", on_trouble=said.append).do(batch)
        assert ["its disk is full" in own for own in said] == [True, False]
        work_through(store)
        assert client.get(f"/jobs/{job}").json()["status"] == "done"


def test_a_job_says_that_it_waits_for_room_and_then_gives_the_same_numbers(tmp_path, laptop, gate):
    gate.shut()
    with serving(tmp_path, **laptop, HCRLAB_PROCESSES="1") as server:
        job = submit(server)
        processes = [psutil.Process(pid) for pid in (server.process.pid, *gate.holding())]
        usual = resource.getrlimit(resource.RLIMIT_FSIZE)
        for process in processes:
            process.rlimit(resource.RLIMIT_FSIZE, (0, usual[1]))
        gate.open()
        assert "disk may be full" in wait_for(lambda: state(server, job)["waiting"], "the job to say why it waits")
        for process in processes:
            process.rlimit(resource.RLIMIT_FSIZE, usual)
        assert_undisturbed(server, job)


@pytest.mark.parametrize(
    "command",
    [(*RUN, "--out", "old.csv"), (*RUN, "--out", "old.xlsx"), ("backup", "old.csv", "--overwrite")],
)
def test_an_existing_file_survives_a_failed_write(used, cli, tmp_path, command):
    assert cli(*RUN)[0] == 0
    for name in ("old.csv", "old.xlsx"):
        (tmp_path / name).write_text("Last year's")
    before = files_in(tmp_path)
    with full_disk(40_000 if command[0] == "backup" else 2000):
        outcome = cli(*command)
    assert_refused(outcome, "cannot be written")
    with read_only(tmp_path):
        assert_refused(cli(*command), "cannot be written: Permission denied")
    assert files_in(tmp_path) == before


def test_a_fit_that_cannot_be_written_keeps_the_old_one_and_leaves_no_half_fishery(cli, tmp_path):
    assert cli("new", "own")[0] == 0
    before = files_in(tmp_path / "own")
    room = len(before["estimates.json"]) // 2  # enough for the files that come before it
    for command in (("fit", "own", "--om", "base"), ("fit", "own", "--om", "base", "--out", "out"), ("new", "out")):
        with full_disk(room):
            outcome = cli(*command)
        assert_refused(outcome, "estimates.json cannot be written")
        with read_only(tmp_path, *tmp_path.iterdir()):
            assert_refused(cli(*command), "cannot be written: Permission denied")
    assert (files_in(tmp_path / "own"), files_in(tmp_path / "out")) == (before, {})
