"""The server's event loop, which is of one kind on every system.

On Windows uvicorn would choose the Proactor, which closes the listening socket for good after one failed accept, as
when a phone drops off the network while it connects (CPython issue 93821).
"""

import asyncio
import selectors
import time

MAX_SOCKETS = 500  # select() takes 512 on Windows, and one more would end the loop
PAUSE = 0.002  # seconds


def new_loop() -> asyncio.AbstractEventLoop:
    only_select = issubclass(selectors.DefaultSelector, selectors.SelectSelector)
    return asyncio.SelectorEventLoop(_InBatches() if only_select else None)


class _InBatches(selectors.SelectSelector):
    """Polls when there are more sockets than one call can wait on. The loop asks again if none is ready."""

    def select(self, timeout: float | None = None) -> list[tuple[selectors.SelectorKey, int]]:
        if len(self.get_map()) <= MAX_SOCKETS:
            return super().select(timeout)
        keys, ready = list(self.get_map().values()), []
        for start in range(0, len(keys), MAX_SOCKETS):
            with selectors.SelectSelector() as batch:
                for key in keys[start : start + MAX_SOCKETS]:
                    batch.register(key.fileobj, key.events, key.data)
                ready += batch.select(0)
        if not ready and timeout != 0:
            time.sleep(PAUSE)
        return ready
