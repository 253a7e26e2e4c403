"""Many candidates across several parameters: the frontier, and the best under constraints."""

from collections.abc import Sequence

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.errors import InputError
from hcrlab.performance.dominance import beaten_by
from hcrlab.tuning.problem import Outcome, Problem, Trial, confirm

ROUNDS, A_ROUND, SHRINK = 7, 32, 0.55


def explore(problem: Problem, numbers: range) -> list[Trial | None]:
    """Some of the plan's candidates. Each depends only on its number."""
    return [problem.trial(problem.space.at(point)) for point in problem.space.spread(numbers.start, len(numbers))]


def on_front(trials: Sequence[Trial], risk_is_bad: bool = True) -> list[int]:
    """Those that no other beats on catch, risk and catch swings together."""
    merits = np.array([[t.catch, -t.risk if risk_is_bad else t.risk, -t.aav] for t in trials]).reshape(-1, 3)
    return np.flatnonzero(beaten_by(merits) < 0).tolist()


def conclude(problem: Problem, trials: Sequence[Trial | None]) -> Outcome:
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
    return Outcome(message=said + refused, winners=[])


def _best(problem: Problem, trials: Sequence[Trial | None]) -> Outcome:
    """Ever smaller boxes around the best so far. Objectives move in steps, so there is no gradient to follow."""

    def rank(pair: tuple[Floats, Trial]) -> tuple[float, float]:
        return pair[1].shortfall, -problem.about.sign * pair[1].achieved

    space = problem.space
    best = min(
        ((point, trial) for point, trial in zip(space.spread(0, len(trials)), trials, strict=True) if trial), key=rank
    )
    reach = min(2 * len(trials) ** (-1 / space.size), 0.5)
    for scramble in range(1, ROUNDS + 1):
        points = np.clip(best[0] + reach * (2 * space.spread(0, A_ROUND, scramble) - 1), 0, 1)
        best = min([best, *((point, trial) for point in points if (trial := problem.trial(space.at(point))))], key=rank)
        reach *= SHRINK
    winner = confirm(problem, best[1].parameters, not best[1].failed)
    message = f"The best that meets every objective has {problem.about.key} = {winner.found.achieved:.4g}."
    if not winner.reached:
        message = f"No candidate meets every objective. The nearest fails: {'; '.join(winner.found.failed)}."
    elif winner.fresh.failed:
        message += f" It lies at the edge, and on fresh futures it fails: {'; '.join(winner.fresh.failed)}."
    return Outcome(message=message, winners=[winner])
