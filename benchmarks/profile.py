"""Where the time goes, by file, on one core. The profiler itself makes Python's share look larger than it is."""

import cProfile
import pstats
from collections import Counter
from collections.abc import Callable
from functools import partial
from pathlib import Path

import hcrlab
from benchmarks.harness import report
from benchmarks.scaling import evaluate, on_one_core

PACKAGE = Path(hcrlab.__file__).parent
SHOWN = 6


def seconds_by_file(call: Callable[[], object]) -> Counter[str]:
    call()
    profiler = cProfile.Profile()
    profiler.runcall(on_one_core, call)
    by_file: Counter[str] = Counter()
    for (file, _, _), (_, _, self_time, _, _) in pstats.Stats(profiler).stats.items():  # type: ignore[attr-defined]
        ours = Path(file).is_relative_to(PACKAGE)
        by_file[Path(file).relative_to(PACKAGE).as_posix() if ours else "numpy and other libraries"] += self_time
    return by_file


def main() -> None:
    for what, call in (
        ("hcrlab.evaluate on trl", lambda: [evaluate() for _ in range(200)]),
        ("On 20,000 fresh replicates", partial(evaluate, 20_000, fresh=True)),
        ("The Schaefer rule on hake", partial(hcrlab.evaluate, "hake", "schaefer", years=20)),
    ):
        by_file = seconds_by_file(call)
        print(what)
        for file, taken in by_file.most_common(SHOWN):
            report(f"  {file}", 100 * taken / by_file.total(), "%")
