"""Reading a table of numbers with a row per year."""

import csv
import re
from collections.abc import Collection
from pathlib import Path

from hcrlab.errors import InputError, quoted, unknown
from hcrlab.fishery.text import read_text

Columns = dict[str, list[float | None]]

MISSING = {"", "na", "n/a", "-", "–", "—"}
NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,2})?", re.IGNORECASE | re.ASCII)


def read_yearly(path: Path, known: Collection[str]) -> Columns:
    """The columns by name, with `year` among them, in order of year. None marks a missing value."""
    lines = read_text(path).split("\n")
    first = next((line for line in lines if line.strip(" ,;\t")), "")
    delimiter = max(",;\t", key=first.count)
    try:
        rows = [
            (number, [cell.strip() for cell in row])
            for number, row in enumerate(csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 1)
            if any(cell.strip() for cell in row)
        ]
    except csv.Error as error:
        raise InputError(path.name, f"is not a CSV table: {error}") from None
    if len(rows) < 2:
        raise InputError(path.name, "needs a row of column names and at least one row of numbers")
    names = _header(f"{path.name}, row {rows[0][0]}", rows[0][1], ["year", *known])
    by_year: dict[float, dict[str, float | None]] = {}
    for number, cells in rows[1:]:
        where = f"{path.name}, row {number}"
        named = [name for name in names if name]
        if len(cells) < len(names) or any(c for i, c in enumerate(cells) if i >= len(names) or not names[i]):
            raise InputError(where, f"its cells do not line up with the {len(named)} named columns")
        values = {name: _number(f"{where}, {name}", c) for name, c in zip(names, cells, strict=False) if name}
        year = values["year"]
        if year is None or not year.is_integer() or year > 9999:
            raise InputError(f"{where}, year", "must be a whole year, such as 2014")
        if year in by_year:
            raise InputError(f"{where}, year", f"{year:.0f} is given twice")
        by_year[year] = values
    return {name: [by_year[year][name] for year in sorted(by_year)] for name in names if name}


def _header(where: str, cells: list[str], known: list[str]) -> list[str]:
    spelling = {name.lower(): name for name in known} | {"": ""}
    names = []
    for cell in cells:
        name = spelling.get(cell.lower().replace(" ", "_"))
        if name is None:
            raise unknown(where, "column", cell, known)
        if name and name in names:
            raise InputError(where, f"the column {quoted(cell)} is given twice")
        names.append(name)
    if "year" not in names:
        raise InputError(where, 'there is no "year" column')
    while not names[-1]:
        names.pop()
    return names


def _number(where: str, cell: str) -> float | None:
    if cell.lower() in MISSING:
        return None
    if not NUMBER.fullmatch(cell):
        hint = ". Write a decimal point, and no thousands separator" if "," in cell else ""
        raise InputError(where, f"{quoted(cell)} is not a number{hint}")
    if float(cell) < 0:
        raise InputError(where, f"{cell} is negative")
    return float(cell)
