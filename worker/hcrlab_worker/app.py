"""The Celery app."""

import functools
from typing import Any

from celery import Celery, signals
from kombu.transport import redis, virtual
from redis import RedisError

from hcrlab.jobs import leases
from hcrlab.jobs.hand import Hand, new_name
from hcrlab.jobs.queue import TASK, Announcer, celery_app
from hcrlab.settings import Settings
from hcrlab.store.database import StoreError, connect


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
    redis.Channel.QoS = Places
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
