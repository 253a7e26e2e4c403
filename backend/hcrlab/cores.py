"""Spreading large work over the processor's cores. The kernels release the interpreter's lock, so threads suffice."""

import math
import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Share = TypeVar("Share")
Answer = TypeVar("Answer")

MAX_THREADS = 8  # beyond a few, they mostly wait for that lock
NAME = "hcrlab-core"


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def threads() -> int:
    """Work that is already a share is not spread again."""
    return 1 if threading.current_thread().name.startswith(NAME) else min(cores(), MAX_THREADS)


def spread(work: Callable[[Share], Answer], shares: Sequence[Share]) -> list[Answer]:
    """The answers, in order. The threads end with the call, so a process may fork after it."""
    if min(threads(), len(shares)) < 2:
        return [work(share) for share in shares]
    with ThreadPoolExecutor(threads(), NAME) as pool:
        return list(pool.map(work, shares))


def even_cuts(whole: range, max_size: int) -> list[range]:
    """As few as can be, of at most that length."""
    size = math.ceil(len(whole) / math.ceil(len(whole) / max(max_size, 1)))
    return [whole[start : start + size] for start in range(0, len(whole), size)]
