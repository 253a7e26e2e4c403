import re

import pytest
from playwright.sync_api import expect

import hcrlab
from tests.browser.pages import open_workbench
from tests.browser.tuning import PUSH


@pytest.mark.parametrize(("name", "width"), [("scrl", 1366), ("nightingale", 390), ("hake", 1366)])
def test_a_fishery_is_chosen_tuned_and_explained(page, serious_faults, name, width):
    fishery = hcrlab.load(name)
    page.set_viewport_size({"width": width, "height": 768})
    page.goto("/")
    page.get_by_label("Fishery", exact=True).select_option(name)
    expect(page).to_have_title(re.compile(re.escape(fishery.definition.title)))
    page.get_by_role("slider", name=PUSH).fill("0.95")
    swings = hcrlab.evaluate(fishery, fishery.rule(multiplier=0.95)).statistics["aav"].median
    expect(page.locator("[data-statistic=aav] strong")).to_have_text(f"{100 * swings:.1f}")
    open_workbench(page, "Models")
    last = list(fishery.models)[-1]
    page.get_by_role("button", name=last).click()
    expect(page.get_by_role("region", name="What it assumes")).to_contain_text(
        f"{last}: {fishery.definition.oms[last].label}"
    )
    expect(page.locator(".productivity .main-svg").first).to_be_visible()
    expect(page.get_by_role("region", name="Checks")).to_contain_text("calibrated")
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert serious_faults() == []
