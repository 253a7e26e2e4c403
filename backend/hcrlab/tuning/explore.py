"""Many candidates across several parameters: the frontier, and the best under constraints."""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import differential_evolution

from hcrlab.arrays import Floats
from hcrlab.errors import InputError
from hcrlab.performance.dominance import beaten_by
from hcrlab.tuning.choices import three_choices
from hcrlab.tuning.problem import Outcome, SearchProblem, Trial, confirm

POPULATION, GENERATIONS = 24, 20
FAILING = 1e9  # worse than any statistic


def explore(problem: SearchProblem, numbers: range) -> list[Trial | None]:
    """Some of the plan's candidates. Each depends only on its number."""
    return [problem.trial(problem.space.at(point)) for point in problem.space.spread(numbers.start, len(numbers))]


def on_front(trials: Sequence[Trial], risk_is_bad: bool = True) -> list[int]:
    """Those that no other beats on catch, risk and catch swings together."""
    merits = np.array([[t.catch, -t.risk if risk_is_bad else t.risk, -t.aav] for t in trials]).reshape(-1, 3)
    return np.flatnonzero(beaten_by(merits) < 0).tolist()


def conclude(problem: SearchProblem, trials: Sequence[Trial | None]) -> Outcome:
    """`trials` are all of the plan's candidates, in order."""
    tried = [trial for trial in trials if trial]
    if not tried:
        raise InputError("vary", "the rule refuses every combination in these ranges")
    if problem.plan.goal == "best":
        return _best(problem, trials)
    front = on_front(tried, problem.risk_is_bad)
    passing = sum(not tried[number].failed for number in front)
    refused = f" The rule refused {len(trials) - len(tried):,} more." * (len(tried) < len(trials))
    said = (
        f"{len(front):,} of {len(tried):,} candidates are on the front, and {passing:,} of those meet every objective."
    )
    if not passing and (beaten := sum(not trial.failed for trial in tried)):
        said += f" Of the others, {beaten:,} {'does' if beaten == 1 else 'do'}."
    sizes = problem.futures.fishery.definition.management.meaningful_change
    chosen = three_choices(tried, sizes, problem.risk_is_bad)
    choices = {name: confirm(problem, trial.parameters, not trial.failed) for name, trial in chosen.items()}
    return Outcome(message=said + refused, winners=[], choices=choices)


def _best(problem: SearchProblem, trials: Sequence[Trial | None]) -> Outcome:
    """Differential evolution from the best candidates. Objectives move in steps, so there is no gradient to follow,
    and the best often lies along an objective's edge, far from the best single candidate."""

    def cost(trial: Trial | None) -> float:
        if trial is None:
            return np.inf
        return FAILING * (1 + trial.shortfall) if trial.failed else -problem.about.sign * trial.achieved

    def cost_at(point: Floats) -> float:
        return cost(problem.trial(space.at(point)))

    space = problem.space
    costs = [*map(cost, trials), *[np.inf] * (POPULATION - len(trials))]
    first = space.spread(0, len(costs))[np.argsort(costs, kind="stable")[:POPULATION]]
    result = differential_evolution(
        cost_at, [(0, 1)] * space.size, strategy="randtobest1bin", maxiter=GENERATIONS, tol=0,
        recombination=0.9, polish=False, init=first, rng=0,
    )  # fmt: skip
    winner = confirm(problem, space.at(result.x), result.fun < FAILING)
    message = f"The best within the objectives gives {problem.shown(winner.found.achieved)} ({problem.sought})."
    if not winner.reached:
        message = f"No candidate meets every objective. The nearest fails: {'; '.join(winner.found.failed)}."
    elif winner.fresh.failed:
        message += f" It lies at the edge, and on fresh futures it fails: {'; '.join(winner.fresh.failed)}."
    return Outcome(message=message, winners=[winner])
