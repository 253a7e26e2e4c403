"""Numbers as they are printed for people, in the terminal and in papers."""

import math

from hcrlab.fishery import Fishery
from hcrlab.fishery.definition import Objective
from hcrlab.language import number, tr
from hcrlab.performance.objectives import Judgement
from hcrlab.performance.statistics import Statistic, statistics_of
from hcrlab.summary import Summary

KEY_STATISTICS = (
    *("catch_mean", "aav", "ssb_final_over_k", "ssb_final_over_start", "harvest_rate_mean"),
    *("risk_limit_final", "risk_limit_ever", "closure_years"),
)
HOW_TO_READ = "Median [5th; 95th percentile] over all futures. Risks and shares of years are means."
MARKS = "✓ met, ✗ not met, ≈ by less than twice its Monte Carlo error, – not judged on these futures."


def heading(about: Statistic) -> str:
    return f"{about.label}, {about.unit}"


def amount(value: float, unit: str) -> str:
    """A share that is nearly none, or nearly all, must not read as quite so."""
    if unit == "%" and (0 < value < 0.0005 or 0.9995 <= value < 1 - 1e-12):
        return "<0.1" if value < 0.5 else ">99.9"
    shown, decimals = (100 * value, 1) if unit == "%" else (value, 0 if unit == "t" else 2)
    # Halves go up, as in the browser. They are common: 18 futures in 800 is 2.25%.
    return f"{math.floor(shown * 10**decimals + 0.5) / 10**decimals:,.{decimals}f}"


def cell(about: Statistic, summary: Summary) -> str:
    if about.headline == "mean":
        return amount(summary.mean, about.unit)
    median, low, high = (amount(value, about.unit) for value in (summary.median, summary.p05, summary.p95))
    return f"{median} [{low}; {high}]"


def with_unit(shown: str, unit: str) -> str:
    return f"{shown}%" if unit == "%" else shown if unit in ("", "index") else f"{shown} {unit}"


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


def mark(verdict: Judgement) -> str:
    return "–" if verdict.met is None else "≈" * verdict.close + "✗✓"[verdict.met]


def ruling(verdict: Judgement) -> str:
    if verdict.met is None:
        return tr("Not judged")
    if verdict.close:
        return tr("Too close to call (just met)") if verdict.met else tr("Too close to call (just missed)")
    return tr("Met") if verdict.met else tr("Not met")
