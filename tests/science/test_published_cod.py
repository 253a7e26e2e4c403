"""The chr rule on North Sea cod, against Fischer and others (2023)."""

import json
import re
import tomllib

import pytest
import tomli_w

import hcrlab
from hcrlab.bundled.validation import validate
from hcrlab.bundled.validation.cod import FIRST_TAC, FOLDER, PUBLISHED, cod_fishery, summary, under_chr
from hcrlab.fishery.definition import merged
from hcrlab.rules.constraints import decide
from tests.support import ROOT, edited, observations

PAGE = (ROOT / "docs" / "validation-cod.md").read_text()
WEIGHTED = {"indices.ibts_q3_gam.sigma_at_age": [0.38, 0.24, 0.24, 0.25, 0, 0]}


@pytest.fixture(scope="module")
def fisheries(shared_data):
    return {multiplier: cod_fishery(shared_data, multiplier) for multiplier in PUBLISHED}


def row(ssb, catch, fbar, risk):
    return f"| {round(ssb, -2):,.0f} | {round(catch, -1):,.0f} | {fbar:.3f} | {risk:.3f} |"


def test_every_published_value_is_met_and_the_manual_shows_it(shared_data):
    checks = validate("cod", shared_data)
    assert [check.within for check in checks] == [True] * 25
    assert [check.quantity for check in checks if check.kind != "independent"] == ["The break point, t"]
    assert [check.quantity for check in checks if f"| {' | '.join(check.cells())} |" not in PAGE] == []


@pytest.mark.parametrize("multiplier", PUBLISHED)
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_last_ten_years_are_met_with_any_seed(shared_data, fisheries, multiplier, seed):
    every = json.loads((shared_data / FOLDER / "expected.json").read_text())["closed_loop"]["published"]
    *medians, risk = every[f"chr_multiplier_{multiplier:g}".replace(".", "_")]["11:20"].values()
    ours = summary(under_chr(fisheries[multiplier], multiplier, seed), 11, 20)
    assert ours[:3] == pytest.approx(medians, rel=0.08)
    assert ours[3] == pytest.approx(risk, abs=0.03)
    assert row(*ours) in PAGE


def test_the_manual_shows_what_the_two_choices_do(shared_data, fisheries):
    for fishery in (cod_fishery(shared_data, 1, break_at=None), edited(fisheries[1], WEIGHTED)):
        assert row(*summary(under_chr(fishery, 1), 11, 20)) in PAGE


def test_the_first_tac_is_the_rules_own(fisheries):
    cod = fisheries[1]
    survey = cod.history.indices["ibts_q3_gam"]
    seen = observations(cod, cod.history.catch[:, 0].tolist(), last_year=2020, ibts_q3_gam=survey)
    rule = cod.rule("chr", lags={"ibts_q3_gam": 1})
    assert decide(rule, seen).tac[0] == pytest.approx(FIRST_TAC, abs=0.5)


def test_the_manuals_recipe_builds_the_fishery_that_is_validated(shared_data, fisheries, cli, tmp_path):
    importing, running = re.findall(r"```sh\nhcrlab (.*?)```", PAGE.replace("\\\n", ""), re.DOTALL)
    (tmp_path / "cod-north-sea-2021").symlink_to(shared_data / FOLDER)
    assert cli(importing).returncode == 0
    (settings,), path = re.findall(r"```toml\n(.*?)```", PAGE, re.DOTALL), tmp_path / "cod" / "fishery.toml"
    path.write_text(tomli_w.dumps(merged(tomllib.loads(path.read_text()), tomllib.loads(settings))))
    assert cli(running).returncode == 0
    assert summary(under_chr(hcrlab.load(path), 1), 11, 20) == summary(under_chr(fisheries[1], 1), 11, 20)
