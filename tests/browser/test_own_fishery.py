import csv
import re

import pytest
from playwright.sync_api import expect

from tests.browser.pages import open_workbench
from tests.browser.tuning import PUSH, catch_card
from tests.science.made_up_report import report
from tests.uploads import TABLE, workbook


def test_haddons_workbook_reaches_the_published_fit_and_live_tuning(page, shared_data, tmp_path, serious_faults):
    yearly, at_age = (
        [
            list(map(float, row))
            for row in list(csv.reader((shared_data / "benchmarks" / name).read_text().splitlines()))[1:]
        ]
        for name in ("haddon_dataspm.csv", "haddon_dataspm_at_age.csv")
    )
    seasons = [[f"{year:.0f}/{(year + 1) % 100:02.0f}", 1000 * catch, cpue] for year, catch, cpue in reversed(yearly)]
    sheets = {
        "Data": [["Pink ling, as landed"], [], ["Season", " Taken (kg) ", "CPUE"], *seasons, [], ["Source: logbooks"]],
        "Biology": [["Age", "Length (cm)", "Weight (kg)", "Maturity", "Selectivity"], *at_age],
    }
    (tmp_path / "ling.xlsx").write_bytes(workbook(sheets))
    page.goto("/")
    open_workbench(page, "New fishery")
    page.get_by_label("Choose files").set_input_files(tmp_path / "ling.xlsx")
    expect(page.get_by_text("To go on, choose Catch")).to_be_visible()
    page.get_by_label("What is Taken").select_option("catch")
    expect(page.get_by_text("To go on, choose Catch")).to_be_hidden()
    page.get_by_label("Name of the fishery").fill("Ling <b>x</b>")
    page.get_by_role("button", name="Save and fit").click()
    expect(page.get_by_role("alert")).to_contain_text("Natural mortality (M): this is required")
    assert serious_faults() == []
    page.get_by_label("Natural mortality (M)").fill("0.225")
    page.get_by_role("button", name="Save and fit").click()

    expect(page.locator(".chart.retrospective")).to_be_visible(timeout=60_000)
    recruits = page.locator(".facts div", has_text="ln R0").locator("dd").inner_text()
    assert float(recruits) == pytest.approx(13.69138, abs=1e-3)
    expect(page.locator(".chart.profile .scatterlayer .trace").first).to_be_attached()
    assert serious_faults() == []

    page.get_by_role("button", name="Next: choose the uncertainties").click()
    page.get_by_label("Vary natural mortality").uncheck()
    page.get_by_role("button", name="Make and fit 3 models").click()
    expect(page.get_by_role("heading", name="Ling <b>x</b>, version 4")).to_be_visible(timeout=60_000)
    page.get_by_role("link", name="Tune a rule").click()
    catch = catch_card(page)
    before = catch.inner_text()
    page.get_by_role("slider", name=PUSH).press("Home")
    expect(catch).not_to_have_text(before)
    expect(page.get_by_role("region", name="The verdict")).to_contain_text("Above the limit in at least 90% of years")


def test_the_simulated_example_goes_from_its_table_to_tuning_and_takes_another_year(page, tmp_path):
    page.goto("/?screen=new")
    with page.expect_download() as download:
        page.get_by_role("link", name="simulated table").click()
    download.value.save_as(tmp_path / "example.csv")
    page.get_by_label("Choose files").set_input_files(tmp_path / "example.csv")
    expect(page.get_by_label("What do you know of it")).to_have_value("age-structured")
    expect(page.get_by_label("Natural mortality (M)")).to_have_value("0.25")
    page.get_by_label("Half are mature").fill("35")
    page.get_by_role("button", name="Save and fit").click()
    expect(page.get_by_role("alert")).to_contain_text("Half are mature at: 35 is beyond the oldest age, 12")
    page.get_by_label("Half are mature").fill("3")
    page.get_by_role("button", name="Save and fit").click()
    expect(page.get_by_role("link", name="Tune a rule")).to_be_visible(timeout=60_000)

    page.get_by_role("button", name="Catches and indices").click()
    form = page.get_by_role("form", name="Add a year")
    form.get_by_label("Fishery catch").fill("500")
    form.get_by_label("TAC for").fill("480")
    form.get_by_role("button").click()
    page.get_by_role("button", name="Keep the earlier estimates").click()
    page.get_by_role("link", name="Tune a rule").click()
    expect(page.get_by_text("the earlier estimates were kept")).to_be_visible()
    expect(page.get_by_text("The data are simulated, not real.")).to_be_visible()
    expect(catch_card(page)).to_have_text(re.compile(r"\d"))


def test_the_examples_biology_comes_with_its_table_and_leaves_with_it(page, tmp_path, serious_faults):
    page.goto("/?screen=new")
    page.get_by_role("button", name="Fill in the form with the simulated table").click()
    expect(page.get_by_label("Oldest age")).to_have_value("12")
    expect(page.get_by_label("Limit", exact=True)).to_have_value("20")
    expect(page.get_by_text("This table is simulated")).to_be_visible()
    assert serious_faults() == []
    page.get_by_role("button", name="Remove simulated-history.csv").click()
    (tmp_path / "mine.csv").write_text(TABLE)
    page.get_by_label("Choose files").set_input_files(tmp_path / "mine.csv")
    expect(page.get_by_label("These data are simulated")).not_to_be_checked()
    page.get_by_label("What do you know of it").select_option("age-structured")
    expect(page.get_by_label("Oldest age")).to_have_value("")


def test_an_assessment_goes_from_its_file_to_tuning(page, tmp_path, serious_faults):
    (tmp_path / "Report.sso").write_text(report())
    page.goto("/?screen=new")
    page.get_by_label("Choose a run's files").set_input_files(tmp_path / "Report.sso")
    expect(page.get_by_role("region", name="Import report")).to_contain_text("is reproduced", timeout=60_000)
    page.get_by_label("Recruitment").select_option("segmented")
    expect(page.get_by_role("region", name="The candidate curves")).to_contain_text("(hockey stick): used")
    assert serious_faults() == []
    page.get_by_role("button", name="Import, and tune a rule").click()
    expect(catch_card(page)).to_be_visible(timeout=60_000)
