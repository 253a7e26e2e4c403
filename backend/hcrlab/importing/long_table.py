"""An assessment in a folder: a long table, with a row for each year and age."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError

from hcrlab.errors import InputError, each_complaint, quoted, refuse, unknown
from hcrlab.fishery.assessment import QUANTITIES, Assessment
from hcrlab.fishery.model import Model
from hcrlab.fishery.tables import Columns, yearly_csv
from hcrlab.reading import Table, at_age_by_year
from hcrlab.reading.limits import MAX_PROBLEMS

# How a heading may state the one unit that is taken.
UNITS = {"numbers": ("thousands", "thousand", "1000", "1000s", "000", "000s", "'000", "'000s"), "mass": ("kg",)}


@dataclass(frozen=True)
class AssessmentTable:
    name: str
    years: list[int]
    ages: list[float]
    notes: list[str]
    section: dict[str, Any]  # as the definition holds it

    def mismatches(self, model: Model) -> Iterator[InputError]:
        """The section keeps no years or ages of its own, so it must be seen here that they are the model's."""
        ages, start = model.population.ages, model.start.year
        if self.ages != list(ages):
            given = ", ".join(f"{age:g}" for age in self.ages)
            yield InputError(self.name, f"has the ages {given}, but the population has {ages[0]} to {ages[-1]}")
        if self.years[0] != start:
            yield InputError(self.name, f"starts in {self.years[0]}, but start.year is {start}")


def read_assessment(name: str, table: Table) -> AssessmentTable:
    matrices = at_age_by_year(table)
    problems = [unknown(name, "column", column, QUANTITIES) for column in matrices if column not in QUANTITIES]
    problems += [InputError(name, f'there is no "{column}" column') for column in QUANTITIES if column not in matrices]
    refuse(problems)
    years, ages = matrices["numbers"].years, matrices["numbers"].ages
    for column, matrix in matrices.items():
        if (matrix.years, matrix.ages) != (years, ages):
            problems.append(InputError(f"{name}, {column}", "needs the same years and ages as the numbers"))
        if matrix.unit and column in UNITS and matrix.unit.lower() not in UNITS[column]:
            problems.append(
                InputError(f"{name}, {column}", f"must be in {UNITS[column][0]}, not {quoted(matrix.unit)}")
            )
    problems += [InputError(name, f"has no rows for {y}") for y in range(years[0], years[-1]) if y not in years]
    refuse(problems)
    section = {column: matrices[column].values for column in QUANTITIES}
    try:
        Assessment.model_validate(section)
    except ValidationError as error:
        for problem in each_complaint(error.errors()[:MAX_PROBLEMS]):
            column, *cell = problem.field.split(".")
            if len(cell) < 2:
                problems.append(InputError(f"{name}, {column}", problem.problem))
                continue
            year, age = map(int, cell)
            words = "is missing" if section[column][year][age] is None else problem.problem
            problems.append(InputError(matrices[column].where(year, age), words))
    refuse(problems)
    span = f"{years[0]} to {years[-1]}, ages {ages[0]:g} to {ages[-1]:g}; numbers in thousands, and mass in kg"
    return AssessmentTable(name, years, ages, [*matrices["numbers"].notes, span], section)


def assessment_csv(assessment: Assessment, model: Model) -> str:
    years, ages = range(model.start.year, model.start.year + len(assessment.numbers)), model.population.ages
    columns: Columns = {"year": [year for year in years for _ in ages], "age": [age for _ in years for age in ages]}
    for name in QUANTITIES:
        columns[name] = [value for row in getattr(assessment, name) for value in row]
    return yearly_csv(columns)
