"""hcrlab-worker"""

import os
import socket
import sys
import time
from contextlib import closing
from typing import Annotated

import typer

from hcrlab.cli import new_app, run_app
from hcrlab.compiling import when_compiling
from hcrlab.errors import HcrlabError, InputError
from hcrlab.jobs.repository import live_workers
from hcrlab.settings import Settings, read_settings
from hcrlab.store import open_store
from hcrlab.store.database import NewerDatabaseError, StoreError, connect
from hcrlab.warmup import warm_up
from hcrlab_worker.app import create_worker

app = new_app()


@app.command()
def work(
    processes: Annotated[int, typer.Option(min=1, max=256, help="How many batches to run at once.")] = 1,
    check: Annotated[bool, typer.Option("--check", help="Only check that a worker on this host is alive.")] = False,
) -> None:
    """Run the batches of jobs. It needs HCRLAB_BROKER_URL and HCRLAB_DATABASE_URL, and no shared disk."""
    settings = read_settings()
    if not settings.broker_url:
        raise InputError("HCRLAB_BROKER_URL", "is not set. Without it, `hcrlab serve` runs jobs itself")
    if check:
        return _check(settings)
    _wait_for_the_database(settings)
    with when_compiling(lambda: print("First start: compiling the simulation engine.", flush=True)):
        warm_up(searching=True)
    print("hcrlab-worker is ready (Ctrl-C stops it)", flush=True)
    # Not through Celery's command line, which obeys such variables as APP and BROKER_URL.
    worker = create_worker(settings).Worker(
        hostname=f"hcrlab-{os.getpid()}@{socket.gethostname()}",
        pool_cls="solo" if sys.platform == "win32" else "prefork",  # Celery's pool does not support Windows
        concurrency=processes,
        loglevel="WARNING",
        quiet=True,
        # Workers need no talk among themselves: the database knows them.
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    )
    worker.start()
    raise typer.Exit(worker.exitcode or 0)


def _check(settings: Settings) -> None:
    with closing(connect(settings)) as store, store.reading() as session:
        if not any(name.startswith(f"{socket.gethostname()[:80]}/") for name in live_workers(session)):
            raise HcrlabError("no worker on this host has reported lately")


def _wait_for_the_database(settings: Settings) -> None:
    while True:
        try:
            return open_store(settings).close()
        except NewerDatabaseError:
            raise
        except StoreError as error:
            print(f"Waiting, since {error}", file=sys.stderr, flush=True)
            time.sleep(3)


def main() -> None:
    run_app(app, "hcrlab-worker")
