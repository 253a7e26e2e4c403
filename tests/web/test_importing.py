"""Importing from the terminal and over HTTP."""

import base64
import gzip
import json

import pytest

import hcrlab
from tests.science.made_up_report import END, FIRST, LAST, report


def test_the_command_writes_a_folder_that_runs_and_keeps_its_report(cli, tmp_path):
    for name, curve in (("base", 3), ("ricker", 2)):
        (tmp_path / name).mkdir()
        (tmp_path / name / "Report.sso").write_text(report(curve))
    said = json.loads(cli("import base ricker --weight 3 --weight 1 --out mine --json").stdout)
    assert [om["name"] for om in said["oms"]] == ["base", "ricker"]
    for om in said["oms"]:
        assert om["years"] == list(range(FIRST, END + 1))
        assert om["ssb"] == pytest.approx(om["source_ssb"], rel=1e-4)
    fishery = hcrlab.load(tmp_path / "mine")
    assert fishery.first_projection_year == LAST + 1
    assert fishery.definition.imported.oms["ricker"].msy == said["oms"][1]["msy"]
    assert cli("run mine --replicates 2").returncode == 0
    assert "already holds something" in cli("import base --out mine").stderr
    assert "--break-at: the source has its own curve" in cli("import base --out other --break-at 5").stderr
    assert not (tmp_path / "other").exists()


def test_a_lone_report_is_named_for_its_folder(tmp_path):
    (tmp_path / "hake").mkdir()
    (tmp_path / "hake" / "Report.sso.gz").write_bytes(gzip.compress(report().encode()))
    assert hcrlab.import_sources(tmp_path / "hake" / "Report.sso.gz").definition.title == "hake"


def test_a_folder_of_several_runs_offers_each(client):
    content = base64.b64encode(report().encode()).decode()
    files = [{"name": f"grid/{run}/Report.sso", "content": content} for run in ("high", "low")]
    preview = client.post("/api/v1/imports/preview", json={"sources": [{"name": "grid", "files": files}]}).json()
    assert preview["stocks"] == ["high", "low"]


def test_a_preview_stores_nothing_and_the_report_stays_with_the_stored_fishery(client):
    file = {"name": "Report.sso", "content": base64.b64encode(gzip.compress(report().encode())).decode()}
    body = {"sources": [{"name": "run", "files": [file]}], "choices": {"title": "Mine", "limit": 200}}
    preview = client.post("/api/v1/imports/preview", json=body).json()
    assert client.get("/api/v1/fisheries/mine").status_code == 404
    assert client.post("/api/v1/imports", json=body).json() == {"name": "mine", "version": 1}
    text = client.get("/api/v1/fisheries/mine/workings").json()["text"].replace("limit = 200", "limit = 250")
    edit = {"version": 1, "change": {"kind": "text", "text": text}}
    assert client.post("/api/v1/fisheries/mine/versions", json=edit).status_code == 201
    assert client.get("/api/v1/fisheries/mine/import-report").json() == preview["report"]
