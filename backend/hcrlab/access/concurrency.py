"""Sharing the server fairly: each client has a few requests in hand at a time, and the rest of its own wait."""

import asyncio
from collections import Counter
from collections.abc import AsyncIterator, Hashable
from contextlib import asynccontextmanager

from hcrlab.errors import TooManyError
from hcrlab.language import tr

MAX_WAITING = 64


class ClientLimiter:
    """For use on the event loop only."""

    def __init__(self, at_once: int) -> None:
        self._at_once = at_once
        self._semaphores: dict[Hashable, asyncio.Semaphore] = {}
        self.present: Counter[Hashable] = Counter()

    @asynccontextmanager
    async def of(self, client: Hashable) -> AsyncIterator[None]:
        if self.present[client] >= MAX_WAITING:
            await asyncio.sleep(1)  # or else being refused would be the quickest way to keep the server busy
            raise TooManyError(tr("You have too many requests waiting. Send each when the last has been answered."))
        self.present[client] += 1
        try:
            async with self._semaphores.setdefault(client, asyncio.Semaphore(self._at_once)):
                yield
        finally:
            self.present[client] -= 1
            if not self.present[client]:
                del self.present[client], self._semaphores[client]
