"""Properties that hold for any fishery, and the structures that trl does not use."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hcrlab
from hcrlab.engine.record import logarithms
from hcrlab.engine.scenario import build_scenario
from hcrlab.engine.spec import SimulationSpec
from tests.science.structured_fishery import CONTINUOUS, QUIET, structured
from tests.support import NO_ERROR, edited

NOTHING_CAUGHT = {f"catch_{fleet}": [0] * 11 for fleet in ("tib", "tvh", "png")}


def test_an_unfished_lobster_stock_stays_at_k(trl):
    fishery = edited(trl, {"start.depletion": 1, "management.agreed_tacs": [0]}, **NOTHING_CAUGHT)
    result = hcrlab.evaluate(fishery, "no-fishing", oms=["OM1", "OM2", "OM3"], years=100, assumptions=NO_ERROR)
    for spawners, k in zip(result.series("ssb"), (5696, 5187, 4741), strict=True):
        np.testing.assert_allclose(spawners, k, rtol=1e-12)
    np.testing.assert_allclose(result.series("observed_preseason1"), 2.5, rtol=1e-12)


@pytest.mark.parametrize("timing", [(0.3, 0.6), CONTINUOUS])
@pytest.mark.parametrize("lag", [0, 1, 3])
def test_an_unfished_structured_stock_stays_at_k(timing, lag):
    result = hcrlab.evaluate(structured(timing, **{"recruitment.lag": lag}), "no-fishing", assumptions=QUIET)
    np.testing.assert_allclose(result.series("ssb"), 1400, rtol=1e-12)
    np.testing.assert_allclose(result.series("observed_survey"), 1, rtol=1e-12)


def test_with_no_error_the_catch_is_the_tac(trl):
    result = hcrlab.evaluate(trl, replicates=2, assumptions=NO_ERROR)
    np.testing.assert_allclose(result.series("catch"), result.series("tac"), rtol=1e-14)
    np.testing.assert_allclose(result.series("catch_tib"), 0.38 * result.series("tac"), rtol=1e-14)


@pytest.mark.parametrize("timing", [(0.5, 0.5), CONTINUOUS])
def test_an_exhausted_area_does_not_cut_the_catch_in_another(timing):
    fishery = structured(timing, **{"fleets.north.share": 0.02, "fleets.south.share": 0.98})
    result = hcrlab.evaluate(fishery, fishery.rule("constant", tac=3000), replicates=2, years=4, assumptions=QUIET)
    np.testing.assert_allclose(result.series("catch_north")[..., 1:], 60, rtol=1e-10)
    assert (result.series("catch_south") < 1000).all()
    assert "could not supply" in result.warnings[-1]


def test_a_late_index_is_hidden_from_the_rule_until_it_is_reported():
    seen = build_scenario(SimulationSpec.of(structured(), replicates=1)).record.available(0)
    assert (len(seen.indices["cpue"]), len(seen.indices["survey"])) == (0, 1)


def test_recruitment_has_the_stated_spread_mean_and_autocorrelation():
    result = hcrlab.evaluate(structured(**{"recruitment.steepness": 1}), "no-fishing", replicates=2000)
    steady = hcrlab.evaluate(structured(), "no-fishing", replicates=1, assumptions=QUIET)
    deviation = (result.series("recruits_a") / steady.series("recruits_a"))[0].T
    logs = np.log(deviation)
    assert (logs.std(), deviation.mean()) == pytest.approx((0.5, 1), abs=0.015)
    assert np.corrcoef(logs[1:].ravel(), logs[:-1].ravel())[0, 1] == pytest.approx(0.6, abs=0.015)


def test_a_real_series_replaces_the_simulated_one_and_the_future_continues_its_scale(trl):
    real = [None] * 6 + [5000.0, 5200.0, None, 4900.0, 5100.0]
    rule = trl.rule("hcr12", windows={})
    result = hcrlab.evaluate(edited(trl, cpue_tib=real), rule, oms="OM1", assumptions=NO_ERROR, replicates=1)
    np.testing.assert_allclose(result.series("observed_cpue_tib"), 5050, rtol=0.03)
    assert result.statistics["missing_data_years"].mean == pytest.approx(
        2 / 19
    )  # 2012 is in the windows of 2015 and 2016


def test_missed_surveys_are_counted_and_spread_no_nan(trl):
    result = hcrlab.evaluate(trl, trl.rule("hcr4", windows={}), assumptions={"missed_survey_chance": 1})
    # The surveys of 2010 to 2014 leave two points in the window until the decision of 2017.
    assert result.statistics["missing_data_years"].mean == 1
    assert result.statistics["tac_held_years"].mean == pytest.approx(16 / 19)
    assert np.isfinite([*result.series("ssb"), *result.series("catch")]).all()
    assert "last TAC was kept" in result.statistics.warnings()[1]


@given(
    tac=st.floats(0, 1e9, allow_subnormal=False) | st.floats(0, 5000, allow_subnormal=False),
    seed=st.integers(0, 10**6),
    variation=st.floats(0, 5),
    timing=st.sampled_from([None, (0.5, 0.5), (0.2, 0.9), CONTINUOUS]),
)
def test_numbers_are_never_negative_and_the_catch_is_never_more_than_is_there(trl, tac, seed, variation, timing):
    fishery = structured(timing) if timing else trl
    scenario = build_scenario(
        SimulationSpec.of(fishery, replicates=3, seed=seed, assumptions={"recruitment_variation": variation})
    )
    population = scenario.model.branch()
    for factors in scenario.implementation:
        catch = population.advance(tac * factors).catch
        assert np.isfinite(population.stages).all()
        assert (population.stages >= 0).all()
        assert (catch >= 0).all()
        assert (catch.reshape(len(factors), -1, factors.shape[1]).sum(axis=1) <= tac * factors * (1 + 1e-9)).all()
        if timing != CONTINUOUS:
            assert (catch.sum(axis=0) <= 0.9 * population.truth.exploitable[-1] * (1 + 1e-9)).all()


@given(
    family=st.sampled_from(["regression", "simple-slope"]),
    multiplier=st.floats(0, 100),
    limit=st.none() | st.floats(0, 5),
    rise=st.none() | st.floats(0, 1),
    missed=st.floats(0, 1),
    error=st.floats(0, 5),
    years=st.integers(1, 100),
)
def test_every_summary_is_finite_whatever_the_rule(trl, family, multiplier, limit, rise, missed, error, years):
    rule = trl.rule(family, multiplier=multiplier, survey_limit=limit, max_increase=rise)
    assumed = {"missed_survey_chance": missed, "survey_error": error, "recruitment_variation": error}
    result = hcrlab.evaluate(trl, rule, replicates=3, years=years, assumptions=assumed)
    assert np.isfinite(list(result.statistics.pooled.values())).all()


def test_the_vectorised_logarithm_is_numpys_to_two_units_in_the_last_place():
    draws = np.random.default_rng(1).uniform
    values = np.concatenate([np.exp(draws(-700, 700, 50_000)), draws(0.5, 2, 50_000), [1, 2, 0.5**0.5, 5e-324]])
    ones, zeros = np.ones_like(values), np.zeros_like(values)
    logarithms(values, ones, zeros, logs := np.empty_like(values))
    np.testing.assert_array_max_ulp(logs, np.log(values), 2)
    logarithms(np.array([0, np.inf, np.nan]), ones, zeros, logs[:3])
    np.testing.assert_array_equal(logs[:3], [-np.inf, np.inf, np.nan])


@pytest.mark.parametrize("name", ["trl", "scrl"])
def test_recruits_vary_about_r0_in_the_unfished_years_and_in_no_others(name):
    fishery = hcrlab.load(name)
    year, om = fishery.first_projection_year + 3, fishery.choose_oms()[0]
    changed = edited(fishery, {f"oms.{om}.overrides.recruitment.unfished_years": [year]}).with_fits(fishery.fits)
    usual, lifted = (hcrlab.evaluate(own, years=4, replicates=3) for own in (fishery, changed))
    recruitment = fishery.models[om].recruitment
    h, depletion = recruitment.steepness, usual.series("depletion")[0, :, 3 - recruitment.lag]
    expected = usual.series("recruits").copy()
    expected[0, :, 3] /= 4 * h * depletion / (1 - h + (5 * h - 1) * depletion)
    np.testing.assert_allclose(lifted.series("recruits"), expected, rtol=1e-12)


def test_an_unfished_year_must_come_after_the_start(trl):
    with pytest.raises(hcrlab.InputError, match="unfished_years: 1900 is not after the start"):
        edited(trl, {"recruitment.unfished_years": [1900]})
