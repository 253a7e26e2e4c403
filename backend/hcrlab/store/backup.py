"""Copying a whole database. A backup is a SQLite file, whichever database it came from."""

import os
import shutil
import sqlite3
import tempfile
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from urllib.parse import quote

from sqlalchemy import Connection, Table, func, select, text

from hcrlab.errors import InputError
from hcrlab.store.database import Store, open_file
from hcrlab.store.faults import NEWER, NewerDatabaseError, StoreError, UnwritableError
from hcrlab.store.tables import Base, Worker

TABLES = [table for table in Base.metadata.sorted_tables if table is not Worker.__table__]
ROWS_AT_ONCE = 16  # a row may hold megabytes

Counts = dict[str, int]


def back_up(store: Store, path: Path) -> Counts:
    """One consistent moment of a database that may be in use. The file appears only once it has been read back."""
    try:
        with tempfile.TemporaryDirectory(dir=path.parent.resolve()) as folder, ExitStack() as opened:
            partial = Path(folder) / "backup.sqlite"
            try:
                store.migrate()
            except UnwritableError:
                if store.file is None:
                    raise
                # A full or read-only disk is just when a backup is wanted.
                store = opened.enter_context(closing(_private_copy(store.file, Path(folder))))
            with closing(open_file(partial)) as target:
                counts = _copy(store, target, replace=False)
            with closing(sqlite3.connect(partial)) as connection:
                connection.execute("PRAGMA journal_mode = DELETE")  # so that it is one file
            if not _reads_back(partial, counts):
                raise InputError(str(path), "was not made, since the copy did not read back whole. Try another disk")
            partial.replace(path)
    except OSError as error:
        raise InputError(str(path), f"cannot be written: {error.strerror}") from None
    except (UnwritableError, sqlite3.OperationalError):
        raise InputError(str(path), "cannot be written. Its disk may be full") from None
    return counts


def restore(store: Store, path: Path, replace: bool) -> Counts:
    """All or nothing. The file, which may be a laptop's own hcrlab.sqlite, is only read."""
    if not path.is_file():
        raise InputError(str(path), "there is no such file")
    with tempfile.TemporaryDirectory() as folder, closing(_private_copy(path, Path(folder))) as source:
        return _copy(source, store, replace)


def _private_copy(path: Path, folder: Path) -> Store:
    """A SQLite file's content, checked and migrated in another folder."""
    copy = folder / "copy.sqlite"
    try:
        try:
            with closing(_read_only(path)) as given, closing(sqlite3.connect(copy)) as private:
                given.backup(private)
        except sqlite3.OperationalError:
            # Even to read, SQLite must make a file beside it. If it cannot, no one has the database open.
            shutil.copyfile(path, copy)
            with suppress(FileNotFoundError):
                shutil.copyfile(f"{path}-wal", f"{copy}-wal")
        with closing(sqlite3.connect(copy)) as private:
            private.execute("SELECT version_num FROM alembic_version")
        return open_file(copy)
    except OSError as error:
        raise InputError(str(path), f"cannot be copied to {folder.parent}: {error.strerror}") from None
    except UnwritableError:
        raise InputError(str(path), f"cannot be copied to {folder.parent}. That disk may be full") from None
    except NewerDatabaseError:
        raise InputError(str(path), NEWER) from None
    except (sqlite3.Error, StoreError):
        raise InputError(str(path), "is not a backup that can be read. It is damaged, or is another file") from None


def _reads_back(path: Path, counts: Counts) -> bool:
    """Whether the file is sound, and has every row that was copied."""
    try:
        with closing(_read_only(path)) as file:
            counted = {name: file.execute(f"SELECT count(*) FROM {name}").fetchone()[0] for name in counts}
            return counted == counts and file.execute("PRAGMA integrity_check(1)").fetchone() == ("ok",)
    except sqlite3.Error:
        return False


def _read_only(path: Path) -> sqlite3.Connection:
    # With no host in it, which SQLite would refuse for a Windows share.
    return sqlite3.connect(f"file:{quote(os.fsencode(path.resolve()), safe='')}?mode=ro", uri=True)


def _copy(source: Store, target: Store, replace: bool) -> Counts:
    counts = {}
    with source.reading() as reading, target.writing() as writing:
        reader, writer = reading.connection(), writing.connection()
        if reader.dialect.name == "postgresql":
            reader.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        for connection in (reader, writer):
            if connection.dialect.name == "postgresql":  # each is idle for as long as the other's disk takes
                connection.exec_driver_sql("SET LOCAL idle_in_transaction_session_timeout = 0")
        if not replace and any(writer.scalar(select(func.count()).select_from(table)) for table in TABLES):
            raise InputError("--replace", "the database already holds work. Back it up, then add this to discard it")
        for table in reversed(TABLES):
            writer.execute(table.delete())
        for table in TABLES:
            counts[table.name] = 0
            rows = reader.execute(select(table).execution_options(yield_per=ROWS_AT_ONCE))
            for some in rows.mappings().partitions():
                writer.execute(table.insert(), [dict(row) for row in some])
                counts[table.name] += len(some)
            if table.autoincrement_column is not None:
                # Not just the highest id present: a deleted row's id must never be given out again.
                _set_last_id(writer, table, max(_last_id(reader, table), _last_id(writer, table)))
    return counts


def _last_id(connection: Connection, table: Table) -> int:
    query = "SELECT seq FROM sqlite_sequence WHERE name = :name"
    if connection.dialect.name == "postgresql":
        query = "SELECT pg_sequence_last_value(pg_get_serial_sequence(:name, 'id'))"
    return int(connection.scalar(text(query), {"name": table.name}) or 0)


def _set_last_id(connection: Connection, table: Table, last: int) -> None:
    statements = ["DELETE FROM sqlite_sequence WHERE name = :name", "INSERT INTO sqlite_sequence VALUES (:name, :last)"]
    if connection.dialect.name == "postgresql":
        statements = ["SELECT setval(pg_get_serial_sequence(:name, 'id'), :last)"]
    for statement in statements if last else []:
        connection.execute(text(statement), {"name": table.name, "last": last})
