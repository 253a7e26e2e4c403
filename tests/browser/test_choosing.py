import re

import pytest
from playwright.sync_api import expect

import hcrlab
from hcrlab.fishery import bundled_names

SMALLEST_TYPE = """Math.min(...[...document.querySelectorAll('main *')]
    .filter((own) => [...own.childNodes].some((node) => node.nodeType === 3 && node.data.trim()))
    .map((own) => parseFloat(getComputedStyle(own).fontSize)))"""


@pytest.mark.parametrize("name", bundled_names())
def test_compare_opens_on_its_finding_and_scorecard_without_waiting_for_the_grid(page, serious_faults, name):
    asked = {"fishery": name, "replicates": 20, "against": {}}
    scorecard, held = page.request.post("/api/v1/compare", data=asked).json()["scorecard"], []
    page.route("**/compare/robustness", lambda route: held.append(route))
    with page.expect_request("**/compare/robustness"):
        page.goto(f"/?screen=compare&fishery={name}&replicates=20")
    expect(page.locator("h1")).to_have_text(scorecard["finding"])
    expect(page.locator(".scorecard .lines ol > li")).to_have_count(1 + len(scorecard["ranked"]))
    expect(page.get_by_text("Trying each rule on every model")).to_be_visible()
    held.pop().continue_()
    expect(page.locator(".robustness tbody")).to_have_count(1 + len(scorecard["ranked"]))
    for width in (1366, 390):
        page.set_viewport_size({"width": width, "height": 768})
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert page.evaluate(SMALLEST_TYPE) >= 13
    assert serious_faults() == []


def test_one_press_tunes_each_rule_to_the_same_risk_and_each_opens_in_tune(page, serious_faults):
    page.goto("/?screen=compare&replicates=30&for=tib")
    press, tuned = page.get_by_role("button", name="Tune each to the same risk"), page.locator(".tuned .lines ol > li")
    press.click()
    expect(page.locator(".tuned h2")).to_contain_text("At the same risk")
    page.get_by_label("Risk").and_(page.locator("input")).fill("lots")
    press.click()
    expect(page.get_by_role("alert")).to_contain_text("above 0 and below 100")
    page.get_by_label("Risk").and_(page.locator("input")).fill("30")
    press.click()
    expect(tuned.last).to_contain_text("It cannot reach this risk")
    assert serious_faults() == []
    page.reload()
    catch = tuned.first.locator("[data-statistic=catch_mean] strong").text_content()
    tuned.first.get_by_role("link").click()
    expect(page.locator(".finding [data-statistic=catch_mean] strong")).to_have_text(catch)


def test_a_point_of_the_frontier_loads_into_the_sliders_with_the_front_behind_it(page, serious_faults):
    page.goto("/?replicates=20")
    page.get_by_role("button", name="Workbench").click()
    page.get_by_role("link", name="Search").click()
    page.get_by_label("Candidates").fill("1,5")
    page.get_by_role("button", name="Start the search").click()
    expect(page.get_by_role("alert")).to_contain_text("plain number")
    page.get_by_label("Candidates").fill("12")
    page.get_by_role("button", name="Start the search").click()
    expect(page.get_by_role("status")).to_contain_text("of 12 candidates are on the front", timeout=60_000)
    expect(page.locator(".frontier .scatterlayer .point")).to_have_count(12 + 3)
    expect(page.locator(".choices h3")).to_have_text(["Cautious", "Balanced", "Bold"])
    page.locator(".frontier").scroll_into_view_if_needed()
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
            return data.some(({ name }) => name === "The search's front") && Math.abs(data.at(-1).y[0] - catches) < 0.1;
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
    expect(page.get_by_role("alert")).to_contain_text("Threshold")
    assert serious_faults() == []
    page.get_by_label("Threshold", exact=True).fill(f"{catch:.0f}")
    page.get_by_role("button", name="Save", exact=True).click()
    page.get_by_text("The full table", exact=True).click()
    expect(page.get_by_text(f"Not met: Average catch at least {catch:.0f} t").first).to_be_visible()

    ranking = page.locator(".ranking li")
    expect(ranking).to_have_text([re.compile(name) for name in ("Middle", "rHCR7", "Current TAC", "High")])
    weight, rule = re.search(r"At (\d+), (.*) wins", page.get_by_text("Average catch. At").text_content()).groups()
    page.get_by_role("slider", name="Catch").fill(str(int(weight) - 1))
    expect(ranking.first).to_contain_text("Middle")
    page.get_by_role("slider", name="Catch").fill(weight)
    expect(ranking.first).to_contain_text(rule)
    page.get_by_text("Head to head", exact=True).click()
    page.get_by_label("Rule A", exact=True).select_option(label="High")
    page.get_by_label("Rule B", exact=True).select_option(label="Low")
    expect(page.get_by_text("High catches more than Low in 100 of 100 futures")).to_be_visible()
