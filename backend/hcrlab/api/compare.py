"""Rules side by side: those of a finished job, or the saved ones."""

from typing import Any

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field

from hcrlab.api.common import TheStore, TheVisitor, as_json
from hcrlab.api.compared_rules import RulesChoice, Source
from hcrlab.api.evaluate import SummaryInfo, VerdictInfo
from hcrlab.api.executors import in_bulk_lane
from hcrlab.cautions import cautions, warnings_of
from hcrlab.errors import InputError
from hcrlab.exports.wording import key_statistics
from hcrlab.figures import compare
from hcrlab.language import tr
from hcrlab.language_choice import in_language
from hcrlab.performance.comparison import Comparison
from hcrlab.performance.pairs import paired
from hcrlab.performance.paths import SAMPLE
from hcrlab.performance.scorecard import Card, Scorecard
from hcrlab.performance.verdict import method
from hcrlab.rules.description import describe
from hcrlab.store import Store

router = APIRouter(tags=["compare"])

MAX_CHOSEN = 12
RELEASED_RISKS = ("risk_limit_final", "risk_limit_ever")  # which a row has always held unasked
MAX_RANKED, MAX_FOLDED = 60, 20


class CompareRequest(RulesChoice):
    statistics: list[str] | None = Field(None, max_length=100, description="By default the key ones")
    also: list[str] = Field([], max_length=100, description="More statistics for each row, beside those of the table")
    chosen: list[int] | None = Field(None, max_length=MAX_CHOSEN, description="The rules to draw in full, by number")
    figures: list[str] = Field(["tradeoff"], max_length=20)
    pair: tuple[int, int] | None = Field(None, description="Two rules head to head; by default the first chosen")
    across: str | None = Field(None, description="The trade-off's horizontal axis; by default the headline risk")
    up: str = "catch_mean"
    draw: int = Field(0, ge=0, le=10**9)
    narrow: bool = False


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
    option: bool = Field(description="It could be adopted. No fishing and perfect knowledge are only for scale")
    never_fishes: bool = Field(description="Its catch stops, so its AAV means nothing")
    beaten_by: int | None = Field(description="A rule that is better in a way that matters, and worse in none")
    same_as: int | None = Field(description="A rule that differs from it in nothing that matters")


class ScorecardLine(BaseModel):
    number: int
    card: Card
    why_folded: str | None


class ScorecardInfo(BaseModel):
    finding: str
    baseline: ScorecardLine | None = Field(description="With `against`")
    ranked: list[ScorecardLine] = Field(description=f"The distinct rules that no other beats: the best {MAX_RANKED}")
    folded: list[ScorecardLine] = Field(description=f"The rest: the best {MAX_FOLDED}")
    ranking: str = Field(description="How they are ranked")
    method: str = Field(description="What counts as a difference")
    notes: list[str]


class Compared(BaseModel):
    scorecard: ScorecardInfo
    risk: str = Field(description="The key of the headline risk, which every row holds")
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
    body.require_access(visitor)
    with in_language(body.language):
        return await in_bulk_lane(request, lambda: as_json(_compared(body, store, body.source(store, visitor.owner))))


def _scorecard(scorecard: Scorecard, notes: list[str]) -> dict[str, Any]:
    def line(number: int) -> dict[str, Any]:
        why = scorecard.why_folded(number) if number in scorecard.folded else None
        return {"number": number, "card": scorecard.card(number), "why_folded": why}

    baseline = scorecard.comparison.baseline
    return {
        "finding": scorecard.finding(),
        "baseline": None if baseline is None else line(baseline),
        "ranked": list(map(line, scorecard.ranked[:MAX_RANKED])),
        "folded": list(map(line, list(scorecard.folded)[:MAX_FOLDED])),
        "ranking": scorecard.method(),
        "method": method(scorecard.comparison.futures),
        "notes": notes,
    }


def _caption(comparison: Comparison) -> str:
    futures = comparison.futures.in_words()
    if comparison.worst:
        return tr("{futures}. Each figure is from its worst model.", futures=futures)
    return tr("{futures}. Shown for {om} alone.", futures=futures, om=comparison.om) if comparison.om else f"{futures}."


def _compared(body: CompareRequest, store: Store, source: Source) -> dict[str, Any]:
    comparison, scorecard = source.comparison, Scorecard(source.comparison)
    futures, scored, options = comparison.futures, comparison.scored, set(comparison.options)
    asked, also = (
        (key_statistics(comparison.futures.fishery, comparison.risk), RELEASED_RISKS)
        if body.statistics is None
        else (body.statistics, ())
    )
    keys = [comparison.statistic(key, "statistics").key for key in asked]
    usual = [*scorecard.drawn, *comparison.options]
    chosen = scorecard.drawn if body.chosen is None else [n for n in dict.fromkeys(body.chosen) if n in scored]
    board = compare.ComparisonBoard(comparison, chosen, body.across, body.up, body.draw, body.narrow)
    beaten, same = (
        {n: fold.under for n, fold in scorecard.folded.items() if fold.twin == twin} for twin in (False, True)
    )
    if body.pair and not set(body.pair) <= scored.keys():
        raise InputError("pair", tr("must be two rules that have results"))
    pair = body.pair or tuple(dict.fromkeys([*chosen, *usual]))[:2]
    stops = any(comparison.rules[number].rule.never_fishes for number in pair)
    contested = [
        key for key in dict.fromkeys([*keys, comparison.risk]) if len(pair) == 2 and not (stops and key == "aav")
    ]
    gaps = [paired(scored[pair[0]], scored[pair[1]], key, comparison.om) for key in contested]
    held = [*keys, comparison.risk, *also, *(comparison.statistic(key, "also").key for key in body.also)]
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
            "objectives": [judgement._asdict() for judgement in comparison.judged(number)] if number in scored else [],
            "option": number in options,
            "never_fishes": rule.rule.never_fishes,
            "beaten_by": beaten.get(number),
            "same_as": same.get(number),
        }
        for number, (rule, outcome) in enumerate(zip(comparison.rules, comparison.outcomes, strict=True))
    ]
    return {
        "scorecard": _scorecard(scorecard, source.notes),
        "risk": comparison.risk,
        "rows": rows,
        "cautions": cautions(futures.fishery),
        "chosen": chosen,
        "figures": {name: compare.draw(name, board) for name in dict.fromkeys(body.figures)},
        "objectives": [futures.fishery.definition.translated(objective.label) for objective in comparison.objectives],
        "columns": keys,
        "pair": pair if gaps else None,
        "paired": [gap._asdict() for gap in gaps],
        "paired_on": [comparison.om] if comparison.om else futures.pooled_oms,
        "oms": list(futures.fishery.models) if body.job is None else futures.oms,
        "pooled_oms": (body.futures(store) if body.job is None else futures).pooled_oms,
        "caption": _caption(comparison),
        "sampled": min(len(futures.replicates), SAMPLE),
    }
