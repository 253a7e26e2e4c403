"""Fits to data that a plain loop simulated with known parameters."""

import numpy as np
import pytest

import hcrlab
from hcrlab import InputError
from hcrlab.engine.scenario import build_scenario
from hcrlab.engine.spec import SimulationSpec
from hcrlab.fitting.fit import refit
from hcrlab.fitting.likelihood import Likelihood
from hcrlab.fitting.replay import HistoryReplay
from tests.science import lobster_loop as loop
from tests.science.fit_cases import BOUNDS, HALF, ROWS, K, noisy, planned, relative_index, sampled
from tests.science.structured_fishery import structured
from tests.support import edited


def given_cvs(rng):
    cvs = np.tile([0.05, 0.5], 15)
    return planned({"cpue": noisy(rng, ROWS, "exploitable", 3, np.sqrt(np.log1p(cvs**2))), "cpue_cv": cvs}), {K: 1000}


def absolute_survey(rng):
    how = {"survey": {"absolute": True, "sigma": "given"}}
    return planned({"survey": noisy(rng, ROWS, "survey", 0.5, 0.2)}, indices=how), {K: 1000}


def ages(rng):
    data = sampled(rng, ROWS, "ages", loop.AGES, [3, 4, 5, 6, 8])
    return planned({}, data, (K, HALF), {HALF: 65}, compositions={"ages": {"fleet": "traps"}}), {K: 1000, HALF: 60}


def lengths(rng):
    data = sampled(rng, ROWS, "lengths", loop.LENGTHS, [55, 65, 75, 85, 95])
    how = {"lengths": {"fleet": "traps", "of": "length", "where": ["male"]}}
    return planned({}, data, (K, HALF), {HALF: 65}, compositions=how), {K: 1000, HALF: 60}


def depleted_start(rng):
    rows = loop.run(**loop.TRUE, theta=0.8, phi=0.02)
    index, free = {"cpue": noisy(rng, rows, "exploitable", 1, 0.04)}, (K, "start.depletion")
    return planned(index, None, free, {"start.depletion": 0.95, "start.harvest_rate": 0.02}), {K: 1000, free[1]: 0.8}


def residuals(rng):
    true, years = {}, range(1990, 2000)
    for year in years:
        true[year] = 0.6 * true[year - 1] + 0.8 * rng.normal(0, 0.3) if true else rng.normal(0, 0.3)
    rows = loop.run(**loop.TRUE, residuals=true)
    changes = {"recruitment.residuals": {"first_year": 1990, "last_year": 1999}, "recruitment.autocorrelation": 0.6}
    data = {"survey": noisy(rng, rows, "survey", 0.5, 0.03)}, sampled(rng, rows, "ages", loop.AGES, [3, 4, 5, 6, 8])
    known = {f"recruitment.residuals.values.stock.{year}": true[year] for year in (1992, 1997)}
    return planned(*data, (K,), changes, compositions={"ages": {"fleet": "traps"}}), known | {K: 1000}


def score(fishery, truth):
    found = refit(fishery, "base", lambda: None)
    assert found.converged, found.problems
    estimates = {estimate.name: estimate for estimate in found.estimates}
    errors = ((estimates[name], true) for name, true in truth.items())
    return [(np.log(e.value / true) if e.log else e.value - true) / e.se for e, true in errors]


@pytest.mark.parametrize(
    "simulated", [relative_index, given_cvs, absolute_survey, ages, lengths, depleted_start, residuals]
)
def test_known_parameters_are_recovered_to_within_their_standard_errors(simulated):
    """Errors in units of their standard errors should be standard normal: neither wider, nor much narrower."""
    scores = np.array([score(*simulated(np.random.default_rng(seed))) for seed in range(12)])
    assert np.abs(scores).max() < 3.5
    assert 0.5 < np.sqrt(np.mean(scores**2)) < 1.5


def test_each_part_of_the_objective_is_the_papers_formula():
    rng = np.random.default_rng(1)
    cpue, data = noisy(rng, ROWS, "exploitable", 2, 0.2), sampled(rng, ROWS, "ages", loop.AGES, [3, 4, 5, 6, 8])
    changes = {"recruitment.residuals": {"first_year": 2008, "last_year": 2009}, "recruitment.autocorrelation": 0.6}
    fishery = planned(
        {"cpue": cpue}, data, (), changes,
        compositions={"ages": {"fleet": "traps", "weight": 0.1}},
        parameters={K: BOUNDS[K] | {"prior_mean": 2000, "prior_sd": 0.5}},
        pins={"late": {"quantity": "harvest_rate", "year": 2000, "value": 0.1, "cv": 0.2}},
    )  # fmt: skip
    found = Likelihood(fishery, "base")(np.array([[np.log(1000)], [0.2], [-0.1]]))
    rows = loop.run(**loop.TRUE, residuals={2008: 0.2, 2009: -0.1})
    errors = np.log(cpue) - np.log([row["exploitable"] for row in rows])
    seen = np.array([list(sample.values()) for sample in data["ages"].values()])
    seen /= seen.sum(axis=1, keepdims=True)
    predicted = np.array([np.add.reduceat(row["ages"], [0, 4, 5, 6, 8]) / row["ages"].sum() for row in rows])
    squares = seen * np.log(seen / predicted) ** 2
    expected = {
        "index cpue": 30 * (np.log(errors.std()) + 0.5 + np.log(2 * np.pi) / 2),
        "composition ages": 0.1 * np.sum(np.log(np.sqrt(squares.mean() / seen)) + squares / (2 * squares.mean())),
        "recruitment residuals": (0.2**2 + ((-0.1 - 0.6 * 0.2) / 0.8) ** 2) / (2 * 0.3**2),
        "priors": (np.log(0.5) / 0.5) ** 2 / 2,
        "pin late": (np.log(50 / rows[20]["exploitable"] / 0.1) / 0.2) ** 2 / 2,
        "catch not taken": 0,
    }
    assert {name: part.value()[0] for name, part in found.parts.items()} == pytest.approx(expected, abs=1e-6)
    assert found.derived["indices.cpue.catchability"][0] == pytest.approx(np.exp(errors.mean()))


@pytest.mark.parametrize("kind", ["area", "selectivity"])
def test_a_known_area_or_selectivity_deviation_is_recovered(kind):
    """The engine makes these data, since test_structure checks its deviations against the equations."""

    path = "recruitment.area_variation" if kind == "area" else "fleets.north.selectivity.shift"
    name, stated = ("n" if kind == "area" else "all"), {"sigma": 1, "first_year": 2005, "last_year": 2005}
    history = {"year": list(range(2000, 2015)), "catch_north": [60] * 15, "catch_south": [20] * 15}
    changes = {
        "fleets.north.selectivity": {"half": {"n": 2}, "width": 1.5},
        "recruitment.residuals": {"random_from": 2015},
    }
    base = edited(structured(**{"management.reference_year": 2000}), changes, **history)
    true = edited(base, {path: stated | {"values": {name: {"2005": 0.6}}}})
    cpue = HistoryReplay(true, true.models["base"], 1).truth.abundance[:15, 0, 0]
    cpue = cpue * np.exp(0.005 * np.random.default_rng(2).standard_normal(15))
    found = hcrlab.fit(edited(base, {path: stated, "fit": {}}, cpue=cpue.tolist())).fits["base"]
    values = [estimate for estimate in found.estimates if ".values." in estimate.name]
    # Only the difference between two areas' deviations has any effect.
    contrast = np.array([1, -1][: len(values)])
    loadings = np.array([np.pad(estimate.loadings, (0, len(values) - len(estimate.loadings))) for estimate in values])
    error = np.linalg.norm(contrast @ loadings)
    assert error < 0.1
    assert contrast @ [estimate.value for estimate in values] == pytest.approx(0.6, abs=3 * error)


def test_a_parameter_at_its_bound_is_reported_with_no_error():
    fishery = edited(relative_index(np.random.default_rng(1))[0], {"fit.parameters": {K: {"low": 1400, "high": 5000}}})
    found = hcrlab.fit(fishery).fits["base"]
    assert (found.converged, found.estimates[0].at_bound, found.estimates[0].se) == (True, True, None)


@pytest.mark.parametrize(
    ("changes", "why"),
    [
        ({"fit.parameters": {K: {"low": 100, "high": 400}}, K: 300}, "cannot supply the catches"),
        ({"fit.pins": {"a": {"quantity": "depletion", "year": 1980, "value": 0.5}}}, "the pin a is missed"),
        ({"fit.parameters": {K: BOUNDS[K], "indices.survey.hyperstability": {"low": 0.1, "high": 2}}}, "cannot tell"),
    ],
)
def test_a_failed_fit_says_why_and_cannot_be_run(changes, why):
    fitted = hcrlab.fit(edited(relative_index(np.random.default_rng(1))[0], changes))
    assert not fitted.fits["base"].converged
    with pytest.raises(InputError, match=f"its fit failed .*{why}"):
        hcrlab.evaluate(fitted)


def test_starting_values_and_a_fit_that_is_out_of_date_cannot_be_run():
    fishery = relative_index(np.random.default_rng(1))[0]
    with pytest.raises(InputError, match="has not been fitted"):
        hcrlab.evaluate(fishery)
    fitted = hcrlab.fit(fishery)
    assert hcrlab.evaluate(edited(fitted, {"fleets.traps.price": 5}), replicates=1).statistics["value_mean"].mean > 0
    for changed in (edited(fitted, {"biology.natural_mortality": 0.3}), edited(fitted, catch_traps=[60] * 30)):
        with pytest.raises(InputError, match="changed since its fit"):
            hcrlab.evaluate(changed)


def test_futures_draw_parameters_from_the_covariance_and_still_take_the_real_catches():
    fitted = hcrlab.fit(depleted_start(np.random.default_rng(1))[0])
    size, start, catchability = fitted.fits["base"].estimates[:3]
    fitted = edited(fitted, {"management.reference_year": fitted.definition.start.year})  # so the whole past is kept
    scenario = build_scenario(SimulationSpec.of(fitted, replicates=2000, assumptions={"parameter_uncertainty": 1}))
    unfished = np.log(scenario.model.unfished_spawners[0])
    assert (unfished.mean(), unfished.std()) == pytest.approx((np.log(size.value), size.se), rel=0.05)
    depletion = scenario.model.truth.spawners[0, 0] / np.exp(unfished)
    expected = start.loadings[0] / start.se
    assert np.corrcoef(unfished, depletion)[0, 1] == pytest.approx(expected, abs=0.04)
    assert scenario.log_catchability[0].std() == pytest.approx(catchability.se, rel=0.06)
    np.testing.assert_allclose(np.median(scenario.model.truth.catch[-25:, 0, 0], axis=1), loop.CATCH[-25:], rtol=0.01)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"fit.parameters": {"recruitment.steepnes": {"low": 0, "high": 1}}}, "not one number of the model"),
        ({"fit.parameters": {"recruitment.sigma": {"low": 0, "high": 1}}}, "cannot be estimated"),
        ({"fit.parameters": {K: {"low": 1, "high": 2}}}, "outside its bounds"),
        ({"fit.parameters": {}}, "nothing is marked"),
        ({"fit.compositions": {"ages": {"fleet": "traps"}}}, "no rows of this series"),
        ({"fit.pins": {"a": {"quantity": "depletion", "year": 2030, "value": 1}}}, "must be from 1980 to 2010"),
    ],
)
def test_a_wrong_plan_is_refused_by_name(changes, message):
    with pytest.raises(InputError, match=message):
        hcrlab.fit(edited(relative_index(np.random.default_rng(1))[0], changes))
