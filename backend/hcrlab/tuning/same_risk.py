"""Rules retuned to one risk, so that they differ only in what they give for it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from hcrlab.controls import Control, Value
from hcrlab.engine.loop import project
from hcrlab.engine.scenario import scenario_for
from hcrlab.engine.spec import SimulationSpec
from hcrlab.errors import InputError, RuleError
from hcrlab.fishery.definition import Objective
from hcrlab.language import number, tr, tr_plural
from hcrlab.performance.objectives import Judgement, headline_risk, judge, period_keys
from hcrlab.performance.plain_words import Reading, reading_of
from hcrlab.performance.scorecard import Card, card_of
from hcrlab.performance.scores import Scores
from hcrlab.performance.statistics import statistic
from hcrlab.performance.verdict import Scored, verdict
from hcrlab.rules import Rule
from hcrlab.rules.candidate import Candidate
from hcrlab.rules.constant import Constant
from hcrlab.tuning.plan import SearchPlan, Varied
from hcrlab.tuning.problem import SearchProblem, refuse_too_large
from hcrlab.tuning.target import nearest

WHERE_NONE = 0.01  # the risk that is held when the baseline runs next to none, which any cautious rule matches


@dataclass(frozen=True)
class Retuned:
    """One rule, tuned to the risk."""

    name: str
    """The name of the rule that it started from."""
    label: str
    """That rule's label."""
    family: str
    """Its family."""
    parameters: dict[str, Value]
    """All its parameters, as tuned."""
    changed: dict[str, float]
    """The parameter that was changed, with its new value."""
    reached: bool
    """Whether it reaches the risk."""
    risk: float
    """The risk that it runs."""
    words: str
    """What was changed, or why the risk is out of reach."""
    card: Card
    """Its results, as its card on the screen shows them."""
    objectives: list[Judgement]
    """Whether it meets each objective."""


@dataclass(frozen=True)
class SameRisk:
    """Some rules, each tuned to one risk."""

    finding: str
    """What the comparison shows, in words."""
    method: str
    """How it was made."""
    statistic: str
    """The key of the risk."""
    target: float
    """The value that it was tuned to."""
    rules: list[Retuned]
    """Those that reach the target, by catch, and then those that do not."""
    notes: list[str]
    """What to bear in mind when reading them."""
    caption: str
    """The futures that they were run on, in words."""

    def plain(self) -> dict[str, Any]:
        """All of it as plain data, for JSON."""
        rules = [
            vars(tuned) | {"objectives": [judged._asdict() for judged in tuned.objectives]} for tuned in self.rules
        ]
        return vars(self) | {"rules": rules}


class Attempt(NamedTuple):
    start: Candidate
    rule: Rule
    scores: Scores
    control: Control | None
    reached: bool


def amounts_of(rule: Rule, futures: SimulationSpec) -> list[Control]:
    every = rule.controls(futures.fishery.context)
    return [
        setting
        for setting in every
        if setting.topic == "amount" and setting.kind == "number" and rule.has_effect(setting.key)
    ]


def distinct(rules: Iterable[Candidate], futures: SimulationSpec) -> list[Candidate]:
    """Rules that differ only in their first amount are one rule once it is tuned. The first stands for them all."""
    shapes: dict[tuple[str, str], Candidate] = {}
    for candidate in rules:
        tuned = {control.key for control in amounts_of(candidate.rule, futures)[:1]}
        shapes.setdefault((candidate.rule.family, candidate.rule.model_dump_json(exclude=tuned)), candidate)
    return list(shapes.values())


@dataclass(frozen=True)
class Levelling:
    """`attempt` each rule, and then `conclude`."""

    futures: SimulationSpec
    baseline: Candidate
    risk: str
    value: float | None = None  # by default the baseline's
    objectives: Sequence[Objective] = ()
    sector: str | None = None

    def __post_init__(self) -> None:
        if not statistic(self.futures.fishery, self.risk, "risk").is_risk:
            raise InputError("risk", tr("name a statistic that starts with risk_"))
        if self.value is not None and not 0 < self.value < 1:
            raise InputError("risk", tr("must be above 0 and below 100 in 100. Any cautious rule has a risk of 0"))

    @cached_property
    def _against(self) -> Scored:
        return self.baseline, self._scores(self.baseline.rule)

    @cached_property
    def target(self) -> float:
        baseline_risk = self._against[1][self.risk].mean
        least = self.futures.fishery.definition.management.meaningful_change.risk
        return self.value or (baseline_risk if baseline_risk > least else WHERE_NONE)

    def _scores(self, rule: Rule) -> Scores:
        extras = period_keys(self.objectives, self.futures)
        return Scores.of(project(scenario_for(self.futures), rule)).detached(extras)

    def attempt(self, start: Candidate) -> Attempt | str:
        """With each of its amounts in turn, until one reaches the target. A text is why the rule failed."""
        try:
            return self._attempt(start)
        except RuleError as error:
            return tr("“{rule}” is left out, since it failed: {reason}", rule=start.label, reason=str(error))

    def _attempt(self, start: Candidate) -> Attempt:
        rule, scores = start.rule, self._scores(start.rule)
        tried = [Attempt(start, rule, scores, None, scores[self.risk].mean == self.target)]
        for control in amounts_of(rule, self.futures):
            if tried[-1].reached:
                break
            now = float(rule.flat()[control.key] or 0)
            vary = Varied(key=control.key, low=min(control.low, now), high=max(control.high, now))
            plan = SearchPlan(goal="target", vary=[vary], statistic=self.risk, value=self.target)
            parameters, reached = nearest(SearchProblem(self.futures, rule, plan), self.target)
            tuned = rule.changed(parameters, self.futures.fishery.context)
            tried.append(Attempt(start, tuned, self._scores(tuned), control, reached))
        return min(tried, key=lambda attempt: (not attempt.reached, abs(attempt.scores[self.risk].mean - self.target)))

    def conclude(self, attempts: Sequence[Attempt | str]) -> SameRisk:
        pairs = [(attempt, self._retuned(attempt)) for attempt in attempts if not isinstance(attempt, str)]
        pairs.sort(key=lambda pair: (not pair[0].reached, -pair[1].card.figures[0].value))
        notes = [attempt for attempt in attempts if isinstance(attempt, str)]
        method = tr(
            "Each rule's setting for how much to catch is moved, within its slider, until its risk is {risk} "
            "({measure}). Nothing else in it changes. The verdicts are against the baseline as it stands.",
            risk=self._shown(self.target),
            measure=self._reading.label,
        )
        if self.value is None and self.target != self._against[1][self.risk].mean:
            none = tr("The baseline runs next to no risk, which any cautious rule matches, so a small risk is held.")
            method = f"{none} {method}"
        finding, names_first = self._finding([attempt for attempt, _ in pairs if attempt.reached])
        missed = [sum(judgement.met is False for judgement in tuned.objectives) for _, tuned in pairs if tuned.reached]
        if names_first and missed[0]:
            finding += ". " + tr_plural("It misses one objective", "It misses {count} objectives", missed[0])
        elif missed and all(missed):
            finding += ". " + tr("Each misses an objective")
        return SameRisk(
            finding, method, self.risk, self.target, [retuned for _, retuned in pairs], notes, self.futures.in_words()
        )

    @property
    def _reading(self) -> Reading:
        return reading_of(statistic(self.futures.fishery, self.risk), self.futures.fishery)

    def _shown(self, risk: float) -> str:
        return f"{self._reading.number(risk)} {self._reading.unit}"

    def candidate(self, attempt: Attempt) -> Candidate:
        """A constant catch is named for its amount, which has now changed."""
        renamed = isinstance(attempt.rule, Constant) and attempt.rule != attempt.start.rule
        return replace(attempt.start, label=tr(Constant.title) if renamed else attempt.start.label, rule=attempt.rule)

    def _retuned(self, attempt: Attempt) -> Retuned:
        _, rule, scores, control, reached = attempt
        candidate, judged = self.candidate(attempt), [judge(objective, scores) for objective in self.objectives]
        changed = {control.key: float(rule.flat()[control.key] or 0)} if control else {}
        card = card_of((candidate, scores), self._against, self.risk, judged, self.sector)
        return Retuned(
            candidate.name, candidate.label, rule.family, rule.flat(), changed, reached, scores[self.risk].mean,
            self._in_words(attempt), card, judged,
        )  # fmt: skip

    def _in_words(self, attempt: Attempt) -> str:
        start, rule, scores, control, reached = attempt
        moved = tr("As it stands.")
        if control:
            before, after = (_setting(control, version.flat()[control.key]) for version in (start.rule, rule))
            moved = tr("{setting}: {after}, from {before}.", setting=control.plain_label, after=after, before=before)
        if reached:
            return moved
        if not amounts_of(rule, self.futures):
            return tr("It cannot be tuned, since it has no setting for how much to catch.")
        closest = self._shown(scores[self.risk].mean)
        return tr("It cannot reach this risk. The nearest is {risk}.", risk=closest) + f" {moved}"

    def _finding(self, reached: Sequence[Attempt]) -> tuple[str, bool]:
        """And whether it is about the first of `reached`, which are in order of catch."""
        if not reached:
            return tr("No rule here can be tuned to this risk"), False
        first, *rest = ((self.candidate(attempt), attempt.scores) for attempt in reached)
        if not rest:
            return tr("Only “{rule}” can be tuned to this risk", rule=first[0].label), True
        leads = {verdict(first, other, self.risk, [], self.sector).changes["catch_mean"].direction for other in rest}
        if leads == {"better"}:
            return tr("At the same risk, “{rule}” catches the most", rule=first[0].label), True
        if leads == {"same"}:
            return tr("At the same risk, these rules catch about the same"), False
        return tr("At the same risk, no one rule clearly catches the most"), False


def level(
    futures: SimulationSpec,
    rules: Sequence[Candidate] = (),
    baseline: Candidate | None = None,
    risk: str | None = None,
    value: float | None = None,
    sector: str | None = None,
) -> SameRisk:
    """By the fishery's own file: by default its featured rules and current TAC, at its default rule's headline risk."""
    fishery, objectives = futures.fishery, futures.fishery.definition.objectives
    refuse_too_large(futures)
    usual = distinct([*fishery.featured_rules(), fishery.candidate("current-tac")], futures)
    risk = risk or headline_risk(fishery, objectives)
    levelling = Levelling(futures, baseline or fishery.candidate(), risk, value, objectives, sector)
    return levelling.conclude([levelling.attempt(rule) for rule in rules or usual])


def _setting(control: Control, value: Value) -> str:
    amount = float(value or 0)
    if control.as_change:
        return number(amount - 1, "+.1%") if round(amount - 1, 3) else number(0, ".0%")
    if control.percent:
        return number(amount, ".2%")
    return f"{number(float(f'{amount:.4g}'), ',.10g')} {control.unit}".strip()
