"""The rules that people have saved. Elsewhere one is asked for as `saved:ID`."""

import functools
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress

import orjson
from sqlalchemy import bindparam, func, select, update
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Session

from hcrlab.controls import Context
from hcrlab.errors import ConflictError, InputError, NotFoundError, quoted
from hcrlab.fishery import Fishery
from hcrlab.language import tr
from hcrlab.rules import Rule
from hcrlab.rules.candidate import Candidate
from hcrlab.rules.files import RuleFile
from hcrlab.store.database import Store
from hcrlab.store.tables import SavedRule, checked_name, folded

PREFIX = "saved:"
MAX_RULES, MAX_GUEST_RULES = 200, 10
GUEST, ADOPTED, REPLACED = "guest:", "Adopted:", "Replaced:"
SHARED = SavedRule.owner.is_(None) | ~SavedRule.owner.startswith(GUEST)
_VISIBLE = (SavedRule.fishery == bindparam("fishery"), SHARED | (SavedRule.owner == bindparam("viewer")))
# Asked for at every move of a slider, so it is built once.
_SEEN = select(SavedRule.id, SavedRule.name, SavedRule.document).where(*_VISIBLE).order_by(SavedRule.id)
_ADOPTED = (
    select(SavedRule.id, SavedRule.name, SavedRule.document)
    .where(SavedRule.fishery == bindparam("fishery"), SavedRule.adopted)
    .order_by(SavedRule.id.desc())
)


def save(store: Store, fishery: Fishery, name: str, rule: Rule, owner: str | None = None) -> Candidate:
    name = checked_name(name)
    rule.require_real()
    if folded(name).startswith(folded(ADOPTED)):
        problem = tr('only a meeting\'s decision can give a name that starts with "{prefix}"', prefix=ADOPTED)
        raise InputError("name", problem)
    with store.writing() as session:
        # Guests have room of their own, so that they cannot crowd anyone out.
        guest = owner and owner.startswith(GUEST)
        held = select(func.count()).where(
            SavedRule.fishery == fishery.name, SavedRule.owner == owner if guest else SHARED
        )
        if (session.scalar(held) or 0) >= (most := MAX_GUEST_RULES if guest else MAX_RULES):
            if guest:
                raise InputError("name", tr("a guest keeps at most {most} saved rules. Delete one first", most=most))
            raise InputError("name", tr("a fishery keeps at most {most} saved rules. Delete one first", most=most))
        seen = session.execute(_SEEN, {"fishery": fishery.name, "viewer": owner or ""})
        if name not in [taken for _, taken, _ in seen]:
            name = _unused(session, fishery.name, name)  # a guest's private rule may have it
        row = SavedRule(fishery=fishery.name, name=name, document=RuleFile.of(rule).model_dump(), owner=owner)
        session.add(row)
        try:
            session.flush()
        except IntegrityError:
            problem = tr("a rule named {name} is already saved. Choose another name", name=quoted(name))
            raise ConflictError("name", problem) from None
        return _candidate(row.id, row.name, row.document, fishery)


def _unused(session: Session, fishery: str, name: str) -> str:
    taken = set(session.scalars(select(SavedRule.name).filter_by(fishery=fishery)))
    names = (name[:80], *(f"{name[:72]} ({n})" for n in range(2, len(taken) + 2)))
    return next(numbered for numbered in names if numbered not in taken)


def adopt(session: Session, fishery: Fishery, name: str, rule: Rule, owner: str | None) -> str:
    """Save a rule as the one that is adopted, whatever the limit, and give what it is asked for by."""
    standing = select(SavedRule).filter_by(fishery=fishery.name, adopted=True)
    for row in session.scalars(standing).all():
        row.name, row.adopted = _unused(session, fishery.name, REPLACED + row.name.removeprefix(ADOPTED)), False
    name = _unused(session, fishery.name, f"{ADOPTED} {name}")
    document = RuleFile.of(rule).model_dump()
    session.add(row := SavedRule(fishery=fishery.name, name=name, document=document, owner=owner, adopted=True))
    session.flush()
    return f"{PREFIX}{row.id}"


def hand_over(session: Session, fishery: str, giver: str, taker: str) -> None:
    """From one guest's key to another."""
    session.execute(update(SavedRule).filter_by(fishery=fishery, owner=GUEST + giver).values(owner=GUEST + taker))


def listed(store: Store, fishery: Fishery, viewer: str | None = None) -> list[Candidate]:
    """Those of everyone with an account, and a guest's own."""
    return [entry for entry in _every(store, fishery, viewer) if isinstance(entry, Candidate)]


def adopted(store: Store, fishery: Fishery) -> Candidate | None:
    """The rule that a meeting last chose, unless it is deleted or does not fit this version of the fishery."""
    for number, name, document in store.rows(_ADOPTED, fishery=fishery.name):
        with suppress(InputError):
            return _candidate(number, name, document, fishery)
    return None


def baseline(store: Store, fishery: Fishery) -> Candidate:
    """What a rule is set against, unless another is named."""
    return adopted(store, fishery) or fishery.candidate()


def unfit(store: Store, fishery: Fishery) -> list[str]:
    """Why each rule that was saved for another version of the fishery is left out of this one."""
    return [entry for entry in _every(store, fishery) if isinstance(entry, str)]


def _every(store: Store, fishery: Fishery, viewer: str | None = None) -> Iterator[Candidate | str]:
    for number, name, document in store.rows(_SEEN, fishery=fishery.name, viewer=viewer or ""):
        try:
            yield _candidate(number, name, document, fishery)
        except InputError as error:
            yield f"The saved rule {quoted(name)} does not fit this version, and is left out. {error}"


def find(store: Store, fishery: Fishery, number: int, viewer: str | None) -> Candidate:
    with store.reading() as session:
        row = _row(session, fishery, number, viewer)
        return _candidate(row.id, row.name, row.document, fishery)


def owned(store: Store, fishery: Fishery, owner: str | None) -> set[int]:
    with store.reading() as session:
        return set(session.scalars(select(SavedRule.id).filter_by(fishery=fishery.name, owner=owner)))


def delete(store: Store, fishery: Fishery, number: int, viewer: str | None = None) -> str:
    """Gives its name."""
    with store.writing() as session:
        session.delete(row := _row(session, fishery, number, viewer))
        return row.name


def resolve(
    store: Store, fishery: Fishery, name: str | None, changes: Mapping[str, object], viewer: str | None
) -> Candidate:
    """A saved rule, a preset or a family, with any parameters changed."""
    saved = re.fullmatch(PREFIX + r"([0-9]{1,9})", name or "")
    if not saved:
        return fishery.candidate(name, changes)
    try:
        return find(store, fishery, int(saved[1]), viewer).changed(changes, fishery.context)
    except NotFoundError as error:
        raise InputError(error.field, error.problem) from None


def _row(session: Session, fishery: Fishery, number: int, viewer: str | None) -> SavedRule:
    """Another's private rule is answered for as one that does not exist."""
    query = select(SavedRule).where(SavedRule.id == number, *_VISIBLE)
    row = session.scalar(query, {"fishery": fishery.name, "viewer": viewer or ""}) if 0 < number < 2**31 else None
    if row is None:
        problem = tr("there is no saved rule {number} for this fishery. It may have been deleted", number=number)
        raise NotFoundError("rule", problem)
    return row


def _candidate(number: int, name: str, document: Mapping[str, object], fishery: Fishery) -> Candidate:
    return Candidate(f"{PREFIX}{number}", name, _built(orjson.dumps(document), fishery.context), "saved", number)


@functools.lru_cache(maxsize=1024)
def _built(document: bytes, context: Context) -> Rule:
    return RuleFile.model_validate_json(document).build(context)
