"""Whether the loops over replicates compile to vector instructions, read from each kernel's own machine code."""

import os
import re
import subprocess
import sys
import tempfile
from typing import Any

from numba import njit
from numba.core.registry import CPUDispatcher

import hcrlab
from benchmarks.continuous import made_up
from benchmarks.harness import report
from hcrlab.fishery import bundled_names

# Arithmetic on two or more doubles at once, on x86 and on ARM.
PACKED = re.compile(r"^\s*(v?(add|sub|mul|div|min|max)pd\b|f(add|sub|mul|div|min|max)\w*(\.2d|\s+v\d+\.2d))", re.M)
# Nearly all of an evaluation's compiled time is in these.
MUST = {
    *("weighted_sum", "_deviated", "split_by_stock", "harvest_rates", "escape", "vary", "_add"),
    *("mean_numbers", "survive", "improve"),
    *("_add_rows", "_ratios", "product", "slope", "_moving_average", "moved_by_trends", "_error", "_limit"),
}
TIMED = """
from benchmarks.baseline import baseline
from benchmarks.harness import medians
from benchmarks.scaling import evaluate
times = medians({"floor": baseline(), "evaluate": evaluate})
print(times["evaluate"] / times["floor"])
"""


def packed_in(kernel: Any) -> int:
    """numba shows no code that came from its cache, so the kernel is compiled again. Its callees are counted too."""
    again = njit(**{key: kernel.targetoptions[key] for key in ("nogil", "error_model")})(kernel.py_func)
    again.compile(kernel.signatures[0])
    return len(PACKED.findall(again.inspect_asm(again.signatures[0])))


def without_vectors() -> float:
    """How much longer an evaluation takes when numba may not vectorise: the code is not only there, but is run."""
    took = []
    for allowed in "01":
        with tempfile.TemporaryDirectory() as cache:
            settings = os.environ | {"NUMBA_LOOP_VECTORIZE": allowed, "NUMBA_CACHE_DIR": cache}
            took.append(float(subprocess.check_output([sys.executable, "-c", TIMED], env=settings)))
    return took[0] / took[1]


def main() -> None:
    report("hcrlab.evaluate with vectorising switched off", without_vectors(), "x as long")
    for name in bundled_names():
        for rule in (None, "index-slope"):
            hcrlab.evaluate(name, rule, replicates=2).statistics.plain()
    hcrlab.evaluate(made_up(20, 1, 1, 1), replicates=2)
    kernels = {
        f"{name.removeprefix('hcrlab.')}.{key}": kernel
        for name, module in list(sys.modules.items())
        for key, kernel in vars(module).items()
        if name.startswith("hcrlab.")
        and isinstance(kernel, CPUDispatcher)
        and kernel.__module__ == name
        and kernel.signatures
    }
    for name, kernel in sorted(kernels.items()):
        least = 1 if kernel.__name__ in MUST else None
        report(f"Vector instructions in {name}", packed_in(kernel), "", at_least=least)
