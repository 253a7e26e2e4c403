"""The manual, from the very Markdown that the repository holds. Its pages keep their paths, and so their links."""

import re
from collections import Counter
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from fastapi import APIRouter, Response
from fastapi.responses import FileResponse, HTMLResponse, RedirectResponse

from hcrlab.errors import NotFoundError

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries it inside the package; a checkout has it at its top.
ROOT = _PACKAGE / "manual" if (_PACKAGE / "manual").is_dir() else _PACKAGE.parents[1]
TYPES = {".png": "image/png", ".svg": "image/svg+xml", ".json": "application/json", ".zip": "application/zip"}

router = APIRouter(prefix="/manual", include_in_schema=False)


class Heading(NamedTuple):
    level: int
    words: str
    anchor: str


class Page(NamedTuple):
    body: str
    headings: list[Heading]
    links: list[str]  # and pictures


@cache
def files() -> dict[str, Path]:
    """By their paths under /manual. Nothing else is served."""
    paths = [ROOT / "README.md", ROOT / "LICENSE", *(ROOT / "docs").rglob("*.*")]
    return {path.relative_to(ROOT).as_posix(): path for path in paths}


def page_of(markdown: str) -> Page:
    """Headings get the anchors that GitHub gives them. Any HTML in the text stays text."""
    from markdown_it import MarkdownIt  # seldom needed, so not loaded at start

    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens, headings, seen = parser.parse(markdown), [], Counter[str]()
    for opening, inline in pairwise(tokens):
        if opening.type == "heading_open":
            words = "".join(part.content for part in inline.children or ())
            slug = re.sub(r"[^\w\- ]", "", words.lower()).replace(" ", "-")
            opening.attrSet("id", anchor := f"{slug}-{seen[slug]}" if seen[slug] else slug)
            seen[slug] += 1
            headings.append(Heading(int(opening.tag[1]), words, anchor))
    parts = (part for token in tokens for part in token.children or () if part.type in ("link_open", "image"))
    links = [str(part.attrGet("href") or part.attrGet("src")) for part in parts]
    body = parser.renderer.render(tokens, parser.options, {})
    scrolling = body.replace("<table>", '<div class="table" tabindex="0"><table>').replace("</table>", "</table></div>")
    return Page(scrolling.replace("<pre>", '<pre tabindex="0">'), headings, links)


@cache
def _rendered(name: str) -> str:
    from jinja2 import Environment, PackageLoader

    template = Environment(loader=PackageLoader("hcrlab.api", ""), autoescape=True).get_template("manual.html.jinja")
    return template.render(page=page_of(files()[name].read_text("utf-8")))


@router.get("")
def contents() -> Response:
    return RedirectResponse("/manual/README.md")


@router.get("/{name:path}")
def manual(name: str) -> Response:
    if not name:
        return contents()
    if name not in files():
        raise NotFoundError("page", "the manual has no such page. Its contents are at /manual")
    if name.endswith(".md"):
        return HTMLResponse(_rendered(name))
    return FileResponse(files()[name], media_type=TYPES.get(Path(name).suffix, "text/plain"))
