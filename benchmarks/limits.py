"""Each stated limit: just within it the work is done, and just beyond it the request is refused at once.

A trial has a process of its own, with the API in it, and is stopped at twice its memory or after SECONDS.
"""

import multiprocessing
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from unittest.mock import patch

import psutil
from fastapi.testclient import TestClient

from benchmarks.harness import peak_megabytes, report
from benchmarks.limit_trials import TRIALS, Trial
from hcrlab.api import create_app
from hcrlab.settings import Settings
from hcrlab.store import open_store
from hcrlab.warmup import warm_up

SECONDS, REFUSAL_SECONDS = 90, 3
MEGABYTES = 1000
MORE_MEGABYTES = {"evaluate": 5000}


@contextmanager
def _client(folder: Path) -> Iterator[TestClient]:
    """A trial does a job's batches itself, so that their memory counts."""
    with closing(open_store(Settings(data_dir=folder))) as store, patch("hcrlab.jobs.embedded.EmbeddedRunner.tick"):
        app = create_app(store, Settings(), warm=False)
        with TestClient(app, base_url="http://127.0.0.1/api/v1") as client:
            yield client


def _try(trial: Trial, folder: Path, megabytes: int) -> None:
    with _client(folder) as client:
        for what, call, refusal in trial(client):
            start, said = time.perf_counter(), call()
            taken = time.perf_counter() - start
            if (refusal not in said) if refusal else said:
                sys.exit(f"{what}: {said[:300] or 'this was not refused'}")
            report(f"  refused: {what}" if refusal else what, taken, "s", REFUSAL_SECONDS if refusal else None)
    report("  the most memory", peak_megabytes(psutil.Process().pid), "MB", megabytes)


def capped(trial: Trial) -> bool:
    megabytes = MORE_MEGABYTES.get(trial.__name__, MEGABYTES)
    with tempfile.TemporaryDirectory() as folder:
        child = multiprocessing.get_context("fork").Process(target=_try, args=(trial, Path(folder), megabytes))
        child.start()
        watched, deadline = psutil.Process(child.pid), time.monotonic() + SECONDS
        while child.is_alive():
            with suppress(psutil.Error):
                held = watched.memory_info().rss / 1e6
                if held > 2 * megabytes or time.monotonic() > deadline:
                    print(f"MISSES: {trial.__name__} was stopped, holding {held:,.0f} MB", flush=True)
                    child.kill()
                    child.join()
            child.join(0.05)
    return child.exitcode == 0


def main() -> None:
    warm_up(searching=True)
    report("Trials of limits that failed", [capped(trial) for trial in TRIALS].count(False), "", 0)
