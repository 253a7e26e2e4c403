import io
import json
import os
import pty
import subprocess

import docx
import pytest
from plotly.graph_objects import Figure

import hcrlab
from hcrlab.api.compare import Compared
from hcrlab.api.jobs import Results
from hcrlab.figures.compare import FIGURES
from tests.support import HCRLAB, edited
from tests.web.calls import JOBS, finished, submit


def test_a_job_gives_what_run_prints_and_can_be_deleted(cli, client):
    job = submit(client, rules=[{"rule": "hcr4", "set": {"multiplier": 0.9}}, {"rule": "constant"}], seed=2)
    command = "run trl --rule hcr4 --rule constant --set multiplier=0.9 --replicates 30 --seed 2 --json"
    printed = cli(command)
    answer = client.get(f"{job}/results").json()
    assert answer == json.loads(printed.stdout) == Results.model_validate(answer).model_dump()
    assert client.post(f"{job}/cancel").status_code == 409
    assert client.delete(job).status_code == 204
    assert [client.get(path).status_code for path in (job, f"{job}/results", f"{JOBS}/{10**30}")] == [404] * 3


def test_a_grid_runs_every_combination_in_order_and_its_size_is_known_beforehand(client):
    rules = [{"grid": {"multiplier": [0.9, 1], "max_decrease": [None, 0.1]}}]
    size = client.post(f"{JOBS}/size", json={"fishery": "trl", "rules": rules, "replicates": 30}).json()
    assert (size["rules"], size["futures"], size["replicate_years"], client.get(JOBS).json()) == (4, 120, 9600, [])
    found = client.get(f"{submit(client, rules=rules)}/results").json()["rules"]
    settings = [(rule["parameters"]["multiplier"], rule["parameters"]["max_decrease"]) for rule in found]
    assert settings == [(0.9, None), (0.9, 0.1), (1, None), (1, 0.1)]
    assert found[3]["label"] == "rHCR7 (largest cut 10%, multiplier 1)"


def test_later_edits_never_change_a_result_and_it_can_be_rebuilt(client, trl, monkeypatch):
    client.post("/api/v1/fisheries/trl/rules", json={"name": "Mine", "set": {"slope_years": 9}})
    job = submit(client, rules=[{"rule": "saved:1"}])
    before = client.get(f"{job}/results").json()
    assert client.get(job).json()["warnings"][-1].startswith("Mine: Some data were missing")
    client.delete("/api/v1/fisheries/trl/rules/1")
    monkeypatch.setattr("hcrlab.store.library.load_bundled", lambda _: edited(trl, {"recruitment.sigma": 0.6}))
    again = finished(client, client.post(f"{job}/rerun"))
    assert client.get(f"{job}/results").json() == client.get(f"{again}/results").json() == before
    now = client.get(f"{submit(client, rules=[{'set': {'slope_years': 9}}])}/results").json()
    assert now["rules"][0]["statistics"] != before["rules"][0]["statistics"]


def test_word_and_html_tables_hold_the_results_and_keep_text_as_text(client, trl):
    client.post("/api/v1/fisheries/trl/rules", json={"name": "<b>x</b>"})
    job = submit(client, rules=[{"rule": "saved:1"}])
    catch = hcrlab.evaluate(trl, replicates=30).statistics["catch_mean"]
    expected = f"{catch.median:.0f} [{catch.p05:.0f}; {catch.p95:.0f}]"
    word = docx.Document(io.BytesIO(client.get(f"{job}/table.docx").content))
    assert [cell.text for cell in word.tables[0].rows[1].cells[:2]] == ["<b>x</b>", expected]
    assert f"&lt;b&gt;x&lt;/b&gt;</th><td>{expected}" in client.get(f"{job}/table.html").text


@pytest.mark.parametrize("om", [None, "OM2"])
def test_a_job_opens_in_compare_as_the_saved_rules_do(client, om):
    client.post("/api/v1/fisheries/trl/rules", json={"name": "Mine", "set": {"multiplier": 0.9}})
    submit(client, rules=[{"rule": name} for name in ("saved:1", "no-fishing", "current-tac")])
    view = {"fishery": "trl", "om": om, "figures": list(FIGURES)}
    stored, live = (client.post("/api/v1/compare", json=view | own).json() for own in ({"job": 1}, {"replicates": 30}))
    assert stored == live | {"oms": stored["pooled_oms"]} == Compared.model_validate(stored).model_dump(mode="json")
    assert all(Figure(spec).data for spec in stored["figures"].values())


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ({"rules": []}, "rules: "),
        ({"rules": [{}, {"set": {"multiplier": -1}}]}, "rules.1.multiplier: must be"),
        ({"rules": [{"grid": {"min_tac": [300, 1200]}}]}, "rules.0.min_tac: 1200 is above max_tac"),
        ({"rules": [{"grid": {"multiplier": []}}]}, "rules.0.grid.multiplier: give at least one"),
        ({"rules": [{"grid": {"multiplier": [1] * 1000, "max_tac": [1] * 1000}}]}, "limit of 2,000 rules"),
        ({"replicates": 50_001}, "above the limit of 200,000"),
        ({"replicates": 50_000, "rules": [{}] * 101}, "above the limit of 20,000,000"),
        ({"replicates": 50_000, "years": 200, "rules": [{}] * 26}, "above the limit of 1,000,000,000"),
        ({"name": "a\x00"}, "name: must be"),
    ],
)
def test_a_bad_or_oversized_job_is_refused_at_submission(client, body, message):
    answer = client.post(JOBS, json={"fishery": "trl"} | body)
    assert (answer.status_code, client.get(JOBS).json()) == (422, [])
    assert message in answer.json()["detail"]


def test_run_shows_a_progress_bar_in_a_terminal_and_keeps_its_output_clean():
    ours, theirs = pty.openpty()
    code = "import hcrlab.cli as c, hcrlab.cli.progress as p; p.SHOW_AFTER = 0; c.main()"
    command = [HCRLAB[0], "-c", code, "run", "trl", "--json"]
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=theirs, env=os.environ | {"TERM": "xterm"})
    os.close(theirs)
    with os.fdopen(ours, "rb", buffering=0) as terminal:
        assert b"Simulating" in terminal.read(10_000)
    assert json.loads(done.stdout)["rules"]
