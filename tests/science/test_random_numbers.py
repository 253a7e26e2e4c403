from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import hcrlab
from hcrlab.engine.loop import project
from hcrlab.engine.memory import shares_of
from hcrlab.engine.scenario import build_scenario, is_at_hand, scenario_for
from hcrlab.engine.spec import SimulationSpec
from hcrlab.engine.streams import Streams
from hcrlab.performance.scores import Scores
from hcrlab.performance.statistics import WORST_YEAR

YEARS = range(2015, 2035)


def test_a_future_is_the_same_among_200_or_2000_and_over_20_or_30_years(trl):
    few, many = hcrlab.evaluate(trl), hcrlab.evaluate(trl, replicates=2000, years=30)
    for name in ("catch", "ssb", "tac"):
        np.testing.assert_array_equal(few.series(name), many.series(name)[:, :200, :20])


def test_a_model_alone_is_the_same_as_among_the_others(trl):
    alone = hcrlab.evaluate(trl, oms="om4")
    np.testing.assert_array_equal(alone.series("catch")[0], hcrlab.evaluate(trl).series("catch")[3])


@pytest.mark.parametrize("batch", [range(17, 18), range(5, 8), range(33, 70)])
@pytest.mark.parametrize("rule", ["rhcr7-trigger", "preseas-0-1-slope"])
def test_every_statistic_is_the_same_to_the_last_bit_in_any_batch(trl, batch, rule):
    whole = SimulationSpec.of(trl, replicates=70, assumptions={"missed_survey_chance": 0.2})
    part = replace(whole, oms=("OM2",), replicates=batch)
    together, apart = (Scores.of(project(build_scenario(futures), trl.rule(rule))) for futures in (whole, part))
    for key in together.keys() - {WORST_YEAR}:  # which year is worst is a matter for all the futures together
        np.testing.assert_array_equal(apart.per_future(key)[0], together.per_future(key)[1, batch], err_msg=key)


def test_a_result_does_not_depend_on_which_rules_ran_before_it(trl):
    fresh = project(build_scenario(SimulationSpec.of(trl)), trl.rule()).ahead("catch")
    for other in ("no-fishing", "preseas-0-1-slope", "rhcr7-trigger"):
        hcrlab.evaluate(trl, other).series("catch").fill(-1)
    np.testing.assert_array_equal(project(scenario_for(SimulationSpec.of(trl)), trl.rule()).ahead("catch"), fresh)


def test_all_rules_meet_the_same_observation_errors(trl):
    results = (hcrlab.evaluate(trl, rule) for rule in ("rhcr7", "no-fishing"))
    first, second = (result.series("observed_cpue_tvh") / result.series("expected_cpue_tvh") for result in results)
    np.testing.assert_allclose(first, second, rtol=1e-12)


def test_missing_some_surveys_does_not_shift_the_noise_in_the_rest(trl):
    every, some = (
        hcrlab.evaluate(trl, "current-tac", assumptions={"missed_survey_chance": chance}).series("observed_preseason1")
        for chance in (0, 0.3)
    )
    made = ~np.isnan(some)
    assert made.mean() == pytest.approx(0.7, abs=0.02)
    np.testing.assert_array_equal(some[made], every[made])


def test_neighbouring_seeds_models_and_streams_share_no_draw():
    sources = [(1, "OM1", "a"), (2, "OM1", "a"), (1, "OM2", "a"), (1, "OM1", "b")]
    draws = np.array([Streams(seed, om, range(500)).uniform(stream, YEARS) for seed, om, stream in sources])
    assert len(np.unique(draws)) == draws.size


def test_draws_are_independent_standard_normals():
    draws = Streams(1, "OM1", range(5000)).normal("a", YEARS)
    assert stats.kstest(draws.ravel(), "norm").pvalue > 0.01
    for first, second in ((draws[1:], draws[:-1]), (draws[:, 1:], draws[:, :-1])):
        assert abs(np.corrcoef(first.ravel(), second.ravel())[0, 1]) < 0.012


def test_the_scenario_cache_is_bounded(trl):
    every = [SimulationSpec.of(trl, seed=seed) for seed in range(100, 130)]
    for futures in [*every, *(SimulationSpec.of(trl, replicates=1000, seed=seed) for seed in range(6))]:
        scenario_for(futures)
    assert [is_at_hand(futures) for futures in (every[0], every[-1])] == [
        False,
        True,
    ]  # large ones push out no usual one


@pytest.mark.parametrize("name", ["trl", "scrl"])
def test_a_run_that_is_spread_over_the_cores_gives_the_very_same_numbers(name, monkeypatch):
    def run():
        return hcrlab.evaluate(name, replicates=11, years=6).over(*years)

    years = hcrlab.load(name).first_projection_year + np.array([1, 4])
    whole = run()
    expected = whole.statistics.pooled, whole.by_om
    monkeypatch.setattr("hcrlab.summary.SORTED_AT_ONCE", 100)
    monkeypatch.setattr("hcrlab.engine.memory.SHARE_FUTURES", 30)
    cut = run()
    assert len(shares_of(cut.statistics.futures)) > 1
    assert (cut.statistics.pooled, cut.by_om) == expected
    assert np.array_equal(cut.series("ssb"), whole.series("ssb"))
    assert cut.figure("worms").to_json() == whole.figure("worms").to_json()
