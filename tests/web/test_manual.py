"""The manual as the dashboard serves it, and every link into it."""

import posixpath
import re

import pytest

from hcrlab.api.manual import files, page_of
from tests.support import ROOT

PAGES = {name: page_of(path.read_text("utf-8")) for name, path in files().items() if name.endswith(".md")}


def broken(origin, link):
    path, _, anchor = link.partition("#")
    name = posixpath.normpath(posixpath.join(posixpath.dirname(origin), path)) if path else origin
    return name not in files() or (bool(anchor) and anchor not in [heading.anchor for heading in PAGES[name].headings])


def test_anchors_are_those_of_github():
    page = page_of("# A `b_c`: d, é.f\n## Same\n## Same\n<script>x</script> [a](b.md#c) ![p](q.png)")
    assert [heading.anchor for heading in page.headings] == ["a-b_c-d-éf", "same", "same-1"]
    assert (page.links, "<script>" in page.body) == (["b.md#c", "q.png"], False)
    assert broken("README.md", "docs/rules.md#nowhere")


def test_every_link_and_anchor_leads_somewhere_without_the_internet():
    links = [(name, link) for name, page in PAGES.items() for link in page.links]
    assert len(links) > 100
    assert [(name, link) for name, link in links if broken(name, link)] == []


def test_the_readme_lists_every_page_and_every_picture_is_used():
    listed = {link.partition("#")[0] for link in PAGES["README.md"].links}
    assert PAGES.keys() - listed == {"README.md"}
    used = {posixpath.basename(link) for page in PAGES.values() for link in page.links}
    assert [name for name in files() if name.endswith((".png", ".svg")) and posixpath.basename(name) not in used] == []


def test_help_leads_to_a_page_for_each_screen():
    source = (ROOT / "frontend" / "src" / "shell" / "screens.ts").read_text()
    links = re.findall(r'manual: "(.*)"', source)
    assert len(links) == source.count("about: msg(")
    assert [link for link in links if broken("docs/concepts.md", link)] == []


def test_anyone_may_read_it_on_a_shared_server(shared):
    visitor = shared.stranger()
    visitor.base_url = visitor.base_url.copy_with(path="/")
    assert "<h1" in visitor.get("/manual").text
    assert '<h2 id="limits">' in visitor.get("/manual/docs/rules.md").text
    picture = next(name for name in files() if name.endswith(".png"))
    assert visitor.get(f"/manual/{picture}").headers["content-type"] == "image/png"
    assert visitor.get("/manual/docs/simulated-assessment.zip").headers["content-type"] == "application/zip"


@pytest.mark.parametrize("path", ["pyproject.toml", "docs/%2E%2E/pyproject.toml", "docs", "backend/hcrlab/version.py"])
def test_nothing_else_is_served(client, path):
    assert client.get(f"/manual/{path}").status_code == 404
