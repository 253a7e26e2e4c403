"""Someone who follows a tutorial, and knows a control only by the words on it."""

import re
import time
from pathlib import Path

from playwright.sync_api import Browser, Locator, Request, expect

from scripts.pictures.pages import DOCS, in_bold

PHONE, LAPTOP = (390, 760), (1100, 760)
QUIET_SECONDS, PATIENCE_SECONDS = 1.5, 120


class Reader:
    def __init__(self, browser: Browser, url: str, window: tuple[int, int] = LAPTOP) -> None:
        self.page = browser.new_page(base_url=url, viewport={"width": window[0], "height": window[1]}, locale="en")
        self.page.set_default_timeout(30_000)
        self.met: set[str] = set()
        self._waiting: set[Request] = set()
        self._last_answer = 0.0
        self.page.on("request", lambda sent: None if "after=" in sent.url else self._waiting.add(sent))  # no long poll
        self.page.on("requestfinished", self._answered)
        self.page.on("requestfailed", self._answered)

    def _answered(self, sent: Request) -> None:
        if sent in self._waiting:
            self._waiting.remove(sent)
            self._last_answer = time.monotonic()

    def _front(self) -> Locator:
        dialog = self.page.locator("dialog[open]")
        return dialog if dialog.count() else self.page.locator("body")

    def press(self, *names: str, within: Locator | None = None) -> None:
        """Each in turn. A number may come before its words, and a line of help after them."""
        for name in names:
            self.met.add(name)
            words = re.compile(rf"^\s*(\d )?{re.escape(name)}(?![a-z])")
            controls = (within or self._front()).locator("button, a, summary, label")
            controls.filter(has_text=words, visible=True).first.click()

    def field(self, label: str) -> Locator:
        self.met.add(label)
        labelled = self._front().get_by_label(re.compile(rf"^{re.escape(label)}"))
        return labelled.and_(self.page.locator("input, select, textarea")).first

    def fill(self, label: str, text: str) -> None:
        self.field(label).fill(text)
        self.field(label).blur()

    def choose(self, *options: str) -> None:
        """Each from the first menu that has it."""
        for option in options:
            self.met.add(option)
            offering = self._front().locator("select", has=self.page.get_by_text(option, exact=True))
            offering.first.select_option(label=option)

    def slide(self, label: str, value: float) -> None:
        self.met.add(label)
        slider = self.page.get_by_role("slider", name=label, exact=True)
        slider.fill(str(value))
        expect(slider).to_have_value(str(value))  # one beyond its range would be moved to the end

    def see(self, *texts: str) -> None:
        for text in texts:
            self.met.add(text)
            self.page.get_by_text(re.compile(re.escape(text))).filter(visible=True).first.wait_for()

    def wait_for_job(self, text: str) -> None:
        """Jobs give way to all else on the computer, and so may take long."""
        self.page.get_by_text(text, exact=True).wait_for(timeout=1000 * PATIENCE_SECONDS)
        self.met.add(text)

    def download(self, *names: str) -> Path:
        with self.page.expect_download() as download:
            self.press(*names)
        return download.value.path()

    def settle(self) -> None:
        """Until the page has asked for nothing for a while, and so has drawn all that it will."""
        self._last_answer = began = time.monotonic()
        while self._waiting or time.monotonic() < self._last_answer + QUIET_SECONDS:
            if time.monotonic() > began + PATIENCE_SECONDS:
                raise TimeoutError(f"{self.page.url} is still waiting for {self._waiting}")
            self.page.wait_for_timeout(100)

    def picture(self, name: str, *selectors: str, margin: int = 8) -> None:
        """Of the least rectangle that holds those parts, or else of the window."""
        self.page.mouse.move(0, 0)
        self.page.evaluate("document.activeElement.blur()")
        for selector in selectors:
            self.page.locator(selector).first.scroll_into_view_if_needed()  # a chart is drawn only once it is in view
        self.settle()
        path = DOCS / "pictures" / f"{name}.png"
        if selectors:
            self.page.evaluate("scrollTo(0, 0)")
            boxes = [box for selector in selectors if (box := self.page.locator(selector).first.bounding_box())]
            x, y = (max(min(own) - margin, 0) for own in ([b["x"] for b in boxes], [b["y"] for b in boxes]))
            width = max(box["x"] + box["width"] for box in boxes) + margin - x
            height = max(box["y"] + box["height"] for box in boxes) + margin - y
            self.page.screenshot(path=path, full_page=True, clip={"x": x, "y": y, "width": width, "height": height})
        else:
            self.page.screenshot(path=path)
        print(f"{path.name}: {path.stat().st_size // 1000} kB", flush=True)

    def has_followed(self, tutorial: str) -> None:
        if unmet := in_bold(DOCS / tutorial) - self.met:
            raise SystemExit(f"{tutorial} has words in bold that no step met on the screen: {sorted(unmet)}")
        print(f"{tutorial}: followed to its end", flush=True)
