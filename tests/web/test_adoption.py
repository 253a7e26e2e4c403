"""A rule that was adopted as an exception says so on every TAC paper."""

import io
import json

import docx
import pytest

from tests.published_advice import ADVICE, ASKED, PRINTED

RULES = "/api/v1/fisheries/scrl/rules"
RULE = {"rule": "constant", "set": {"tac": 900}}
REASON = "Jobs <b>first</b> {this} year"


def decide(client, proposal, reasons, earlier=0):
    body = {"proposal": proposal, "reasons": reasons, "earlier": earlier}
    return client.post("/api/v1/meetings/1/decisions", json=body).raise_for_status().json()


@pytest.fixture
def adopted(client):
    """The saved rule's number. It misses an objective, and the one sector rejects it."""
    body = {"fishery": "scrl", "title": "RAG", "replicates": 3, "sectors": ["Potters"], "shortlist": [RULE]}
    client.post("/api/v1/meetings", json=body).raise_for_status()
    code = client.get("/api/v1/meetings/1").json()["code"]
    client.post("/api/v1/seat", json={"code": code, "name": "A", "sector": "Potters"}).raise_for_status()
    client.put("/api/v1/meetings/1/votes/1", json={"vote": "reject"}).raise_for_status()
    return decide(client, 1, REASON)["saved_as"].removeprefix("saved:")


def despite(client, **choice):
    return client.post(f"{ADVICE}/working", json=ASKED | choice).raise_for_status().json()["advised"]["adopted_despite"]


def test_it_follows_the_rule_under_any_name_and_stands_under_the_tac_on_both_papers(client, adopted):
    (said,) = despite(client, rule=f"saved:{adopted}")
    for part in ("“RAG”", "“Stock typically grows by a fifth”", "The sector Potters rejected it.", REASON):
        assert part in said
    copy = client.post(RULES, json=RULE | {"name": "Copy"}).json()["name"]
    assert client.delete(f"{RULES}/{adopted}").status_code == 204
    assert despite(client, rule=copy) == despite(client, **RULE) == [said]
    assert despite(client, rule=copy, set={"tac": 899}) == despite(client) == []
    example = client.post(f"{ADVICE}/draft", json=RULE | {"example": True}).json()
    assert example["worked"]["advised"]["adopted_despite"] == [said]

    client.post(ADVICE, json=ASKED | RULE | {"tac": 900}).raise_for_status()
    word = [own.text for own in docx.Document(io.BytesIO(client.get(f"{ADVICE}/1/paper.docx").content)).paragraphs]
    assert word[word.index(said) - 1].startswith("The recommended TAC for 2009 is 900 t")
    opening = client.get(f"{ADVICE}/1/paper.html").text.split("<h2>")[1]
    assert "Potters rejected it. The reason given: Jobs &lt;b&gt;first&lt;/b&gt; {this} year" in opening


def test_an_amended_decision_gives_its_own_reason(client, adopted):
    decide(client, 1, "A better reason", earlier=1)
    (said,) = despite(client, **RULE)
    assert said.endswith("A better reason")


def test_a_downloaded_file_takes_it_to_the_terminal_until_the_rule_is_changed(client, adopted, cli, tmp_path):
    document = client.get(f"{RULES}/{adopted}").json()
    (tmp_path / "t.csv").write_text(PRINTED)

    def advised(*more):
        (tmp_path / "r.json").write_text(json.dumps(document))
        done = cli("advise scrl --rule r.json --data t.csv --last-tac 363", *more)
        assert done.returncode == 0, done.stderr
        return done.stdout

    assert despite(client, **RULE)[0] in advised("--out", "p.html")
    assert "Potters rejected it" in (tmp_path / "p.html").read_text()
    assert "Potters" not in advised("--set", "tac=400")
    document["parameters"]["tac"] = 400
    assert "Potters" not in advised()
    other = client.post(RULES, json={"name": "Plain"}).json()["name"].removeprefix("saved:")
    assert "adopted_despite" not in client.get(f"{RULES}/{other}").json()
