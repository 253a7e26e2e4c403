"""A survey's errors at age, recruitment residuals from a sample, and survival that keeps its median."""

import numpy as np
import pytest

from hcrlab.errors import InputError
from hcrlab.fishery.in_words import assumptions_of
from tests.science.simple_fishery import MASS, R0, STEADY, SURVIVORS, K, run, simple

AT_AGE = np.array([0.6, 0.3, 0, 0.2, 0.4])
BY_AGE = {"indices.survey.sigma": 0, "indices.survey.sigma_at_age": AT_AGE.tolist()}
SHIFTING = {"fleets.trawl.selectivity": {"half": 2, "width": 1, "shift": {"sigma": 0.5}}}
SKEWED = [-2.0, -0.1, 0.0, 0.1, 0.2, 0.3, 0.4, 0.5]
SAMPLED = {"recruitment": {"curve": "constant", "unfished_spawning_biomass": K, "lag": 1, "sigma": 0.8}}
SAMPLED["recruitment"]["residual_sample"] = SKEWED


def errors(result):
    return result.series("observed_survey") / result.series("expected_survey")


@pytest.mark.parametrize("more", [{}, SHIFTING], ids=["alone", "beside other deviations"])
def test_a_survey_adds_up_ages_whose_errors_are_independent(more):
    result = run(simple(BY_AGE | more), replicates=4000)
    means = SURVIVORS * MASS / (SURVIVORS @ MASS) * np.exp(AT_AGE**2 / 2)
    assert errors(result).mean() == pytest.approx(means.sum(), rel=0.005)
    assert errors(result).var() == pytest.approx(means**2 @ np.expm1(AT_AGE**2), rel=0.06)
    assert result.series("expected_survey") == pytest.approx(1)


def test_errors_at_age_follow_the_assumptions_on_a_surveys_error():
    fishery = simple(BY_AGE | {"indices.survey.selectivity.at_age": [1, 0, 0, 0, 0]})
    usual, halved, lasting = (
        np.log(errors(run(fishery, replicates=2000, assumptions=STEADY | assumed)))[0]
        for assumed in ({}, {"survey_error": 0.5}, {"index_autocorrelation": 0.7})
    )
    assert usual.std() == pytest.approx(0.6, rel=0.03)
    assert halved == pytest.approx(usual / 2)
    assert np.corrcoef(lasting[:, 3], lasting[:, 4])[0, 1] == pytest.approx(0.7, abs=0.04)


def test_one_model_may_have_errors_at_age_and_another_none():
    aged = {"label": "By age", "overrides": {"indices": {"survey": {"sigma_at_age": AT_AGE.tolist()}}}}
    fishery = simple({"indices.survey.sigma": 0, "oms.aged": aged})
    both, alone = errors(run(fishery, replicates=8)), errors(run(fishery, replicates=4, oms="aged"))
    assert both[0] == pytest.approx(1)
    assert (both[1, :4] == alone[0]).all()
    assert "each age, with a σ of 0.20 to 0.60" in " ".join(assumptions_of(fishery, "aged"))


def test_residuals_are_one_of_the_sample_plus_silvermans_noise_at_the_stated_spread():
    logs = np.log(run(simple(SAMPLED), replicates=4000, assumptions={}).series("recruits")[..., 1:]).ravel()
    noise = 0.9 * (0.325 + 0.025) / 1.34 * 8**-0.2  # the quartiles are -0.025 and 0.325
    generator = np.random.default_rng(1)
    plain = generator.choice(SKEWED, 200_000) + noise * generator.normal(size=200_000)
    shares = [0.05, 0.25, 0.5, 0.75, 0.95]
    expected = 0.8 * np.quantile((plain - plain.mean()) / plain.std(), shares)
    assert np.quantile(logs - logs.mean(), shares) == pytest.approx(expected, abs=0.025)


@pytest.mark.parametrize(("rho", "variation"), [(0, 1), (0.6, 1), (-0.5, 1.5)])
def test_the_curve_is_still_the_mean_of_skewed_recruits(rho, variation):
    """The normal's σ²/2 would leave them 7% low, or more."""
    fishery = simple(SAMPLED | {"recruitment.autocorrelation": rho})
    result = run(fishery, replicates=3000, years=20, assumptions={"recruitment_variation": variation})
    assert result.series("recruits")[..., 8:].mean() == pytest.approx(R0, rel=0.015)


def test_survival_without_its_bias_correction_is_higher_by_half_the_variance():
    oldest = {"biology.survival_sigma": 0.3, "indices.survey.selectivity.at_age": [0, 1, 0, 0, 0]}
    mean, median = (
        run(simple(oldest | {"biology.survival_bias_corrected": corrected}), years=2).series("expected_survey")[..., 1]
        for corrected in (True, False)
    )
    assert median / mean == pytest.approx(np.exp(0.3**2 / 2))


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"indices.survey.sigma_at_age": [0.1, 0.2]}, "sigma_at_age: has 2 values, but ages 1 to 5 need 5"),
        ({"indices.survey.sigma_at_age": []}, "sigma_at_age: has 0 values"),
        ({"indices.survey": {"label": "A", "fleet": "trawl", "sigma": 0, "sigma_at_age": [0] * 5}}, "for a survey"),
        ({"recruitment.residual_sample": [0.3] * 6}, "residual_sample: its values are all the same"),
        ({"recruitment.residual_sample": [0.1, 0.3]}, "residual_sample"),
        ({"biology.survival_bias_corrected": False}, "no effect without survival_sigma"),
    ],
)
def test_a_setting_that_cannot_be_used_is_refused_by_name(changes, said):
    with pytest.raises(InputError, match=said):
        simple(changes)
