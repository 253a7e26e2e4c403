"""Fitting, which runs as a job, and how well a model agrees with its data."""

from typing import Any

from fastapi import APIRouter, Request
from pydantic import BaseModel, Field

from hcrlab.api.common import Body, FisheryInPath, TheRunner, TheStore
from hcrlab.api.executors import in_bulk_lane
from hcrlab.api.jobs import Submitted
from hcrlab.building.fits import unfitted
from hcrlab.errors import NotFoundError, unknown
from hcrlab.figures.fit import TITLES, figures_of, profile_figure, retrospective_figure
from hcrlab.fishery import Fishery
from hcrlab.fitting.diagnostics import doubts
from hcrlab.fitting.profile import Profile
from hcrlab.fitting.report import derived_rows, fit_report
from hcrlab.fitting.retrospective import Retrospective
from hcrlab.importing.assessment import Reproduction
from hcrlab.importing.figure import reproduction
from hcrlab.jobs import fit
from hcrlab.store import Store
from hcrlab.store.tables import Diagnosis

router = APIRouter(prefix="/fisheries/{name}", tags=["own fisheries"])

REPRODUCTION = (
    "The assessment, reproduced",
    "hcrlab starts from the first year's numbers, adds each year's recruits, and fishes with its own equations.",
)


class FitRequest(Body):
    oms: list[str] | None = Field(None, description="By default, those that need a fit")
    diagnose: list[str] | None = Field(None, description="Models to profile and peel back; by default the first fitted")


@router.post("/fits", status_code=202)
def start_fit(body: FitRequest, fishery: FisheryInPath, store: TheStore, runner: TheRunner) -> Submitted:
    """The estimates are saved as a new version. Progress is under /jobs."""
    kept = [om for om, estimates in fishery.fits.items() if estimates.kept]
    due = [om for om in fishery.models if om in (*unfitted(fishery), *kept) or fishery.ignores_indices(om)]
    oms = due if body.oms is None else body.oms
    sized = [om for om in oms if om in fishery.models and fishery.models[om].fit and not fishery.models[om].production]
    job = fit.submit(store, fishery, oms, sized[:1] if body.diagnose is None else body.diagnose)
    runner.wake()
    return Submitted(id=job)


class Shown(BaseModel):
    name: str
    title: str
    help: str
    figure: dict[str, Any]


class Diagnostics(BaseModel):
    verdict: str
    doubts: list[str] = Field(description="Warnings, in plain words")
    derived: list[list[str]]
    figures: list[Shown]
    can_diagnose: bool = Field(description="It has a fit, but no profile or retrospective yet")


@router.get("/diagnostics/{om}")
async def diagnostics(
    om: str, fishery: FisheryInPath, store: TheStore, request: Request, narrow: bool = False
) -> Diagnostics:
    if om not in fishery.models:
        error = unknown("om", "operating model", om, fishery.models)
        raise NotFoundError(error.field, error.problem)
    if om not in fishery.fits:  # a fit that failed is shown, since that is how one finds out why
        fishery.require_fitted(om)
    return await in_bulk_lane(request, lambda: _diagnostics(store, fishery, om, narrow))


def _diagnostics(store: Store, fishery: Fishery, om: str, narrow: bool) -> Diagnostics:
    figures, verdict, said, derived = figures_of(fishery, om, narrow), "This model is stated, and not fitted.", [], []
    fresh = om in fishery.fits and not (
        fishery.fits[om].kept or fishery.fits[om].recruitment_only or fishery.models[om].production
    )
    with store.reading() as session:
        kept = [fresh and session.get(Diagnosis, (fishery.stamp(om), kind)) for kind in fit.DIAGNOSTICS]
    profile = Profile.model_validate(kept[0].content) if kept[0] else None
    unit = fishery.definition.ssb_unit
    if profile and profile.is_size:  # it is kept by the model and its data, of which the unit's name is no part
        profile.unit = unit
    peeled = Retrospective.model_validate(kept[1].content) if kept[1] else None
    figures |= {"profile": profile_figure(profile, narrow)} if profile else {}
    figures |= {"retrospective": retrospective_figure(peeled, narrow, unit)} if peeled else {}
    if om in fishery.fits:
        verdict, said = fit_report(fishery.fits[om]).verdict, doubts(fishery, om, profile, peeled)
        derived = derived_rows(fishery, om) if fishery.fits[om].estimates else []
    if fishery.definition.assessment:
        replayed = Reproduction.of(fishery, om)
        pairs = {
            "Spawning biomass": (replayed.assessed, replayed.ours, unit),
            "Catch": (replayed.recorded_catch, replayed.our_catch, "t"),
        }
        figures = {"reproduction": reproduction(replayed.years, pairs, narrow)} | figures
        verdict, said = replayed.verdict(), [doubt for doubt in replayed.doubts() if doubt != replayed.verdict()]
    titles = TITLES | {"reproduction": REPRODUCTION}
    return Diagnostics(
        verdict=verdict,
        doubts=said,
        derived=derived,
        figures=[
            Shown(name=name, title=titles[name][0], help=titles[name][1], figure=figure)
            for name, figure in figures.items()
        ],
        can_diagnose=fresh and fishery.version is not None and not (profile or peeled),
    )
