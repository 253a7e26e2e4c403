"""A full room on a shared server: 100 guests on phones each move a slider every two seconds, and then all vote.

The clients share the machine's cores with the server.
"""

import asyncio
import multiprocessing
import random
import re
import statistics
import time
from collections import Counter
from collections.abc import Mapping
from typing import Any

import httpx2
import psutil

from benchmarks.baseline import baseline
from benchmarks.harness import Server, medians, report, server, stolen_time

PEOPLE, MOVES, BETWEEN_MOVES, VOTING_SECONDS, GREEDY_CONNECTIONS = 100, 15, 2, 5, 40
SETTLING_SECONDS = 3  # in which every page gets its first sight of the room
SECTORS, PROPOSALS, VOTES_EACH = ("TIB", "TVH", "Science", "Managers"), 12, 3
Body = dict[str, Any]
Request = tuple[float, str, str, Body]  # when it is due, its method and its path
Plan = dict[httpx2.AsyncClient, list[Request]]
AS_A_PHONE: Body = {
    "against": {"rule": "rhcr7"},
    "sector": "tib",
    "figures": [],
    "statistics": [],
    "cloud": True,
    "narrow": True,
}


def _client(url: str, cookies: Mapping[str, str] | None = None) -> httpx2.AsyncClient:
    return httpx2.AsyncClient(
        base_url=f"{url}/api/v1", cookies=dict(cookies or {}), timeout=120, trust_env=False, verify=False
    )


async def _watch(client: httpx2.AsyncClient, errors: list[int]) -> None:
    """As each open page does."""
    held: Body = {}
    while True:
        answer = await client.get("/meetings/1", params={"narrow": True, "tradeoff": False} | held)
        if answer.status_code == 200:
            room = answer.json()
            held = {"after": room["revision"], "stamp": room["stamp"]}
        elif answer.status_code != 204:
            errors.append(answer.status_code)


def _moves(number: int) -> list[Request]:
    draws = random.Random(number)
    bodies = ({"fishery": "trl", "set": {"multiplier": random.uniform(0.7, 1.2)}} for _ in range(MOVES))
    return [
        (BETWEEN_MOVES * (move + draws.random()), "POST", "/evaluate", body | AS_A_PHONE)
        for move, body in enumerate(bodies)
    ]


def _votes(number: int, options: list[int]) -> list[Request]:
    draws = random.Random(number)
    moments = sorted(draws.uniform(0, VOTING_SECONDS) for _ in options)
    return [
        (moment, "PUT", f"/meetings/1/votes/{option}", {"vote": draws.choice(["accept", "reject"])})
        for moment, option in zip(moments, options, strict=True)
    ]


async def _send(guest: httpx2.AsyncClient, requests: list[Request], times: list[float], errors: list[int]) -> None:
    """Timed from when each was due, so that a slow answer cannot hide the wait of the next."""
    start = time.perf_counter()
    for due, method, path, body in requests:
        await asyncio.sleep(start + due - time.perf_counter())
        answer = await guest.request(method, path, json=body)
        times.append(time.perf_counter() - start - due)
        if not answer.is_success:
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


async def _round(what: str, plan: Plan, running: Server, floor: float) -> None:
    times: list[float] = []
    errors: list[int] = []
    watching = [asyncio.create_task(_watch(client, errors)) for client in plan]
    await asyncio.sleep(SETTLING_SECONDS)
    with stolen_time():
        await asyncio.gather(*(_send(client, requests, times, errors) for client, requests in plan.items()))
        for task in watching:
            errors += [0] * task.done()
            task.cancel()
        slow = statistics.quantiles(times, n=20)[-1]
        report(f"{what}: median", 1000 * statistics.median(times), "ms")
        report("  95th percentile", 1000 * slow, "ms", at_most=200)
        report("  the same, against the baseline", slow / floor, "x")
        report(f"  errors in {len(times)} requests", len(errors), "", at_most=0)
        report("  the server's memory afterwards", psutil.Process(running.process.pid).memory_info().rss / 1e6, "MB")


async def _voting(chair: httpx2.AsyncClient, guests: list[httpx2.AsyncClient], running: Server, floor: float) -> None:
    options = [proposal["id"] for proposal in (await chair.get("/meetings/1")).json()["proposals"]][:VOTES_EACH]
    plan = {guest: _votes(number, options) for number, guest in enumerate(guests)}
    await _round(f"All cast {VOTES_EACH} votes within {VOTING_SECONDS} s", plan | {chair: []}, running, floor)
    cast = Counter((path, body["vote"]) for requests in plan.values() for _, _, path, body in requests)
    counted: Counter[tuple[str, str]] = Counter()
    for sector in (await chair.get("/meetings/1")).json()["tally"]["sectors"]:
        for ranked in sector["ranking"]:
            path = f"/meetings/1/votes/{ranked['rule']}"
            counted.update({(path, "accept"): ranked["approvals"], (path, "reject"): ranked["rejections"]})
    report(f"  votes lost, of {cast.total()}", (cast - counted).total(), "", at_most=0)


async def _meeting(running: Server, floor: float) -> None:
    chair, key = _client(running.url), re.findall(r"#setup=(\S+)", running.said)[0]
    await chair.post("/setup", json={"key": key, "name": "chair", "password": "a long password"})
    shortlist = [{"rule": "constant"}, {"rule": "rhcr7-trigger"}]
    start: Body = {"fishery": "trl", "title": "Load", "sectors": SECTORS, "shortlist": shortlist}
    (await chair.post("/meetings", json=start)).raise_for_status()
    code = (await chair.get("/meetings/1")).json()["code"]
    greedy, *guests = (_client(running.url) for _ in range(PEOPLE + 1))
    for number, guest in enumerate([greedy, *guests]):
        seat = {"code": code, "name": f"Guest {number}", "sector": SECTORS[number % len(SECTORS)]}
        (await guest.post("/seat", json=seat)).raise_for_status()
        if number < PROPOSALS:
            rule = {"name": f"Rule {number}", "set": {"multiplier": 0.8 + number / 100}}
            (await guest.post("/meetings/1/proposals", json=rule)).raise_for_status()
    await chair.post("/evaluate", json={"fishery": "trl"} | AS_A_PHONE)

    def sliding() -> Plan:
        return {guest: _moves(number) for number, guest in enumerate(guests)} | {chair: []}

    await _round(f"{PEOPLE} guests, each a move every {BETWEEN_MOVES} s", sliding(), running, floor)
    await _voting(chair, guests, running, floor)
    process = multiprocessing.get_context("spawn").Process(target=_be_greedy, args=(running.url, dict(greedy.cookies)))
    process.start()
    try:
        await _round(f"Beside a greedy guest with {GREEDY_CONNECTIONS} connections", sliding(), running, floor)
        assert process.is_alive(), "the greedy guest stopped early"
    finally:
        process.kill()


def main() -> None:
    floor = medians({"baseline": baseline()})["baseline"]
    with server("--share", "--host", "127.0.0.1") as running:
        asyncio.run(_meeting(running, floor))
