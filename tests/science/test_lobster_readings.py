"""Closures, reference points and the other reading of equation 4, on the Torres Strait lobster."""

import math

import numpy as np
import pytest
from python_calamine import CalamineWorkbook

import hcrlab
from hcrlab.performance.statistics import statistics_of
from tests.support import edited

EXACT = {"assessment_error": 0}
TABLE = {"year": [2013, 2014, 2015], "tac": [700] * 3}


def test_ever_closed_counts_the_futures_with_a_tac_of_zero(trl):
    result = hcrlab.evaluate(trl, "rhcr7-trigger")
    closed = (result.series("tac") == 0).any(axis=2).mean()
    assert result.statistics["closure_ever"].mean == pytest.approx(closed)
    assert closed > 0.25
    assert "closure" not in statistics_of(trl)["risk_closure"].label.lower()


def test_a_trigger_on_an_assumed_scale_says_so(trl, cli):
    def said(fishery, rule):
        return any("rest on an assumed scale" in own for own in hcrlab.evaluate(fishery, rule, replicates=2).warnings)

    assert said(trl, "rhcr7-trigger")
    assert not said(trl, "rhcr7")
    assert not said(edited(trl, preseason1=[None] * 6 + [2.0] * 5), "rhcr7-trigger")
    assert "rest on an assumed scale" in cli("run trl --rule rhcr7-trigger --replicates 2 --json").stdout


def test_with_an_exact_assessment_the_fishery_closes_just_when_two_of_three_years_were_low(trl):
    rule = trl.rule("constant", tac=1500, min_tac=1000, max_decrease=0.05, closure_status=0.5)
    result = hcrlab.evaluate(trl, rule, assumptions=EXACT)
    low = (result.series("depletion") < 0.5).astype(int)
    twice = low[..., 2:] + low[..., 1:-1] + low[..., :-2] >= 2
    assert ((result.series("tac") == 0)[..., 2:] == twice).all()
    assert 0.1 < twice.mean() < 0.9


def test_the_first_decision_sees_the_last_past_years(trl):
    result = hcrlab.evaluate(trl, trl.rule("constant", closure_status=0.7), years=2, assumptions=EXACT)
    low, closed = result.series("depletion") < 0.7, result.series("tac")[..., 1] == 0
    assert closed[low.all(axis=2)].all()
    assert 0 < closed[low.sum(axis=2) == 1].mean() < 1  # as 2014 was low or not
    assert result.statistics["missing_data_years"].mean == 0


def test_the_closure_follows_the_assessment_and_not_the_truth(trl):
    def closed(bias):
        result = hcrlab.evaluate(trl, "rhcr7-closure", assumptions={"assessment_bias": bias})
        return result.statistics["closure_ever"].mean

    assert closed(3) == 0 < closed(0) < closed(-0.4)


@pytest.mark.parametrize(("status", "tac"), [([0.3, 0.5, 0.31], 0), ([0.5, 0.5, 0.1], 700), ([0.3, 0.32, 0.4], 700)])
def test_real_advice_makes_the_same_closure(trl, status, tac):
    rule = trl.rule("constant", tac=700, closure_status=0.32)
    assert hcrlab.advise(trl, rule, TABLE | {"assessed_status": status}).tac == tac


def test_real_advice_with_that_closure_needs_the_assessments(trl):
    with pytest.raises(hcrlab.InputError, match="needs the assessed spawning stock"):
        hcrlab.advise(trl, trl.rule("constant", closure_status=0.32), TABLE)


def test_kobe_is_against_the_targets_that_the_lobster_is_managed_by(trl):
    result = hcrlab.evaluate(trl)
    green = (result.series("depletion") > 0.65) & (result.series("harvest_rate") < 0.15)
    assert result.statistics["kobe_green"].mean == pytest.approx(green.mean())


def test_the_kobe_plot_is_too(client, trl):
    answer = client.post("/api/v1/compare", json={"fishery": "trl", "figures": ["kobe"]}).json()
    path = answer["figures"]["kobe"]["data"][0]
    result = hcrlab.evaluate(trl, answer["rows"][answer["chosen"][0]]["name"])
    for side, name, target in (("x", "depletion", 0.65), ("y", "harvest_rate", 0.15)):
        assert path[side] == pytest.approx(np.median(result.series(name), axis=(0, 1)) / target, rel=1e-4)


def test_default_tables_leave_out_msy_where_it_does_not_suit_but_the_keys_stay(cli):
    assert "MSEtool" not in cli("run trl --replicates 2").stdout
    assert "MSEtool" in cli("run trl --replicates 2 --all").stdout
    cli("run trl --replicates 2 --out table.xlsx")
    overview = str(CalamineWorkbook.from_path("table.xlsx").get_sheet_by_name("Performance").to_python())
    assert "Kobe" in overview
    assert "MSEtool" not in overview
    assert "msetool_yield" in cli("run trl --replicates 2 --json").stdout


def test_b_msy_below_the_limit_brings_a_caution_in_any_fishery(trl):
    def warned(changes):
        return any("B_MSY" in said for said in hcrlab.evaluate(edited(trl, changes), replicates=2).warnings)

    assert warned({"reference_points.managed_by": "msy"})
    assert not warned({"reference_points.limit": 0.2})


def test_managing_by_targets_needs_them(trl):
    with pytest.raises(hcrlab.InputError, match="needs a target and a target_harvest_rate"):
        edited(trl, {"reference_points.target_harvest_rate": None})


def test_the_other_reading_of_equation_4_lowers_every_recruitment_by_its_correction(trl):
    """With a steepness of 1, the spawners have no say."""
    flat = {"recruitment.steepness": 1}
    usual, other = (
        hcrlab.evaluate(edited(trl, flat | changes), oms="OM1", replicates=5).series("recruits")
        for changes in ({}, {"recruitment.correction_sigma": 0.5})
    )
    assert other / usual == pytest.approx(math.exp(-(0.5**2 - 0.32**2) / 2))


def test_that_reading_ships_as_robustness_tests_with_the_risk_that_a_separate_simulation_found(trl):
    usual, other = (hcrlab.evaluate(trl, oms=oms, replicates=2000).statistics for oms in ("reference", "equation4"))
    assert [own["risk_limit_ever"].mean for own in (usual, other)] == pytest.approx([0.24, 0.41], abs=0.02)
    assert trl.choose_oms() == ("OM1", "OM2", "OM3", "OM4")
    assert trl.models["H06"].recruitment.steepness == 0.6


def test_a_fishery_that_is_managed_by_msy_keeps_kobe_against_msy(trl):
    result = hcrlab.evaluate(edited(trl, {"reference_points.managed_by": "msy"}))
    green = (result.series("ssb_over_msy") > 1) & (result.series("fishing_over_msy") < 1)
    assert result.statistics["kobe_green"].mean == pytest.approx(green.mean())
