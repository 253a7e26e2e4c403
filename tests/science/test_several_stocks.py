"""With several stocks, none hides behind another."""

import numpy as np
import pytest

import hcrlab
from hcrlab.engine.loop import project
from hcrlab.engine.reference_points import replacement_yield
from hcrlab.engine.scenario import build_scenario
from hcrlab.engine.series import series_of
from hcrlab.engine.spec import SimulationSpec
from hcrlab.figures.model.history import history
from hcrlab.performance.statistics import statistics_of
from tests.support import edited

STOCKS = ("paradoxus", "capensis")


@pytest.fixture(scope="module")
def hake():
    return hcrlab.load("hake")


@pytest.fixture(scope="module")
def pressed(hake):
    return hcrlab.evaluate(hake, "catch-150000", replicates=25)


@pytest.mark.parametrize("level", ["k", "start", "unfished", "msy"])
def test_every_final_ratio_is_that_of_the_worse_off_stock(pressed, level):
    of, key = pressed.statistics.per_future, f"ssb_final_over_{level}"
    np.testing.assert_array_equal(of(key), np.minimum(*(of(f"{key}_{stock}") for stock in STOCKS)))


def test_a_stock_against_no_more_fishing_is_against_its_own_unfished_future(hake):
    """The agreed TAC is taken by every rule, so it is set to nothing here."""
    definition = hake.document["definition"]
    idle = definition | {"management": definition["management"] | {"agreed_tacs": [0]}}
    idle = hcrlab.Fishery(**hake.document | {"definition": idle})
    fished, closed = (hcrlab.evaluate(idle, rule, replicates=3) for rule in ("catch-150000", "no-fishing"))
    each = [fished.series(f"ssb_{stock}") / closed.series(f"ssb_{stock}") for stock in STOCKS]
    np.testing.assert_allclose(fished.series("ssb_over_unfished"), np.minimum(*each))


def test_the_harvest_rate_is_that_of_the_stock_fished_hardest(pressed):
    rates = np.array([pressed.series(f"harvest_rate_{stock}") for stock in STOCKS])
    catches = np.array([pressed.series(f"catch_{stock}") for stock in STOCKS])
    np.testing.assert_allclose((catches / rates).sum(axis=0), pressed.series("exploitable"))
    np.testing.assert_allclose(pressed.statistics.per_future("harvest_rate_mean"), rates.max(axis=0).mean(axis=2))


def test_no_stock_falls_under_the_replacement_yield(hake):
    rule = hake.rule("constant", tac=replacement_yield(hake, "RSa1"))
    result = hcrlab.evaluate(hake, rule, oms="RSa1", years=10, replicates=1, assumptions={"recruitment_variation": 0})
    growth = [(own := result.series(f"ssb_{stock}")[0, 0])[-1] / own[0] for stock in STOCKS]
    assert min(growth) == pytest.approx(1, abs=1e-3)


def test_every_panel_of_the_past_has_a_line_for_each_stock(hake):
    lines = [trace["name"] for trace in history(hake, "RSa1", narrow=False)["data"] if "name" in trace]
    assert lines == ["Deep-water hake", "Shallow-water hake"] * 4


def test_labels_say_which_stock_they_mean_only_where_there_are_several(hake, trl):
    labels = [statistics_of(fishery)["ssb_final_over_unfished"].label for fishery in (hake, trl)]
    assert labels == ["Final worst-off stock against no more fishing", "Final stock against no more fishing"]
    assert [series_of(fishery)["ssb"].label for fishery in (hake, trl)] == [
        "Spawning stock, all species",
        "Spawning stock",
    ]


def test_economic_performance_says_what_it_leaves_out(hake):
    assert "no CPUE correction" in series_of(hake)["economic_performance"].label
    assert "I.4 and I.5" in statistics_of(hake)["economic_performance_mean"].sentence


def test_rsb_is_safer_mostly_because_shallow_water_hake_takes_more_of_the_catch(hake):
    """The figures of docs/fisheries.md."""
    options = {"replicates": 1, "assumptions": {"recruitment_variation": 0}}
    usual, depleted = (
        project(build_scenario(SimulationSpec.of(hake, oms=om, **options)), hake.rule("catch-150000"))
        for om in ("RSa1", "RSb1")
    )
    population = depleted.scenario.model.branch()
    for catch in usual.truth.catch[-22:]:
        population.advance(catch.reshape(-1, 1))  # by fleet and stock
    same_catch = population.truth.spawners[-2, 0] / depleted.scenario.model.unfished_spawners[0]
    ends = [usual.ahead("depletion_paradoxus")[-1], depleted.ahead("depletion_paradoxus")[-1], same_catch]
    assert np.round(ends, 2).ravel().tolist() == [0.10, 0.23, 0.14]


def test_a_statistic_of_one_sex_is_shown_only_where_the_sexes_differ():
    hake = hcrlab.load("hake")
    apart = edited(hake, {"biology.natural_mortality": {"female": 0.3, "male": 0.5}})
    key = "ssb_final_over_start_paradoxus_male"
    assert [statistics_of(own)[key].suits for own in (hake, apart)] == [False, True]
