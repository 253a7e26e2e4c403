"""Live evaluation: what the Tune screen asks for at each move of a slider."""

from dataclasses import replace
from typing import Any

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, ConfigDict, Field

from hcrlab.api.common import FuturesChoice, RuleChoice, TheStore, TheVisitor, as_json, live_candidate, live_futures
from hcrlab.api.lanes import lane_for, simulate
from hcrlab.building.cautions import cautions, warnings_of
from hcrlab.engine.futures import Futures
from hcrlab.engine.loop import project
from hcrlab.engine.scenario import scenario_for
from hcrlab.errors import ConflictError, NotFoundError, plain_errors
from hcrlab.figures import TUNE_FIGURES, Spec, View, draw
from hcrlab.figures.fan import WORM_COLOURS
from hcrlab.figures.frontier import cloud
from hcrlab.figures.view import worm
from hcrlab.jobs import search
from hcrlab.performance.entry import Entry
from hcrlab.performance.objectives import judge
from hcrlab.performance.replay import Year, replay
from hcrlab.performance.scores import Scores
from hcrlab.performance.statistics import statistic
from hcrlab.rules.candidate import Candidate
from hcrlab.rules.description import describe
from hcrlab.store import Store, objectives, saved_rules
from hcrlab.store.database import StoreError

router = APIRouter(tags=["evaluate"])

HEADLINES = ("catch_mean", "risk_limit_final", "aav", "ssb_final_over_k")


class EvaluateRequest(RuleChoice, FuturesChoice):
    model_config = ConfigDict(
        json_schema_extra={"examples": [{"fishery": "trl", "rule": "rhcr7", "set": {"multiplier": 0.9}}]}
    )

    period: tuple[int, int] | None = Field(None, description="The first and last year of the statistics")
    figures: list[str] = Field(TUNE_FIGURES, max_length=20)
    statistics: list[str] | None = Field(
        None, max_length=200, description="Only these, and none by model: it is quicker"
    )
    pinned: RuleChoice | None = Field(None, description="A rule to compare with")
    across: str = Field("risk_limit_final", description="The statistic on the trade-off's horizontal axis")
    draw: int = Field(0, ge=0, le=10**9, description="Which few futures are drawn as worms")
    followed: int | None = Field(None, ge=0, le=10**10, description="The number of a worm to pick out")
    front: int | None = Field(None, description="A search whose front is drawn behind the trade-off")
    narrow: bool = Field(False, description="Lay the figures out for a phone")


class SummaryInfo(BaseModel):
    mean: float
    median: float
    p05: float
    p25: float
    p75: float
    p95: float
    min: float
    max: float
    se: float | None = Field(description="The Monte Carlo error of the mean; null for a single future")


class ScoresInfo(BaseModel):
    statistics: dict[str, SummaryInfo] = Field(description="Pooled over the operating models, by their weights")
    by_om: dict[str, dict[str, SummaryInfo]]
    warnings: list[str]


class VerdictInfo(BaseModel):
    label: str
    statistic: str
    met: bool | None = Field(description="Null where these futures cannot judge it")
    close: bool = Field(description="It lies within two Monte Carlo errors of its bar")
    achieved: float | None
    margin: float | None
    om: str | None


class Other(BaseModel):
    """A pinned, saved or reference rule, on the same futures."""

    name: str
    label: str
    role: str
    statistics: dict[str, SummaryInfo] = Field(description="The headline statistics only")


class WormInfo(BaseModel):
    number: int
    label: str
    om: str
    colour: str


class Evaluation(ScoresInfo):
    cautions: list[str] = Field(description="Doubts about the fishery's models, whatever the rule")
    figures: dict[str, dict[str, Any]] = Field(description="Plotly specifications")
    description: str = Field(description="The rule in plain words")
    objectives: list[VerdictInfo]
    others: list[Other]
    worms: list[WormInfo]
    caption: str = Field(description="What was simulated, in one line")
    futures: int
    first_year: int
    last_year: int


@router.post("/evaluate", response_model=Evaluation)
async def evaluate(body: EvaluateRequest, store: TheStore, visitor: TheVisitor, request: Request) -> Response:
    """Simulate one rule on the fishery's operating models. The same request always gives the same numbers."""
    visitor.require_fishery(body.fishery)
    futures = await live_futures(body, store)
    candidates = [await live_candidate(body, store, futures.fishery, visitor.owner)]
    if body.pinned:
        with plain_errors("pinned."):
            pinned = await live_candidate(body.pinned, store, futures.fishery, visitor.owner)
        candidates.append(replace(pinned, role="pinned"))
    lane = lane_for(futures, *(candidate.rule for candidate in candidates))
    return await simulate(request, lambda: as_json(_evaluation(body, futures, candidates, store, visitor.owner)), lane)


def _evaluation(
    body: EvaluateRequest, futures: Futures, candidates: list[Candidate], store: Store, viewer: str | None
) -> dict[str, Any]:
    fishery = futures.fishery
    candidate, *pinned = candidates
    rule = candidate.rule
    others = fishery.reference_rules()
    count = len(futures.pooled_oms) * len(futures.replicates)
    warnings = [f"With only {count} futures, the risks are rough. Add more, under Assumptions."] if count < 100 else []
    wanted = fishery.definition.objectives
    try:
        wanted = objectives.current(store, fishery)[1]
        others += saved_rules.listed(store, fishery, viewer) if {"tradeoff", "boxes"} & set(body.figures) else []
    except StoreError:
        warnings.append("The database cannot be reached, so saved rules are missing and the objectives are as shipped.")
    behind = None if body.front is None else _front(store, body.front, futures, body)
    if body.front is not None and behind is None:
        warnings.append("The search's front is hidden: it was found on other futures or another risk, or is deleted.")
    entries = [Entry.of(other, futures, body.period) for other in (*others, *pinned)]
    projection = project(scenario_for(futures), rule)
    scores = Scores.of(projection, body.period)
    view = View(projection, scores, "This rule", entries, body.across, body.draw, body.followed, body.narrow, behind)
    if body.statistics is None:
        summaries = scores.plain()
    else:
        keys = [statistic(fishery, key, "statistics").key for key in body.statistics]
        summaries = {"statistics": {key: scores[key]._asdict() for key in keys}, "by_om": {}}
    return summaries | {
        "warnings": warnings_of(rule, scores) + warnings,
        "cautions": cautions(fishery),
        "figures": {name: draw(name, view) for name in dict.fromkeys(body.figures)},
        "description": describe(rule, fishery.context),
        "objectives": [judge(objective, scores)._asdict() for objective in wanted],
        "others": [
            {
                "name": entry.candidate.name,
                "label": entry.candidate.label,
                "role": entry.candidate.role,
                "statistics": {key: entry.scores[key]._asdict() for key in HEADLINES},
            }
            for entry in entries
        ],
        "worms": [
            {"number": shown.number, "label": shown.label, "om": shown.om, "colour": colour}
            for shown, colour in zip(view.worms, WORM_COLOURS, strict=False)
        ],
        "caption": f"{futures.in_words(scores.years)}. This rule: {candidate.label}.",
        "futures": count,
        "first_year": scores.years[0],
        "last_year": scores.years[-1],
    }


def _front(store: Store, job: int, futures: Futures, body: EvaluateRequest) -> Spec | None:
    try:
        problem, front = search.front_of(store, job)
    except (NotFoundError, ConflictError):
        return None
    if (problem.futures.key, problem.risk, None) != (futures.key, body.across, body.period):
        return None
    across = statistic(futures.fishery, body.across)
    return cloud(front, across, "The search's front", {"size": 5, "opacity": 0.55}) | {"showlegend": False}


class ReplayRequest(RuleChoice, FuturesChoice):
    future: int = Field(ge=0, le=10**10, description="A worm's number")


class Replay(BaseModel):
    label: str
    om: str
    years: list[Year]


@router.post("/replay")
async def replay_future(body: ReplayRequest, store: TheStore, visitor: TheVisitor, request: Request) -> Replay:
    """Step through one future: what was observed, what the rule made of it, and the TAC that followed."""
    visitor.require_fishery(body.fishery)
    futures = await live_futures(body, store)
    chosen = worm(futures, body.future)

    def work() -> Replay:
        rule = body.candidate(store, futures.fishery, visitor.owner).rule
        return Replay(label=chosen.label, om=chosen.om, years=replay(futures, rule, chosen.om, chosen.replicate))

    return await simulate(request, work, "fresh")
