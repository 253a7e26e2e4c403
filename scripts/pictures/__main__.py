import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Error, sync_playwright

from benchmarks.harness import chromium
from scripts.pictures import manager, meeting, own_rule, scientist, tune

PARTS = {part.__name__.rpartition(".")[2]: part.follow for part in (tune, meeting, manager, scientist, own_rule)}

wanted = sys.argv[1:] or list(PARTS)
if unknown := set(wanted) - set(PARTS):
    sys.exit(f"There is no part {', '.join(unknown)}. Choose from {', '.join(PARTS)}")
with sync_playwright() as playwright:
    for name in wanted:
        with playwright.chromium.launch(
            executable_path=chromium(), args=["--disable-gpu", "--disable-lcd-text"]
        ) as browser:
            try:
                PARTS[name](browser)
            except Error:
                folder = Path(tempfile.mkdtemp())
                for place, context in enumerate(browser.contexts):
                    context.pages[0].screenshot(path=folder / f"{place}.png")
                print(f"The screens at the step that failed are in {folder}", file=sys.stderr)
                raise
