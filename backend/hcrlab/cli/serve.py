"""hcrlab serve"""

import errno
import gc
import ipaddress
import logging
import os
import socket
import threading
import webbrowser
from pathlib import Path
from typing import Annotated

import typer

from hcrlab.errors import InputError
from hcrlab.loading import load
from hcrlab.reading.workbook import stop_readers
from hcrlab.settings import read_settings
from hcrlab.warmup import warm_up, when_compiling


def serve(
    folder: Annotated[
        Path | None, typer.Argument(help="A fishery of your own to open: its folder, or its file.")
    ] = None,
    host: Annotated[str | None, typer.Option(help="The address to listen on. Default: 127.0.0.1.")] = None,
    share: Annotated[
        bool, typer.Option("--share", help="Let others in: ask for accounts, and by default listen on every address.")
    ] = False,
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 picks a free one.")] = 8000,
    browser: Annotated[bool, typer.Option(help="Open the dashboard once it is ready.")] = True,
) -> None:
    """Serve the dashboard and the API."""
    # Imported here, so that the other commands start without the web libraries.
    import uvicorn

    from hcrlab.api import create_app
    from hcrlab.store import accounts, library, open_store

    settings = read_settings()
    fishery = folder and load(folder)
    listener = _listen(host or ("0.0.0.0" if share else "127.0.0.1"), port)
    store = open_store(settings)
    opening = ""
    if fishery:
        version = library.keep_current(store, fishery, "From a folder")
        latest = library.load(store, fishery.name).version
        opening = f"?fishery={fishery.name}" + f"@{version}" * (version != latest)
        _say(f"It is stored as version {version}. Changes in the browser leave the folder as it is.")
    with when_compiling(lambda: _say("First start: compiling the simulation engine. This happens only once.")):
        warm_up(searching=share)  # or the first cloud of rules would hold up a whole room
    bound, port = listener.getsockname()[:2]
    address = ipaddress.ip_address(bound)
    shown = "localhost" if address.is_unspecified else f"[{bound}]" if address.version == 6 else bound
    here = f"http://{shown}:{port}"
    url = f"{here}/{opening}"
    settings.accounts = settings.accounts or share or not address.is_loopback
    app = create_app(store, settings, warm=False, on_network=address.is_unspecified)
    with store.reading() as session:
        first = settings.accounts and not accounts.has_administrator(session)
    # After the #, the key reaches no log.
    setup = f"/#setup={app.state.setup_key}"
    if first:
        link = (settings.public_url or here) + setup
        _say(f"People must sign in. Make the first administrator with this link, which works once: {link}")
    _say(f"hcrlab is ready at {url} (Ctrl-C stops it)")
    if browser:
        threading.Thread(target=webbrowser.open, args=(here + setup if first else url,), daemon=True).start()
    # What is loaded by now stays for good, and looking through it for garbage would stall the room for 100 ms.
    gc.collect()
    gc.freeze()
    # To cut a request short after Ctrl-C is no error, and its sender is told why.
    logging.getLogger("uvicorn.error").addFilter(lambda line: "graceful shutdown" not in str(line.msg))
    config = uvicorn.Config(
        app, loop="hcrlab.api.event_loop:new_loop", log_level="warning", timeout_graceful_shutdown=3
    )

    class Server(uvicorn.Server):
        async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
            app.state.revisions.release()
            await super().shutdown(sockets)

    try:
        Server(config).run([listener])
    except KeyboardInterrupt:
        # Python would wait for any thread that is still at a long request. What that has not committed is dropped.
        stop_readers()
        store.close()
        os._exit(130)
    finally:
        store.close()


def _say(words: str) -> None:
    print(words, flush=True)


def _listen(host: str, port: int) -> socket.socket:
    """Take the port before anything slow, so that a busy one is reported at once. Early visitors wait in line."""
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
