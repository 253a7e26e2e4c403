"""Continuous fishing: 800 futures of 20 years with the core summaries, on a small stock and on a large one."""

import itertools
import os
import runpy
from collections.abc import Callable
from typing import Any

import numpy as np

import hcrlab
from benchmarks.harness import SHARED, medians, peak_megabytes, report
from benchmarks.live import SUMMARIES

# Ages, sexes, areas and fleets; and the most time, in baselines.
SHAPES = {(20, 1, 1, 1): 4, (31, 2, 4, 15): 3}
PAST, UNFISHED = range(1990, 2020), 100_000
multipliers = (1 - step * 1e-7 for step in itertools.count())


def made_up(ages: int, sexes: int, areas: int, fleets: int) -> hcrlab.Fishery:
    """The baseline's stock: each fleet fishes one area, and together they take 4% of the unfished biomass."""
    age, names, tac = np.arange(ages), [f"area{number}" for number in range(areas)], 0.04 * UNFISHED

    def fleet(number: int) -> dict[str, Any]:
        at_age = (1 / (1 + np.exp(-(age - 2 - number % 3)))).tolist()
        selectivity = {"at_age": {names[number % areas]: at_age}}
        return {"label": f"Fleet {number}", "share": 1 / fleets, "timing": "continuous", "selectivity": selectivity}

    definition = {
        "format": 1,
        "name": "continuous",
        "title": "A made-up stock",
        "population": {"first_age": 0, "last_age": ages - 1, "sexes": ["female", "male"][:sexes], "areas": names},
        "biology": {"natural_mortality": 0.2, "maturity": 1, "mass": ((1 - np.exp(-0.2 * (age + 1))) ** 3).tolist()},
        "recruitment": {"unfished_spawning_biomass": UNFISHED, "steepness": 0.7, "lag": 1, "sigma": 0.4},
        "start": {"year": PAST[0]},
        "fleets": {f"fleet{number}": fleet(number) for number in range(fleets)},
        "indices": {"survey": {"label": "Survey", "survey": "survey", "selectivity": {"at_age": 1}, "sigma": 0.2}},
        "management": {
            "agreed_tacs": [tac],
            "reference_year": PAST.stop,
            "default_rule": "regression",
            "replicates": 800,
        },
        "reference_points": {"limit": 0.2},
        "oms": {"base": {"label": "Base"}},
    }
    catches: dict[str, Any] = {f"catch_fleet{number}": [tac / fleets] * len(PAST) for number in range(fleets)}
    return hcrlab.Fishery(definition, {"year": list(PAST), **catches})


def tuning(fishery: hcrlab.Fishery) -> Callable[[], object]:
    def call() -> object:
        result = hcrlab.evaluate(fishery, fishery.rule(multiplier=next(multipliers)))
        return [result.statistics[key] for key in SUMMARIES]

    return call


def main() -> None:
    path = SHARED / "bench" / "baranov_baseline.py"
    baseline = runpy.run_path(str(path))["baseline"] if path.is_file() else None
    for shape, target in SHAPES.items():
        fishery, name = made_up(*shape), "{} ages, {} sexes, {} areas, {} fleets".format(*shape)
        calls = {"ours": tuning(fishery)} | ({"baseline": baseline(*shape)} if baseline else {})
        times = medians(calls, rounds=8, each=3)
        report(name, 1e3 * times["ours"], "ms")
        if baseline:
            report("  against the baseline of that size", times["ours"] / times["baseline"], "x", target)
        for what, tac in (("usual", 1), ("exhausting", 4)):
            rule = fishery.rule("constant", tac=tac * fishery.context.current_tac)
            took = medians({what: lambda: hcrlab.evaluate(fishery, rule)}, rounds=1, each=3)[what]  # noqa: B023
            report(f"  a constant catch, {what}", 1e3 * took, "ms")
    report("The process's peak memory", peak_megabytes(os.getpid()), "MB", 500)
    if not baseline:
        print("The ratios are left out: their baseline is not in the repository.")
