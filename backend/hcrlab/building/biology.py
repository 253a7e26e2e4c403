"""A new fishery's biology at age: from its tables where there are any, and else from the form's curves."""

from itertools import accumulate, product
from typing import Any

import numpy as np
from scipy.special import expit

from hcrlab.building.form import Form
from hcrlab.errors import InputError, quoted, refuse
from hcrlab.importing.uploads import Block, Chosen, Column, each, scaled, tonnes_of

AT_AGE = ("natural_mortality", "mass", "maturity", "selectivity")
THOUSANDS = {"individuals": 1e-3, "thousands": 1.0, "millions": 1e3}
PERCENTAGES = "is above 1. If these are percentages, choose per cent as the unit"
RECENT_YEARS = 3  # of an assessment, whose mean biology holds in the future


def _required(form: Form, *names: str) -> list[float]:
    refuse(
        InputError(name, "this is required, unless a table gives it") for name in names if getattr(form, name) is None
    )
    return [getattr(form, name) for name in names]


def logistic(form: Form, name: str) -> dict[str, float]:
    half, most = _required(form, f"{name}_50", f"{name}_95")
    if most <= half:
        raise InputError(f"{name}_95", f"must be above the age for 50%, {half:g}")
    return {"half": half, "width": round(most - half, 9)}


def _one(found: list[Any], name: str) -> Any:
    own = [each for each in found if each.use.role == name]
    if len(own) > 1:
        raise InputError("files", f"{len(own)} columns or tables are marked as the {name.replace('_', ' ')}. Keep one")
    return own[0] if own else None


def ages_of(form: Form, chosen: Chosen) -> range:
    if numbers := _one(chosen.blocks, "numbers"):
        return range(int(numbers.matrix.ages[0]), int(numbers.matrix.ages[-1]) + 1)
    if chosen.at_age:
        return range(min(c.keys[0] for c in chosen.at_age), max(c.keys[-1] for c in chosen.at_age) + 1)
    return range(form.first_age, int(_required(form, "last_age")[0]) + 1)


def _factor(name: str, unit: str, place: str) -> float:
    if name == "numbers":
        if unit not in THOUSANDS:
            raise InputError(place, f"say whether its numbers are {', '.join(THOUSANDS)}")
        return THOUSANDS[unit]
    if name == "mass":
        return 1000 * tonnes_of(unit or "kg", place)
    return 0.01 if unit == "%" else 1.0


def _from_column(column: Column, ages: range) -> list[float]:
    values = column.values(_factor(column.use.role, column.unit, column.place))
    refuse(column.missing(age, "Every age needs a value") for age in ages if age not in values)
    if column.use.role == "maturity":
        above = [place for place, age in enumerate(column.keys) if values.get(age, 0) > 1]
        refuse(InputError(column.series.where(n), PERCENTAGES) for n in above)
    return [values[age] for age in ages]


def at_age(name: str, form: Form, chosen: Chosen, ages: range) -> list[float]:
    if column := _one(chosen.at_age, name):
        return _from_column(column, ages)
    age = np.array(ages, float)
    if name == "natural_mortality":
        return _required(form, name) * len(ages)
    if name == "mass":
        largest, rate, coefficient = _required(form, "asymptotic_length", "growth_rate", "mass_coefficient")
        length = largest * -np.expm1(-rate * np.maximum(age - form.age_at_zero_length, 0))
        values = coefficient * length**form.mass_exponent / 1000
    else:
        curve = logistic(form, name)
        values = expit(np.log(19) * (age - curve["half"]) / curve["width"])
    return [float(f"{value:.8g}") for value in values]


def _from_block(block: Block, years: range, ages: range) -> list[list[float]]:
    matrix, name = block.matrix, block.use.role
    factor = _factor(name, block.unit, matrix.source)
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
    numbers = _one(chosen.blocks, "numbers")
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


def assessment_tables(form: Form, chosen: Chosen, years: range, ages: range) -> dict[str, list[list[float]]]:
    """What is not given by year is the same in every year. Selectivity may be given as fishing mortality."""

    def table(name: str) -> list[list[float]]:
        block = _one(chosen.blocks, name)
        return _from_block(block, years, ages) if block else [at_age(name, form, chosen, ages)] * len(years)

    names = ("numbers", *AT_AGE)
    tables = dict(zip(names, each(table, names), strict=True))
    fished = [row for row in tables["selectivity"] if any(row)]
    if not fished:
        raise InputError("files", "the selectivity is 0 in every year")
    # A closed year has no pattern of its own, and keeps that of the year before.
    patterns = list(accumulate(tables["selectivity"], lambda last, row: row if any(row) else last, initial=fished[0]))
    tables["selectivity"] = [[value / max(row) for value in row] for row in patterns[1:]]
    return tables


def numbers_after(chosen: Chosen, years: range, ages: range) -> list[float] | None:
    """Those of the year after the last, if the assessment gives them, but for the recruits."""
    block = _one(chosen.blocks, "numbers")
    return (
        _from_block(block, range(years.stop, years.stop + 1), ages[1:])[0] if years.stop in block.matrix.years else None
    )


def recent(table: list[list[float]]) -> list[float]:
    return [float(f"{value:.8g}") for value in np.mean(table[-RECENT_YEARS:], axis=0)]
