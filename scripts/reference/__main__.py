from pathlib import Path

from scripts.reference import PAGES

for name, page in PAGES.items():
    (Path(__file__).parents[2] / "docs" / name).write_text(page(), "utf-8", newline="\n")
