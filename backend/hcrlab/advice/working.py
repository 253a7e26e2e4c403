"""A real TAC, and how it came about."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from pydantic import BaseModel, Field

from hcrlab.advice import exceptional
from hcrlab.advice.data import Data, Given, read_data, series_of
from hcrlab.advice.needs import LAST_TAC, Window, fallbacks, windows_of
from hcrlab.advice.slips import slips
from hcrlab.arrays import Floats, log_of
from hcrlab.engine.loop import expected_under
from hcrlab.errors import InputError
from hcrlab.fishery import Fishery
from hcrlab.fishery.tables import Columns
from hcrlab.loading import load
from hcrlab.performance.replay import Line, lines_of
from hcrlab.reading import Options
from hcrlab.rules import Observations, Rule, Step
from hcrlab.rules.constraints import EXPLANATIONS, FAILED, HELD, INCOMPLETE, WAITING, Decision, decide, delayed, watched
from hcrlab.rules.description import describe
from hcrlab.rules.series import slope

DATA_EVENTS = INCOMPLETE | HELD | FAILED


class Trend(BaseModel):
    """A series that the rule uses, with the regression through its last years if it takes one."""

    label: str
    unit: str
    years: list[int]
    values: list[float | None]
    used: list[int]
    line_years: list[int] = []
    line: list[float] = []


class Advised(BaseModel):
    year: int = Field(description="Whose TAC this is")
    tac: float
    last_tac: float | None
    sectors: dict[str, float] = Field(description="The TAC's split, by each fleet's label")
    description: str
    steps: list[Line]
    limits: list[str] = Field(description="Those that bound")
    fallbacks: list[str] = Field(description="What was missing, and what was done about it")
    notes: list[str]
    trends: list[Trend]
    exceptional: exceptional.Exceptional
    data: Columns
    labels: dict[str, str] = Field(description="Of the data's columns")


def advise(
    fishery: Fishery | str | Path,
    rule: Rule | str | None,
    data: Given | str | Path,
    *,
    last_tac: float | None = None,
    year: int | None = None,
    options: Options | None = None,
) -> Advised:
    """The TAC that a rule sets. `data` is a file, or columns by name; by default the TAC is of the year after it."""
    fishery = fishery if isinstance(fishery, Fishery) else load(fishery)
    rule = rule if isinstance(rule, Rule) else fishery.rule(rule)
    notes: list[str] = []
    given = read_data(fishery, Path(data), options or Options(), notes) if isinstance(data, str | Path) else data
    advised = advise_on(rule, Data.of(fishery, given, last_tac, year))
    advised.notes += notes
    return advised


def decision_on(rule: Rule, data: Data, seen: Observations) -> Decision:
    horizon = max(data.year - data.fishery.first_projection_year, 1)
    return decide(rule, seen, expected_under(rule, data.fishery, horizon, data.years_of(rule.exception_index)))


def advise_on(rule: Rule, data: Data) -> Advised:
    fishery, seen = data.fishery, data.observations()
    rule.check(fishery.context)
    rule.require_real()
    windows = windows_of(rule, data)
    decision, last = decision_on(rule, data, seen), float(data.series["tac"][-1])
    tac, events = float(decision.tac[0]), int(decision.events[0])
    missing = fallbacks(rule, windows, data)
    if events & HELD and np.isnan(last):
        raise InputError(
            "last_tac", " ".join([*missing, f"The data allow no advice, so the last TAC is kept. {LAST_TAC}"])
        )
    checked = exceptional.check(rule, data)
    if rule.has_effect("exception_index") and rule.exception_index not in [own.index for own in checked.series]:
        missing.append("The index for exceptional circumstances could not be judged, so no response was made.")
    said = {event: words for event, words in EXPLANATIONS.items() if events & event}
    return Advised(
        year=data.year,
        tac=tac,
        last_tac=None if np.isnan(last) else last,
        sectors=split(fishery, tac),
        description=describe(rule, fishery.context),
        steps=lines_of(list(_steps(rule, data, seen, decision))),
        limits=[words for event, words in said.items() if not event & DATA_EVENTS],
        fallbacks=missing + [words for event, words in said.items() if event & DATA_EVENTS],
        notes=[*dict.fromkeys(slips(windows, data)), *data.notes, *_notes(rule, data)],
        trends=_trends(windows, data),
        exceptional=checked,
        data=data.columns(),
        labels=series_of(fishery),
    )


def split(fishery: Fishery, tac: float) -> dict[str, float]:
    shares: dict[str, float] = {}
    for fleet in fishery.definition.fleets.values():
        shares[fleet.label] = shares.get(fleet.label, 0) + fleet.share * tac
    return shares


def _steps(rule: Rule, data: Data, seen: Observations, decision: Decision) -> Iterator[Step]:
    if not decision.events[0] & WAITING:
        yield from decision.advice.working()
        yield Step("TAC before the limits", decision.advice.tac, "t")
        last = seen.tac[-1]
        for label, change in (("Least", rule.max_decrease and -rule.max_decrease), ("Most", rule.max_increase)):
            if change is not None and last[0] > 0:
                yield Step(f"{label} that the limit on change allows", last * (1 + change), "t")
        bare = rule.model_copy(
            update=dict.fromkeys(("survey_trigger", "survey_limit", "missing_cut", "closure_status"))
        )
        if (limited := decide(bare, seen).tac)[0] != decision.tac[0]:
            yield Step("TAC within the limits", limited, "t")
        if rule.has_effect("survey_index"):
            name = rule.survey_index or ""
            yield Step(f"Latest {seen.context.indices[name]}", watched(rule, delayed(rule, seen)))
    yield Step(f"TAC for {data.year}", decision.tac, "t")


def _notes(rule: Rule, data: Data) -> Iterator[str]:
    fishery = data.fishery
    if rule.has_effect("survey_index") and rule.survey_index not in fishery.history.indices:
        yield (
            f"The trigger's levels were tested on a simulated {fishery.context.indices[rule.survey_index or '']}. "
            "Check that your table has it on the same scale."
        )
    if type(rule).needs is Rule.needs:
        yield "This rule does not say which data it needs, so the table could not be checked against it."
    if fishery.first_projection_year <= data.year < fishery.context.first_advice_year:
        agreed = fishery.definition.management.agreed_tacs[data.year - fishery.first_projection_year]
        yield f"The simulations take the TAC of {data.year} as already agreed, at {agreed:,.6g} t."


def _trends(windows: list[Window], data: Data) -> list[Trend]:
    trends: dict[str, Trend] = {}
    for window in sorted(windows, key=lambda own: own.need.series in ("catch", "tac")):
        name = window.need.series
        if name == "tac" and len(window.years) == 1:
            continue
        values = [None if np.isnan(value) else value for value in data.series[name].tolist()]
        unit = "tonnes" if name in ("catch", "tac", "assessed_biomass") else "index"
        years = list(range(data.first_year, data.year))
        trend = trends.setdefault(name, Trend(label=window.label, unit=unit, years=years, values=values, used=[]))
        trend.used = sorted({*trend.used, *window.years})
        if window.need.use != "level" and np.isfinite(line := _line(window, data)).all():
            trend.line_years, trend.line = list(window.years), line.tolist()
    return list(trends.values())


def _line(window: Window, data: Data) -> Floats:
    """The rule's own slope, through the mean of the values that it used."""
    logged = window.need.use == "log trend"
    values = log_of(window.values(data)) if logged else window.values(data).copy()
    known, rise = np.isfinite(values), slope(values[:, None], len(values), np.zeros(1, np.bool_))[0]
    if known.sum() < 2:
        return np.full(len(values), np.nan)
    x = np.arange(len(values))
    line: Floats = values[known].mean() + rise * (x - x[known].mean())
    return np.exp(line) if logged else line
