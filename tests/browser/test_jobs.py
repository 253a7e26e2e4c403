import pytest
from playwright.sync_api import expect

import hcrlab
from tests.browser.pages import open_workbench


def test_a_scientist_submits_a_grid_and_opens_it_in_compare_and_then_in_tune(page, trl):
    page.goto("/")
    open_workbench(page, "Jobs")
    page.get_by_label("Add a setting to vary").select_option("multiplier")
    page.get_by_label("Multiplier (×)").fill("0,9")
    expect(page.get_by_role("button", name="Submit")).to_be_disabled()
    page.get_by_label("Multiplier (×)").fill("0.9 to 1.1 by 0.1")
    expect(page.get_by_role("status")).to_contain_text("5 rules × 800 futures")
    page.get_by_label("Name of the job").fill("<i>Grid</i>")
    page.get_by_role("button", name="Submit").click()
    page.reload()
    card = page.get_by_role("article").filter(has_text="<i>Grid</i>")
    card.get_by_role("link", name="Open in Compare").click(timeout=60_000)

    best = hcrlab.evaluate(trl, trl.rule(multiplier=1.1)).statistics["catch_mean"].median
    expect(page.locator(".scorecard .lines ol > li").first).to_contain_text("rHCR7 (multiplier 1)The baseline")
    page.get_by_text("The full table", exact=True).click()
    page.get_by_role("button", name="Average catch").click()
    expect(page.locator(".table-part tbody th").first).to_contain_text("rHCR7 (multiplier 1.1)")
    expect(page.locator("tbody td.figure").first).to_contain_text(f"{best:.0f}")
    page.get_by_role("button", name="Download", exact=True).click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Download the performance table as Word").click()
    assert download.value.suggested_filename.endswith("performance.docx")
    page.get_by_role("link", name="Tune rHCR7 (multiplier 1.1)").click()
    expect(page.locator("[data-statistic=catch_mean] strong")).to_have_text(f"{best:.0f}")


def test_a_long_job_shows_progress_and_is_cancelled_run_again_and_deleted(page):
    page.goto("/?screen=jobs&replicates=10000&vary.multiplier=0.6+to+1+by+0.001")
    page.get_by_role("button", name="Submit").click()
    newest = page.get_by_role("article").first
    expect(newest).to_contain_text("left", timeout=60_000)
    newest.get_by_role("button", name="Cancel").click()
    newest.get_by_role("button", name="Run again").click()
    expect(newest.get_by_role("progressbar")).to_be_visible()
    newest.get_by_role("button", name="Delete").click()
    page.get_by_role("dialog").get_by_role("button", name="Delete").click()
    expect(newest).to_contain_text("Cancelled")


@pytest.mark.parametrize("width", [1366, 390])
def test_jobs_and_compare_fit_the_window_with_no_serious_accessibility_fault(page, serious_faults, width):
    page.set_viewport_size({"width": width, "height": 768})
    page.goto("/?screen=jobs&vary.multiplier=0.9,+1")
    page.get_by_role("button", name="Submit").click()
    expect(page.get_by_role("article").first).to_contain_text("Done", timeout=60_000)
    assert serious_faults() == []
    page.get_by_role("link", name="Open in Compare").first.click()
    for part in ("Plots", "The full table", "What matters to me", "Head to head"):
        page.get_by_text(part, exact=True).click()
    expect(page.locator(".main-svg").first).to_be_visible()
    for tab in page.locator(".more .tabs button").all():
        tab.click()
        expect(page.locator(".more .main-svg").first).to_be_visible()
        expect(page.locator(".more .chart .heading .help")).to_be_visible()  # which only a finding has
        assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert serious_faults() == []
