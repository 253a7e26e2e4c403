"""The brief says what the screens say, and fits on two pages whatever it is given."""

import io
import re
import zipfile
from dataclasses import replace
from datetime import date

import docx
import pytest
from babel.dates import format_date
from playwright.sync_api import sync_playwright
from python_calamine import CalamineWorkbook

import hcrlab
from hcrlab import language
from hcrlab.exports import FORMATS
from hcrlab.fishery import bundled_names
from hcrlab.jobs import results
from tests.support import LEAN
from tests.web.calls import API, CAUTIOUS, FUTURES, job_of, tune
from tests.web.documents import catch_in, flat, opening, words_in

GREEDY = {"rule": "constant", "set": {"tac": 2000}}


def tables_in(content):
    tables = docx.Document(io.BytesIO(content)).tables
    return [[[flat(cell.text) for cell in row.cells] for row in table.rows] for table in tables]


def got(answer):
    assert answer.status_code == 200, answer.text
    return answer.content


def hold_meeting(shared, shortlist, sectors, votes, **more):
    """Meeting 1, with a guest for each sector. `votes` are by sector, and then by proposal."""
    body = FUTURES | {"title": "RAG", "sectors": sectors, "shortlist": shortlist} | more
    shared.manager.post("/meetings", json=body).raise_for_status()
    code = shared.manager.get("/meetings/1").json()["code"]
    for number, sector in enumerate(sectors):
        guest = shared.guest(code, f"Guest {number}", sector)
        for proposal, vote in votes.get(sector, {}).items():
            guest.put(f"/meetings/1/votes/{proposal}", json={"vote": vote}).raise_for_status()
    return shared.manager


def test_a_brief_has_tunes_verdict_for_the_fishery_and_each_sector_in_both_formats(client):
    body = FUTURES | {"rules": [CAUTIOUS]}
    word, page = (got(client.post(f"{API}/table.brief.{ending}", json=body)) for ending in ("docx", "html"))
    verdict, words = tune(client, **CAUTIOUS)["verdict"], words_in(word)
    assert f"— {verdict['headline']} {catch_in(verdict)}." in words
    assert f"{date.today().day} {date.today():%B %Y}" in words
    assert "It is not a recommendation." in words
    assert re.sub(r"Catch against risk |(Catch|Stock) under B ", "", words_in(page)) == words
    scorecard, sectors = tables_in(word)
    assert [row[0] for row in scorecard[1:3]] == ["A rHCR7", "B rHCR7 (multiplier 0.9)"]
    for fleet, label in (("tib", "Islander fishers (TIB)"), ("tvh", "Licensed boats (TVH)")):
        changes = tune(client, **CAUTIOUS, sector=fleet)["verdict"]["changes"]
        first = [row[0] for row in sectors].index(label)
        for row, key in zip(sectors[first:], ("catch_mean", "catch_bad_year"), strict=False):
            assert row[2:4] == [changes[key]["baseline"], f"{changes[key]['value']} ▼"]


def test_the_word_briefs_charts_hold_the_rules_numbers_and_its_pages_are_numbered_a4(client):
    word = got(client.post(f"{API}/table.brief.docx", json=FUTURES | {"rules": [CAUTIOUS]}))
    parts, page = zipfile.ZipFile(io.BytesIO(word)), docx.Document(io.BytesIO(word)).sections[0]

    def last_series(chart, axis):
        found = re.findall(f"<c:{axis}Val>.*?</c:{axis}Val>", parts.read(f"word/charts/chart{chart}.xml").decode())
        return [[float(own) for own in re.findall("<c:v>(.*?)<", series)] for series in found[-2:]]

    shown = [tune(client, **rule)["statistics"] for rule in (CAUTIOUS, {})]
    assert [own[0] for own in last_series(1, "x")] == pytest.approx(
        [100 * s["risk_limit_years"]["mean"] for s in shown]
    )
    assert [own[0] for own in last_series(1, "y")] == pytest.approx([s["catch_mean"]["median"] for s in shown])
    (median, baseline), (years, _) = last_series(2, "y"), last_series(2, "x")
    assert (years[0], years[-1], median[:5]) == (2010, 2034, baseline[:5])
    assert median[-1] < 0.8 * baseline[-1]
    assert set(last_series(3, "y")[-1]) == {32}
    assert (round(page.page_width.mm), round(page.page_height.mm)) == (210, 297)
    assert re.findall('w:instr="(.*?)"', page.footer._element.xml) == ["PAGE", "NUMPAGES"]


def test_the_terminal_and_a_job_write_the_same_brief_with_the_baseline(cli, client, tmp_path):
    cli("run trl --replicates 20 --rule hcr4 --language en --out mine.brief.docx")
    ours = (tmp_path / "mine.brief.docx").read_bytes()
    assert words_in(ours) == words_in(got(client.get(f"{job_of(client, {'rule': 'hcr4'})}/table.brief.docx")))
    assert "A. rHCR7 (baseline)." in words_in(ours)


def test_a_meetings_brief_recommends_only_what_it_decided_and_says_what_stood_against_it(shared, client):
    votes = {"TIB": {1: "reject", 2: "accept"}, "TVH": {1: "accept"}}
    chair = hold_meeting(shared, [GREEDY, CAUTIOUS], ["TIB", "TVH"], votes, question="Which <b>one</b>?")
    before = words_in(got(chair.get("/meetings/1/table.brief.html")))
    assert "Which <b>one</b>?" in before
    assert "no decision, so this brief recommends no rule" in before
    assert "adopted" not in before
    verdict = tune(client, **GREEDY)["verdict"]
    chair.post("/meetings/1/decisions", json={"proposal": 1, "reasons": "Jobs <i>now</i>"}).raise_for_status()
    for ending in ("brief.docx", "brief.html", "docx", "html"):
        words = words_in(got(chair.get(f"/meetings/1/table.{ending}")))
        opening = words[:1700]
        for said in (verdict["headline"], "The baseline is “rHCR7”", "answered from: TIB.", "given: Jobs <i>now</i>"):
            assert said in opening, ending
        assert f"misses an objective: {verdict['missed'][0]}." in opening
        assert "{" not in words.partition("Annex")[0]
        assert ('"tac":2000' in words.partition("Annex")[2]) == (not ending.startswith("brief"))
    assert tables_in(got(chair.get("/meetings/1/table.brief.docx")))[1] == [
        ["Sector", "A (baseline)", "B (adopted)", "C"],
        ["TIB", "0 / 0 / 1", "0 / 1 / 0", "1 / 0 / 0"],
        ["TVH", "0 / 0 / 1", "1 / 0 / 0", "0 / 0 / 1"],
        ["Everyone", "0 / 0 / 2", "1 / 1 / 0", "1 / 0 / 1"],
    ]
    assert ["rHCR7 (multiplier 0.9)", "1 / 0 / 0", "0 / 0 / 1"] in tables_in(got(chair.get("/meetings/1/table.docx")))[
        0
    ]


@pytest.mark.parametrize(
    ("rule", "view", "more"),
    [
        ({}, {}, {"years": 1}),
        ({"rule": "no-fishing"}, {"om": "worst"}, {}),
        (CAUTIOUS, {"om": "OM2", "sector": "tvh"}, {"period": [2020, 2024], "assumptions": {"survey_error": 2}}),
    ],
)
def test_a_brief_follows_the_view_and_the_assumptions(client, rule, view, more):
    body = FUTURES | more | {"rules": [rule]}
    brief, full = (got(client.post(f"{API}/table.{own}", json=body, params=view)) for own in ("brief.docx", "docx"))
    assert opening("docx", full)[0] in words_in(brief)
    assert ("“Survey error” is 2 ×" in words_in(brief)) == ("assumptions" in more)


def test_a_brief_says_so_when_it_has_no_baseline_or_no_result(client, store, monkeypatch):
    job = job_of(client, {"rule": "hcr4"})
    monkeypatch.setattr("hcrlab.jobs.baseline.MAX_WORK", 1)
    words = words_in(got(client.get(f"{job}/table.brief.docx")))
    assert "The baseline is missing" in words
    assert not re.search("This is the baseline|▲|about the same as", words)
    table = results.table_of(store, 1)
    failed = replace(table, rules=[(table.rules[0][0], "it broke")])
    assert "One rule failed to run." in words_in(FORMATS["brief.html"].write(failed))


class Wordy:
    """A language whose every message is a third longer."""

    def gettext(self, message):
        return message + " mmmo nnon" * round(len(message) / 30)

    def ngettext(self, singular, plural, count):
        return self.gettext(singular if count == 1 else plural)


def test_a_brief_prints_on_two_pages_however_much_there_is_to_say(shared, client, chromium, monkeypatch):
    small = {"replicates": 2, "years": 6}
    sectors = [f"{number} " + "Wide Sector " * 6 + "name" for number in range(20)]
    shortlist = [{"set": {"multiplier": 1.1 + step / 77, "max_increase": 0.123, "min_tac": 123}} for step in range(8)]
    votes = {sector: {1: "reject", 2: "accept"} for sector in sectors}
    chair = hold_meeting(shared, shortlist, sectors, votes, fishery="hake", title="W" * 80, **small)
    chair.post("/meetings/1/decisions", json={"proposal": 1, "reasons": "Many Words. " * 160}).raise_for_status()
    grid = {"multiplier": [0.7 + step / 170 for step in range(100)]}
    job = job_of(client, {"grid": grid, "set": {"max_increase": 0.123, "min_tac": 123}}, **small)
    # Under a code of its own, since words are cached by their language.
    usual, file = language._translations, "table.brief.html?language=it"
    monkeypatch.setattr(language, "_translations", lambda code: Wordy() if code == "it" else usual(code))
    monkeypatch.setattr("hcrlab.language_choice.LANGUAGES", (*language.LANGUAGES, "it"))
    briefs = {"hake": chair.get(f"/meetings/1/{file}"), "trl": client.get(f"{job}/{file}")}
    for name in set(bundled_names()) - set(briefs):
        briefs[name] = client.post(f"{API}/{file}", json=small | {"fishery": name})
    with sync_playwright() as playwright:
        browser, found = playwright.chromium.launch(executable_path=chromium, args=LEAN), {}
        for name, answer in briefs.items():
            page = browser.new_page(offline=True)
            page.set_content(got(answer).decode())
            page.wait_for_selector("#stock .scatterlayer path", state="attached")
            pages = len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True)))
            found[name] = pages, page.locator(".js-plotly-plot").count()
            page.close()
    assert found == dict.fromkeys(briefs, (2, 3))
    assert "more rules were tested" in words_in(briefs["trl"].content)
    assert "Some text is cut short" in words_in(briefs["hake"].content)
    assert re.search(r"\d{3}\.\d{3} t", words_in(briefs["hake"].content))
    assert format_date(date.today(), "long", "it") in words_in(briefs["trl"].content)


def test_a_french_briefs_numbers_are_french_and_never_break(client):
    word = got(client.post(f"{API}/table.brief.docx?language=fr", json=FUTURES | {"rules": [CAUTIOUS]}))
    words = " ".join(own.text for own in docx.Document(io.BytesIO(word)).paragraphs)
    assert "1\u202f000" in words
    assert re.findall(r"\d ?%", words) == []
    assert "0&quot;\u202f&quot;000" in zipfile.ZipFile(io.BytesIO(word)).read("word/charts/chart2.xml").decode()


def test_the_workbook_opens_on_one_page_of_key_statistics_in_groups(client):
    book = got(client.post(f"{API}/table.xlsx", json=FUTURES | {"rules": [CAUTIOUS]}))
    title, _, _, groups, headings, first, *_ = (
        CalamineWorkbook.from_filelike(io.BytesIO(book)).get_sheet_by_index(0).to_python()
    )
    shown = tune(client, **CAUTIOUS)["statistics"]
    assert title[0] == "Torres Strait lobster: performance of the rules"
    assert groups[1:7] == ["Catch", "", "Stock", "", "", "Risk"]
    assert (headings[1], first[1]) == ("Average catch, t", pytest.approx(shown["catch_mean"]["median"]))
    assert (headings[6], first[6]) == ("Years below the limit, %", pytest.approx(shown["risk_limit_years"]["mean"]))
    sheet = zipfile.ZipFile(io.BytesIO(book)).read("xl/worksheets/sheet1.xml").decode()
    assert ('fitToPage="1"' in sheet, "fitToHeight" in sheet) == (True, False)  # which is then one page


def test_python_writes_the_brief_with_tunes_verdict(client, trl, tmp_path):
    futures = {key: value for key, value in FUTURES.items() if key != "fishery"}
    rules = {"Careful": trl.rule(CAUTIOUS.get("rule"), **CAUTIOUS["set"])}
    hcrlab.write_brief(tmp_path / "a.docx", trl, rules, **futures)
    verdict = client.post(f"{API}/evaluate", json=FUTURES | CAUTIOUS | {"against": {}, "figures": []}).json()["verdict"]
    words = words_in((tmp_path / "a.docx").read_bytes())
    assert [
        part for part in ("Careful", verdict["finding"], verdict["changes"]["catch_mean"]["words"]) if part not in words
    ] == []
    with pytest.raises(hcrlab.InputError, match=r"must end in \.docx or \.html"):
        hcrlab.write_brief(tmp_path / "a.pdf", trl, rules)
