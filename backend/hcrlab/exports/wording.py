"""Numbers as they are printed for people, in the terminal and in papers."""

import math
from collections.abc import Sequence

from hcrlab.fishery import Fishery
from hcrlab.fishery.definition import Objective
from hcrlab.language import number, tr, tr_noop
from hcrlab.performance.objectives import Judgement
from hcrlab.performance.statistics import Statistic, statistics_of
from hcrlab.performance.status import StockStatus
from hcrlab.performance.verdict import NONE, Change, Verdict
from hcrlab.rules import Rule
from hcrlab.summary import Summary

HOW_TO_READ = tr_noop("Median [5th; 95th percentile] over all futures. Risks and shares of years are means.")


def key_groups(fishery: Fishery, risk: str) -> dict[str, list[str]]:
    """With one risk, the headline one."""
    stock = [StockStatus(fishery).scale.final, "ssb_final_over_start", "harvest_rate_mean"]
    return {"Catch": ["catch_mean", "aav"], "Stock": stock, "Risk": [risk, "closure_years"]}


def key_statistics(fishery: Fishery, risk: str) -> list[str]:
    return [key for group in key_groups(fishery, risk).values() for key in group]


def applies(about: Statistic, rule: Rule) -> bool:
    return not (about.swings and rule.never_fishes)


def heading(about: Statistic) -> str:
    return f"{about.label}, {about.unit}"


def amount(value: float, unit: str) -> str:
    """A share that is nearly none, or nearly all, must not read as quite so."""
    if unit == "%" and (0 < value < 0.0005 or 0.9995 <= value < 1 - 1e-12):
        return f"<{number(0.1)}" if value < 0.5 else f">{number(99.9)}"
    shown, decimals = (100 * value, 1) if unit == "%" else (value, 0 if unit == "t" or abs(value) >= 1000 else 2)
    # Halves go up, as in the browser. They are common: 18 futures in 800 is 2.25%.
    return number(math.floor(shown * 10**decimals + 0.5) / 10**decimals, f",.{decimals}f")


def cell(about: Statistic, summary: Summary, rule: Rule) -> str:
    if not applies(about, rule):
        return NONE
    if about.headline == "mean":
        return amount(summary.mean, about.unit)
    median, low, high = (amount(value, about.unit) for value in (summary.median, summary.p05, summary.p95))
    return f"{median} [{low}; {high}]"


def with_unit(shown: str, unit: str) -> str:
    if unit == "%":
        return shown + number(0, ".0%").removeprefix("0")
    return shown if unit in ("", "index") else f"{shown} {unit}"


def requirement(objective: Objective, fishery: Fishery) -> str:
    """What an objective asks, whatever its label says."""
    about = statistics_of(fishery).get(objective.statistic)
    label, unit = (about.label, about.unit) if about else (objective.statistic, "")
    bar = (objective.at_most or 0) if objective.at_least is None else objective.at_least
    fields = {"statistic": label, "bar": with_unit(number(bar * (100 if unit == "%" else 1), ",.10g"), unit)}
    words = (
        tr("{statistic} at most {bar}", **fields)
        if objective.at_least is None
        else tr("{statistic} at least {bar}", **fields)
    )
    if objective.probability is None:
        words = tr("{requirement} on average", requirement=words)
    else:
        words = tr(
            "{requirement} in {percent:.10g}% of futures", requirement=words, percent=100 * objective.probability
        )
    if objective.period:
        words = tr(
            "{requirement}, over {first}–{last}", requirement=words, first=objective.period[0], last=objective.period[1]
        )
    return tr("{requirement}, on the worst model.", requirement=words) if objective.judged == "worst" else f"{words}."


def achieved_unit(objective: Objective, fishery: Fishery) -> str:
    about = statistics_of(fishery).get(objective.statistic)
    return about.unit if about and objective.probability is None else "%"


def achievement(objective: Objective, judged: Judgement, fishery: Fishery, om: str | None = None) -> str:
    """The figure that was judged, with its model if that is not `om`."""
    if judged.achieved is None:
        return NONE
    unit = achieved_unit(objective, fishery)
    words = with_unit(amount(judged.achieved, unit), unit)
    words = words if objective.probability is None else tr("{share} of futures", share=words)
    return words if judged.om in (None, om) else tr("{figure} on {om}", figure=words, om=judged.om)


def standing(judged: Judgement) -> str:
    if judged.met is None:
        return tr("Not judged: {objective}", objective=judged.label)
    if judged.met:
        words = tr_noop("Only just: {objective}") if judged.close else tr_noop("Met: {objective}")
    else:
        words = tr_noop("Just missed: {objective}") if judged.close else tr_noop("Not met: {objective}")
    return tr(words, objective=judged.label)


def standings(rule: Rule, judged: Sequence[Judgement]) -> list[str]:
    """Of the objectives that are not clearly met."""
    if rule.never_fishes:
        return [tr("Only for scale")]
    return [standing(judgement) for judgement in judged if judgement.close or not judgement.met] or [
        tr("Meets every objective")
    ]


def measures(verdict: Verdict) -> list[str]:
    """Those under Tune's heading, but for the bad year, which a job keeps too little to work out."""
    of_sector = ["tac_first", "value_mean"] if verdict.sector else []
    closure = verdict.changes.get("closure_ever")
    closes = ["closure_ever"] if closure and closure.direction != "same" else []
    keys = [
        key
        for key in ("catch_mean", "effort_first", *of_sector, "aav", verdict.risk, *closes)
        if key in verdict.changes
    ]
    return [_measure(verdict.changes[key], verdict.overall == "baseline") for key in keys]


def _measure(change: Change, alone: bool) -> str:
    value, before = (
        shown if shown == NONE else with_unit(shown, change.unit) for shown in (change.value, change.baseline)
    )
    if alone or NONE in (value, before):
        return tr("{measure}: {value}", measure=change.label, value=value)
    fields = {"measure": change.label, "value": value, "change": change.words, "baseline": before}
    return tr("{measure}: {value}, {change} (baseline {baseline})", **fields)


def ruling(verdict: Judgement) -> str:
    if verdict.met is None:
        return tr("Not judged")
    if verdict.close:
        return tr("Too close to call (just met)") if verdict.met else tr("Too close to call (just missed)")
    return tr("Met") if verdict.met else tr("Not met")
