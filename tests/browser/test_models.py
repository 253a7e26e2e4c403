import base64
import re

import pytest
from playwright.sync_api import expect

import hcrlab
from hcrlab.loading.archive import to_archive
from tests.browser.pages import open_workbench
from tests.browser.tuning import PUSH, catch_card, dragging
from tests.science.simple_fishery import simple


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


def test_futures_too_many_to_follow_a_drag_show_their_first_few_until_it_ends(page):
    archive = to_archive(simple({"management.agreed_tacs": [40]}, catch=40))
    upload = {"name": "simple.zip", "content": base64.b64encode(archive).decode()}
    name = page.request.post("/api/v1/fishery-files", data=upload).json()["name"]
    page.goto(f"/?fishery={name}&replicates=2000&years=60")
    expect(catch_card(page)).to_be_visible(timeout=60_000)
    asked, note = [], page.get_by_text("A rough look, at the first 833 of 2,000 futures")
    page.route("**/evaluate", lambda route: asked.append(route.request.post_data_json) or route.continue_())
    with dragging(page, PUSH, 0.3):
        expect(note).to_be_in_viewport()
        assert {body["replicates"] for body in asked if body["set"]} == {833}
    expect(note).to_be_hidden()
    assert asked[-1]["replicates"] == 2000
    assert asked[-1]["set"]["multiplier"] < 1
