import csv
import io
import json

import pytest

import hcrlab
from tests.web.calls import API, CAUTIOUS, FUTURES, job_of, put_objectives, tune
from tests.web.documents import words_in

OVERCATCH = {"assumptions": {"what_if": "overcatch"}}


def test_a_what_if_gives_the_same_numbers_by_route_terminal_and_python(client, cli):
    listed = client.get(f"{API}/fisheries/trl").json()["what_ifs"][0]
    assert listed == {
        "key": "overcatch",
        "label": "Catches are 10% above the TAC",
        "assumptions": {"implementation_bias": 0.1},
        "status": "assumed",
    }
    expected = hcrlab.evaluate("trl", replicates=20, assumptions=listed["assumptions"]).statistics["catch_mean"].mean
    printed = json.loads(cli("run trl --replicates 20 --assume what_if=overcatch --json").stdout)
    assert printed["rules"][0]["statistics"]["catch_mean"]["mean"] == expected
    assert tune(client, **OVERCATCH)["statistics"]["catch_mean"]["mean"] == expected


def test_the_baseline_meets_the_what_if_too(client):
    baseline = tune(client, **OVERCATCH)["verdict"]["changes"]["catch_mean"]["value"]
    assert baseline != tune(client)["verdict"]["changes"]["catch_mean"]["value"]
    assert tune(client, **CAUTIOUS, **OVERCATCH)["verdict"]["changes"]["catch_mean"]["baseline"] == baseline


@pytest.mark.parametrize("stored", [False, True])
def test_the_grid_judges_each_what_if_on_the_reference_set_as_tune_does(client, trl, stored):
    put_objectives(client, {"label": "Safe", "statistic": "risk_limit_years", "at_most": 0.022})
    source = {"job": int(job_of(client, {}, {"rule": "current-tac"}, oms=["OM2"])[-1])} if stored else FUTURES
    grid = client.post(f"{API}/compare/robustness", json={"fishery": "trl", "rules": [1]} | source).json()
    assert [column["what_if"]["key"] for column in grid["what_ifs"]] == list(trl.what_ifs)
    tuned = [tune(client, rule="current-tac", assumptions={"what_if": key}) for key in trl.what_ifs]
    met = [result["objectives"][0]["met"] for result in tuned]
    cells = [column["cells"][0] for column in grid["what_ifs"]]
    assert [cell["state"] == "holds" for cell in cells] == met
    assert [cell["risk"] for cell in cells] == [r["verdict"]["changes"]["risk_limit_years"]["value"] for r in tuned]
    assert 1 < met.count(False) < 6
    assert grid["what_if_tallies"] == [f"and in {sum(met)} of 6 what-ifs"]
    assert grid["breaks"][0][0].endswith(f"Also in {met.count(False)} what-ifs.")
    assert "Rules that then miss an objective: 1 of 1" in grid["what_if_finding"]


def test_the_grid_gives_no_all_clear_above_a_what_if_that_breaks_a_rule(client):
    put_objectives(client, {"label": "Modest", "statistic": "catch_mean", "at_most": 800})
    grid = client.post(f"{API}/compare/robustness", json=FUTURES | {"rules": [1]}).json()
    assert {model["cells"][0]["state"] for model in grid["models"]} == {"holds"}
    broken = [column["cells"][0]["state"] for column in grid["what_ifs"]].count("breaks")
    assert grid["finding"].endswith(f"on the models, but at least one does in {broken} of 6 what-ifs")


def test_a_column_of_the_grid_keeps_its_own_size_whatever_the_comparison_assumes(client):
    usual, changed = (
        client.post(f"{API}/compare/robustness", json=FUTURES | {"rules": [1], "assumptions": assumptions}).json()
        for assumptions in ({}, {"implementation_bias": 0.3})
    )
    assert changed["what_ifs"][0] == usual["what_ifs"][0]
    assert changed["what_ifs"][1] != usual["what_ifs"][1]
    assert changed["notes"][-1].endswith("catches are 30% above the TAC.")


def test_captions_and_papers_say_the_what_if_in_plain_words(client):
    assert "Et si\xa0: les captures dépassent le TAC de 10" in tune(client, language="fr", **OVERCATCH)["caption"]
    body = FUTURES | OVERCATCH | {"rules": [CAUTIOUS]}
    for ending in ("brief.docx", "brief.html", "docx", "html"):
        assert "catches are 10% above the TAC" in words_in(client.post(f"{API}/table.{ending}", json=body).content)
    row = next(csv.DictReader(io.StringIO(client.post(f"{API}/table.csv", json=body).text)))
    assert (row["assumptions"], row["what_if"]) == ("implementation_bias=0.1", "catches are 10% above the TAC")


def test_a_guests_what_if_never_reaches_the_meetings_cards(shared, meeting):
    guest = shared.guest(meeting["code"], "A", "TIB")
    futures = FUTURES | {"seed": 7, "figures": []} | CAUTIOUS
    usual, tried = (guest.post("/evaluate", json=futures | more).json()["statistics"] for more in ({}, OVERCATCH))
    assert guest.post("/meetings/1/proposals", json=CAUTIOUS | OVERCATCH | {"name": "Mine"}).status_code == 422
    guest.post("/meetings/1/proposals", json=CAUTIOUS | {"name": "Mine"})
    card = guest.get("/meetings/1").json()["proposals"][2]["statistics"]
    assert card["catch_mean"] == usual["catch_mean"] != tried["catch_mean"]
