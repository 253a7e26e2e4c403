"""The stakeholders' screens in the other languages."""

import pytest
from playwright.sync_api import expect

import hcrlab
from tests.browser.tuning import catch_card, open_tune

# Words that run out of the box that holds them, or out of the window.
SPILT = """[...document.querySelectorAll("main :is(h1, h2, button, legend, li, .measures > div, .line, .headline)")]
  .filter((own) => own.checkVisibility() && own.clientWidth && !own.closest(".unseen"))
  .filter((own) => own.scrollHeight > own.clientHeight + 4 || own.scrollWidth > own.clientWidth + 4)
  .map((own) => own.textContent)
  .concat(document.documentElement.scrollWidth > innerWidth ? ["the page"] : [])"""


@pytest.mark.parametrize("language", ["fr", "es", "pt"])
def test_a_phone_opens_in_its_own_language_and_the_longest_words_fit(browser, server, language):
    hake = hcrlab.load("hake")
    expected = hcrlab.evaluate(hake, hake.rule(multiplier=1.02)).against(sector="inshore_sc", language=language)
    with browser.new_context(base_url=server.url, viewport={"width": 390, "height": 844}, locale=language) as phone:
        page = phone.new_page()
        open_tune(page, "?fishery=hake&set.multiplier=1.02&for=inshore_sc")
        expect(page.locator("html")).to_have_attribute("lang", language)
        expect(page.locator("h1")).to_have_text(expected.headline)
        assert "catch" not in expected.headline
        assert page.evaluate(SPILT) == []
        for screen in ("compare", "meeting", "advice"):
            page.goto(f"/?screen={screen}")
            expect(page.locator("h1")).to_be_visible()
            assert page.evaluate(SPILT) == [], screen


def test_a_chosen_language_is_kept_takes_a_decimal_comma_and_leaves_the_workbench_in_english(page, trl):
    open_tune(page)
    page.get_by_label("Language").select_option("fr")
    expect(page.get_by_role("link", name="Comparer")).to_be_visible()
    page.reload()
    box = page.get_by_label("Moduler le TAC annuel").and_(page.locator(".number"))
    box.fill("1,5")
    box.press("Enter")
    catch = hcrlab.evaluate(trl, trl.rule(multiplier=1.015)).statistics["catch_mean"].median
    expect(catch_card(page)).to_have_text(f"{catch:.0f}")
    assert "set.multiplier=1.015" in page.url
    page.goto("/?screen=jobs")
    expect(page.get_by_role("link", name="Compare", exact=True)).to_be_visible()
