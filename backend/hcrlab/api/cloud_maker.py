"""Making clouds of rules in the background, in the pauses between requests."""

import logging
import threading
import time
from collections.abc import Callable, Hashable, Iterator, Sequence

from cachetools import LRUCache, TTLCache

from hcrlab.engine.spec import SimulationSpec
from hcrlab.errors import HcrlabError
from hcrlab.fishery.definition import Objective
from hcrlab.tuning.cloud import Cloud, centre_of

MAX_CLOUDS = 32
MAX_GROWING = 4  # each holds its futures in memory
WANTED = 8.0  # seconds for which a cloud is worked on after it was last asked for
QUIET = 0.2  # seconds since a request last simulated
LONGEST_WAIT = 1.0  # after which one rule is simulated all the same, or a busy room would never get its cloud

log = logging.getLogger(__name__)


class CloudMaker:
    """One thread. It shares the interpreter's lock with the sliders, so it stands aside while any is moving."""

    def __init__(self, idle_seconds: Callable[[], float]) -> None:
        self._idle_seconds = idle_seconds
        self._done: LRUCache[Hashable, Cloud] = LRUCache(MAX_CLOUDS)
        self._growing: TTLCache[Hashable, tuple[Cloud, Iterator[None]]] = TTLCache(MAX_GROWING, WANTED)
        self._changed, self._closed = threading.Condition(), threading.Event()
        threading.Thread(target=self._work, name="clouds", daemon=True).start()

    def at_hand(self, futures: SimulationSpec, family: str, objectives: Sequence[Objective]) -> Cloud | None:
        """As far as it has come, if it was ever asked for."""
        key = _key(futures, family, objectives)
        with self._changed:
            return self._done.get(key) or self._growing.get(key, (None,))[0]

    def wanted(self, futures: SimulationSpec, family: str, objectives: Sequence[Objective]) -> Cloud:
        """As far as it has come. It goes on growing for as long as someone keeps asking."""
        key = _key(futures, family, objectives)
        with self._changed:
            if key in self._done:
                return self._done[key]
            if (growing := self._growing.get(key)) is None:
                cloud = Cloud(futures, centre_of(futures.fishery, family), objectives)
                growing = cloud, cloud.grow()
            self._growing[key] = growing
            self._changed.notify()
            return growing[0]

    def close(self) -> None:
        self._closed.set()
        with self._changed:
            self._changed.notify()

    def _work(self) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._growing or self._closed.is_set())
                growing = list(self._growing.items())
            for key, (cloud, steps) in growing:
                self._stand_aside()
                if self._closed.is_set():
                    return
                _step(cloud, steps)
                if cloud.done:
                    with self._changed:
                        self._done[key] = cloud
                        self._growing.pop(key, None)
            if self._closed.is_set():
                return

    def _stand_aside(self) -> None:
        until = time.monotonic() + LONGEST_WAIT
        while (left := min(QUIET - self._idle_seconds(), until - time.monotonic())) > 0:
            if self._closed.wait(left):
                return


def _key(futures: SimulationSpec, family: str, objectives: Sequence[Objective]) -> Hashable:
    return futures.key, family, tuple(objective.model_dump_json() for objective in objectives)


def _step(cloud: Cloud, steps: Iterator[None]) -> None:
    """A cloud that fails keeps the points that it has. The same fault is shown when that rule is evaluated."""
    try:
        next(steps, None)
    except Exception as error:
        log.warning(
            "The cloud of %s stopped: %s", cloud.centre.name, error, exc_info=not isinstance(error, HcrlabError)
        )
        cloud.done = True
