"""What a test does on any screen."""

import re

from tests.support import ROOT

AXE = ROOT / "frontend" / "node_modules" / "axe-core" / "axe.min.js"


def open_workbench(page, screen):
    """From its own menu or, in a narrow window, from the only one."""
    screens = page.get_by_role("navigation", name="Screens")
    screens.get_by_role("button", name=re.compile("^(Workbench|Menu)")).click()
    screens.get_by_role("link", name=screen).click()


def axe_faults(page):
    """What axe-core finds in the page as it stands."""
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE.read_text())
    # Every rule is run. Describing each element that passes, and sending that here, would take longer than they do.
    violations = page.evaluate("axe.run({resultTypes: ['violations']}).then((results) => results.violations)")
    return [(own["id"], own["nodes"][0]["html"]) for own in violations if own["impact"] in ("serious", "critical")]
