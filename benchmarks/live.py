"""Live tuning of trl: 4 operating models x 200 replicates x 20 years, with a changed rule each time."""

import itertools
import socket
import statistics
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import httpx2
import psutil
from playwright.sync_api import sync_playwright

import hcrlab
from benchmarks.harness import chromium, floors, medians, peak_megabytes, report, server

SUMMARIES = [
    *("catch_mean", "aav", "ssb_final_over_k", "ssb_final_over_start", "harvest_rate_mean"),
    *("risk_limit_final", "risk_limit_ever", "risk_limit_years", "closure_years"),
]
multipliers = (0.9 + step * 1e-6 for step in itertools.count())

# From the slider's input event until the two charts are drawn and the browser has painted the next frame.
MOVE = """async (value) => {
  const slider = document.querySelector('[data-topic=amount] [type=range]');
  const waiting = new Set(['tradeoff', 'worms']);
  const drawn = new Promise((done) => document.addEventListener('drawn', function seen(event) {
    waiting.delete(event.detail);
    if (!waiting.size) { document.removeEventListener('drawn', seen); done(); }
  }));
  const start = performance.now();
  slider.value = value;
  slider.dispatchEvent(new Event('input', {bubbles: true}));
  await drawn;
  await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  return performance.now() - start;
}"""


def evaluations(url: str) -> None:
    trl = hcrlab.load("trl")

    def in_python() -> object:
        result = hcrlab.evaluate(trl, trl.rule("rhcr7", multiplier=next(multipliers)), replicates=200)
        return [result.statistics[key] for key in SUMMARIES]

    with httpx2.Client(base_url=url, trust_env=False) as client:

        def over_http() -> object:
            body = {"fishery": "trl", "set": {"multiplier": next(multipliers)}}
            return client.post("/api/v1/evaluate", json=body).raise_for_status()

        loops = floors()
        times = medians(loops | {"python": in_python, "http": over_http})
    for floor in loops:
        report(f"The {floor}", 1e3 * times[floor], "ms")
        for name, what, target in (
            ("python", "hcrlab.evaluate, nine summaries", 3),
            ("http", "POST /api/v1/evaluate", 60),
        ):
            report(f"  {what} ({1e3 * times[name]:.1f} ms)", times[name] / times[floor], "x as long", target)


def repaint(url: str) -> None:
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium()).new_page(viewport={"width": 1366, "height": 768})
        with page.expect_response(lambda got: got.url.endswith("/cloud") and got.json()["done"], timeout=120_000):
            page.goto(url)
        page.wait_for_timeout(2000)
        times = [page.evaluate(MOVE, value / 100) for value in range(70, 130)]
    report("From a slider's move to repainted charts, median", statistics.median(times), "ms", 50)


def largest_requests(url: str) -> None:
    def post(seed: int) -> None:
        body = {"fishery": "trl", "replicates": 2000, "seed": seed}
        httpx2.post(f"{url}/api/v1/evaluate", json=body, timeout=60, trust_env=False).raise_for_status()

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(post, range(12)))


def first_page(port: int) -> float:
    """When the page came. In French, since a catalogue must be read for that."""
    with httpx2.Client(headers={"Accept-Language": "fr"}, trust_env=False) as client:
        for _ in range(1000):
            with suppress(httpx2.ConnectError):
                assert "hcrlab démarre" in client.get(f"http://127.0.0.1:{port}").text
                return time.perf_counter()
            time.sleep(0.02)
    raise TimeoutError("the server did not take its port")


def main() -> None:
    with tempfile.TemporaryDirectory() as cache, ThreadPoolExecutor(1) as visitor:
        for what, target in (("compiling", 15), ("afterwards", 4)):
            with socket.create_server(("127.0.0.1", 0)) as spare:
                port = spare.getsockname()[1]
            start, page = time.perf_counter(), visitor.submit(first_page, port)
            with server("--port", str(port), NUMBA_CACHE_DIR=cache) as running:
                answer = httpx2.post(f"{running.url}/api/v1/evaluate", json={"fishery": "trl"}, trust_env=False)
                answer.raise_for_status()
                report(f"From start to a first result, {what}", time.perf_counter() - start, "s", target)
                process = psutil.Process(running.process.pid)
                report("  the server's own processor time", sum(process.cpu_times()[:2]), "s")
                report("  to the page that says it is starting", page.result() - start, "s", 2)
                for second in process.children():
                    report("  peak memory of the second process, so far", peak_megabytes(second.pid), "MB")
                    second.wait()
                    report("  to the last kernel", time.perf_counter() - start, "s")
                if what == "afterwards":
                    evaluations(running.url)
                    repaint(running.url)
                report(f"Server's peak memory, {what}", peak_megabytes(running.process.pid), "MB", 400)
                largest_requests(running.url)
                report("  after the largest live requests, four at a time", peak_megabytes(running.process.pid), "MB")
