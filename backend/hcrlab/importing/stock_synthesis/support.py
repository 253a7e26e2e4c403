"""What a run may have that hcrlab cannot follow, and whether the run can be trusted."""

import re
from collections.abc import Iterator

from hcrlab.errors import InputError
from hcrlab.importing.stock_synthesis.report import Report, number, version_in

VERSIONS = ("3.24", "3.30")
LARGEST_GRADIENT = 0.001
BYCATCH, PREDATOR = 2, 4  # types of fleet
BY_YEAR = r".*_(BLK|DEV|ENV|Trend|dev_se)"  # in the label of a parameter that changes another by year
# By a label among the parameters.
UNSUPPORTED = {
    r"Herm": "sex change (hermaphroditism)",
    r"M2_": "a predator fleet",
    r"Move" + BY_YEAR: "movement that changes by year",
}


def unsupported(report: Report, what: str) -> InputError:
    return InputError(report.file, f"this model has {what}, which hcrlab does not support")


def has_parameter(report: Report, pattern: str) -> bool:
    return any(re.match(pattern, label, re.IGNORECASE) for label in report.parameters)


def fleet_rows(report: Report) -> list[list[str]]:
    """The table of fleets that DEFINITIONS has from 3.30.12: number, type, timing, area, and so on to the name."""
    rows = [line.split() for line in report["DEFINITIONS"].notes]
    start = next((place for place, row in enumerate(rows) if row[:2] == ["Fleet", "fleet_type"]), len(rows))
    return [row for fleet, row in enumerate(rows[start + 1 :], 1) if len(row) > 4 and row[0] == str(fleet)]


def fleet_types(report: Report) -> dict[int, float]:
    """By the fleets' numbers; empty for the versions that do not say."""
    return dict(enumerate(map(number, [row[1] for row in fleet_rows(report)] or report.stated("fleet_type")), 1))


def check_supported(report: Report) -> str:
    """Gives the program's version."""
    version = version_in(report.head) or "unknown"
    if not version.startswith(VERSIONS):
        raise InputError(report.file, f"is of Stock Synthesis {version}. hcrlab reads {' and '.join(VERSIONS)}")
    for pattern, what in UNSUPPORTED.items():
        if has_parameter(report, pattern):
            raise unsupported(report, what)
    if PREDATOR in fleet_types(report).values():
        raise unsupported(report, "a predator fleet")
    return version


def run_warnings(report: Report) -> Iterator[str]:
    """A run that broke down is refused."""
    if match := re.search(r"Convergence_Level:\s*(\S+)", report.head):
        gradient = abs(number(match[1]))
        if not gradient < float("inf"):
            raise InputError(report.file, "this run did not converge: its final gradient is not a number")
        if gradient > LARGEST_GRADIENT:
            yield (
                f"This run may not have converged: its final gradient is {gradient:.3g}, and {LARGEST_GRADIENT:g} is "
                "the most that is usually accepted. Check that it is the accepted run."
            )
    if re.search(r"Hessian:.*(\bnan\b|#IND|not.{1,3}pos|non.pos)", report.head, re.IGNORECASE):
        yield "This run may not have converged: it has no positive definite Hessian."
    if report.ends_within_line:
        yield f"{report.file} is cut off within its last line, but the tables that are needed are whole."
