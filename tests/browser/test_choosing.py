import re

import pytest
from playwright.sync_api import expect

import hcrlab


def test_a_point_of_the_frontier_loads_into_the_sliders_with_the_front_behind_it(page, serious_faults):
    page.goto("/?replicates=20")
    page.get_by_role("link", name="Search").click()
    page.get_by_label("Candidates").fill("1,5")
    page.get_by_role("button", name="Start the search").click()
    expect(page.get_by_role("alert")).to_contain_text("plain number")
    page.get_by_label("Candidates").fill("12")
    page.get_by_role("button", name="Start the search").click()
    expect(page.get_by_role("status")).to_contain_text("of 12 candidates are on the front", timeout=60_000)
    expect(page.locator(".frontier .scatterlayer .point")).to_have_count(12)
    assert serious_faults() == []
    drawn = page.locator(".frontier .plot").evaluate("plot => plot.data.flatMap((trace) => trace.y)")
    lowest = min(filter(None, drawn))
    boxes = [point.bounding_box() for point in page.locator(".frontier .scatterlayer .point").all()]
    bottom = max(boxes, key=lambda box: box["y"] + box["height"] / 2)
    page.mouse.move(bottom["x"] + bottom["width"] / 2, bottom["y"] + bottom["height"] / 2)
    expect(page.locator(".hovertext")).to_be_visible()
    page.mouse.down()
    page.mouse.up()
    page.wait_for_function(
        """(catches) => {
            const data = document.querySelector('.tradeoff .plot')?.data ?? [];
            return data.some(({ name }) => name === "The search's front") && Math.abs(data.at(-2).y[0] - catches) < 0.1;
        }""",
        arg=lowest,
    )


@pytest.mark.parametrize("width", [1366, 390])
def test_a_target_shows_both_sets_of_futures_and_opens_in_tune(page, width):
    page.set_viewport_size({"width": width, "height": 768})
    page.goto("/?screen=search&goal=target&find.statistic=catch_mean")
    page.get_by_label("Target", exact=True).fill("600")
    page.get_by_role("button", name="Start the search").click()
    expect(page.get_by_role("row", name="The search's futures")).to_contain_text("600", timeout=60_000)
    expect(page.get_by_role("row", name="Fresh futures")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    page.get_by_role("link", name="Open in Tune").click()
    expect(page.locator("[data-statistic=catch_mean] strong")).to_have_text("600")


def test_an_edited_objective_decides_which_rules_are_ranked_and_weights_tip_the_winner(page, serious_faults, trl):
    for name, multiplier in (("Low", 0.7), ("Middle", 0.9), ("High", 1.2)):
        saved = page.request.post("/api/v1/fisheries/trl/rules", data={"name": name, "set": {"multiplier": multiplier}})
        assert saved.ok, saved.text()
    catch = hcrlab.evaluate(trl, trl.rule(multiplier=0.8)).statistics["catch_mean"].mean
    page.goto("/?screen=compare&matters.stability=0&matters.catch=20")
    page.get_by_role("button", name="Edit objectives").click()
    page.get_by_role("button", name="Add an objective").click()
    while page.get_by_role("dialog").get_by_role("group").count() > 1:
        page.get_by_role("button", name="Remove").first.click()
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_role("alert")).to_contain_text("threshold")
    assert serious_faults() == []
    page.get_by_label("Threshold", exact=True).fill(f"{catch:.0f}")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_role("img", name=f"Not met: Average catch at least {catch:.0f} t").first).to_be_visible()

    ranking = page.locator(".ranking li")
    expect(ranking).to_have_text([re.compile("Middle"), re.compile("High")])
    expect(page.get_by_text("Average catch. At 51, High wins.")).to_be_visible()
    page.get_by_role("slider", name="Catch").fill("51")
    expect(ranking.first).to_contain_text("High")
    page.get_by_label("Rule A", exact=True).select_option(label="High")
    page.get_by_label("Rule B", exact=True).select_option(label="Low")
    expect(page.get_by_text("High catches more than Low in 100 of 100 futures")).to_be_visible()
