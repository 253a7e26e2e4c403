"""An assessment from the form's tables, one for each quantity, whose fishing may be only a selectivity."""

from collections.abc import Callable
from itertools import product

import numpy as np
from scipy.optimize import minimize_scalar

from hcrlab.arrays import Floats
from hcrlab.errors import InputError
from hcrlab.importing.at_age.completing import fill_youngest
from hcrlab.importing.at_age.results import AtAgeResults, Notes, StatedUnits, Tables, YearByAge, consecutive, on_ages
from hcrlab.importing.uploads import AT_AGE, PERCENTAGES, Chosen, each, marked_as, unit_factor

ROLES = (*AT_AGE, "catch_mass")  # of tables by age, or by year and age, beside the numbers
TOLERANCE = 0.01  # of a column of spawning biomass, which people round
HIGHEST_F, HIGHEST_HARVEST_RATE = 20.0, 0.999
AS_F = 1.25  # how near, as a factor, a table must usually come to the fishing that the numbers show, to be F itself


def has_assessment(chosen: Chosen) -> bool:
    if marked_as(chosen.blocks, "numbers"):
        return True
    for block in (block for block in chosen.blocks if block.use.role in ROLES):
        raise InputError(block.matrix.source, "biology by year is used only with an assessment's numbers at age")
    for column in (column for column in chosen.at_age if column.use.role not in AT_AGE):
        raise InputError(column.place, "masses in the catch are used only with an assessment's numbers at age")
    return False


def read_uploaded(
    chosen: Chosen, catches: dict[int, float], at_age: Callable[[str], list[float]], pulse: bool, plus_group: bool
) -> AtAgeResults:
    """`at_age` gives a quantity that has no table. A `pulse` takes the catch in mid-year."""
    numbers, notes = marked_as(chosen.blocks, "numbers").matrix, Notes()
    ages = consecutive(numbers.source, "age", numbers.ages)
    years = range(max(numbers.years[0], min(catches)), min(numbers.years[-1], max(catches) + 1) + 1)
    if len(catches.keys() & set(years)) < 3:
        raise InputError(numbers.source, "needs at least three years that also have a catch")

    def grid(role: str) -> YearByAge | None:
        given = _grid(chosen, role, years)
        return given or (YearByAge(years, ages, np.tile(at_age(role), (len(years), 1))) if role in AT_AGE else None)

    roles = ("numbers", *ROLES)
    grids = {role: given for role, given in zip(roles, each(grid, roles), strict=True) if given}
    grids["fishing"] = grids.pop("selectivity")
    stated = {year: t for column in chosen.yearly if column.use.role == "ssb" for year, t in column.tonnes().items()}
    catch, ssb = (np.array([series.get(year) for year in years], float) for series in (catches, stated))
    results = AtAgeResults(
        "", "Uploaded tables", "files", years, ages, on_ages(grids, years, ages, notes), TOLERANCE,
        plus_group=plus_group, pulse=pulse, catch=catch, ssb=ssb, labels=StatedUnits("thousands", "kg", "t"),
        units_certain=True, notes=notes,
    )  # fmt: skip
    fill_youngest(results, results.tables)
    with np.errstate(all="ignore"):
        results.tables["fishing"] = _fishing(results, catch)
    return results


def _grid(chosen: Chosen, role: str, years: range) -> YearByAge | None:
    """In thousands, kg and shares. A column by age holds in every year."""
    if block := marked_as(chosen.blocks, role):
        matrix = block.matrix
        values = np.array(matrix.values, float) * unit_factor(role, block.unit, matrix.source)
        for row, column in product(*map(range, values.shape)) if role == "maturity" else ():
            if values[row, column] > 1:
                raise InputError(matrix.where(row, column), PERCENTAGES)
        return YearByAge(matrix.years, consecutive(matrix.source, "age", matrix.ages), values)
    if given := marked_as(chosen.at_age, role):
        by_age = given.values(unit_factor(role, given.unit, given.place))
        for place, age in enumerate(given.keys) if role == "maturity" else ():
            if by_age.get(age, 0) > 1:
                raise InputError(given.series.where(place), PERCENTAGES)
        return YearByAge(years, given.keys, np.tile([by_age.get(age, np.nan) for age in given.keys], (len(years), 1)))
    return None


def _fishing(results: AtAgeResults, catch: Floats) -> Floats:
    """F at age. The table is that already, if it is about as large as the fishing that the numbers show."""
    tables, given = results.tables, results.tables["fishing"]
    if not (given > 0).any():
        raise InputError("files", "the selectivity is 0 in every year")
    fishing = np.array([_of_year(results, tables, row, catch[row]) for row in range(len(given))])
    highest = given.max(axis=1)
    times = (fishing.max(axis=1) / highest)[(fishing.max(axis=1) > 0) & (highest > 0)]
    is_scaled = np.ptp(highest[highest > 0]) == 0 and np.nanmax(highest) == 1 if (highest > 0).any() else True
    if times.size and not is_scaled and not results.pulse and 1 / AS_F < np.median(times) < AS_F:
        results.notes.taken.append("The table of selectivity as F itself, since the numbers bear that out.")
        return given
    results.notes.assumed.append(
        "Each year is fished at the rate that best takes its numbers to the next year's, or else that takes its catch."
    )
    return fishing


def _of_year(results: AtAgeResults, tables: Tables, row: int, catch: float) -> Floats:
    """The F at age, under a year's selectivity, that best explains the next year's biomass, or else the catch."""
    numbers, mortality, mass, pattern = (
        tables[name][row] for name in ("numbers", "natural_mortality", "mass", "fishing")
    )
    if np.isnan([*numbers, *mortality, *pattern, catch]).any():
        return np.full(len(pattern), np.nan)
    if not (catch and pattern.any()):
        return np.zeros(len(pattern))
    pattern, mass = pattern / pattern.max(), np.nan_to_num(mass)
    following = tables["numbers"][row + 1, 1:] if row + 1 < len(results.years) else np.array([np.nan])
    catch_mass = tables.get("catch_mass", tables["mass"])[row]

    def at(rate: float) -> Floats:
        fishing: Floats = -np.log1p(-rate * pattern) if results.pulse else rate * pattern
        return fishing

    def misfit(rate: float) -> float:
        if np.isnan(following).any():
            caught = numbers * results.caught_share(at(rate), mortality)
            return abs(float(caught @ np.where(catch_mass > 0, catch_mass, mass)) - catch)
        left = numbers * np.exp(-mortality - at(rate))
        left[-2] += left[-1] * bool(results.plus_group)
        return float(np.linalg.norm((left[:-1] - following) * mass[1:]))

    bounds = (0, HIGHEST_HARVEST_RATE if results.pulse else HIGHEST_F)
    return at(minimize_scalar(misfit, bounds=bounds, options={"xatol": 1e-12}).x)
