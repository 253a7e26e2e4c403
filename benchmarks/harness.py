"""What the benchmarks share: the floors, timing, a server of their own, and the report."""

import os
import re
import runpy
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import psutil

from benchmarks.baseline import baseline

SHARED = Path(__file__).resolve().parents[2] / "shared"  # reference material, which a clone does not have


def floors() -> dict[str, Callable[[], object]]:
    """The project's own baseline; and, where it is at hand, the one against which the target was set."""
    loops, path = {"baseline": baseline()}, SHARED / "bench" / "fused_baseline.py"
    if path.is_file():
        loops["reference loop"] = runpy.run_path(str(path))["baseline"]()
    return loops


def medians(calls: Mapping[str, Callable[[], object]], rounds: int = 20, each: int = 15) -> dict[str, float]:
    """Median seconds. The calls take turns in short bursts, so that a busy moment slows them all alike."""
    times: dict[str, list[float]] = {name: [] for name in calls}
    for _ in range(rounds):
        for name, call in calls.items():
            call()
            times[name] += [seconds(call) for _ in range(each)]
    return {name: statistics.median(timings) for name, timings in times.items()}


def seconds(call: Callable[[], object]) -> float:
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


@dataclass(frozen=True)
class Server:
    url: str
    process: subprocess.Popen[str]
    folder: Path
    said: str


@contextmanager
def server(*arguments: str, **environment: str) -> Iterator[Server]:
    """`hcrlab serve` on a spare loopback port, with an empty data folder."""
    with tempfile.TemporaryDirectory() as folder:
        inherited = {key: value for key, value in os.environ.items() if not key.startswith("HCRLAB_")}
        command = [sys.executable, "-m", "hcrlab", "serve", "--port", "0", "--no-browser", *arguments]
        env = inherited | {"HCRLAB_DATA_DIR": folder} | environment
        with subprocess.Popen(command, env=env, stdout=subprocess.PIPE, text=True) as process:
            try:
                said = ""
                while not (match := re.search(r"ready at (http://[^/]+)/", said)):
                    said += next(process.stdout or iter(()))
                yield Server(match[1], process, Path(folder), said)
            finally:
                process.terminate()


def peak_megabytes(pid: int) -> float:
    """The most memory that a process has held; where the system keeps no such mark, what it holds now."""
    status = Path(f"/proc/{pid}/status")
    if status.exists() and (match := re.search(r"VmHWM:\s+(\d+)", status.read_text())):
        return int(match[1]) * 1024 / 1e6
    return float(psutil.Process(pid).memory_info().rss / 1e6)


def chromium() -> str:
    return shutil.which("chromium") or shutil.which("chromium-browser") or sys.exit("Chromium is not on the PATH")


def report(what: str, value: float, unit: str, at_most: float | None = None, at_least: float | None = None) -> None:
    verdict = ""
    if at_most is not None:
        verdict = f"{'within' if value <= at_most else 'MISSES'} at most {at_most:g}"
    if at_least is not None:
        verdict = f"{'meets' if value >= at_least else 'MISSES'} at least {at_least:g}"
    print(f"{what:68} {value:8.2f} {unit:11} {verdict}", flush=True)


@contextmanager
def stolen_time() -> Iterator[None]:
    """On a virtual machine, say how much processor time the host took away. Much of it spoils a comparison."""
    psutil.cpu_times_percent()
    yield
    report("  processor time taken by the host meanwhile", getattr(psutil.cpu_times_percent(), "steal", 0.0), "%")
