"""Each search against a brute-force grid of ordinary evaluations."""

from itertools import product

import numpy as np
import pytest

import hcrlab
from hcrlab import InputError
from hcrlab.figures.frontier import frontier
from hcrlab.fishery.definition import Objective
from hcrlab.tuning import search
from hcrlab.tuning.explore import explore, on_front
from hcrlab.tuning.plan import SearchPlan
from hcrlab.tuning.problem import FRESH, SearchProblem

REPLICATES = 25
BOX = [{"key": "multiplier", "low": 0.8, "high": 1.3}, {"key": "max_tac", "low": 500, "high": 1500}]


def scores(trl, seed=1, assumptions=None, **changes):
    return hcrlab.evaluate(
        trl, trl.rule(**changes), replicates=REPLICATES, seed=seed, assumptions=assumptions
    ).statistics


def run(trl, objectives=(), **plan):
    problem = SearchProblem(scores(trl).futures, trl.rule(), SearchPlan(**plan), objectives)
    search.check(problem)
    trials = explore(problem, search.candidates(problem))
    return search.finish(problem, trials), trials


@pytest.fixture(scope="module")
def grid(trl):
    """Catch, risk and AAV over the box."""
    settings = product(np.linspace(0.8, 1.3, 21), np.linspace(500, 1500, 21))
    found = [scores(trl, multiplier=float(times), max_tac=float(cap)) for times, cap in settings]
    return np.array([[own.headline(key) for key in ("catch_mean", "risk_limit_ever", "aav")] for own in found])


def test_a_target_is_hit_where_a_fine_grid_crosses_it_and_is_tried_again_on_fresh_futures(trl):
    (winner,) = run(trl, goal="target", vary=BOX[:1], statistic="catch_mean", value=600)[0].winners
    places = np.linspace(0.8, 1.3, 101)
    catches = np.array([scores(trl, multiplier=float(place))["catch_mean"].median for place in places])
    above = int(np.argmax(catches > 600))
    assert places[above - 1] <= winner.found.parameters["multiplier"] <= places[above]
    assert winner.reached
    assert scores(trl, **winner.found.parameters)["catch_mean"].median == winner.found.achieved
    assert winner.found.achieved == pytest.approx(600, abs=0.05)
    fresh = scores(trl, seed=1 + FRESH, **winner.found.parameters)["catch_mean"].median
    assert winner.fresh.achieved == fresh != winner.found.achieved


def test_an_unreachable_target_says_so_and_gives_the_nearest(trl):
    outcome = run(trl, goal="target", vary=BOX[:1], statistic="catch_mean", value=5000)[0]
    assert "cannot be reached" in outcome.message
    assert (outcome.winners[0].reached, outcome.winners[0].found.parameters) == (False, {"multiplier": 1.3})


@pytest.mark.parametrize("most", [0.25, 0.4])
def test_the_best_under_objectives_is_no_worse_than_the_grids(trl, grid, most):
    safe = Objective(label="Safe", statistic="risk_limit_ever", at_most=most)
    (winner,) = run(trl, [safe], goal="best", vary=BOX, candidates=128)[0].winners
    own = scores(trl, **winner.found.parameters)
    assert winner.reached
    assert own["risk_limit_ever"].mean <= most + 1e-12
    assert grid[grid[:, 1] <= most, 0].max() <= own["catch_mean"].median < grid[:, 0].max()


def test_objectives_that_nothing_meets_are_named(trl):
    greedy = Objective(label="Greedy", statistic="catch_mean", at_least=5000)
    outcome = run(trl, [greedy], goal="best", vary=BOX[:1], candidates=8)[0]
    assert not outcome.winners[0].reached
    assert outcome.winners[0].found.parameters == pytest.approx({"multiplier": 1.3}, abs=1e-3)
    assert "The nearest fails: Greedy" in outcome.message


def test_the_frontier_covers_the_grid_to_within_a_step(trl, grid):
    trials = run(trl, goal="frontier", vary=BOX, statistic="risk_limit_ever", candidates=512)[1]
    front = np.array([[trials[n].catch, trials[n].risk, trials[n].aav] for n in on_front(trials)])
    step = np.ptp(grid, axis=0) / 20
    for catch, risk, aav in grid:
        assert ((front[:, 0] >= catch - step[0]) & (front[:, 1:] <= np.array([risk, aav]) + step[1:]).all(axis=1)).any()
    assert len(front) < len(trials)


def test_a_frontier_points_to_beaten_rules_when_only_they_meet_the_objectives(trl):
    """The smallest multipliers run no less risk than the next, for less catch and larger swings."""
    modest = Objective(label="Modest", statistic="catch_mean", at_most=300)
    outcome, trials = run(trl, [modest], goal="frontier", vary=[{"key": "multiplier", "high": 1}], candidates=16)
    passing = [number for number, trial in enumerate(trials) if not trial.failed]
    assert outcome.message.endswith(f"0 of those meet every objective. Of the others, {len(passing)} do.")
    drawn = frontier(trl, "risk_limit_final", trials, 0)["data"]
    assert next(own["meta"]["rules"] for own in drawn if own["name"] == "Beaten, meets them all") == passing


def test_varied_weights_cover_every_split(trl):
    trials = run(trl, goal="frontier", vary=[{"key": "weights"}], candidates=128)[1]
    weights = np.array([list(trial.parameters.values()) for trial in trials])
    np.testing.assert_allclose(weights.sum(axis=1), 1, atol=3e-4)
    np.testing.assert_allclose(weights.mean(axis=0), 1 / weights.shape[1], atol=0.02)
    assert weights.max(axis=0).min() > 0.6


@pytest.mark.parametrize("noisier", [None, 3])
def test_a_surveys_worth_is_the_catch_between_two_rules_of_equal_risk(trl, noisier):
    plan = {"vary": [{"key": "multiplier", "low": 0.6, "high": 2}], "statistic": "risk_limit_years", "value": 0.02}
    outcome = run(trl, goal="worth", indices=["preseason1"], noisier=noisier, **plan)[0]
    own, other = (winner.found.parameters for winner in outcome.winners)
    poorer = {"assumptions": {"index_error.preseason1": 3}} if noisier else {"weights.preseason1": 0}
    pair = scores(trl, **own), scores(trl, **other, **poorer)
    assert [found["risk_limit_years"].mean for found in pair] == pytest.approx([0.02, 0.02], abs=0.001)
    assert outcome.difference == pytest.approx(pair[0]["catch_mean"].mean - pair[1]["catch_mean"].mean)
    assert outcome.difference == pytest.approx(outcome.winners[0].found.catch - outcome.winners[1].found.catch)
    assert own != other


@pytest.mark.parametrize(
    ("plan", "cause"),
    [
        ({"goal": "frontier", "vary": [{"key": "multiplir"}]}, "multiplier"),
        ({"goal": "frontier", "vary": [{"key": "multiplier", "low": 2, "high": 1}]}, "must be below"),
        ({"goal": "best", "vary": BOX, "statistic": "tac_minus_catch"}, "no better direction"),
        ({"goal": "worth", "vary": BOX[:1], "indices": ["sonar"]}, "sonar"),
    ],
)
def test_a_mistaken_plan_names_its_cause(trl, plan, cause):
    with pytest.raises(InputError, match=cause):
        run(trl, **plan)
