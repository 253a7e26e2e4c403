"""A fishery's objectives: those of its file, with people's edits. Of two changes to one, the later holds."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import bindparam, select
from sqlalchemy.exc import IntegrityError

from hcrlab.errors import ConflictError, InputError, plain_errors
from hcrlab.fishery import Fishery
from hcrlab.fishery.definition import Objective
from hcrlab.language import tr, tr_noop
from hcrlab.performance.objectives import check
from hcrlab.store.database import Store
from hcrlab.store.tables import ObjectiveSet, checked_name

STALE = tr_noop("someone else has changed the objectives meanwhile. Close this form and open it again to see theirs")
_CURRENT = select(ObjectiveSet.revision, ObjectiveSet.objectives, ObjectiveSet.based_on).filter_by(
    fishery=bindparam("fishery")
)
Documents = list[dict[str, Any]]


def current(store: Store, fishery: Fishery) -> tuple[int, list[Objective]]:
    """With their revision, which is 0 until they are first edited."""
    for row in store.rows(_CURRENT, fishery=fishery.name):
        return _merged(fishery, *row)
    return 0, fishery.definition.objectives


def _merged(
    fishery: Fishery, revision: int, edits: Documents, based_on: Documents | None
) -> tuple[int, list[Objective]]:
    """The edits, but for each objective, known by its label, that the file has since added, changed or removed.

    Such a change counts as a revision, so that a form opened before it cannot undo it unseen.
    """
    edited, stated = list(map(Objective.model_validate, edits)), fishery.definition.objectives
    before = stated if based_on is None else list(map(Objective.model_validate, based_on))
    if before == stated:
        return revision, edited
    dropped = {objective.label for objective in before} - {objective.label for objective in stated}
    merged = {objective.label: objective for objective in edited if objective.label not in dropped}
    return revision + 1, list(
        (merged | {objective.label: objective for objective in stated if objective not in before}).values()
    )


def replace(store: Store, fishery: Fishery, revision: int, objectives: Sequence[Objective]) -> None:
    """`revision` is the one that was edited."""
    documents: list[dict[str, Any]] = []
    for number, objective in enumerate(objectives):
        with plain_errors(f"objectives.{number}."):
            check(objective, fishery)
            documents.append(objective.model_dump(mode="json") | {"label": checked_name(objective.label, "label")})
        if documents[-1]["label"] in [earlier["label"] for earlier in documents[:-1]]:
            raise InputError(f"objectives.{number}.label", tr("another objective has this name"))
    with store.writing() as session:
        row = session.get(ObjectiveSet, fishery.name, with_for_update=True) or ObjectiveSet(
            fishery=fishery.name, revision=0, objectives=[]
        )
        if _merged(fishery, row.revision, row.objectives, row.based_on)[0] != revision:
            raise ConflictError("revision", tr(STALE))
        row.revision, row.objectives = revision + 1, documents
        row.based_on = [objective.model_dump(mode="json") for objective in fishery.definition.objectives]
        session.add(row)
        try:
            session.flush()
        except IntegrityError:
            raise ConflictError("revision", tr(STALE)) from None
