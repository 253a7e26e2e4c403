"""A fishery's data and models, and changes to them. Each change is a new version."""

from datetime import UTC, datetime
from typing import Annotated, Literal

from fastapi import APIRouter, Request
from pydantic import BaseModel, Field

from hcrlab.api.common import UPLOAD_BYTES, Body, FisheryInPath, TheStore
from hcrlab.api.executors import in_bulk_lane
from hcrlab.api.new_fishery import Files, Saved
from hcrlab.building.data import targets, with_new_data
from hcrlab.building.fits import keepable, keeping
from hcrlab.building.models import Factor, Levels, ModelEdit, factors_of, with_models, with_uncertainties
from hcrlab.errors import InputError
from hcrlab.fishery import Fishery
from hcrlab.fishery.definition import PastCatch
from hcrlab.fishery.tables import Columns
from hcrlab.jobs.refpoints import points_for
from hcrlab.loading.files import files_of, read_files
from hcrlab.refpoints.adoption import with_points
from hcrlab.store import Store, library, saved_rules
from hcrlab.store.tables import OwnFishery, checked_name

router = APIRouter(prefix="/fisheries/{name}", tags=["own fisheries"], max_body_size=UPLOAD_BYTES)


class VersionInfo(BaseModel):
    number: int
    note: str
    created_at: datetime


class Workings(BaseModel):
    name: str = Field(description="Without a version")
    versions: list[VersionInfo] = Field(description="The newest first; none for a bundled fishery")
    hidden: bool
    imported: bool = Field(description="It has an import report")
    start_year: int = Field(description="Earlier rows of the history serve only the rules")
    history: Columns
    past_catch: PastCatch
    series: dict[str, str] = Field(description="What new data can stand for, with labels")
    simulated: list[str] = Field(description="The labels of the indices that have no real series")
    agreed_tacs: list[float]
    base: dict[Factor, float]
    factors: dict[str, dict[Factor, float]] = Field(description="By operating model")
    fitted: list[str] = Field(description="The models that have something to estimate")
    uninformed: list[str] = Field(description="Those that run, though they have not been fitted to the real indices")
    kept: list[str] = Field(description="Those that run on estimates from before a change")
    keepable: list[str] = Field(description="Those whose earlier estimates could be kept without a new fit")
    why_not: dict[str, str] = Field(description="Why each model that cannot be run cannot")
    failed: list[str] = Field(description="Those whose fit did not converge")
    unfit_rules: list[str]
    text: str = Field(description="Its fishery.toml")


@router.get("/workings")
def workings(fishery: FisheryInPath, store: TheStore) -> Workings:
    definition = fishery.definition
    with store.reading() as session:
        rows, owned = library.versions(session, fishery.name), session.get(OwnFishery, fishery.name)
    return Workings(
        name=fishery.name,
        versions=[VersionInfo(number=r.number, note=r.note, created_at=r.created_at.replace(tzinfo=UTC)) for r in rows],
        hidden=bool(owned and owned.hidden),
        imported=definition.imported is not None,
        start_year=definition.start.year,
        history=fishery.document["history"],
        past_catch=definition.past_catch,
        series=targets(fishery),
        simulated=[index.label for name, index in fishery.indices.items() if name not in fishery.history.indices],
        agreed_tacs=definition.management.agreed_tacs,
        base=factors_of(definition),
        factors={om: factors_of(model) for om, model in fishery.models.items()},
        fitted=list(fishery.fittable),
        uninformed=[om for om in fishery.models if fishery.ignores_indices(om)],
        kept=[om for om, fit in fishery.fits.items() if fit.kept],
        keepable=keepable(fishery),
        failed=[om for om, fit in fishery.fits.items() if not fit.converged],
        why_not={om: why for om in fishery.models if (why := fishery.why_unfitted(om))},
        unfit_rules=saved_rules.unfit(store, fishery),
        text=files_of(fishery)["fishery.toml"].decode(),
    )


class NewData(Files):
    kind: Literal["data"]
    whole: bool = Field(False, description="An index keeps none of its old values")
    next_tac: float | None = Field(None, ge=0, le=1e9, allow_inf_nan=False)

    def made(self, fishery: Fishery, _: Store) -> tuple[Fishery, str]:
        changed = with_new_data(fishery, self.files, self.whole, self.next_tac)
        return changed, f"New data, to {changed.context.last_year}"


class NewModels(Body):
    kind: Literal["models"]
    models: list[ModelEdit] = Field(min_length=1, max_length=100)

    def made(self, fishery: Fishery, _: Store) -> tuple[Fishery, str]:
        return with_models(fishery, self.models), "The operating models were edited"


class Uncertainties(Body):
    kind: Literal["uncertainties"]
    levels: dict[Factor, Levels]
    crossed: bool = True

    def made(self, fishery: Fishery, _: Store) -> tuple[Fishery, str]:
        return with_uncertainties(fishery, self.levels, self.crossed), "A new reference set"


class NewText(Body):
    kind: Literal["text"]
    text: str

    def made(self, fishery: Fishery, _: Store) -> tuple[Fishery, str]:
        changed = read_files(files_of(fishery) | {"fishery.toml": self.text.encode(errors="replace")})
        if changed.name != fishery.name:
            raise InputError("fishery.toml, name", "cannot be changed. Make a copy instead")
        return changed, "fishery.toml was edited"


class Keep(Body):
    kind: Literal["keep"]

    def made(self, fishery: Fishery, _: Store) -> tuple[Fishery, str]:
        return keeping(fishery), "The earlier estimates were kept, without a new fit"


class Restore(Body):
    kind: Literal["restore"]
    number: int = Field(ge=1, lt=10**9)

    def made(self, fishery: Fishery, store: Store) -> tuple[Fishery, str]:
        return library.load(store, f"{fishery.name}@{self.number}"), f"Back to version {self.number}"


class AdoptPoints(Body):
    kind: Literal["reference_points"]
    job: int = Field(description="The simulation that found them")

    def made(self, fishery: Fishery, store: Store) -> tuple[Fishery, str]:
        changed = with_points(fishery, points_for(store, self.job, fishery))
        return changed, f"The reference points of job {self.job} were adopted"


Change = NewData | NewModels | Uncertainties | NewText | Keep | Restore | AdoptPoints


class Edit(Body):
    version: int = Field(description="The one that was edited. If it is no longer the latest, the answer is 409")
    change: Annotated[Change, Field(discriminator="kind")]
    note: str = ""


@router.post("/versions", status_code=201)
async def change_fishery(body: Edit, fishery: FisheryInPath, store: TheStore, request: Request) -> Saved:
    def work() -> Saved:
        library.require_latest(fishery, body.version)
        changed, note = body.change.made(fishery, store)
        note += f": {checked_name(body.note, 'note')}" if body.note.strip() else ""
        request.state.visitor.details.append(f"version {body.version + 1}. {note}")
        return Saved(name=fishery.name, version=library.save(store, changed, note, body.version))

    return await in_bulk_lane(request, work)


class Listing(Body):
    hidden: bool


@router.put("/listing", status_code=204)
def list_or_hide(body: Listing, fishery: FisheryInPath, store: TheStore) -> None:
    """A hidden fishery is left out of the list. Nothing is deleted."""
    library.hide(store, fishery.name, body.hidden)
