import json
import re

import pytest

import hcrlab
from hcrlab.api.evaluate import Evaluation
from hcrlab.figures import FIGURES

SUMMARY = {"mean", "median", "p05", "p25", "p75", "p95", "min", "max", "se"}


def evaluate(client, **body):
    return client.post(
        "/api/v1/evaluate", content=json.dumps({"fishery": "trl"} | body), headers={"Content-Type": "application/json"}
    )


def test_http_gives_the_python_apis_numbers_in_the_documented_shape(client, trl):
    answer = evaluate(client, rule="rhcr7", set={"multiplier": 0.9}, replicates=50, seed=3).json()
    assert Evaluation.model_validate(answer).model_dump() == answer
    result = hcrlab.evaluate(trl, trl.rule("rhcr7", multiplier=0.9), replicates=50, seed=3)
    assert answer["statistics"] == {key: summary._asdict() for key, summary in result.statistics.items()}
    assert answer["by_om"]["OM3"]["aav"] == result.by_om["OM3"]["aav"]._asdict()
    assert set(answer["statistics"]["aav"]) == SUMMARY
    assert list(answer["figures"]) == ["tradeoff", "worms", "diagram"]


@pytest.mark.parametrize("name", ["trl", "scrl", "nightingale", "hake"])
def test_the_bundled_fisheries_follow_a_slider_with_all_their_futures(client, name):
    assert evaluate(client, fishery=name, figures=[], statistics=[]).json()["preview_replicates"] is None


def test_the_fishery_route_lists_models_presets_and_parameters(client):
    assert "trl" in [fishery["name"] for fishery in client.get("/api/v1/fisheries").json()]
    about = client.get("/api/v1/fisheries/trl").json()
    assert [om["name"] for om in about["oms"] if om["set"] == "reference"] == ["OM1", "OM2", "OM3", "OM4"]
    assert about["presets"][0]["parameters"]["weights.preseason1"] == 0.7
    regression = about["families"]["regression"]
    assert regression["parameter_schema"]["properties"]["multiplier"]["minimum"] == 0
    assert all(control["label"] and control["help"] for control in regression["controls"])
    assert client.get("/api/v1/fisheries/nope").status_code == 404
    assert client.get("/api/v1/health").status_code == 200


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"fishery": "nope"}, "fishery"),
        ({"fishery": "../seeds/trl"}, "fishery"),
        ({"rule": "nope"}, "rule"),
        ({"rule": "saved:99"}, "rule"),
        ({"replicate": 5}, "replicate"),
        ({"set": {"nope": 1}}, "nope"),
        ({"set": {"\ud800": 1}}, " "),
        ({"set": {"multiplier": -1}}, "multiplier"),
        ({"set": {"multiplier": float("nan")}}, "multiplier"),
        ({"set": {"multiplier": 10**400}}, "multiplier"),
        ({"set": {"multiplier": None}}, "multiplier"),
        ({"set": {"max_tac": float("inf")}}, "max_tac"),
        ({"set": {"weights": 3, "weights.cpue_tib": 1}}, "weights.cpue_tib"),
        ({"rule": "hcr4", "set": {"weights.preseason1": 0}}, "weights"),
        ({"set": {"min_tac": 1001}}, "min_tac"),
        ({"replicates": 0}, "replicates"),
        ({"replicates": float("nan")}, "replicates"),
        ({"years": -1}, "years"),
        ({"seed": -1}, "seed"),
        ({"oms": ["OM9"]}, "oms"),
        ({"oms": []}, "oms"),
        ({"figures": ["nope"]}, "figures"),
        ({"across": "nope"}, "across"),
        ({"period": [2000, 2020]}, "period"),
        ({"assumptions": {"survey_error": -1}}, "assumptions.survey_error"),
        ({"assumptions": {"missed_survey_year": 2050}}, "assumptions.missed_survey_year"),
        ({"pinned": {"set": {"multiplier": -1}}}, "pinned.multiplier"),
    ],
)
def test_bad_input_gets_a_422_that_names_the_field(client, body, field):
    answer = evaluate(client, **body)
    assert (answer.status_code, answer.json()["field"]) == (422, field)
    assert answer.json()["detail"].startswith(f"{field}: ")


@pytest.mark.parametrize("content", [b"", b"{", b"[1]", b"\xff"])
def test_a_body_that_is_no_json_object_is_refused(client, content):
    answer = client.post("/api/v1/evaluate", content=content, headers={"Content-Type": "application/json"})
    assert answer.status_code in (400, 422)
    assert "body" in answer.json()["detail"]


@pytest.mark.parametrize(
    ("body", "limit"),
    [({"replicates": 10**9}, "2000"), ({"years": 10**6}, "100"), ({"replicates": 2000, "years": 100}, "160,000")],
)
def test_too_large_a_live_request_is_refused_with_the_limit(client, body, limit):
    answer = evaluate(client, **body)
    assert answer.status_code == 422
    assert limit in answer.json()["detail"]


@pytest.mark.parametrize(
    "body",
    [
        {"rule": "constant", "set": {"tac": 1e9}, "years": 100},
        {"rule": "constant", "set": {"tac": 1e-320}},
        {"rule": "no-fishing", "years": 1},
        {"set": {"multiplier": 100, "max_tac": None, "base": "tac", "average_years": 1}, "years": 100},
        {"set": {"survey_limit": 100}, "assumptions": {"missed_survey_chance": 1}},
    ],
)
def test_extremes_give_only_finite_numbers(client, body):
    answer = evaluate(client, replicates=3, figures=list(FIGURES), **body)
    assert answer.status_code == 200
    # NaN and infinity would be written as null.
    assert not re.search("null", json.dumps([answer.json()[part] for part in ("statistics", "by_om", "others")]))


def test_the_pinned_rule_is_evaluated_on_the_same_futures(client):
    pinned = evaluate(client, pinned={"set": {"multiplier": 0.8}}, seed=5).json()["others"][-1]
    alone = evaluate(client, set={"multiplier": 0.8}, seed=5).json()
    assert (pinned["role"], pinned["label"]) == ("pinned", "rHCR7 (multiplier 0.8)")
    assert pinned["statistics"]["catch_mean"] == alone["statistics"]["catch_mean"]


def test_a_jump_from_the_history_is_explained_only_where_there_is_one(client):
    def notes(sector):
        asked = {"fishery": "trl", "replicates": 20, "figures": ["worms"], "sector": sector}
        return client.post("/api/v1/evaluate", json=asked).json()["figures"]["worms"]["layout"]["meta"].get("notes")

    (note,) = notes("tib")
    assert "from 132 t in 2014 to about 292 t in 2015, because the futures give it 38% of the agreed 769 t" in note
    assert not notes(None)


def test_a_family_that_is_not_offered_is_explained(client):
    about = client.get("/api/v1/fisheries/hake").json()
    assert "target-f" not in about["families"]
    assert any("(ICES advice rule) needs an assessment by age" in reason for reason in about["unsuited"])
