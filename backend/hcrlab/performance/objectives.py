"""Whether a rule meets what the fishery asks of it."""

from typing import NamedTuple

from hcrlab.fishery.definition import Objective
from hcrlab.performance.scores import Scores
from hcrlab.performance.statistics import statistic


class Verdict(NamedTuple):
    label: str
    statistic: str
    met: bool
    achieved: float  # the statistic's mean, or the share of futures that pass if the objective has a probability


def judge(objective: Objective, scores: Scores) -> Verdict:
    key = statistic(scores.futures.fishery, objective.statistic, f"objective {objective.label!r}").key
    low = -float("inf") if objective.at_least is None else objective.at_least
    high = float("inf") if objective.at_most is None else objective.at_most
    if objective.probability is None:
        mean = scores[key].mean
        return Verdict(objective.label, key, low <= mean <= high, mean)
    values = scores.per_future(key)
    share = float(((values >= low) & (values <= high)).mean(axis=1) @ scores.futures.weights)
    # A share that equals the probability must not fail on the last bit of a sum.
    return Verdict(objective.label, key, round(share, 12) >= objective.probability, share)
