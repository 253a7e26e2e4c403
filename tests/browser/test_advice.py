from playwright.sync_api import expect

from tests.web.test_advice import PRINTED


def test_a_manager_pastes_the_table_tries_a_value_and_records_an_override(page, serious_faults):
    page.goto("/?fishery=scrl&screen=advice")
    page.get_by_role("button", name="Paste or upload").click()
    page.get_by_label("Paste a table").fill(PRINTED)
    page.get_by_role("button", name="Use these data").click()
    expect(page.get_by_role("alert")).to_contain_text("needs the TAC of 2008")
    page.get_by_label("The last TAC").fill("363")
    expect(page.locator(".tac")).to_have_text("The rule's TAC for 2009344.85 t")
    expect(page.get_by_role("row", name="TAC before the limits")).to_contain_text("256.5 t")
    expect(page.locator(".trends .scatterlayer .js-line")).to_have_count(3)

    page.get_by_role("slider", name="What if the Area 1").press("End")
    expect(page.get_by_text("The TAC would be")).not_to_contain_text("344.85")
    page.get_by_label("The index").select_option("area2")
    expect(page.get_by_role("textbox", name="What if the Area 2")).to_have_value("0.9055")
    page.get_by_label("Area 1 catch rate in 2006").fill("0,8")
    expect(page.get_by_role("alert")).to_contain_text("Area 1 catch rate in 2006: must be a plain number")
    page.get_by_label("Area 1 catch rate in 2006").fill("")
    expect(page.get_by_text("has no value for 2006, so its trend")).to_be_visible()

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
    expect(page.get_by_role("alert")).to_contain_text("needs the TAC of 2009")
    page.get_by_label("The last TAC").fill("363")
    expect(page.get_by_text("but the advice that was recorded for that year is 0 t")).to_be_visible()
