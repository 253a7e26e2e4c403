"""A server in this process, whose start is held until a test lets it go on."""

import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from types import SimpleNamespace

from hcrlab.cli.server import Server
from hcrlab.settings import Settings
from tests.apps import new_app


@contextmanager
def held_start(store, error=None):
    go, ready = threading.Event(), threading.Event()

    def load():
        go.wait()
        if error:
            raise error
        return new_app(store, Settings())

    server = Server(load, ready.set, with_accounts=False)
    with socket.create_server(("127.0.0.1", 0)) as listener, ThreadPoolExecutor(1) as pool:
        url = f"http://127.0.0.1:{listener.getsockname()[1]}"
        try:
            yield SimpleNamespace(
                url=url, go=go, ready=ready, server=server, running=pool.submit(server.run, [listener])
            )
        finally:
            server.should_exit = True
