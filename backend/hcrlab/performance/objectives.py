"""Whether a rule meets what is asked of it."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from hcrlab.arrays import Bools, Floats
from hcrlab.engine.spec import SimulationSpec
from hcrlab.errors import InputError
from hcrlab.fishery import Fishery
from hcrlab.fishery.definition import Objective
from hcrlab.language import tr
from hcrlab.performance.scores import Scores, as_kept, over
from hcrlab.performance.statistics import statistic, statistics_of
from hcrlab.summary import means

CLOSE = 2  # Monte Carlo errors
USUAL_RISK = "risk_limit_years"


class Judgement(NamedTuple):
    label: str
    statistic: str
    met: bool | None  # None where these futures cannot judge it
    close: bool = False  # it lies within its Monte Carlo error of the bar
    achieved: float | None = None  # the statistic's mean, or with a probability the share of futures that pass
    margin: float | None = None  # by how much it passes; below zero it fails
    om: str | None = None  # the model that it was judged on, if on one


def check(objective: Objective, fishery: Fishery) -> None:
    about = statistic(fishery, objective.statistic)
    if about.is_risk and not 0 <= (objective.at_least or objective.at_most or 0) <= 1:
        raise InputError("statistic", tr("a risk's threshold must lie between 0 and 100%"))
    if objective.probability == 0:
        raise InputError("probability", tr("every rule would pass in 0% of futures. Give a higher share, or none"))
    if objective.period and not fishery.first_projection_year <= objective.period[0] <= objective.period[1]:
        problem = tr("must be a first and a last year, from {year} on", year=fishery.first_projection_year)
        raise InputError("period", problem)


def headline_risk(fishery: Fishery, objectives: Iterable[Objective]) -> str:
    """The one risk that cards, plots and rankings show: as the fishery names it, or else as its objectives have it."""
    named = fishery.definition.management.headline_risk
    if named is not None and not statistic(fishery, named, "headline_risk").is_risk:
        raise InputError("headline_risk", f"{named} is not a risk. Name a statistic that starts with risk_")
    known = statistics_of(fishery)
    risks = (
        objective.statistic
        for objective in objectives
        if objective.statistic in known and known[objective.statistic].is_risk
    )
    return named or next(risks, USUAL_RISK)


def key_of(objective: Objective, futures: SimulationSpec) -> str | None:
    """What `Scores.per_future` takes for it; None if its period lies beyond these futures."""
    if objective.period is None:
        return objective.statistic
    return over(objective.statistic, objective.period) if set(objective.period) <= set(futures.years) else None


def period_keys(objectives: Iterable[Objective], futures: SimulationSpec) -> tuple[str, ...]:
    """What must be kept of each future, besides its statistics, to judge these later."""
    return tuple(sorted({key for objective in objectives if objective.period and (key := key_of(objective, futures))}))


def judge(objective: Objective, scores: Scores, om: str | None = None, worst: bool = False) -> Judgement:
    """On one model, on the worst of the pooled ones, or else as the objective itself says."""
    futures, key = scores.futures, key_of(objective, scores.futures)
    statistic(futures.fishery, objective.statistic, f"objective {objective.label!r}")
    if key is None or not scores.holds(key):
        return Judgement(futures.fishery.definition.translated(objective.label), objective.statistic, None)
    if om is None and not worst and objective.judged == "pooled":
        return _on(objective, scores, key, None)
    return min(
        (_on(objective, scores, key, model) for model in ([om] if om else futures.pooled_oms)),
        key=lambda v: v.margin or 0,
    )


def _on(objective: Objective, scores: Scores, key: str, om: str | None) -> Judgement:
    low = -math.inf if objective.at_least is None else objective.at_least
    high = math.inf if objective.at_most is None else objective.at_most
    if objective.probability is not None:
        achieved, error = _answer(scores, key, om, (low, high))
        low, high = objective.probability, math.inf
    elif key in scores:
        summary = scores.by_om[om][key] if om else scores[key]
        achieved, error = summary.mean, summary.se
    else:
        achieved, error = _answer(scores, key, om, None)
    # A value that equals its bar must not fail on the last bit of a sum.
    margin = round(min(achieved - low, high - achieved), 12)
    close = error is None or abs(margin) < CLOSE * error
    label = scores.futures.fishery.definition.translated(objective.label)
    return Judgement(label, objective.statistic, margin >= 0, close, achieved, margin, om)


def _answer(scores: Scores, key: str, om: str | None, within: tuple[float, float] | None) -> tuple[float, float | None]:
    """The mean, or the share of futures within two bounds; and its error. Jobs store it under its question."""
    question = (f"{within[0]!r} <= {key} <= {within[1]!r}" if within else key) + (f" on {om}" if om else "")
    if question not in scores.answers:
        values, weights = scores.on(key, om)
        if within:
            least, most = as_kept(np.array(within))  # so that 2 years in 20 is still at most 10%
            scores.answers[question] = _share((values >= least) & (values <= most), weights)
        else:
            (scores.answers[question],) = means(values[None], weights)
    return scores.answers[question]


def _share(passing: Bools, weights: Floats) -> tuple[float, float]:
    """With one pass and one failure added for the error, which a few futures that all pass would put at zero."""
    count = passing.shape[1]
    cautious = (passing.sum(axis=1) + 1 / len(weights)) / (count + 2 / len(weights))
    return float(passing.mean(axis=1) @ weights), math.sqrt((weights**2 @ (cautious * (1 - cautious))) / count)
