"""Uploaded files, and what someone says each column is. Nothing here is stored."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

from pydantic import Base64Bytes, Field

from hcrlab.errors import InputError, quoted, refuse, unknown
from hcrlab.fishery.values import Section
from hcrlab.language import tr
from hcrlab.reading import (
    MAX_CELLS,
    KeyedSeries,
    Matrix,
    Options,
    Table,
    at_age_by_year,
    by_age,
    by_year,
    read_tables,
    tonnes_in,
    unit_ending,
)
from hcrlab.reading.cells import is_withheld, not_a_zero
from hcrlab.reading.rows import choice_in_words

Shape = Literal["by_year", "by_age", "age_by_year"]
MAX_FILES = 20
Value = TypeVar("Value")
Item = TypeVar("Item")
AT_AGE = ("natural_mortality", "mass", "maturity", "selectivity")
THOUSANDS = {"individuals": 1e-3, "thousands": 1.0, "millions": 1e3}
PERCENTAGES = "is above 1. If these are percentages, choose per cent as the unit"


class ColumnUse(Section):
    key: str
    role: str
    unit: str = Field("", description="By default, that in the column's heading")
    of: str = Field("", description="The heading of the column that it belongs to, for a CV, a catch rate or ages")


class TableUse(Section):
    options: Options = Options()
    shape: Shape | None = Field(None, description="By default, whichever fits")
    columns: list[ColumnUse] = Field([], max_length=500, description="Those that are not listed are not used")


class Upload(Section):
    name: str = Field(min_length=1, max_length=255, description="Only ever shown")
    content: Base64Bytes
    tables: dict[str, TableUse] = Field({}, description="By sheet; a text file's is named by the empty string")
    assume_tonnes: bool = Field(True, description="Whether a catch with no unit is in tonnes. If not, it is refused")

    @property
    def cited(self) -> str:
        """Its name, with any choice of its rows."""
        clauses = dict.fromkeys(clause for use in self.tables.values() for clause in choice_in_words(use.options))
        return self.name + f" ({'; '.join(clauses)[:500]})" * bool(clauses)

    def read(self) -> list[Table]:
        return read_tables(self.name, self.content, {sheet: use.options for sheet, use in self.tables.items()})


def cells_with(earlier: int, tables: Sequence[Table]) -> int:
    """Files that are sent together share one file's limit, since they are held together."""
    cells = earlier + sum(len(row.cells) for table in tables for row in table.rows)
    if cells > MAX_CELLS:
        raise InputError("files", f"together they have more than the limit of {MAX_CELLS:,} cells. Send fewer")
    return cells


@dataclass(frozen=True)
class Column:
    """A series against year or age, with its use."""

    use: ColumnUse
    keys: list[int]
    series: KeyedSeries
    assume_tonnes: bool = True

    @property
    def unit(self) -> str:
        return self.use.unit or self.series.any_unit

    @property
    def withheld(self) -> list[int]:
        """The years whose values are confidential."""
        return [key for key, text in zip(self.keys, self.series.texts, strict=True) if is_withheld(text)]

    def values(self, factor: float = 1.0) -> dict[int, float]:
        pairs = zip(self.keys, self.series.numbers(), strict=True)
        return {key: scaled(value, factor) for key, value in pairs if value is not None}

    def tonnes(self) -> dict[int, float]:
        if not self.unit and not self.assume_tonnes:
            raise InputError(self.place, tr("its unit is not stated. Choose one above the column"))
        return self.values(tonnes_of(self.unit or "t", self.place))

    @property
    def place(self) -> str:
        file, *_ = self.series.where(0).partition(", row")
        return f"{file}, {self.series.header}"

    def missing(self, key: int, advice: str) -> InputError:
        if key in self.withheld:
            return InputError(self.series.where(self.keys.index(key)), not_a_zero(key))
        if key in self.keys:
            return InputError(self.series.where(self.keys.index(key)), f"{key} is missing. {advice}")
        return InputError(self.place, f"there is no row for {key}. {advice}")


@dataclass(frozen=True)
class Block:
    """Years by ages, with its use."""

    use: ColumnUse
    matrix: Matrix

    @property
    def unit(self) -> str:
        return self.use.unit or self.matrix.unit or unit_ending(self.use.key)


@dataclass(frozen=True)
class Chosen:
    yearly: list[Column]
    at_age: list[Column]
    blocks: list[Block]

    @classmethod
    def of(cls, uploads: Sequence[Upload]) -> "Chosen":
        chosen = cls([], [], [])
        for upload, table, use in _used(uploads):
            if use.shape == "age_by_year":
                matrices = at_age_by_year(table)
                chosen.blocks.extend(
                    Block(block_use, _named(table, matrices, block_use.key)) for block_use in use.columns
                )
            else:
                keyed, columns = (
                    (by_age(table), chosen.at_age) if use.shape == "by_age" else (by_year(table), chosen.yearly)
                )
                series = {column.key: column for column in keyed.series}
                columns.extend(
                    Column(column_use, keyed.keys, _named(table, series, column_use.key), upload.assume_tonnes)
                    for column_use in use.columns
                )
        each(lambda column: column.series.numbers(), [*chosen.yearly, *chosen.at_age])
        return chosen


def _used(uploads: Sequence[Upload]) -> Iterator[tuple[Upload, Table, TableUse]]:
    cells = 0
    for upload in uploads:
        cells = cells_with(cells, read := upload.read())
        tables = {table.sheet: table for table in read}
        for sheet, use in upload.tables.items():
            if use.columns:
                if sheet not in tables:
                    raise unknown(upload.name, "sheet", sheet, tables)
                yield upload, tables[sheet], use


def _named(table: Table, by_key: dict[str, Value], key: str) -> Value:
    if key not in by_key:
        raise unknown(table.source, "column", key, by_key)
    return by_key[key]


def each(work: Callable[[Item], Value], items: Sequence[Item]) -> list[Value]:
    """The work on every item, or else all their problems at once."""
    results, problems = [], []
    for item in items:
        try:
            results.append(work(item))
        except InputError as error:
            problems.append(error)
    refuse(problems)
    return results


def scaled(value: float, factor: float) -> float:
    return value if factor == 1 else float(f"{value * factor:.15g}")


def tonnes_of(unit: str, place: str) -> float:
    tonnes = tonnes_in(unit)
    if tonnes is None:
        raise InputError(place, f"{quoted(unit)} is not a unit of mass that hcrlab knows. Choose its unit")
    return tonnes


def proportions(block: Block) -> dict[str, dict[str, float]]:
    """By year and age, as compositions.csv has them. A year with no animals was not sampled."""
    matrix = block.matrix
    return {
        str(year): {f"{age:g}": value or 0.0 for age, value in zip(matrix.ages, row, strict=True)}
        for year, row in zip(matrix.years, matrix.values, strict=True)
        if any(row)
    }


def marked_as(candidates: list[Any], name: str) -> Any:
    marked = [each for each in candidates if each.use.role == name]
    if len(marked) > 1:
        raise InputError(
            "files", f"{len(marked)} columns or tables are marked as the {name.replace('_', ' ')}. Keep one"
        )
    return marked[0] if marked else None


def unit_factor(name: str, unit: str, place: str) -> float:
    if name == "numbers":
        if unit not in THOUSANDS:
            raise InputError(place, f"say whether its numbers are {', '.join(THOUSANDS)}")
        return THOUSANDS[unit]
    if name in ("mass", "catch_mass"):
        return 1000 * tonnes_of(unit or "kg", place)
    return 0.01 if unit == "%" else 1.0
