"""Effort limits and shares, as the verdict, the brief and real advice speak of them."""

import pytest

from tests.web.calls import API, tune

EFFORT = {"rule": "constant-effort", "set": {"effort": 0.8}}
FIGURES = ["tradeoff", "worms", "diagram", "sectors"]


def test_the_verdict_on_an_effort_rule_compares_effort_and_no_tac(client):
    answer = tune(client, **EFFORT, figures=FIGURES, assumptions={"effort_error": 0})
    changes = answer["verdict"]["changes"]
    assert "tac_first" not in changes
    assert (changes["effort_first"]["value"], changes["effort_first"]["unit"]) == ("80", "%")
    assert "% of the effort of" in str(answer["figures"]["diagram"])
    assert "Fishing effort against" in str(answer["figures"]["sectors"])
    assert "effort_first" not in tune(client)["verdict"]["changes"]


def test_a_sectors_verdict_follows_its_tuned_share(client):
    rule = {"rule": "constant", "set": {"tac": 500}}
    changed = rule | {"set": {"tac": 500, "tac_shares.tib": 0.6}}
    change = tune(client, **changed, against=rule, sector="tib")["verdict"]["changes"]["tac_first"]
    usual = client.get(f"{API}/fisheries/trl").json()["families"]["constant"]["controls"]
    (share,) = (control["when_on"] for control in usual if control["key"] == "tac_shares.tib")
    assert (change["value"], change["difference"]) == ("300", pytest.approx(500 * (0.6 - share), abs=2.5))


def test_an_effort_limit_is_recorded_with_its_override_and_its_paper_has_no_tonnes(client):
    path = f"{API}/fisheries/trl/advice"
    asked = {"rule": "index-ratio", "set": {"base": "effort"}}
    example = client.post(f"{path}/draft", json=asked | {"example": True}).json()["worked"]
    asked |= {"data": example["advised"]["data"]}
    effort = client.post(f"{path}/working", json=asked).json()["advised"]["effort"]
    assert example["what_if"]["effort"] == pytest.approx(effort)
    assert client.post(path, json=asked | {"tac": None, "effort": effort + 0.1}).status_code == 409
    override = {"action": "cut", "share": 0.5, "reason": "A poor season"}
    number = client.post(path, json=asked | {"tac": None, "effort": effort, "override": override}).json()["id"]
    (kept,) = client.get(path).json()["kept"]
    assert (kept["record"]["tac"], kept["record"]["effort"]) == (None, pytest.approx(effort / 2))
    paper = client.get(f"{path}/{number}/paper.html?language=es").text
    assert "límite de esfuerzo recomendado" in paper
    assert f"como máximo {50 * effort:.4g}".replace(".", ",") in paper


def test_the_brief_of_an_effort_rule_asks_of_no_tac(cli, tmp_path):
    assert cli("run trl --rule constant-effort --rule rhcr7 --replicates 20 --out a.brief.html")[0] == 0
    assert "Which rule should limit the fishing?" in (tmp_path / "a.brief.html").read_text()
