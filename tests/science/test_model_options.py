"""What an age-structured model may have, one thing at a time, against closed forms."""

import re
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.optimize import brentq

from hcrlab import InputError, fit
from hcrlab.engine.reference_points import msy, yield_curves
from hcrlab.engine.scenario import build_scenario
from hcrlab.engine.spec import SimulationSpec
from hcrlab.fitting.replay import HistoryReplay
from hcrlab.fitting.retrospective import retrospective
from hcrlab.loading import ready
from tests.science.simple_fishery import (
    MASS,
    MATURITY,
    R0,
    SELECTIVITY,
    STEEPNESS,
    SURVIVORS,
    K,
    M,
    by_year,
    run,
    simple,
)
from tests.support import edited

NUMBERS = np.array([400.0, 100, 250, 60, 90])
OUTPUT = MASS * MATURITY
NOW = {"past.numbers": {"2010": NUMBERS.tolist()}}
SEGMENTED = {"recruitment.curve": "segmented", "recruitment.steepness": None, "recruitment.break_point": 600}
RECRUITS = [200.0, 500, 300, 900, 100, 350, 420, 150, 610, 270]
RESAMPLED = SEGMENTED | {
    "recruitment.curve": "resampled", "recruitment.resampled_years": [2005, 2008], "recruitment.break_point": 150,
    "recruitment.sigma": None, "recruitment.unfished_spawning_biomass": None, "past.recruits": by_year(RECRUITS),
}  # fmt: skip


def baranov(fishing, selectivity=SELECTIVITY, mass=MASS, numbers=NUMBERS):
    total = M + fishing * selectivity
    return fishing * (selectivity * mass * numbers * (1 - np.exp(-total)) / total).sum()


def aged(survivors):
    return np.array([0, *survivors[:3], survivors[3:].sum()])


def first(result, name, year=0):
    return result.series(name)[0, :, year]


@pytest.mark.parametrize("fishing", [1e-9, 0.3, 2.99])
def test_the_catch_is_taken_to_1e_8_up_to_the_cap(fishing):
    result = run(simple(NOW), baranov(fishing))
    assert first(result, "catch") == pytest.approx(baranov(fishing), rel=1e-11)
    assert first(result, "ssb", 1) == pytest.approx(
        aged(NUMBERS * np.exp(-M - fishing * SELECTIVITY)) @ OUTPUT, rel=1e-10
    )


@pytest.mark.parametrize("cap", [3, 20])
@pytest.mark.parametrize("beyond", [1 + 1e-7, 2, 1e6])
def test_beyond_the_cap_the_catch_is_that_of_the_cap(cap, beyond):
    result = run(simple(NOW | {"fishing.max_fishing_mortality": cap}), baranov(cap) * beyond)
    assert first(result, "catch") == pytest.approx(baranov(cap), rel=1e-11)


def test_overlapping_fleets_each_take_their_catch_while_the_stock_collapses():
    patterns = dict(zip(["trawl", *"abcde"], np.random.default_rng(0).uniform(0.05, 1, (6, 5)).tolist(), strict=True))
    fleet = {"label": "", "share": 1 / 6, "timing": "continuous"}
    fleets = {name: fleet | {"selectivity": {"at_age": pattern}} for name, pattern in patterns.items()}
    stock = edited(
        simple(),
        {"fleets": fleets, "fishing.max_fishing_mortality": 20},
        **{f"catch_{name}": [0] * 10 for name in "abcde"},
    )
    model, hardest = build_scenario(SimulationSpec.of(stock, replicates=200)).model.branch(), []
    selected = np.array(list(patterns.values()))
    for _ in range(20):
        numbers = model.state.numbers.copy()
        catch, (rates,) = model.advance(np.full((6, 200), 40.0)).catch, model.fleets.rates
        total = M + selected.T @ rates
        np.testing.assert_allclose(
            catch, rates * ((selected * MASS) @ (numbers * -np.expm1(-total) / total)), rtol=1e-11
        )
        hardest.append(total.max(axis=0) - M)
        np.testing.assert_allclose(catch[:, hardest[-1] < 20 - 1e-9], 40, rtol=1e-10)
    assert np.max(hardest) == pytest.approx(20)
    assert np.histogram(hardest, [0, 1, 5, 19.99, 21])[0].all()  # light, heavy, near collapse and at the cap


def test_a_fleet_lands_its_own_mass_and_kills_some_of_what_it_discards():
    kept, own, thrown = np.array([0, 0.4, 1, 1, 1]), 1.3 * MASS, 0.8 * MASS
    fleet = {
        "retention": kept.tolist(),
        "discard_mortality": 0.5,
        "mass": own.tolist(),
        "discard_mass": thrown.tolist(),
    }
    dead = SELECTIVITY * (kept + 0.5 * (1 - kept))
    landings = baranov(0.4, dead, own * SELECTIVITY * kept / dead)
    result = run(simple(NOW | {f"fleets.trawl.{key}": value for key, value in fleet.items()}), landings)
    assert first(result, "discards") == pytest.approx(
        baranov(0.4, dead, thrown * (1 - SELECTIVITY * kept / dead)), rel=1e-10
    )
    assert first(result, "ssb", 1) == pytest.approx(aged(NUMBERS * np.exp(-M - 0.4 * dead)) @ OUTPUT, rel=1e-10)


@pytest.mark.parametrize("timing", ["continuous", 0.5])
def test_a_catch_in_numbers_drives_the_past_whatever_tonnes_were_recorded(timing):
    exposed = NUMBERS * SELECTIVITY * np.exp(-M / 2)
    thousands, tonnes = (
        (baranov(0.4, mass=1), baranov(0.4)) if timing == "continuous" else (0.4 * exposed.sum(), 0.4 * exposed @ MASS)
    )
    past = {"numbers": {"2009": NUMBERS.tolist()}, "catch_numbers": {"trawl": by_year([0] * 9 + [thousands])}}
    stock = simple({"past": past, "fleets.trawl.timing": timing}, catch=[0] * 9 + [1.1 * tonnes])
    assert HistoryReplay(stock, stock.models["base"], 1).truth.catch[9].item() == pytest.approx(tonnes, rel=1e-10)
    result = run(stock, 30)
    assert first(result, "catch") == pytest.approx(30)
    assert result.statistics["past_shortfall"].mean == 0
    past["catch_numbers"]["trawl"]["2009"] = 1e4
    assert run(simple({"past": past, "fleets.trawl.timing": timing}, catch=1)).statistics["past_shortfall"].mean == 1


def test_spawning_follows_its_own_shares_of_natural_and_fishing_mortality():
    before = np.array([0, 0.1, 0.1, 0.2, 0.3])
    stock = simple(
        NOW | {"biology.spawning_time": {"2000": 0.1, "2008": 0.25}, "biology.fishing_before_spawning": before.tolist()}
    )
    expected = NUMBERS * np.exp(-0.25 * M - before * 0.5 * SELECTIVITY) @ OUTPUT
    assert first(run(stock, baranov(0.5)), "ssb") == pytest.approx(expected, rel=1e-10)


def test_each_value_holds_until_the_next_in_the_past_and_in_the_future():
    mass, maturity = (
        {"1990": MASS.tolist(), "2011": (2 * MASS).tolist()},
        {"2000": MATURITY.tolist(), "2012": [0, 1, 1, 1, 1]},
    )
    stock = simple(
        {
            "biology.natural_mortality": {"2000": M, "2009": 0.5},
            "biology.mass": mass,
            "biology.maturity": maturity,
            "recruitment.steepness": 1,
        }
    )
    numbers, expected = R0 * SURVIVORS, []
    for output in (OUTPUT, 2 * OUTPUT, 2 * MASS * [0, 1, 1, 1, 1]):
        numbers = aged(numbers * np.exp(-0.5)) + R0 * np.eye(5)[0]
        expected.append(numbers @ output)
    np.testing.assert_allclose(run(stock, years=3).series("ssb").ravel(), expected, rtol=1e-12)


def test_a_logistic_selectivity_can_change_in_a_year():
    stock = simple(NOW | {"fleets.trawl.selectivity": {"half": {"2000": 1, "2010": 3}, "width": 1}})
    expected = (NUMBERS * MASS / (1 + 19.0 ** -(np.arange(1, 6) - 3))).sum()
    assert first(run(stock), "exploitable") == pytest.approx(expected)


GROWING = {
    "biology.mass": by_year(np.outer(np.linspace(1, 1.9, 10), MASS)),
    "fleets.trawl.selectivity.at_age": by_year(np.outer(np.linspace(1, 0.1, 10), SELECTIVITY)),
}


def test_the_future_takes_the_mean_of_the_chosen_years():
    result = run(simple(NOW | GROWING | {"future": {"biology_years": [2002, 2004], "selectivity_years": [2006, 2009]}}))
    assert first(result, "ssb") == pytest.approx(1.3 * NUMBERS @ OUTPUT)
    assert first(result, "exploitable") == pytest.approx(1.3 * 0.25 * NUMBERS @ (MASS * SELECTIVITY))


@pytest.mark.parametrize("resample", [False, True])
def test_a_projected_year_before_the_futures_first_keeps_its_own_biology(resample):
    mass = GROWING["biology.mass"] | {"2010": list(3 * MASS)}
    future = {"biology_years": [2002, 2004], "first_year": 2011, "resample": resample}
    result = run(simple({"biology.mass": mass, "future": future, "recruitment.steepness": 1}), replicates=50, years=2)
    given, later = (sorted(set(year.round(9))) for year in result.series("ssb")[0].T / K)
    assert (given, later) == ([3], [1.2, 1.3, 1.4] if resample else [1.3])


def test_the_future_resamples_biology_and_selectivity_apart_and_afresh_each_year():
    future = {"biology_years": [2002, 2004], "selectivity_years": [2008, 2009], "resample": True}
    result = run(simple(GROWING | {"future": future, "recruitment.steepness": 1}), replicates=3000, years=2)
    mass = result.series("ssb")[0] / K
    selected = result.series("exploitable")[0] / mass / (R0 * SURVIVORS @ (MASS * SELECTIVITY))
    pairs, counts = np.unique(np.round([mass.ravel(), selected.ravel()], 9).T, axis=0, return_counts=True)
    assert pairs.tolist() == [[m, s] for m in (1.2, 1.3, 1.4) for s in (0.1, 0.2)]
    np.testing.assert_allclose(counts / 6000, 1 / 6, atol=0.015)
    assert abs(np.corrcoef(mass.T)[0, 1]) < 0.06


def test_msy_is_that_of_the_futures_mean_biology():
    """Mass is 1.3 times that of the first year, which sets the curve. With constant recruits, so is the yield."""
    changes = {"recruitment.steepness": 1, "fleets.trawl.selectivity.at_age": [0, 0.5, 1, 1, 1]}
    future = {"biology.mass": GROWING["biology.mass"], "future": {"biology_years": [2002, 2004], "resample": True}}
    (usual,), (grown,) = (msy(simple(changes | more), "base") for more in ({}, future))
    assert (grown.catch, grown.fishing) == pytest.approx((1.3 * usual.catch, usual.fishing))


CURVES = {
    "beverton-holt": ({}, lambda b: 4 * STEEPNESS * R0 * b / (K * (1 - STEEPNESS) + b * (5 * STEEPNESS - 1))),
    "ricker": (
        {"recruitment.curve": "ricker", "recruitment.steepness": 1.5},
        lambda b: R0 * b / K * 7.5 ** (1.25 * (1 - b / K)),
    ),
    "flat-topped": ({"recruitment.curve": "flat-topped"}, lambda b: CURVES["beverton-holt"][1](min(b, K))),
    "ricker-power": (
        {"recruitment.curve": "ricker-power", "recruitment.power": 1.5},
        lambda b: R0 * min(b / K, 1) * np.exp(np.log(5 * STEEPNESS) * (max(1 - b / K, 0) / 0.8) ** 1.5),
    ),
    "survival": (
        {"recruitment.curve": "survival", "recruitment.steepness": None}
        | {"recruitment.z_fraction": 0.9, "recruitment.power": 2},
        lambda b: b * np.exp(np.log(R0 / K) * (1 - 0.9 * (1 - (b / K) ** 2))),
    ),
    "constant": ({"recruitment.curve": "constant", "recruitment.steepness": None}, lambda b: R0),
    "by both sizes": ({"recruitment.unfished_recruits": 1.1 * R0}, lambda b: 1.1 * CURVES["beverton-holt"][1](b)),
    "segmented": (SEGMENTED, lambda b: R0 * min(b / 600, 1)),
    "by recruits": (
        SEGMENTED | {"recruitment.unfished_spawning_biomass": None, "recruitment.unfished_recruits": 700},
        lambda b: 700 * min(b / 600, 1),
    ),
    "resampled": (RESAMPLED, lambda b: np.mean(RECRUITS[5:9]) * min(b / 150, 1)),
    "depensation": (
        {"recruitment.depensation": 0.1},
        lambda b: CURVES["beverton-holt"][1](b) * 1.1 * b / (b + 0.1 * K),
    ),
}


@pytest.mark.parametrize("name", CURVES)
def test_recruits_follow_the_curve_as_the_stock_is_fished_down(name):
    changes, curve = CURVES[name]
    result = run(simple(changes), 900, years=8)
    spawners, recruits = result.series("ssb").ravel(), result.series("recruits").ravel()
    assert spawners.min() < 150 < 600 < spawners.max()
    np.testing.assert_allclose(recruits[1:], [curve(b) for b in spawners[:-1]], rtol=1e-12)


@pytest.mark.parametrize("curve", ["flat-topped", "ricker-power"])
def test_a_capped_curve_gives_the_unfished_recruits_above_the_unfished_stock(curve):
    result = run(simple(CURVES[curve][0] | {"past.numbers": {"2010": (9 * NUMBERS).tolist()}}))
    assert first(result, "recruits", 1) == pytest.approx(R0)


def test_a_multiplier_scales_the_curve_from_its_year():
    result = run(simple({"recruitment.steepness": 1, "recruitment.multiplier": {"2000": 1, "2012": 0.6}}), years=4)
    np.testing.assert_allclose(result.series("recruits").ravel(), R0 * np.array([1, 1, 0.6, 0.6]))


def test_an_entry_factor_changes_the_fish_that_enter_and_not_the_recruits():
    result = run(simple(NOW | {"recruitment.steepness": 1, "recruitment.entry_factor": 0.8}))
    numbers = aged(NUMBERS * np.exp(-M)) + R0 * np.eye(5)[0]
    assert first(result, "recruits", 1) == pytest.approx(R0 / 0.8)
    assert first(result, "exploitable", 1) == pytest.approx(numbers @ (MASS * SELECTIVITY))


def test_the_survivors_of_recruits_that_entered_before_spawning_follow_the_true_spawners_unless_given():
    changes = {
        "recruitment.lag": 0,
        "recruitment.unfished_recruits": R0,
        "biology.spawning_time": 0.5,
        "fleets.trawl.selectivity.at_age": [0, 1, 1, 1, 1],
        "indices.survey.selectivity.at_age": [0, 1, 0, 0, 0],
        "indices.survey.measures": "numbers",
        "indices.survey.catchability": 1,
    }
    result = run(simple(NOW | changes), 150, years=4)
    recruits = [NUMBERS[0], *map(CURVES["beverton-holt"][1], result.series("ssb").ravel()[1:3])]
    np.testing.assert_allclose(result.series("expected_survey").ravel()[1:], np.exp(-M) * np.array(recruits))


def test_morphs_grow_apart_and_spawn_together():
    morphs = {
        "population.morphs": ["slow", "fast"],
        "biology.mass": {"slow": MASS.tolist(), "fast": (3 * MASS).tolist()},
        "recruitment.area_shares": {"slow": 0.75, "fast": 0.25},
        "fleets.trawl.selectivity.at_age": {"fast": SELECTIVITY.tolist()},
    }
    result, recruits = run(simple(morphs)), R0 / (0.75 + 3 * 0.25)
    assert first(result, "recruits") == pytest.approx(recruits)
    assert first(result, "exploitable") == pytest.approx(0.25 * recruits * SURVIVORS @ (3 * MASS * SELECTIVITY))


def test_a_survey_weighs_its_fish_at_its_own_mass():
    result = run(simple(NOW | {"indices.survey.mass": [1, 2, 3, 4, 5], "indices.survey.catchability": 1}))
    assert first(result, "expected_survey") == pytest.approx(NUMBERS @ [1, 2, 3, 4, 5])


def with_bycatch(changes, timing="continuous"):
    shrimp = {"label": "Shrimp", "share": 0, "timing": timing, "bycatch_rate": 0.2, "retention": 0}
    fleets = {"fleets.trawl.timing": timing, "fleets.shrimp": shrimp | {"selectivity": {"at_age": 1}}}
    return edited(simple(changes), fleets, catch_shrimp=[0.0] * 10)


def test_bycatch_keeps_its_fishing_mortality_while_the_tac_is_taken():
    total = M + 0.2 + 0.3 * SELECTIVITY
    tac = 0.3 * (SELECTIVITY * MASS * NUMBERS * (1 - np.exp(-total)) / total).sum()
    result = run(with_bycatch(NOW), tac)
    assert first(result, "catch") == pytest.approx(tac)
    assert first(result, "ssb", 1) == pytest.approx(aged(NUMBERS * np.exp(-total)) @ OUTPUT)


def test_bycatch_keeps_its_harvest_rate_in_a_pulse():
    assert first(run(with_bycatch(NOW, 0.5)), "ssb", 1) == pytest.approx(aged(0.8 * NUMBERS * np.exp(-M)) @ OUTPUT)


def test_bycatch_counts_for_msy_as_natural_mortality_would():
    constant = {"recruitment.steepness": 1, "recruitment.unfished_recruits": R0}
    stocks = (with_bycatch(constant), simple(constant | {"biology.natural_mortality": M + 0.2}))
    bycaught, dying = (yield_curves(stock, "base")[0].at(0.4) for stock in stocks)
    assert bycaught.catch == pytest.approx(dying.catch)


@pytest.mark.parametrize("name", CURVES)
def test_msy_is_the_highest_yield_that_the_curve_sustains(name):
    changes, curve = CURVES[name]
    stock = simple(changes)

    def sustained(fishing):
        total = M + fishing * SELECTIVITY
        numbers = np.exp(-np.cumsum([0, *total[:-1]])) / [1, 1, 1, 1, 1 - np.exp(-total[-1])]
        tried = [b for b in np.geomspace(1e-3, 1e4, 400) if curve(b) * numbers @ OUTPUT > b]
        spawners = brentq(lambda b: curve(b) * numbers @ OUTPUT - b, tried[-1], 1e5) if tried else 0
        return baranov(fishing, numbers=numbers * curve(spawners))

    (best,) = msy(stock, "base")
    assert best.catch == pytest.approx(sustained(best.fishing * (1 - 1e-7)), rel=1e-5)
    assert best.catch >= max(map(sustained, np.linspace(0.02, 3, 60)))


def test_depensation_lets_a_small_stock_die_out_with_no_fishing():
    few = {"past.numbers": {"2010": (0.004 * R0 * SURVIVORS).tolist()}}
    usual, depensatory = (
        run(simple(few | more), years=60).series("depletion")[0, 0, -1]
        for more in ({}, {"recruitment.depensation": 0.1})
    )
    assert (usual, depensatory) == pytest.approx((1, 0), abs=0.01)
    assert yield_curves(simple({"recruitment.depensation": 0.1}), "base")[0].at(0).spawners == pytest.approx(K)


def test_resampled_recruits_are_those_of_the_chosen_years():
    recruits = run(simple(RESAMPLED), replicates=500, years=8, assumptions=None).series("recruits")
    values, counts = np.unique(recruits.round(9), return_counts=True)
    assert values.tolist() == sorted(RECRUITS[5:9])
    np.testing.assert_allclose(counts / 4000, 0.25, atol=0.025)


def test_each_future_takes_its_curve_and_parameters_from_one_row_of_the_draws():
    draws = {
        "recruitment.curve": ["beverton-holt", "ricker", "segmented"],
        "recruitment.steepness": [STEEPNESS, 1.5, 0.5],
        "past.numbers.2010.2": [250, 150, 50],
    }
    result = run(simple(NOW | {"recruitment.break_point": 600, "draws": draws}), replicates=600, years=2)
    spawners = [NUMBERS @ OUTPUT - lost * OUTPUT[2] for lost in (0, 100, 200)]
    expected = [(b, CURVES[name][1](b)) for b, name in zip(spawners, draws["recruitment.curve"], strict=True)]
    rows, counts = np.unique(
        np.round([first(result, "ssb"), first(result, "recruits", 1)], 9).T, axis=0, return_counts=True
    )
    np.testing.assert_allclose(rows, sorted(expected))
    np.testing.assert_allclose(counts / 600, 1 / 3, atol=0.06)


def test_a_given_past_is_taken_as_it_is_and_the_future_starts_from_its_survivors():
    numbers = NUMBERS * np.random.default_rng(1).lognormal(0, 0.5, (10, 5))
    stock = simple(
        {"past": {"numbers": by_year(numbers), "fishing": {"trawl": by_year(np.linspace(0.1, 0.55, 10))}}}, catch=1e6
    )
    truth = HistoryReplay(stock, stock.models["base"], 1).truth
    np.testing.assert_allclose(truth.spawners[:10].ravel(), numbers @ OUTPUT)
    np.testing.assert_allclose(truth.recruits[:10].ravel(), numbers[:, 0])
    assert truth.catch[3].item() == pytest.approx(baranov(0.25, numbers=numbers[3]))
    assert first(run(stock), "ssb") == pytest.approx(aged(numbers[-1] * np.exp(-M - 0.55 * SELECTIVITY)) @ OUTPUT)


def test_the_last_given_recruits_carry_their_residual_into_the_future():
    changes = {"past.recruits": {"2009": R0 / 3}, "recruitment.autocorrelation": 0.6, "recruitment.steepness": 1}
    logs = np.log(first(run(simple(changes), replicates=4000, years=1, assumptions=None), "recruits") / R0) + 0.08
    assert (logs.mean(), logs.std()) == pytest.approx((0.6 * (np.log(1 / 3) + 0.08), 0.8 * 0.4), abs=0.015)


@pytest.mark.parametrize("correlation", [0, 0.7, "matrix"])
def test_the_start_has_the_stated_uncertainty(correlation):
    sigma, apart = np.array([0.5, 0.3, 0.2, 0.1, 0]), np.abs(np.subtract.outer(range(5), range(5)))
    matrix = (-0.6) ** apart if correlation == "matrix" else np.where(apart, correlation, 1)
    stated = matrix.tolist() if correlation == "matrix" else correlation
    stock = simple(NOW | {"past.numbers_sigma": sigma.tolist(), "past.numbers_correlation": stated})
    logs = np.log(
        build_scenario(SimulationSpec.of(stock, replicates=8000, years=1)).model.state.numbers / NUMBERS[:, None]
    )
    np.testing.assert_allclose(logs.mean(axis=1), 0, atol=0.015)
    np.testing.assert_allclose(np.cov(logs), matrix * np.outer(sigma, sigma), atol=0.008)


def test_process_error_on_survival_keeps_the_mean_and_spares_the_past():
    only_one = {"biology.survival_sigma": [0, 0, 0.3, 0, 0], "biology.maturity": [0, 0, 1, 0, 0]}
    spawners = run(simple(only_one), replicates=8000, years=2).series("depletion")[0]
    np.testing.assert_allclose(spawners[:, 0], 1)
    assert (spawners[:, 1].mean(), np.log(spawners[:, 1]).std()) == pytest.approx((1, 0.3), abs=0.01)


SEASONS = {"population.seasons": {"wet": 0.5, "dry": 0.5}}
AREAS = {"population.areas": ["a", "b", "c"]}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"biology.natural_mortality": {"2005": 0.3}}, "natural_mortality: starts in 2005, but needs a value from"),
        ({"recruitment.steepness": {"2000": 0.7}}, "steepness: this cannot differ by year"),
        ({"biology.mass": {2000: 1}}, "its keys must be text"),
        ({"biology.mass": {"2000": 1, "stock": 2}}, "cannot be keyed both by years and by names"),
        (AREAS | {"biology.mass": {"2000": 1, "2004": {"a": 1, "b": 1}}}, "no value is given for stock c in 2004"),
        (SEASONS | {"biology.mass": {"wet": 1}}, "no value is given for stock in dry"),
        ({"population.seasons": {"wet": 0.5, "dry": 0.4}}, "add up to 0.9 of a year"),
        (SEASONS | {"biology.spawning_time": [0.1, 0.1, 0.1, 0.6, 0.6]}, "must spawn in the same season"),
        (SEASONS | NOW | {"recruitment.season_shares": {"dry": 1}}, "the first age must be 0 in 2010"),
        ({"fleets.trawl.season_shares": 1}, "this needs population.seasons"),
        ({"fleets.trawl.discard_mortality": 0.5}, "this needs retention"),
        ({"fleets.trawl.timing": 0.5, "biology.fishing_before_spawning": 0.2}, "this is for continuous fishing"),
        ({"biology.spawning_output": 1}, "either maturity or spawning_output"),
        ({"biology.spawning_output": 1, "biology.maturity": None}, "spawning_unit: biology.spawning_output needs"),
        ({"movement.a.b": 0.1}, "needs two or more population.areas"),
        (AREAS | {"movement.a": {"b": 0.7, "c": 0.6}}, "movement.a: the shares that leave add up to 1.3"),
        ({"recruitment.curve": "segmented"}, "break_point: this is required for segmented"),
        ({"recruitment.break_point": 100}, "beverton-holt recruitment has no use for this"),
        ({"recruitment.steepness": 1.2}, "at most 1, not 1.2"),
        (SEGMENTED | {"recruitment.break_point": 2000}, "must be below the unfished spawning stock, 1,000"),
        (RESAMPLED | {"recruitment.resampled_years": [1995, 2003]}, "each year needs its recruits"),
        ({"draws": {"recruitment.steepness": [0.7, 1.2]}}, "draw 2 is 1.2, but Beverton-Holt's is at most 1"),
        ({"draws": {"recruitment.sigma": [0.1, 7]}}, "at most 3, not 7"),
        ({"draws": {"recruitment.sigma": [0.1], "recruitment.steepness": [0.7, 0.8]}}, "the same number of values"),
        ({"draws": {"recruitment.stepness": [0.7]}}, 'Did you mean "recruitment.steepness"?'),
        ({"draws": {"indices.survey.sigma": [0.1]}}, "not one number of the stock or its fleets"),
        ({"past.numbers": [1, 1, 1, 1, 1]}, "must stand under its year"),
        ({"past.numbers": {"2012": 1}}, "has 2012, but its years must be from 2000 to 2010"),
        ({"past": {"numbers": {"2005": 9}, "recruits": {"2005": 5}}}, "are not the first age of past.numbers"),
        ({"past.catch_numbers.trawl": {"2000": 5}}, "has no 2001"),
        (NOW | {"past.numbers_sigma": 0.1, "past.numbers_correlation": (2 * np.eye(5) - 1).tolist()}, "semi-definite"),
        ({"future.biology_years": [2005, 2009]}, "no value of the biology is given by year"),
        (GROWING | {"future.biology_years": [2005, 2015]}, "must be in order, from 2000 to 2009"),
        (
            {"biology.mass": {"2000": 1, "2015": 2}, "future.biology_years": [2005, 2009]},
            "values that are given for 2015",
        ),
        (
            {"oms.late": {"label": "", "overrides": {"start": {"year": 1990}}}},
            "late.overrides.start.year: must be from",
        ),
    ],
)
def test_a_model_that_cannot_mean_what_it_says_is_refused_by_key(changes, message):
    with pytest.raises(InputError, match=re.escape(message)):
        ready(simple(changes))


def test_threads_that_share_a_yield_curve_get_what_one_gets_alone():
    (curve,), rates = yield_curves(simple(), "base"), np.linspace(0, 1, 200).tolist()
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(curve.at, rates)) == list(map(curve.at, rates))


def test_a_fit_and_its_peels_recover_a_stock_with_values_by_year_and_catches_in_numbers():
    changes = GROWING | {"future.biology_years": [2007, 2009], "past.catch_numbers.trawl": by_year([40] * 10)}
    true = simple(changes | {"recruitment.sigma": 0, "biology.spawning_time": 0.3}, catch=50)
    survey = HistoryReplay(true, true.models["base"], 1).truth.abundance[:10].ravel() * np.exp(
        0.001 * (-1) ** np.arange(10)
    )
    size = "recruitment.unfished_spawning_biomass"
    plan = {size: 2000, "fit.parameters": {size: {"low": 300, "high": 1e5, "log": True}}}
    fitted = fit(edited(true, plan, survey=survey.tolist()))
    assert fitted.models["base"].recruitment.unfished_spawning_biomass == pytest.approx(K, rel=0.02)
    (peel,) = retrospective(fitted, "base", peels=1).peels
    assert peel.spawning_biomass[0] == pytest.approx(K, rel=0.02)
