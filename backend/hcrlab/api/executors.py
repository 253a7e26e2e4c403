"""The threads that simulate, and who goes next on each.

Small simulations gain nothing from a second thread, since they mostly hold the interpreter's lock. So each kind of
work has one, and a slider never waits behind anything slow. One large request at a time also bounds their memory.
Votes have one too: they take turns in the database anyway, and a cloud of rules stands aside for them.
"""

import asyncio
import time
from collections import Counter
from collections.abc import Callable, Hashable
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from typing import Literal, TypeVar, get_args

from cachetools import TTLCache
from fastapi import Request

from hcrlab.access.concurrency import MAX_WAITING, ClientLimiter
from hcrlab.engine.cache import USUAL_SIZE
from hcrlab.engine.memory import replicates_within
from hcrlab.engine.scenario import is_at_hand
from hcrlab.engine.spec import SimulationSpec
from hcrlab.reading.workbook import stop_readers
from hcrlab.rules.base import Rule

Lane = Literal["quick", "fresh", "bulk", "votes"]
Answer = TypeVar("Answer")

LARGE_REPLICATE_YEARS, LARGE_MEGABYTES = 40_000, 160
LATELY = 3.0  # seconds
LONGEST_YIELD = 0.05  # seconds, so that a busy room cannot stop other work
# A client that queues requests up rests so many times as long as its last one took, but at most so many seconds, for
# each that it has waiting. That holds it to a tenth of a lane, and to less the more it queues.
REST, LONGEST_REST = 9, 5.0


class Executors:
    def __init__(self) -> None:
        self._threads = {lane: ThreadPoolExecutor(1, lane) for lane in get_args(Lane)}
        self._limiter = ClientLimiter(1)
        self._lately: TTLCache[Hashable, None] = TTLCache(1000, LATELY)
        self._resting: TTLCache[Hashable, float] = TTLCache(1000, LONGEST_REST * MAX_WAITING)
        self._running: Counter[Lane] = Counter(dict.fromkeys(get_args(Lane), 0))
        self._last_ended = 0.0

    def idle_seconds(self) -> float:
        """Since any lane was last at work."""
        return 0.0 if self._running.total() else time.monotonic() - self._last_ended

    def active_clients(self) -> int:
        """How many have had work in a lane lately."""
        return len(self._lately)

    def yield_to_sliders(self) -> None:
        """For long work to call between its steps, since it shares the interpreter's lock with them."""
        until = time.monotonic() + LONGEST_YIELD
        while self._running["quick"] and time.monotonic() < until:
            time.sleep(LONGEST_YIELD / 10)

    async def run(self, client: Hashable, lane: Lane, work: Callable[[], Answer]) -> Answer:
        """With one request of each client in a lane, its queue goes round the clients in turn."""
        took = 0.0

        def timed() -> Answer:
            nonlocal took
            start = time.thread_time()
            try:
                return work()
            finally:
                took = time.thread_time() - start

        self._lately[client] = None
        async with self._limiter.of((client, lane)):
            if (until := self._resting.pop((client, lane), None)) is not None:
                await asyncio.sleep(until - time.monotonic())
            self._running[lane] += 1
            try:
                return await asyncio.wrap_future(self._threads[lane].submit(copy_context().run, timed))
            finally:
                self._running[lane] -= 1
                self._last_ended = time.monotonic()
                # A page sends a request when its last is answered, so it is never made to rest.
                waiting = self._limiter.present[client, lane] - 1
                if waiting and any(other != client for other in self._lately):
                    self._resting[client, lane] = time.monotonic() + waiting * min(REST * took, LONGEST_REST)

    def close(self) -> None:
        """Work that is under way is not waited for: no one is left to take its answer."""
        for thread in self._threads.values():
            thread.shutdown(wait=False, cancel_futures=True)
        stop_readers()


def lane_for(futures: SimulationSpec, *rules: Rule) -> Lane:
    if any(rule.slow for rule in rules):
        return "bulk"
    if futures.size <= USUAL_SIZE and is_at_hand(futures):
        return "quick"
    light = len(futures.replicates) <= replicates_within(futures, LARGE_MEGABYTES)
    return "fresh" if light and futures.size <= LARGE_REPLICATE_YEARS else "bulk"


async def simulate(request: Request, work: Callable[[], Answer], lane: Lane) -> Answer:
    executors: Executors = request.app.state.executors
    return await executors.run(request.state.client, lane, work)


async def in_bulk_lane(request: Request, work: Callable[[], Answer]) -> Answer:
    return await simulate(request, work, "bulk")
