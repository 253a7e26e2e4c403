"""The Schaefer rule, refitted at every decision of about 800 futures of 20 years."""

from functools import partial

import hcrlab
from benchmarks.harness import medians, report
from hcrlab.fishery import bundled_names


def main() -> None:
    for name in bundled_names():
        call = partial(hcrlab.evaluate, hcrlab.load(name), "schaefer", years=20)
        result = call()
        futures = len(result.oms) * result.series("tac").shape[1]
        report(f"Schaefer rule on {name}, {futures} futures", medians({name: call}, rounds=1, each=3)[name], "s", 1)
        report("  fits that failed", 100 * result.statistics["failed_fit_years"].mean, "%")
