import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support import ROOT, serving

AXE = ROOT / "frontend" / "node_modules" / "axe-core" / "axe.min.js"
expect.set_options(timeout=20_000)


@pytest.fixture(scope="package")
def browser(chromium):
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture(scope="module")
def server(chromium, tmp_path_factory):
    with serving(tmp_path_factory.mktemp("data")) as running:
        yield running


@pytest.fixture
def page(browser, server):
    """A laptop's window. The test fails if a script throws, or if the page asks anything of another host."""
    context = browser.new_context(viewport={"width": 1366, "height": 768}, base_url=server.url)
    faults = []
    context.route(
        lambda url: not url.startswith(server.url), lambda route: (faults.append(route.request.url), route.abort())
    )
    opened = context.new_page()
    opened.on("pageerror", faults.append)
    yield opened
    context.close()
    assert faults == []


def axe_faults(page):
    """What axe-core finds in the page as it stands."""
    page.evaluate(AXE.read_text())
    violations = page.evaluate("axe.run()")["violations"]
    return [(own["id"], own["nodes"][0]["html"]) for own in violations if own["impact"] in ("serious", "critical")]


@pytest.fixture
def serious_faults(page):
    return lambda: axe_faults(page)
