"""Loading every kernel, and compiling it on a first start, before anyone waits on it."""

import importlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from numba.core import event

from hcrlab.evaluation import evaluate
from hcrlab.fishery import bundled_names
from hcrlab.loading import load_bundled

FIRST = "trl"


def warm_up(searching: bool = False) -> None:
    """Load the first fishery's kernels. If they had to be compiled, so will the other fisheries', so do those too."""
    compiling: list[None] = []
    with when_compiling(lambda: compiling.append(None)):
        _use([FIRST])
    if compiling:
        _use(bundled_names())
    if searching:
        importlib.import_module("scipy.stats")  # a search's slowest import


def _use(names: list[str]) -> None:
    for name in names:
        fishery = load_bundled(name)
        om = fishery.choose_oms()[0]
        beyond_the_stock = fishery.rule("constant", tac=100 * fishery.context.catch_scale, survey_limit=0)
        for rule in (fishery.rule(), fishery.rule("simple-slope"), beyond_the_stock):
            evaluate(fishery, rule, replicates=2, years=5, oms=om).statistics.plain()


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
