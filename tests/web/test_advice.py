import io
import json
import re
import zipfile

import docx
import pytest
from sqlalchemy import select

from hcrlab.bundled.conditioning.scrl import TABLE_1
from hcrlab.store.tables import AdviceRow
from tests.published_advice import ADVICE, ASKED, PRINTED
from tests.uploads import as_guessed, upload


def test_the_papers_table_gives_its_working_and_its_tac_in_the_terminal(cli, tmp_path):
    (tmp_path / "t.csv").write_text(PRINTED, "utf-16")
    done = cli(
        "advise",
        "scrl",
        "--rule",
        "omp-2008",
        "--data",
        "t.csv",
        "--last-tac",
        363,
        "--json",
        "--out",
        "p.html",
    )
    found = json.loads(done.stdout)
    assert (found["year"], found["tac"]) == (2009, pytest.approx(344.85))
    published = [-10.61, 0.15, 0.4952, -5.35, 0.1645, 0.4119, 10.43, 0.3463, 0.0929, -6.49, 0.8583, 0.8583, 363, 256.5]
    assert [step["value"] for step in found["steps"][:14]] == pytest.approx(published, rel=5e-4)
    assert "TAC for 2009 is 344.85 t" in (tmp_path / "p.html").read_text()


def test_an_upload_gives_the_same_data_and_what_if_is_the_advice_on_that_value(client):
    files = as_guessed(client, [upload("t.csv", PRINTED)], **{f"Area {n}": {"role": f"area{n}"} for n in (1, 2, 3)})
    assert client.post(f"{ADVICE}/table", json={"files": files}).json() == json.loads(json.dumps(ASKED["data"]))
    asked = ASKED | {"set": {"max_decrease": None}}
    tried = client.post(f"{ADVICE}/working", json=asked | {"what_if": {"index": "area2", "value": 1.1}}).json()
    changed = asked | {"data": ASKED["data"] | {"area2": [*TABLE_1["area2"][:4], 1.1]}}
    assert tried["advised"]["tac"] == pytest.approx(256.5, abs=0.05)
    assert tried["what_if"]["tac"] == client.post(f"{ADVICE}/working", json=changed).json()["advised"]["tac"] > 270


def test_each_years_advice_is_kept_with_its_data_and_its_override_reaches_both_papers(client):
    tac = client.post(f"{ADVICE}/working", json=ASKED).json()["advised"]["tac"]
    override = {"action": "cut", "share": 0.2, "reason": "A die-off <b>x</b></script>"}
    assert client.post(ADVICE, json=ASKED | {"tac": 345}).status_code == 409
    assert (
        "reason"
        in client.post(ADVICE, json=ASKED | {"tac": tac, "override": override | {"reason": " "}}).json()["detail"]
    )
    assert [client.post(ADVICE, json=ASKED | {"tac": tac}).status_code for _ in range(2)] == [201, 409]
    client.post(ADVICE, json=ASKED | {"tac": tac, "override": override, "earlier": 1})
    latest, first = (own["record"] for own in client.get(ADVICE).json()["kept"])
    assert (first["tac"], latest["tac"], sum(latest["sectors"].values())) == pytest.approx((344.85, 275.88, 275.88))
    assert client.post(f"{ADVICE}/working", json={"data": latest["advised"]["data"]}).json()["advised"]["tac"] == tac
    page, word = (client.get(f"{ADVICE}/2/paper.{ending}").content for ending in ("html", "docx"))
    document = docx.Document(io.BytesIO(word))
    said = " ".join(own.text for own in document.paragraphs)
    assert "275.88 t, 24.0% below" in said
    assert "The rule gave 344.85 t. The limit on year-to-year change applied. That was cut by 20%" in said
    assert "for this reason: A die-off <b>x</b></script>" in said
    assert ["TAC for 2009, cut by 20%", "275.88 t"] in [[c.text for c in own.rows[-1].cells] for own in document.tables]
    assert ["TAC before the limits", "256.5 t"] in [
        [c.text for c in row.cells] for own in document.tables for row in own.rows
    ]
    assert b"1.2847" in zipfile.ZipFile(io.BytesIO(word)).read("word/charts/chart1.xml")
    assert b"A die-off &lt;b&gt;x&lt;/b&gt;&lt;/script&gt;" in page
    other = client.post(f"{ADVICE}/working", json=ASKED | {"set": {"alpha": 2}}).json()["advised"]["notes"]
    assert other[0] == "This is not the rule of the advice for 2009, OMP 2008."


def test_a_draft_says_what_it_lacks_by_labels_and_is_no_error(client):
    found = client.post("/api/v1/fisheries/trl/advice/draft", json={"data": {"year": [2014], "catch": [-1]}}).json()
    assert (found["lacking"], found["mistakes"]) == ([], ["The catch of 2014 is negative: -1."])
    found = client.post("/api/v1/fisheries/trl/advice/draft", json={"data": {"year": [2014], "catch": [1]}}).json()
    assert "The rule needs the last 5 values of the TIB catch rate." in found["lacking"]
    assert found["worked"] is None
    assert client.post("/api/v1/fisheries/nightingale/advice/draft", json={}).json()["lacking"] == [
        "The rule needs the last 5 values of the catch rate.",
        "The rule needs the last TAC.",
    ]


def test_the_terminal_names_the_column_to_add(cli, tmp_path):
    (tmp_path / "t.csv").write_text("year,catch\n2013,500\n2014,500\n")
    assert "t.csv, column cpue_tib: The rule needs the last 5 values" in cli("advise trl --data t.csv").stderr


def test_an_example_recommends_nothing_and_cannot_be_recorded(client, cli, tmp_path):
    said = cli("advise trl --example --out p.docx").stdout
    paper = [own.text for own in docx.Document(tmp_path / "p.docx").paragraphs]
    assert paper[0] == "Worked example, not advice: Torres Strait lobster"
    for words in (said, " ".join(paper)):
        assert "constructed, not observed" in words
        assert "TIB: Traditional Inhabitant" in words
        assert "recommend" not in words.lower()
    worked = client.post(f"{ADVICE}/draft", json={"example": True}).json()["worked"]
    assert worked["finding"] == "The rule gives 344.85 t for 2009, 5.0% below the last TAC"
    refused = client.post(ADVICE, json=ASKED | {"example": True, "tac": worked["advised"]["tac"]})
    assert (refused.status_code, refused.json()["field"]) == (422, "example")


def keep(client, **more):
    tac = client.post(f"{ADVICE}/working", json=ASKED | more).json()["advised"]["tac"]
    assert client.post(ADVICE, json=ASKED | more | {"tac": tac}).status_code == 201


def test_the_last_advices_rule_is_known_by_its_parameters_whatever_its_words(client):
    keep(client)
    with client.app.state.store.writing() as session:  # as an older release wrote it
        row = session.scalar(select(AdviceRow))
        old = json.loads(json.dumps(row.record))
        del old["translations"], old["rule"]["parameters"]["closure_status"]
        old["advised"]["description"] = "Other words."
        row.record = old
    assert client.get(ADVICE).json()["usual"] == {"rule": "omp-2008", "set": {}}
    assert client.post(f"{ADVICE}/working", json=ASKED).json()["advised"]["notes"] == []


def test_a_changed_rule_is_the_one_that_next_years_advice_opens_on(client):
    keep(client, set={"alpha": 2})
    usual = client.get(ADVICE).json()["usual"]
    assert usual["set"]["alpha"] == 2
    assert client.post(f"{ADVICE}/working", json=ASKED | usual).json()["advised"]["notes"] == []


def test_a_record_is_read_in_another_language_with_nothing_worked_out_again(client, monkeypatch):
    keep(client)
    monkeypatch.delattr("hcrlab.advice.working.decide")
    page = client.get(f"{ADVICE}/1/paper.html?language=fr").text
    assert [
        own for own in ("TAC avant les limites", "Recommandation", "344,85\xa0t", 'lang="fr"') if own not in page
    ] == []
    assert "modèle de langage" in page
    assert "TAC before the limits" in client.get(f"{ADVICE}/1/paper.html").text


def test_the_terminal_takes_a_language(cli):
    assert re.search("TAC avant les limites +256,5\\st", cli("advise scrl --example --language fr").stdout)


def test_no_one_can_pass_a_rule_off_as_adopted(client):
    assert (
        "only a meeting" in client.post("/api/v1/fisheries/trl/rules", json={"name": "adopted: mine"}).json()["detail"]
    )


def test_a_word_chart_has_series_of_one_length_with_no_blank(cli, tmp_path):
    (tmp_path / "t.csv").write_text(PRINTED + "2002/03;1;1;1\n")
    cli("advise scrl --data t.csv --last-tac 363 --out t.docx")
    chart = zipfile.ZipFile(tmp_path / "t.docx").read("word/charts/chart1.xml").decode()
    points, line = (re.findall("<c:v>(.*?)<", own) for own in re.findall("<c:xVal>.*?</c:xVal>", chart))
    assert (points, line) == ([str(year) for year in range(2002, 2008)], [*points[1:], "2007"])
