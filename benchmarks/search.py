"""Searches on trl with 800 futures, from the request until the answer can be read."""

import statistics
import subprocess
import sys
import time
from typing import Any

import httpx2

from benchmarks.harness import floors, medians, report, seconds, server
from benchmarks.jobs import client_of

TARGET = {"goal": "target", "vary": [{"key": "multiplier"}], "statistic": "catch_mean", "value": 650}
FRONTIER = {"goal": "frontier", "vary": [{"key": "multiplier"}, {"key": "weights"}], "candidates": 2000}
BEST = FRONTIER | {"goal": "best"}


def search(client: httpx2.Client, plan: dict[str, Any], seed: int) -> tuple[float, float]:
    """Seconds until there is something to show, and until the end. It is polled as the page polls it."""
    start, first = time.perf_counter(), None
    job = (
        client.post("/searches", json={"fishery": "trl", "seed": seed, "search": plan}).raise_for_status().json()["id"]
    )
    while True:
        state = client.get(f"/searches/{job}").raise_for_status().json()
        taken = time.perf_counter() - start
        if first is None and (state["tried"] or state["outcome"]):
            first = taken
        if state["outcome"]:
            return first or taken, taken
        if state["job"]["error"]:
            raise RuntimeError(state["job"]["error"])
        time.sleep(0.25)


def in_the_terminal(candidates: int = 10_000) -> None:
    command = [sys.executable, "-m", "hcrlab", "tune", "trl", "--frontier", "--vary", "multiplier", "--vary", "weights"]
    loops = floors()
    before = medians(loops)
    taken = seconds(lambda: subprocess.run([*command, f"--candidates={candidates}"], check=True, capture_output=True))
    report(f"hcrlab tune --frontier, {candidates:,} candidates, start to finish", taken, "s")
    for floor, after in medians(loops).items():
        report(f"  for each, against the {floor}", 2 * taken / candidates / (before[floor] + after), "x as long", 2)


def main() -> None:
    in_the_terminal()
    with server() as running, client_of(running) as client:
        report("A target, with the runner's processes still to start", search(client, TARGET, 1)[1], "s")
        # The Search screen starts them as it opens; this is the time that filling in its form takes.
        client.post("/searches/prepare").raise_for_status()
        time.sleep(8)
        report("A target", statistics.median(search(client, TARGET, seed)[1] for seed in (2, 3, 4)), "s", 1)
        firsts, ends = zip(*(search(client, FRONTIER, seed) for seed in (5, 6, 7)), strict=True)
        report("A frontier of 2,000 candidates", statistics.median(ends), "s", 10)
        report("  its first points", statistics.median(firsts), "s", 1)
        report("  and those of the first of the three", firsts[0], "s", 1)
        report("The best of 2,000 candidates", search(client, BEST, 8)[1], "s")
