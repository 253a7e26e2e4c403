import re
from contextlib import ExitStack

from playwright.sync_api import expect

from tests.browser.conftest import axe_faults
from tests.browser.tuning import PUSH, catch_card
from tests.support import serving

SHARE = ("--share", "--host", "127.0.0.1", "--no-browser")


def test_a_meeting_of_three_browsers_survives_a_restart_and_ends_in_a_report(browser, tmp_path):
    faults = []
    with ExitStack() as running:
        server = running.enter_context(serving(tmp_path, *SHARE))

        def window(width, height):
            context = browser.new_context(viewport={"width": width, "height": height}, base_url=server.url)
            running.callback(context.close)
            page = context.new_page()
            page.on("pageerror", faults.append)
            page.on("request", lambda sent: sent.url.startswith((server.url, "blob:")) or faults.append(sent.url))
            page.on("console", lambda said: "Content Security" in said.text and faults.append(said.text))
            return page

        chair, laptop, phone = window(1366, 768), window(1366, 768), window(390, 800)
        chair.goto(re.search(r"http\S+#setup=\S+", server.said)[0])
        chair.get_by_label("Name").fill("Chair")
        chair.get_by_label("Password").fill("a long password")
        chair.get_by_role("button", name="Make the account").click()
        chair.get_by_role("link", name="Meeting").click()
        chair.get_by_label("Title").fill("RAG <b>40</b>")
        chair.get_by_role("button", name="Start the meeting").click()
        code = chair.locator(".invitation .code").inner_text()

        phone.goto(f"/?join={code}")
        laptop.goto("/")
        laptop.get_by_label("The code on the screen").fill(code.lower())
        laptop.get_by_role("button", name="Next").click()
        for page, name, sector in ((phone, "Phone", "TIB"), (laptop, "Laptop", "Scientists")):
            page.get_by_label("Your name").fill(name)
            page.get_by_role("radio", name=sector).check()
            page.get_by_role("button", name="Join").click()
        expect(chair.get_by_text("2 people have joined")).to_be_visible()
        expect(phone.get_by_role("heading", level=1)).to_have_text("RAG <b>40</b>")

        chair.get_by_role("link", name="Tune").click()
        before = catch_card(chair).inner_text()
        chair.get_by_role("slider", name=PUSH).press("Home")
        expect(catch_card(chair)).not_to_have_text(before)
        expect(catch_card(laptop)).to_have_text(catch_card(chair).inner_text())
        expect(phone.get_by_role("textbox", name=PUSH)).to_have_value("-50")
        phone.get_by_role("textbox", name=PUSH).fill("-5")
        phone.keyboard.press("Enter")
        expect(phone.get_by_label("Follow the chair")).not_to_be_checked()
        chair.get_by_role("link", name="Meeting").click()
        chair.get_by_role("button", name="The rules").click()
        phone.get_by_role("button", name="Propose this rule").click()
        phone.get_by_label("A short name").fill("=1+1 <b>x</b>")
        phone.get_by_role("button", name="Propose", exact=True).click()
        expect(chair.locator(".tradeoff .annotation", has_text="=1+1 <b>x</b>")).to_be_visible()
        proposal = {"role": "article", "name": "=1+1 <b>x</b>"}
        laptop.get_by_role(**proposal).get_by_label("I could accept this").check()
        expect(laptop.get_by_role(**proposal)).to_have_class(re.compile("approved"))
        expect(laptop.get_by_label("Follow the chair")).not_to_be_checked()
        laptop.get_by_role("link", name="Compare").click()
        expect(laptop.get_by_role("link", name="Open “=1+1 <b>x</b>” in Tune")).to_be_visible()
        laptop.goto(laptop.url.replace("seed=1", "seed=5"))
        expect(laptop.get_by_text("These are not the meeting's futures")).to_be_visible()

        server.process.kill()
        server.process.wait()
        phone.get_by_role(**proposal).get_by_label("I could accept this").check()
        expect(phone.get_by_text("Not connected")).to_be_visible()
        running.enter_context(serving(tmp_path, *SHARE, port=server.port))
        chair.get_by_role("button", name="Ranking by sector").click()
        expect(chair.get_by_role("heading", name="Most acceptable to all: =1+1 <b>x</b>")).to_be_visible()
        expect(chair.get_by_text("1 of 1 accept")).to_have_count(2)
        phone.reload()
        expect(phone.get_by_role(**proposal).get_by_label("I could accept this")).to_be_checked()
        assert phone.evaluate("document.documentElement.scrollWidth") <= 390
        assert axe_faults(phone) == axe_faults(chair) == []

        heading = chair.get_by_role("heading", name="Most acceptable")
        small = heading.bounding_box()["height"]
        chair.get_by_label("Large type").check()
        expect(chair.locator("html")).to_have_class("presenting")
        assert heading.bounding_box()["height"] > 1.3 * small
        chair.get_by_role("button", name="Decision and report").click()
        chair.get_by_label("The rule that is adopted").select_option(label="=1+1 <b>x</b>")
        chair.get_by_label("The reasons").fill("Both sectors accept it.")
        chair.get_by_role("button", name="Ranking by sector").click()
        chair.get_by_role("button", name="Decision and report").click()
        chair.get_by_role("button", name="Record the decision").click()
        expect(phone.get_by_role("heading", name="Adopted: =1+1 <b>x</b>")).to_be_visible()
        chair.get_by_role("button", name="Download").click()
        with chair.expect_download() as download:
            chair.get_by_role("button", name=re.compile("Report$")).click()
        assert "Both sectors accept it." in download.value.path().read_text()
        chair.get_by_role("button", name="End the meeting").click()
        expect(phone.get_by_text("The meeting has ended. Thank you")).to_be_visible()
    assert faults == []
