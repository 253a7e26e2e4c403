import json
import pickle
import signal
import socket
import subprocess
import sys
import time

import httpx2
import pytest

import hcrlab
from tests.support import run_cli, serving


def test_run_prints_only_json_with_the_python_apis_numbers(trl):
    command = "run trl --rule rhcr7 --rule constant --set multiplier=0.9 --set tac=500 --om OM2 --replicates 30"
    done = run_cli(*command.split(), "--years", 10, "--seed", 4, "--json")
    rules = json.loads(done.stdout)["rules"]
    assert [rule["name"] for rule in rules] == ["rhcr7", "constant"]
    for printed, rule in zip(rules, (trl.rule(multiplier=0.9), trl.rule("constant", tac=500)), strict=True):
        result = hcrlab.evaluate(trl, rule, oms="OM2", replicates=30, years=10, seed=4)
        assert printed["statistics"]["catch_mean"] == result.statistics["catch_mean"]._asdict()


def test_run_prints_a_table_and_writes_the_format_of_the_ending(cli, trl, tmp_path):
    code, out, _ = cli("run trl --out table.xlsx")
    assert code == 0
    assert f"{hcrlab.evaluate(trl).statistics['catch_mean'].median:.0f} [" in out
    assert (tmp_path / "table.xlsx").read_bytes().startswith(b"PK")


def test_a_saved_rules_file_runs_from_the_command_line(cli, client, trl, tmp_path):
    client.post("/api/v1/fisheries/trl/rules", json={"name": "Mine", "set": {"max_tac": None, "slopes": "raw"}})
    (tmp_path / "mine.json").write_bytes(client.get("/api/v1/fisheries/trl/rules/1").content)
    (tmp_path / "flat.toml").write_text('family = "constant"\nparameters.tac = 400\n', encoding="utf-16")
    mine, flat = json.loads(cli("run trl --rule mine.json --rule flat.toml --replicates 2 --json")[1])["rules"]
    assert (mine["name"], mine["parameters"]) == ("Mine", trl.rule(max_tac=None, slopes="raw").model_dump())
    assert (flat["name"], flat["parameters"]["tac"]) == ("flat", 400)


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("run tlr", 'Did you mean "trl"'),
        ("run trl --rule nope", 'rule: there is no rule "nope"'),
        ("run trl --rule nope.toml", "nope.toml: cannot be read"),
        ("run trl --set nope=1", 'no parameter "nope"'),
        ("run trl --set multiplier", "is not KEY=VALUE"),
        ("run trl --set multiplier=-1", "multiplier: must be"),
        ("run trl --set multiplier=nan --json", "multiplier: must be a finite number"),
        ("run trl --set min_tac=2000", "min_tac: 2000 is above max_tac"),
        ("run trl --om OM7", "oms: there is no operating model"),
        ("run trl --replicates many", "--replicates"),
        ("run trl --replicates 0", "replicates: must be a whole number"),
        ("run trl --assume survey_eror=2", 'Did you mean "survey_error"'),
        ("run trl --out table.pdf", "--out: there is no table format"),
        ("run trl --out nowhere/table.csv", "--out: nowhere/table.csv cannot be written"),
        ("run trl --against nope", '--against, rule: there is no rule "nope"'),
        ("run trl --sector tbi --json", 'there is no sector "tbi"'),
        ("run trl --language xx", 'there is no language "xx"'),
        ("run trl --nope", "--nope"),
    ],
)
def test_a_mistake_is_one_line_that_names_the_cause(cli, command, cause):
    code, out, errors = cli(command)
    assert (code, out, errors.count("\n")) == (2, "", 1)
    assert cause in errors


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("HCRLAB_PUBLIC_URL", "lab.example"),
        ("HCRLAB_PUBLIC_URL", "https://lab.example/hcrlab"),
        ("HCRLAB_BROKER_URL", "rediss://127.0.0.1/0?ssl_cert_reqs=true"),
    ],
)
def test_a_mistaken_address_is_refused_by_its_settings_name(cli, monkeypatch, name, value):
    monkeypatch.setenv(name, value)
    assert cli("user list").stderr.startswith(f"hcrlab: {name}: ")


def test_a_stray_end_of_file_is_not_taken_for_ctrl_c(cli, monkeypatch):
    monkeypatch.setattr("hcrlab.cli.run.load", lambda _: pickle.loads(b""))
    with pytest.raises(EOFError, match="Ran out of input"):
        cli("run trl")


def test_a_busy_port_gets_a_clear_message(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        code, _, errors = cli(f"serve --port {port} --no-browser")
    assert code == 2
    assert f"port {port} is already in use" in errors


def test_help_lists_every_command_and_a_slip_gets_the_nearest(cli):
    listed = [line.split()[0] for line in cli("--help").stdout.partition("Commands:\n")[2].splitlines()]
    assert " ".join(listed) == "serve run advise tune new check fit refpoints validate backup restore import user"
    assert "Did you mean 'serve'" in cli("srve").stderr


def test_the_starting_page_needs_none_of_the_slow_libraries():
    code = "import sys, hcrlab.cli.serve; print({'numpy', 'fastapi', 'sqlalchemy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_serve_listens_on_loopback_opens_the_browser_and_compiles_only_once(tmp_path):
    opened, browser = tmp_path / "opened", tmp_path / "browser"
    browser.write_text(f'#!/bin/sh\necho "$1" > {opened}.part && mv {opened}.part {opened}\n')
    browser.chmod(0o755)
    environment = {"BROWSER": str(browser)}
    with serving(tmp_path, "--browser", **environment) as first:
        assert first.url.startswith("http://127.0.0.1:")
        assert httpx2.get(f"{first.url}/api/v1/health", trust_env=False).status_code == 200
        for _ in range(100):
            time.sleep(0 if opened.exists() else 0.1)
        assert opened.read_text().strip() == f"{first.url}/"
        first.process.send_signal(signal.SIGINT)
        assert first.process.wait(20) in (0, 130)
    with serving(tmp_path, port=first.port, **environment) as second:
        assert "compiling" not in second.said
