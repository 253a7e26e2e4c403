"""Keeping what was worked out for some futures."""

import threading
from collections.abc import Callable, Hashable
from contextlib import suppress
from typing import Generic, TypeVar

from cachetools import LRUCache

from hcrlab.engine.spec import SimulationSpec

Kept = TypeVar("Kept")

USUAL_SIZE = 20_000  # replicate-years


class ScenarioCache(Generic[Kept]):
    """Two caches of bounded size, so that one large request cannot push out what a whole room is using."""

    def __init__(self, usual_bytes: int, large_bytes: int, size_of: Callable[[Kept], int]) -> None:
        self._caches: list[LRUCache[Hashable, Kept]] = [LRUCache(most, size_of) for most in (usual_bytes, large_bytes)]
        self._lock = threading.Lock()

    def holds(self, futures: SimulationSpec, *more: Hashable) -> bool:
        return (futures.key, *more) in self._caches[futures.size > USUAL_SIZE]

    def get(self, make: Callable[[], Kept], futures: SimulationSpec, *more: Hashable) -> Kept:
        cache, key = self._caches[futures.size > USUAL_SIZE], (futures.key, *more)
        with self._lock:
            found = cache.get(key)
        if found is None:
            found = make()
            with self._lock, suppress(ValueError):  # which says that it is too large to keep
                cache[key] = found
        return found
