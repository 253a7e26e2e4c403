"""A fishery's objectives."""

from fastapi import APIRouter
from pydantic import BaseModel, Field

from hcrlab.api.common import Body, FisheryInPath, TheStore, TheVisitor
from hcrlab.fishery.definition import Objective
from hcrlab.store import meetings, objectives

router = APIRouter(prefix="/fisheries/{name}/objectives", tags=["objectives"])


class ObjectivesEdit(Body):
    revision: int = Field(description="The one that was edited. If it is no longer the latest, the answer is 409")
    objectives: list[Objective] = Field(max_length=20)


class ObjectivesInfo(BaseModel):
    revision: int
    objectives: list[Objective]
    shipped: list[Objective]
    labels: list[str] = Field(description="Those of `objectives`, in the reader's language")


@router.get("")
def read_objectives(fishery: FisheryInPath, store: TheStore) -> ObjectivesInfo:
    revision, current = objectives.current(store, fishery)
    labels = [fishery.definition.translated(objective.label) for objective in current]
    return ObjectivesInfo(revision=revision, objectives=current, shipped=fishery.definition.objectives, labels=labels)


@router.put("")
def replace_objectives(
    body: ObjectivesEdit, fishery: FisheryInPath, store: TheStore, visitor: TheVisitor
) -> ObjectivesInfo:
    objectives.replace(store, fishery, body.revision, body.objectives)
    meetings.touch(store, fishery.name)
    visitor.details.append(
        "; ".join(objective.model_dump_json(exclude_defaults=True) for objective in body.objectives) or "none"
    )
    return read_objectives(fishery, store)
