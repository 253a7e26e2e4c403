"""Running a search, whatever its goal."""

from collections.abc import Sequence

from hcrlab.tuning.explore import conclude
from hcrlab.tuning.problem import Outcome, SearchProblem, Trial
from hcrlab.tuning.target import hit_target
from hcrlab.tuning.value_of_information import poorer, weigh


def check(problem: SearchProblem) -> None:
    """Raise InputError for what is wrong with a search, before any of it is run."""
    problem.check()
    if problem.plan.goal == "worth":
        poorer(problem).check()


def candidates(problem: SearchProblem) -> range:
    """Those to explore before finishing. They may be tried in any order, anywhere."""
    return range(problem.plan.candidates if problem.plan.goal in ("best", "frontier") else 0)


def finish(problem: SearchProblem, trials: Sequence[Trial | None]) -> Outcome:
    if problem.plan.goal == "target":
        return hit_target(problem)
    return weigh(problem) if problem.plan.goal == "worth" else conclude(problem, trials)
