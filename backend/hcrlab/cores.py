"""Spreading large work over the processor's cores.

The kernels release the interpreter's lock, so threads suffice for wide arrays. Many small runs need processes.
"""

import functools
import math
import os
import pickle
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack
from typing import TypeVar

Share = TypeVar("Share")
Answer = TypeVar("Answer")

MAX_THREADS = 8  # beyond a few, they mostly wait for that lock
NAME = "hcrlab-core"
WORTH_PROCESSES = 6.0  # seconds of work. Starting one takes about two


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


def spread_over_processes(
    work: Callable[[Share], Answer], shares: Sequence[Share], done: Callable[[Share], None]
) -> list[Answer]:
    """The answers, in order. This process works from the front while others start, and they work from the back.

    `work` is pickled for them. Whatever they cannot do, for any reason, is done here, where its error is then raised.
    """
    answers: list[Answer] = []
    asked: dict[int, Future[Answer]] = {}
    with ExitStack() as stack:
        for place, share in enumerate(shares):
            start, elsewhere = time.perf_counter(), asked.get(place)
            if elsewhere and not elsewhere.cancel() and not elsewhere.exception():
                answers.append(elsewhere.result())
            else:
                answers.append(work(share))
            left = (time.perf_counter() - start) * (len(shares) - place - 1)
            if place == 1 and cores() > 1 and left > WORTH_PROCESSES:  # the first share also loads the kernels
                asked = _submitted(stack, work, dict(list(enumerate(shares))[:place:-1]), done)
            if place not in asked or asked[place].cancelled():
                done(share)
    return answers


def _submitted(
    stack: ExitStack, work: Callable[[Share], Answer], shares: dict[int, Share], done: Callable[[Share], None]
) -> dict[int, Future[Answer]]:
    import cloudpickle
    from loky import ProcessPoolExecutor  # which, unlike Python's own, does not run a user's script again

    try:
        pickled = cloudpickle.dumps(work)
    except Exception:  # a plug-in's rule may hold anything
        return {}
    pool = ProcessPoolExecutor(min(cores(), MAX_THREADS) - 1)
    stack.callback(pool.shutdown, kill_workers=True)
    asked = {place: pool.submit(_work_on, pickled, share) for place, share in shares.items()}
    for place, future in asked.items():
        future.add_done_callback(functools.partial(_tell, done, shares[place]))
    return asked


def _tell(done: Callable[[Share], None], share: Share, over: Future[Answer]) -> None:
    if not over.cancelled():
        done(share)


_unpickled = functools.lru_cache(1)(pickle.loads)


def _work_on(pickled: bytes, share: object) -> object:
    return _unpickled(pickled)(share)


def even_cuts(whole: range, max_size: int) -> list[range]:
    """As few as can be, of at most that length."""
    size = math.ceil(len(whole) / math.ceil(len(whole) / max(max_size, 1)))
    return [whole[start : start + size] for start in range(0, len(whole), size)]
