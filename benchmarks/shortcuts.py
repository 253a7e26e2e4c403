"""Whether each unusual line of the engine pays: an evaluation of trl without it, against one with it."""

import statistics
import subprocess
import sys

from benchmarks.harness import report

TIMED = """
import math, sys, numpy as np
without = sys.argv[1]
if without == "allocation":
    empty = np.empty
    np.empty = lambda shape, *more, **named: empty(0 if shape == 12_000_000 else shape, *more, **named)
import hcrlab.arrays
if without == "allocation":
    np.empty = empty
if without == "logarithm":
    from numba import njit
    from hcrlab.engine import record

    @njit
    def logarithms(values, times, plus, logs):
        for r in range(len(values)):
            logs[r] = math.log(values[r]) * times[r] + plus[r]

    record.logarithms = logarithms
    record._add = njit(nogil=True, error_model="numpy")(record._add.py_func)
from benchmarks.baseline import baseline
from benchmarks.fisheries import tuning
from benchmarks.harness import medians
times = medians({"floor": baseline(), "ours": tuning("trl")}, rounds=12)
print(times["ours"] / times["floor"])
"""
WITHOUT = {
    "logarithm": "With the C library's logarithm",
    "allocation": "Without the allocation at import",
}


def main() -> None:
    """Each is timed in a process of its own, against the baseline there."""
    ratios: dict[str, list[float]] = {name: [] for name in ("nothing", *WITHOUT)}
    for _ in range(3):
        for name, runs in ratios.items():
            runs.append(float(subprocess.check_output([sys.executable, "-c", TIMED, name])))
    for name, words in WITHOUT.items():
        report(words, statistics.median(ratios[name]) / statistics.median(ratios["nothing"]), "x as long")
