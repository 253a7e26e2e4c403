import httpx2
from playwright.sync_api import expect

from tests.browser.pages import open_workbench


def test_a_scientist_simulates_reference_points_and_adopts_them(page, server, serious_faults):
    name = httpx2.post(f"{server.url}/api/v1/example-fishery", timeout=60).raise_for_status().json()["name"]
    page.goto(f"/?fishery={name}")
    open_workbench(page, "Reference points")
    expect(page.get_by_role("form", name="A new simulation").get_by_text("t", exact=True).first).to_be_visible()
    page.get_by_label("Blim").fill("1500")
    page.get_by_label("MSY Btrigger").fill("1000")
    page.get_by_text("The scan", exact=True).click()
    page.get_by_label("Futures").fill("30")
    page.get_by_role("button", name="Simulate").click()
    expect(page.get_by_role("alert")).to_contain_text("MSY Btrigger: must be at least the limit")
    page.get_by_label("MSY Btrigger").fill("2100")
    page.get_by_role("button", name="Simulate").click()
    expect(page.get_by_role("rowheader", name="Flim")).to_be_visible(timeout=60_000)
    expect(page.locator(".main-svg").first).to_be_visible()
    assert serious_faults() == []
    page.get_by_role("button", name="Adopt these values").click()
    expect(page.get_by_text("of the fishery has these values")).to_be_visible()
    expect(page.get_by_text("The fishery's limit is now 1,500 t.")).to_be_visible()
