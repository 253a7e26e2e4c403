"""Every bundled fishery works everywhere."""

import pytest
from plotly.graph_objects import Figure

from hcrlab.figures import FIGURES
from hcrlab.fishery import bundled_names
from tests.web.calls import submit

pytestmark = pytest.mark.parametrize("name", bundled_names())


def test_it_is_tuned_live_and_a_job_on_all_its_models_gives_the_same_numbers(client, name):
    oms = [om["name"] for om in client.get(f"/api/v1/fisheries/{name}").json()["oms"]]
    futures = {"fishery": name, "oms": oms, "replicates": 5}
    live = client.post("/api/v1/evaluate", json=futures | {"figures": list(FIGURES)}).json()
    assert all(Figure(spec).data for spec in live["figures"].values())
    assert client.post("/api/v1/replay", json=futures | {"future": 1}).json()["years"][-1]["working"]
    job = submit(client, **futures)
    (stored,) = client.get(f"{job}/results").json()["rules"]
    assert (stored["statistics"], stored["by_om"]) == (live["statistics"], live["by_om"])
    # Robustness tests are reported, and leave the pooled figures alone.
    assert (
        client.post("/api/v1/evaluate", json={"fishery": name, "replicates": 5}).json()["statistics"]
        == live["statistics"]
    )
    assert [client.get(f"{job}/table.{ending}").status_code for ending in ("csv", "xlsx", "docx", "html")] == [200] * 4
    compared = client.post(
        "/api/v1/compare", json={"fishery": name, "job": 1, "om": oms[-1], "figures": ["worms", "risk"]}
    )
    assert all(Figure(spec).data for spec in compared.json()["figures"].values())


def test_each_of_its_models_is_described(client, name):
    for om in client.get(f"/api/v1/fisheries/{name}").json()["oms"]:
        about = client.get(f"/api/v1/fisheries/{name}/models/{om['name']}").json()
        assert len(about["assumptions"]) > 3
        assert about["reference_points"]["rows"]
        assert all(Figure(spec).data for spec in about["figures"].values())
        assert name == "trl" or about["fit"]["verdict"].startswith("Converged")
    assert client.get(f"/api/v1/fisheries/{name}/models/nope").status_code == 404


def test_the_data_screen_is_told_which_catches_are_no_record(client, name):
    expected = {"trl": "recorded", "scrl": "estimated", "hake": "estimated", "nightingale": "assumed"}
    assert client.get(f"/api/v1/fisheries/{name}/workings").json()["past_catch"] == expected[name]
