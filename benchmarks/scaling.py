"""How the time grows with the size of the work, and how much of it a second core saves."""

import itertools
import statistics
import time
from collections.abc import Callable
from functools import partial

import psutil

import hcrlab
from benchmarks.baseline import baseline
from benchmarks.harness import medians, report, seconds
from benchmarks.live import SUMMARIES
from hcrlab.cores import spread
from hcrlab.engine.spec import SimulationSpec
from hcrlab.jobs.batch import run_here
from hcrlab.jobs.spec import JobSpec
from hcrlab.settings import Settings

seeds = itertools.count(2)


def evaluate(replicates: int = 200, years: int = 20, fresh: bool = False) -> object:
    """With `fresh`, on futures whose draws and history have still to be made."""
    result = hcrlab.evaluate("trl", replicates=replicates, years=years, seed=next(seeds) if fresh else 1)
    return [result.statistics[key] for key in SUMMARIES]


def run(rules: int, replicates: int = 200) -> object:
    """As `hcrlab run` does, with every statistic."""
    trl = hcrlab.load("trl")
    candidates = [trl.candidate(None, {"multiplier": 0.8 + 0.2 * step / rules}) for step in range(rules)]
    spec = JobSpec(SimulationSpec.of(trl, replicates=replicates, seed=next(seeds)), candidates)
    entries = run_here(spec, Settings().batch_size, lambda _: None)
    return [isinstance(entry, str) or entry.scores.pooled for entry in entries]


def on_one_core(call: Callable[[], object]) -> object:
    process = psutil.Process()
    every = process.cpu_affinity()
    process.cpu_affinity(every[:1])
    try:
        return call()
    finally:
        process.cpu_affinity(every)


def cores_busy(call: Callable[[], object]) -> float:
    before = time.process_time()
    taken = seconds(call)
    return (time.process_time() - before) / taken


def main() -> None:
    for what, small, large in (
        ("replicates", evaluate, partial(evaluate, 2000)),
        ("replicates, on fresh futures", partial(evaluate, fresh=True), partial(evaluate, 2000, fresh=True)),
        ("replicates, from 2,000", partial(evaluate, 2000, fresh=True), partial(evaluate, 20_000, fresh=True)),
        ("years", evaluate, partial(evaluate, years=200)),
        ("years, on fresh futures", partial(evaluate, fresh=True), partial(evaluate, years=200, fresh=True)),
        ("rules", partial(run, 10), partial(run, 100)),
    ):
        times = medians({"small": small, "large": large}, rounds=3, each=3)
        report(
            f"Ten times the {what} ({1e3 * times['large']:.0f} ms)", times["large"] / times["small"], "x as long", 12
        )
    if not hasattr(psutil.Process, "cpu_affinity"):
        return
    floor = baseline()
    for what, call in (
        ("The baseline, 800 times over", partial(spread, lambda _: [floor() for _ in range(100)], range(8))),
        ("hcrlab.evaluate, 20,000 replicates", partial(evaluate, 20_000, fresh=True)),
        ("hcrlab run, 5 rules on 10,000 replicates", partial(run, 5, 10_000)),
    ):
        times = medians({"one": partial(on_one_core, call), "all": call}, rounds=5, each=1)
        report(f"{what}: every core against one", times["one"] / times["all"], "x as fast")
        report("  cores kept busy", statistics.median(cores_busy(call) for _ in range(5)), "", at_least=1.5)
