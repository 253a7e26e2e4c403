"""A full room on a shared server: 100 guests on phones each move a slider every two seconds, and then all vote.

Each sends what the page sends from a phone. The clients share the machine's cores with the server.
"""

import gzip
import json
import multiprocessing
import random
import re
import statistics
import threading
import time
from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from http.client import HTTPConnection, HTTPException, HTTPResponse
from typing import Any, NamedTuple
from urllib.parse import urlencode

import psutil

from benchmarks.baseline import baseline
from benchmarks.harness import Server, medians, report, server, stolen_time

PEOPLE, MOVES, BETWEEN_MOVES, VOTING_SECONDS, GREEDY_CONNECTIONS = 100, 15, 2, 5, 40
OPENING_SECONDS = 5  # over which the phones open a screen
SECTORS, PROPOSALS, VOTES_EACH = ("TIB", "TVH", "Science", "Managers"), 12, 3
Body = dict[str, Any]

# As in the network log of Chromium, in a window of a phone's size.
FUTURES: Body = {"fishery": "trl", "oms": ["OM1", "OM2", "OM3", "OM4"], "replicates": 200, "years": 20, "seed": 1}
FUTURES |= {"assumptions": {}}
TUNE: Body = FUTURES | {"rule": "rhcr7", "set": {}, "against": {"rule": "rhcr7", "set": {}}, "sector": "tib"}
TUNE |= {"figures": [], "statistics": [], "saved": False, "cloud": True, "draw": 0, "narrow": True}
CLOUD: Body = FUTURES | {"family": "regression", "points": False}
HEADERS = {
    "Accept": "*/*",
    "Accept-Encoding": "gzip, deflate, br, zstd",
    "Accept-Language": "en",
    "Content-Type": "application/json",
    "Sec-Fetch-Dest": "empty",
    "Sec-Fetch-Mode": "cors",
    "Sec-Fetch-Site": "same-origin",
    "User-Agent": "Mozilla/5.0 (Linux; Android 10; K) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/156.0.0.0 Mobile",
}
WATCH_SECONDS = 10


class Browser:
    """One person's page. It uses the standard library's client, which takes the least time from the server's cores."""

    def __init__(self, url: str, cookie: str = "", plotted: bool = False) -> None:
        self.url, self.cookie, self.plotted = url, cookie, plotted
        self.revision, self.errors = 0, 0
        self._idle: list[HTTPConnection] = []

    def send(self, method: str, path: str, body: Body | None = None) -> Any:
        try:
            connection = self._idle.pop()
            response = self._exchange(connection, method, path, body)
        except (IndexError, ConnectionError):  # there is none to spare, or the server has closed it
            connection = HTTPConnection(self.url.removeprefix("http://"), timeout=300)
            response = self._exchange(connection, method, path, body)
        content = response.read()
        self._idle.append(connection)
        self.cookie = response.getheader("Set-Cookie", self.cookie).partition(";")[0]
        if response.status >= 300:
            raise HTTPException(f"{method} {path}: {response.status} {content!r}")
        return json.loads(gzip.decompress(content) if response.getheader("Content-Encoding") else content or "null")

    def _exchange(self, connection: HTTPConnection, method: str, path: str, body: Body | None) -> HTTPResponse:
        headers = HEADERS | {"Origin": self.url, "Cookie": self.cookie}
        connection.request(method, f"/api/v1{path}", None if body is None else json.dumps(body).encode(), headers)
        return connection.getresponse()

    def attempt(self, action: Callable[[], object]) -> None:
        try:
            action()
        except (OSError, HTTPException):
            self.errors += 1

    def watch(self) -> None:
        """As every page does for as long as it is in the meeting."""
        query: Body = {"narrow": True, "tradeoff": self.plotted, "wait": WATCH_SECONDS}
        while True:
            if room := self.send("GET", f"/meetings/1?{urlencode(query)}"):
                query |= {"after": room["revision"], "stamp": room["stamp"]}
                self.revision = max(self.revision, room["revision"])

    def follow_cloud(self, leaving: threading.Event) -> None:
        """As Tune does, until the cloud of rules is whole."""
        while not (cloud := self.send("POST", "/cloud", CLOUD))["done"]:
            if leaving.wait(cloud["retry_after"]):
                return

    def move(self) -> None:
        self.send("POST", "/evaluate", TUNE | {"set": {"multiplier": random.uniform(0.7, 1.2)}})

    def vote(self, proposal: int, vote: str) -> None:
        counted = self.send("PUT", f"/meetings/1/votes/{proposal}?seen={self.revision}", {"vote": vote})
        self.revision = max(self.revision, counted["revision"])

    def in_background(self, action: Callable[[], object]) -> None:
        threading.Thread(target=self.attempt, args=(action,), daemon=True).start()


class Action(NamedTuple):
    due: float  # seconds from the start of the round
    run: Callable[[], object]


class Room(NamedTuple):
    server: Server
    chair: Browser
    guests: list[Browser]
    floor: float  # the seconds that the baseline takes

    def round(self, what: str, each: str, plans: Sequence[Sequence[Action]]) -> None:
        """An action is timed from when it was due, so that a slow answer cannot hide the wait of the next."""
        process, times = psutil.Process(self.server.process.pid), list[float]()

        def act(guest: Browser, plan: Sequence[Action]) -> None:
            for due, run in plan:
                time.sleep(max(start + due - time.perf_counter(), 0))
                guest.attempt(run)
                times.append(time.perf_counter() - start - due)

        with stolen_time():
            start, theirs, ours = time.perf_counter(), sum(process.cpu_times()[:2]), time.process_time()
            with ThreadPoolExecutor(PEOPLE) as threads:
                list(threads.map(act, self.guests, plans))
            theirs, ours = sum(process.cpu_times()[:2]) - theirs, time.process_time() - ours
            slow = statistics.quantiles(times, n=20)[-1]
            report(f"{what}: median", 1000 * statistics.median(times), "ms")
            report("  95th percentile", 1000 * slow, "ms", at_most=200)
            report("  the same, against the baseline", slow / self.floor, "x")
            report(
                f"  all the server's processor time, for each of {len(times)} {each}", 1000 * theirs / len(times), "ms"
            )
            report("  the same of the clients", 1000 * ours / len(times), "ms")
            report("  errors so far", sum(browser.errors for browser in (self.chair, *self.guests)), "", at_most=0)
            report("  the server's memory afterwards", process.memory_info().rss / 1e6, "MB")

    def go_to(self, step: str) -> None:
        self.chair.send("PUT", "/meetings/1/agenda", {"step": step})
        time.sleep(OPENING_SECONDS)

    def slide(self, what: str) -> None:
        leaving, plans = threading.Event(), []
        for number, guest in enumerate(self.guests):
            guest.in_background(partial(guest.follow_cloud, leaving))
            guest.send("POST", "/evaluate", TUNE)
            time.sleep(OPENING_SECONDS / PEOPLE)
            draws = random.Random(number)
            plans.append([Action(BETWEEN_MOVES * (move + draws.random()), guest.move) for move in range(MOVES)])
        self.round(what, "moves", plans)
        leaving.set()

    def vote(self) -> None:
        options = [proposal["id"] for proposal in self.chair.send("GET", "/meetings/1")["proposals"]][:VOTES_EACH]
        cast: Counter[tuple[int, str]] = Counter()
        plans = []
        for number, guest in enumerate(self.guests):
            draws = random.Random(number)
            moments = sorted(draws.uniform(0, VOTING_SECONDS) for _ in options)
            votes = [(option, draws.choice(["accept", "reject"])) for option in options]
            cast.update(votes)
            plans.append([Action(due, partial(guest.vote, *vote)) for due, vote in zip(moments, votes, strict=True)])
        self.round(f"All cast {VOTES_EACH} votes within {VOTING_SECONDS} s", "votes", plans)
        counted: Counter[tuple[int, str]] = Counter()
        for sector in self.chair.send("GET", "/meetings/1")["tally"]["sectors"]:
            for support in sector["ranking"]:
                counted[support["rule"], "accept"] += support["approvals"]
                counted[support["rule"], "reject"] += support["rejections"]
        report(f"  votes lost, of {cast.total()}", (cast - counted).total(), "", at_most=0)


def _be_greedy(url: str, cookie: str) -> None:
    """Many connections at once, each asking for much, on futures that no cache holds."""

    def pester(replicates: int) -> None:
        browser = Browser(url, cookie)
        while True:
            browser.send(
                "POST", "/evaluate", {"fishery": "trl", "replicates": replicates, "seed": random.randrange(10**9)}
            )

    with ThreadPoolExecutor(GREEDY_CONNECTIONS) as threads:
        list(threads.map(pester, [(200, 500, 2000)[n % 3] for n in range(GREEDY_CONNECTIONS)]))


def _gather(running: Server, floor: float) -> tuple[Room, Browser]:
    """A room in which everyone is watching the meeting, and one guest more."""
    chair, key = Browser(running.url, plotted=True), re.findall(r"#setup=(\S+)", running.said)[0]
    chair.send("POST", "/setup", {"key": key, "name": "chair", "password": "a long password"})
    shortlist = [{"rule": "constant"}, {"rule": "rhcr7-trigger"}]
    chair.send("POST", "/meetings", {"fishery": "trl", "title": "Load", "sectors": SECTORS, "shortlist": shortlist})
    code = chair.send("GET", "/meetings/1")["code"]
    extra, *guests = (Browser(running.url) for _ in range(PEOPLE + 1))
    for number, guest in enumerate([extra, *guests]):
        guest.send("POST", "/seat", {"code": code, "name": f"Guest {number}", "sector": SECTORS[number % len(SECTORS)]})
        priorities = {"catch_mean": number % 100, "aav": 50, "risk_limit_years": 100 - number % 100}
        guest.send("PUT", "/meetings/1/priorities", {"weights": priorities})
        if number < PROPOSALS:
            guest.send(
                "POST", "/meetings/1/proposals", {"name": f"Rule {number}", "set": {"multiplier": 0.8 + number / 100}}
            )
    for browser in (chair, *guests):
        browser.in_background(browser.watch)
    return Room(running, chair, guests, floor), extra


def main() -> None:
    floor = medians({"baseline": baseline()})["baseline"]
    with server("--share", "--host", "127.0.0.1") as running:
        room, greedy = _gather(running, floor)
        room.go_to("proposals")
        room.slide(f"{PEOPLE} guests, each a move every {BETWEEN_MOVES} s")
        room.go_to("vote")
        room.vote()
        room.go_to("proposals")
        process = multiprocessing.get_context("spawn").Process(target=_be_greedy, args=(running.url, greedy.cookie))
        process.start()
        try:
            room.slide(f"Beside a greedy guest with {GREEDY_CONNECTIONS} connections")
            assert process.is_alive(), "the greedy guest stopped early"
        finally:
            process.kill()
