"""The Celery app."""

import functools
from typing import Any

from celery import Celery, shared_task, signals
from kombu.transport import redis, virtual
from redis import RedisError

from hcrlab.jobs import leases
from hcrlab.jobs.queue import TASK, Announcer, celery_app
from hcrlab.jobs.worker import BatchWorker, new_name
from hcrlab.settings import Settings
from hcrlab.store.database import StoreError, connect

STARTING_SECONDS = 120  # Celery kills a process of the pool that takes longer, and by default allows 4


class Places(redis.QoS):  # type: ignore[misc]
    """Frees a finished message's place even if Redis cannot be told.

    kombu would keep it. A worker with no free place asks for no message, so it would never notice Redis's return.
    """

    def ack(self, delivery_tag: str) -> None:
        try:
            super().ack(delivery_tag)
        except RedisError:
            virtual.QoS.ack(self, delivery_tag)

    def reject(self, delivery_tag: str, requeue: bool = False) -> None:
        try:
            super().reject(delivery_tag, requeue)
        except RedisError:
            virtual.QoS.ack(self, delivery_tag)


def create_worker(settings: Settings) -> Celery:
    """On macOS the pool's processes start afresh, and get only the app's settings. So they import this module."""
    redis.Channel.QoS = Places
    app = celery_app(settings.broker_url or "")
    app.conf.update(imports=[__name__], worker_proc_alive_timeout=STARTING_SECONDS)
    return app


@functools.cache
def _process_worker() -> tuple[BatchWorker, Announcer]:
    """Made in each process of the pool, since neither threads nor connections survive a fork."""
    settings = Settings()
    store = connect(settings)
    announcer = Announcer(store, celery_app(settings.broker_url or ""))

    def tend() -> None:
        leases.recover(store)
        announcer.announce()

    worker = BatchWorker(store, new_name(), on_beat=tend)
    worker.start()
    return worker, announcer


def _run_batch(batch: int) -> None:
    worker, announcer = _process_worker()
    try:
        if worker.do(batch):
            announcer.announce()
    except StoreError:
        pass  # the next heartbeat announces instead


def _start(**_: Any) -> None:
    _process_worker()


def _stop(**_: Any) -> None:
    _process_worker()[0].stop()


shared_task(name=TASK)(_run_batch)
signals.worker_process_init.connect(_start)
signals.worker_process_shutdown.connect(_stop)
