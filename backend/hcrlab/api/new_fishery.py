"""Bringing a fishery: from tables and a form, from its one file, or as a copy of another."""

from typing import Any

from fastapi import APIRouter, Request, Response
from pydantic import Base64Bytes, BaseModel, Field

from hcrlab.api.common import UPLOAD_BYTES, Body, FisheryInPath, TheStore, as_download
from hcrlab.api.executors import in_bulk_lane
from hcrlab.building.form import Form
from hcrlab.building.new import new_fishery
from hcrlab.building.preview import TablePreview, preview
from hcrlab.bundled.example import example_files, example_form, example_history
from hcrlab.fishery import Fishery
from hcrlab.fishery.schema import fishery_schema
from hcrlab.importing.uploads import MAX_FILES, Upload
from hcrlab.loading.archive import from_archive, to_archive
from hcrlab.loading.files import read_files
from hcrlab.store import Store, library, objectives
from hcrlab.store.tables import checked_name

router = APIRouter(tags=["own fisheries"], max_body_size=UPLOAD_BYTES)

ZIP: dict[int | str, dict[str, Any]] = {200: {"description": "A zip of its folder", "content": {"application/zip": {}}}}


class Files(Body):
    files: list[Upload] = Field(min_length=1, max_length=MAX_FILES)


class NewFishery(Files):
    form: Form


class OneFile(Body):
    name: str = Field(min_length=1, max_length=255, description="Only ever shown")
    content: Base64Bytes


class Copy(Body):
    title: str


class Example(BaseModel):
    table: str = Field(description="The text of history.csv")
    form: Form


class Saved(BaseModel):
    name: str
    version: int


@router.post("/tables")
async def read_tables(body: Files, request: Request) -> list[TablePreview]:
    """How each table is read. Nothing is stored."""
    return await in_bulk_lane(request, lambda: preview(body.files))


@router.post("/fisheries", status_code=201)
async def create_fishery(body: NewFishery, store: TheStore, request: Request) -> Saved:
    def work() -> Saved:
        simulated = body.form.simulated or any(file.content == example_history() for file in body.files)
        form = body.form.model_copy(update={"title": checked_name(body.form.title, "title"), "simulated": simulated})
        fishery = new_fishery(library.free_name(store, form.title), form, body.files)
        request.state.visitor.details.append(fishery.name)
        return Saved(name=fishery.name, version=library.save(store, fishery, "Made from tables", 0))

    return await in_bulk_lane(request, work)


def save_as_new(store: Store, fishery: Fishery, note: str, **changes: Any) -> Saved:
    name = library.free_name(store, changes.get("title", fishery.name))
    definition = fishery.document["definition"] | changes | {"name": name}
    return Saved(
        name=name, version=library.save(store, Fishery(**fishery.document | {"definition": definition}), note, 0)
    )


@router.post("/fishery-files", status_code=201)
async def upload_fishery(body: OneFile, store: TheStore, request: Request) -> Saved:
    """It never replaces a fishery: if its name is taken, it gets another."""
    request.state.visitor.details.append(body.name)
    note = f"Uploaded from {checked_name(body.name[-80:])}"
    return await in_bulk_lane(request, lambda: save_as_new(store, from_archive(body.name, body.content), note))


@router.post("/example-fishery", status_code=201)
async def add_example(store: TheStore, request: Request) -> Saved:
    """What `hcrlab new` writes. Its data are simulated."""
    return await in_bulk_lane(request, lambda: save_as_new(store, read_files(example_files("example")), "The example"))


@router.get("/example-fishery/history.csv", response_class=Response)
async def example_table(request: Request) -> Response:
    content = await in_bulk_lane(request, example_history)
    return as_download(content, "text/csv; charset=utf-8", "simulated-history", "csv")


@router.get("/example-fishery/form", response_model_exclude_none=True)
async def example_answers(request: Request) -> Example:
    """The simulated table, and the biology that it was simulated from."""
    return await in_bulk_lane(request, lambda: Example(table=example_history().decode(), form=example_form()))


def _current_objectives(store: Store, fishery: Fishery) -> dict[str, Any]:
    """Those that were edited on the Tune screen go with the fishery."""
    revision, current = objectives.current(store, fishery)
    return (
        {"objectives": [objective.model_dump(mode="json", exclude_defaults=True) for objective in current]}
        if revision
        else {}
    )


@router.post("/fisheries/{name}/copies", status_code=201)
def copy_fishery(body: Copy, fishery: FisheryInPath, store: TheStore) -> Saved:
    title, note = checked_name(body.title, "title"), f"Copied from {fishery.definition.title}"
    return save_as_new(store, fishery, note, title=title, **_current_objectives(store, fishery))


@router.get("/fisheries/{name}/file", response_class=Response, responses=ZIP)
def fishery_file(fishery: FisheryInPath, store: TheStore) -> Response:
    """For another server, or for `hcrlab run`."""
    stem = fishery.name + (f"-v{fishery.version}" if fishery.version else "")
    whole = Fishery(
        **fishery.document | {"definition": fishery.document["definition"] | _current_objectives(store, fishery)}
    )
    return as_download(to_archive(whole), "application/zip", stem, "zip")


@router.get("/fishery.schema.json")
def schema_of_a_fishery() -> dict[str, Any]:
    """The JSON Schema of fishery.toml."""
    return fishery_schema()
