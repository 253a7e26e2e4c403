"""An assessment from uploaded tables of years by ages, one for each quantity."""

from collections.abc import Callable
from itertools import accumulate, product

from hcrlab.errors import InputError, plain_errors, quoted, refuse
from hcrlab.fishery.assessment import Assessment
from hcrlab.importing.assessment import SPAWNERS_ALLOWED
from hcrlab.importing.definition import ImportedAssessment, Tables
from hcrlab.importing.uploads import (
    AT_AGE,
    PERCENTAGES,
    Block,
    Chosen,
    each,
    marked_as,
    scaled,
    unit_factor,
)


def read_uploaded(
    chosen: Chosen, years: range, ages: range, at_age: Callable[[str], list[float]]
) -> ImportedAssessment:
    """`at_age` gives a quantity that has no table by year."""
    tables = _tables(chosen, years, ages, at_age)
    with plain_errors("The assessment's "):
        spawners = dict(zip(years, Assessment.model_validate(tables).spawners(), strict=True))
    for column in (column for column in chosen.yearly if column.use.role == "ssb"):
        for year, stated in column.tonnes().items():
            if year in spawners and abs(spawners[year] - stated) > SPAWNERS_ALLOWED * stated:
                raise InputError(
                    column.series.where(column.keys.index(year)),
                    f"is {stated:,.6g} t, but numbers x mass x maturity give {spawners[year]:,.6g} t "
                    "as the year starts. Check the units. If it counts spawners later in the year, do not use it",
                )
    return ImportedAssessment(years, ages, tables, _numbers_after(chosen, years, ages))


def _from_block(block: Block, years: range, ages: range) -> list[list[float]]:
    matrix, name = block.matrix, block.use.role
    factor = unit_factor(name, block.unit, matrix.source)
    for what, wanted, given in (("year", years, matrix.years), ("age", ages, matrix.ages)):
        if lacking := [str(key) for key in wanted if key not in given]:
            raise InputError(matrix.source, f"the {name.replace('_', ' ')} has no {what} {quoted(', '.join(lacking))}")
    rows, columns = [matrix.years.index(year) for year in years], [matrix.ages.index(age) for age in ages]
    refuse(InputError(matrix.where(r, c), "is missing") for r in rows for c in columns if matrix.values[r][c] is None)
    for r, c in product(rows, columns) if name == "maturity" else ():
        if (matrix.values[r][c] or 0) * factor > 1:
            raise InputError(matrix.where(r, c), PERCENTAGES)
    return [[scaled(matrix.values[r][c] or 0, factor) for c in columns] for r in rows]


def assessed_years(chosen: Chosen, caught: range) -> range | None:
    """Those of the numbers that also have a catch; None without an assessment."""
    numbers = marked_as(chosen.blocks, "numbers")
    if numbers is None:
        for block in chosen.blocks:
            if block.use.role in AT_AGE:
                raise InputError(
                    block.matrix.source, "biology by year is used only with an assessment's numbers at age"
                )
        return None
    years = range(max(numbers.matrix.years[0], caught.start), min(numbers.matrix.years[-1] + 1, caught.stop))
    if len(years) < 3:
        raise InputError(numbers.matrix.source, "needs at least three years that also have a catch")
    return years


def _tables(chosen: Chosen, years: range, ages: range, at_age: Callable[[str], list[float]]) -> Tables:
    """What is not given by year is the same in every year. Selectivity may be given as fishing mortality."""

    def table(name: str) -> list[list[float]]:
        block = marked_as(chosen.blocks, name)
        return _from_block(block, years, ages) if block else [at_age(name)] * len(years)

    names = ("numbers", *AT_AGE)
    tables = dict(zip(names, each(table, names), strict=True))
    fished = [row for row in tables["selectivity"] if any(row)]
    if not fished:
        raise InputError("files", "the selectivity is 0 in every year")
    # A closed year has no pattern of its own, and keeps that of the year before.
    patterns = list(accumulate(tables["selectivity"], lambda last, row: row if any(row) else last, initial=fished[0]))
    tables["selectivity"] = [[value / max(row) for value in row] for row in patterns[1:]]
    return tables


def _numbers_after(chosen: Chosen, years: range, ages: range) -> list[float] | None:
    """Those of the year after the last, if the assessment gives them, but for the recruits."""
    block = marked_as(chosen.blocks, "numbers")
    return (
        _from_block(block, range(years.stop, years.stop + 1), ages[1:])[0] if years.stop in block.matrix.years else None
    )
