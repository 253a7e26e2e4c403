"""Live evaluation: what the Tune screen asks for at each move of a slider."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, ConfigDict, Field

from hcrlab.api.cloud_maker import CloudMaker
from hcrlab.api.common import (
    BaselineChoice,
    FuturesChoice,
    RuleChoice,
    TheStore,
    TheVisitor,
    as_json,
    live_candidate,
    live_futures,
)
from hcrlab.api.executors import lane_for, simulate
from hcrlab.cautions import cautions, warnings_of
from hcrlab.engine.loop import project
from hcrlab.engine.projection import Projection
from hcrlab.engine.scenario import scenario_for
from hcrlab.engine.spec import SimulationSpec
from hcrlab.errors import ConflictError, NotFoundError, plain_errors
from hcrlab.figures import TUNE_FIGURES, Spec, View, draw
from hcrlab.figures.fan import WORM
from hcrlab.figures.frontier import cloud
from hcrlab.figures.view import worm
from hcrlab.fishery import Fishery
from hcrlab.fishery.definition import Objective
from hcrlab.jobs import search
from hcrlab.language import tr
from hcrlab.language_choice import in_language
from hcrlab.performance.entry import Entry
from hcrlab.performance.objectives import headline_risk, judge
from hcrlab.performance.replay import Year, replay
from hcrlab.performance.scores import Scores
from hcrlab.performance.statistics import statistic
from hcrlab.performance.status import StockStatus
from hcrlab.performance.verdict import Verdict, sector_key, verdict
from hcrlab.rules.candidate import Candidate
from hcrlab.rules.description import describe
from hcrlab.store import Store, objectives, saved_rules
from hcrlab.store.database import StoreError
from hcrlab.summary import quantiles

router = APIRouter(tags=["evaluate"])

HEADLINES = ("catch_mean", "risk_limit_final", "aav", "ssb_final_over_k")
FEW_FUTURES = 100
PREVIEW_WORK = 150_000  # replicate-years of a small model, which take about a tenth of a second
CONTINUOUS_WORK = 3  # times that of pulses
ASSESSING_WORK = 0.1  # of each fleet and cell, in an assessment by age. Its forecast then takes 1 for each age
DRAWING_SAVED = {"tradeoff", "boxes"}


class EvaluateRequest(RuleChoice, FuturesChoice):
    model_config = ConfigDict(
        json_schema_extra={"examples": [{"fishery": "trl", "rule": "rhcr7", "set": {"multiplier": 0.9}}]}
    )

    period: tuple[int, int] | None = Field(None, description="The first and last year of the statistics")
    figures: list[str] = Field(TUNE_FIGURES, max_length=20)
    statistics: list[str] | None = Field(
        None, max_length=200, description="Only these, and none by model: it is quicker"
    )
    against: BaselineChoice | None = Field(None, description="The baseline. With it, the answer has a verdict")
    sector: str | None = Field(None, description="A fleet's key, for whose catch the verdict and the figures are")
    language: str | None = Field(None, description="Of the words; by default that of the Accept-Language header")
    pinned: RuleChoice | None = Field(None, description="A rule to list last in `others`, and to draw as a baseline")
    across: str | None = Field(None, description="The trade-off's horizontal axis; by default the headline risk")
    saved: bool = Field(False, description="List the saved rules in `others`, even with no figure that draws them")
    cloud: bool = Field(False, description="Draw as much of the family's cloud as `/cloud` has made")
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
    verdict: Verdict | None = Field(description="With `against`")
    never_fishes: bool
    builds_up: dict[str, str] = Field(description="The parameters whose effect compounds, with where the catch leads")
    cautions: list[str] = Field(description="Doubts about the fishery's models, whatever the rule")
    figures: dict[str, dict[str, Any]] = Field(description="Plotly specifications")
    description: str = Field(description="The rule in plain words")
    objectives: list[VerdictInfo]
    others: list[Other]
    worms: list[WormInfo]
    caption: str = Field(description="What was simulated, in one line")
    futures: int
    preview_replicates: int | None = Field(
        description="If these futures are too slow to follow a slider, how many replicates of each model can"
    )
    first_year: int
    last_year: int


@router.post("/evaluate", response_model=Evaluation)
async def evaluate(body: EvaluateRequest, store: TheStore, visitor: TheVisitor, request: Request) -> Response:
    """Simulate one rule on the fishery's operating models. The same request always gives the same numbers."""
    visitor.require_fishery(body.fishery)
    with in_language(body.language):
        futures = await live_futures(body, store)
        fishery, viewer = futures.fishery, visitor.owner
        candidate = await live_candidate(body, store, fishery, viewer)
        against = await live_candidate(body.against, store, fishery, viewer) if body.against else None
        with plain_errors("pinned."):
            pinned = await live_candidate(body.pinned, store, fishery, viewer) if body.pinned else None
        asked = _Asked(body, futures, candidate, against, pinned and replace(pinned, role="pinned"), viewer)
        lane = lane_for(futures, *(chosen.rule for chosen in (candidate, against, pinned) if chosen))
        return await simulate(request, lambda: as_json(_evaluation(asked, store, request.app.state.clouds)), lane)


class _Asked(NamedTuple):
    body: EvaluateRequest
    futures: SimulationSpec
    candidate: Candidate
    against: Candidate | None
    pinned: Candidate | None
    viewer: str | None


class _Stored(NamedTuple):
    """What an evaluation takes from the database."""

    objectives: Sequence[Objective]
    risk: str  # the headline one
    saved: list[Candidate]
    front: Spec | None
    warnings: list[str]  # of what is missing from these


def _evaluation(asked: _Asked, store: Store, clouds: CloudMaker) -> dict[str, Any]:
    body, futures, candidate, against, pinned, _ = asked
    fishery, rule, stored = futures.fishery, candidate.rule, _stored(asked, store)
    shown = (*fishery.reference_rules(), *stored.saved, pinned)
    others = [Entry.of(other, futures, body.period) for other in shown if other]
    baseline = Entry.of(against, futures, body.period) if against else others[-1] if pinned else None
    view = _view(asked, stored, baseline, others, clouds)
    scores, catch_series = view.scores, sector_key(futures, "catch", body.sector)
    judged = [judge(objective, scores) for objective in stored.objectives]
    compared = against and baseline and (against, baseline.scores)
    count = len(futures.pooled_oms) * len(futures.replicates)
    return _summaries(scores, body.statistics) | {
        "verdict": compared and verdict((candidate, scores), compared, stored.risk, judged, body.sector),
        "never_fishes": rule.never_fishes,
        "builds_up": {key: _where_it_leads(key, view.projection, baseline, catch_series) for key in rule.builds_up()},
        "warnings": [*warnings_of(rule, scores), *_too_few(count), *stored.warnings],
        "cautions": cautions(fishery),
        "figures": {name: draw(name, view) for name in dict.fromkeys(body.figures)},
        "description": describe(rule, fishery.context),
        "objectives": [judgement._asdict() for judgement in judged],
        "others": [_other(entry, stored.risk) for entry in others],
        "worms": [{"number": each.number, "label": each.label, "om": each.om, "colour": WORM} for each in view.worms],
        "caption": tr("{futures}. This rule: {rule}.", futures=futures.in_words(scores.years), rule=candidate.label),
        "futures": count,
        "preview_replicates": _preview_replicates(futures, rule.needs_ages),
        "first_year": scores.years[0],
        "last_year": scores.years[-1],
    }


def _stored(asked: _Asked, store: Store) -> _Stored:
    """The sliders go on working without the database."""
    body, fishery = asked.body, asked.futures.fishery
    wanted, saved, warnings = fishery.definition.objectives, [], []
    try:
        wanted = objectives.current(store, fishery)[1]
        if body.saved or DRAWING_SAVED & set(body.figures):
            saved = saved_rules.listed(store, fishery, asked.viewer)
    except StoreError:
        warnings.append(
            tr("The database cannot be reached, so saved rules are missing and the objectives are as shipped.")
        )
    risk = headline_risk(fishery, wanted)
    front = None if body.front is None else _front(store, body.front, asked.futures, body.across or risk, body)
    if body.front is not None and front is None:
        warnings.append(
            tr("The search's front is hidden: it was found on other futures or another risk, or is deleted.")
        )
    return _Stored(wanted, risk, saved, front, warnings)


def _view(asked: _Asked, stored: _Stored, baseline: Entry | None, others: list[Entry], clouds: CloudMaker) -> View:
    """Simulates the rule."""
    body, futures, rule = asked.body, asked.futures, asked.candidate.rule
    projection = project(scenario_for(futures), rule)
    clouded = body.cloud and body.figures and body.period is None
    return View(
        projection,
        Scores.of(projection, body.period),
        across=body.across or stored.risk,
        baseline=baseline,
        others=[entry for entry in others if entry is not baseline],
        sector=body.sector,
        cloud=clouds.at_hand(futures, rule.family, stored.objectives) if clouded else None,
        draw=body.draw,
        followed=body.followed,
        narrow=body.narrow,
        behind=stored.front,
        may_change_axis=body.across is None and not stored.front,
    )


def _summaries(scores: Scores, names: list[str] | None) -> dict[str, Any]:
    if names is None:
        return scores.plain()
    keys = [statistic(scores.futures.fishery, name, "statistics").key for name in names]
    return {"statistics": {key: scores[key]._asdict() for key in keys}, "by_om": {}}


def _preview_replicates(futures: SimulationSpec, forecasting: bool) -> int | None:
    """From the model's size and not from a clock, so that a busy moment does not change what a room is shown."""
    continuous = any(futures.fishery.models[om].continuous for om in futures.oms)
    work = futures.size * futures.bulk * (CONTINUOUS_WORK if continuous else 1)
    if forecasting:
        model = futures.fishery.definition
        work += futures.size * (
            len(model.population.ages) + ASSESSING_WORK * model.population.cells * len(model.fleets)
        )
    return max(int(len(futures.replicates) * PREVIEW_WORK / work), 1) if work > 2 * PREVIEW_WORK else None


def _too_few(count: int) -> Iterator[str]:
    if count < FEW_FUTURES:
        yield tr("With only {count} futures, the risks are rough. Add more, under Assumptions.", count=count)


def _other(entry: Entry, risk: str) -> dict[str, Any]:
    return {
        "name": entry.candidate.name,
        "label": entry.candidate.label,
        "role": entry.candidate.role,
        "statistics": {key: entry.scores[key]._asdict() for key in headlines(entry.scores.futures.fishery, risk)},
    }


def headlines(fishery: Fishery, risk: str) -> list[str]:
    """The statistics of a rule that is shown in brief."""
    return list(dict.fromkeys([*HEADLINES, risk, StockStatus(fishery).scale.final]))


def _where_it_leads(key: str, projection: Projection, baseline: Entry | None, series: str) -> str:
    futures, value = projection.futures, projection.rule.flat()[key]
    if baseline and baseline.candidate.rule.flat().get(key) == value:
        return tr("Any change here adds up, year on year.")
    last = float(quantiles(projection.ahead(series)[-1:], futures.weights, [0.5])[0, 0])
    return tr("Adds up: {year}'s catch is about {catch:,.0f} t.", catch=float(f"{last:.2g}"), year=futures.years[-1])


def _front(store: Store, job: int, futures: SimulationSpec, across: str, body: EvaluateRequest) -> Spec | None:
    try:
        problem, front = search.front_of(store, job)
    except (NotFoundError, ConflictError):
        return None
    if (problem.futures.key, problem.risk, None) != (futures.key, across, body.period) or body.sector:
        return None
    marker = {"size": 6, "symbol": "diamond", "opacity": 0.7}
    return cloud(front, statistic(futures.fishery, across), tr("The search's front"), marker) | {"showlegend": False}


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
