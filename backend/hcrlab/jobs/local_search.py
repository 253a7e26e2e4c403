"""A search that is made on this machine's cores, with no database."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from hcrlab.cores import even_cuts, spread_over_processes
from hcrlab.errors import InputError
from hcrlab.jobs.spec import MAX_REPLICATE_YEARS, JobSpec
from hcrlab.performance.objectives import headline_risk
from hcrlab.tuning import search
from hcrlab.tuning.explore import explore, on_front
from hcrlab.tuning.plan import SearchPlan
from hcrlab.tuning.problem import Outcome, SearchProblem, Trial, refuse_too_large

SHARE_SIZE = 800_000  # replicate-years of a small model: about a sixth of a second


def problem_of(spec: JobSpec, plan: SearchPlan) -> SearchProblem:
    """Checked, and within the limits."""
    refuse_too_large(spec.futures)
    plan = plan.with_risk(headline_risk(spec.futures.fishery, spec.objectives))
    problem = SearchProblem(spec.futures, spec.rules[0].rule, plan, spec.objectives)
    search.check(problem)
    if len(search.candidates(problem)) * spec.futures.size > MAX_REPLICATE_YEARS:
        raise InputError("candidates", f"this comes to more than the limit of {MAX_REPLICATE_YEARS:,} replicate-years")
    return problem


def search_here(problem: SearchProblem, tick: Callable[[int], None] = lambda _: None) -> tuple[Outcome, list[Trial]]:
    """With a frontier's front, by rising risk. `tick` is told of candidates tried."""
    numbers, futures = search.candidates(problem), problem.futures
    shares = even_cuts(numbers, int(SHARE_SIZE / futures.bulk) // futures.size) if numbers else []
    parts = spread_over_processes(partial(explore, problem), shares, lambda share: tick(len(share)))
    trials = [trial for part in parts for trial in part]
    outcome = search.finish(replace(problem, tick=lambda: tick(1)), trials)
    tried = [trial for trial in trials if trial and problem.plan.goal == "frontier"]
    return outcome, sorted((tried[number] for number in on_front(tried, problem.risk_is_bad)), key=lambda t: t.risk)
