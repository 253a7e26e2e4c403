import csv
from types import SimpleNamespace

import numpy as np
import pytest

import hcrlab
from hcrlab.fishery.definition import Objective
from hcrlab.performance.dominance import beaten_by
from hcrlab.performance.objectives import judge
from hcrlab.performance.pairs import paired
from hcrlab.performance.statistics import statistic

K = np.array([5696, 5187, 4741, 5696])[:, None, None]


@pytest.fixture(scope="module")
def pressed(trl):
    return hcrlab.evaluate(trl, trl.rule("constant", tac=1300), replicates=100)


@pytest.mark.parametrize("procedure", ["Islope1", "CC800"])
def test_msetools_metrics_come_from_its_own_arrays(trl, shared_data, procedure):
    def rows(name):
        with (shared_data / "msetool" / f"stoch_{name}.csv").open() as file:
            return [row for row in csv.DictReader(file) if row.get("mp", procedure) == procedure]

    arrays = sorted(rows("arrays"), key=lambda row: (int(row["year"]), int(row["sim"])))
    catch, stock, fishing = (
        np.array([float(row[name]) for row in arrays]).reshape(20, 48) for name in ("catch", "SSB_SSBMSY", "F_FMSY")
    )
    reference = np.array([float(row["RefY"]) for row in rows("refs_by_sim")])
    series = {"catch": catch, "ssb_over_msy": stock, "fishing_over_msy": fishing, "catch_over_msy": catch / reference}
    (published,) = rows("metrics")
    for name in ("AAVY", "PNOF", "P10", "P50", "P100", "Yield", "LTY", "STY"):
        found = statistic(trl, f"msetool_{name.lower()}").compute(SimpleNamespace(series=series.__getitem__))
        assert found.mean() == pytest.approx(float(published[name]), abs=1e-12), name


def test_the_three_ices_risks_and_the_catch_statistics_follow_their_definitions(pressed):
    low, catch, scores = pressed.series("ssb") / K < 0.32, pressed.series("catch"), pressed.statistics
    risks = [scores[f"risk_limit_{name}"].mean for name in ("years", "worst_year", "ever")]
    assert risks == pytest.approx([low.mean(), low.mean(axis=(0, 1)).max(), low.any(axis=2).mean()])
    assert 0 < risks[0] < risks[1] < risks[2]
    worst = [table["risk_limit_worst_year"].mean for table in scores.by_om.values()]
    assert worst == pytest.approx(low.mean(axis=1).max(axis=1))
    green = (pressed.series("depletion") > 0.65) & (pressed.series("harvest_rate") < 0.15)
    expected = {
        "catch_lowest": catch.min(axis=2),
        "catch_short_term": catch[..., :5].mean(axis=2),
        "catch_long_term": catch[..., -10:].mean(axis=2),
        "kobe_green": green.mean(axis=2),
    }
    for key, values in expected.items():
        assert values.std() > 0, key
        np.testing.assert_allclose(scores.per_future(key), values, err_msg=key)


def test_a_limit_binds_in_the_years_when_the_tac_sits_on_it(trl):
    result = hcrlab.evaluate(trl, trl.rule(max_tac=650), replicates=30)
    capped = result.series("tac")[..., 1:] == 650
    assert 0 < capped.mean() < 1
    np.testing.assert_allclose(result.statistics.per_future("limit_binding_years"), capped.mean(axis=2))


def test_an_objective_is_judged_over_its_period_pooled_or_on_the_worst_model(pressed):
    passing = (pressed.series("ssb") / K >= 0.32)[..., 5:10].mean(axis=2) >= 0.8
    shares = passing.mean(axis=1)
    bar = (shares.min() + shares.mean()) / 2
    asked = {"label": "Safe", "statistic": "risk_limit_years", "at_most": 0.2, "probability": bar}
    pooled = judge(Objective(**asked, period=(2020, 2024)), pressed.statistics)
    worst = judge(Objective(**asked, period=(2020, 2024), judged="worst"), pressed.statistics)
    assert (pooled.met, pooled.achieved, pooled.om) == (True, pytest.approx(shares.mean()), None)
    assert (worst.met, worst.achieved) == (False, pytest.approx(shares.min()))
    assert worst.om == pressed.statistics.futures.oms[shares.argmin()]
    assert judge(Objective(**asked, period=(2020, 2090)), pressed.statistics).met is None


@pytest.mark.parametrize(("errors", "met", "close"), [(-3, True, False), (-1, True, True), (3, False, False)])
def test_a_pass_within_its_monte_carlo_error_is_too_close_to_call(pressed, errors, met, close):
    catch = pressed.statistics["catch_mean"]
    verdict = judge(
        Objective(label="", statistic="catch_mean", at_least=catch.mean + errors * catch.se), pressed.statistics
    )
    assert (verdict.met, verdict.close) == (met, close)


def test_dominance_agrees_with_comparing_every_pair():
    merits = np.random.default_rng(1).integers(0, 6, (200, 3)).astype(float)
    beats = (merits[:, None] >= merits).all(axis=2) & (merits[:, None] > merits).any(axis=2)
    found = beaten_by(merits)
    np.testing.assert_array_equal(found >= 0, beats.any(axis=0))
    assert all(beats[winner, loser] for loser, winner in enumerate(found) if winner >= 0)


def test_head_to_head_counts_futures_in_pairs(trl):
    first, second = (hcrlab.evaluate(trl, name, replicates=50) for name in ("rhcr7", "current-tac"))
    gap = (first.series("catch") - second.series("catch")).mean(axis=2)
    found = paired(first.statistics, second.statistics, "catch_mean")
    assert 0 < found.higher < 1
    assert found[1:4] == pytest.approx([(gap > 0).mean(), (gap < 0).mean(), gap.mean()])
