"""hcrlab serve"""

import errno
import gc
import ipaddress
import os
import socket
import threading
import webbrowser
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hcrlab.cli.server import Server
from hcrlab.errors import InputError
from hcrlab.garbage import seldom_collected
from hcrlab.settings import Settings, read_settings

if TYPE_CHECKING:
    from fastapi import FastAPI


def serve(
    folder: Annotated[
        Path | None, typer.Argument(help="A fishery of your own to open: its folder, or its file.")
    ] = None,
    host: Annotated[str | None, typer.Option(help="The address to listen on. Default: 127.0.0.1.")] = None,
    share: Annotated[
        bool, typer.Option("--share", help="Let others in: ask for accounts, and by default listen on every address.")
    ] = False,
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 picks a free one.")] = 8000,
    browser: Annotated[bool, typer.Option(help="Open the dashboard in a browser.")] = True,
) -> None:
    """Serve the dashboard and the API."""
    settings = read_settings()
    with _listen(host or ("0.0.0.0" if share else "127.0.0.1"), port) as listener, ExitStack() as closing_down:
        bound, port = listener.getsockname()[:2]
        address = ipaddress.ip_address(bound)
        shown = "localhost" if address.is_unspecified else f"[{bound}]" if address.version == 6 else bound
        settings.accounts = settings.accounts or share or not address.is_loopback
        start = _Start(settings, folder, f"http://{shown}:{port}", address.is_unspecified, browser, closing_down)
        try:
            Server(start.load, start.ready, settings.accounts).run([listener])
        except KeyboardInterrupt:
            # Python would wait for any thread that is still at a long request. What that has not committed is dropped.
            closing_down.close()
            os._exit(130)


@dataclass
class _Start:
    """All that is slow, with its imports, since the starting page is up by then."""

    settings: Settings
    folder: Path | None
    here: str
    on_network: bool
    browser: bool  # is still to be opened
    closing_down: ExitStack
    opening: str = ""

    def load(self) -> "FastAPI":
        if not (self.folder or self.settings.accounts):  # or else its address depends on what is stored
            self._open_browser("")
        with seldom_collected():
            from hcrlab.compiling import compiling_alongside

            notice = "First start: compiling the simulation engine. This happens only once."
            with compiling_alongside(lambda: _say(notice), self.closing_down):
                app = self._app()
                # What is loaded stays for good, and looking through it for garbage would stall the room for 100 ms.
                gc.freeze()
                from hcrlab.warmup import warm_first_screen

                warm_first_screen(searching=self.settings.accounts)  # or the first cloud would hold up a whole room
        gc.collect()
        gc.freeze()
        return app

    def ready(self) -> None:
        _say(f"hcrlab is ready at {self.here}/{self.opening} (Ctrl-C stops it)")

    def _app(self) -> "FastAPI":
        from hcrlab.api import create_app
        from hcrlab.loading import load
        from hcrlab.reading.workbook import stop_readers
        from hcrlab.store import accounts, library, open_store

        settings, fishery = self.settings, self.folder and load(self.folder)
        store = self.closing_down.enter_context(closing(open_store(settings)))
        self.closing_down.callback(stop_readers)
        if fishery:
            version = library.keep_current(store, fishery, "From a folder")
            latest = library.load(store, fishery.name).version
            self.opening = f"?fishery={fishery.name}" + f"@{version}" * (version != latest)
            _say(f"It is stored as version {version}. Changes in the browser leave the folder as it is.")
        app = create_app(store, settings, warm=False, on_network=self.on_network)
        with store.reading() as session:
            first = settings.accounts and not accounts.has_administrator(session)
        # After the #, the key reaches no log.
        setup = f"#setup={app.state.setup_key}"
        if first:
            link = f"{settings.public_url or self.here}/{setup}"
            _say(f"People must sign in. Make the first administrator with this link, which works once: {link}")
        self._open_browser(setup if first else self.opening)
        return app

    def _open_browser(self, ending: str) -> None:
        if self.browser:
            self.browser = False
            threading.Thread(target=webbrowser.open, args=(f"{self.here}/{ending}",), daemon=True).start()


def _say(words: str) -> None:
    print(words, flush=True)


def _listen(host: str, port: int) -> socket.socket:
    """Take the port before anything slow, so that a busy one is reported at once."""
    try:
        family, _, _, _, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        listener = socket.create_server(address, family=family, backlog=512)
    except UnicodeError:
        raise InputError("--host", "is not an address") from None
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            problem = f"port {port} is already in use, perhaps by another hcrlab. Stop that, or choose another port"
            raise InputError("--port", problem) from None
        raise InputError("--host", f"cannot listen on {host}, port {port}: {error.strerror}") from None
    # asyncio turns off Nagle's algorithm only on sockets that it made, and with it each answer waits 40 ms.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
