"""What the server needs of a runner: a thread that keeps the jobs moving."""

import logging
import threading
from abc import ABC, abstractmethod

from sqlalchemy.orm import Session

from hcrlab.jobs import leases
from hcrlab.jobs.repository import active_count
from hcrlab.settings import Settings
from hcrlab.store import Store
from hcrlab.store.database import StoreError

TICK = 0.5  # seconds

log = logging.getLogger(__name__)


class Runner(ABC):
    def __init__(self, store: Store, settings: Settings) -> None:
        self.store, self.settings = store, settings
        self._woken, self._stopping = threading.Event(), False
        self._preparing = False
        self._thread = threading.Thread(target=self._loop, daemon=True)

    def start(self) -> None:
        self._thread.start()

    def wake(self) -> None:
        self._woken.set()

    def prepare(self) -> None:
        """Work is likely soon."""
        self._preparing = True
        self.wake()

    def close(self) -> None:
        self._stopping = True
        self.wake()
        self._thread.join(10)

    @abstractmethod
    def tick(self) -> None:
        """See that the waiting batches reach workers."""

    @abstractmethod
    def trouble(self, session: Session) -> str | None:
        """Why jobs cannot move just now, in words for the person who waits."""

    def _loop(self) -> None:
        complaint = None
        while not self._stopping:
            self._woken.clear()
            try:
                with self.store.reading() as session:
                    busy = active_count(session)
                if busy or self._preparing:
                    leases.recover(self.store)
                    self.tick()
                    self._preparing = False
                complaint = None
            except StoreError as error:
                if complaint is None:
                    log.warning("Jobs wait, since %s", complaint := error)
            except Exception:
                log.exception("The job runner failed, and will try again")
            self._woken.wait(TICK)
