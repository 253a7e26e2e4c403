"""tutorial-scientist.md"""

from playwright.sync_api import Browser

from benchmarks.harness import server
from scripts.pictures.pages import DOCS
from scripts.pictures.reader import Reader


def follow(browser: Browser) -> None:
    with server() as running:
        reader = Reader(browser, running.url)
        reader.page.goto("/")
        reader.press("Workbench", "New fishery")
        reader.field("Choose a run's files…").set_input_files(DOCS / "simulated-assessment.zip")
        reader.see("What the source does not say", "Recruitment")
        reader.fill("Limit of the spawning stock", "8000")
        reader.fill("Name of the fishery", "Simulated stock")
        reader.see("Import report", "What was taken, assumed and left out")
        reader.see("The source's spawning stock, and ours", "Spawners and recruits, with each candidate curve")
        reader.picture("scientist-report", "[aria-label='Import report']", "[aria-label='Import report'] + .card")
        reader.press("Import, and tune a rule")

        reader.see("This is the baseline", "What if…")
        reader.choose("20% fewer young join the stock")
        reader.settle()
        reader.press("✕", "Compare")
        reader.see("Holds", "Misses")
        reader.picture("scientist-robustness", ".robustness")

        reader.press("Workbench", "Search")
        reader.choose("Hit a target", "Years below the limit")
        reader.see("Statistic", "Target for its mean", "The setting to solve for", "Multiplier")
        reader.fill("Target", "5")
        reader.press("Start the search")
        reader.wait_for_job("The rule found")
        reader.see("The search's futures", "Fresh futures")
        reader.picture("scientist-search", ".winner")
        reader.press("Open in Tune", "Save this rule")
        reader.fill("A short name for it", "Tuned to 5%")
        reader.press("Save")
        reader.settle()

        reader.press("Workbench", "Jobs")
        reader.field("Add a setting to vary").select_option(label="Multiplier")
        reader.fill("Multiplier", "1 to 1.4 by 0.2")
        reader.slide("Futures for each model", 2000)
        reader.press("Submit")
        reader.wait_for_job("Open in Compare")
        reader.see("Done")
        reader.picture("scientist-job")
        reader.press("Open in Compare")
        reader.see("The full table")
        for export in ("Excel", "Report", "Slick", "FLR"):
            reader.download("Download", export)
        reader.has_followed("tutorial-scientist.md")
