"""One process that does batches, under either runner."""

import logging
import os
import secrets
import socket
import threading
import time
from collections.abc import Callable
from contextlib import suppress

from hcrlab.errors import HcrlabError
from hcrlab.jobs import leases
from hcrlab.jobs.kinds import kind_of
from hcrlab.store import Store
from hcrlab.store.faults import DamagedValueError, StoreError, UnwritableError

BEAT = 2.0  # seconds
PATIENCE = 10  # tries to store a batch while the database is away
PAUSE = 1.0  # seconds between them

log = logging.getLogger(__name__)


class UnwantedError(Exception):
    """The batch was cancelled, or finished by another."""


def new_name() -> str:
    return f"{socket.gethostname()[:80]}/{os.getpid()}/{secrets.token_hex(4)}"


class BatchWorker:
    def __init__(
        self,
        store: Store,
        name: str,
        on_beat: Callable[[], object] = lambda: None,
        on_trouble: Callable[[str], object] = lambda _: None,
    ) -> None:
        """`on_trouble` is told why batches cannot be stored, and given an empty text once they can."""
        self.store, self.name, self._on_beat, self._on_trouble = store, name, on_beat, on_trouble
        self._trouble = ""
        self._batch: int | None = None
        self._unwanted: int | None = None
        self._stopped = threading.Event()

    def start(self) -> None:
        threading.Thread(target=self._keep_beating, daemon=True).start()

    def stop(self) -> None:
        self._stopped.set()
        with suppress(StoreError):
            leases.sign_off(self.store, self.name)

    def do(self, batch: int) -> bool:
        """Do a batch if it is still to be done, and say whether it was. It is safe to ask any number of times."""
        try:
            claim = leases.claim(self.store, self.name, batch)
            if claim is None:
                return False
            self._batch = batch
            self.report(None)
            self._run(claim)
        except StoreError as error:
            self.report(error)
            return False
        finally:
            self._batch = None
        return True

    def report(self, error: StoreError | None) -> None:
        """Each trouble once, however long it lasts."""
        if (trouble := str(error or "")) != self._trouble:
            self._trouble = trouble
            self._on_trouble(trouble)
            if trouble:
                log.warning("Batches wait, since %s", trouble)

    def _run(self, claim: leases.Claim) -> None:
        start = time.perf_counter()
        try:
            save = kind_of(claim.kind).execute(self.store, claim.job, claim.task, self._check)
            seconds = time.perf_counter() - start
            self._patiently(lambda: leases.finish(self.store, claim.batch, save, seconds))
        except UnwantedError:
            pass
        except Exception as error:
            if isinstance(error, StoreError) and not isinstance(error, DamagedValueError):
                raise
            # If the job was cancelled meanwhile, its batch is gone and this does nothing.
            reason = str(error) if isinstance(error, HcrlabError) else f"{type(error).__name__}: {error}"
            if leases.fail(self.store, claim.batch, reason[:1000]):
                log.exception("Job %d failed", claim.job)

    def _patiently(self, act: Callable[[], None]) -> None:
        """A full disk is waited out. To let go of the batch would count against its rules, and in the end fail them."""
        tries = 0
        while tries := tries + 1:
            try:
                act()
                break
            except StoreError as error:
                self.report(error)
                hopeless = tries >= PATIENCE and not isinstance(error, UnwritableError)
                if hopeless or self._stopped.wait(PAUSE):
                    raise
            self._check()
        self.report(None)

    def _check(self) -> None:
        if self._unwanted == self._batch:
            raise UnwantedError

    def _keep_beating(self) -> None:
        while not self._stopped.is_set():
            batch = self._batch
            try:
                if not leases.beat(self.store, self.name, batch):
                    self._unwanted = batch
                self._on_beat()
            except StoreError as error:
                if str(error) != self._trouble:
                    log.warning("%s", error)
            except Exception:
                log.exception("A heartbeat failed")
            self._stopped.wait(BEAT)
