import csv
import io
import re

import pytest
from playwright.sync_api import expect

import hcrlab
from tests.browser.tuning import PUSH, catch_card, choose, downloaded, dragging, open_tune, type_into, unfold
from tests.support import formulas_in

pytestmark = pytest.mark.whole_clouds

TRADE_OFF, WORMS = "Options for “The trade-off”", "Options for “Possible futures (worm plots)”"


def catch_of(fishery, rule=None, **options):
    return f"{hcrlab.evaluate(fishery, rule, **options).statistics['catch_mean'].median:,.0f}"


def test_a_stakeholder_drags_reloads_saves_and_a_manager_downloads(page, trl):
    open_tune(page)
    expect(catch_card(page)).to_have_text(catch_of(trl))
    with dragging(page, PUSH, 0.49) as slider:
        multiplier = float(slider.input_value())
        tuned = catch_of(trl, trl.rule(multiplier=multiplier))
        expect(catch_card(page)).to_have_text(tuned)  # while the button is still down
    less = int(catch_of(trl)) - int(tuned)
    expect(page.locator(".finding [data-statistic=catch_mean]")).to_contain_text(
        f"{less} t lessBaseline: {catch_of(trl)}"
    )
    expect(page.locator(".builds-up")).to_contain_text(re.compile(r"Adds up: 2034's catch is about \d+ t"))
    page.wait_for_function(f"() => Math.round(document.querySelector('.tradeoff .plot').data.at(-1).y[0]) === {tuned}")

    page.reload()
    expect(catch_card(page)).to_have_text(tuned)
    expect(slider).to_have_value(str(multiplier))

    page.get_by_role("button", name="Save this rule").click()
    page.get_by_label("A short name for it").fill("<b>Careful</b>")
    page.keyboard.press("Enter")
    expect(page.locator(".tradeoff .annotation-text", has_text="<b>Careful</b>")).to_be_visible()
    expect(page.locator(".saved-rules tbody tr").first).to_contain_text(f"<b>Careful</b>{tuned}")
    table = downloaded(page, "Download", "Download the performance table as CSV").decode("utf-8-sig")
    first = next(csv.DictReader(io.StringIO(table)))
    assert (first["rule"], first["statistic"], f"{float(first['median']):.0f}") == (
        "<b>Careful</b>",
        "catch_mean",
        tuned,
    )
    assert downloaded(page, "Download", "Download the performance table as Excel").startswith(b"PK")
    assert f"Catch in a typical year: {tuned} t, {less} t less".encode() in downloaded(
        page, "Download", "Brief, as a web"
    )

    page.get_by_role("button", name="Delete: <b>Careful</b>").click()
    page.get_by_role("dialog").get_by_role("button", name="Delete").click()
    expect(page.locator(".saved-rules")).to_contain_text("Nothing is saved yet")
    expect(catch_card(page)).to_have_text(catch_of(trl))


def test_the_baseline_and_the_sector_can_be_changed_and_the_sector_is_remembered(page, trl):
    open_tune(page, "?set.multiplier=1.02")
    page.get_by_label("The baseline").select_option(label="The rule now on the sliders")
    expect(page.locator("h1")).to_contain_text("This is the baseline")
    type_into(page, PUSH, "0")
    expect(page.locator("h1")).to_contain_text("less catch")
    page.get_by_label("Whose catch to show").select_option("tib")
    open_tune(page)
    own = hcrlab.evaluate(trl).against(sector="tib").changes
    for key in ("catch_mean", "catch_bad_year", "tac_first"):
        expect(page.locator(f".finding [data-statistic={key}] strong")).to_have_text(own[key].value)


def test_pressing_a_dot_of_the_cloud_loads_its_rule(page):
    open_tune(page, cloud=True)
    catches = page.evaluate("document.querySelector('.tradeoff .plot').data[1].y")
    place = catches.index(min(catches))
    box = page.locator(".tradeoff .scatterlayer .trace").nth(1).locator(".point").nth(place).bounding_box()
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, delay=200)
    expect(catch_card(page)).to_have_text(f"{min(catches):.0f}")
    expect(page.locator("[data-topic=weights] .effect")).to_have_text("Mostly changes steadiness.")


def test_weights_move_by_keyboard_as_shares_of_100_and_back_undoes_it(page, trl):
    open_tune(page)
    page.get_by_role("slider", name="Survey of next season's lobsters").press("Home")
    expect(page.get_by_label("Licensed boats' catch rate (TVH), as a number")).to_have_value("33.3")
    thirds = trl.rule(weights={"preseason0": 1, "cpue_tvh": 1, "cpue_tib": 1})
    swings = page.locator(".finding [data-statistic=aav] strong")
    expect(swings).to_have_text(f"{100 * hcrlab.evaluate(trl, thirds).statistics['aav'].median:.1f}")
    page.go_back()
    expect(page.get_by_label("Licensed boats' catch rate (TVH), as a number")).to_have_value("10")
    expect(swings).to_have_text(f"{100 * hcrlab.evaluate(trl).statistics['aav'].median:.1f}")


def test_the_newest_request_wins_over_a_slow_one(page, trl):
    open_tune(page)
    held = []
    page.route("**/evaluate", lambda route: held.append(route), times=1)
    for value in ("-30", "-20", "-10"):
        type_into(page, PUSH, value)
    held[0].continue_()
    expect(catch_card(page)).to_have_text(catch_of(trl, trl.rule(multiplier=0.9)))
    expect(page.locator("main")).to_have_attribute("aria-busy", "false")


def test_limits_and_assumptions_reach_the_simulation(page, trl):
    open_tune(page)
    unfold(page, "Limits")
    page.get_by_role("checkbox", name="Largest cut").check()
    type_into(page, "Largest cut", "2")
    unfold(page, "Assumptions")
    page.get_by_role("button", name="Only OM2", exact=True).click()
    type_into(page, "Chance of missing a survey", "50")
    expected = catch_of(trl, trl.rule(max_decrease=0.02), oms="OM2", assumptions={"missed_survey_chance": 0.5})
    expect(page.locator(".warning").first).to_contain_text("Some data were missing")
    shown = int(catch_card(page).inner_text())
    assert shown in (int(expected), round(int(expected), -1))  # no finer than its Monte Carlo error


def test_a_refused_setting_is_explained_and_the_old_numbers_fade(page):
    open_tune(page, "?set.min_tac=300")
    unfold(page, "Limits")
    type_into(page, "Lowest TAC", "1500")
    expect(page.get_by_role("alert")).to_contain_text("“Lowest TAC”: 1500 is above “Highest TAC”")
    expect(page.locator(".finding .measures")).to_have_css("opacity", "0.35")
    type_into(page, "Lowest TAC", "1,5")
    expect(page.locator(".problem")).to_contain_text("Type a plain number")
    type_into(page, "Lowest TAC", "400")
    expect(page.get_by_role("alert")).to_have_count(0)


def test_the_page_says_when_the_server_is_away_and_carries_on_when_it_is_back(page, trl):
    open_tune(page)
    page.route("**/evaluate", lambda route: route.abort())
    type_into(page, PUSH, "-10")
    expect(page.get_by_role("alert")).to_contain_text("cannot be reached")
    page.unroute("**/evaluate")
    expect(catch_card(page)).to_have_text(catch_of(trl, trl.rule(multiplier=0.9)))
    expect(page.get_by_role("alert")).to_have_count(0)


def test_choosing_a_worm_steps_through_it(page, trl):
    open_tune(page)
    choose(page, WORMS, "Show other futures")
    choose(page, WORMS, "Step through: Future 6")
    page.get_by_role("button", name="Later").click()
    expect(page.locator(".replay h2")).to_have_text("Future 6 (OM2) in 2016")
    expect(page.locator(".replay strong")).to_have_text(f"{hcrlab.evaluate(trl).series('tac')[1, 1, 2]:,.0f}")


def test_a_chart_saves_as_png_svg_and_csv(page, trl):
    open_tune(page)
    assert downloaded(page, TRADE_OFF, "Save as PNG").startswith(b"\x89PNG")
    assert b"<svg" in downloaded(page, TRADE_OFF, "Save as SVG")
    rows = csv.DictReader(io.StringIO(downloaded(page, TRADE_OFF, "Save as CSV").decode("utf-8-sig")))
    assert {row["series"]: f"{float(row['y']):.0f}" for row in rows}["Your rule"] == catch_of(trl)


def test_a_charts_csv_holds_no_formula_whatever_a_spreadsheet_splits_on(page):
    rules = "/api/v1/fisheries/trl/rules"
    saved = page.request.post(rules, data={"name": "a;=1+1;@A1", "set": {"multiplier": 0.7}}).json()
    open_tune(page)
    expect(page.locator(".tradeoff .annotation-text", has_text="a;=1+1")).to_be_visible()
    text = downloaded(page, TRADE_OFF, "Save as CSV").decode("utf-8-sig")
    page.request.delete(f"{rules}/{saved['name'].removeprefix('saved:')}")
    assert "a;'=1+1;'@A1" in text
    assert formulas_in(text) == []


@pytest.mark.parametrize("width", [1366, 390])
def test_every_plot_draws_within_the_window_with_no_serious_accessibility_fault(page, serious_faults, width):
    page.set_viewport_size({"width": width, "height": 768})
    open_tune(page, "?rule=rhcr7-trigger&worm=0&pin=rhcr7")
    page.locator(".diagram").scroll_into_view_if_needed()
    expect(page.locator(".diagram .main-svg").first).to_be_attached()
    for title in ("Rule details", "Limits", "Triggers", "Timing", "Exceptional", "Assumptions"):
        unfold(page, title)
    for tab in page.locator(".more .tabs button").all():
        tab.click()
        expect(page.locator(".more .main-svg, .more table").first).to_be_visible()
        assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert serious_faults() == []


def test_the_api_docs_work_offline(page):
    page.goto("/docs")
    operation = page.locator(".opblock-post", has=page.locator("[data-path='/api/v1/evaluate']"))
    operation.get_by_role("button", name=re.compile("POST.*evaluate", re.DOTALL | re.IGNORECASE)).first.click()
    operation.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text("catch_mean")


def test_charts_moved_by_a_slider_are_those_that_a_fresh_page_draws(page):
    paths = """[...document.querySelectorAll('.main-charts :is(.scatterlayer path, text)')]
        .map((path) => [
            ...['d', 'transform', 'text-anchor'].map((key) => path.getAttribute(key)), path.style.fill, path.textContent
        ].join())"""
    open_tune(page, "?set.multiplier=1.01", cloud=True)
    fresh = page.evaluate(paths)
    open_tune(page, "?set.multiplier=1.02", cloud=True)
    assert page.evaluate(paths) != fresh
    page.evaluate("() => { Plotly.react = () => Promise.reject(new Error('The whole figure was drawn again')) }")
    type_into(page, PUSH, "1")
    page.wait_for_function(f"(fresh) => JSON.stringify({paths}) === JSON.stringify(fresh)", arg=fresh)
    box = page.locator(".tradeoff .point").last.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    expect(page.locator(".tradeoff .hovertext")).to_contain_text(
        re.compile(f"Your rule.*: {catch_card(page).inner_text()} t")
    )


def test_an_agreed_set_of_weights_can_be_typed_from_the_top_down(page):
    open_tune(page)
    agreed = {
        "Survey of next season's lobsters": "40",
        "Survey of the young": "30",
        "Licensed boats' catch rate (TVH)": "20",
        "Islanders' catch rate (TIB)": "10",
    }
    for label, share in agreed.items():
        type_into(page, label, share)
    expect(page.locator(".description")).to_contain_text(re.compile(r"\(40%\).*\(30%\).*\(20%\).*\(10%\)"))


def test_a_refused_number_leaves_the_box_showing_the_value_in_use(page):
    open_tune(page, "?set.max_decrease=0.2")
    unfold(page, "Limits")
    type_into(page, "Largest cut", "150")
    expect(page.locator(".problem")).to_have_text("“150” was not taken. The most is 100%.")
    expect(page.get_by_label("Largest cut, as a number")).to_have_value("20")


def test_a_mistyped_link_says_what_it_did_not_use(page):
    open_tune(page, "?multiplier=0.9")
    expect(page.get_by_role("alert")).to_contain_text("has not used: “multiplier”")


def test_the_trade_off_zooms_in_and_out(page):
    open_tune(page, cloud=True)
    span = "document.querySelector('.tradeoff .plot').layout.yaxis.range.join()"
    whole, box = page.evaluate(span), page.locator(".tradeoff .nsewdrag").bounding_box()
    page.mouse.move(box["x"] + 30, box["y"] + 50)
    page.mouse.down()
    page.mouse.move(box["x"] + 150, box["y"] + 160, steps=5)
    page.mouse.up()
    page.wait_for_function(f"() => {span} !== '{whole}'")
    page.get_by_role("button", name="Zoom out").click()
    page.wait_for_function(f"() => {span} === '{whole}'")


def test_a_term_explains_itself_and_leads_to_the_guide(page, serious_faults):
    open_tune(page)
    expect(page.locator(".in-words")).to_contain_text(re.compile("TIB.*Traditional Inhabitant"))
    page.locator(".in-words").get_by_role("button", name="AAV").click()
    expect(page.get_by_role("dialog", name="AAV")).to_contain_text("Average annual variation")
    page.get_by_role("button", name="The guide, and every term").click()
    expect(page.get_by_role("dialog").get_by_role("term").filter(has_text="Steepness")).to_be_attached()
    assert serious_faults() == []


def test_the_other_risks_are_one_press_away(page, trl):
    open_tune(page)
    page.locator(".finding [data-statistic=risk_limit_years]").get_by_role("button").click()
    ever = hcrlab.evaluate(trl).statistics["risk_limit_ever"].mean
    expect(page.get_by_role("dialog")).to_contain_text(f"{100 * ever:.0f}")


def test_the_rule_menu_is_short_has_no_rule_twice_and_leads_to_the_rest(page):
    open_tune(page)
    labels = page.locator("#rule option").all_inner_texts()
    assert len(set(labels)) == len(labels) <= 12
    page.locator("#rule").select_option(label=labels[-1])
    page.get_by_role("region", name="Constant catch", exact=True).get_by_role(
        "button", name="Start from its usual settings"
    ).click()
    expect(page.get_by_role("slider", name="TAC", exact=True)).to_be_visible()
