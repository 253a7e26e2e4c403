"""The tables of ICES's Transparent Assessment Framework, which WHAM's follow: one of years by ages for each quantity.

They all look alike, so only its name says what each holds.
"""

from pathlib import PurePosixPath

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.errors import InputError, quoted
from hcrlab.fishery.limits import MAX_INDICES
from hcrlab.importing.at_age import asap_input, lowestoft
from hcrlab.importing.at_age.results import (
    QUANTITIES,
    AtAgeResults,
    Notes,
    SurveyAtAge,
    Tables,
    YearByAge,
    consecutive,
    landed_share,
    on_ages,
    rounding_error,
)
from hcrlab.importing.at_age.texts import content_of, text_of
from hcrlab.importing.source import Files
from hcrlab.reading import Table, at_age_by_year, by_age, by_year, read_tables
from hcrlab.reading.cells import Notation
from hcrlab.reading.columns import has_years

NAMES = {
    "numbers": "natage",
    "fishing": "fatage",
    "natural_mortality": "natmort",
    "mass": "wstock",
    "maturity": "maturity",
    "spawning_time": "propm",
    "fishing_before_spawning": "propf",
    "catch_mass": "wcatch",
    "landed_mass": "wlandings",
    "discard_mass": "wdiscards",
    "landed_share": "landfrac",
    "catch_numbers": "catage",
    "landed_numbers": "latage",
    "discard_numbers": "datage",
}
REQUIRED = ("numbers", "fishing", "natural_mortality", "mass", "maturity")
# For each series, the tables and columns that may hold it, with what was recorded before what was fitted.
SERIES = {
    "catch": (("catch_obs", "catchobs"), ("catch_sop", "catch"), ("summary", "catch"), ("summary", "catches")),
    "landings": (("catch_sop", "landings"), ("summary", "landings")),
    "ssb": (("summary", "ssb"),),
}
FOLDERS = ("output", "data", "", "model")  # in order of trust. Those in report/ are rounded
LEAST_TOLERANCE = 1e-3  # tables with every digit may still come from values that the model printed rounded


def _paths(files: Files, stem: str) -> list[str]:
    """Those in the most trusted folder."""
    ranks = {
        name: FOLDERS.index(path.parent.name.lower()) if path.parent.name.lower() in FOLDERS else len(FOLDERS)
        for name in files
        if (path := PurePosixPath(name)).name.lower() == f"{stem.lower()}.csv"
    }
    return [name for name, rank in ranks.items() if rank == min(ranks.values())]


def recognises(files: Files) -> bool:
    return bool(_paths(files, NAMES["numbers"]) or _paths(files, NAMES["fishing"]))


def _table(files: Files, stem: str) -> Table | None:
    names = _paths(files, stem)
    if len(names) > 1:
        raise InputError(names[0], f"{names[1]} has the same name. Give the folder of one run")
    return read_tables(names[0], content_of(files, names[0]))[0] if names else None


def grid_of(table: Table, years: range | None = None) -> YearByAge:
    """A table with no years holds in all."""
    if years and not has_years(table):
        keyed = by_age(table)
        if len(keyed.series) != 1:
            raise InputError(table.source, 'needs a "Year" column, or else one value for each age')
        return YearByAge(years, keyed.keys, np.tile(np.array(keyed.series[0].numbers(), float), (len(years), 1)))
    matrix, *others = at_age_by_year(table).values()
    if others:
        raise InputError(table.source, "needs a row for each year and a column for each age")
    return YearByAge(matrix.years, consecutive(table.source, "age", matrix.ages), np.array(matrix.values, float))


def _series(files: Files, name: str, years: range) -> Floats | None:
    for stem, key in SERIES[name]:
        if table := _table(files, stem):
            keyed = by_year(table)
            for series in (series for series in keyed.series if series.key == key):
                values = dict(zip(keyed.keys, series.numbers(), strict=True))
                return np.array([values.get(year) for year in years], float)
    return None


def read(files: Files, select: str | None) -> AtAgeResults:
    with np.errstate(all="ignore"):
        return _results(files)


def _results(files: Files) -> AtAgeResults:
    read, notes = {quantity: table for quantity, stem in NAMES.items() if (table := _table(files, stem))}, Notes()
    if "numbers" not in read:
        raise InputError(read["fishing"].source, "needs the numbers at age beside it, as natage.csv")
    numbers, place = grid_of(read["numbers"]), read["numbers"].source
    years, ages = consecutive(place, "year", numbers.years), consecutive(place, "age", numbers.ages)
    grids = {quantity: grid_of(table, years) for quantity, table in read.items()}
    grids |= lowestoft.grids(files, grids, notes)
    if lacking := [f"the {QUANTITIES[name]} ({NAMES[name]}.csv)" for name in REQUIRED if name not in grids]:
        raise InputError(place, f"needs beside it {', '.join(lacking)}. Biology may also be in Lowestoft files")
    every = on_ages(grids, years, ages, notes)
    tables = {name: table for name, table in every.items() if name in QUANTITIES}
    if "landed_share" not in tables and "landed_numbers" in every:
        unknown = np.full_like(every["numbers"], np.nan)
        parts = (every.get(f"{part}_numbers", unknown) for part in ("landed", "discard", "catch"))
        tables["landed_share"] = landed_share(*parts)
    catch, landings = (_total(files, name, every, years) for name in ("catch", "landings"))
    results = AtAgeResults(
        "", "TAF tables", place, years, ages, tables, max(rounding_error(tables), LEAST_TOLERANCE),
        plus_group=True if any(header.strip().endswith("+") for header in read["numbers"].headers) else None,
        catch=catch, landings=landings, ssb=_series(files, "ssb", years), notes=notes,
    )  # fmt: skip
    if results.ssb is None:
        notes.warnings.append("There is no summary.csv with SSB, so nothing checks the spawning time or the masses.")
    asap_input.add_input(results, files)
    _add_surveys(results, files)
    lowestoft.add_surveys(results, files)
    return results


def _total(files: Files, name: str, tables: Tables, years: range) -> Floats | None:
    """As stated, or else as numbers times masses. WHAM's catch at age is in proportions, which give none."""
    part = "landed" if name == "landings" else name
    if (stated := _series(files, name, years)) is not None:
        return stated
    if name in tables:
        return tables[name][:, 0]
    numbers, mass = tables.get(f"{part}_numbers"), tables.get(f"{part}_mass")
    if numbers is None or mass is None or np.nansum(numbers, axis=1).max() < 1.01:
        return None
    return np.where(np.isnan(numbers).all(axis=1), np.nan, np.nansum(numbers * mass, axis=1))


def _add_surveys(results: AtAgeResults, files: Files) -> None:
    """surveytime.csv has a column for each survey's table, with its start and its end. It may have only one."""
    for path in _paths(files, "surveytime")[:1]:
        lines = [line for line in text_of(files, path).splitlines() if line.strip(" ,;\t")][:3]
        separator = next((mark for mark in ";\t" if any(mark in line for line in lines)), ",")
        rows = ([cell.strip(' "') for cell in line.split(separator)[:MAX_INDICES]] for line in lines)
        for name, *times in zip(*rows, strict=False):
            try:
                if not (table := _table(files, name)):
                    raise InputError(path, "it has no table")
                timing = np.array([Notation(plain_csv=True).number(path, time) for time in times or [""]], float).mean()
                results.surveys.append(SurveyAtAge(name, float(timing), grid_of(table)))
            except InputError as error:
                results.notes.left_out.append(f"The survey {quoted(name)}. {error}.")
