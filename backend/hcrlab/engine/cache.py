"""Keeping what was worked out for some futures."""

import threading
from collections.abc import Callable, Hashable
from contextlib import suppress
from typing import Generic, TypeVar

import numpy as np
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
            kept = cache.get(key)
        if kept is None:
            kept = make()
            with self._lock, suppress(ValueError):  # which says that it is too large to keep
                cache[key] = kept
        return kept


def bytes_held(value: object) -> int:
    """By the arrays that can be reached through lists, tuples and attributes, each counted once."""
    sizes, seen, waiting = {}, set(), [value]
    while waiting:
        part = waiting.pop()
        if isinstance(part, np.ndarray):
            whole = part.base if isinstance(part.base, np.ndarray) else part
            sizes[id(whole)] = whole.nbytes
        elif id(part) not in seen:
            seen.add(id(part))
            waiting += part if isinstance(part, list | tuple) else getattr(part, "__dict__", {}).values()
    return sum(sizes.values())
