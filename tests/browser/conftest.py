import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.pages import axe_faults
from tests.support import LEAN, serving

expect.set_options(timeout=20_000)


@pytest.fixture(scope="package")
def browser(chromium):
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=LEAN)


@pytest.fixture(scope="module")
def server(chromium, tmp_path_factory, request):
    whole_clouds = request.node.get_closest_marker("whole_clouds") is not None
    with serving(tmp_path_factory.mktemp("data"), whole_clouds=whole_clouds) as running:
        yield running


@pytest.fixture(scope="module")
def tab(browser, server):
    """A module's tests share one, which keeps Plotly compiled."""
    with browser.new_context(base_url=server.url) as context:
        yield context.new_page()


@pytest.fixture
def page(tab, server):
    """A laptop's window. The test fails if a script throws, or if the page asks anything of another host."""
    faults = []
    listeners = {
        "pageerror": lambda error: faults.append(error),
        "request": lambda sent: sent.url.startswith((server.url, "blob:")) or faults.append(sent.url),
    }
    for event, listener in listeners.items():
        tab.on(event, listener)
    tab.set_viewport_size({"width": 1366, "height": 768})
    yield tab
    tab.unroute_all(behavior="ignoreErrors")
    tab.goto("/api/v1/health")
    tab.evaluate("sessionStorage.clear(), localStorage.clear()")
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert faults == []


@pytest.fixture
def serious_faults(page):
    return lambda: axe_faults(page)
