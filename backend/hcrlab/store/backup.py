"""Copying a whole database. A backup is a SQLite file, whichever database it came from."""

import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

from sqlalchemy import Connection, Table, func, select, text

from hcrlab.errors import InputError
from hcrlab.settings import Settings
from hcrlab.store.database import Store, StoreError, open_store
from hcrlab.store.tables import Base, Worker

TABLES = [table for table in Base.metadata.sorted_tables if table is not Worker.__table__]
ROWS_AT_ONCE = 16  # a row may hold megabytes

Counts = dict[str, int]


def back_up(store: Store, path: Path) -> Counts:
    """One consistent moment of a database that may be in use. The file appears only when it is whole."""
    try:
        with tempfile.TemporaryDirectory(dir=path.parent) as folder:
            partial = Path(folder) / "backup.sqlite"
            with closing(_open_file(partial)) as target:
                counts = _copy(store, target, replace=False)
            with closing(sqlite3.connect(partial)) as connection:
                connection.execute("PRAGMA journal_mode = DELETE")  # so that it is one file
            partial.replace(path)
    except OSError as error:
        raise InputError(str(path), f"cannot be written: {error.strerror}") from None
    return counts


def restore(store: Store, path: Path, replace: bool) -> Counts:
    """All or nothing. The file, which may be a laptop's own hcrlab.sqlite, is only read."""
    if not path.is_file():
        raise InputError(str(path), "there is no such file")
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder) / "backup.sqlite"
        try:
            read_only = f"{path.resolve().as_uri()}?mode=ro"
            with closing(sqlite3.connect(read_only, uri=True)) as given, closing(sqlite3.connect(copy)) as own:
                given.execute("SELECT version_num FROM alembic_version")
                given.backup(own)
                if (damage := own.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
                    raise sqlite3.DatabaseError(damage)
            source = _open_file(copy)
        except (sqlite3.Error, StoreError) as error:
            raise InputError(str(path), f"is not a backup that this release can read: {error}") from None
        with closing(source):
            return _copy(source, store, replace)


def _open_file(path: Path) -> Store:
    return open_store(Settings(database_url=f"sqlite:///{path}"))


def _copy(source: Store, target: Store, replace: bool) -> Counts:
    counts = {}
    with source.explained(), source.engine.connect() as reader, target.writing() as session:
        if reader.dialect.name == "postgresql":
            reader.execution_options(isolation_level="REPEATABLE READ")
        writer = session.connection()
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
