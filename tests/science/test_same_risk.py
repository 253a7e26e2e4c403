"""Tuning to one risk against a plain scan, and the three choices of a frontier."""

import numpy as np
import pytest

import hcrlab
from hcrlab.fishery.definition import MeaningfulChange
from hcrlab.tuning.choices import three_choices
from hcrlab.tuning.problem import Trial


def risk_of(fishery, rule, **changes):
    return hcrlab.evaluate(fishery, fishery.rule(rule, **changes), replicates=50).statistics["risk_limit_years"].mean


@pytest.mark.parametrize(
    ("rule", "key", "scanned"),
    [("hcr12", "multiplier", np.linspace(0.9, 1.1, 101)), ("current-tac", "tac", np.linspace(400, 1000, 101))],
)
@pytest.mark.parametrize("typed", [None, 0.025])
def test_each_amount_lies_where_a_scan_crosses_the_risk(trl, rule, key, scanned, typed):
    target = typed or risk_of(trl, "rhcr7")
    found = hcrlab.tune_to_same_risk(trl, [rule], risk=typed, replicates=50)
    risks = np.array([risk_of(trl, rule, **{key: float(value)}) for value in scanned])
    step, (tuned,) = scanned[1] - scanned[0], found.rules
    assert (found.target, tuned.reached) == (target, True)
    assert scanned[risks < target].max() - step <= tuned.changed[key] <= scanned[risks > target].min() + step
    assert risk_of(trl, rule, **tuned.changed) == pytest.approx(target, abs=1 / 4000)


def test_a_risk_out_of_reach_is_said_to_be_and_the_rule_comes_last(trl):
    found = hcrlab.tune_to_same_risk(trl, ["rhcr7", "current-tac"], risk=0.3, replicates=50)
    assert [(own.name, own.reached) for own in found.rules] == [("current-tac", True), ("rhcr7", False)]
    assert found.rules[1].risk == max(risk_of(trl, "rhcr7", multiplier=value) for value in np.linspace(0.5, 1.5, 13))
    assert "cannot reach" in found.rules[1].words
    assert found.finding == "Only “Constant catch” can be tuned to this risk. It misses 3 objectives"


def test_a_baseline_with_no_risk_gives_way_to_a_stated_one():
    found = hcrlab.tune_to_same_risk("nightingale", "current-tac", replicates=20)
    assert (found.target, found.rules[0].reached) == (0.01, True)
    assert "next to no risk" in found.method


def choices(*rows):
    trials = [
        Trial(parameters={"n": n}, achieved=risk, catch=catch, risk=risk, aav=aav, failed=failed)
        for n, (catch, risk, aav, *failed) in enumerate(rows)
    ]
    return [own.parameters["n"] for own in three_choices(trials, MeaningfulChange()).values()]


def test_the_three_choices_meet_the_objectives_and_pay_nothing_for_a_gain_too_small_to_matter():
    ruinous, cautious, knee, dull = (100, 0.010, 0.1), (500, 0.011, 0.1), (800, 0.02, 0.1), (600, 0.015, 0.1)
    bold, reckless, failing = (900, 0.06, 0.1), (905, 0.09, 0.1), (2000, 0.01, 0.1, "An objective")
    assert choices(ruinous, cautious, knee, dull, bold, reckless, failing) == [1, 2, 4]


def test_where_no_candidate_runs_a_risk_the_cautious_one_is_the_steadiest():
    assert choices((70, 0, 0.02), (80, 0, 0.04), (90, 0, 0.08)) == [0, 1, 2]


def test_one_candidate_is_all_three_choices():
    assert choices((70, 0.5, 0.02, "An objective")) == [0, 0, 0]
