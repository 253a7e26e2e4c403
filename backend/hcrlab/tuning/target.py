"""Solving one parameter for a stated value."""

from itertools import pairwise

import numpy as np
from scipy.optimize import brentq

from hcrlab.errors import InputError
from hcrlab.tuning.problem import Outcome, SearchProblem, Winner, confirm
from hcrlab.tuning.space import Parameters

SCAN = 13
NEAR = 1e-3  # of the target


def hit_target(problem: SearchProblem) -> Outcome:
    value = problem.plan.value or 0.0
    winner, (axis,) = solve(problem, value), problem.space.axes
    at = f"{axis.key} = {winner.found.parameters[axis.key]:g} gives {problem.shown(winner.found.achieved)}"
    within = f"{axis.key} from {axis.low:g} to {axis.high:g}"
    missed = f"The target of {problem.shown(value)} cannot be reached with {within}. The nearest: {at}"
    said = f"The target is reached: {at}" if winner.reached else missed
    return Outcome(message=f"{said} ({problem.sought}).", winners=[winner])


def solve(problem: SearchProblem, value: float, label: str = "") -> Winner:
    return confirm(problem, *nearest(problem, value), label)


def nearest(problem: SearchProblem, value: float) -> tuple[Parameters, bool]:
    """Scan the range, close in on the crossing nearest the rule's present value, and say whether that reaches it.

    The same futures serve every trial, so the statistic is a fixed function of the parameter, though a risk moves
    in steps of one future.
    """
    (axis,) = problem.space.axes
    gaps: dict[float, float] = {}
    errors: dict[float, float] = {}

    def gap(parameter: float) -> float:
        if parameter not in gaps and (scores := problem.scores({axis.key: parameter})) is not None:
            gaps[parameter], errors[parameter] = problem.reading(scores) - value, scores[problem.about.key].se or 0
        return gaps.get(parameter, np.nan)

    count = int(min(axis.high - axis.low + 1, 200)) if axis.whole else SCAN
    scanned = [place for place in map(axis.at, np.linspace(0, 1, count)) if not np.isnan(gap(place))]
    if not scanned:
        raise InputError(f"vary.{axis.key}", "the rule refuses every value in this range")
    present = problem.rule.flat().get(axis.key)
    present = float(present) if isinstance(present, int | float) else scanned[0]
    crossings = [pair for pair in pairwise(scanned) if gap(pair[0]) * gap(pair[1]) <= 0]
    if crossings and not axis.whole:
        low, high = min(crossings, key=lambda pair: abs(sum(pair) / 2 - present))
        brentq(lambda place: gap(float(f"{place:.6g}")), low, high, xtol=1e-6 * (axis.high - axis.low), disp=False)
    best = min(gaps, key=lambda place: (abs(gaps[place]), abs(place - present)))
    allowed = max(NEAR * abs(value), errors[best] / 2 if crossings else 0)
    return {axis.key: best}, abs(gaps[best]) <= allowed
