"""What is kept between runs, in SQLite or PostgreSQL."""

from hcrlab.store.database import Store, open_store

__all__ = ["Store", "open_store"]
