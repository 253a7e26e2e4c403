"""Setting a real TAC, and keeping each year's advice."""

from typing import Any

import numpy as np
from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field

from hcrlab.advice import figures
from hcrlab.advice.data import Data, catch_columns, series_of, with_total_catch
from hcrlab.advice.record import Override, Record
from hcrlab.advice.working import Advised, advise_on, decision_on
from hcrlab.api.common import UPLOAD_BYTES, Body, FisheryInPath, RuleChoice, TheStore, TheVisitor, as_download
from hcrlab.api.jobs import Submitted
from hcrlab.api.lanes import in_bulk_lane, simulate
from hcrlab.api.new_fishery import Files
from hcrlab.building.uploads import Chosen
from hcrlab.controls import flat
from hcrlab.errors import ConflictError, InputError, unknown
from hcrlab.exports import FORMATS
from hcrlab.exports.advice import PAPERS, paper_format, tonnes
from hcrlab.fishery import Fishery
from hcrlab.fishery.tables import Columns
from hcrlab.rules import Rule
from hcrlab.rules.candidate import Candidate
from hcrlab.rules.constraints import needs_of
from hcrlab.store import Store, advice, saved_rules

router = APIRouter(prefix="/fisheries/{name}/advice", tags=["advice"])

CURVE_POINTS = 121


class Asked(RuleChoice):
    data: Columns = Field(description="`year`, and a column for each series, with null for what is missing")
    last_tac: float | None = None
    year: int | None = Field(None, description="Whose TAC to set; by default the one that the data reach")

    def worked(self, store: Store, fishery: Fishery) -> tuple[Candidate, Data, Advised]:
        rule, data = self.candidate(store, fishery), Data.of(fishery, self.data, self.last_tac, self.year)
        advised = advise_on(rule.rule, data)
        kept = advice.listed(store, fishery.name).values()
        before = next((own for own in kept if own.advised.year <= data.year), None)
        last = next((own.tac for own in kept if own.advised.year == data.year - 1), None)
        if last is not None and advised.last_tac is not None and abs(last - advised.last_tac) > 0.005:
            taken = f"The TAC of {data.year - 1} is taken as {tonnes(advised.last_tac)}"
            advised.notes.insert(0, f"{taken}, but the advice that was recorded for that year is {tonnes(last)}.")
        if before and before.advised.description != advised.description:
            advised.notes.insert(
                0, f"This is not the rule of the advice for {before.advised.year}, {before.rule_label}."
            )
        if (adopted := saved_rules.adopted(store, fishery)) and adopted.rule != rule.rule:
            advised.notes.insert(0, f"This is not the rule that a meeting last chose ({adopted.label}).")
        return rule, data, advised


class Supposed(Body):
    index: str
    value: float | None = Field(None, ge=0, le=1e15, description="By default its latest")


class Trial(Asked):
    what_if: Supposed | None = None
    narrow: bool = False


class WhatIf(BaseModel):
    year: int
    value: float
    highest: float = Field(description="Of the values that are drawn")
    tac: float
    figure: dict[str, Any]


class Worked(BaseModel):
    advised: Advised
    figures: dict[str, dict[str, Any]]
    what_if: WhatIf | None


class NewRecord(Asked):
    tac: float = Field(description="The rule's TAC as it was seen. If it is no longer that, the answer is 409")
    override: Override | None = None
    earlier: int = Field(0, description="How many are recorded for that year. If there are more, the answer is 409")


class Kept(BaseModel):
    id: int
    record: Record
    parameters: dict[str, Any] = Field(description="The rule's, by the names that `set` takes")


class Desk(BaseModel):
    series: dict[str, str] = Field(description="The columns that a table may have, with their labels")
    catches: dict[str, str] = Field(description="Columns that add up to the catch")
    history: Columns = Field(description="What the fishery itself holds of real data")
    kept: list[Kept] = Field(description="The latest first")


@router.get("")
def advice_so_far(fishery: FisheryInPath, store: TheStore) -> Desk:
    history = fishery.history
    real = {"catch": history.catch.sum(axis=1).round(6)} if fishery.definition.past_catch == "recorded" else {}
    real |= {"tac": history.tac} | {name: own for name, own in history.indices.items() if name in fishery.indices}
    columns: Columns = {
        name: [None if np.isnan(value) else value for value in own.tolist()] for name, own in real.items()
    }
    return Desk(
        series=series_of(fishery),
        catches=catch_columns(fishery),
        history={"year": [*history.years], **columns},
        kept=[
            Kept(id=n, record=own, parameters=flat(own.rule.parameters))
            for n, own in advice.listed(store, fishery.name).items()
        ],
    )


@router.post("/needs")
def series_needed(body: RuleChoice, fishery: FisheryInPath, store: TheStore) -> list[str]:
    """The columns that a rule uses; every index and the catch, if it does not say."""
    rule, context = body.candidate(store, fishery).rule, fishery.context
    unstated = ["catch", *context.indices] if type(rule).needs is Rule.needs else []
    return list(dict.fromkeys([*unstated, *(need.series for need in needs_of(rule, context))]))


@router.post("/table", max_body_size=UPLOAD_BYTES)
async def read_table(body: Files, fishery: FisheryInPath, request: Request) -> Columns:
    """Uploaded columns as `data`. Each one's role is the name of its series."""

    def work() -> Columns:
        known, series = series_of(fishery) | catch_columns(fishery), {}
        for column in Chosen.of(body.files).yearly:
            if (name := column.use.role) not in known:
                raise unknown("files", "series", name, known)
            if name in series:
                raise InputError("files", f"two columns stand for the {known[name]}. Keep one")
            in_tonnes = name not in (*fishery.indices, "assessed_status")
            series[name] = (
                column.tonnes()
                if in_tonnes
                else column.values(0.01 if (name, column.unit) == ("assessed_status", "%") else 1)
            )
        years = sorted({year for own in series.values() for year in own})
        return with_total_catch(
            fishery, {"year": years, **{name: list(map(own.get, years)) for name, own in series.items()}}
        )

    return await in_bulk_lane(request, work)


@router.post("/working")
async def work_it_out(body: Trial, fishery: FisheryInPath, store: TheStore, request: Request) -> Worked:
    """Nothing is stored."""

    def work() -> Worked:
        rule, data, advised = body.worked(store, fishery)
        what_if = body.what_if and _what_if(rule.rule, data, body.what_if)
        return Worked(advised=advised, figures=figures.figures_of(advised, body.narrow), what_if=what_if)

    return await simulate(request, work, "fresh")


def _what_if(rule: Rule, data: Data, supposed: Supposed) -> WhatIf:
    past = data.series.get(supposed.index, np.zeros(0))
    recent = past[past > 0][-10:].tolist() or [1.0]
    value, highest = recent[-1] if supposed.value is None else supposed.value, float(f"{2 * max(recent):.2g}")
    values = np.append(np.linspace(0, max(highest, value), CURVE_POINTS)[1:], value)
    tacs = decision_on(rule, data, data.supposing(supposed.index, values)).tac
    year = data.ends[supposed.index]
    figure = figures.what_if(f"{data.fishery.context.indices[supposed.index]} in {year}", values, tacs)
    return WhatIf(year=year, value=value, highest=highest, tac=float(tacs[-1]), figure=figure)


@router.post("", status_code=201)
async def record_advice(
    body: NewRecord, fishery: FisheryInPath, store: TheStore, visitor: TheVisitor, request: Request
) -> Submitted:
    def work() -> Submitted:
        rule, _, advised = body.worked(store, fishery)
        if advised.tac != body.tac:
            raise ConflictError("tac", f"the rule now gives {advised.tac:,.6g} t. Look at the working again")
        record = Record.of(fishery, rule, advised, body.override, visitor.user.name if visitor.user else "")
        visitor.details.append(
            f"{record.tac:,.6g} t for {advised.year}" + ", overriding the rule" * bool(body.override)
        )
        return Submitted(id=advice.add(store, fishery.name, record, body.earlier))

    return await simulate(request, work, "fresh")


PAPER = {"description": "The paper", "content": {FORMATS[ending].media_type: {} for ending in PAPERS}}


@router.get("/{id}/paper.{ending}", response_class=Response, responses={200: PAPER})
def advice_paper(id: int, ending: str, fishery: FisheryInPath, store: TheStore) -> Response:
    """From what was recorded. Nothing is worked out again."""
    (media_type, write), record = paper_format(ending, "ending"), advice.find(store, fishery.name, id)
    return as_download(write(record), media_type, f"{fishery.name}-tac-{record.advised.year}", ending.lower())
