"""Each rule on each model alone, robustness tests included: where it keeps its objectives, and where it breaks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Literal

from hcrlab.engine.cache import ScenarioCache
from hcrlab.engine.loop import project
from hcrlab.engine.scenario import build_scenario
from hcrlab.engine.spec import SimulationSpec
from hcrlab.errors import HcrlabError
from hcrlab.language import current_language, listed, tr, tr_plural
from hcrlab.performance.comparison import Comparison
from hcrlab.performance.objectives import Judgement, judge
from hcrlab.performance.plain_words import reading_of
from hcrlab.performance.scores import Scores
from hcrlab.performance.statistics import statistic
from hcrlab.performance.verdict import sector_key
from hcrlab.rules import Rule
from hcrlab.summary import Summary

WORK = 6_000_000  # replicate-years of a small model, for the whole grid
SLOW = 30  # about how many plain rules one that fits a model costs
MAX_ON_ONE, FEWEST_REPLICATES = 40_000, 20

State = Literal["holds", "breaks", "unjudged", "failed"]
Found = tuple[list[Judgement], Summary, Summary]  # the objectives, the catch and the risk

_found: ScenarioCache[Found] = ScenarioCache(2000, 500, lambda _: 1)


@dataclass(frozen=True)
class Cell:
    state: State
    words: str
    missed: list[str]  # the objectives' labels, or why the rule failed
    close: bool  # more replicates could change its state
    catch: str
    risk: str


@dataclass(frozen=True)
class OnModel:
    om: str
    label: str
    description: str
    robustness: bool  # a test, which has no part in the pooled figures
    replicates: int
    cells: list[Cell]  # by rule


def usable_models(futures: SimulationSpec) -> list[str]:
    """The reference set first."""
    fishery = futures.fishery
    fitted = [om for om in fishery.definition.oms if not fishery.why_unfitted(om)]
    return sorted(fitted, key=lambda om: fishery.definition.oms[om].set != "reference")


def on_model(comparison: Comparison, rules: Sequence[int], om: str) -> OnModel:
    """From the comparison's own results where they hold this model. Otherwise it is simulated, in bounded work."""
    futures, risk, definition = comparison.futures, comparison.risk, comparison.futures.fishery.definition
    catch = sector_key(futures, "catch_mean", comparison.sector)
    alone = futures if om in futures.oms else _affordable(futures, [comparison.rules[n].rule for n in rules], om)
    scenario = cache(partial(build_scenario, alone))  # not the shared cache's, which holds those of the sliders
    asked = current_language(), *(objective.model_dump_json() for objective in comparison.objectives)

    def simulate(rule: Rule) -> Found:
        scores = Scores.of(project(scenario(), rule))
        return [judge(objective, scores) for objective in comparison.known_objectives], scores[catch], scores[risk]

    def cell(number: int) -> Cell:
        rule = comparison.rules[number].rule
        if om in futures.oms:
            scores = comparison.scored[number]
            judged = [judge(objective, scores, om) for objective in comparison.known_objectives]
            return _cell(comparison, catch, (judged, scores.by_om[om][catch], scores.by_om[om][risk]))
        try:
            found = _found.get(partial(simulate, rule), alone, type(rule), rule.model_dump_json(), asked, catch, risk)
        except HcrlabError as error:
            return Cell("failed", tr("Failed"), [str(error)], False, "", "")
        return _cell(comparison, catch, found)

    about = definition.oms[om]
    label, description = definition.translated(about.label), definition.translated(about.description)
    return OnModel(om, label, description, about.set == "robustness", len(alone.replicates), list(map(cell, rules)))


def _affordable(futures: SimulationSpec, rules: Sequence[Rule], om: str) -> SimulationSpec:
    alone = replace(futures, oms=(om,))
    runs = (len(usable_models(futures)) - len(futures.oms)) * sum(SLOW if rule.slow else 1 for rule in rules)
    most = max(alone.most_replicates(min(WORK // max(runs, 1), MAX_ON_ONE)), FEWEST_REPLICATES)
    return replace(alone, replicates=futures.replicates[:most])


def _cell(comparison: Comparison, catch_key: str, found: Found) -> Cell:
    fishery, (judged, catch, risk) = comparison.futures.fishery, found
    missed = [own for own in judged if own.met is False]
    tonnes = reading_of(statistic(fishery, catch_key), fishery, catch.se or 0, catch.mean)
    chance = reading_of(statistic(fishery, comparison.risk), fishery, risk.se or 0, risk.mean)
    figures = f"{tonnes.number(catch.median)} {tonnes.unit}", chance.number(risk.mean)
    if missed:
        close, labels = all(own.close for own in missed), [own.label for own in missed]
        return Cell("breaks", tr("Just misses") if close else tr("Misses"), labels, close, *figures)
    if len(judged) < len(comparison.objectives) or not judged or not all(own.met for own in judged):
        return Cell("unjudged", tr("Not judged"), [], False, *figures)
    close = any(own.close for own in judged)
    return Cell("holds", tr("Just holds") if close else tr("Holds"), [], close, *figures)


def tallies(models: Sequence[OnModel]) -> list[str]:
    """For each rule."""
    held = (sum(own.state == "holds" for own in cells) for cells in zip(*(om.cells for om in models), strict=True))
    return [tr("Holds on {count} of {total}", count=count, total=len(models)) for count in held]


def breaks(models: Sequence[OnModel]) -> list[list[str]]:
    """For each rule, a sentence for each objective that it misses, with the models on which it does."""
    said = []
    for cells in zip(*(om.cells for om in models), strict=True):
        where: dict[tuple[State, str], list[str]] = {}
        for model, cell in zip(models, cells, strict=True):
            for missed in cell.missed:
                where.setdefault((cell.state, missed), []).append(model.om)
        said.append([_break(state, missed, oms, len(models)) for (state, missed), oms in where.items()])
    return said


def _break(state: State, missed: str, oms: list[str], total: int) -> str:
    if state == "failed":
        return tr("It failed on {models}: {reason}", models=listed(oms), reason=missed)
    if len(oms) == total > 1:
        return tr("Misses “{objective}” on every model.", objective=missed)
    return tr("Misses “{objective}” on {models}.", objective=missed, models=listed(oms))


def finding(models: Sequence[OnModel], labels: Mapping[int, str]) -> str:
    """`labels` are the rules', in the order of the cells."""
    by_rule = dict(zip(labels, zip(*(om.cells for om in models), strict=True), strict=True))
    if not any(cell.state == "breaks" or cell.state == "failed" for om in models for cell in om.cells):
        if all(cell.state == "holds" for om in models for cell in om.cells):
            return tr("Every rule here meets the objectives on every model")
        return tr("No rule here misses an objective that can be judged")
    sound = [number for number, cells in by_rule.items() if all(cell.state == "holds" for cell in cells)]
    if len(sound) == 1:
        return tr("Only “{rule}” meets the objectives on every model", rule=labels[sound[0]])
    if sound:
        return tr(
            "{count} of these {total} rules meet the objectives on every model", count=len(sound), total=len(labels)
        )
    hard = [om for om in models if all(cell.state in ("breaks", "failed") for cell in om.cells)]
    if len(hard) == 1:
        return tr("Every rule here misses an objective on the model “{model}”", model=hard[0].label)
    if hard:
        return tr_plural(
            "Every rule here misses an objective on one of the {total} models",
            "Every rule here misses an objective on {count} of the {total} models",
            len(hard),
            total=len(models),
        )
    return tr("No rule here meets the objectives on every model")
