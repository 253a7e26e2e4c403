"""A fishery's objectives as people have edited them. Until then they are those that it ships with."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import bindparam, select
from sqlalchemy.exc import IntegrityError

from hcrlab.errors import ConflictError, InputError, plain_errors
from hcrlab.fishery import Fishery
from hcrlab.fishery.definition import Objective
from hcrlab.performance.objectives import check
from hcrlab.store.database import Store
from hcrlab.store.tables import ObjectiveSet, checked_name

STALE = "someone else has changed the objectives meanwhile. Close this form and open it again to see theirs"
_CURRENT = select(ObjectiveSet.revision, ObjectiveSet.objectives).filter_by(fishery=bindparam("fishery"))


def current(store: Store, fishery: Fishery) -> tuple[int, list[Objective]]:
    """With their revision, which is 0 until they are first edited."""
    for revision, edited in store.rows(_CURRENT, fishery=fishery.name):
        return revision, [Objective.model_validate(found) for found in edited]
    return 0, fishery.definition.objectives


def replace(store: Store, fishery: Fishery, revision: int, objectives: Sequence[Objective]) -> None:
    """`revision` is the one that was edited."""
    documents: list[dict[str, Any]] = []
    for number, objective in enumerate(objectives):
        with plain_errors(f"objectives.{number}."):
            check(objective, fishery)
            documents.append(objective.model_dump(mode="json") | {"label": checked_name(objective.label, "label")})
        if documents[-1]["label"] in [earlier["label"] for earlier in documents[:-1]]:
            raise InputError(f"objectives.{number}.label", "another objective has this name")
    with store.writing() as session:
        row = session.get(ObjectiveSet, fishery.name, with_for_update=True) or ObjectiveSet(
            fishery=fishery.name, revision=0
        )
        if row.revision != revision:
            raise ConflictError("revision", STALE)
        row.revision, row.objectives = revision + 1, documents
        session.add(row)
        try:
            session.flush()
        except IntegrityError:
            raise ConflictError("revision", STALE) from None
