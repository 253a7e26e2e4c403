import numpy as np
import pytest

import hcrlab
from hcrlab import InputError
from hcrlab.engine.spec import SimulationSpec
from hcrlab.fishery.definition import Objective
from hcrlab.performance.objectives import judge
from hcrlab.performance.replay import replay
from hcrlab.summary import summarise
from tests.support import NO_ERROR, edited

K = np.array([5696, 5187, 4741, 5696])[:, None, None]


@pytest.fixture(scope="module")
def hard_fished(trl):
    """Enough pressure for low stocks and closures."""
    return hcrlab.evaluate(trl, trl.rule("constant", tac=1400, survey_limit=0.8), replicates=50)


@pytest.mark.parametrize(("first", "last"), [(2015, 2034), (2020, 2024)])
def test_statistics_follow_their_definitions_over_any_period(hard_fished, first, last):
    span = slice(first - 2015, last - 2014)
    all_catch, all_ssb = hard_fished.series("catch"), hard_fished.series("ssb")
    before = np.concatenate([np.full((4, 50, 1), 666), all_catch], axis=2)[..., span]
    catch, ssb, tac = all_catch[..., span], all_ssb[..., span], hard_fished.series("tac")[..., span]
    expected = {
        "catch_mean": catch.mean(axis=2),
        "aav": abs(catch - before).sum(axis=2) / catch.sum(axis=2),
        "aav_relative": np.nanmean(abs(catch - before) / np.where(before > 0, before, np.nan), axis=2),
        "catch_change_mean": abs(catch - before).mean(axis=2),
        "tac_minus_catch": (tac - catch).mean(axis=2),
        "ssb_final_over_k": (ssb / K)[..., -1],
        "ssb_final_over_start": ssb[..., -1] / all_ssb[..., 0],
        "harvest_rate_mean": (catch / hard_fished.series("exploitable")[..., span]).mean(axis=2),
        "closure_years": (tac == 0).mean(axis=2),
        "value_mean": catch.mean(axis=2) * 1000 * 40 / 1e6,
        "catch_mean_png": hard_fished.series("catch_png")[..., span].mean(axis=2),
    }
    for name, level in (("020", 0.2), ("limit", 0.32), ("threshold", 0.48)):
        low = ssb / K < level
        expected |= {
            f"risk_{name}_final": low[..., -1],
            f"risk_{name}_ever": low.any(2),
            f"risk_{name}_years": low.mean(2),
        }
    scores = hard_fished.over(first, last).statistics
    np.testing.assert_array_equal(hard_fished.over(first, last).series("catch"), catch)
    for key, values in expected.items():
        assert values.any(), key
        np.testing.assert_allclose(scores.per_future(key), values, rtol=1e-10, atol=1e-10, err_msg=key)


def test_the_risk_of_closure_is_two_years_below_the_limit_in_three(hard_fished):
    low = hard_fished.series("ssb") / K < 0.32
    called = np.array([[[future[y - 2 : y + 1].sum() >= 2 for y in range(2, 20)] for future in om] for om in low])
    scores = hard_fished.over(2017, 2034).statistics
    assert 0 < called.any(axis=2).mean() < 1
    np.testing.assert_array_equal(scores.per_future("risk_closure"), called.any(axis=2))
    np.testing.assert_allclose(scores.per_future("risk_closure_years"), called.mean(axis=2))


def test_catch_swings_stay_finite_through_closures_and_drop_no_future(trl):
    closed = hcrlab.evaluate(trl, "no-fishing", replicates=2, assumptions=NO_ERROR)
    assert closed.statistics["aav"].mean == pytest.approx((103 + 769) / 769)
    assert closed.statistics["aav_relative"].mean == pytest.approx((103 / 666 + 1) / 2)
    assert closed.over(2016, 2034).statistics["aav"].mean == 1
    assert closed.over(2020, 2034).statistics["aav"].mean == 0


def test_replicates_are_pooled_before_quantiles_are_taken(hard_fished):
    values = hard_fished.series("catch").mean(axis=2)
    summary = hard_fished.statistics["catch_mean"]
    expected = [values.mean(), *np.quantile(values, [0.5, 0.05, 0.25, 0.75, 0.95, 0, 1])]
    np.testing.assert_allclose(summary[:8], expected, rtol=1e-12)
    assert hard_fished.by_om["OM2"]["catch_mean"].p05 == pytest.approx(np.quantile(values[1], 0.05))


def test_a_weight_of_three_counts_like_three_copies():
    values = np.random.default_rng(1).normal([[0], [5]], 1, (2, 4000))
    (weighted,) = summarise(values[None], np.array([0.75, 0.25]))
    copies = np.concatenate([values[0]] * 3 + [values[1]])
    expected = [copies.mean(), *np.quantile(copies, [0.5, 0.05, 0.25, 0.95, 0, 1])]
    np.testing.assert_allclose([*weighted[:4], *weighted[5:8]], expected, atol=2e-3)


def test_om_weights_reach_the_pooled_result(trl):
    result = hcrlab.evaluate(edited(trl, {"oms.OM2.weight": 5}), replicates=30)
    means = result.series("ssb_over_unfished")[..., -1].mean(axis=1)
    assert result.statistics["ssb_final_over_unfished"].mean == pytest.approx(np.average(means, weights=[1, 5, 1, 1]))


def test_the_standard_error_is_the_spread_of_the_mean_over_seeds(trl):
    summaries = [hcrlab.evaluate(trl, replicates=10, seed=seed).statistics["catch_mean"] for seed in range(200)]
    assert np.mean([s.se for s in summaries]) == pytest.approx(np.std([s.mean for s in summaries]), rel=0.15)


def test_a_single_future_has_no_standard_error(trl):
    assert hcrlab.evaluate(trl, replicates=1, oms="OM1").statistics["aav"].se is None
    four = hcrlab.evaluate(trl, replicates=1).statistics
    assert four["aav"].se == pytest.approx(four.per_future("aav").std(ddof=1) / 2)


def test_a_period_outside_the_projection_is_refused(hard_fished):
    with pytest.raises(InputError, match=r"period: .* within 2015 to 2034"):
        hard_fished.over(2010, 2020)


def test_an_objective_is_judged_on_the_mean_or_on_a_share_of_futures(hard_fished):
    share = (hard_fished.series("catch").mean(axis=2) >= 1200).mean()
    for probability, met in ((share, True), (share + 0.001, False)):
        objective = Objective(label="x", statistic="catch_mean", at_least=1200, probability=probability)
        assert judge(objective, hard_fished.statistics)[2:5] == (met, True, pytest.approx(share))
    assert not judge(Objective(label="x", statistic="risk_limit_years", at_most=0.01), hard_fished.statistics).met


def test_a_replayed_future_is_the_one_that_was_simulated(trl):
    rule = trl.rule("rhcr7-trigger")
    years = replay(SimulationSpec.of(trl), rule, "OM3", 17)
    tacs = hcrlab.evaluate(trl, rule).series("tac")[2, 17]
    assert [year.next_tac for year in years] == list(tacs[1:])
    *trends, average, before = (line.value for line in years[0].working if not line.label.startswith("Weight"))
    assert before == pytest.approx(average * (1 + np.dot([0.7, 0.1, 0.1, 0.1], trends) / 100))
