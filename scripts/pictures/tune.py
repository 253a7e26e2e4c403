"""The pictures of the README and of concepts.md."""

from playwright.sync_api import Browser

from benchmarks.harness import server
from scripts.pictures.reader import Reader


def follow(browser: Browser) -> None:
    with server() as running:
        reader = Reader(browser, running.url, (1440, 900))
        with reader.page.expect_response(
            lambda got: got.url.endswith("/cloud") and got.json()["done"], timeout=180_000
        ):
            reader.page.goto("/?fishery=trl&rule=rhcr7&set.multiplier=1.02")
        reader.picture("tune")
        reader.slide("Push each year's TAC", 0.95)
        for chart in ("tradeoff", "worms"):
            reader.picture(chart, f"figure.{chart}", margin=0)
