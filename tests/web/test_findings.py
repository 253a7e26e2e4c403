"""The terminal and the reports say what Tune and Compare say."""

import csv
import io
import json
import re
from dataclasses import replace

import docx
import pytest

import hcrlab
from hcrlab.errors import InputError
from hcrlab.exports import FORMATS, PerformanceTable
from hcrlab.loading.archive import to_archive
from hcrlab.store import saved_rules
from tests.support import edited
from tests.web.calls import API, CAUTIOUS, FUTURES, job_of, tune
from tests.web.documents import catch_in, flat, opening

RUN = "run trl --replicates 20"


@pytest.mark.parametrize(
    ("options", "body"),
    [
        ("", {}),
        ("--sector tib --against hcr4 --language en", {"sector": "tib", "against": {"rule": "hcr4"}}),
        ("--period 2025 2034", {"period": [2025, 2034]}),
    ],
)
def test_run_prints_tunes_verdict_and_the_objectives_in_words(cli, client, options, body):
    shown, out = tune(client, **CAUTIOUS, **body), flat(cli(f"{RUN} --set multiplier=0.9 {options}").stdout)
    assert shown["verdict"]["changes"]["catch_mean"]["direction"] == "worse"
    assert f" — {shown['verdict']['headline']} {catch_in(shown['verdict'])}" in out
    assert f"The baseline is “{shown['verdict']['against']}”" in out
    assert [own["label"] for own in shown["objectives"] if own["label"] not in out] == []


def test_run_prints_ten_statistics_with_one_risk_unless_asked_for_all(cli):
    def rows(options):
        return re.findall(r"^ (\S.*?)  +\S", cli(f"{RUN} {options}").stdout.rpartition("─")[2], re.M)

    usual = rows("")
    assert len(usual) == 10
    assert [row for row in usual if "limit" in row] == ["Years below the limit, %"]
    assert set(rows("--column risk_limit_final")) - set(usual) == {"Risk of ending below the limit, %"}
    assert len(rows("--all")) == len(json.loads(cli(f"{RUN} --json").stdout)["rules"][0]["statistics"])


def test_runs_json_has_a_verdict_only_when_asked_and_never_an_added_rule(cli, client, tmp_path):
    plain = json.loads(cli(f"{RUN} --rule hcr4 --json --out report.docx").stdout)
    assert plain == client.get(f"{job_of(client, {'rule': 'hcr4'})}/results").json()
    (tmp_path / "flat.toml").write_text('family = "constant"\nparameters.tac = 400\n')
    (found,) = json.loads(cli(f"{RUN} --rule hcr4 --json --against flat.toml").stdout)["rules"]
    expected = tune(client, rule="hcr4", against={"rule": "constant", "set": {"tac": 400}})["verdict"]
    del expected["changes"]["catch_bad_year"]
    assert found == plain["rules"][0] | {"verdict": expected | {"against": "flat"}}
    cli(f"{RUN} --rule hcr4 --out table.csv")
    assert "rHCR7" not in (tmp_path / "table.csv").read_text("utf-8")


@pytest.mark.parametrize("ending", ["html", "docx"])
def test_one_rules_report_opens_with_tunes_verdict_wherever_it_is_made(cli, client, tmp_path, ending):
    verdict, view = tune(client, **CAUTIOUS, sector="tib")["verdict"], {"sector": "tib"}
    cli(f"{RUN} --set multiplier=0.9 --sector tib --out report.{ending}")
    for content in (
        client.post(f"{API}/table.{ending}", json=FUTURES | {"rules": [CAUTIOUS]}, params=view).content,
        client.get(f"{job_of(client, CAUTIOUS)}/table.{ending}", params=view).content,
        (tmp_path / f"report.{ending}").read_bytes(),
    ):
        heading, words = opening(ending, content)
        assert heading.endswith(f" — {verdict['headline']}")
        assert catch_in(verdict) in words
        assert "The baseline is “rHCR7”" in words


def test_the_baseline_is_the_adopted_rule_unless_another_is_named(client, store, trl):
    job = job_of(client, {"rule": "hcr4"})
    with store.writing() as session:
        saved_rules.adopt(session, trl, "Flat", trl.rule("constant", tac=400), None)
    named = {"against": "rhcr7", "against_set": '{"multiplier": 0.9}'}
    for against, query in ((None, {}), (CAUTIOUS, named)):
        verdict = tune(client, rule="hcr4", against=against or {})["verdict"]
        live = client.post(f"{API}/table.docx", json=FUTURES | {"rules": [{"rule": "hcr4"}], "against": against})
        assert (verdict["against"] == "Adopted: Flat") == (against is None)
        for answer in (live, client.get(f"{job}/table.docx", params=query)):
            assert catch_in(verdict) in opening("docx", answer.content)[1]
            assert docx.Document(io.BytesIO(answer.content)).tables[0].rows[-1].cells[0].text == verdict["against"]
    assert "Flat" not in client.get(f"{job}/table.csv").text
    for query, field in (("against=nope", "against.rule"), ("against_set=[", "against_set")):
        answer = client.get(f"{job}/table.docx?{query}")
        assert (answer.status_code, answer.json()["field"]) == (422, field)


@pytest.mark.parametrize("om", [None, "OM2", "worst"])
def test_a_report_of_several_rules_opens_as_compare_does_and_never_ranks_no_fishing(client, om):
    job = job_of(client, {"rule": "no-fishing"}, {"rule": "hcr4"}, CAUTIOUS)
    shown = client.post(f"{API}/compare", json={"fishery": "trl", "job": 1, "against": {}, "om": om}).json()
    page, card = client.get(f"{job}/table.html", params={"om": om} if om else {}), shown["scorecard"]
    heading, words = opening("html", page.content)
    lines = [*card["ranked"], *card["folded"]]
    listed = re.findall("<dt>(.*?)</dt>", page.text.partition("</section>")[0])
    assert heading == card["finding"]
    assert listed == [shown["rows"][own["number"]]["label"] for own in (*lines, card["baseline"])]
    assert (len(listed), shown["rows"][0]["label"] in listed) == (3, False)
    assert [own for own in lines if catch_in(own["card"]["verdict"]) not in words] == []
    assert not set("✓✗") & set(page.text.partition("</main>")[0])


def test_a_jobs_report_says_why_it_has_no_baseline(client, monkeypatch):
    def refuse(*_):
        raise InputError("fishery", "it no longer loads")

    job = job_of(client, {"rule": "hcr4"})
    for name, stand_in, why in (
        ("jobs.baseline.MAX_WORK", 1, "too large"),
        ("store.library.load", refuse, "no longer loads"),
    ):
        monkeypatch.setattr(f"hcrlab.{name}", stand_in)
        words = opening("docx", client.get(f"{job}/table.docx").content)[1]
        assert re.search(f"The baseline is missing: [^.]*{why}", words)


def test_the_one_risk_is_the_fisherys_own(cli, trl, tmp_path):
    (tmp_path / "own.zip").write_bytes(to_archive(edited(trl, {"management.headline_risk": "risk_limit_worst_year"})))
    out = cli("run own.zip --replicates 5 --rule hcr4 --out report.html").stdout
    words, _, figures = (tmp_path / "report.html").read_text("utf-8").partition("</main>")
    layout = json.loads(re.search('id="figures">(.*?)</script>', figures)[1])["tradeoff"]["layout"]
    assert "Risk in the worst year" in layout["xaxis"]["title"]["text"]
    assert "Risk in the worst year, %" in out
    assert re.findall('"col">((?:Risk|Years below)[^<]*),\u00a0%', words)[:2] == ["Risk in the worst year"] * 2


def test_no_fishing_has_no_swings_for_people_but_keeps_them_for_programs(cli, trl, tmp_path):
    out = cli(f"{RUN} --rule constant --set tac=0 --all --out table.csv").stdout
    assert len(re.findall(r"^ \S.*  – +\d", out, re.M)) == 4
    assert "only for scale" in out
    assert "objective" not in out
    expected = hcrlab.evaluate(trl, "no-fishing", replicates=20).statistics["aav"].median
    rows = csv.DictReader(io.StringIO((tmp_path / "table.csv").read_text("utf-8-sig")))
    assert float(next(row for row in rows if row["statistic"] == "aav")["median"]) == expected > 0


def test_no_fishing_is_not_judged_on_its_swings():
    fishery = hcrlab.load("scrl")
    scores = hcrlab.evaluate(fishery, "no-fishing", replicates=2).statistics
    table = PerformanceTable(scores.futures, [(fishery.candidate("no-fishing"), scores)])
    word = FORMATS["docx"].write(replace(table, objectives=fishery.definition.objectives))
    achieved = docx.Document(io.BytesIO(word)).tables[1].rows[1].cells[1:]
    unjudged = [
        own for own, cell in zip(fishery.definition.objectives, achieved, strict=True) if cell.text == "Not judged"
    ]
    assert [own.statistic for own in unjudged] == ["aav"]
