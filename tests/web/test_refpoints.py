"""Reference points as a job, and adopting them."""

import pytest

import hcrlab
from hcrlab.store import library
from tests.science.simple_fishery import simple
from tests.support import edited, work_through
from tests.uploads import TABLE
from tests.web.calls import API

ASKED = {"limit": 100, "trigger": 140, "replicates": 10, "years": 100}
MINE = f"{API}/fisheries/simple"


@pytest.fixture
def job(client, store):
    client.app.state.runner.close()
    library.save(store, simple(catch=50), "Made", 0)
    return client.post(f"{MINE}/reference-points", json=ASKED).raise_for_status().json()["id"]


def adopt(client, job, version=1):
    return client.post(
        f"{MINE}/versions", json={"version": version, "change": {"kind": "reference_points", "job": job}}
    )


def test_the_job_gives_the_direct_answer_and_adopting_it_makes_a_version(client, store, job):
    assert "has not run to its end" in adopt(client, job).json()["detail"]
    work_through(store)
    found = client.get(f"{MINE}/reference-points/{job}").json()
    assert found["points"] == hcrlab.reference_points(simple(catch=50), **ASKED).model_dump(mode="json")
    assert adopt(client, job).json()["version"] == 2
    points = client.get(MINE).json()["reference_points"]
    assert (points["basis"], points["limit"], points["trigger"]) == ("absolute", 100, 140)
    assert points["fmsy"] == round(found["points"]["fmsy"], 3) == found["shown"]["changes"]["fmsy"]
    assert client.get(f"{MINE}/reference-points/{job}").json()["shown"]["changes"] == {}
    assert client.get(f"{MINE}@1").json()["reference_points"]["limit"] == 0.2


def test_points_from_before_a_change_of_the_model_cannot_be_adopted(client, store, job):
    work_through(store)
    library.save(store, edited(simple(catch=50), {"recruitment.steepness": 0.5}), "Edited", 1)
    assert "have changed since job" in client.get(f"{MINE}/reference-points/{job}").json()["shown"]["why_not"]
    assert adopt(client, job, version=2).status_code == 409


def test_a_job_is_shown_only_with_its_own_fishery_and_has_no_table(client, job):
    assert "is of another fishery" in client.get(f"{API}/fisheries/trl/reference-points/{job}").json()["detail"]
    assert client.get(f"{API}/jobs/{job}/results").status_code == 409


def test_settings_that_clash_are_refused_by_name(client):
    answer = client.post(f"{API}/fisheries/trl/reference-points", json=ASKED | {"trigger": 50})
    assert answer.json()["detail"] == "trigger: must be at least the limit, 100"


def test_a_bundled_fishery_is_told_how_to_adopt(client, store):
    client.app.state.runner.close()
    route = f"{API}/fisheries/trl/reference-points"
    job = client.post(route, json=ASKED | {"oms": ["OM1"]}).json()["id"]
    work_through(store)
    assert "first make a copy" in client.get(f"{route}/{job}").json()["shown"]["by_hand"]


def test_a_surplus_production_model_is_refused_by_name(client, store, tmp_path):
    (tmp_path / "pool.csv").write_text(TABLE)
    library.save(store, pool := hcrlab.import_sources(tmp_path / "pool.csv"), "Made", 0)
    answer = client.post(f"{API}/fisheries/{pool.name}/reference-points", json=ASKED)
    assert f"of {pool.name} is a surplus-production model" in answer.json()["detail"]
