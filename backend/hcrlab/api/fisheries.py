"""The fisheries, and all that a client needs to build its controls."""

import functools
from contextlib import suppress
from typing import Any, Literal, Self

from fastapi import APIRouter
from pydantic import BaseModel, Field

from hcrlab.api.common import (
    LIVE_MEGABYTES,
    LIVE_REPLICATES,
    LIVE_YEARS,
    FisheryInPath,
    TheStore,
    TheVisitor,
)
from hcrlab.building.fits import unfitted
from hcrlab.building.provenance import stated_caveat
from hcrlab.cautions import alerts, cautions
from hcrlab.controls import Control, Value
from hcrlab.engine.memory import replicates_within
from hcrlab.engine.spec import LIVE_REPLICATE_YEARS, SimulationSpec
from hcrlab.figures.style import colour_of
from hcrlab.fishery import Fishery, bundled_names
from hcrlab.fishery.assumptions import Assumptions
from hcrlab.fishery.definition import Input, ReferencePoints
from hcrlab.fishery.folder import SEEDS
from hcrlab.fishery.text import read_document
from hcrlab.fishery.what_ifs import WhatIfTest
from hcrlab.language import tr
from hcrlab.performance.objectives import headline_risk
from hcrlab.performance.statistic import Better
from hcrlab.performance.statistics import statistics_of
from hcrlab.performance.status import StockStatus
from hcrlab.rules import families
from hcrlab.rules.candidate import Candidate, Role
from hcrlab.rules.description import describe
from hcrlab.rules.files import why_unsuited
from hcrlab.rules.standard import NAMES as STANDARD
from hcrlab.store import library, objectives, saved_rules
from hcrlab.store.database import StoreError

router = APIRouter(tags=["fisheries"])


class FisheryInBrief(BaseModel):
    name: str
    title: str
    description: str


class OmInfo(BaseModel):
    name: str
    label: str
    description: str
    weight: float
    set: Literal["reference", "robustness"]


class RuleInfo(BaseModel):
    name: str = Field(description="What to send as `rule`")
    label: str
    role: Role
    colour: str
    family: str
    parameters: dict[str, Value]
    description: str
    source: str
    yours: bool = Field(False, description="A saved rule that you may delete")
    standard: bool = Field(False, description="A preset that every fishery is offered, not one of its own")
    never_fishes: bool = Field(False, description="It has no swings to speak of, and is no candidate")
    featured: bool = Field(False, description="One of the fishery's few main rules")
    about: str = Field("", description="A few words on what its label stands for")

    @classmethod
    def of(cls, candidate: Candidate, fishery: Fishery, yours: bool = False) -> Self:
        preset = fishery.presets.get(candidate.name)
        return cls(
            name=candidate.name,
            label=candidate.label,
            role=candidate.role,
            colour=colour_of(candidate),
            family=candidate.rule.family,
            parameters=candidate.rule.flat(),
            description=describe(candidate.rule, fishery.context),
            yours=yours,
            standard=candidate.name in STANDARD and candidate.name not in fishery.definition.presets,
            never_fishes=candidate.rule.never_fishes,
            featured=candidate.name in [featured.name for featured in fishery.featured_rules()],
            about=preset.description if preset else "",
            source=preset.source if preset else "",
        )


class FamilyInfo(BaseModel):
    defaults: RuleInfo
    controls: list[Control]
    parameter_schema: dict[str, Any] = Field(description="JSON Schema")
    slow: bool = Field(description="It fits a model at each decision, so an answer may take seconds")


class StatisticInfo(BaseModel):
    key: str
    label: str
    unit: str = Field(description="`%` marks a fraction")
    better: Better
    sentence: str
    formula: str
    headline: Literal["median", "mean"]
    suits: bool = Field(description="If not, it says little about this fishery, and default tables leave it out")
    swings: bool = Field(description="It measures how the catch varies, so a rule that never fishes has none to show")


class FisheryInfo(FisheryInBrief):
    version: int | None = Field(description="Null for a bundled fishery")
    unfitted: list[str] = Field(description="The operating models that cannot be run until they are fitted")
    warnings: list[str] = Field(description="What anyone who uses its results should know")
    alerts: list[str] = Field(description="Those warnings that bear on the stakeholders' screens")
    baseline: str = Field(description="The adopted rule, or else the default")
    adopted: bool = Field(description="Whether a meeting adopted the baseline")
    headline_risk: str
    headline_stock: str = Field(description="The statistic of the final stock, in the terms of its reference points")
    sectors: dict[str, str] = Field(description="Each fleet's key, with its plain label")
    glossary: dict[str, str] = Field(description="Its own abbreviations")
    citation: str
    caveat: str
    inputs: list[Input]
    first_year: int = Field(description="Of the projection")
    years: int
    replicates: int
    most_years: int = Field(description="In a live request")
    most_replicates: int = Field(description="In a live request of the usual models and years")
    stocks: list[str]
    fleets: list[str]
    reference_points: ReferencePoints
    limit_in_words: str = Field(description='Such as "1,200 t"')
    spawning_unit: str
    oms: list[OmInfo]
    default_rule: str
    presets: list[RuleInfo]
    families: dict[str, FamilyInfo]
    unsuited: list[str] = Field(description="Why each of the other families is not offered")
    assumption_controls: list[Control]
    assumptions: dict[str, Value]
    what_ifs: list[WhatIfTest] = Field(description="The standard robustness tests that apply to it")
    statistics: list[StatisticInfo]


@router.get("/fisheries")
def list_fisheries(store: TheStore, visitor: TheVisitor) -> list[FisheryInBrief]:
    listed = [
        FisheryInBrief(name=name, title=tr(_heading(name)["title"]), description=tr(_heading(name)["description"]))
        for name in bundled_names()
    ]
    with suppress(StoreError), store.reading() as session:  # the bundled ones can be tuned without a database
        listed += [FisheryInBrief.model_validate(row, from_attributes=True) for row in library.listed(session)]
    return [fishery for fishery in listed if visitor.sees(fishery.name)]


@functools.cache
def _heading(name: str) -> dict[str, Any]:
    """Without loading the fishery, which only its own screens need."""
    return read_document(SEEDS / name / "fishery.toml")


@router.get("/fisheries/{name}")
def describe_fishery(name: str, fishery: FisheryInPath, store: TheStore) -> FisheryInfo:
    """Operating models, presets, each family's parameters, the statistics, and where each input comes from."""
    definition, context, said = fishery.definition, fishery.context, fishery.definition.translated
    assumed, status = Assumptions().shown(fishery), StockStatus(fishery)
    usual = SimulationSpec(fishery, fishery.choose_oms(), range(1), definition.management.years, 1, Assumptions())
    lacks = {name: why_unsuited(family, context) for name, family in families().items() if not family.reference_only}
    adopted, wanted = None, definition.objectives
    with suppress(StoreError):
        adopted, wanted = saved_rules.adopted(store, fishery), objectives.current(store, fishery)[1]
    return FisheryInfo(
        **{key: said(getattr(definition, key)) for key in ("title", "description")},
        caveat=stated_caveat(fishery),
        citation=definition.citation,
        alerts=alerts(fishery),
        baseline=(adopted or fishery.candidate()).name,
        adopted=adopted is not None,
        headline_risk=headline_risk(fishery, wanted),
        headline_stock=status.scale.final,
        sectors={key: definition.plain_label(fleet) for key, fleet in definition.fleets.items()},
        glossary={said(term): said(meaning) for term, meaning in definition.glossary.items()},
        **definition.management.model_dump(include={"years", "replicates", "default_rule"}),
        name=name,
        version=fishery.version,
        unfitted=unfitted(fishery),
        warnings=cautions(fishery),
        inputs=definition.inputs,
        first_year=fishery.first_projection_year,
        most_years=LIVE_YEARS,
        most_replicates=min(
            LIVE_REPLICATES, usual.most_replicates(LIVE_REPLICATE_YEARS), replicates_within(usual, LIVE_MEGABYTES)
        ),
        fleets=list(context.fleets.values()),
        stocks=[definition.label(stock) for stock in definition.population.stocks],
        reference_points=definition.reference_points,
        limit_in_words=status.limit.words,
        spawning_unit=definition.spawning_unit,
        oms=[
            OmInfo(name=name, label=said(om.label), description=said(om.description), weight=om.weight, set=om.set)
            for name, om in definition.oms.items()
        ],
        presets=[RuleInfo.of(fishery.candidate(name), fishery) for name in fishery.presets],
        families={
            name: FamilyInfo(
                defaults=RuleInfo.of(fishery.candidate(name), fishery),
                controls=family.controls(context),
                parameter_schema=family.model_json_schema(),
                slow=family.slow,
            )
            for name, family in families().items()
            if name in lacks and not lacks[name]
        },
        unsuited=[reason for reason in lacks.values() if reason],
        assumption_controls=[control for control in Assumptions.controls(context) if control.key in assumed],
        assumptions=assumed,
        what_ifs=list(fishery.what_ifs.values()),
        statistics=[StatisticInfo.model_validate(s, from_attributes=True) for s in statistics_of(fishery).values()],
    )
