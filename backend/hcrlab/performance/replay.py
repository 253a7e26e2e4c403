"""One future, year by year: what was observed, what the rule made of it, and the TAC that followed."""

import math
from dataclasses import dataclass, replace

from hcrlab.engine.loop import expected_under, project
from hcrlab.engine.scenario import build_scenario
from hcrlab.engine.series import series_of
from hcrlab.engine.spec import SimulationSpec
from hcrlab.language import capital, tr
from hcrlab.performance.status import StockStatus, whole_series
from hcrlab.rules import Rule, Step
from hcrlab.rules.constraints import decide, explanations


@dataclass(frozen=True)
class Line:
    label: str
    value: float | None  # None where it was missing
    unit: str


@dataclass(frozen=True)
class Year:
    year: int
    truth: list[Line]  # hidden from the rule
    observed: list[Line]
    working: list[Line]
    notes: list[str]
    next_tac: float | None  # None if the rule sets no TAC
    next_effort: float | None = None  # the limit that it sets, where 1 is the effort of the last past year


def replay(futures: SimulationSpec, rule: Rule, om: str, replicate: int) -> list[Year]:
    """Common random numbers make the future run alone the same as it was among the rest."""
    alone = replace(futures, oms=(om,), replicates=range(replicate, replicate + 1))
    projection = project(build_scenario(alone), rule)
    fishery, record = futures.fishery, projection.record
    agreed = fishery.definition.management.agreed_tacs
    several = len(fishery.definition.population.stocks) > 1
    stock, rate = tr("Worst-off stock") if several else tr("Spawning stock"), series_of(fishery)["harvest_rate"].label
    status = StockStatus(fishery)
    factor, unit = (100, status.title) if status.unit == "%" else (1, status.unit)
    sizes = factor * whole_series(projection, status.scale.series)[-futures.horizon :]
    years = []
    for ahead, year in enumerate(futures.years[:-1]):
        seen = record.available(year - fishery.context.first_year)
        amounts = rule.sets if ahead >= len(agreed) else "tac"
        last = Step(tr("TAC"), seen.tac[-1], "t") if amounts == "tac" else rule.step(tr("TAC"), seen.past(amounts)[-1])
        observed = [last, Step(tr("Catch"), seen.catch[-1], "t")]
        for name, label in fishery.context.indices.items():
            lag = fishery.definition.indices[name].lag
            if len(seen.indices[name]):
                observed.append(Step(f"{label}, {year - lag}" if lag else label, seen.indices[name][-1]))
        working, notes = [], [tr("Next year's TAC was already agreed.")]
        next_tac: float | None = float(projection.ahead("tac")[ahead + 1, 0])
        next_effort = None
        if ahead + 1 >= len(agreed):
            decision = decide(rule, seen, expected_under(rule, fishery, futures.horizon))
            working = [*decision.advice.working(), rule.step(tr("TAC before the limits"), decision.advice.amount)]
            notes = list(explanations(rule, decision.events[0]).values())
            if decision.effort is not None:
                next_tac, next_effort = next_tac if rule.has_tac else None, float(decision.effort[0])
        truth = [
            Step(stock, sizes[ahead], unit),
            Step(rate, 100 * projection.ahead("harvest_rate")[ahead], "%"),
        ]
        if futures.assumptions_of(om).unreported_catch:
            truth.append(Step(tr("Total catch"), projection.ahead("catch")[ahead], "t"))
        years.append(Year(year, lines_of(truth), lines_of(observed), lines_of(working), notes, next_tac, next_effort))
    return years


def lines_of(steps: list[Step]) -> list[Line]:
    return [
        Line(capital(label), float(value[0]) if math.isfinite(value[0]) else None, tr(unit))
        for label, value, unit in steps
    ]
