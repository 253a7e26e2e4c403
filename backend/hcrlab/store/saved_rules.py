"""The rules that people have saved. Elsewhere one is asked for as `saved:ID`."""

import re
from collections.abc import Iterator, Mapping

from sqlalchemy import func, select
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Session

from hcrlab.errors import ConflictError, InputError, NotFoundError, quoted
from hcrlab.fishery import Fishery
from hcrlab.rules import Rule
from hcrlab.rules.candidate import Candidate
from hcrlab.rules.files import RuleFile
from hcrlab.store.database import Store
from hcrlab.store.tables import SavedRule, checked_name

PREFIX = "saved:"
MOST_RULES = 200


def save(store: Store, fishery: Fishery, name: str, rule: Rule) -> Candidate:
    name = checked_name(name)
    with store.writing() as session:
        if (session.scalar(select(func.count()).where(SavedRule.fishery == fishery.name)) or 0) >= MOST_RULES:
            raise InputError("name", f"a fishery keeps at most {MOST_RULES} saved rules. Delete one first")
        row = SavedRule(fishery=fishery.name, name=name, document=RuleFile.of(rule).model_dump())
        session.add(row)
        try:
            session.flush()
        except IntegrityError:
            raise ConflictError("name", f"a rule named {quoted(name)} is already saved. Choose another name") from None
        return _candidate(row, fishery)


def listed(store: Store, fishery: Fishery) -> list[Candidate]:
    return [found for found in _every(store, fishery) if isinstance(found, Candidate)]


def unfit(store: Store, fishery: Fishery) -> list[str]:
    """Why each rule that was saved for another version of the fishery is left out of this one."""
    return [found for found in _every(store, fishery) if isinstance(found, str)]


def _every(store: Store, fishery: Fishery) -> Iterator[Candidate | str]:
    with store.reading() as session:
        rows = session.scalars(select(SavedRule).where(SavedRule.fishery == fishery.name).order_by(SavedRule.id)).all()
    for row in rows:
        try:
            yield _candidate(row, fishery)
        except InputError as error:
            yield f"The saved rule {quoted(row.name)} does not fit this version, and is left out. {error}"


def find(store: Store, fishery: Fishery, number: int) -> Candidate:
    with store.reading() as session:
        return _candidate(_row(session, fishery, number), fishery)


def delete(store: Store, fishery: Fishery, number: int) -> None:
    with store.writing() as session:
        session.delete(_row(session, fishery, number))


def resolve(store: Store, fishery: Fishery, name: str | None, changes: Mapping[str, object]) -> Candidate:
    """A saved rule, a preset or a family, with any parameters changed."""
    saved = re.fullmatch(PREFIX + r"([0-9]{1,9})", name or "")
    if not saved:
        return fishery.candidate(name, changes)
    try:
        return find(store, fishery, int(saved[1])).changed(changes, fishery.context)
    except NotFoundError as error:
        raise InputError(error.field, error.problem) from None


def _row(session: Session, fishery: Fishery, number: int) -> SavedRule:
    row = session.get(SavedRule, number) if 0 < number < 2**31 else None
    if row is None or row.fishery != fishery.name:
        raise NotFoundError("rule", f"there is no saved rule {number} for this fishery. It may have been deleted")
    return row


def _candidate(row: SavedRule, fishery: Fishery) -> Candidate:
    rule = RuleFile.model_validate(row.document).build(fishery.context)
    return Candidate(f"{PREFIX}{row.id}", row.name, rule, "saved", row.id)
