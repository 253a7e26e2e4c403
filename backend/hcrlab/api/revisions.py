"""Waiting for a meeting to change."""

import asyncio
import math
from contextlib import suppress
from typing import NamedTuple

from starlette.exceptions import HTTPException
from starlette.requests import Request

from hcrlab.api.common import read
from hcrlab.errors import HcrlabError
from hcrlab.store import Store, meetings

LOOK_EVERY = 0.25  # seconds, which is also as often as the chair's tally is made again during a vote


class _Waiter(NamedTuple):
    after: int
    chairing: bool  # the chair hears of every change, and a guest only of those that are announced


async def _disconnection(request: Request) -> None:
    with suppress(HTTPException):  # of a body that is too large
        while (await request.receive())["type"] != "http.disconnect":
            pass


class Revisions:
    """One watcher reads a meeting's revision a few times a second, however many wait on it, and only while any do."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._waiting: dict[int, dict[asyncio.Future[bool], _Waiter]] = {}
        self._watchers: set[asyncio.Task[None]] = set()

    async def changed(self, request: Request, meeting: int, after: int, chairing: bool, seconds: float) -> bool:
        """The wait also ends if its sender goes, since it counts against the few requests that each may have."""
        if meeting not in self._waiting:
            self._waiting[meeting] = {}
            self._watchers.add(watcher := asyncio.create_task(self._watch(meeting)))
            watcher.add_done_callback(self._watchers.discard)
        woken: asyncio.Future[bool] = asyncio.Future()
        self._waiting[meeting][woken] = _Waiter(after, chairing)
        gone = asyncio.create_task(_disconnection(request))
        try:
            await asyncio.wait((woken, gone), timeout=seconds, return_when=asyncio.FIRST_COMPLETED)
            return woken.done() and woken.result()
        finally:
            gone.cancel()
            del self._waiting[meeting][woken]

    def release(self) -> None:
        """End every wait, so that a server which is stopping need not sit them out."""
        for waiters in self._waiting.values():
            for woken in waiters:
                if not woken.done():
                    woken.set_result(False)

    async def _watch(self, meeting: int) -> None:
        while self._waiting[meeting]:
            latest: tuple[float, float]
            try:
                latest = await read(self._store, (self, meeting), lambda: meetings.revisions(self._store, meeting))
            except HcrlabError:
                latest = math.inf, math.inf  # each then meets the error for itself
            revision, announced = latest
            for woken, waiter in self._waiting[meeting].items():
                if (revision if waiter.chairing else announced) > waiter.after and not woken.done():
                    woken.set_result(True)
            await asyncio.sleep(LOOK_EVERY)
        del self._waiting[meeting]
