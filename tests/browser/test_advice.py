import re

import pytest
from playwright.sync_api import expect

from tests.published_advice import PRINTED

SMALL_TEXT = """() => [...document.querySelectorAll("main *")]
    .filter((own) => own.checkVisibility())
    .filter((own) => [...own.childNodes].some((node) => node.nodeType === 3 && node.data.trim()))
    .filter((own) => parseFloat(getComputedStyle(own).fontSize) < 13).map((own) => own.textContent)"""


@pytest.mark.parametrize(
    ("fishery", "width", "tac", "source"),
    [
        ("trl", 390, "706.91 t for 2015", "constructed, not observed"),
        ("scrl", 1440, "344.85 t for 2009", "Table 1"),
        ("hake", 390, "t for 2013", "simulated"),
        ("nightingale", 1440, "t for 2014", "simulated"),
    ],
)
def test_advice_opens_calmly_and_one_press_gives_an_example(page, serious_faults, fishery, width, tac, source):
    page.set_viewport_size({"width": width, "height": 844})
    failed = []

    def note(response):
        failed.extend([response.url] * (response.status >= 400))

    page.on("response", note)
    page.goto(f"/?fishery={fishery}&screen=advice")
    heading = page.get_by_role("main").get_by_role("heading", level=1)
    expect(heading).to_have_text("No TAC yet: the rule needs more data")
    expect(page.get_by_role("alert")).to_have_count(0)
    assert "_" not in page.get_by_role("main").inner_text()
    assert (page.evaluate(SMALL_TEXT), serious_faults()) == ([], [])

    page.get_by_role("button", name="Try a worked example").click()
    expect(heading).to_have_text(re.compile(f"^Example: .*{tac}"))
    expect(page.locator(".example")).to_contain_text(source)
    expect(page.locator(".check")).to_be_in_viewport()
    expect(page.get_by_role("button", name="Record")).to_have_count(0)
    expect(page.locator(".what-if .js-line")).to_have_count(1)
    assert (page.evaluate(SMALL_TEXT), serious_faults()) == ([], [])
    assert page.evaluate("document.documentElement.scrollWidth") <= width

    page.get_by_role("button", name="Back to your own data").click()
    expect(heading).to_have_text("No TAC yet: the rule needs more data")
    page.remove_listener("response", note)
    assert failed == []


def test_a_manager_pastes_the_table_tries_a_value_and_records_an_override(page, serious_faults):
    page.goto("/?fishery=scrl&screen=advice")
    page.get_by_role("button", name="Paste or upload").click()
    page.get_by_label("Paste a table").fill(PRINTED)
    page.get_by_role("button", name="Use these data").click()
    expect(page.locator(".lacking")).to_have_text("The rule needs the TAC of 2008.")
    page.get_by_label("The last TAC").fill("363")
    expect(page.locator(".tac")).to_have_text("The rule's TAC for 2009344.85 t")
    expect(page.get_by_role("row", name="TAC before the limits")).to_contain_text("256.5 t")
    expect(page.locator(".trends .scatterlayer .js-line")).to_have_count(3)

    page.get_by_role("slider", name="What if the Area 1").press("End")
    expect(page.get_by_text("The TAC would be")).not_to_contain_text("344.85")
    page.get_by_label("The index").select_option("area2")
    expect(page.get_by_role("textbox", name="What if the Area 2")).to_have_value("0.9055")
    page.get_by_label("Area 1 catch rate in 2006").fill("0,8")
    expect(page.get_by_role("alert")).to_contain_text("Area 1 catch rate of 2006 must be a plain number")
    page.get_by_label("Area 1 catch rate in 2006").fill("")
    expect(page.get_by_text("has no value for 2006, so its trend")).to_be_visible()

    page.get_by_label("Area 2 catch rate in 2007").fill("0.1")
    expect(page.locator("h1 + .check")).to_contain_text("Possible exceptional circumstances: 1 new value")

    page.get_by_label("The response").select_option("close")
    page.get_by_label("The reason").fill("An oil spill")
    page.get_by_role("button", name="Record 0 t for 2009").click()
    expect(page.get_by_text("Overridden: An oil spill")).to_be_visible()
    assert serious_faults() == []
    with page.expect_download() as download:
        page.get_by_role("link", name="Web page").click()
    assert "TAC for 2009 is 0 t" in download.value.path().read_text()

    page.reload()
    expect(page.get_by_label("The last TAC, of 2008")).to_have_value("363")
    page.get_by_role("button", name="Add 2008").click()
    page.get_by_label("Area 1 catch rate in 2008").fill("0.9")
    expect(page.get_by_text("363 t, was that of 2008, so it is no longer used")).to_be_visible()
    expect(page.locator(".lacking")).to_contain_text("needs the TAC of 2009")
    page.get_by_label("The last TAC").fill("363")
    expect(page.get_by_text("but the advice that was recorded for that year is 0 t")).to_be_visible()
