"""Setting a real TAC, and keeping each year's advice."""

from typing import Any, Self

import numpy as np
from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field

from hcrlab.advice import figures
from hcrlab.advice.adoption import exceptions_in_words
from hcrlab.advice.assessed import data_for
from hcrlab.advice.continuity import departures, in_effect, same_rule
from hcrlab.advice.data import (
    FRACTIONS,
    Data,
    LackingError,
    TableError,
    catch_columns,
    series_of,
    series_used,
    with_total_catch,
)
from hcrlab.advice.example import example_for, example_rule
from hcrlab.advice.needs import needs_in_words
from hcrlab.advice.record import Override, Record
from hcrlab.advice.working import Advised, advise_on, decision_on
from hcrlab.api.common import UPLOAD_BYTES, Body, FisheryInPath, RuleChoice, TheStore, TheVisitor, as_download
from hcrlab.api.executors import in_bulk_lane, simulate
from hcrlab.api.jobs import Submitted
from hcrlab.api.new_fishery import Files
from hcrlab.controls import flat
from hcrlab.errors import ConflictError, InputError, every_problem, unknown
from hcrlab.exports import FORMATS
from hcrlab.exports.advice import PAPERS, paper_format
from hcrlab.fishery import Fishery
from hcrlab.fishery.tables import Columns
from hcrlab.importing.uploads import Chosen
from hcrlab.language import tr
from hcrlab.rules import Rule
from hcrlab.rules.candidate import Candidate
from hcrlab.rules.observations import MEAN_LENGTH
from hcrlab.store import Store, advice, saved_rules

router = APIRouter(prefix="/fisheries/{name}/advice", tags=["advice"])

CURVE_POINTS = 121


def _adopted_despite(store: Store, fishery: Fishery, rule: Rule) -> list[str]:
    return exceptions_in_words(rule, advice.adoptions(store, fishery.name), fishery)


class Asked(RuleChoice):
    data: Columns = Field(
        description="`year`, and a column for each series, with null for what is missing. A forecast needs none"
    )
    last_tac: float | None = None
    year: int | None = Field(None, description="Whose TAC to set; by default the one that the data reach")

    def worked(self, store: Store, fishery: Fishery) -> tuple[Candidate, Data, Advised]:
        rule = self.candidate(store, fishery)
        data = data_for(rule.rule, fishery, self.data, self.last_tac, self.year)
        advised = advise_on(rule.rule, data)
        kept, adopted = advice.listed(store, fishery.name).values(), saved_rules.adopted(store, fishery)
        advised.notes[:0] = departures(rule.rule, advised, kept, adopted, fishery.context)
        advised.adopted_despite = _adopted_despite(store, fishery, rule.rule)
        return rule, data, advised


class Supposed(Body):
    index: str
    value: float | None = Field(None, ge=0, le=1e15, description="By default its latest")


class Trial(Asked):
    what_if: Supposed | None = None
    narrow: bool = False


class WhatIf(BaseModel):
    index: str
    year: int
    value: float
    highest: float = Field(description="Of the values that are drawn")
    tac: float | None
    effort: float | None = Field(None, description="If the rule sets effort")
    figure: dict[str, Any]


class Worked(BaseModel):
    advised: Advised
    figures: dict[str, dict[str, Any]]
    what_if: WhatIf | None
    finding: str
    exceptional_finding: str = Field(description="The check for exceptional circumstances, in one line")
    exceptional_details: list[str]

    @classmethod
    def of(cls, rule: Rule, data: Data, advised: Advised, supposed: Supposed | None, narrow: bool) -> Self:
        return cls(
            advised=advised,
            figures=figures.figures_of(advised, narrow),
            what_if=supposed and _what_if(rule, data, advised, supposed),
            finding=advised.finding(),
            exceptional_finding=advised.exceptional.finding(),
            exceptional_details=advised.exceptional.in_words(),
        )


class Draft(Trial):
    data: Columns = Field({}, description="As for `working`")
    example: bool = Field(False, description="Use a worked example, and none of `data`, `last_tac` and `year`")


class DraftState(BaseModel):
    series: list[str] = Field(description="The columns that the rule uses")
    lacking: list[str] = Field(description="What is still to be given")
    mistakes: list[str]
    worked: Worked | None = Field(description="Once nothing is lacking or mistaken")


class NewRecord(Asked):
    tac: float | None = Field(description="The rule's TAC as it was seen. If it is no longer that, the answer is 409")
    effort: float | None = Field(None, description="Likewise, its effort limit")
    override: Override | None = None
    earlier: int = Field(0, description="How many are recorded for that year. If there are more, the answer is 409")


class Kept(BaseModel):
    id: int
    record: Record
    parameters: dict[str, Any] = Field(description="The rule's, by the names that `set` takes")


class Desk(BaseModel):
    series: dict[str, str] = Field(description="The columns that a table may have, with their labels")
    indices: list[str] = Field(description="Those of `series` that are indices")
    catches: dict[str, str] = Field(description="Columns that add up to the catch")
    history: Columns = Field(description="What the fishery itself holds of real data")
    kept: list[Kept] = Field(description="The latest first")
    usual: RuleChoice = Field(description="The adopted rule; or else that of the last advice; or else the default")
    example_rule: str | None = Field(description="That of the fishery's own worked example, if it has one")


@router.get("")
def advice_so_far(fishery: FisheryInPath, store: TheStore) -> Desk:
    history = fishery.history
    real = {"catch": history.catch.sum(axis=1).round(6)} if fishery.definition.past_catch == "recorded" else {}
    real |= {"tac": history.tac} | {name: values for name, values in history.indices.items() if name in fishery.indices}
    whole, past = fishery.document["history"], len(history.years)
    columns: Columns = {
        name: [None if np.isnan(value) else value for value in values.tolist()]
        + whole.get(name, [None] * len(whole["year"]))[past:]
        for name, values in real.items()
    }
    kept = advice.listed(store, fishery.name)
    return Desk(
        series=series_of(fishery),
        indices=list(fishery.indices),
        catches=catch_columns(fishery),
        history={"year": whole["year"], **columns},
        kept=[Kept(id=n, record=record, parameters=flat(record.rule.parameters)) for n, record in kept.items()],
        usual=_usual(store, fishery, next(iter(kept.values()), None)),
        example_rule=example_rule(fishery),
    )


def _usual(store: Store, fishery: Fishery, last: Record | None) -> RuleChoice:
    rule = last.rule_in(fishery.context) if last else None
    if rule is None or saved_rules.adopted(store, fishery):
        return RuleChoice(rule=saved_rules.baseline(store, fishery).name)
    for named in (*saved_rules.listed(store, fishery), *map(fishery.candidate, [None, *fishery.presets])):
        if same_rule(rule, named.rule):
            return RuleChoice(rule=named.name)
    plain = fishery.rule(rule.family).model_dump()
    return RuleChoice(
        rule=rule.family, set={key: value for key, value in in_effect(rule).items() if value != plain.get(key)}
    )


@router.post("/needs")
def series_needed(body: RuleChoice, fishery: FisheryInPath, store: TheStore) -> list[str]:
    """The columns that a rule uses; every index and the catch, if it does not say."""
    return series_used(body.candidate(store, fishery).rule, fishery.context)


@router.post("/table", max_body_size=UPLOAD_BYTES)
async def read_table(body: Files, fishery: FisheryInPath, request: Request) -> Columns:
    """Uploaded columns as `data`. Each one's role is the name of its series."""

    def work() -> Columns:
        known, series = series_of(fishery) | catch_columns(fishery), {}
        for column in Chosen.of(body.files).yearly:
            if (name := column.use.role) not in known:
                raise unknown("files", "series", name, known)
            if name in series:
                raise InputError("files", tr("two columns stand for the {series}. Keep one", series=known[name]))
            in_tonnes = name not in (*fishery.indices, *FRACTIONS, MEAN_LENGTH)
            series[name] = (
                column.tonnes() if in_tonnes else column.values(0.01 if name in FRACTIONS and column.unit == "%" else 1)
            )
        years = sorted({year for by_year in series.values() for year in by_year})
        return with_total_catch(
            fishery, {"year": years, **{name: list(map(by_year.get, years)) for name, by_year in series.items()}}
        )

    return await in_bulk_lane(request, work)


@router.post("/working")
async def work_it_out(body: Trial, fishery: FisheryInPath, store: TheStore, request: Request) -> Worked:
    """Nothing is stored."""

    def work() -> Worked:
        rule, data, advised = body.worked(store, fishery)
        return Worked.of(rule.rule, data, advised, body.what_if, body.narrow)

    return await simulate(request, work, "fresh")


@router.post("/draft")
async def follow_a_draft(body: Draft, fishery: FisheryInPath, store: TheStore, request: Request) -> DraftState:
    """As `working`, for a table that is being filled in: what it lacks is an answer, and no error."""

    def work() -> DraftState:
        rule = body.candidate(store, fishery).rule
        series = series_used(rule, fishery.context)
        empty = all(value is None for name, values in body.data.items() if name != "year" for value in values)
        if empty and not (body.example or rule.needs_ages) and (wanted := needs_in_words(rule, fishery)):
            return DraftState(series=series, lacking=wanted, mistakes=[], worked=None)
        try:
            if body.example:
                data, source = example_for(fishery, rule)
                advised = advise_on(rule, data, source)
                advised.adopted_despite = _adopted_despite(store, fishery, rule)
            else:
                _, data, advised = body.worked(store, fishery)
        except InputError as error:
            problems = every_problem(error)
            if not all(isinstance(problem, TableError) for problem in problems):
                raise
            lacking = [problem.problem for problem in problems if isinstance(problem, LackingError)]
            mistakes = [problem.problem for problem in problems if not isinstance(problem, LackingError)]
            return DraftState(series=series, lacking=lacking, mistakes=mistakes, worked=None)
        indices = [Supposed(index=name) for name in series if data.ends.get(name, -1) >= data.first_year]
        asked_for = body.what_if and body.what_if.index in [need.index for need in indices]
        supposed = body.what_if if asked_for else next(iter(indices), None)
        worked = Worked.of(rule, data, advised, supposed, body.narrow)
        return DraftState(series=series, lacking=[], mistakes=[], worked=worked)

    return await simulate(request, work, "fresh")


def _what_if(rule: Rule, data: Data, advised: Advised, supposed: Supposed) -> WhatIf:
    past = data.series.get(supposed.index, np.zeros(0))
    recent = past[past > 0][-10:].tolist() or [1.0]
    value, highest = recent[-1] if supposed.value is None else supposed.value, float(f"{2 * max(recent):.2g}")
    values = np.append(np.linspace(0, max(highest, value), CURVE_POINTS)[1:], value)
    decision = decision_on(rule, data, data.supposing(supposed.index, values))
    year = data.ends[supposed.index]
    figure = figures.what_if(advised, series_of(data.fishery)[supposed.index], year, values, decision.amount)
    tac, effort = (
        float(decision.tac[-1]) if rule.has_tac else None,
        float(decision.amount[-1]) if rule.sets_effort else None,
    )
    return WhatIf(index=supposed.index, year=year, value=value, highest=highest, tac=tac, effort=effort, figure=figure)


@router.post("", status_code=201)
async def record_advice(
    body: NewRecord, fishery: FisheryInPath, store: TheStore, visitor: TheVisitor, request: Request
) -> Submitted:
    def worked() -> Record:
        rule, _, advised = body.worked(store, fishery)
        if (advised.tac, advised.effort) != (body.tac, body.effort):
            now = advised.shown(advised.amount)
            raise ConflictError("tac", tr("The rule now gives {tac}. Look at the working again.", tac=now))
        return Record.of(fishery, rule, advised, body.override, visitor.user.name if visitor.user else "")

    def work() -> Submitted:
        record = Record.in_every_language(worked)
        amount = f"{record.tac:,.6g} t" if record.effort is None else f"{record.effort:.1%} effort"
        visitor.details.append(f"{amount} for {record.advised.year}" + ", overriding the rule" * bool(body.override))
        return Submitted(id=advice.add(store, fishery.name, record, body.earlier))

    return await simulate(request, work, "fresh")


PAPER = {"description": "The paper", "content": {FORMATS[ending].media_type: {} for ending in PAPERS}}


@router.get("/{id}/paper.{ending}", response_class=Response, responses={200: PAPER})
def advice_paper(id: int, ending: str, fishery: FisheryInPath, store: TheStore) -> Response:
    """From what was recorded, in the `language` of the query or else the request's. Nothing is worked out again."""
    (media_type, write), record = paper_format(ending, "ending"), advice.find(store, fishery.name, id)
    return as_download(write(record), media_type, f"{fishery.name}-tac-{record.advised.year}", ending.lower())
