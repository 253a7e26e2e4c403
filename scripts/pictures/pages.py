"""What the manual's pages hold, for the tests as well as the pictures."""

import re
import tomllib
from pathlib import Path

DOCS = Path(__file__).resolve().parents[2] / "docs"


def blocks(page: Path, language: str) -> list[str]:
    """Without the indent of any numbered step that they stand in."""
    found = re.findall(rf"^( *)```{language}\n(.*?)^\1```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE)
    return [re.sub(rf"(?m)^{indent}", "", text) for indent, text in found]


def in_bold(page: Path) -> set[str]:
    """A tutorial keeps bold for the screen's own words."""
    return {" ".join(words.split()) for words in re.findall(r"\*\*([^*]+)\*\*", page.read_text("utf-8"))}


def install_example_rule(folder: Path) -> None:
    """As pip would leave it, for a process with that folder on its PYTHONPATH."""
    page = DOCS / "own-rule.md"
    (folder / "my_rules.py").write_text(blocks(page, "python")[0])
    ((group, points),) = tomllib.loads(blocks(page, "toml")[0])["project"]["entry-points"].items()
    (installed := folder / "my_rules-1.dist-info").mkdir()
    (installed / "METADATA").write_text("Name: my-rules\nVersion: 1\n")
    (installed / "entry_points.txt").write_text(f"[{group}]\n" + "".join(f"{k} = {v}\n" for k, v in points.items()))
