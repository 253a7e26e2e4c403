"""The scorecard, the grid of rules by models, and tuning to the same risk, through the API."""

import csv
import io
import json

import numpy as np
import pytest

import hcrlab
from hcrlab.api.compare import Compared
from hcrlab.api.same_risk import SameRiskInfo
from hcrlab.figures.compare import FIGURES
from tests.web.calls import compare, put_objectives, submit

ROBUSTNESS, SAME_RISK = "/api/v1/compare/robustness", "/api/v1/compare/same-risk"


def job_of(client, *rules, **more):
    return int(submit(client, rules=list(rules), **more).split("/")[-1])


def numbers(lines):
    return [line["number"] for line in lines]


def test_a_hake_grid_opens_on_distinct_rules_and_its_front_passes_through_the_current_tac(client):
    grid = {"rule": "index-trend", "grid": {"multiplier": [0.5, 0.55, 0.6, 0.65, 0.9, 0.95, 1, 1.05]}}
    job = job_of(client, grid, {"rule": "no-fishing"}, {"rule": "current-tac"}, fishery="hake")
    found = compare(client, fishery="hake", job=job)
    rows, ranked = found["rows"], numbers(found["scorecard"]["ranked"])
    catches = [row["statistics"]["catch_mean"]["median"] for row in rows]
    assert catches[:4] == pytest.approx([catches[0]] * 4, rel=0.01)
    assert ranked[0] == 9
    assert not {0, 1, 2, 3, 8} & {*ranked, *found["chosen"]}
    assert rows[0]["beaten_by"] == 9
    assert (rows[8]["option"], rows[8]["beaten_by"]) == (False, None)
    front = found["figures"]["tradeoff"]["data"][0]
    assert np.interp(100 * rows[9]["statistics"][found["risk"]]["mean"], front["x"], front["y"]) >= catches[9] - 1


def test_with_nothing_saved_the_featured_rules_follow_the_reference_rules_here_and_in_the_download(client, trl):
    found = Compared.model_validate(compare(client, against={}, figures=list(FIGURES)))
    featured = [rule.name for rule in trl.featured_rules()]
    assert [row.name for row in found.rows] == ["no-fishing", "current-tac", *featured]
    assert found.scorecard.baseline.number == 2
    assert found.scorecard.finding == "“rHCR8: less weight on surveys” beats the baseline"
    assert found.rows[found.scorecard.ranked[-1].number].name == "current-tac"  # which misses an objective
    assert all(figure["layout"]["meta"]["finding"] for figure in found.figures.values())
    table = client.post("/api/v1/table.csv", json={"fishery": "trl", "replicates": 5}).content.decode("utf-8-sig")
    labels = dict.fromkeys(row["rule"] for row in csv.DictReader(io.StringIO(table)))
    assert list(labels) == [row.label for row in found.rows]


@pytest.mark.parametrize("view", [{}, {"om": "OM2"}, {"om": "worst"}, {"sector": "tib"}])
def test_a_rule_gives_way_to_the_baseline_only_if_its_verdict_agrees(client, view):
    grid = {"grid": {"multiplier": [0.99, 1.001, 1.01], "slope_years": [3, 5, 7]}}
    found = compare(client, job=job_of(client, grid), against={}, **view)
    scorecard, rows = found["scorecard"], found["rows"]
    folded = {line["number"]: line["card"]["verdict"]["overall"] for line in scorecard["folded"]}
    assert {folded[row["number"]] for row in rows if row["same_as"] == 9} == {"same"}
    assert {folded[row["number"]] for row in rows if row["beaten_by"] == 9} <= {"worse"}
    assert {line["card"]["verdict"]["overall"] for line in scorecard["ranked"]} <= {"better", "mixed"}


def test_a_job_gains_its_baseline_only_when_asked_and_with_the_verdict_that_tune_gives(client):
    job = job_of(client, {"set": {"multiplier": 1.02}}, seed=3)
    assert len(compare(client, job=job)["rows"]) == 1
    asked = {"against": {"rule": "hcr4"}, "sector": "tib"}
    scorecard = compare(client, job=job, figures=["worms"], **asked)["scorecard"]
    live = {"fishery": "trl", "replicates": 30, "seed": 3, "set": {"multiplier": 1.02}, "figures": []}
    assert (scorecard["baseline"]["number"], scorecard["notes"]) == (1, [])
    shown = client.post("/api/v1/evaluate", json=live | asked).json()["verdict"]
    del shown["changes"]["catch_bad_year"]  # which needs every year of every future
    assert scorecard["ranked"][0]["card"]["verdict"] == shown


def test_a_job_too_large_for_its_baseline_still_opens(client, monkeypatch):
    monkeypatch.setattr("hcrlab.jobs.baseline.MAX_WORK", 100)
    scorecard = compare(client, job=job_of(client, {"rule": "hcr4"}), against={})["scorecard"]
    assert (scorecard["baseline"], numbers(scorecard["ranked"])) == (None, [0])
    assert "too large" in scorecard["notes"][0]


def test_a_rule_that_meets_an_objective_is_not_folded_under_one_that_misses_it(client):
    job = job_of(client, {"grid": {"multiplier": [1, 1.001]}})
    low, high = (row["statistics"]["catch_mean"]["mean"] for row in compare(client, job=job)["rows"])
    put_objectives(client, {"label": "Enough", "statistic": "catch_mean", "at_least": (low + high) / 2})
    scorecard = compare(client, job=job, against={})["scorecard"]
    assert numbers(scorecard["ranked"]) == [1]
    assert scorecard["finding"] == "The baseline misses one objective. “rHCR7 (multiplier 1.001)” meets every objective"


@pytest.mark.parametrize("stored", [False, True])
def test_the_grid_judges_each_rule_on_each_model_alone_robustness_tests_included(client, trl, stored):
    put_objectives(client, {"label": "Safe", "statistic": "risk_limit_years", "at_most": 0.02})
    source = {"job": job_of(client, {"rule": "hcr4"}, {"rule": "current-tac"})} if stored else {"replicates": 30}
    grid = client.post(ROBUSTNESS, json={"fishery": "trl", "rules": [1]} | source).json()
    assert [own["om"] for own in grid["models"]] == list(trl.definition.oms)
    risks = [
        hcrlab.evaluate(trl, "current-tac", oms=[om], replicates=30).statistics["risk_limit_years"].mean
        for om in trl.definition.oms
    ]
    expected = [["Safe"] * (risk > 0.02) for risk in risks]
    assert [own["cells"][0]["missed"] for own in grid["models"]] == expected
    assert 0 < expected.count([]) < len(risks)
    first = next(om for om, missed in zip(trl.definition.oms, expected, strict=True) if missed)
    assert grid["breaks"][0][0].startswith(f"Misses “Safe” on {first}")
    assert grid["tallies"] == [f"Holds on {expected.count([])} of {len(risks)}"]


def test_the_same_risk_is_the_same_by_route_and_terminal_and_opens_in_tune(cli, client):
    body = {"fishery": "trl", "replicates": 30}
    found = SameRiskInfo.model_validate(client.post(SAME_RISK, json=body).json())
    printed = json.loads(cli("tune trl --same-risk --replicates 30 --json").stdout)
    assert {own.name: own.changed for own in found.rules} == {own["name"]: own["changed"] for own in printed["rules"]}
    assert found.finding in cli("tune trl --same-risk --replicates 30").stdout
    for own in found.rules:
        asked = body | {"rule": own.name, "set": own.changed, "figures": []}
        shown = client.post("/api/v1/evaluate", json=asked).json()["statistics"]
        assert (shown["risk_limit_years"]["mean"], shown["catch_mean"]["median"]) == (
            own.risk,
            own.card.figures[0].value,
        )


def test_a_grid_of_one_amount_is_tuned_once(client):
    job = job_of(client, {"grid": {"multiplier": [0.9, 1, 1.1]}})
    found = client.post(SAME_RISK, json={"fishery": "trl", "job": job, "risk": 0.03}).json()
    assert len(found["rules"]) == 1
    assert "2 more rules differ" in found["notes"][0]


@pytest.mark.parametrize(
    ("route", "body", "field"),
    [
        (SAME_RISK, {"risk": 0}, "risk"),
        (SAME_RISK, {"risk": 5}, "risk"),
        (SAME_RISK, {"rules": [99]}, "rules"),
        (ROBUSTNESS, {"rules": [-1]}, "rules"),
        ("/api/v1/compare", {"sector": "nobody"}, "sector"),
        ("/api/v1/compare", {"against": {"rule": "nothing"}}, "against.rule"),
    ],
)
def test_a_bad_request_names_its_field(client, route, body, field):
    answer = client.post(route, json={"fishery": "trl", "replicates": 5} | body)
    assert (answer.status_code, answer.json()["field"]) == (422, field)


def test_no_fishing_has_no_swings_to_set_head_to_head(client):
    found = compare(client, replicates=5, pair=[0, 1])
    assert [row["never_fishes"] for row in found["rows"][:2]] == [True, False]
    assert {"aav", found["risk"]} & {own["statistic"] for own in found["paired"]} == {found["risk"]}
