"""Windows and macOS. Neither runs here: each test simulates the one thing about them that would break hcrlab."""

import io
import json
import re
import sys

import pytest

WORDS = "Kaiārahi ≥ é"  # cp1252 lacks two of these letters, and has the third as a byte that is not UTF-8


@pytest.mark.parametrize(
    "command",
    ["check mine", "run mine --replicates 2", "advise mine --data mine/history.csv --last-tac 900"],
    ids=lambda command: command.split()[0],
)
def test_json_is_utf8_under_a_code_page(cli, tmp_path, monkeypatch, command):
    cli("new mine")
    definition = tmp_path / "mine" / "fishery.toml"
    text = re.sub(r'(?m)^(title|label) = "', rf"\g<0>{WORDS} ", definition.read_text("utf-8"))
    definition.write_text(text, "utf-8")
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(printed := io.BytesIO(), "cp1252"))
    done = cli(command, "--json")
    assert done.returncode == 0, done.stderr
    assert WORDS in str(json.loads(printed.getvalue().decode("utf-8")))
