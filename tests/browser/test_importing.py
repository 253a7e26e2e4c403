from playwright.sync_api import expect

from tests.browser.tuning import catch_card
from tests.science.made_up_report import report


def test_a_run_goes_from_its_file_to_tuning(page, tmp_path, serious_faults):
    (tmp_path / "Report.sso").write_text(report())
    page.goto("/?screen=new")
    page.get_by_label("Choose a run's files").set_input_files(tmp_path / "Report.sso")
    expect(page.get_by_role("region", name="Import report")).to_contain_text("is reproduced", timeout=60_000)
    page.get_by_label("Recruitment").select_option("segmented")
    expect(page.get_by_role("region", name="The candidate curves")).to_contain_text("(hockey stick): used")
    assert serious_faults() == []
    page.get_by_role("button", name="Import, and tune a rule").click()
    expect(catch_card(page)).to_be_visible(timeout=60_000)
