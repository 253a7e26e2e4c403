"""Whether a given past follows from its own mortality closely enough for the future to go on from it."""

from collections.abc import Iterator

import numpy as np

from hcrlab.fishery.import_report import RunReport
from hcrlab.language import tr

RECENT_YEARS = 10
LARGE, OFTEN = 0.1, 0.25  # a step's error, and the share of years that may have a larger one
DRIFT, STANDARD_ERRORS = 0.03, 3.0  # the mean error, which must pass both


def step_doubts(report: RunReport) -> Iterator[str]:
    """The source's spawners against the engine's one-year steps: in the last years, or else in the whole past."""
    steps = zip(report.years[1:], report.source_ssb[1:], (report.stepped or [])[1:], strict=False)
    ratios = {year: source / stepped for year, source, stepped in steps if year <= report.last_year and stepped}
    spans = [years for years in (list(ratios)[-RECENT_YEARS:], list(ratios)) if len(years) > 1]
    errors = [(years, np.array([ratios[year] - 1 for year in years])) for years in spans]
    for years, error in errors:
        if abs(error.mean()) > max(DRIFT, STANDARD_ERRORS * error.std(ddof=1) / np.sqrt(len(error))):
            yield tr(
                "from {first} to {last} the assessment has on average {share:.0%} of the spawning stock that its own "
                "numbers and mortality of the year before would give. The future has no such drift.",
                first=years[0],
                last=years[-1],
                share=1 + error.mean(),
            )
            return
    for years, error in errors:
        if (count := int((np.abs(error) > LARGE).sum())) > OFTEN * len(error):
            yield tr(
                "in {count} of the years from {first} to {last} the assessment's spawning stock is over {share:.0%} "
                "away from what its own numbers and mortality of the year before would give. The future can imitate "
                "that only by chance.",
                count=count,
                first=years[0],
                last=years[-1],
                share=LARGE,
            )
            return
