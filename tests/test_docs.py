import re

import httpx2
import pytest

import hcrlab
from hcrlab.engine.assumptions import Assumptions
from hcrlab.fishery.folder import read_rule
from hcrlab.rules import families
from tests.support import ROOT, run_cli, serving

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name)
def test_the_python_examples_run(page, capsys):
    exec("\n".join(blocks(page, "python")), {})
    assert capsys.readouterr().out


def test_the_example_rule_file_reads(trl, tmp_path):
    (tmp_path / "rule.toml").write_text(blocks(ROOT / "docs" / "rules.md", "toml")[0])
    assert read_rule(tmp_path / "rule.toml", trl).rule.max_decrease == 0.15


def test_every_link_leads_to_a_file():
    links = [(page, link) for page in PAGES for link in re.findall(r"\]\(([^)#]+)", page.read_text())]
    assert len(links) > 10
    assert [link for page, link in links if not (page.parent / link).exists()] == []


def test_every_parameter_is_documented():
    manual = "".join(page.read_text() for page in PAGES)
    names = {name for model in (Assumptions, *families().values()) for name in model.model_fields}
    assert [name for name in names if f"`{name}" not in manual] == []


def test_the_tutorials_commands_run(tmp_path):
    *commands, serve = (line.split()[1:] for line in blocks(ROOT / "docs" / "own-fishery.md", "sh")[0].splitlines())
    for command in commands:
        done = run_cli(*command, cwd=tmp_path)
        assert done.returncode == 0, (command, done.stderr)
    assert (tmp_path / "table.xlsx").exists()
    with serving(tmp_path / "data", str(tmp_path / serve[1]), "--no-browser") as server:
        assert "?fishery=mine " in server.said
        answer = httpx2.post(f"{server.url}/api/v1/evaluate", json={"fishery": "mine"}, timeout=60).json()
    assert (
        answer["statistics"]["catch_mean"]["mean"] == hcrlab.evaluate(tmp_path / "mine").statistics["catch_mean"].mean
    )
