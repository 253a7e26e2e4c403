"""The web server, which answers from its first moment, while a thread loads the app."""

import asyncio
import logging
import socket
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TYPE_CHECKING

import uvicorn
from uvicorn.lifespan.on import LifespanOn

from hcrlab.cli.starting_page import StartingPage

if TYPE_CHECKING:
    from fastapi import FastAPI


class Server(uvicorn.Server):
    """`ready` is called once the app that `load` gives is answering. What `load` raises, `run` raises."""

    def __init__(self, load: Callable[[], "FastAPI"], ready: Callable[[], None], with_accounts: bool) -> None:
        self._load, self._ready, self._front = load, ready, StartingPage(with_accounts)
        self._app: FastAPI | None = None
        # To cut a request short after Ctrl-C is no error, and its sender is told why.
        logging.getLogger("uvicorn.error").addFilter(lambda line: "graceful shutdown" not in str(line.msg))
        loop = "hcrlab.cli.event_loop:new_loop"
        super().__init__(
            uvicorn.Config(self._front, loop=loop, lifespan="off", log_level="warning", timeout_graceful_shutdown=3)
        )

    async def main_loop(self) -> None:
        loading = _in_a_thread(self._load)
        while not loading.done():
            if await self.on_tick(0):
                return
            await asyncio.sleep(0.02)
        try:
            self._front.app = self._app = loading.result()
            self.lifespan = LifespanOn(self.config)
            await self.lifespan.startup()
            if self.lifespan.should_exit:  # uvicorn has said why
                raise SystemExit(3)
            self._front.over.set()
            self._ready()
        except BaseException:
            self._front.app = None
            await self.shutdown()
            raise
        await super().main_loop()

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self._front.over.set()
        if self._app:
            self._app.state.revisions.release()
        await super().shutdown(sockets)


def _in_a_thread(load: Callable[[], "FastAPI"]) -> "Future[FastAPI]":
    """Unlike a pool's thread, this one is not waited for when the server stops."""
    loading: Future[FastAPI] = Future()

    def work() -> None:
        try:
            loading.set_result(load())
        except BaseException as error:
            loading.set_exception(error)

    threading.Thread(target=work, name="loading", daemon=True).start()
    return loading
