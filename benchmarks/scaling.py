"""How the time grows with the size of the work, and how much of it a second core saves."""

import itertools
import statistics
from collections.abc import Callable
from functools import partial
from pathlib import Path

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

ASSESSMENT = Path(__file__).resolve().parents[1] / "docs" / "simulated-assessment.zip"
seeds = itertools.count(2)


def evaluate(
    replicates: int = 200, years: int = 20, fresh: bool = False, fishery: hcrlab.Fishery | str = "trl"
) -> object:
    """With `fresh`, on futures whose draws and history have still to be made."""
    result = hcrlab.evaluate(fishery, replicates=replicates, years=years, seed=next(seeds) if fresh else 1)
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


def main() -> None:
    imported = partial(evaluate, fresh=True, fishery=hcrlab.import_sources(ASSESSMENT))
    for what, small, large in (
        ("replicates", evaluate, partial(evaluate, 2000)),
        ("replicates, on fresh futures", partial(evaluate, fresh=True), partial(evaluate, 2000, fresh=True)),
        ("replicates, from 2,000", partial(evaluate, 2000, fresh=True), partial(evaluate, 20_000, fresh=True)),
        ("years", evaluate, partial(evaluate, years=200)),
        ("years, on fresh futures", partial(evaluate, fresh=True), partial(evaluate, years=200, fresh=True)),
        ("replicates of an imported model", partial(imported, 800), partial(imported, 8000)),
        ("years of an imported model", partial(imported, 800), partial(imported, 800, 200)),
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
        (
            "hcrlab tune, 5,000 candidates",
            partial(hcrlab.search, "trl", vary=["multiplier", "weights"], candidates=5000),
        ),
    ):
        rounds = 1 if "tune" in what else 5
        ratios = [seconds(partial(on_one_core, call)) / seconds(call) for _ in range(rounds)]
        report(f"{what}: every core against one", statistics.median(ratios), "x as fast", at_least=1.7)
