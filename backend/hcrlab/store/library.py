"""The fisheries that a server has: the bundled ones, and people's own in numbered versions.

NAME means a fishery's latest version, and NAME@3 its third. A name is never treated as a path.
"""

import re
import threading
import unicodedata
from collections.abc import Sequence

from cachetools import LRUCache
from sqlalchemy import select
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Session

from hcrlab.errors import ConflictError, InputError, NotFoundError, quoted, unknown
from hcrlab.fishery import Fishery, bundled_names
from hcrlab.loading import load_bundled, ready
from hcrlab.loading.files import files_of, read_files
from hcrlab.store.database import Store
from hcrlab.store.tables import FisheryVersion, OwnFishery

STALE = "someone has saved a newer version meanwhile. Reload the page to see it, and make your change again"
BUNDLED = frozenset(bundled_names())

_loaded: LRUCache[tuple[str, int], Fishery] = LRUCache(16)
_lock = threading.Lock()


def load(store: Store, name: str) -> Fishery:
    if name in BUNDLED:
        return load_bundled(name)
    with store.reading() as session:
        return load_in(session, name)


def load_in(session: Session, name: str) -> Fishery:
    parts = re.fullmatch(r"([\w-]{1,40})(?:@([0-9]{1,9}))?", name, re.ASCII)
    owned = parts and session.get(OwnFishery, parts[1])
    if not parts or not owned:
        raise unknown("fishery", "fishery", name, [*bundled_names(), *(row.name for row in listed(session))])
    row = session.get(FisheryVersion, (owned.name, int(parts[2] or owned.latest)))
    if row is None:
        raise InputError("fishery", f"{owned.name} has versions 1 to {owned.latest}")
    with _lock:
        if (row.digest, row.number) not in _loaded:
            _loaded[row.digest, row.number] = Fishery(**row.document, version=row.number)
        return _loaded[row.digest, row.number]


def listed(session: Session) -> Sequence[OwnFishery]:
    return session.scalars(select(OwnFishery).where(~OwnFishery.hidden).order_by(OwnFishery.title)).all()


def versions(session: Session, name: str) -> Sequence[FisheryVersion]:
    """The newest first."""
    return session.scalars(select(FisheryVersion).filter_by(fishery=name).order_by(FisheryVersion.number.desc())).all()


def free_name(store: Store, title: str) -> str:
    """A name for links and commands, made from a title."""
    plain = unicodedata.normalize("NFKD", title).encode("ascii", "ignore").decode().lower()
    stem = re.sub(r"^[^a-z]+", "", "-".join(re.findall(r"[a-z0-9]+", plain)))[:34].strip("-") or "fishery"
    with store.reading() as session:
        taken = BUNDLED | set(session.scalars(select(OwnFishery.name)))
    return next(name for name in (stem, *(f"{stem}-{n}" for n in range(2, len(taken) + 2))) if name not in taken)


def require_latest(fishery: Fishery, edited: int | None) -> None:
    if fishery.version is None:
        raise InputError("fishery", "a bundled fishery cannot be changed. Make a copy first")
    if edited not in (None, fishery.version):
        raise ConflictError("version", STALE)


def as_stored(fishery: Fishery) -> Fishery:
    """Checked, and as its own file gives it back, so that a download is exactly what was simulated."""
    return read_files(files_of(ready(fishery)))


def save(store: Store, fishery: Fishery, note: str, edited: int) -> int:
    """Gives the new version's number. `edited` is the one that was changed, or 0 for a new fishery."""
    fishery = as_stored(fishery)
    with store.writing() as session:
        return add_version(session, fishery, note, edited)


def keep_current(store: Store, fishery: Fishery, note: str) -> int:
    """Save a version unless one is exactly this, and give its number. Later work in the browser stays the latest."""
    fishery = as_stored(fishery)
    with store.writing() as session:
        kept = versions(session, fishery.name)
        same = next((row.number for row in kept if row.digest == fishery.digest), None)
        return same or add_version(session, fishery, note, len(kept))


def add_version(session: Session, fishery: Fishery, note: str, edited: int) -> int:
    name, definition = fishery.name, fishery.definition
    if name in BUNDLED:
        raise InputError("name", f"{quoted(name)} is a bundled fishery. Give your copy another name in fishery.toml")
    owned = session.get(OwnFishery, name, with_for_update=True) or OwnFishery(name=name, latest=0)
    if owned.latest != edited:
        raise ConflictError("version", STALE)
    owned.title, owned.description, owned.latest, owned.hidden = (
        definition.title,
        definition.description,
        edited + 1,
        False,
    )
    session.add(owned)
    try:
        session.flush()
    except IntegrityError:
        raise ConflictError("version", STALE) from None
    session.add(
        FisheryVersion(fishery=name, number=edited + 1, document=fishery.document, digest=fishery.digest, note=note)
    )
    return edited + 1


def hide(store: Store, name: str, hidden: bool) -> None:
    """Take a fishery off the list. Nothing is deleted, and links to it still open."""
    with store.writing() as session:
        owned = session.get(OwnFishery, name)
        if owned is None:
            raise NotFoundError("fishery", "only your own fisheries can be taken off the list")
        owned.hidden = hidden
