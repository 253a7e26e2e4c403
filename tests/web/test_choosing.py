"""Objectives, comparisons and searches through the API."""

import json

import pytest
from plotly.graph_objects import Figure

import hcrlab
from hcrlab.api.searches import SearchInfo
from tests.web.calls import compare, finished, put_objectives, submit

OBJECTIVES, SEARCHES = "/api/v1/fisheries/trl/objectives", "/api/v1/searches"
EARLY = {"label": "Early catch", "statistic": "catch_mean", "at_least": 500, "period": [2016, 2018]}
FUTURES = {"fishery": "trl", "replicates": 20}


def test_edited_objectives_judge_live_rules_and_jobs_alike_and_a_stale_edit_is_refused(client):
    older = int(submit(client, rules=[{"rule": "rhcr7"}]).split("/")[-1])
    assert put_objectives(client, EARLY).json()["shipped"] != []
    assert put_objectives(client).status_code == 409
    assert "has this name" in put_objectives(client, EARLY, EARLY, revision=1).json()["detail"]
    job = int(submit(client, rules=[{"rule": "rhcr7"}]).split("/")[-1])
    (live,) = client.post("/api/v1/evaluate", json={"fishery": "trl", "replicates": 30}).json()["objectives"]
    (stored,) = compare(client, job=job)["rows"][0]["objectives"]
    expected = hcrlab.evaluate("trl", replicates=30).series("catch")[..., 1:4].mean()
    assert [live["achieved"], stored["achieved"]] == pytest.approx([expected] * 2)
    assert compare(client, job=older)["rows"][0]["objectives"][0]["met"] is None


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"statistic": "luck"}, "luck"),
        ({"period": [1990, 2020]}, "2015"),
        ({"at_most": 9}, "either"),
        ({"probability": 0}, "every rule would pass"),
        ({"statistic": "risk_limit_ever"}, "100%"),
    ],
)
def test_a_bad_objective_is_refused_and_the_old_ones_stay(client, change, cause):
    before, answer = client.get(OBJECTIVES).json(), put_objectives(client, EARLY | change)
    assert answer.status_code == 422
    assert cause in answer.json()["detail"]
    assert client.get(OBJECTIVES).json() == before


def test_compare_marks_the_dominated_and_gives_each_figure_from_its_worst_model(client, trl):
    rules = [{"rule": "rhcr7", "set": {"multiplier": 0.85}}, {"rule": "rhcr7", "set": {"multiplier": 0.8}}]
    job = int(submit(client, rules=rules).split("/")[-1])
    pooled, worst = compare(client, job=job), compare(client, job=job, om="worst")
    assert [row["beaten_by"] for row in pooled["rows"]] == [None, 0]
    by_om = hcrlab.evaluate(trl, trl.rule(multiplier=0.8), replicates=30).statistics.by_om.values()
    shown = worst["rows"][1]["statistics"]
    assert shown["catch_mean"]["median"] == min(table["catch_mean"].median for table in by_om)
    assert shown["aav"]["median"] == max(table["aav"].median for table in by_om)
    assert (pooled["pair"], pooled["paired"][0]["higher"] > 0.5) == ([0, 1], True)


def test_a_frontier_job_gives_what_the_command_line_does_and_stands_behind_the_live_point(cli, client):
    plan = {"goal": "frontier", "vary": [{"key": "multiplier"}, {"key": "weights"}], "candidates": 40}
    job = int(finished(client, client.post(SEARCHES, json=FUTURES | {"search": plan})).split("/")[-1])
    found = SearchInfo.model_validate(client.get(f"{SEARCHES}/{job}").json())
    Figure(found.figure)
    command = "tune trl --frontier --vary multiplier --vary weights --candidates 40 --replicates 20 --json"
    printed = json.loads(cli(command).stdout)
    assert (found.tried, found.outcome.message) == (40, printed["message"])
    assert all(trial["parameters"] in found.points for trial in printed["front"])
    assert found.risk == printed["risk"] == "risk_limit_years"
    assert found.choice_names == {"cautious": "Cautious", "balanced": "Balanced", "bold": "Bold"}
    assert found.outcome.model_dump()["choices"] == printed["choices"]
    cautious, balanced, bold = (own.found for own in found.outcome.choices.values())
    assert cautious.catch < balanced.catch < bold.catch
    assert cautious.failed == balanced.failed == bold.failed == []

    def behind(**body):
        answer = client.post("/api/v1/evaluate", json=FUTURES | {"front": job, "figures": ["tradeoff"]} | body).json()
        fronts = [trace for trace in answer["figures"]["tradeoff"]["data"] if trace.get("name") == "The search's front"]
        return [len(trace["x"]) for trace in fronts], "front is hidden" in str(answer["warnings"])

    assert behind() == ([len(printed["front"])], False)
    assert behind(seed=2) == ([], True)
    assert client.get(f"/api/v1/jobs/{job}/results").status_code in (404, 409, 422)


def test_tune_solves_delta_for_the_omps_target(cli):
    command = "tune scrl --rule omp-2008 --vary delta --target ssb_final_over_start.median=1.2 --json"
    printed = json.loads(cli(command).stdout)
    scrl = hcrlab.load("scrl")
    again = hcrlab.evaluate(scrl, scrl.rule("omp-2008", **printed["parameters"])).statistics["ssb_final_over_start"]
    assert again.median == printed["achieved"] == pytest.approx(1.2, abs=1e-4)


@pytest.mark.parametrize("before", [0.1, 0.2])
def test_a_future_exactly_on_the_threshold_passes_on_a_job_whatever_it_was_submitted_under(client, trl, before):
    safe = {"label": "Safe", "statistic": "risk_limit_years", "at_most": 0.1, "probability": 0.9}
    put_objectives(client, safe | {"at_most": before})
    job = int(submit(client, rules=[{"rule": "constant", "set": {"tac": 1300}}]).split("/")[-1])
    put_objectives(client, safe, revision=1)
    years = (hcrlab.evaluate(trl, trl.rule("constant", tac=1300), replicates=30).series("depletion") < 0.32).sum(axis=2)
    assert (years == 2).any()
    assert compare(client, job=job)["rows"][0]["objectives"][0]["achieved"] == pytest.approx((years <= 2).mean())


def test_rules_that_run_no_risk_are_drawn_at_the_start_of_its_axis(client):
    body = {"fishery": "nightingale", "replicates": 5, "figures": ["tradeoff"]}
    left, right = client.post("/api/v1/compare", json=body).json()["figures"]["tradeoff"]["layout"]["xaxis"]["range"]
    assert -0.1 * right < left < 0
