"""South African hake: the catches, catch rates, surveys and ages of Rademeyer and Butterworth (2008)."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from hcrlab.bundled.conditioning.public import lined_up, rows
from hcrlab.fishery.tables import Columns, Compositions

SPECIES = ("paradoxus", "capensis")
# Two years of ages from another vessel, for which there is no biomass.
UNUSED = "survey_wc_nansen_summer"


def read(folder: Path) -> tuple[Columns, Compositions]:
    series: dict[str, dict[float, float | None]] = defaultdict(dict)
    for row in rows(folder / "catch_by_species_fleet.csv", "year"):
        for column in [name for name in row.cells if name.endswith("_t")]:
            species, _, fleet = column.removesuffix("_t").partition("_")
            series[f"catch_{fleet}_{species}"][row["year"]] = row[column]
    years: list[float | None] = list(sorted(next(iter(series.values()))))  # noqa: C413
    for row in rows(
        folder / "cpue_glm.csv", "year", *(f"{name}_{coast}" for name in SPECIES for coast in ("wc", "sc"))
    ):
        for species in SPECIES:
            for coast in ("wc", "sc"):
                series[f"cpue_{coast}_{species}"][row["year"]] = row.get(f"{species}_{coast}")
    for row in rows(folder / "cpue_icseaf.csv", "year", "west_coast", "south_coast"):
        series["icseaf_wc"][row["year"]], series["icseaf_sc"][row["year"]] = (
            row.get("west_coast"),
            row.get("south_coast"),
        )
    for row in rows(folder / "survey_biomass_digitised.csv", "year", "survey", "species", "biomass_kt", "gear"):
        name = f"{row.cells['survey']}_{row.cells['species']}" + "_new_gear" * (row.cells["gear"] == "new")
        series[name][row["year"]] = 1000 * row["biomass_kt"]
    ages: Compositions = {}
    for row in rows(folder / "age_composition.csv", "year", "series", "species", "age", "proportion"):
        if row.cells["series"] != UNUSED:
            name = f"{row.cells['series'].removeprefix('survey_')}_{row.cells['species']}"
            ages.setdefault(name, {}).setdefault(f"{row['year']:g}", {})[row.cells["age"].rstrip("+")] = row[
                "proportion"
            ]
    return {"year": years} | lined_up(years, series), ages


def quoted(years: Sequence[float | None]) -> Columns:
    """The shipped history keeps no published series."""
    return {}
