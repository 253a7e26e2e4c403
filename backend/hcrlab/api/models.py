"""What each operating model assumes, and how it stands against what was published."""

import functools
from typing import Any

from fastapi import APIRouter, Request
from pydantic import BaseModel, Field

from hcrlab.api.common import FisheryInPath
from hcrlab.api.executors import in_bulk_lane
from hcrlab.bundled.validation import BUNDLED, validate
from hcrlab.errors import NotFoundError, unknown
from hcrlab.figures.model import model_figures
from hcrlab.fishery import Fishery
from hcrlab.fishery.in_words import assumptions_of
from hcrlab.fitting.report import FitReport, fit_report, reference_table

router = APIRouter(prefix="/fisheries/{name}", tags=["fisheries"])


class Grid(BaseModel):
    headings: list[str]
    rows: list[list[str]]


class ModelInfo(BaseModel):
    assumptions: list[str] = Field(description="In plain words")
    reference_points: Grid
    fit: FitReport | None
    figures: dict[str, dict[str, Any]]


@router.get("/models/{om}")
async def describe_model(om: str, fishery: FisheryInPath, request: Request, narrow: bool = False) -> ModelInfo:
    if om not in fishery.models:
        error = unknown("om", "operating model", om, fishery.models)
        raise NotFoundError(error.field, error.problem)
    fishery.require_fitted(om)

    def work() -> ModelInfo:
        headings, rows = reference_table(fishery, [om])
        return ModelInfo(
            assumptions=assumptions_of(fishery, om),
            reference_points=Grid(headings=headings, rows=rows),
            fit=fit_report(fishery.fits[om]) if om in fishery.fits else None,
            figures=model_figures(fishery, om, narrow),
        )

    return await in_bulk_lane(request, work)


@router.get("/checks")
async def published_checks(fishery: FisheryInPath, request: Request) -> Grid:
    """Published values beside ours, misses included."""
    return await in_bulk_lane(request, lambda: _checks(fishery))


@functools.lru_cache(maxsize=8)
def _checks(fishery: Fishery) -> Grid:
    rows = [check.cells() for check in validate(fishery.name)] if fishery.name in BUNDLED else []
    return Grid(headings=["Quantity", "Published", "Ours", "Allowed", "Kind", "Within"], rows=rows)
