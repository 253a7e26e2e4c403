"""Rules side by side: those of a finished job, or the saved ones."""

from dataclasses import replace
from typing import Any

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field

from hcrlab.access.visitors import Level
from hcrlab.api.common import FuturesChoice, TheStore, TheVisitor, as_json
from hcrlab.api.evaluate import SummaryInfo, VerdictInfo
from hcrlab.api.lanes import in_bulk_lane
from hcrlab.building.cautions import cautions, warnings_of
from hcrlab.errors import InputError
from hcrlab.exports.wording import KEY_STATISTICS
from hcrlab.figures import compare
from hcrlab.fishery.definition import Objective
from hcrlab.jobs import results
from hcrlab.meeting.board import rules_on_board
from hcrlab.performance.comparison import Comparison
from hcrlab.performance.entry import Entry
from hcrlab.performance.objectives import judge, period_keys
from hcrlab.performance.pairs import paired
from hcrlab.performance.paths import SAMPLE
from hcrlab.rules.description import describe
from hcrlab.store import Store, library, objectives, saved_rules

router = APIRouter(tags=["compare"])

WORST = "worst"
MOST_CHOSEN = 12
USUALLY_CHOSEN = 4


class CompareRequest(FuturesChoice):
    job: int | None = Field(None, description="A finished job, with its own futures; by default the saved rules")
    meeting: int | None = Field(None, description="The rules on its board, in place of the saved ones")
    om: str | None = Field(None, description="One operating model, or `worst`; by default they are pooled")
    statistics: list[str] = Field(list(KEY_STATISTICS), max_length=100)
    also: list[str] = Field([], max_length=100, description="More statistics for each row, beside those of the table")
    chosen: list[int] | None = Field(None, max_length=MOST_CHOSEN, description="The rules to draw in full, by number")
    figures: list[str] = Field(["tradeoff"], max_length=20)
    pair: tuple[int, int] | None = Field(None, description="Two rules head to head; by default the first chosen")
    across: str = "risk_limit_final"
    up: str = "catch_mean"
    draw: int = Field(0, ge=0, le=10**9)
    narrow: bool = False

    def comparison(self, store: Store, viewer: str | None) -> tuple[Comparison, list[Objective]]:
        """With the fishery's objectives as they stand now."""
        fishery = library.load(store, self.fishery)
        wanted = objectives.current(store, fishery)[1]
        view = (None, True) if self.om == WORST else (self.om, False)
        if self.job is None:
            futures = self.live_futures(store)
            if self.om in fishery.models and self.om not in futures.oms:
                futures = replace(futures, oms=(self.om,))
            if self.meeting is None:
                rules = saved_rules.listed(store, fishery, viewer)
            else:
                rules = rules_on_board(store, self.meeting, fishery)
            rules += fishery.reference_rules()
            entries = [Entry.of(rule, futures, extras=period_keys(wanted, futures)) for rule in rules]
            return Comparison(
                futures, rules, [entry.scores for entry in entries], lambda n: entries[n].paths, *view
            ), wanted
        job, table = self.job, results.table_of(store, self.job)
        if table.futures.fishery.name != fishery.name:
            raise InputError("job", f"job {job} is of another fishery")
        candidates, outcomes = zip(*table.rules, strict=True)
        return Comparison(table.futures, candidates, outcomes, lambda n: results.paths_of(store, job, n), *view), wanted


class PairedInfo(BaseModel):
    statistic: str
    higher: float = Field(description="The share of futures in which the first rule's value is above the second's")
    lower: float
    difference: float
    se: float | None


class Row(BaseModel):
    number: int
    name: str
    label: str
    role: str
    colour: str
    description: str
    family: str
    parameters: dict[str, Any]
    statistics: dict[str, SummaryInfo]
    warnings: list[str]
    error: str | None
    objectives: list[VerdictInfo]
    beaten_by: int | None = Field(description="A rule that is as good on catch, risk and swings, and better on one")


class Compared(BaseModel):
    rows: list[Row]
    cautions: list[str] = Field(description="Doubts about the fishery's models, whatever the rule")
    chosen: list[int]
    figures: dict[str, dict[str, Any]]
    columns: list[str]
    objectives: list[str]
    pair: tuple[int, int] | None
    paired: list[PairedInfo]
    paired_on: list[str] = Field(description="The models whose futures were paired")
    oms: list[str]
    pooled_oms: list[str]
    caption: str
    sampled: int = Field(description="The replicates of each model behind the bands of the worm plots")


@router.post("/compare", response_model=Compared)
async def compare_rules(body: CompareRequest, store: TheStore, visitor: TheVisitor, request: Request) -> Response:
    visitor.require_fishery(body.fishery)
    if body.meeting is not None and visitor.level < Level.MANAGER:
        visitor.require_seat(body.meeting)
    return await in_bulk_lane(request, lambda: as_json(_compared(body, store, visitor.owner)))


def _compared(body: CompareRequest, store: Store, viewer: str | None) -> dict[str, Any]:
    comparison, wanted = body.comparison(store, viewer)
    futures, scored = comparison.futures, comparison.scored
    keys = [comparison.statistic(key, "statistics").key for key in body.statistics]
    usual = [number for number in scored if comparison.rules[number].name != "no-fishing"] or list(scored)
    chosen = usual[:USUALLY_CHOSEN] if body.chosen is None else [n for n in dict.fromkeys(body.chosen) if n in scored]
    board = compare.Board(comparison, chosen, body.across, body.up, body.draw, body.narrow)
    beaten = comparison.beaten(["catch_mean", "risk_limit_final", "aav"])
    if body.pair and not set(body.pair) <= scored.keys():
        raise InputError("pair", "must be two rules that have results")
    pair = body.pair or tuple(dict.fromkeys([*chosen, *usual]))[:2]
    gaps = [paired(scored[pair[0]], scored[pair[1]], key, comparison.om) for key in keys] if len(pair) == 2 else []
    held = [*keys, *(comparison.statistic(key, "also").key for key in body.also)]
    rows = [
        {
            "number": number,
            "name": rule.name,
            "label": rule.label,
            "role": rule.role,
            "colour": board.colours[number],
            "description": describe(rule.rule, futures.fishery.context),
            "family": rule.rule.family,
            "parameters": rule.rule.flat(),
            "statistics": {key: comparison.table(number)[key]._asdict() for key in held if number in scored},
            "warnings": [] if isinstance(outcome, str) else warnings_of(rule.rule, outcome),
            "error": outcome if isinstance(outcome, str) else None,
            "objectives": [
                judge(o, scored[number], comparison.om, comparison.worst)._asdict() for o in wanted if number in scored
            ],
            "beaten_by": beaten.get(number),
        }
        for number, (rule, outcome) in enumerate(zip(comparison.rules, comparison.outcomes, strict=True))
    ]
    return {
        "rows": rows,
        "cautions": cautions(futures.fishery),
        "chosen": chosen,
        "figures": {name: compare.draw(name, board) for name in dict.fromkeys(body.figures)},
        "objectives": [objective.label for objective in wanted],
        "columns": keys,
        "pair": pair if gaps else None,
        "paired": [gap._asdict() for gap in gaps],
        "paired_on": [comparison.om] if comparison.om else futures.pooled_oms,
        "oms": list(futures.fishery.models) if body.job is None else futures.oms,
        "pooled_oms": (body.futures(store) if body.job is None else futures).pooled_oms,
        "caption": futures.in_words()
        + (
            ". Each figure is from its worst model."
            if comparison.worst
            else f". Shown for {body.om} alone."
            if body.om
            else "."
        ),
        "sampled": min(len(futures.replicates), SAMPLE),
    }
