"""A user's own table of steps, and list of years, on Tune."""

from playwright.sync_api import expect


def test_steps_are_edited_in_a_table_and_the_rule_follows(page, serious_faults):
    page.goto("/?fishery=trl&rule=index-steps&set.tac=500")
    page.get_by_role("button", name="Add a step").click()
    for name, typed in (("Step 5: TAC (% of base)", "150"), ("Step 5: From index (%)", "125")):
        page.get_by_label(name).fill(typed)
        page.keyboard.press("Enter")
    expect(page.get_by_role("alert").filter(has_text="Another step starts there")).to_be_visible()
    page.get_by_role("button", name="Remove step 2").click()
    expect(page.get_by_text("125 t from 0%, 500 t from 75%, 600 t from 125% and 750 t from 175%")).to_be_attached()
    assert serious_faults() == []


def test_the_years_of_a_harvest_rate_are_typed(page):
    page.goto("/?fishery=trl&rule=chr")
    for fold in ("More settings", "Rule details"):
        page.get_by_text(fold).click()
    page.get_by_label("Years of the harvest rate").fill("2013, 2010-2011")
    page.keyboard.press("Enter")
    expect(page.get_by_text("for each unit of index in 2010–2011 and 2013")).to_be_attached()
