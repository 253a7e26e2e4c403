"""tutorial-manager.md"""

from playwright.sync_api import Browser

from benchmarks.harness import server
from scripts.pictures.pages import DOCS, blocks
from scripts.pictures.reader import Reader

TUTORIAL = "tutorial-manager.md"


def follow(browser: Browser) -> None:
    with server() as running:
        reader = Reader(browser, running.url)
        reader.page.goto("/")
        reader.press("Compare")
        reader.see("Catch in a typical year", "Yearly change in catch", "Stock below its safe limit")
        reader.see("Objectives", "Edit objectives…", "Holds", "Misses")
        reader.picture("manager-compare", ".lede", ".scorecard")
        reader.press("Tune each to the same risk")
        reader.picture("manager-same-risk", ".tuned")
        reader.download("Download", "Brief, for Word")
        brief = Reader(browser, running.url, (860, 715))
        brief.page.set_content(reader.download("Download", "Brief, as a web page").read_text("utf-8"))
        brief.picture("manager-brief")

        reader.press("Advice")
        reader.see("The rule", "What is still needed")
        reader.choose("rHCR7")
        reader.press("Paste or upload…")
        reader.fill("Paste a table, with its headings", blocks(DOCS / TUTORIAL, "csv")[0])
        reader.press("Use these data")
        reader.see("TAC for 2016", "The working", "No sign of exceptional circumstances")
        reader.see("Record the advice", "The response")
        reader.picture("manager-advice", ".lead-in", ".beside.first")
        reader.choose("Follow the rule")
        reader.press("Record")
        reader.see("Recorded advice")
        reader.download("Word")
        reader.download("Web page")

        reader.press("Tune")
        reader.slide("Push each year's TAC", 0.95)
        reader.press("Save this rule")
        reader.has_followed(TUTORIAL)
