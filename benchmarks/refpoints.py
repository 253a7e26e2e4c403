"""Reference points by simulation: its time, and all the stocks of ICES whose EqSim results are stored."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from itertools import groupby

import hcrlab
from benchmarks.harness import SHARED, report
from hcrlab.bundled.validation import validate
from hcrlab.refpoints import EqSim, EqSimSettings

SAITHE = SHARED / "data" / "ices" / "eqsim-saithe" / "icesStocks.rda"
LIMIT, TRIGGER = 106_000, 200_000


def timed(what: str, call: Callable[[], object], at_most: float | None = None) -> None:
    start, before = time.perf_counter(), os.times()
    call()
    report(what, time.perf_counter() - start, "s", at_most)
    report("  processor time", sum(os.times()[:4]) - sum(before[:4]), "s")


def command(*arguments: object) -> None:
    subprocess.run([sys.executable, "-m", "hcrlab", *map(str, arguments)], check=True, stdout=subprocess.DEVNULL)


def speed() -> None:
    settings = EqSimSettings(limit=LIMIT, trigger=TRIGGER, recent_years=10, recruitment=["ricker", "segmented"])
    with tempfile.TemporaryDirectory() as folder:
        command("import", SAITHE, "--select", "saiNS", "--out", folder)
        saithe = hcrlab.load(folder)
        hcrlab.reference_points(saithe, LIMIT, replicates=10, recent_years=10)  # which compiles the kernels
        timed(
            "Saithe: 1,000 futures x 200 years x 40 values of F",
            lambda: EqSim(saithe, settings).scan("rule", settings.f_values),
            10,
        )
        timed(
            "The whole command, with three such scans",
            lambda: command("refpoints", folder, "--limit", LIMIT, "--trigger", TRIGGER, "--recent-years", 10),
        )


def main() -> None:
    if not SAITHE.is_file():
        print("Left out, since the public tables are not in ../shared/data.")
        return
    speed()
    matched = 0
    for stock, checks in groupby(validate("ices-stocks", SHARED / "data"), lambda check: check.fishery):
        misses = [f"{check.quantity} {check.ours / check.published - 1:+.1%}" for check in checks if not check.within]
        matched += not misses
        if misses:
            print(f"  {stock} misses: {'; '.join(misses)}")
    report("Stocks of ICES with all six values within what is allowed, of 46", matched, "", at_least=43)
