"""What Tune shows at a glance, on every bundled fishery."""

from collections import defaultdict

import pytest
from playwright.sync_api import expect

from tests.browser.tuning import PUSH, dragging, open_tune, unfold

pytestmark = [pytest.mark.whole_clouds, pytest.mark.parametrize("name", ["trl", "hake", "scrl", "nightingale"])]

# Everything that is drawn within the window. A word is a run of characters with a letter in it.
ON_SCREEN = r"""() => {
  const inWindow = ({width, height, top, bottom}) => width > 1 && height > 1 && bottom > 0 && top < innerHeight;
  const seen = (element) => element.checkVisibility() && inWindow(element.getBoundingClientRect());
  const texts = [...document.querySelectorAll("select, input.number")].filter(seen)
    .map((own) => [own.selectedOptions?.[0].text ?? own.value, own]);
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  for (const range = new Range(); walker.nextNode(); ) {
    const {data, parentElement} = walker.currentNode;
    range.selectNode(walker.currentNode);
    if (data.trim() && seen(parentElement) && inWindow(range.getBoundingClientRect())
        && !parentElement.closest(".unseen")) texts.push([data, parentElement]);
  }
  return {
    controls: [...document.querySelectorAll("a[href], button, input, select, textarea, summary")].filter(seen).length,
    words: texts.flatMap(([text]) => text.split(/\s+/)).filter((word) => /\p{L}/u.test(word)).length,
    small: texts.filter(([, own]) => parseFloat(getComputedStyle(own).fontSize) < 13).map(([text]) => text),
  };
}"""


def test_the_first_screen_is_spare_and_legible(page, name):
    page.set_viewport_size({"width": 1440, "height": 900})
    for changed in ("", "&set.multiplier=1.1"):
        open_tune(page, f"?fishery={name}{changed}", cloud=True)
        shown = page.evaluate(ON_SCREEN)
        assert 10 < shown["controls"] <= 35
        assert 100 < shown["words"] <= 260
        assert shown["small"] == []


def test_a_small_laptop_shows_the_verdict_the_sliders_and_the_trade_off_without_scrolling(page, name, serious_faults):
    with page.expect_response("**/evaluate") as answer:
        open_tune(page, f"?fishery={name}&set.multiplier=1.1", cloud=True)
    expect(page.get_by_role("heading", level=1)).to_have_text(answer.value.json()["verdict"]["headline"])
    sliders = page.locator(".topic [type=range]").all()
    assert len(sliders) > 1
    for part in (page.locator(".finding"), page.locator(".tradeoff .plot"), page.locator(".keep"), *sliders):
        expect(part).to_be_in_viewport(ratio=0.99)
    assert serious_faults() == []


def test_a_phone_keeps_the_verdict_and_the_main_button_in_view_while_any_slider_is_dragged(page, name):
    page.set_viewport_size({"width": 390, "height": 844})
    open_tune(page, f"?fishery={name}")
    page.route("**/cloud", lambda route: route.abort())  # or each changed assumption would start another
    for title in ("Rule details", "Assumptions"):
        unfold(page, title)
    sliders = page.locator(".panel").get_by_role("slider").element_handles()  # a search by role is slow to repeat
    assert len(sliders) > 5
    covered = """(slider) => {
      const others = ["h1", ".finding .measures", ".keep .primary"].map((part) => document.querySelector(part));
      return [slider, ...others].filter((part) => {
        const {left, right, top, bottom} = part.getBoundingClientRect();
        return ![top + 2, bottom - 2].every((y) => part.contains(document.elementFromPoint((left + right) / 2, y)));
      }).map((part) => part.outerHTML);
    }"""
    for slider in sliders:
        slider.evaluate("(slider) => (slider.focus(), slider.scrollIntoView({block: 'nearest'}))")
        slider.hover()
        page.mouse.down()
        slider.press("ArrowLeft")
        assert slider.evaluate(covered) == [], slider.get_attribute("aria-label")
        page.mouse.up()


def test_over_twenty_seeds_no_change_is_better_on_one_and_worse_on_another(page, name):
    fishery = page.request.get(f"/api/v1/fisheries/{name}").json()
    rule = next(own for own in fishery["presets"] if own["name"] == fishery["baseline"])
    weight, share = next((key, own) for key, own in rule["parameters"].items() if key.startswith("weights."))
    changes = [{"multiplier": 1.001}, {"multiplier": 0.99}, {weight: share / 2}, {"max_decrease": 0.15}]
    directions = defaultdict(set)
    for seed in range(20):
        for number, change in enumerate(changes):
            asked = {"fishery": name, "seed": seed, "set": change, "against": {}, "figures": [], "statistics": []}
            for key, own in page.request.post("/api/v1/evaluate", data=asked).json()["verdict"]["changes"].items():
                directions[number, key].add(own["direction"])
    assert [key for key, own in directions.items() if own >= {"better", "worse"}] == []
    assert any("worse" in own for own in directions.values())


def test_a_keyboard_skips_to_the_sliders_and_a_screen_reader_hears_the_findings(page, name):
    open_tune(page, f"?fishery={name}", cloud=True)
    page.keyboard.press("Tab")
    expect(page.get_by_role("link", name="Skip to the sliders")).to_be_focused()
    page.keyboard.press("Enter")
    expect(page.get_by_role("slider").first).to_be_focused()
    for chart in (".tradeoff", ".worms"):
        finding = page.locator(f"{chart} h2").inner_text()
        expect(page.locator(chart).get_by_role("img", name=finding)).to_be_visible()
        assert finding != page.locator(f"figure{chart}").get_attribute("aria-label")
    said = page.locator(".finding").get_by_role("status")
    expect(said).to_contain_text("This is the baseline")
    with dragging(page, PUSH, 0.3):
        expect(page.locator("h1")).to_contain_text("ess catch")
        page.wait_for_timeout(1000)  # longer than the pause after which it would be said
        expect(said).to_contain_text("This is the baseline")
    expect(said).to_contain_text(page.locator("h1").inner_text())


def test_a_phones_first_load_is_at_most_300_kb_and_has_no_chart(browser, server, name):
    with browser.new_context(base_url=server.url, viewport={"width": 390, "height": 844}, locale="fr") as phone:
        page = phone.new_page()
        open_tune(page, f"?fishery={name}")
        page.evaluate("document.fonts.ready")
        sizes = page.evaluate(
            "performance.getEntries().filter((e) => e.transferSize).map((e) => [e.name, e.transferSize])"
        )
    assert [url for url, _ in sizes if "plotly" in url] == []
    assert 100_000 < sum(size for _, size in sizes) <= 300_000, sizes
