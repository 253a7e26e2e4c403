"""Loading every kernel, and compiling it on a first start, before anyone waits on it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from numba.core import event

from hcrlab.evaluation import evaluate
from hcrlab.fishery import bundled_names, load_bundled


def warm_up() -> None:
    for name in bundled_names():
        fishery = load_bundled(name)
        for family in ("regression", "simple-slope"):
            result = evaluate(fishery, fishery.rule(family, survey_limit=0), replicates=2, years=8)
            result.statistics.plain()


@contextmanager
def when_compiling(tell: Callable[[], None]) -> Iterator[None]:
    """Call `tell` once if numba starts to compile in the block, which it does only when its cache is cold."""

    class FirstCompile(event.Listener):  # type: ignore[misc]
        told = False

        def on_start(self, _: Any) -> None:
            if not self.told:
                self.told = True
                tell()

        def on_end(self, _: Any) -> None:
            pass

    with event.install_listener("numba:compile", FirstCompile()):
        yield
