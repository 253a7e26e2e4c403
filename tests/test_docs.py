import io
import os
import re
import shutil
import tomllib

import httpx2
import pytest

import hcrlab
from hcrlab.loading import ready
from hcrlab.loading.files import read_rule
from scripts.pictures.pages import DOCS, blocks, install_example_rule
from tests.jobs.remote import REPLICATES, call, results, submit
from tests.published_advice import PRINTED
from tests.science.simple_fishery import run, simple
from tests.support import ROOT, run_cli, serving

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.fixture
def readers_folder(tmp_path, monkeypatch):
    """The present folder, with the files that the pages tell their reader to save."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "cpue.csv").write_text(PRINTED)
    (tmp_path / "data.csv").write_text(blocks(DOCS / "tutorial-manager.md", "csv")[0])
    shutil.copy(DOCS / "simulated-assessment.zip", tmp_path)


@pytest.mark.usefixtures("readers_folder")
@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name)
def test_the_python_examples_run(page, capsys):
    exec("\n".join(blocks(page, "python")), {})
    assert capsys.readouterr().out


def test_the_example_rule_file_reads(trl, tmp_path):
    (tmp_path / "rule.toml").write_text(blocks(ROOT / "docs" / "rules.md", "toml")[-1])
    assert read_rule(tmp_path / "rule.toml", trl).rule.max_decrease == 0.15
    for block in blocks(ROOT / "docs" / "rules.md", "toml"):
        (tmp_path / "rule.toml").write_text(block)
        read_rule(tmp_path / "rule.toml", trl)


def test_the_example_model_runs_and_discards():
    sections = tomllib.loads("".join(blocks(ROOT / "docs" / "fishery-format.md", "toml")))
    result = run(ready(simple(sections, catch=50)), 50)
    assert result.series("catch") == pytest.approx(50)
    assert result.series("discards").all()


def commands_in(page):
    """Without the program's name, any setting before it, or a comment."""
    return re.findall(r"^(?:\w+=\S+ )?hcrlab (.*?) *(?:#.*)?$", "".join(blocks(page, "sh")), re.MULTILINE)


@pytest.mark.parametrize(
    "name",
    [
        "../README.md",
        "accounts.md",
        "advice.md",
        "deployment.md",
        "exports.md",
        "fishery-format.md",
        "fitting.md",
        "effort-and-sizes.md",
        "tutorial-manager.md",
        "tutorial-scientist.md",
    ],
)
@pytest.mark.usefixtures("readers_folder")
def test_the_pages_commands_run(name, cli, tmp_path, monkeypatch, request):
    """Serving is tested with the tutorial, and so is a fit's diagnosis. Hake's fit is too slow."""
    monkeypatch.setattr("sys.stdin", io.StringIO("a long password\n" * 2))
    cli({"fitting.md": "new FOLDER", "deployment.md": "user list"}.get(name, "--version"))
    commands = [own for own in commands_in(ROOT / "docs" / name) if not re.match("serve|fit hake|.*--diagnose", own)]
    assert commands
    for command in commands:
        if command.startswith("restore"):
            monkeypatch.setenv("HCRLAB_DATA_DIR", str(tmp_path / "empty"))
        more = ["--data", request.getfixturevalue("shared_data"), "--om", "C"] if "--data DIR" in command else []
        done = cli(command.replace("--data DIR", ""), *more)
        assert done.returncode == 0, (command, done.stderr)


@pytest.mark.parametrize(("reader", "signs_in"), [("chair", True), ("manager", False), ("scientist", False)])
def test_each_tutorial_starts_the_server_that_its_reader_needs(reader, signs_in, tmp_path):
    command, *options = commands_in(DOCS / f"tutorial-{reader}.md")[0].split()
    assert command == "serve"
    with serving(tmp_path, *options, "--host", "127.0.0.1", "--no-browser") as server:
        assert httpx2.get(f"{server.url}/api/v1/me").json()["accounts"] is signs_in


def test_the_tutorials_commands_run(cli, tmp_path):
    *commands, serve = commands_in(ROOT / "docs" / "own-fishery.md")
    for command in commands:
        done = cli(command)
        assert done.returncode == 0, (command, done.stderr)
    assert (tmp_path / "table.xlsx").exists()
    with serving(tmp_path / "data", str(tmp_path / serve.split()[1]), "--no-browser") as server:
        assert "?fishery=mine " in server.said
        answer = httpx2.post(f"{server.url}/api/v1/evaluate", json={"fishery": "mine"}, timeout=60).json()
    assert (
        answer["statistics"]["catch_mean"]["mean"] == hcrlab.evaluate(tmp_path / "mine").statistics["catch_mean"].mean
    )


def test_the_example_rule_installed_by_its_entry_point_has_sliders_jobs_and_advice(tmp_path):
    install_example_rule(tmp_path)
    path = os.pathsep.join(filter(None, [str(tmp_path), os.environ.get("PYTHONPATH")]))
    tried, serve = commands_in(DOCS / "own-rule.md")
    assert "Down fast, up slowly" in run_cli(*tried.split(), PYTHONPATH=path).stdout
    with serving(tmp_path, *serve.split()[1:], PYTHONPATH=path) as server:
        rule = {"rule": "two-speeds", "set": {"rise": 0.8}}
        job = submit(server, [rule])
        offered = [call(server, "GET", f"/fisheries/{name}").json()["families"] for name in ("trl", "nightingale")]
        assert ("rise" in [own["key"] for own in offered[0]["two-speeds"]["controls"]], "two-speeds" in offered[1]) == (
            True,
            False,
        )
        data = {"data": {"year": [2014, 2015], "preseason1": [2.0, 2.2]}, "last_tac": 700}
        assert call(server, "POST", "/fisheries/trl/advice/working", json=rule | data).json()["advised"][
            "tac"
        ] == pytest.approx(756)
        live = call(
            server, "POST", "/evaluate", json=rule | {"fishery": "trl", "replicates": REPLICATES, "seed": 3}
        ).json()
        assert results(server, job)[0]["statistics"] == live["statistics"]
