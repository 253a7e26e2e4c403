import re
from contextlib import ExitStack

from playwright.sync_api import expect

from tests.browser.pages import axe_faults
from tests.browser.tuning import PUSH, catch_card
from tests.support import serving

SHARE = ("--share", "--host", "127.0.0.1", "--no-browser")
OVERFLOWING = """[...document.querySelectorAll("html, .projector, .projector :is(.card, .listing, .scroller, .bottom)")]
    .filter((own) => own.scrollHeight > own.clientHeight + 1 || own.scrollWidth > own.clientWidth + 1)
    .map((own) => own.className)"""


def move(chair, step):
    """On the projector, which must hold the step whole at both sizes."""
    chair.get_by_role("navigation", name="The steps").get_by_role("button", name=step).click()
    expect(chair.locator("[aria-current=step]")).to_contain_text(step)
    for width, height in ((1920, 1080), (1280, 720)):
        chair.set_viewport_size({"width": width, "height": height})
        expect(chair.locator(".projector")).to_have_css("font-size", f"{height // 30}px")
        expect(chair.get_by_role("heading", level=1)).to_have_text("Which <b>rule</b>?")
        assert chair.evaluate(OVERFLOWING) == []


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
        chair.get_by_label("The question").fill("Which <b>rule</b>?")
        chair.get_by_role("button", name="Start the meeting").click()
        code = chair.locator(".invitation .code").inner_text()

        asked = []
        phone.on("request", lambda sent: asked.append(sent.url))
        phone.goto(f"/?join={code}")
        laptop.goto("/")
        laptop.get_by_label("The code on the screen").fill(code.lower())
        laptop.get_by_role("button", name="Next").click()
        for page, name, sector in ((phone, "Phone", "TIB"), (laptop, "Laptop", "Scientists")):
            page.get_by_label("Your name").fill(name)
            page.get_by_role("radio", name=sector).check()
            page.get_by_role("button", name="Join").click()
        expect(chair.get_by_text("2 people have joined")).to_be_visible()
        expect(phone.get_by_text("RAG <b>40</b>")).to_be_visible()
        phone.get_by_role("slider", name="A large catch").press("End")
        chair.get_by_label("Projector").click()
        for step in ("The question", "The options", "Proposals"):
            move(chair, step)
            expect(phone.get_by_role("heading", level=1)).to_contain_text(step)
        expect(phone.get_by_text("The catch is for: Islander fishers")).to_be_visible()

        chair.get_by_role("button", name="Leave the projector").click()
        chair.get_by_role("link", name="Tune", exact=True).click()
        before = catch_card(chair).inner_text()
        chair.get_by_role("slider", name=PUSH).press("Home")
        expect(catch_card(chair)).not_to_have_text(before)
        expect(catch_card(laptop)).to_have_text(catch_card(chair).inner_text())
        expect(phone.get_by_label("Whose catch to show")).to_have_value("tib")
        expect(phone.get_by_role("textbox", name=PUSH)).to_have_value("-50")
        phone.get_by_role("textbox", name=PUSH).fill("-5")
        phone.keyboard.press("Enter")
        expect(phone.get_by_label("Follow the chair")).not_to_be_checked()
        chair.get_by_role("link", name="Meeting").click()
        expect(phone.get_by_text("Which <b>rule</b>?")).to_be_visible()
        phone.get_by_role("button", name="Propose this rule").click()
        phone.get_by_label("A short name").fill("=1+1 <b>x</b>")
        phone.get_by_role("button", name="Propose", exact=True).click()
        expect(chair.locator(".tradeoff .annotation", has_text="=1+1 <b>x</b>")).to_be_visible()
        assert [url for url in asked if "plotly" in url or "tradeoff=true" in url] == []
        proposal = {"role": "article", "name": "=1+1 <b>x</b>"}
        laptop.get_by_role("link", name="Compare").click()
        expect(laptop.get_by_role("link", name="Open “=1+1 <b>x</b>” in Tune")).to_be_visible()
        laptop.goto(laptop.url.replace("seed=1", "seed=5"))
        expect(laptop.get_by_text("These are not the meeting's futures")).to_be_visible()

        for tac in range(500, 1100, 100):
            rule = {"name": f"{tac} t, " * 8, "rule": "constant", "set": {"tac": tac}}
            assert chair.request.post("/api/v1/meetings/1/proposals", data=rule).ok
        chair.get_by_label("Projector").click()
        expect(chair.get_by_text("1 to 3 of 8")).to_be_visible()
        for step in ("Proposals", "The vote"):
            move(chair, step)
        expect(chair.get_by_role("heading", name="No rule has every sector yet")).to_be_visible()
        reject = laptop.get_by_role(**proposal).get_by_role("button", name="Reject")
        expect(reject).to_be_visible()

        server.process.kill()
        server.process.wait()
        reject.click()
        expect(laptop.get_by_text("Not connected")).to_be_visible()
        running.enter_context(serving(tmp_path, *SHARE, port=server.port))
        expect(chair.get_by_text("Against it: Scientists.")).to_be_visible()
        phone.reload()
        expect(phone.get_by_role(**proposal).get_by_role("button", name="Accept", pressed=True)).to_be_visible()
        assert phone.evaluate("document.documentElement.scrollWidth") <= 390
        assert axe_faults(phone) == axe_faults(chair) == []
        chair.route("**/compromise", lambda route: route.fulfill(json={"added": [], "message": "None was found."}))
        chair.get_by_role("button", name="Find a compromise").click()
        expect(chair.get_by_role("dialog")).to_contain_text("None was found.")
        chair.get_by_role("button", name="Close").click()

        move(chair, "The decision")
        chair.get_by_role("button", name="Record the decision").click()
        chair.get_by_label("The rule that is adopted").select_option(label="=1+1 <b>x</b>")
        expect(chair.get_by_role("dialog")).to_contain_text("rejected by everyone who answered from: Scientists")
        chair.get_by_label("Why it is adopted all the same").fill("The stock needs it.")
        chair.get_by_role("button", name="Close").click()
        chair.get_by_role("button", name="Record the decision").click()
        chair.get_by_role("button", name="Adopt it as an exception").click()
        expect(phone.get_by_role("heading", name="Adopted: =1+1 <b>x</b>")).to_be_visible()
        expect(phone.get_by_text("Adopted as an exception.")).to_be_visible()
        move(chair, "The decision")
        chair.get_by_role("button", name="Leave the projector").click()
        chair.get_by_role("button", name="Download").click()
        with chair.expect_download() as download:
            chair.get_by_role("button", name=re.compile("Report$")).click()
        assert "The stock needs it." in download.value.path().read_text()
        chair.get_by_role("button", name="End the meeting").click()
        expect(phone.get_by_text("The meeting has ended. Thank you")).to_be_visible()
    assert faults == []
