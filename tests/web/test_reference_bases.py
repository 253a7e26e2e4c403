"""A fishery whose reference points are amounts, through the API."""

import io

import numpy as np
import pytest
import rdata

import hcrlab
from hcrlab.exports import FORMATS
from hcrlab.figures.compare import FIGURES
from hcrlab.loading.archive import zipped
from hcrlab.loading.files import files_of
from tests.support import edited, work_through
from tests.uploads import as_guessed, upload

pytestmark = pytest.mark.filterwarnings("ignore:Missing constructor for R class")

API = "/api/v1"
UNIT = "<i>eggs</i>"
BY_TARGET = {"basis": "absolute", "managed_by": "target", "target_harvest_rate": 0.15}
POINTS = BY_TARGET | {"limit": 3000, "target": 3500}


def uploaded(client, fishery):
    answer = client.post(f"{API}/fishery-files", json=upload("fishery.zip", zipped(files_of(fishery))))
    return answer.raise_for_status().json()["name"]


def stored_job(client, name, rule):
    job = client.post(f"{API}/jobs", json={"fishery": name, "replicates": 6, "rules": [{"rule": rule}]}).json()["id"]
    while client.get(f"{API}/jobs/{job}").json()["status"] in ("queued", "running"):
        work_through(client.app.state.store)
    return job


def figures_of(client, name, job):
    body = {"fishery": name, "job": job, "figures": list(FIGURES), "chosen": [0]}
    return client.post(f"{API}/compare", json=body).raise_for_status().json()["figures"]


def test_a_jobs_charts_and_files_are_in_the_fisherys_own_unit(client, trl):
    fishery = edited(trl, {"reference_points": POINTS, "spawning_unit": UNIT})
    name = uploaded(client, fishery)
    job, ssb = (
        stored_job(client, name, "current-tac"),
        hcrlab.evaluate(fishery, "current-tac", replicates=6).series("ssb"),
    )
    figures = figures_of(client, name, job)
    assert (ssb < 3000).any()
    np.testing.assert_allclose(figures["risk"]["data"][0]["y"], 100 * (ssb < 3000).mean(axis=(0, 1)), atol=1e-3)
    np.testing.assert_allclose(figures["kobe"]["data"][0]["x"], np.median(ssb, axis=(0, 1)) / 3500, rtol=1e-4)
    assert figures["kobe"]["layout"]["xaxis"]["title"]["text"].endswith("its target (3,500 &lt;i&gt;eggs&lt;/i&gt;)")
    assert figures["worms"]["layout"]["yaxis"]["title"]["text"] == "Stock, &lt;i&gt;eggs&lt;/i&gt;"
    typical = float(f"{np.median(ssb[..., -1]):.3g}")
    assert figures["worms"]["layout"]["meta"]["finding"] == f"In 2034 the typical stock is {typical:,.0f} {UNIT}"
    files = {end: client.get(f"{API}/jobs/{job}/table.{end}").raise_for_status().content for end in FORMATS}
    series = rdata.read_rds(io.BytesIO(files["slick"])).Timeseries
    assert (series.Code[0], series.Limit[0], series.Target[0]) == ("ssb", 3000, 3500)
    assert b"% of unfished" not in files["brief.html"]
    assert b"&lt;i&gt;eggs" in files["html"]


def test_a_jobs_kobe_plot_sets_each_stock_against_its_own_target(client):
    levels = {"limit": {"paradoxus": 2e5, "capensis": 1e5}, "target": {"paradoxus": 3e5, "capensis": 6.5e5}}
    fishery = edited(hcrlab.load("hake"), {"reference_points": BY_TARGET | levels})
    name, result = uploaded(client, fishery), hcrlab.evaluate(fishery, "current-tac", replicates=6)
    worst = np.minimum(result.series("ssb_paradoxus") / 3e5, result.series("ssb_capensis") / 6.5e5)
    kobe = figures_of(client, name, stored_job(client, name, "current-tac"))["kobe"]
    np.testing.assert_allclose(kobe["data"][0]["x"], np.median(worst, axis=(0, 1)), rtol=1e-4)


def test_editing_a_fishery_keeps_its_basis_and_its_unit(client, trl):
    name = uploaded(client, edited(trl, {"reference_points": POINTS, "spawning_unit": UNIT}))
    tables = as_guessed(client, [upload("new.csv", "year,tac\n2014,700\n")])
    model = {"name": "OM1", "based_on": "OM1", "label": "Alone", "weight": 1, "set": "reference"}
    changes = [
        {"kind": "text", "text": client.get(f"{API}/fisheries/{name}/workings").json()["text"] + "\n"},
        {"kind": "models", "models": [model]},
        {"kind": "uncertainties", "levels": {"steepness": [0.6, 0.8]}},
        {"kind": "data", "files": tables},
    ]
    for version, change in enumerate(changes, 1):
        answer = client.post(f"{API}/fisheries/{name}/versions", json={"version": version, "change": change})
        assert answer.status_code == 201, answer.text
    described = client.get(f"{API}/fisheries/{name}").json()
    assert described["reference_points"] == POINTS | dict.fromkeys(("threshold", "fbar_ages", "fmsy", "trigger"))
    assert (described["limit_in_words"], described["headline_stock"]) == (f"3,000 {UNIT}", "ssb_final")
