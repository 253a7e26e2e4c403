"""What a survey is worth: the catch with it, less the catch without, when both rules are tuned to the same risk."""

from dataclasses import replace

from hcrlab.errors import InputError, unknown
from hcrlab.performance.pairs import Paired, paired
from hcrlab.rules.base import Rule
from hcrlab.rules.weighted import Weighted
from hcrlab.tuning.plan import Varied
from hcrlab.tuning.problem import Outcome, SearchProblem
from hcrlab.tuning.space import Parameters
from hcrlab.tuning.target import nearest, solve


def poorer(problem: SearchProblem) -> SearchProblem:
    """The same search without the plan's indices, or with them noisier."""
    plan, rule, fishery = problem.plan, problem.rule, problem.futures.fishery
    context, shares = fishery.context, rule.shares(fishery.context) if isinstance(rule, Weighted) else {}
    watched = rule.survey_index if rule.has_effect("survey_index") else None
    for name in plan.indices:
        if name not in context.indices:
            raise unknown("indices", "index", name, context.indices)
    if not set(plan.indices) & {*shares, watched}:
        raise InputError("indices", "the rule uses none of these, so they are worth nothing to it")
    if plan.noisier is not None:
        assumed = problem.futures.assumptions
        scales = {f"index_error.{name}": plan.noisier * assumed.index_error.get(name, 1) for name in plan.indices}
        return replace(problem, futures=replace(problem.futures, assumptions=assumed.changed(scales, context)))
    changes: dict[str, object] = {"survey_trigger": None, "survey_limit": None} if watched in plan.indices else {}
    if shares and shares.keys() <= set(plan.indices):
        # With nothing left to follow, all that a manager can do is to hold the catch steady.
        steady = fishery.rule("constant", **{name: getattr(rule, name) for name in Rule.model_fields} | changes)
        return replace(problem, rule=steady, plan=plan.model_copy(update={"vary": [Varied(key="tac")]}))
    changes |= {f"weights.{name}": 0 for name in plan.indices if name in shares}
    return replace(problem, rule=rule.changed(changes, context))


def weigh(problem: SearchProblem) -> Outcome:
    plan, other = problem.plan, poorer(problem)
    baseline = problem.scores({})
    assert baseline is not None
    risk = problem.reading(baseline) if plan.value is None else plan.value
    if risk == 0:
        raise InputError(
            "",
            "the risk to hold is zero, and any cautious rule has that. State a higher target, or choose another risk",
        )
    labels = " and ".join(problem.futures.fishery.context.indices[name] for name in plan.indices)
    without = f"With the {labels} {plan.noisier:g} times as noisy" if plan.noisier else f"Without the {labels}"
    steady = ", on a constant catch" * (other.rule.family != problem.rule.family)
    winners = [solve(problem, risk, "As it is"), solve(other, risk, without + steady)]
    if not all(winner.reached for winner in winners):
        missed = next(winner for winner in winners if not winner.reached)
        closest = f"the nearest is {problem.shown(missed.found.achieved)}"
        said = f"{missed.label}, the rule cannot be tuned to a risk of {problem.shown(risk)}; {closest}."
        return Outcome(message=f"{said} So the catches cannot be compared.", winners=winners)
    settings = [winner.found.parameters for winner in winners]
    unseen = problem.afresh(), other.afresh()
    paired, fresh = _gain(problem, other, *settings), winners[0].fresh.catch - winners[1].fresh.catch
    # The error of the paired catches leaves out that of the tuning, which is often far larger. A repeat shows it.
    again, reached = zip(*(nearest(blind, risk) for blind in unseen), strict=True)
    repeat = "On fresh futures the rules cannot both be tuned to that risk."
    if all(reached):
        gain = _gain(*unseen, *again).difference
        repeat = f"Tuned again on fresh futures it is {_change(gain)}: the gap between the two shows how sure this is."
    return Outcome(
        message=f"{without}{steady}, the mean catch at the same risk is {_change(paired.difference)}. {repeat}",
        winners=winners, difference=paired.difference, difference_se=paired.se, fresh_difference=fresh,
    )  # fmt: skip


def _change(gain: float) -> str:
    return f"{abs(gain):,.0f} t a year {'lower' if gain > 0 else 'higher'}"


def _gain(problem: SearchProblem, other: SearchProblem, parameters: Parameters, others: Parameters) -> Paired:
    first, second = problem.scores(parameters), other.scores(others)
    assert first is not None
    assert second is not None
    return paired(first, second, "catch_mean")
