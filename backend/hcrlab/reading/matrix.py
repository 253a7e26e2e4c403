"""A table of years by ages or lengths, whether it came wide, long or transposed."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from hcrlab.errors import InputError, quoted
from hcrlab.reading import cells
from hcrlab.reading.cells import is_calendar_year, lower_edge, split_heading
from hcrlab.reading.columns import FLR_DIMENSIONS, VALUES, ages_across, label, label_columns, year_column, years_across
from hcrlab.reading.keyed import check_ages, check_years
from hcrlab.reading.limits import check_extent
from hcrlab.reading.rows import kept
from hcrlab.reading.table import Problems, Table, TableRow
from hcrlab.reading.transposed import across

_PARTS = ("sex", "gender", "area", "morph", "bio_pattern", "platoon", "birthseas", "settlement")


@dataclass(frozen=True)
class Matrix:
    source: str
    years: list[int]
    ages: list[float]
    values: list[list[float | None]]  # (year, age)
    notes: list[str]
    unit: str
    places: dict[tuple[int, float], str] = field(repr=False)

    def where(self, year_position: int, age_position: int) -> str:
        year, age = self.years[year_position], self.ages[age_position]
        return self.places.get((year, age), f"{self.source}, year {year}, age {age:g}")


class MatrixCell(NamedTuple):
    year: int
    age: float
    row: TableRow
    column: int


def at_age_by_year(table: Table) -> dict[str, Matrix]:
    """By the key of each value column, or under "" for a table with years or ages across the top."""
    if table.options.add_up:
        raise InputError(table.source, "rows are added up only in series by year. Keep those of one table by age")
    table = _summed_at_start(kept(table))
    problems, notes = Problems(), list(table.notes)
    by_quantity: dict[str, dict[tuple[int, float], MatrixCell]] = {}
    for name, entry in _named_entries(table, problems, notes):
        first = by_quantity.setdefault(name, {}).setdefault((entry.year, entry.age), entry)
        if first is not entry:
            problem = f"{entry.year} at age {entry.age:g} is given twice, first in row {first.row.number}"
            problems.add(InputError(f"{table.source}, row {entry.row.number}", problem))
    matrices, count = {}, 0
    for name, entries in by_quantity.items():
        years, ages = sorted({year for year, _ in entries}), sorted({age for _, age in entries})
        check_years(table.source, years)
        check_ages(table.source, ages)
        check_extent(table.source, cells=(count := count + len(years) * len(ages)))
        numbers = {at: problems.attempt(table.number, entry.row, entry.column) for at, entry in entries.items()}
        values = [[numbers.get((year, age)) for age in ages] for year in years]
        places = {at: table.where(entry.row, entry.column) for at, entry in entries.items()}
        unit = split_heading(table.headers[next(iter(entries.values())).column])[1]
        matrices[name] = Matrix(table.source, years, ages, values, notes, unit, places)
    problems.refuse()
    if not matrices:
        raise InputError(table.heading, "needs a column of numbers beside the year and the age")
    return matrices


def _summed_at_start(table: Table) -> Table:
    """Stock Synthesis lists numbers by sex and area, at the beginning (B) and the middle (M) of each year."""
    moment = next((at for at, header in enumerate(table.headers) if header.lower() == "beg/mid"), None)
    if moment is None or not ages_across(table):
        return table
    year, season = year_column(table), table.column(("seas",))
    ages = [at for at, header in enumerate(table.headers) if lower_edge(header) is not None]
    parts = [at for at, key in enumerate(table.keys) if key in _PARTS]
    by_year: dict[str, dict[tuple[str, ...], TableRow]] = {}
    for row in table.rows:
        if row.cells[moment] == "B" and (season is None or row.cells[season] == "1"):
            first = by_year.setdefault(row.cells[year], {}).setdefault(tuple(row.cells[at] for at in parts), row)
            if first is not row:
                raise InputError(table.where(row, year), f"is given twice, first in row {first.number}")
    if len({frozenset(rows) for rows in by_year.values()}) != 1:
        raise InputError(table.source, "every year needs a row marked B for each sex and area")
    summed = []
    for key, rows in by_year.items():
        columns = ([table.number(row, at) for row in rows.values()] for at in ages)
        totals = ["" if None in numbers else repr(sum(filter(None, numbers))) for numbers in columns]
        summed.append(TableRow(next(iter(rows.values())).number, [key, *totals]))
    note = "The rows marked B, for the beginning of the year, are added up over sexes and areas."
    headers, notation = [table.headers[at] for at in (year, *ages)], cells.Notation("point", settled=True)
    return replace(table, headers=headers, rows=summed, notes=[*table.notes, note], notation=notation)


def _named_entries(table: Table, problems: Problems, notes: list[str]) -> Iterator[tuple[str, MatrixCell]]:
    if years_across(table):
        notes.append("The years run across the top, with a row for each age.")
        yield from (("", entry) for entry in _transposed(table, problems, notes))
    elif ages_across(table):
        yield from (("", entry) for entry in wide_entries(table, problems, notes))
    else:
        yield from _long(table, problems, notes)


def wide_entries(table: Table, problems: Problems, notes: list[str]) -> Iterator[MatrixCell]:
    column, ages = year_column(table), dict[float, int]()
    for at in across(table, lambda header: lower_edge(header) is not None, [column], notes):
        age = problems.attempt(cells.edge, f"{table.heading}, {table.names[at]}", table.headers[at])
        if age is not None and ages.setdefault(age, at) != at:
            problems.add(InputError(table.heading, f"the column {quoted(table.headers[at])} is given twice"))
    for row in table.rows:
        if (year := problems.attempt(table.year, table.where(row, column), row.cells[column])) is not None:
            yield from (MatrixCell(year, age, row, at) for age, at in ages.items())


def _transposed(table: Table, problems: Problems, notes: list[str]) -> Iterator[MatrixCell]:
    column, years = table.column(cells.BIN_NAMES) or 0, dict[int, int]()
    if not any(is_calendar_year(header) for at, header in enumerate(table.headers) if at != column):
        raise InputError(table.heading, 'there is no "age" column')
    for at in across(table, is_calendar_year, [column], notes):
        year = problems.attempt(table.year, f"{table.heading}, {table.names[at]}", table.headers[at])
        if year is not None and years.setdefault(year, at) != at:
            problems.add(InputError(table.heading, f"{year} is given twice"))
    for row in table.rows:
        if (age := problems.attempt(cells.edge, table.where(row, column), row.cells[column])) is not None:
            yield from (MatrixCell(year, age, row, at) for year, at in years.items())


def _long(table: Table, problems: Problems, notes: list[str]) -> Iterator[tuple[str, MatrixCell]]:
    years, ages = year_column(table), table.column(cells.BIN_NAMES)
    if ages is None:
        raise InputError(table.heading, 'there is no "age" column, and there are no ages or years across the top')
    dimensions = [at for at, key in enumerate(table.keys) if key in FLR_DIMENSIONS and at != years]
    for at in dimensions:
        if len(set(table.texts(at))) > 1 and not all(map(is_calendar_year, table.texts(at))):
            raise InputError(f"{table.source}, {table.names[at]}", "has several values. Keep the rows of just one")
    value = table.column(VALUES)
    repeats = len({(row.cells[years], row.cells[ages]) for row in table.rows}) < len(table.rows)
    labels = [at for at in label_columns(table, repeats, False) if at not in dimensions]
    others = [at for at in range(len(table.keys)) if at not in (years, ages, *dimensions, *labels)]
    columns = [at for at in others if table.holds_numbers(at)]
    notes += [f"The column {quoted(table.headers[at])} is left out." for at in others if at not in columns]
    rows = [row for row in table.rows if row.cells[ages] != "all"]
    notes += ['The rows whose age is "all" are left out.'] * (len(rows) < len(table.rows))
    for row in rows:
        year = problems.attempt(table.year, table.where(row, years), row.cells[years])
        age = problems.attempt(cells.edge, table.where(row, ages), row.cells[ages])
        name = problems.attempt(label, table, row, labels)
        if year is not None and age is not None and name is not None:
            for at in columns:
                parts = ["" if labels and at == value else table.keys[at], split_heading(name)[0]]
                yield "_".join(filter(None, parts)), MatrixCell(year, age, row, at)
