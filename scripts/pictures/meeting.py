"""One meeting, as tutorial-chair.md and tutorial-stakeholder.md each tell it."""

import re

from playwright.sync_api import Browser

from benchmarks.harness import server
from scripts.pictures.reader import PHONE, Reader

RULE = "A little less"
ADDRESS = "http://laptop.example:8000"  # only shown, in the invitation


def follow(browser: Browser) -> None:
    with server("--share", "--host", "127.0.0.1", HCRLAB_PUBLIC_URL=ADDRESS) as running:
        chair, guest, other = (Reader(browser, running.url, size) for size in ((1120, 630), PHONE, PHONE))
        code = _start(chair, re.findall(r"/#setup=\S+", running.said)[0])
        _introduce(guest, code, "Guest 1", "TIB")
        guest.picture("stakeholder-join", "main form")
        _introduce(other, code, "Guest 2", "Managers")
        for one in (guest, other):
            one.press("Join")
        chair.see("2 people have joined", "The question", "Whose catch each sector is shown", "The room follows me")
        chair.press("Projector")
        chair.picture("chair-question")
        guest.see("What matters to me")
        guest.slide("A steady catch", 80)
        guest.see("Counted")

        chair.press("Next step")
        guest.see("The options", "Catch in a typical year", "Stock below its safe limit", "More about this rule")
        guest.see("A bad year (1 in 10)", "about the same")
        guest.see("bigger swings", "by your priorities")
        chair.see("The options", "Proposals", "The vote", "The decision")
        guest.picture("stakeholder-options", ".proposal:nth-child(2)")

        chair.press("Next step")
        _propose(guest)
        chair.see(RULE)
        chair.picture("chair-proposals")

        chair.press("Next step")
        guest.see("The vote", "No answer")
        for voter, rule, vote in ((guest, "HCR4", "Reject"), (guest, "rHCR7", "Accept"), (other, RULE, "Accept")):
            voter.press(vote, within=voter.page.get_by_role("article", name=re.compile(f"^{rule}")).first)
        guest.picture("stakeholder-vote", f".proposal[aria-label='{RULE}']")
        chair.see("2 of 2 have voted", "Find a compromise")
        chair.picture("chair-vote")

        chair.press("Next step", "Record the decision")
        chair.see("The rule that is adopted")
        chair.choose(RULE)
        chair.fill("The reasons", "Every sector present accepts it, and it meets every objective.")
        chair.press("Record the decision")
        guest.see("Adopted")
        chair.press("Leave the projector")
        chair.see("Amend the decision…")
        chair.download("Download", "Brief, for Word")
        chair.download("Download", "Report")
        chair.press("End the meeting")
        guest.see("The meeting has ended")
        guest.has_followed("tutorial-stakeholder.md")
        chair.has_followed("tutorial-chair.md")


def _start(chair: Reader, setup: str) -> str:
    chair.page.goto(setup)
    chair.fill("Name", "Chair")
    chair.fill("Password", "a long password")
    chair.press("Make the account", "Meeting")
    chair.fill("Title", "Practice meeting")
    chair.fill("The question", "Should we keep the present rule?")
    chair.see("Sectors, one to a line", "The shortlist", "Edit objectives…")
    chair.press("HCR4 to 7: 1+ survey only")
    chair.picture("chair-start", "form[aria-label='Start a meeting']")
    chair.press("Start the meeting")
    return chair.page.locator(".invitation .code").inner_text()


def _introduce(guest: Reader, code: str, name: str, sector: str) -> None:
    guest.page.goto("/")
    guest.fill("The code on the screen", code)
    guest.press("Next")
    guest.fill("Your name", name)
    guest.see("Your sector")
    guest.press(sector)


def _propose(guest: Reader) -> None:
    guest.see("Proposals")
    guest.press("Make a rule of your own, and propose it")
    guest.choose("For: the whole fishery", "For: Islander fishers (TIB)")
    guest.slide("Push each year's TAC", 0.97)
    guest.see("less catch", "Reset", "Follow the chair")
    guest.picture("stakeholder-tune")
    guest.press("Propose this rule")
    guest.fill("A short name for it", RULE)
    guest.press("Propose")
