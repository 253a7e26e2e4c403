"""South Coast rock lobster: the total catch, and the catch rates by area of Johnston and Butterworth (2008)."""

import statistics
from collections.abc import Sequence
from pathlib import Path

from hcrlab.bundled.conditioning.public import lined_up, rows
from hcrlab.fishery.tables import Columns, Compositions

LAST_YEAR = 2005
# The catch by area is not published. It is taken to follow model 3's shares of the recruits.
SHARES = {"area1": 0.37, "area2": 0.44, "area3": 0.19}
# Johnston and Butterworth (2009), Table 1, for 2003 to 2007.
TABLE_1 = {
    "area1": (1.2847, 1.2416, 1.1408, 0.8652, 0.9053),
    "area2": (0.9379, 1.1469, 0.8836, 0.7206, 0.9055),
    "area3": (0.5106, 1.2004, 0.9850, 0.7598, 1.0811),
}
RECENT: dict[str, dict[float, float | None]] = {
    area: dict(zip(range(2003, LAST_YEAR + 1), values, strict=False)) for area, values in TABLE_1.items()
}


def read(folder: Path) -> tuple[Columns, Compositions]:
    total = {row["year"]: row["catch_t"] for row in rows(folder / "assessment_2008_timeseries.csv", "year", "catch_t")}
    years: list[float | None] = [year for year in sorted(total) if year <= LAST_YEAR]
    series: dict[str, dict[float, float | None]] = {}
    older = list(rows(folder / "cpue_by_area_digitised.csv", "year", "area", "cpue_observed"))
    for area, share in SHARES.items():
        series[f"catch_{area}"] = {year: share * catch for year, catch in total.items()}
        observed = {row["year"]: row["cpue_observed"] for row in older if f"area{row['area']:g}" == area}
        # The older series is brought to the scale of the later one, which the rule uses.
        scale = statistics.geometric_mean((value or 0) / observed[year] for year, value in RECENT[area].items())
        series[area] = {year: scale * value for year, value in observed.items()} | RECENT[area]
    return {"year": years} | lined_up(years, series), {}


def quoted(years: Sequence[float | None]) -> Columns:
    """The few published values that the shipped history keeps."""
    return lined_up(years, RECENT)
