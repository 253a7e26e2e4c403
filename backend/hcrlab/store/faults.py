"""Why a database cannot be used, and what to do about it."""

import json
import sqlite3
from typing import Any

from hcrlab.errors import HcrlabError
from hcrlab.language import tr


class StoreError(HcrlabError):
    """The database cannot be used just now."""


class NewerDatabaseError(StoreError):
    """Waiting will not help."""


class UnwritableError(StoreError):
    """Its disk is full or read-only, which someone can mend."""


class DamagedValueError(StoreError):
    """One stored value cannot be read, though the rest of the database may be sound."""


SAFE = "Nothing that was stored is lost"
FULL = f"cannot be written, since its disk is full. {SAFE}. Free some space"
FAILING = f"cannot be written. Its disk may be full, or failing. {SAFE}. Free some space, or check the disk"
READ_ONLY = "cannot be written: it or its folder is read-only, or is not yours. Allow writing to both"
DAMAGED = (
    "is damaged. Stop hcrlab, move the file and any -wal and -shm files beside it to a safe place, "
    "and load a backup with `hcrlab restore`"
)
NEWER = "was written by a newer release of hcrlab. Upgrade hcrlab to open it"
# By the start of SQLite's name for the fault, or by PostgreSQL's code.
KNOWN: dict[tuple[str, ...], tuple[type[StoreError], str]] = {
    ("SQLITE_FULL", "53100"): (UnwritableError, FULL),
    ("SQLITE_IOERR_WRITE", "SQLITE_IOERR_SHM", "SQLITE_IOERR_FSYNC", "SQLITE_IOERR_TRUNC"): (UnwritableError, FAILING),
    ("SQLITE_READONLY", "SQLITE_CANTOPEN"): (UnwritableError, READ_ONLY),
    ("25006",): (UnwritableError, "is read-only. Allow writing to it"),
    ("SQLITE_CORRUPT", "SQLITE_NOTADB"): (StoreError, DAMAGED),
}


def explanation(where: object, error: BaseException) -> StoreError:
    """`error` is the driver's own."""
    code = getattr(error, "sqlite_errorname", None) or getattr(error, "sqlstate", None) or ""
    cause = str(error).strip().partition("\n")[0]
    if isinstance(error, sqlite3.Error) and cause.startswith("Could not decode"):
        return damaged_value()
    if code.startswith(("SQLITE_BUSY", "55P03", "40P01")):
        return busy(where)
    for codes, (kind, words) in KNOWN.items():
        if code.startswith(codes):
            return kind(f"the database {where} {words}")
    return StoreError(f"the database {where} cannot be used: {cause}")


def busy(where: object) -> StoreError:
    return StoreError(
        tr(
            "the database {where} is busy, and did not answer in time. Nothing that was stored is lost. Try again",
            where=where,
        )
    )


def damaged_value() -> DamagedValueError:
    return DamagedValueError(
        "something stored in the database is damaged. If it is a job's result, run the job again. "
        "Otherwise load a backup with `hcrlab restore`"
    )


def stored_json(text: str | bytes) -> Any:
    try:
        return json.loads(text)
    except ValueError:
        raise damaged_value() from None
