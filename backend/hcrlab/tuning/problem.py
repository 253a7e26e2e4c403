"""A search's rule, futures and objectives, and the trial of one candidate."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from pydantic import BaseModel

from hcrlab.engine.loop import project
from hcrlab.engine.memory import refuse_beyond_memory
from hcrlab.engine.scenario import Scenario, scenario_for
from hcrlab.engine.spec import MAX_SEED, SimulationSpec
from hcrlab.errors import InputError, quoted
from hcrlab.fishery.definition import Objective
from hcrlab.language import tr
from hcrlab.performance.objectives import judge, key_of
from hcrlab.performance.scores import Scores
from hcrlab.performance.statistics import Statistic, statistic
from hcrlab.rules import Rule
from hcrlab.tuning.plan import SearchPlan
from hcrlab.tuning.space import Parameters, Space

MAX_FUTURE_YEARS = 1_000_000  # one candidate's futures are simulated in one array
MAX_MEGABYTES = 1500
FRESH = 1_000_003  # added to the seed, for futures that the search has not seen
# For a plan that was stored without its risk.
RISK = "risk_limit_final"
USUAL = {"best": "catch_mean", "frontier": RISK, "worth": "risk_limit_years"}


def refuse_too_large(futures: SimulationSpec) -> None:
    futures.refuse_beyond(MAX_FUTURE_YEARS, tr("a search"))
    refuse_beyond_memory(futures, MAX_MEGABYTES, tr("a search"))


class Trial(BaseModel):
    """One candidate on one set of futures."""

    parameters: Parameters
    achieved: float  # the plan's statistic
    catch: float
    risk: float
    aav: float
    failed: list[str] = []  # the labels of the objectives that it does not meet
    close: list[str] = []  # and of those, met or not, that are too close to call
    shortfall: float = 0.0  # by how much in all, each as a share of its bar


@dataclass(frozen=True)
class SearchProblem:
    futures: SimulationSpec
    rule: Rule
    plan: SearchPlan
    objectives: Sequence[Objective] = ()
    tick: Callable[[], None] = field(default=lambda: None)  # called at each trial, and may raise to stop the search

    def __reduce__(self) -> tuple[Any, ...]:
        """Without what it has worked out, or its `tick`."""
        return SearchProblem, (self.futures, self.rule, self.plan, self.objectives)

    def check(self) -> None:
        _ = self.space
        if self.plan.risk is not None and not statistic(self.futures.fishery, self.plan.risk, "risk").is_risk:
            raise InputError("risk", "name a statistic that starts with risk_")
        for objective in self.objectives:
            if key_of(objective, self.futures) is None:
                beyond = f"the objective {quoted(objective.label)} reaches beyond {self.futures.years[-1]}"
                raise InputError("years", f"{beyond}. Project more years, or edit it")
        if self.plan.goal in ("best", "frontier") and self.about.better == "neither":
            raise InputError("statistic", f"{self.about.key} has no better direction")

    @cached_property
    def space(self) -> Space:
        return Space(self.rule, self.plan.vary, self.futures.fishery.context)

    @cached_property
    def about(self) -> Statistic:
        return statistic(self.futures.fishery, self.plan.statistic or USUAL[self.plan.goal])

    @property
    def sought(self) -> str:
        return f"{self.about.label}, the {self.plan.reading or self.about.headline} over futures"

    def shown(self, value: float) -> str:
        """A value of the plan's statistic, in the units of the screens."""
        unit = self.about.unit
        if unit == "%":
            return f"{100 * value:,.4g}%"
        return (f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}") + f" {unit}" * (unit not in ("", "index"))

    @property
    def risk(self) -> str:
        """The statistic on the horizontal axis."""
        return self.about.key if self.plan.goal in ("frontier", "worth") else self.plan.risk or RISK

    @property
    def risk_is_bad(self) -> bool:
        return statistic(self.futures.fishery, self.risk).better != "higher"

    @cached_property
    def _scenario(self) -> Scenario:
        """Held here, since it may be too large for the cache."""
        return scenario_for(self.futures)

    def afresh(self) -> "SearchProblem":
        return replace(self, futures=replace(self.futures, seed=(self.futures.seed + FRESH) % MAX_SEED))

    def scores(self, parameters: Parameters) -> Scores | None:
        """None for a combination that the rule refuses, such as a floor above the cap."""
        self.tick()
        try:
            rule = self.rule.changed(parameters, self.futures.fishery.context)
        except InputError:
            return None
        return Scores.of(project(self._scenario, rule))

    def reading(self, scores: Scores) -> float:
        return float(getattr(scores[self.about.key], self.plan.reading or self.about.headline))

    def trial(self, parameters: Parameters) -> Trial | None:
        scores = self.scores(parameters)
        if scores is None:
            return None
        failed, close, shortfall = [], [], 0.0
        for objective in self.objectives:
            verdict = judge(objective, scores)
            if verdict.close:
                close.append(objective.label)
            if not verdict.met:
                failed.append(objective.label)
                bar = objective.probability or objective.at_least or objective.at_most or 1
                shortfall -= (verdict.margin or 0) / abs(bar)
        catch, risk, aav = map(scores.headline, ("catch_mean", self.risk, "aav"))
        if self.plan.goal == "worth":
            catch = scores["catch_mean"].mean  # which, unlike a median, differs by the mean of the paired differences
        return Trial(
            parameters=parameters,
            achieved=self.reading(scores),
            catch=catch,
            risk=risk,
            aav=aav,
            failed=failed,
            close=close,
            shortfall=shortfall,
        )


class Winner(BaseModel):
    """A search flatters its winner, so it is run again on futures that had no part in choosing it."""

    label: str = ""
    reached: bool
    found: Trial
    fresh: Trial
    family: str
    rule: dict[str, bool | int | float | str | None]  # every parameter


def confirm(problem: SearchProblem, parameters: Parameters, reached: bool, label: str = "") -> Winner:
    trial, fresh = problem.trial(parameters), problem.afresh().trial(parameters)
    assert trial is not None
    assert fresh is not None
    rule = problem.rule.changed(parameters, problem.futures.fishery.context)
    return Winner(label=label, reached=reached, found=trial, fresh=fresh, family=rule.family, rule=rule.flat())


class Outcome(BaseModel):
    message: str
    winners: list[Winner]
    choices: dict[str, Winner] = {}  # for `frontier`: cautious, balanced and bold
    difference: float | None = None  # for `worth`: the mean catch with the index, less that without, in t a year
    difference_se: float | None = None
    fresh_difference: float | None = None
