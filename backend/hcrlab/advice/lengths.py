"""From a table of the numbers caught at length to the length at first capture, and each year's mean length."""

import math
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from hcrlab.advice.data import Given
from hcrlab.errors import InputError
from hcrlab.fishery.tables import Columns
from hcrlab.fishery.text import read_bytes
from hcrlab.language import tr
from hcrlab.reading import Options, read_tables
from hcrlab.reading.columns import year_column
from hcrlab.reading.table import DETECT, Problems
from hcrlab.rules.observations import MEAN_LENGTH

LENGTHS, NUMBERS = ("length", "len", "length_class", "length_bin", "bin"), ("numbers", "number", "count", "frequency")
POOLED_YEARS = 5


@dataclass(frozen=True)
class LengthFrequencies:
    numbers: dict[int, dict[float, float]]  # by year and length

    @classmethod
    def read(cls, path: Path, options: Options = DETECT) -> Self:
        """Rows of year, length and numbers. Those of the same year and length, such as catch categories, are added."""
        table, problems = read_tables(path.name, read_bytes(path), options)[0], Problems()
        years, lengths, counts = year_column(table), table.column(LENGTHS), table.column(NUMBERS)
        if lengths is None or counts is None:
            raise InputError(table.heading, tr("a table of lengths needs the columns year, length and numbers"))
        numbers: dict[int, dict[float, float]] = defaultdict(lambda: defaultdict(float))
        for row in table.rows:
            year = problems.attempt(table.year, table.where(row, years), row.cell(years))
            length, count = (problems.attempt(table.number, row, column) for column in (lengths, counts))
            if count and not length:
                problems.add(InputError(table.where(row, counts), tr("needs a length above 0")))
            elif count and length and year is not None:
                numbers[year][length] += count
        problems.refuse()
        if not numbers:
            raise InputError(table.source, tr("The table has no values yet."))
        return cls({year: dict(numbers[year]) for year in sorted(numbers)})

    def capture_length(self, years: int = POOLED_YEARS) -> float:
        """ICES's Lc: the first length with at least half the numbers of the commonest, over the last years."""
        pooled: dict[float, float] = defaultdict(float)
        for at_length in list(self.numbers.values())[-years:]:
            for length, count in at_length.items():
                pooled[length] += count
        return min(length for length, count in pooled.items() if count >= max(pooled.values()) / 2)

    def mean_lengths(self, shortest: float) -> dict[int, float]:
        """Weighted by numbers, over the lengths at or above `shortest`, in the years that have any."""
        long = {year: [row for row in rows.items() if row[0] >= shortest] for year, rows in self.numbers.items()}
        return {
            year: math.fsum(length * count for length, count in rows) / math.fsum(count for _, count in rows)
            for year, rows in long.items()
            if rows
        }

    def added_to(self, given: Given, shortest: float | None, notes: list[str]) -> Columns:
        """A table by year, with the mean lengths of its years. With no `shortest`, these data's own Lc is used."""
        if any(value is not None for value in given.get(MEAN_LENGTH, ())):
            raise InputError("lengths", tr("the table by year already has mean lengths. Give one or the other"))
        own = self.capture_length()
        means = self.mean_lengths(used := own if shortest is None else shortest)
        notes.append(
            tr(
                "The mean lengths are of animals of {used:g} or more. The last years' lengths put Lc at {own:g}.",
                used=used,
                own=own,
            )
        )
        columns = {name: list(values) for name, values in given.items()}
        return columns | {MEAN_LENGTH: [means.get(int(year or 0)) for year in given.get("year", ())]}
