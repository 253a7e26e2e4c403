"""A full room on a shared server: 30 guests who each move a slider once a second, then a greedy one beside them.

The clients share the machine's cores with the server.
"""

import asyncio
import multiprocessing
import random
import re
import statistics
import time
from collections.abc import Mapping
from typing import Any

import httpx2
import psutil

from benchmarks.baseline import baseline
from benchmarks.harness import Server, medians, report, server, stolen_time
from hcrlab.api.evaluate import HEADLINES

PEOPLE, SECONDS, GREEDY_CONNECTIONS = 30, 30, 40
Body = dict[str, Any]
AS_TUNE: Body = {"statistics": [*HEADLINES, "risk_limit_ever", "catch_change_mean"]}


def _client(url: str, cookies: Mapping[str, str] | None = None) -> httpx2.AsyncClient:
    return httpx2.AsyncClient(
        base_url=f"{url}/api/v1", cookies=dict(cookies or {}), timeout=120, trust_env=False, verify=False
    )


async def _watch(guest: httpx2.AsyncClient, errors: list[int]) -> None:
    """As each open page does."""
    revision = -1
    while True:
        answer = await guest.get("/meetings/1", params={"after": revision, "narrow": True})
        if answer.status_code == 200:
            revision = answer.json()["revision"]
        elif answer.status_code != 204:
            errors.append(answer.status_code)


async def _slide(guest: httpx2.AsyncClient, number: int, times: list[float], errors: list[int], more: Body) -> None:
    """Timed from when each move was due, so that a slow answer cannot hide the wait of the next."""
    draws, start = random.Random(number), time.perf_counter()
    for second in range(SECONDS):
        due = start + second + draws.random()
        await asyncio.sleep(due - time.perf_counter())
        body = {"fishery": "trl", "set": {"multiplier": random.uniform(0.7, 1.2)}, "narrow": True} | more
        answer = await guest.post("/evaluate", json=body)
        times.append(time.perf_counter() - due)
        if answer.status_code != 200:
            errors.append(answer.status_code)


def _be_greedy(url: str, cookies: Mapping[str, str]) -> None:
    """Many connections at once, each asking for much, on futures that no cache holds."""

    async def pester(client: httpx2.AsyncClient, replicates: int) -> None:
        while True:
            await client.post(
                "/evaluate", json={"fishery": "trl", "replicates": replicates, "seed": random.randrange(10**9)}
            )

    async def all_at_once() -> None:
        client = _client(url, cookies)
        await asyncio.gather(*(pester(client, (200, 500, 2000)[n % 3]) for n in range(GREEDY_CONNECTIONS)))

    asyncio.run(all_at_once())


async def _round(
    what: str, guests: list[httpx2.AsyncClient], running: Server, floor: float, more: Body = AS_TUNE
) -> None:
    times: list[float] = []
    errors: list[int] = []
    watching = [asyncio.create_task(_watch(guest, errors)) for guest in guests]
    with stolen_time():
        await asyncio.gather(*(_slide(guest, number, times, errors, more) for number, guest in enumerate(guests)))
        for task in watching:
            errors += [0] * task.done()
            task.cancel()
        slow = statistics.quantiles(times, n=20)[-1]
        report(f"{what}: median", 1000 * statistics.median(times), "ms")
        report("  95th percentile", 1000 * slow, "ms", at_most=200)
        report("  the same, against the baseline", slow / floor, "x")
        report(f"  errors in {len(times)} moves", len(errors), "", at_most=0)
        report("  the server's memory afterwards", psutil.Process(running.process.pid).memory_info().rss / 1e6, "MB")


async def _meeting(running: Server, floor: float) -> None:
    chair, key = _client(running.url), re.findall(r"#setup=(\S+)", running.said)[0]
    await chair.post("/setup", json={"key": key, "name": "chair", "password": "a long password"})
    start: dict[str, Any] = {"fishery": "trl", "title": "Load", "sectors": ["All"], "shortlist": [{}]}
    (await chair.post("/meetings", json=start)).raise_for_status()
    code = (await chair.get("/meetings/1")).json()["code"]
    greedy, *guests = (_client(running.url) for _ in range(PEOPLE + 1))
    for number, guest in enumerate([greedy, *guests]):
        (await guest.post("/seat", json={"code": code, "name": f"Guest {number}", "sector": "All"})).raise_for_status()
        rule = {"name": f"Rule {number}", "set": {"multiplier": 0.6 + number / 100}}
        (await guest.post("/meetings/1/proposals", json=rule)).raise_for_status()
        if number < 5:
            (await chair.post("/fisheries/trl/rules", json=rule)).raise_for_status()
    await chair.post("/evaluate", json={"fishery": "trl"})
    await _round("30 people, a move a second each", guests, running, floor)
    await _round("The same, each asking for every statistic", guests, running, floor, {})
    process = multiprocessing.get_context("spawn").Process(target=_be_greedy, args=(running.url, dict(greedy.cookies)))
    process.start()
    try:
        await asyncio.sleep(3)
        await _round(f"Beside a greedy guest with {GREEDY_CONNECTIONS} connections", guests, running, floor)
        assert process.is_alive(), "the greedy guest stopped early"
    finally:
        process.kill()


def main() -> None:
    floor = medians({"baseline": baseline()})["baseline"]
    with server("--share", "--host", "127.0.0.1") as running:
        asyncio.run(_meeting(running, floor))
