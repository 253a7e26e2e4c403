"""own-rule.md"""

import os
import tempfile
from pathlib import Path

from playwright.sync_api import Browser

from benchmarks.harness import server
from scripts.pictures.pages import install_example_rule
from scripts.pictures.reader import Reader


def follow(browser: Browser) -> None:
    with tempfile.TemporaryDirectory() as folder:
        install_example_rule(Path(folder))
        with server(PYTHONPATH=os.pathsep.join(filter(None, [folder, os.environ.get("PYTHONPATH")]))) as running:
            reader = Reader(browser, running.url, (1200, 760))
            reader.page.goto("/")
            reader.see("Your rule")
            reader.choose("More rules…")
            reader.see("Down fast, up slowly")
            reader.press("Start from its usual settings", within=reader.page.get_by_label("Down fast, up slowly"))
            reader.slide("Share of a rise", 0.8)
            reader.picture("own-rule-tune", ".control.rule", ".finding")
            reader.press("Advice", "Try a worked example")
            reader.see("The working", "Change in the survey")
            reader.picture("own-rule-working", ".card.steps")
            reader.has_followed("own-rule.md")
