"""The Celery runner. A message carries only a batch's id, and losing or repeating one does no harm."""

import logging
import os
import ssl
import threading

from celery import Celery
from kombu.exceptions import OperationalError
from redis import RedisError
from sqlalchemy.orm import Session

from hcrlab.jobs import leases
from hcrlab.jobs.repository import live_workers
from hcrlab.jobs.runner import Runner
from hcrlab.settings import Settings
from hcrlab.store import Store

TASK = "hcrlab.run_batch"

log = logging.getLogger(__name__)


def celery_app(broker_url: str) -> Celery:
    # Celery lets these override what it is told, and any that are set were meant for another program.
    for name in [name for name in os.environ if name.startswith("CELERY_")]:
        del os.environ[name]
    app = Celery("hcrlab", broker=broker_url, set_as_current=False, fixups=[])
    if broker_url.startswith("rediss://"):
        app.conf.broker_use_ssl = {"ssl_cert_reqs": ssl.CERT_REQUIRED}  # kombu's default is to check nothing
    app.conf.update(
        task_default_queue="hcrlab",
        task_serializer="json",
        accept_content=["json"],
        task_ignore_result=True,
        # By default a message is acknowledged before its task runs, and even late acknowledgement drops it when
        # the pool's process dies. With one prefetched, a busy worker holds none that another could do.
        task_acks_late=True,
        task_reject_on_worker_lost=True,
        worker_prefetch_multiplier=1,
        # Redis gives a dead worker's message back only after the visibility timeout, an hour by default, and
        # never if it restarts empty. So recovery rests on the database's leases, and this only clears up.
        broker_transport_options={"visibility_timeout": 60, "socket_connect_timeout": 3, "socket_timeout": 10},
        # A batch reports to the database, so it can finish while the broker is away.
        worker_cancel_long_running_tasks_on_connection_loss=False,
        worker_enable_prefetch_count_reduction=False,
        worker_enable_remote_control=False,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        task_publish_retry=False,
    )
    return app


class Announcer:
    """Puts the next batches on the queue. The server and every worker do so, so a job outlives any of them."""

    def __init__(self, store: Store, app: Celery) -> None:
        self.store, self.app = store, app
        self.reachable = True
        self._connection = app.connection_for_write()
        self._lock = threading.Lock()

    def announce(self) -> None:
        with self._lock:
            try:
                self._connection.ensure_connection(max_retries=0)
                self._connection.default_channel.client.ping()
                for batch in leases.to_announce(self.store):
                    self.app.send_task(TASK, [batch], connection=self._connection)
                self.reachable = True
            except (OperationalError, RedisError, OSError) as error:
                if self.reachable:
                    log.warning("Jobs wait, since Redis cannot be reached: %s", error)
                self.reachable = False
                self._connection.collect()
                self._connection = self.app.connection_for_write()


class CeleryRunner(Runner):
    def __init__(self, store: Store, settings: Settings) -> None:
        super().__init__(store, settings)
        self._announcer = Announcer(store, celery_app(settings.broker_url or ""))

    def tick(self) -> None:
        self._announcer.announce()

    def trouble(self, session: Session) -> str | None:
        if not self._announcer.reachable:
            return "The queue (Redis) cannot be reached. The job is safe, and will go on when it is back."
        if not live_workers(session):
            return "No worker is running. The job is safe, and will go on when `hcrlab-worker` is started."
        return None
