"""How uploaded tables were read, with a first guess at each column's role for someone to confirm."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress

from pydantic import BaseModel, Field

from hcrlab.building.guesses import role_of_matrix, roles_by_age, roles_by_year
from hcrlab.errors import InputError, every_problem
from hcrlab.importing.uploads import Shape, TableUse, Upload, cells_with
from hcrlab.reading import (
    Category,
    Keyed,
    KeyedSeries,
    Table,
    at_age_by_year,
    by_age,
    by_year,
    categories,
    tonnes_in,
    unit_ending,
)
from hcrlab.reading.cells import WITHHELD, is_withheld
from hcrlab.reading.columns import repeats_years
from hcrlab.reading.quantities import words

MAX_PROBLEMS, MAX_RAW_ROWS, MAX_SHOWN = 30, 8, 60


class ColumnPreview(BaseModel):
    key: str
    header: str
    unit: str = Field(description="As its heading, a column of units or the table's title gives it")
    in_tonnes: float | None = Field(None, description="Tonnes for one of that unit, if it is a known mass")
    role: str = Field(description="A guess; empty if there is none")
    cells: list[str] = Field(description="The numbers as they were read, or the texts if they are not numbers")
    problems: list[str] = Field(description="They matter only if the column is used")


class BlockPreview(BaseModel):
    years: list[int]
    ages: list[float]
    values: list[list[float | None]]


class TablePreview(BaseModel):
    file: int
    sheet: str
    source: str
    shape: Shape | None = None
    notes: list[str] = []
    problems: list[str] = []
    raw: list[list[str]] = Field([], description="The first rows as they stand, when they could not be read")
    headers: list[str] = Field([], description="As they stand")
    categories: list[Category] = Field([], description="The columns by which rows can be kept or added up")
    repeats_years: bool = Field(False, description="Whether a year has several rows or months, which could be added up")
    keys: list[int] = Field([], description="Years or ages")
    columns: list[ColumnPreview] = []
    blocks: dict[str, BlockPreview] = {}


def preview(uploads: Sequence[Upload]) -> list[TablePreview]:
    previews, cells = [], 0
    for number, upload in enumerate(uploads):
        try:
            tables = upload.read()
        except InputError as error:
            previews.append(TablePreview(file=number, sheet="", source=upload.name, problems=_said(error)))
            continue
        cells = cells_with(cells, tables)
        previews += [_table(number, table, upload.tables.get(table.sheet, TableUse()).shape) for table in tables]
    return previews


def _said(error: InputError) -> list[str]:
    return [str(problem) for problem in every_problem(error)[:MAX_PROBLEMS]]


def _table(file: int, table: Table, shape: Shape | None) -> TablePreview:
    shown = TablePreview(file=file, sheet=table.sheet, source=table.source, notes=table.notes, shape=shape)
    shown.headers = table.names[:MAX_SHOWN]
    with suppress(InputError):
        shown.categories, shown.repeats_years = categories(table), repeats_years(table)
    readers: dict[Shape, Callable[[], None]] = {
        "age_by_year": lambda: _blocks(shown, table),
        "by_year": lambda: _columns(shown, by_year(table), "by_year"),
        "by_age": lambda: _columns(shown, by_age(table), "by_age"),
    }
    for tried in [] if shape else readers:
        with suppress(InputError):
            readers[tried]()
            return shown
    # Its faults are told as those of the shape that its headings suggest.
    said = {word for header in table.headers for word in words(header)}
    ages = sum(bool(re.fullmatch(r"(age|a|x)?\W*\d{1,2}\+?", header.strip().lower())) for header in table.headers) > 2
    likely: Shape = "age_by_year" if ages or {"age", "year"} <= said else "by_age" if "age" in said else "by_year"
    try:
        readers[shape or likely]()
    except InputError as error:
        shown.problems = _said(error)
        shown.raw = [table.headers[:MAX_SHOWN], *(row.cells[:MAX_SHOWN] for row in table.rows[:MAX_RAW_ROWS])]
    return shown


def _columns(shown: TablePreview, keyed: Keyed, shape: Shape) -> None:
    roles, notes = roles_by_year(keyed) if shape == "by_year" else (roles_by_age(keyed), [])
    shown.columns = [_column(series, role) for series, role in zip(keyed.series, roles, strict=True)]
    shown.shape, shown.keys = shape, keyed.keys
    shown.notes = list(dict.fromkeys([*shown.notes, *keyed.notes, *notes]))


def _column(series: KeyedSeries, role: str) -> ColumnPreview:
    cells, problems = series.texts, []
    try:
        pairs = zip(series.texts, series.numbers(), strict=True)
        cells = [WITHHELD * is_withheld(text) if value is None else f"{value:.10g}" for text, value in pairs]
    except InputError as error:
        problems = _said(error)
    unit = series.any_unit
    return ColumnPreview(
        key=series.key,
        header=series.header,
        unit=unit,
        in_tonnes=tonnes_in(unit),
        role=role,
        cells=cells,
        problems=problems,
    )


def _blocks(shown: TablePreview, table: Table) -> None:
    for key, matrix in at_age_by_year(table).items():
        name = table.sheet or table.source.rpartition(".")[0]
        role = role_of_matrix(key, matrix) or role_of_matrix(name, matrix)
        shown.blocks[key] = BlockPreview(years=matrix.years, ages=matrix.ages, values=matrix.values)
        unit = matrix.unit or unit_ending(key)
        shown.columns.append(
            ColumnPreview(
                key=key, header=key or name, unit=unit, in_tonnes=tonnes_in(unit), role=role, cells=[], problems=[]
            )
        )
        shown.notes = list(dict.fromkeys([*shown.notes, *matrix.notes]))
    shown.shape = "age_by_year"
