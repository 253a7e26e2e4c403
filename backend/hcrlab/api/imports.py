"""Importing an assessment, and the report that is kept with its fishery."""

from fastapi import APIRouter, Request
from pydantic import BaseModel, Field

from hcrlab.api.common import UPLOAD_BYTES, Body, FisheryInPath, TheStore
from hcrlab.api.executors import in_bulk_lane
from hcrlab.api.fits import Shown
from hcrlab.api.new_fishery import OneFile, Saved, save_as_new
from hcrlab.building.from_tables import Answers, are_tables
from hcrlab.building.imported import Choices
from hcrlab.building.sources import fishery_from
from hcrlab.cautions import cautions
from hcrlab.fishery import Fishery
from hcrlab.fishery.import_report import RunReport
from hcrlab.fishery.limits import MAX_OMS
from hcrlab.importing.figure import spawning_lines, stock_and_recruits
from hcrlab.importing.files import MAX_FILES, Source, source_of
from hcrlab.importing.source import SelectionError
from hcrlab.store.tables import checked_name

router = APIRouter(tags=["own fisheries"], max_body_size=UPLOAD_BYTES)

LINES = (
    "The source's spawning stock, and ours",
    "The history is shaded. Any later years are the source's own forecast, which hcrlab follows from its catches.",
)
PAIRS = ("Spawners and recruits, with each candidate curve", "Each line is the mean that the curve expects.")


class UploadedSource(Body):
    name: str = Field(min_length=1, max_length=255)
    files: list[OneFile] = Field(min_length=1, max_length=MAX_FILES, description="One run's files, or one zip of them")


class Import(Body):
    sources: list[UploadedSource] = Field(min_length=1, max_length=MAX_OMS)
    choices: Choices = Choices()
    answers: Answers = Answers()

    def opened(self) -> list[Source]:
        return [source_of(one.name, {file.name: file.content for file in one.files}) for one in self.sources]

    def fishery(self) -> Fishery:
        return fishery_from(self.opened(), self.choices, self.answers)


class ShownRun(BaseModel):
    name: str
    report: RunReport
    figures: list[Shown]


class ShownReport(BaseModel):
    runs: list[ShownRun] = Field(description="None, if the fishery was not imported")
    assumed: list[str]
    spawning_unit: str


class ImportPreview(BaseModel):
    stocks: list[str] = Field([], description="If there are any, `select` must name one before more can be shown")
    tables: bool = Field(False, description="They are tables of catches and indices, which `POST /tables` shows")
    title: str = ""
    report: ShownReport | None = None
    cautions: list[str] = []


def _shown(fishery: Fishery, narrow: bool) -> ShownReport:
    report, unit, runs = fishery.definition.imported, fishery.definition.spawning_unit, []
    for name, run in report.oms.items() if report else ():
        figures = {"source": (LINES, spawning_lines(run, unit, narrow))}
        if run.pairs:
            figures["pairs"] = PAIRS, stock_and_recruits(run.pairs, run.curve, unit, narrow)
        charts = [
            Shown(name=key, title=said[0], help=said[1], figure=figure) for key, (said, figure) in figures.items()
        ]
        runs.append(ShownRun(name=name, report=run, figures=charts))
    return ShownReport(runs=runs, assumed=report.assumed if report else [], spawning_unit=unit)


@router.post("/imports/preview")
async def preview_import(body: Import, request: Request, narrow: bool = False) -> ImportPreview:
    """What would be imported. Nothing is stored."""

    def work() -> ImportPreview:
        if are_tables(body.opened()):
            return ImportPreview(tables=True)
        try:
            fishery = body.fishery()
        except SelectionError as error:
            return ImportPreview(stocks=error.choices)
        return ImportPreview(title=fishery.definition.title, report=_shown(fishery, narrow), cautions=cautions(fishery))

    return await in_bulk_lane(request, work)


@router.post("/imports", status_code=201)
async def import_assessment(body: Import, store: TheStore, request: Request) -> Saved:
    """Each source becomes an operating model of a new fishery. Tables of catches and indices are fitted instead."""

    def work() -> Saved:
        fishery = body.fishery()
        title = checked_name(fishery.definition.title, "title")
        request.state.visitor.details.append(title)
        return save_as_new(store, fishery, "Imported", title=title)

    return await in_bulk_lane(request, work)


@router.get("/fisheries/{name}/import-report")
def import_report(fishery: FisheryInPath, narrow: bool = False) -> ShownReport:
    """As it was when the fishery was imported."""
    return _shown(fishery, narrow)
