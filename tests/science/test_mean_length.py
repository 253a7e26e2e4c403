"""The simulated mean length of the catch, against sums that are made here."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import truncnorm

import hcrlab
from hcrlab.engine.age_structured.compositions import Compositions
from hcrlab.engine.age_structured.historical import run_history
from hcrlab.engine.age_structured.prepared import Prepared
from hcrlab.engine.loop import project
from hcrlab.engine.scenario import scenario_for
from hcrlab.engine.spec import SimulationSpec
from hcrlab.fishery import Fishery
from hcrlab.fishery.fit_plan import Composition

AGES, SELECTED, EXACT = np.arange(1, 7), np.array([0.1, 0.5, 1, 1, 1, 1]), {"length_sample": 1e12}
NUMBERS = np.array([900.0, 700, 400, 300, 100, 50])


def mean_lengths(fishery, rule, **futures):
    return project(scenario_for(SimulationSpec.of(fishery, **futures)), rule).record.estimates["mean_length"]


@pytest.fixture(scope="module")
def small():
    """It is fished at F = 0.4 in one past year, from known numbers."""
    mortality = 0.2 + 0.4 * SELECTED
    caught = NUMBERS * 0.4 * SELECTED / mortality * (1 - np.exp(-mortality))
    growth = {"asymptotic_length": 60, "rate": 0.3, "mass_coefficient": 0.01, "mass_exponent": 3}
    selected = {"at_age": SELECTED.tolist()}
    definition = {
        "format": 1, "name": "small", "title": "Small", "oms": {"base": {"label": "Base"}}, "start": {"year": 2000},
        "population": {"first_age": 1, "last_age": 6}, "past": {"numbers": {"2000": NUMBERS.tolist()}},
        "biology": {"natural_mortality": 0.2, "maturity": [0, 0, 1, 1, 1, 1], "growth": growth},
        "recruitment": {"unfished_recruits": 900, "steepness": 0.8, "lag": 1, "sigma": 0},
        "fleets": {"all": {"label": "All", "share": 1, "timing": "continuous", "selectivity": selected}},
        "indices": {"cpue": {"label": "CPUE", "fleet": "all", "sigma": 0.2}},
        "management": {"agreed_tacs": [100], "reference_year": 2000, "default_rule": "constant"},
        "reference_points": {"limit": 0.2},
    }  # fmt: skip
    tonnes = caught @ (0.01 * (60 * (1 - np.exp(-0.3 * AGES))) ** 3 / 1000)
    return Fishery(definition, {"year": [2000], "catch_all": [float(tonnes)]}), caught


def test_it_is_the_mean_of_the_catch_at_length_with_the_error_of_its_sample(small):
    fishery, caught = small
    lengths, middle = np.arange(30.0025, 80, 0.005), 60 * (1 - np.exp(-0.3 * (AGES + 0.5)))
    numbers = truncnorm.pdf(lengths[:, None], -3, 3, middle, 0.1 * middle) @ caught
    mean = np.average(lengths, weights=numbers)
    spread = np.sqrt(np.average((lengths - mean) ** 2, weights=numbers))
    rule = fishery.rule("rfb", capture_length=30)
    assert mean_lengths(fishery, rule, replicates=1, years=2, assumptions=EXACT)[0, 0] == pytest.approx(mean, rel=1e-5)
    sampled = mean_lengths(fishery, rule, replicates=4000, years=2, assumptions={"length_sample": 25})[0]
    assert sampled.std() == pytest.approx(spread / 5, rel=0.04)


def test_a_size_limit_leaves_out_what_is_shorter_once_it_holds(small):
    fishery, futures = small[0], {"replicates": 1, "years": 2, "assumptions": EXACT}
    light = {"min_tac": 1e-3, "max_tac": 1e-3, "trigger": 0}  # so that both rules leave the same stock
    limited = mean_lengths(fishery, fishery.rule("rfb", capture_length=0, size_limits={"all": 40}, **light), **futures)
    measured = mean_lengths(fishery, fishery.rule("rfb", capture_length=40, **light), **futures)
    assert limited[1, 0] < 0.95 * measured[1, 0]
    assert limited[2, 0] == pytest.approx(measured[2, 0], rel=1e-5)


def test_with_selectivity_at_length_it_agrees_with_the_compositions_of_a_fit():
    fishery = hcrlab.load("nightingale")
    om, last = fishery.choose_oms()[0], fishery.context.last_year
    prepared = Prepared(fishery.models[om])
    watched = Compositions(prepared.cells, [last])
    run_history(prepared, fishery.landings, watch=watched.watch)
    numbers, lengths = watched.numbers(Composition.model_construct(fleet="traps", of="length"), [last])
    rule = fishery.rule("rfb", capture_length=80)
    ours = mean_lengths(fishery, rule, oms=[om], replicates=1, years=1, assumptions=EXACT)[-2, 0]
    assert ours == pytest.approx(np.average(lengths, weights=numbers[0, :, 0] * (lengths >= 80)), rel=1e-6)


@pytest.mark.parametrize("name", ["scrl", "hake"])
def test_a_replicate_does_not_depend_on_its_batch(name):
    fishery = hcrlab.load(name)
    whole = SimulationSpec.of(fishery, oms=fishery.choose_oms()[:2], replicates=3, years=6)
    part = replace(whole, oms=whole.oms[1:], replicates=range(1, 3))
    together, apart = (project(scenario_for(one), fishery.rule("rfb")).record.estimates for one in (whole, part))
    assert np.isfinite(apart["mean_length"][-6:]).all()
    np.testing.assert_array_equal(apart["mean_length"], together["mean_length"][:, 4:])
