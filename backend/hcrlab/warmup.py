"""Loading every kernel, and compiling it on a first start, before anyone waits on it."""

import importlib
import os
import threading

import numpy as np

from hcrlab.compiling import when_compiling
from hcrlab.evaluation import evaluate
from hcrlab.fishery import Fishery, bundled_names
from hcrlab.garbage import seldom_collected
from hcrlab.loading import load_bundled
from hcrlab.rules import Rule
from hcrlab.rules.constraints import decide
from hcrlab.rules.observations import Observations
from hcrlab.summary import summarise

FIRST = "trl"


def warm_up(searching: bool = False) -> None:
    """Load the first fishery's kernels. If they had to be compiled, so will the other fisheries', so do those too."""
    compiling: list[None] = []
    with when_compiling(lambda: compiling.append(None)):
        warm_first_screen(searching)
        _use(FIRST)
    if compiling:
        for name in bundled_names():
            _use(name)


def warm_first_screen(searching: bool = False) -> None:
    """Only the kernels of the first fishery's own rule."""
    fishery = load_bundled(FIRST)
    _evaluate(fishery, fishery.rule())
    if searching:
        importlib.import_module("scipy.stats")  # a search's slowest import


def _use(name: str) -> None:
    fishery = load_bundled(name)
    beyond_the_stock = fishery.rule("constant", tac=100 * fishery.context.catch_scale, survey_limit=0)
    for rule in (fishery.rule(), fishery.rule("simple-slope"), beyond_the_stock):
        _evaluate(fishery, rule)


def _evaluate(fishery: Fishery, rule: Rule) -> None:
    evaluate(fishery, rule, replicates=2, years=5, oms=fishery.choose_oms()[0]).statistics.plain()


def _alongside_a_server() -> None:
    """The server starts with the stock's kernels, so this starts with those that it needs next. Then all the rest."""
    # Its input closes however the server ends. On Windows, nothing may wait on that until scipy has been imported.
    threading.Thread(target=lambda: (os.read(0, 1), os._exit(0)), daemon=True).start()
    fishery, ones = load_bundled(FIRST), np.ones((10, 2))
    context = fishery.context
    decide(
        fishery.rule(), Observations.of(context, context.first_year, ones, ones, dict.fromkeys(context.indices, ones))
    )
    summarise(ones[None], np.full(len(ones), 1 / len(ones)))
    if hasattr(os, "nice"):
        os.nice(7)  # from here on, the sliders come first
    for name in (FIRST, *bundled_names()):
        _use(name)


if __name__ == "__main__":
    with seldom_collected():
        _alongside_a_server()
