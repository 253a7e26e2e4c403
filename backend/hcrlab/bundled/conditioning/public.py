"""Reading the public tables."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from hcrlab.errors import InputError
from hcrlab.fishery.tables import Columns
from hcrlab.fishery.text import read_bytes
from hcrlab.reading import read_tables
from hcrlab.reading.cells import Notation, split_heading


class PublicRow:
    def __init__(self, where: str, cells: dict[str, str], notation: Notation) -> None:
        self.where, self.cells, self.notation = where, cells, notation

    def __getitem__(self, column: str) -> float:
        value = self.get(column)
        if value is None:
            raise InputError(f"{self.where}, {column}", "is missing")
        return value

    def get(self, column: str) -> float | None:
        return self.notation.number(f"{self.where}, {column}", self.cells.get(split_heading(column)[0], ""))


def rows(path: Path, *columns: str) -> Iterator[PublicRow]:
    """Each row, with its cells by the key of their column."""
    table = read_tables(path.name, read_bytes(path))[0]
    for column in columns:
        if table.column([split_heading(column)[0]]) is None:
            raise InputError(table.heading, f'there is no "{column}" column')
    for row in table.rows:
        yield PublicRow(
            f"{table.source}, row {row.number}", dict(zip(table.keys, row.cells, strict=True)), table.notation
        )


def lined_up(years: Sequence[float | None], series: Mapping[str, Mapping[float, float | None]]) -> Columns:
    return {name: [values.get(year or 0) for year in years] for name, values in series.items()}
