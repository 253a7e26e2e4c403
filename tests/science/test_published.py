"""The bundled fisheries against their papers, their data and their peers."""

import csv
import json
import shutil

import numpy as np
import pytest

import hcrlab
from hcrlab.bundled.conditioning import with_public_data
from hcrlab.bundled.conditioning.scrl import TABLE_1
from hcrlab.bundled.validation import validate
from hcrlab.fishery.estimates import with_values
from hcrlab.fishery.folder import SEEDS
from hcrlab.fitting.replay import HistoryReplay
from hcrlab.rules.constraints import decide
from scripts.rebuild_seeds import rebuild
from tests.support import ROOT, observations

# docs/validation.md explains these. One that comes right must leave this list, and that page.
MISSES = {
    "A, OMP 2008: mean catch over 20 years, t",
    "B, OMP 2008: mean catch over 20 years, t",
    "A, OMP 2008: median B2015/B2006",
    *(f"{om}-R0: {quantity}" for om in "AB" for quantity in ("replacement yield, t", "B2015/B2006 at 381 t")),
    "M1: F in 1993",
    "M. capensis: K, kt",
    "M. capensis: B_MSY/K",
}


@pytest.fixture(scope="module")
def checks():
    return validate()


def test_every_published_value_is_met_but_for_the_known_misses(checks):
    assert len(checks) == 63
    assert {check.quantity for check in checks if not check.within} == MISSES


def test_what_a_fit_was_pinned_to_is_never_called_independent(checks):
    pinned = [check for check in checks if check.quantity.endswith(("B2006/K", "B2010/K", "B2008/K", "F in 2009"))]
    assert len(pinned) == 13
    assert {check.kind for check in pinned} == {"calibrated"}


def test_nothing_of_nightingale_is_called_independent(checks):
    assert {check.kind for check in checks if check.fishery == "nightingale"} == {"calibrated"}


def test_the_variant_chosen_after_the_miss_is_post_hoc_and_outside_the_reference_set(checks):
    assert {check.kind for check in checks if "-R0" in check.quantity} == {"post hoc"}
    assert hcrlab.load("scrl").choose_oms() == ("A", "B", "C")


def test_validate_counts_only_independent_checks(cli):
    said = cli("validate", "hake").stdout
    assert "4 of 6 independent checks are within" in said
    assert "Neither is an independent check." in said


@pytest.mark.parametrize("om", ["A", "B"])
def test_the_variant_differs_from_its_model_only_in_the_recent_cohorts(om):
    stated = hcrlab.load("scrl").stated
    assert with_values(stated[om], {"recruitment.unfished_years": list(range(1998, 2006))}) == stated[f"{om}-R0"]


def test_the_manual_shows_the_current_values(checks):
    page = (ROOT / "docs" / "validation.md").read_text()
    assert [check.quantity for check in checks if f"| {' | '.join(check.cells())} |" not in page] == []


@pytest.mark.parametrize(("peer", "count"), [("haddon", 3), ("msetool", 11)])
def test_the_peers_are_matched(shared_data, peer, count):
    assert [check.within for check in validate(peer, shared_data)] == [True] * count


def test_omp_2008_gives_the_working_of_the_2009_tac():
    scrl = hcrlab.load("scrl")
    seen = observations(scrl, [363], last_year=2007, **TABLE_1)
    decision = decide(scrl.rule("omp-2008"), seen)
    found = [step.value[0] for step in decision.advice.working()]
    areas = [-10.61, 0.15, 0.4952, -5.35, 0.1645, 0.4119, 10.43, 0.3463, 0.0929]
    assert [round(value, 2 if abs(value) > 1 else 4) for value in found] == [*areas, -6.49, 0.8583, 0.8583, 363]
    assert (round(decision.advice.tac[0], 1), decision.tac[0]) == (256.5, pytest.approx(344.85))
    assert round(decide(scrl.rule("omp-2008", error="slope"), seen).advice.tac[0], 1) == 299.9


def test_rebuilding_nightingale_gives_what_is_shipped(tmp_path):
    (tmp_path / "nightingale").mkdir()
    rebuild("nightingale", tmp_path, tmp_path)
    shutil.copy(SEEDS / "nightingale" / "fishery.toml", tmp_path / "nightingale")
    for ours, shipped in zip(
        *(hcrlab.load(source).fits.values() for source in (tmp_path / "nightingale", "nightingale")), strict=True
    ):
        assert [e.value for e in ours.estimates] == pytest.approx([e.value for e in shipped.estimates], rel=1e-3)


@pytest.mark.parametrize(("name", "om"), [("scrl", "A"), ("hake", "RSa1")])
def test_fitting_the_public_tables_gives_what_is_shipped(shared_data, name, om):
    assert hcrlab.fit(with_public_data(name, shared_data), [om]).fits[om].objective == pytest.approx(
        hcrlab.load(name).fits[om].objective, abs=1e-3
    )


@pytest.mark.parametrize("name", ["scrl", "hake"])
def test_the_shipped_estimates_retrace_the_real_history_without_its_tables(shared_data, name):
    shipped = hcrlab.load(name)
    real = with_public_data(name, shared_data).with_fits(shipped.fits)
    np.testing.assert_allclose(shipped.landings, real.landings, rtol=1e-4, atol=1e-6)
    for om in shipped.models:
        ours, theirs = (HistoryReplay(fishery, fishery.models[om], 1).truth.spawners for fishery in (shipped, real))
        np.testing.assert_allclose(ours, theirs, rtol=2e-3)
    with (SEEDS / name / "history.csv").open() as table:
        assert not [column for column in next(csv.reader(table)) if column.startswith("catch")]


def test_fit_writes_a_folder_that_runs_and_validate_prints_the_documented_json(cli, shared_data, tmp_path):
    done = cli("fit", "scrl", "--data", shared_data, "--om", "C", "--out", tmp_path / "mine")
    assert "C: Converged" in done.stdout
    assert "Replacement" in done.stdout
    refused = cli("run", tmp_path / "mine", "--om", "A")
    assert (refused.returncode, "A cannot be used: it has not been fitted" in refused.stderr) == (2, True)
    again = json.loads(cli("fit", tmp_path / "mine", "--om", "C", "--json").stdout)["oms"]["C"]
    assert again["objective"] == pytest.approx(hcrlab.load("scrl").fits["C"].objective, abs=1e-5)
    ours, shipped = (
        hcrlab.evaluate(source, oms="C", replicates=20).statistics for source in (tmp_path / "mine", "scrl")
    )
    assert ours["ssb_final_over_k"].median == pytest.approx(shipped["ssb_final_over_k"].median, rel=0.03)
    (row,) = json.loads(cli("validate", "trl", "--json").stdout)
    assert {
        "fishery": "trl",
        "published": 707.4,
        "ours": 707.4,
        "kind": "independent",
        "within": True,
    }.items() <= row.items()
