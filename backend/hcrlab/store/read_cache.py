"""Keeping what was read from the database for just as long as nothing is written to it."""

import sqlite3
import threading
from collections.abc import Hashable
from pathlib import Path
from typing import Any

MAX_ENTRIES = 2000


class ReadCache:
    """SQLite's `data_version` changes with each commit by any other connection, in this process or another.

    PostgreSQL has nothing so cheap to ask, so there nothing is kept.
    """

    def __init__(self, file: Path | None) -> None:
        self._file = file
        self._connection: sqlite3.Connection | None = None
        self._lock = threading.RLock()
        self._entries: dict[Hashable, Any] = {}
        self._version: int | None = None

    def entries(self) -> dict[Hashable, Any]:
        """Take them before reading, and add to those same ones. It never waits for the database."""
        with self._lock:
            version = self._data_version()
            if version is None or version != self._version or len(self._entries) > MAX_ENTRIES:
                self._entries, self._version = {}, version
            return self._entries

    def close(self) -> None:
        with self._lock:
            if self._connection:
                self._connection.close()
            self._connection = self._version = None

    def _data_version(self) -> int | None:
        if self._file is None:
            return None
        try:
            self._connection = self._connection or sqlite3.connect(self._file, timeout=0, check_same_thread=False)
            return int(self._connection.execute("PRAGMA data_version").fetchall()[0][0])
        except sqlite3.Error:  # the read that follows will say what is wrong
            self.close()
            return None
