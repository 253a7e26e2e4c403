"""The Celery app."""

import functools
from typing import Any

from celery import Celery, signals

from hcrlab.jobs import leases
from hcrlab.jobs.hand import Hand, new_name
from hcrlab.jobs.queue import TASK, Announcer, celery_app
from hcrlab.settings import Settings
from hcrlab.store.database import StoreError, connect


def create_worker(settings: Settings) -> Celery:
    app = celery_app(settings.broker_url or "")

    @functools.cache
    def own() -> tuple[Hand, Announcer]:
        """Made in each process of the pool, since neither threads nor connections survive a fork."""
        store = connect(settings)
        announcer = Announcer(store, app)

        def tend() -> None:
            leases.recover(store)
            announcer.announce()

        hand = Hand(store, new_name(), on_beat=tend)
        hand.start()
        return hand, announcer

    def run_batch(batch: int) -> None:
        hand, announcer = own()
        try:
            if hand.do(batch):
                announcer.announce()
        except StoreError:
            pass  # the next heartbeat announces instead

    def start(**_: Any) -> None:
        own()

    def stop(**_: Any) -> None:
        own()[0].stop()

    app.task(name=TASK)(run_batch)
    signals.worker_process_init.connect(start, weak=False)
    signals.worker_process_shutdown.connect(stop, weak=False)
    return app
