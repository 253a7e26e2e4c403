import sqlite3
from contextlib import closing

import pytest

from hcrlab.settings import Settings
from hcrlab.store import library, objectives, open_store
from tests.support import ROOT, edited, work_through
from tests.web.calls import finished

GENTLE = [None] * 6 + [1.9, 2.4, 2.0, 1.6, 1.3]


def objective(label, at_least):
    return {"label": label, "statistic": "catch_mean", "at_least": at_least}


def bars(client):
    found = client.get("/api/v1/fisheries/mine/objectives").json()
    return {own["label"]: own["at_least"] for own in found["objectives"]}


def test_a_change_to_the_files_objectives_holds_and_other_edits_are_kept(client, store, trl):
    def write(version, *stated):
        library.save(store, edited(trl, {"name": "mine", "objectives": list(stated)}), "", version)

    write(0, objective("a", 1), objective("b", 1), objective("c", 1))
    edits = {"revision": 0, "objectives": [objective(label, 2) for label in "abcd"]}
    assert client.put("/api/v1/fisheries/mine/objectives", json=edits).is_success
    write(1, objective("a", 1), objective("b", 3), objective("e", 3))
    assert bars(client) == {"a": 2, "b": 3, "d": 2, "e": 3}
    judged = client.post("/api/v1/evaluate", json={"fishery": "mine", "figures": []}).json()["objectives"]
    assert [own["label"] for own in judged] == list("abde")

    assert client.put("/api/v1/fisheries/mine/objectives", json=edits | {"revision": 1}).status_code == 409
    assert client.put("/api/v1/fisheries/mine/objectives", json=edits | {"revision": 2}).is_success
    assert bars(client) == dict.fromkeys("abcd", 2)


def test_so_it_does_over_edits_that_the_first_release_stored(tmp_path):
    (tmp_path / "hcrlab.sqlite").write_bytes((ROOT / "tests/fixtures/release-0.1/hcrlab.sqlite").read_bytes())
    with closing(open_store(Settings(data_dir=tmp_path))) as store:
        with closing(sqlite3.connect(tmp_path / "hcrlab.sqlite")) as database:
            ((name,),) = database.execute("select fishery from objective_sets")
        fishery = library.load(store, name)
        before = objectives.current(store, fishery)[1]
        stated = [*fishery.document["definition"]["objectives"], objective("New", 5)]
        after = objectives.current(store, edited(fishery, {"objectives": stated}))[1]
    assert [own.label for own in after] == [*(own.label for own in before), "New"]


@pytest.fixture
def uninformed(store, trl):
    library.save(store, edited(trl, {"name": "mine"}, preseason1=GENTLE), "", 0)
    return {"fishery": "mine", "replicates": 2, "years": 3}


def test_jobs_searches_and_comparisons_carry_the_fisherys_cautions(client, store, uninformed):
    cautions = client.post("/api/v1/evaluate", json=uninformed).json()["cautions"]
    assert "not been fitted" in cautions[0]
    job = client.post("/api/v1/jobs", json=uninformed).json()["id"]
    plan = {"goal": "frontier", "vary": [{"key": "multiplier"}], "candidates": 8}
    search = client.post("/api/v1/searches", json=uninformed | {"search": plan}).json()["id"]
    work_through(store)
    again = client.post(f"/api/v1/jobs/{job}/rerun").json()["id"]
    for number in (job, search, again):
        assert client.get(f"/api/v1/jobs/{number}").json()["warnings"] == cautions
    for body in (uninformed, {"fishery": "mine", "job": job}):
        assert client.post("/api/v1/compare", json=body).json()["cautions"] == cautions


def test_the_data_screens_fit_takes_in_the_real_index(client, uninformed):
    assert "OM1" in client.get("/api/v1/fisheries/mine/workings").json()["uninformed"]
    finished(client, client.post("/api/v1/fisheries/mine/fits", json={}))
    assert client.get("/api/v1/fisheries/mine/workings").json()["uninformed"] == []
    assert "only recent recruitment" in client.get("/api/v1/fisheries/mine/diagnostics/OM1").json()["verdict"]
