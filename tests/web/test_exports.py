import base64
import csv
import html
import io
import json
import re
import shlex
import zipfile
from dataclasses import replace
from decimal import ROUND_HALF_UP, Decimal

import docx
import numpy as np
import pytest
import rdata
from fastapi.testclient import TestClient
from playwright.sync_api import sync_playwright
from python_calamine import CalamineWorkbook
from typer.testing import CliRunner

import hcrlab
from hcrlab.cli import app
from hcrlab.errors import InputError
from hcrlab.exports import FORMATS
from hcrlab.exports.wording import amount
from hcrlab.jobs import results
from hcrlab.settings import Settings
from hcrlab.store import open_store
from tests.apps import new_app
from tests.support import LEAN, work_through

pytestmark = pytest.mark.filterwarnings("ignore:Missing constructor for R class")

API = "/api/v1"
NAMES = {"=1+1": 0.8, "<b>x</b>": 1.0, "</script><!--": 1.2, "<r>K & é</r>": 1.4}  # with their multipliers
FUTURES = {"fishery": "trl", "replicates": 12, "seed": 3, "assumptions": {"survey_error": 1.23456789}}
OMS = ["OM1", "OM2", "OM3", "OM4"]
OBJECTIVES = [
    {"label": "<i>Safe</i>", "statistic": "risk_limit_years", "at_most": 0.03, "judged": "worst"},
    {"label": "Early", "statistic": "catch_mean", "at_least": 650, "probability": 0.5, "period": [2016, 2020]},
    {"label": "Far off", "statistic": "catch_mean", "at_least": 1, "period": [2100, 2110]},
]
DECISION = [("Adopted", "=1+1"), ("Reasons", "<img src=x> *and* [more](http://a.invalid)\nof them")]
RULINGS = {
    (True, False): ("", "Met"),
    (False, False): ("Not met", "Not met"),
    (True, True): ("Only just", "Too close to call (just met)"),
    (False, True): ("Just missed", "Too close to call (just missed)"),
    (None, False): ("Not judged", "Not judged"),
}
SWINGS = ("aav", "aav_relative", "catch_change_mean", "msetool_aavy")


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """With saved rules, edited objectives, and job 1 of the same rules and futures."""
    store = open_store(Settings(data_dir=tmp_path_factory.mktemp("exports")))
    with TestClient(new_app(store, Settings(processes=1)), base_url="http://127.0.0.1") as client:
        for name, multiplier in NAMES.items():
            client.post(f"{API}/fisheries/trl/rules", json={"name": name, "set": {"multiplier": multiplier}})
        client.put(f"{API}/fisheries/trl/objectives", json={"revision": 0, "objectives": OBJECTIVES})
        rules = ["saved:1", "saved:2", "saved:3", "saved:4", "no-fishing", "current-tac"]
        run_job(client, rules=[{"rule": name} for name in rules])
        yield client
    store.close()


def run_job(client, **body):
    job = client.post(f"{API}/jobs", json=FUTURES | body).json()["id"]
    while client.get(f"{API}/jobs/{job}").json()["status"] in ("queued", "running"):
        work_through(client.app.state.store)
    return job


def export(server, ending, job=None, body=None, **view):
    if job:
        answer = server.get(f"{API}/jobs/{job}/table.{ending}", params=view)
    else:
        answer = server.post(f"{API}/table.{ending}", json=FUTURES | (body or {}), params=view)
    assert answer.status_code == 200, answer.text
    return answer


def screen(server, job=None, **view):
    rules = {"fishery": "trl", "job": job} if job else FUTURES
    return server.post(f"{API}/compare", json=rules | {"against": {}} | view).json()


def rows_of(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def sheet(content, name):
    return CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_name(name).to_python()


def slick_of(content):
    return rdata.read_rds(io.BytesIO(content))


def tables_of(ending, content):
    """Each table's rows, without its headings."""
    if ending == "docx":
        tables = docx.Document(io.BytesIO(content)).tables
        return [[[cell.text for cell in row.cells] for row in table.rows[1:]] for table in tables]
    return [
        [list(map(html.unescape, re.findall("<t[hd].*?>(.*?)</t[hd]>", row, re.S))) for row in body.split("<tr>")[1:]]
        for body in re.findall("<tbody>(.*?)</tbody>", words_of(content), re.S)
    ]


def words_of(page):
    return page[: page.index(b"</main>")].decode()


def figures_of(page):
    return json.loads(re.search(rb'id="figures">(.*?)</script>', page)[1])


def percent(share):
    return f"{Decimal(1000 * share).to_integral(ROUND_HALF_UP) / 10:,.1f}"


def printed(key, summary):
    if key.startswith(("risk_", "closure_")):
        return percent(summary["mean"])
    shown = "{:,.0f}".format if key.startswith("catch_") else percent
    return f"{shown(summary['median'])} [{shown(summary['p05'])}; {shown(summary['p95'])}]"


def line(row, keys, judged=True):
    said = [(RULINGS[own["met"], own["close"]][0], own["label"]) for own in row["objectives"]]
    words = "\n".join(f"{ruling}: {label}" for ruling, label in said if ruling)
    cells = {key: printed(key, row["statistics"][key]) for key in keys}
    if row["name"] == "no-fishing":
        words, cells = "Only for scale", {key: "–" if key in SWINGS else own for key, own in cells.items()}
    return [row["label"], *cells.values(), *[words] * judged]


def run(monkeypatch, folder, arguments):
    monkeypatch.chdir(folder)
    CliRunner().invoke(app, arguments, catch_exceptions=False)


@pytest.mark.parametrize("job", [None, 1])
def test_the_csv_json_and_workbook_hold_compares_numbers_and_verdicts(server, job):
    tidy = {(r["rule"], r["om"], r["statistic"]): r for r in rows_of(export(server, "csv", job).content)}
    plain, book = export(server, "json", job).json()["rules"], export(server, "xlsx", job).content
    cells = {tuple(row[:3]): row[4:] for name in ("Pooled", "By operating model") for row in sheet(book, name)}
    labels = {key: label for label, key, *_ in sheet(book, "Definitions")}
    verdicts = {tuple(row[:3]): (row[3], row[6]) for row in sheet(book, "Objectives")}
    for om in (None, "OM2"):
        shown = screen(server, job, om=om, also=["risk_limit_worst_year"])["rows"]
        assert [row["label"] for row in shown[:4]] == list(NAMES)
        for row, own in zip(shown, plain, strict=True):
            name, group = row["label"], om or "pooled"
            for key, summary in row["statistics"].items():
                found = tidy[name.replace("=1+1", "'=1+1"), group, key]
                assert {field: float(found[field]) for field in summary} == summary
                assert (own["by_om"][om] if om else own["statistics"])[key] == summary
                blank = row["name"] == "no-fishing" and key in SWINGS
                expected = ["–"] * len(summary) if blank else pytest.approx(list(summary.values()), rel=1e-14)
                assert cells[name, group, labels[key]] == expected
            assert [verdict["label"] for verdict in row["objectives"]] == [found["label"] for found in OBJECTIVES]
            for verdict in row["objectives"]:
                achieved = "" if verdict["met"] is None else pytest.approx(verdict["achieved"], rel=1e-14)
                words = RULINGS[verdict["met"], verdict["close"]][1]
                assert verdicts[name, group, verdict["label"]] == (words, achieved)


@pytest.mark.parametrize("job", [None, 1])
def test_words_tables_and_the_reports_are_compares_pooled_and_by_model(server, job):
    pooled, achieved, *by_om = tables = tables_of("docx", export(server, "docx", job).content)
    assert tables_of("html", export(server, "html", job).content)[:6] == tables
    for om, table in zip([None, *OMS], [pooled, *by_om], strict=True):
        shown = screen(server, job, om=om)
        assert table == [line(row, shown["columns"]) for row in shown["rows"]]
    safe, early, _ = screen(server, job)["rows"][1]["objectives"]
    assert achieved[1][1].endswith(f"\n{percent(safe['achieved'])}% on {safe['om']}")
    assert achieved[1][2].endswith(f"\n{percent(early['achieved'])}% of futures")


@pytest.mark.parametrize("om", ["worst", "OM3"])
def test_an_export_follows_compares_model_columns_and_plots(server, om):
    view = {"om": om, "chosen": [3, 0], "across": "aav", "up": "catch_lowest", "draw": 1}
    added = ["catch_lowest", "aav_relative"]
    shown = screen(server, also=added, figures=["tradeoff", "worms"], **view)
    keys = [*shown["columns"], *added]
    for job in (None, 1):
        page = export(server, "html", job, columns=added, **view).content
        assert figures_of(page) == shown["figures"]
        left, right, *_ = tables_of("html", page)
        assert left == [line(row, keys[:5]) for row in shown["rows"]]
        assert right == [line(row, keys[5:], judged=False) for row in shown["rows"]]
    catches = [row["statistics"]["catch_mean"]["median"] for row in shown["rows"]]
    book = export(server, "xlsx", body={"rules": [{"rule": "saved:4"}]}, om=om).content
    assert sheet(book, "Performance")[1][4:] == pytest.approx(catches[3:], rel=1e-14)


@pytest.mark.parametrize(("query", "field"), [("om=OM9", "om"), ("columns=nothing", "columns"), ("up=no", "up")])
def test_a_view_that_compare_could_not_show_is_refused(server, query, field):
    answer = server.post(f"{API}/table.html?{query}", json=FUTURES)
    assert (answer.status_code, answer.json()["field"]) == (422, field)


@pytest.mark.parametrize(("job", "figures"), [(None, 1e-13), (1, 1e-7)])
def test_the_files_for_r_hold_each_future_behind_the_summaries(server, trl, job, figures):
    slick, long = slick_of(export(server, "slick", job).content), rows_of(export(server, "flr.csv", job).content)
    assert list(long[0]) == ["om", "mp", "statistic", "name", "year", "iter", "data"]
    assert {row["year"] for row in long} == {"2015-2034"}
    each = {}
    for row in long:
        each.setdefault((row["mp"], row["statistic"]), {})[row["om"], int(row["iter"])] = float(row["data"])
    for number, name in enumerate(["'=1+1", "<b>x</b>"]):
        body = FUTURES | {"rule": f"saved:{number + 1}", "figures": []}
        shown = server.post(f"{API}/evaluate", json=body).json()
        for key, summary in shown["statistics"].items():
            values = list(each[name, key].values())
            found = [np.mean(values), *np.quantile(values, [0.5, 0.05, 0.95])]
            within = figures * np.abs(values).max()
            assert found == pytest.approx([summary[f] for f in ("mean", "median", "p05", "p95")], abs=within)
        for place, key in enumerate(slick.Boxplot.Code):
            by_replicate = [[each[name, key][om, n] for om in OMS] for n in range(1, 13)]
            assert slick.Boxplot.Value[:, :, number, place].tolist() == by_replicate
            headline = "mean" if key.startswith(("risk_", "closure_")) else "median"
            by_om = [shown["by_om"][om][key][headline] for om in OMS]
            assert slick.Quilt.Value[:, number, place].tolist() == by_om
            assert slick.Tradeoff.Value[:, number, place].tolist() == by_om
    result = hcrlab.evaluate(trl, replicates=12, seed=3, assumptions=FUTURES["assumptions"])
    for chart in (slick.Kobe, slick.Timeseries):
        assert (chart.Time[-20], len(chart.Time)) == (2015, chart.Value.shape[-1])
        for place, name in enumerate(chart.Code):
            assert (chart.Value[:, :, 1, place, -20:] == result.series(name).transpose(1, 0, 2)).all()
    assert list(slick.Kobe.Code) == ["depletion", "harvest_rate"]
    assert list(slick.Kobe.Target) == [0.65, 0.15]
    assert list(slick.OMs.Design["Model"]) == OMS
    # No fishing has the worst catch and the best harvest rate.
    assert (slick.Spider.Value[:, 4, 0].min(), slick.Spider.Value[:, 4, 4].max()) == (0, 1)
    assert "Slick has no weights" in slick.Introduction[0]


def test_yearly_series_do_not_depend_on_how_they_are_batched(server, monkeypatch):
    whole = slick_of(export(server, "slick").content).Timeseries.Value
    monkeypatch.setattr("hcrlab.exports.each_future.CHUNK", 400)
    assert (slick_of(export(server, "slick").content).Timeseries.Value == whole).all()


def test_what_is_simulated_again_never_stands_in_for_other_results(server):
    table = results.table_of(server.app.state.store, 1)
    older = replace(table, version="0.0.1")
    swapped = replace(table, rules=[(table.rules[0][0], table.rules[1][1])])
    for own, why in ((older, "hcrlab 0.0.1 made these"), (swapped, "did not give these same results")):
        slick = slick_of(FORMATS["slick"].write(own))
        assert slick.Kobe.Value.shape == slick.Timeseries.Value.shape == (1,)
        assert why in slick.Introduction[0]
    now = figures_of(FORMATS["html"].write(table))
    assert figures_of(FORMATS["html"].write(older)) == now
    assert figures_of(FORMATS["html"].write(replace(table, paths=None))) == now
    assert list(figures_of(FORMATS["html"].write(replace(older, paths=None)))) == ["tradeoff"]


def test_files_of_every_future_are_cut_down_and_then_refused(server, monkeypatch, tmp_path):
    monkeypatch.setattr("hcrlab.exports.flr.MAX_VALUES", 6 * 48 * 7)
    monkeypatch.setattr("hcrlab.exports.slick.MAX_YEARLY_VALUES", 1000)
    assert len(rows_of(export(server, "flr.csv", 1).content)) == 6 * 48 * 7
    assert "time series are left out" in slick_of(export(server, "slick", 1).content).Introduction[0]
    with pytest.raises(InputError, match="2 rules x 160,000 futures x 7 statistics is 2,240,000 values"):
        run(monkeypatch, tmp_path, shlex.split("run trl --rule hcr4 --rule rhcr7 --replicates 40000 --out x.slick"))
    monkeypatch.setattr("hcrlab.exports.each_future.MAX_VALUES", 6 * 48 * 7 - 1)
    for ending in ("slick", "flr.csv"):
        for answer in (server.get(f"{API}/jobs/1/table.{ending}"), server.post(f"{API}/table.{ending}", json=FUTURES)):
            assert (answer.status_code, "above the limit of 2,015" in answer.json()["detail"]) == (422, True)


def test_failed_rules_and_namesakes_are_told_apart(server):
    table = results.table_of(server.app.state.store, 1)
    first = table.rules[0]
    table = replace(table, rules=[(first[0], "it broke"), first, first], paths=None)
    long = rows_of(FORMATS["flr.csv"].write(table))
    assert list(dict.fromkeys(row["mp"] for row in long)) == ["'=1+1", "'=1+1 (2)", "'=1+1 (3)"]
    assert (long[0]["statistic"], long[0]["name"], long[0]["data"]) == ("failed", "it broke", "NA")
    slick = slick_of(FORMATS["slick"].write(table))
    assert (list(slick.MPs.Code), "It failed: it broke" in slick.Introduction[0]) == (["=1+1", "=1+1 (2)"], True)
    nothing = replace(table, rules=table.rules[:1])
    assert "It failed: it broke" in words_of(FORMATS["html"].write(nothing))
    assert tables_of("docx", FORMATS["docx"].write(nothing))[0] == []
    with pytest.raises(InputError, match="every rule failed"):
        FORMATS["slick"].write(nothing)


def test_names_and_the_decision_stay_text(server):
    for ending in ("csv", "flr.csv", "slick"):
        named = export(server, ending, body={"rules": [{"rule": "saved:3"}]}).headers["content-disposition"]
        assert named == f'attachment; filename="trl-performance.{ending}"'
    table = replace(results.table_of(server.app.state.store, 1), decision=DECISION)
    book = FORMATS["xlsx"].write(table)
    assert sheet(book, "Decision")[1:] == list(map(list, DECISION))
    assert sheet(book, "Performance")[0][4:8] == list(NAMES)
    with zipfile.ZipFile(io.BytesIO(book)) as parts:
        assert not any(b"<f>" in parts.read(part) for part in parts.namelist())
    paragraphs = [found.text for found in docx.Document(io.BytesIO(FORMATS["docx"].write(table))).paragraphs]
    assert {f"{term}: {text}" for term, text in DECISION} <= set(paragraphs)
    slick = slick_of(FORMATS["slick"].write(table))
    assert list(slick.MPs.Label[:2]) == ["=1+1", "\u2039b\u203ax\u2039/b\u203a"]
    assert not set("<>[]{}") & set("".join([*slick.Introduction, *slick.MPs.Code, *slick.MPs.Description]))
    assert r"\*and\* (more)(http\://a.invalid) of them" in slick.Introduction[0]


def test_the_report_draws_offline_and_runs_no_script_but_its_own(server, chromium, tmp_path):
    table = replace(results.table_of(server.app.state.store, 1), decision=DECISION)
    (tmp_path / "report.html").write_bytes(FORMATS["html"].write(table))
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium, args=LEAN).new_page(offline=True)
        heard = []
        for event in ("console", "pageerror", "request"):
            page.on(event, lambda said: heard.append(said))
        page.goto((tmp_path / "report.html").as_uri())
        page.wait_for_selector("#worms .scatterlayer path", state="attached")
        assert [getattr(said, "url", said) for said in heard] == [page.url]
        for plot in ("tradeoff", "worms"):
            assert set(NAMES) <= set(page.locator(f"#{plot} .annotation-text").all_text_contents())
        assert page.locator("main :is(b, i, img)").count() == 0
        assert page.locator("dd").nth(1).text_content() == DECISION[1][1]
        added = "document.body.append(Object.assign(document.createElement('script'), {text: 'window.ran = 1'}))"
        assert page.evaluate(f"{added}, window.ran") is None


@pytest.mark.parametrize("own", [False, True])
def test_the_reports_command_makes_the_same_report(server, monkeypatch, tmp_path, own):
    body = {"oms": ["OM2", "OM4"], "years": 9, "period": [2017, 2022]}
    body["rules"] = [{"rule": f"saved:{number}"} for number in (1, 3)]  # few enough that all are drawn
    if own:
        name = server.post(f"{API}/fisheries/trl/copies", json={"title": "Mine"}).json()["name"]
        body = {"fishery": name, "rules": [{"set": {"multiplier": 1 / 3, "max_tac": None}}, {"rule": "hcr4"}]}
    page = export(server, "html", body=body, columns=["catch_lowest"]).content
    words = words_of(page)
    for name, text in re.findall('<pre data-file="(.*?)">(.*?)</pre>', words):
        (tmp_path / name).write_text(html.unescape(text), "utf-8")
    for name, address in re.findall(r"as (\S+\.zip), from the Data screen or from (\S+)", words):
        (tmp_path / name).write_bytes(server.get(address).content)
    program, *arguments = shlex.split(html.unescape(re.search('id="command".*?>(.*?)</pre>', words)[1]))
    run(monkeypatch, tmp_path, arguments)
    again = (tmp_path / "reproduced.html").read_bytes()
    if own:  # whose zip has the edited objectives
        assert tables_of("html", again) == tables_of("html", page)
        assert "hcrlab run ./mine-v1.zip" in words_of(again)
    else:
        assert [row[:6] for row in tables_of("html", again)[0]] == [row[:6] for row in tables_of("html", page)[0]]
        assert "may not be those of this report" in words
    before, after = ([trace["y"] for trace in figures_of(found)["worms"]["data"]] for found in (page, again))
    assert (program, after) == ("hcrlab", before)


def test_a_report_of_many_rules_lists_all_and_gives_a_few_in_full(server):
    grid = {"multiplier": [0.7 + step / 50 for step in range(25)]}
    job = run_job(server, rules=[{"grid": grid}], replicates=2, years=3)
    page, shown = export(server, "html", job).content, screen(server, job, figures=["tradeoff", "worms"])
    first, _, by_om, *_ = tables_of("html", page)
    assert [row[1:] for row in first] == [line(row, shown["columns"])[1:] for row in shown["rows"]]
    assert (len(by_om), figures_of(page)) == (len(shown["chosen"]), shown["figures"])
    assert f"Of these 25 rules, {len(by_om)} are given in full" in words_of(page)
    with zipfile.ZipFile(io.BytesIO(base64.b64decode(re.search('base64,(.*?)"', words_of(page))[1]))) as files:
        assert [json.loads(files.read(n))["parameters"]["multiplier"] for n in files.namelist()] == grid["multiplier"]


def test_run_tells_flrs_table_from_the_tidy_one_by_the_whole_ending(monkeypatch, tmp_path):
    for name, first in (("x.FLR.csv", "om"), ("x.csv", "rule"), ("flr.csv", "rule"), ("v1.2.csv", "rule")):
        run(monkeypatch, tmp_path, ["run", "trl", "--replicates", "2", "--out", name])
        assert next(iter(rows_of((tmp_path / name).read_bytes())[0])) == first


def test_halves_round_up_as_on_screen_and_a_small_risk_is_not_none():
    shares = [amount(count / 8000, "%") for count in (180, 1, 0, 7999, 8000)]
    assert (shares, amount(1234.5, "t")) == (["2.3", "<0.1", "0.0", ">99.9", "100.0"], "1,235")
