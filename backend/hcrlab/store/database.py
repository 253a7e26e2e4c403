"""Opening the database, and bringing it up to this release."""

import functools
import sqlite3
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from alembic import command
from alembic.config import Config
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import URL, Connection, Engine, Row, Select, create_engine, event, make_url, text
from sqlalchemy.exc import ArgumentError, DBAPIError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError
from sqlalchemy.orm import Session

from hcrlab.errors import InputError
from hcrlab.settings import Settings
from hcrlab.store.faults import DAMAGED, NEWER, busy, explanation, stored_json
from hcrlab.store.faults import NewerDatabaseError as NewerDatabaseError
from hcrlab.store.faults import StoreError as StoreError
from hcrlab.store.read_cache import ReadCache

TURN_LOCK = 0x68_63_72_6C  # any number that all processes agree on
CONNECTIONS, KEPT_OPEN = 15, 5
BUSY_SECONDS = 30  # the longest wait for a connection or a lock
IDLE_SECONDS = 20  # PostgreSQL then ends a silent transaction, in time for those that wait on its locks


class Store:
    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self._writer = engine.execution_options(writes=True)
        self._thread = threading.local()
        self._write_lock = threading.Lock()
        self.cache = ReadCache(self.file)

    @property
    def file(self) -> Path | None:
        """Where a SQLite database is."""
        return Path(self.engine.url.database or "") if self.engine.dialect.name == "sqlite" else None

    @property
    def where(self) -> str:
        """For a message, so without any password."""
        return str(self.file or self.engine.url.set(drivername="postgresql", query={}).render_as_string())

    @contextmanager
    def reading(self) -> Iterator[Session]:
        with self._one_connection(), Session(self.engine) as session:
            yield session

    def rows(self, query: Select[*tuple[Any, ...]], **values: object) -> Sequence[Row[*tuple[Any, ...]]]:
        """For what is asked at every move of a slider. The rows are kept and shared, so do not change them."""
        kept, key = self.cache.entries(), (query, *values.items())
        with self._one_connection():
            if key not in kept:
                with self.engine.connect() as connection:
                    kept[key] = connection.execute(query, values).all()
        rows: Sequence[Row[*tuple[Any, ...]]] = kept[key]
        return rows

    @contextmanager
    def writing(self, alone: bool = False) -> Iterator[Session]:
        """A transaction that commits at the end of the block. In SQLite it is the only writer from its start.

        In PostgreSQL, those that ask to be `alone` take turns.
        """
        with self._transaction(alone) as session:
            # A newer release may have opened the database since this process did.
            self._refuse_newer(session.connection().exec_driver_sql("SELECT version_num FROM alembic_version").scalar())
            yield session

    @contextmanager
    def _transaction(self, alone: bool) -> Iterator[Session]:
        session = Session(self._writer, expire_on_commit=False)
        with self._one_connection(), self._turn_to_write(), session, session.begin():
            if alone and self.engine.dialect.name == "postgresql":
                session.execute(text("SELECT pg_advisory_xact_lock(:key)"), {"key": TURN_LOCK})
            yield session

    @contextmanager
    def _turn_to_write(self) -> Iterator[None]:
        """SQLite's writers poll for its lock, so that some starve, each holding a connection. Here they queue."""
        if self.engine.dialect.name != "sqlite":
            yield
        elif not self._write_lock.acquire(timeout=BUSY_SECONDS):
            raise busy(self.where)
        else:
            try:
                yield
            finally:
                self._write_lock.release()

    @contextmanager
    def _one_connection(self) -> Iterator[None]:
        """Around every use of a connection. Its faults are put in words.

        A thread that asked for a second would wait for ever once the others were all waiting on its locks. That
        happens only under load, so it is refused always, and any test of such code fails.
        """
        if getattr(self._thread, "connected", False):
            raise RuntimeError("a second connection was asked for while one is held. Pass the session on instead")
        self._thread.connected = True
        try:
            yield
        except PoolTimeoutError as error:
            raise busy(self.where) from error
        except (DBAPIError, sqlite3.Error) as error:
            raise explanation(self.where, getattr(error, "orig", error)) from error
        finally:
            self._thread.connected = False

    def check(self) -> None:
        """Refuse a damaged SQLite file, which writing to would damage further. This reads the whole file."""
        with self._one_connection(), self.engine.connect() as connection:
            if self.file and connection.exec_driver_sql("PRAGMA quick_check(1)").scalar() != "ok":
                raise StoreError(f"the database {self.where} {DAMAGED}")

    def migrate(self, revision: str = "head") -> None:
        """Safe when several processes start together: they take turns."""
        self.check()
        config = _migrations()
        with self._transaction(alone=True) as session:
            connection = config.attributes["connection"] = session.connection()
            self._refuse_newer(MigrationContext.configure(connection).get_current_revision())
            command.upgrade(config, revision)
            # SQLite opens a read-only file without complaint, and objects only to a write.
            connection.exec_driver_sql("DELETE FROM alembic_version WHERE 1 = 0")

    def _refuse_newer(self, revision: str | None) -> None:
        if revision and revision not in _revisions():
            raise NewerDatabaseError(f"the database {self.where} {NEWER}")

    def close(self) -> None:
        self.cache.close()
        self.engine.dispose()


def _migrations() -> Config:
    config = Config()
    config.set_main_option("script_location", str(Path(__file__).parent / "migrations").replace("%", "%%"))
    return config


@functools.cache
def _revisions() -> set[str]:
    return {script.revision for script in ScriptDirectory.from_config(_migrations()).walk_revisions()}


def open_store(settings: Settings) -> Store:
    return _migrated(connect(settings))


def open_file(path: Path) -> Store:
    return _migrated(_connect(_file_url(path)))


def _migrated(store: Store) -> Store:
    try:
        store.migrate()
    except StoreError:
        store.close()
        raise
    return store


def connect(settings: Settings) -> Store:
    return _connect(_url(settings))


def _connect(url: URL) -> Store:
    pool = {"pool_size": KEPT_OPEN, "max_overflow": CONNECTIONS - KEPT_OPEN, "pool_timeout": BUSY_SECONDS}
    if url.get_backend_name() == "postgresql":
        # A host that vanishes sends no reset, and would otherwise be waited on for hours.
        options = {"connect_timeout": 5, "keepalives_idle": 10, "keepalives_interval": 5, "tcp_user_timeout": 30_000}
        url = url.set(drivername="postgresql+psycopg")
        engine = create_engine(url, pool_pre_ping=True, connect_args=options, **pool)
        event.listen(engine, "connect", _prepare_postgresql)
        return Store(engine)
    engine = create_engine(url, connect_args={"timeout": BUSY_SECONDS}, json_deserializer=stored_json, **pool)
    event.listen(engine, "connect", _prepare_sqlite)
    event.listen(engine, "begin", _begin_sqlite)
    return Store(engine)


def _file_url(path: Path) -> URL:
    """Built from its parts, since a path may hold a ? or a %."""
    return URL.create("sqlite", database=str(path.parent.resolve() / path.name))


def _url(settings: Settings) -> URL:
    if settings.database_url is None:
        try:
            settings.data_dir.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError("HCRLAB_DATA_DIR", f"{settings.data_dir} cannot be made: {error.strerror}") from None
        return _file_url(settings.data_dir / "hcrlab.sqlite")
    try:
        url = make_url(settings.database_url.replace("postgres://", "postgresql://", 1))
    except (ArgumentError, ValueError):
        url = URL.create("unknown")
    if url.get_backend_name() not in ("sqlite", "postgresql") or url.database in (None, "", ":memory:"):
        raise InputError("HCRLAB_DATABASE_URL", "must be postgresql://USER:PASSWORD@HOST/NAME or sqlite:///FILE")
    if url.get_backend_name() == "postgresql":
        try:
            import psycopg  # noqa: F401
        except ImportError:  # on Windows for ARM it comes without the library
            problem = "needs PostgreSQL's client library, libpq. Install it, and put its folder on the PATH"
            raise InputError("HCRLAB_DATABASE_URL", problem) from None
    return url


def _prepare_postgresql(connection: Any, _: Any) -> None:
    for setting, seconds in (("lock_timeout", BUSY_SECONDS), ("idle_in_transaction_session_timeout", IDLE_SECONDS)):
        connection.execute("SELECT set_config(%s, %s, false)", (setting, f"{seconds}s"))
    connection.commit()


def _prepare_sqlite(connection: sqlite3.Connection, _: Any) -> None:
    connection.isolation_level = None  # transactions are begun below, so that they cover changes to tables too
    connection.execute("PRAGMA foreign_keys = ON")
    connection.execute("PRAGMA journal_size_limit = 16000000")
    deadline = time.monotonic() + BUSY_SECONDS
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            # SQLite does not wait for its lock here, as it does elsewhere.
            if "locked" not in str(error) or time.monotonic() > deadline:
                raise
            time.sleep(0.05)


def _begin_sqlite(connection: Connection) -> None:
    connection.exec_driver_sql("BEGIN IMMEDIATE" if connection.get_execution_options().get("writes") else "BEGIN")


def clock(session: Session) -> float:
    """Seconds since 1970 by the database's clock, so that workers' own clocks need not agree."""
    if session.get_bind().dialect.name == "postgresql":
        return float(session.scalar(text("SELECT extract(epoch FROM clock_timestamp())")))
    return time.time()
