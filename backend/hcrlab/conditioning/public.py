"""Reading the public tables."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from hcrlab.errors import InputError
from hcrlab.fishery.tables import Columns, number, read_rows


class Row:
    def __init__(self, where: str, cells: dict[str, str]) -> None:
        self.where, self.cells = where, cells

    def __getitem__(self, column: str) -> float:
        value = self.get(column)
        if value is None:
            raise InputError(f"{self.where}, {column}", "is missing")
        return value

    def get(self, column: str) -> float | None:
        return number(f"{self.where}, {column}", self.cells.get(column, ""))


def rows(path: Path, *columns: str) -> Iterator[Row]:
    return (Row(*found) for found in read_rows(path, list(columns), None))


def lined_up(years: Sequence[float | None], series: Mapping[str, Mapping[float, float | None]]) -> Columns:
    return {name: [values.get(year or 0) for year in years] for name, values in series.items()}
