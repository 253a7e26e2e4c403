import pytest
from playwright.sync_api import expect

import hcrlab
from tests.browser.tuning import catch_card, open_tune

OVERCATCH = "Catches are 10% above the TAC"


@pytest.mark.parametrize(
    "size", [{"width": 1440, "height": 900}, {"width": 390, "height": 844}], ids=["laptop", "phone"]
)
def test_the_verdict_follows_a_what_if_which_is_said_kept_and_turned_off(page, trl, serious_faults, size):
    usual, over = (
        f"{hcrlab.evaluate(trl, assumptions=assumptions).statistics['catch_mean'].median:.0f}"
        for assumptions in ({}, {"implementation_bias": 0.1})
    )
    page.set_viewport_size(size)
    page.route("**/cloud", lambda route: route.abort())
    open_tune(page, "?fishery=trl&assume.price.tib=40")
    page.get_by_role("combobox", name="What if").select_option(label=OVERCATCH)
    expect(catch_card(page)).to_have_text(over)
    expect(page.locator("h1")).to_contain_text("Misses")
    page.reload()
    expect(catch_card(page)).to_have_text(over)
    page.get_by_role("slider").last.scroll_into_view_if_needed()
    expect(page.get_by_text(f"What if: {OVERCATCH}").first).to_be_in_viewport(ratio=1)
    expect(page.locator("main.tune")).to_have_attribute("aria-busy", "false")  # a slow answer dims the last one
    assert serious_faults() == []
    page.get_by_role("button", name="Turn the what-if off").click()
    expect(catch_card(page)).to_have_text(usual)
    assert page.url.endswith("?fishery=trl&assume.price.tib=40")
