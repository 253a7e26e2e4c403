"""The page that is shown while the server starts."""

from playwright.sync_api import expect

from hcrlab.errors import InputError
from tests.starting import held_start


def test_the_starting_page_turns_into_the_dashboard_at_the_same_address(browser, store):
    with held_start(store) as start, browser.new_context(locale="es") as context:
        page, address = context.new_page(), f"{start.url}/?fishery=trl#setup=key"
        page.add_init_script("window.arrivedAt = location.href")  # the dashboard may tidy it afterwards
        page.goto(address)
        expect(page.get_by_role("heading")).to_have_text("hcrlab se está iniciando")
        with page.expect_event("load"):
            start.go.set()
        expect(page.locator("#app > *").first).to_be_attached()
        assert page.evaluate("arrivedAt") == address


def test_the_starting_page_says_so_if_the_start_fails(browser, store):
    with held_start(store, InputError("mine", "is not a fishery")) as start, browser.new_context() as context:
        page = context.new_page()
        page.goto(start.url)
        start.go.set()
        expect(page.get_by_role("heading")).to_have_text("hcrlab has stopped")
