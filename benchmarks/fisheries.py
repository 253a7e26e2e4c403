"""One rule on about 800 futures of 20 years of each larger fishery, and a fit of about 100 parameters."""

import itertools
from collections.abc import Callable
from functools import partial

import hcrlab
from benchmarks.baseline import baseline
from benchmarks.harness import SHARED, medians, report, seconds
from benchmarks.live import SUMMARIES
from hcrlab.bundled.conditioning import with_public_data
from hcrlab.fitting import fit_model

multipliers = (1 - step * 1e-7 for step in itertools.count())


def tuning(name: str) -> Callable[[], object]:
    fishery = hcrlab.load(name)

    def call() -> object:
        result = hcrlab.evaluate(fishery, fishery.rule(multiplier=next(multipliers)), years=20)
        return [result.statistics[key] for key in SUMMARIES]

    return call


def main() -> None:
    for name, target in (("scrl", 40), ("nightingale", 40), ("hake", 80)):
        times = medians({"floor": baseline(), name: tuning(name)}, rounds=10, each=8)
        report(f"{name} ({times[name] / times['floor']:.0f} x baseline)", 1e3 * times[name], "ms", target)
    if not SHARED.is_dir():
        print("The fits are left out: their public data are not in the repository.")
        return
    for name, om in (("scrl", "B"), ("hake", "RSa1")):
        fishery = with_public_data(name, SHARED / "data")
        count = sum(estimate.low is not None for estimate in hcrlab.load(name).fits[om].estimates)
        report(
            f"Fitting {name} {om}: {count} parameters, with errors", seconds(partial(fit_model, fishery, om)), "s", 20
        )
