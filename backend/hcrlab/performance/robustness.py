"""Each rule on each model alone, and under each what-if: where it keeps its objectives, and where it breaks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Literal

from hcrlab.engine.cache import ScenarioCache
from hcrlab.engine.loop import project
from hcrlab.engine.scenario import build_scenario
from hcrlab.engine.spec import SimulationSpec
from hcrlab.errors import HcrlabError
from hcrlab.fishery.what_ifs import WhatIfTest
from hcrlab.language import current_language, listed, sentences, tr, tr_plural
from hcrlab.performance.comparison import Comparison
from hcrlab.performance.objectives import Judgement, judge
from hcrlab.performance.plain_words import reading_of
from hcrlab.performance.scores import Scores
from hcrlab.performance.statistics import statistic
from hcrlab.performance.verdict import sector_key
from hcrlab.rules import Rule
from hcrlab.summary import Summary

WORK = 6_000_000  # replicate-years of a small model, for the grid's models, and again for its what-ifs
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


@dataclass(frozen=True)
class UnderWhatIf:
    what_if: WhatIfTest
    replicates: int  # of each model of the reference set
    cells: list[Cell]  # by rule


def usable_models(futures: SimulationSpec) -> list[str]:
    """The reference set first."""
    fishery = futures.fishery
    fitted = [om for om in fishery.definition.oms if not fishery.why_unfitted(om)]
    return sorted(fitted, key=lambda om: fishery.definition.oms[om].set != "reference")


def on_model(comparison: Comparison, rules: Sequence[int], om: str) -> OnModel:
    """From the comparison's own results where they hold this model. Otherwise it is simulated, in bounded work."""
    futures, definition = comparison.futures, comparison.futures.fishery.definition
    if om in futures.oms:
        alone, cells = futures, [_stored_cell(comparison, number, om) for number in rules]
    else:
        columns = len(usable_models(futures)) - len(futures.oms)
        alone = _affordable(replace(futures, oms=(om,)), comparison, rules, columns)
        cells = _simulated_cells(comparison, rules, alone)
    about = definition.oms[om]
    label, description = definition.translated(about.label), definition.translated(about.description)
    return OnModel(om, label, description, about.set == "robustness", len(alone.replicates), cells)


def usable_what_ifs(futures: SimulationSpec) -> list[WhatIfTest]:
    """None unless the whole reference set is fitted."""
    fishery = futures.fishery
    return [] if any(map(fishery.why_unfitted, fishery.choose_oms())) else list(fishery.what_ifs.values())


def under_what_if(comparison: Comparison, rules: Sequence[int], what_if: WhatIfTest) -> UnderWhatIf:
    """On the reference set together. Its values replace the comparison's own, so that its label stays true."""
    futures, fishery = comparison.futures, comparison.futures.fishery
    assumptions = futures.assumptions.changed(what_if.assumptions, fishery.context)
    changed = replace(futures, oms=fishery.choose_oms(), assumptions=assumptions)
    changed = _affordable(changed, comparison, rules, len(fishery.what_ifs))
    return UnderWhatIf(what_if, len(changed.replicates), _simulated_cells(comparison, rules, changed))


def _affordable(futures: SimulationSpec, comparison: Comparison, rules: Sequence[int], columns: int) -> SimulationSpec:
    runs = columns * sum(SLOW if comparison.rules[number].rule.slow else 1 for number in rules)
    most = max(futures.most_replicates(min(WORK // max(runs, 1), MAX_ON_ONE)), FEWEST_REPLICATES // len(futures.oms), 2)
    return replace(futures, replicates=futures.replicates[:most])


def _stored_cell(comparison: Comparison, number: int, om: str) -> Cell:
    scores, catch = comparison.scored[number], sector_key(comparison.futures, "catch_mean", comparison.sector)
    judged = [judge(objective, scores, om) for objective in comparison.known_objectives]
    return _cell(comparison, catch, (judged, scores.by_om[om][catch], scores.by_om[om][comparison.risk]))


def _simulated_cells(comparison: Comparison, rules: Sequence[int], futures: SimulationSpec) -> list[Cell]:
    catch, risk = sector_key(futures, "catch_mean", comparison.sector), comparison.risk
    scenario = cache(partial(build_scenario, futures))  # not the shared cache's, which holds those of the sliders
    asked = current_language(), *(objective.model_dump_json() for objective in comparison.objectives)

    def simulate(rule: Rule) -> Found:
        scores = Scores.of(project(scenario(), rule))
        return [judge(objective, scores) for objective in comparison.known_objectives], scores[catch], scores[risk]

    def cell(rule: Rule) -> Cell:
        key = type(rule), rule.model_dump_json(), asked, catch, risk
        try:
            return _cell(comparison, catch, _found.get(partial(simulate, rule), futures, *key))
        except HcrlabError as error:
            return Cell("failed", tr("Failed"), [str(error)], False, "", "")

    return [cell(comparison.rules[number].rule) for number in rules]


def _cell(comparison: Comparison, catch_key: str, found: Found) -> Cell:
    fishery, (judged, catch, risk) = comparison.futures.fishery, found
    missed = [objective for objective in judged if objective.met is False]
    tonnes = reading_of(statistic(fishery, catch_key), fishery, catch.se or 0, catch.mean)
    chance = reading_of(statistic(fishery, comparison.risk), fishery, risk.se or 0, risk.mean)
    figures = f"{tonnes.number(catch.median)} {tonnes.unit}", chance.number(risk.mean)
    if missed:
        close, labels = all(objective.close for objective in missed), [objective.label for objective in missed]
        return Cell("breaks", tr("Just misses") if close else tr("Misses"), labels, close, *figures)
    if len(judged) < len(comparison.objectives) or not judged or not all(objective.met for objective in judged):
        return Cell("unjudged", tr("Not judged"), [], False, *figures)
    close = any(objective.close for objective in judged)
    return Cell("holds", tr("Just holds") if close else tr("Holds"), [], close, *figures)


def _held(columns: Sequence[OnModel | UnderWhatIf]) -> list[int]:
    by_rule = zip(*(column.cells for column in columns), strict=True)
    return [sum(cell.state == "holds" for cell in cells) for cells in by_rule]


def tallies(models: Sequence[OnModel]) -> list[str]:
    """For each rule."""
    return [tr("Holds on {count} of {total}", count=count, total=len(models)) for count in _held(models)]


def breaks(models: Sequence[OnModel], what_ifs: Sequence[UnderWhatIf]) -> list[list[str]]:
    """For each rule, a sentence for each objective that it misses: on which models, and in how many what-ifs."""
    columns: list[OnModel | UnderWhatIf] = [*models, *what_ifs]
    said = []
    for cells in zip(*(column.cells for column in columns), strict=True):
        where: dict[tuple[State, str], list[OnModel | UnderWhatIf]] = {}
        for column, cell in zip(columns, cells, strict=True):
            for missed in cell.missed:
                where.setdefault((cell.state, missed), []).append(column)
        said.append([_break(state, missed, places, len(models)) for (state, missed), places in where.items()])
    return said


def _break(state: State, missed: str, columns: list[OnModel | UnderWhatIf], total: int) -> str:
    oms = [column.om for column in columns if isinstance(column, OnModel)]
    count = len(columns) - len(oms)
    what_ifs = tr_plural("{count} what-if", "{count} what-ifs", count)
    if state == "failed":
        return tr("It failed on {models}: {reason}", models=listed(oms + [what_ifs] * bool(count)), reason=missed)
    if not oms:
        return tr("Misses “{objective}” in {what_ifs}.", objective=missed, what_ifs=what_ifs)
    if len(oms) == total > 1:
        on_models = tr("Misses “{objective}” on every model.", objective=missed)
    else:
        on_models = tr("Misses “{objective}” on {models}.", objective=missed, models=listed(oms))
    return sentences(on_models, tr("Also in {what_ifs}.", what_ifs=what_ifs) * bool(count))


def finding(models: Sequence[OnModel], what_ifs: Sequence[UnderWhatIf], labels: Mapping[int, str]) -> str:
    """`labels` are the rules', in the order of the cells."""
    by_rule = dict(zip(labels, zip(*(om.cells for om in models), strict=True), strict=True))
    sound = [number for number, cells in by_rule.items() if all(cell.state == "holds" for cell in cells)]
    if not any(cell.state in ("breaks", "failed") for om in models for cell in om.cells):
        if hard_ifs := sum(any(cell.state in ("breaks", "failed") for cell in column.cells) for column in what_ifs):
            return tr(
                "No rule here misses an objective on the models, but at least one does in {count} of {total} what-ifs",
                count=hard_ifs,
                total=len(what_ifs),
            )
        if len(sound) == len(labels):
            return tr("Every rule here meets the objectives on every model")
        return tr("No rule here misses an objective that can be judged")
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


def what_if_tallies(what_ifs: Sequence[UnderWhatIf]) -> list[str]:
    """For each rule, to follow its tally of models."""
    return [tr("and in {count} of {total} what-ifs", count=count, total=len(what_ifs)) for count in _held(what_ifs)]


def what_if_finding(what_ifs: Sequence[UnderWhatIf]) -> str:
    """Which what-ifs break the most rules."""
    broken = [sum(cell.state in ("breaks", "failed") for cell in column.cells) for column in what_ifs]
    if not any(broken):
        return tr("No what-if makes a rule here miss an objective that can be judged.") if what_ifs else ""
    most, total = max(broken), len(what_ifs[0].cells)
    if min(broken) == most:
        return tr("Rules that miss an objective in each what-if: {count} of {total}.", count=most, total=total)
    hardest = (column.what_if for column, count in zip(what_ifs, broken, strict=True) if count == most)
    return tr(
        "Hardest among the what-ifs: {what_ifs}. Rules that then miss an objective: {count} of {total}.",
        what_ifs=listed(tr("“{name}”", name=what_if.label) for what_if in hardest),
        count=most,
        total=total,
    )
