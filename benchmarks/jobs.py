"""Jobs on trl: 100 rules x 4 operating models x 1,000 replicates x 20 years, and ten times that."""

import itertools
import statistics
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager

import httpx2
import psutil

from benchmarks.harness import Server, peak_megabytes, report, seconds, server
from tests.services import Postgres, Process, Redis, worker

WORKER = [sys.executable, "-m", "hcrlab_worker"]
multipliers = (0.9 + step * 1e-6 for step in itertools.count())


def run_job(
    client: httpx2.Client, rules: int = 100, replicates: int = 1000, meanwhile: Callable[[], object] | None = None
) -> tuple[float, str]:
    """Seconds from submission until the job is done and stored, and its path."""
    start = time.perf_counter()
    grid = {"multiplier": [0.85 + 0.2 * step / rules for step in range(rules)]}
    body = {"fishery": "trl", "replicates": replicates, "rules": [{"grid": grid}]}
    path = f"/jobs/{client.post('/jobs', json=body).raise_for_status().json()['id']}"
    while (status := client.get(path).json()["status"]) in ("queued", "running"):
        time.sleep(0.2)
        if meanwhile:
            meanwhile()
    if status != "done":
        raise RuntimeError(f"the job is {status}")
    return time.perf_counter() - start, path


@contextmanager
def client_of(running: Server) -> Iterator[httpx2.Client]:
    with httpx2.Client(base_url=f"{running.url}/api/v1", timeout=120, trust_env=False) as client:
        yield client


def sizes(name: str, client: httpx2.Client, processes: Sequence[Process]) -> None:
    first, path = run_job(client)
    report(f"{name}: 8 million replicate-years, the first job after starting", first, "s", 15)
    warm = run_job(client)[0]
    report("  again", warm, "s", 15)
    opening: dict[str, Callable[[], httpx2.Response]] = {
        "its results as JSON": lambda: client.get(f"{path}/results"),
        "its table in Compare": lambda: client.post("/compare", json={"fishery": "trl", "job": int(path[6:])}),
        "its table as CSV": lambda: client.get(f"{path}/table.csv"),
    }
    for what, call in opening.items():
        report(f"  {what}", seconds(lambda: call().raise_for_status()), "s", 0.5)  # noqa: B023
    report("  its table as Excel", seconds(lambda: client.get(f"{path}/table.xlsx").raise_for_status()), "s", 1.5)
    for what, size in (("replicates", (100, 10_000)), ("rules", (1000, 1000))):
        taken, path = run_job(client, *size)
        client.get(f"{path}/results").raise_for_status()
        report(f"  ten times the {what} ({taken:.0f} s)", taken / warm, "x as long", 12)
    family = [psutil.Process(process.pid) for process in processes]
    family += [child for parent in family for child in parent.children(recursive=True)]
    report("  the largest process", max(peak_megabytes(member.pid) for member in family), "MB", 1000)


def embedded() -> None:
    with server() as running, client_of(running) as client:
        sizes("Embedded", client, [running.process])
        stored = sum(file.stat().st_size for file in running.folder.iterdir()) / 1e6
        report("  on disk, for each 8 million replicate-years", stored / 22, "MB")

        def slide() -> float:
            body = {"fishery": "trl", "set": {"multiplier": next(multipliers)}}
            return seconds(lambda: client.post("/evaluate", json=body).raise_for_status())

        busy: list[float] = []
        run_job(client, 300, meanwhile=lambda: busy.append(slide()))
        idle = [time.sleep(0.2) or slide() for _ in range(30)]  # type: ignore[func-returns-value]
        report("  a live evaluation during a job, median", 1e3 * statistics.median(busy), "ms")
        report("  and with no job", 1e3 * statistics.median(idle), "ms")


def celery() -> None:
    with ExitStack() as stack:
        redis, postgres = stack.enter_context(closing(Redis())), stack.enter_context(closing(Postgres()))
        settings = {"HCRLAB_BROKER_URL": redis.url, "HCRLAB_DATABASE_URL": postgres.new_database()}
        running = stack.enter_context(server(**settings))
        client = stack.enter_context(client_of(running))
        first = stack.enter_context(worker(settings, WORKER))
        run_job(client, 10)
        one = run_job(client, 500)[0]
        second = stack.enter_context(worker(settings, WORKER))
        sizes("Celery, two workers", client, [running.process, first, second])
        two = run_job(client, 500)[0]
        report(
            f"  two workers against one, on 500 rules ({two:.0f} s, {one:.0f} s)", one / two, "x as fast", at_least=1.6
        )


def main() -> None:
    embedded()
    celery()
