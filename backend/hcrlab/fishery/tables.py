"""Tables of numbers: a history with a row per year, and proportions at age or length."""

import csv
import re
from collections.abc import Collection, Iterator
from pathlib import Path

from hcrlab.errors import InputError, quoted, unknown
from hcrlab.fishery.text import read_text

Columns = dict[str, list[float | None]]
Compositions = dict[str, dict[str, dict[str, float]]]  # by series, year and bin

MISSING = {"", "na", "n/a", "-", "–", "—"}
NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,2})?", re.IGNORECASE | re.ASCII)


def read_yearly(path: Path, known: Collection[str]) -> Columns:
    """The columns by name, with `year` among them, in order of year. None marks a missing value."""
    by_year: dict[int, dict[str, float | None]] = {}
    for where, cells in read_rows(path, ["year"], known):
        year = _year(where, cells["year"])
        if year in by_year:
            raise InputError(f"{where}, year", f"{year} is given twice")
        by_year[year] = {name: number(f"{where}, {name}", cell) for name, cell in cells.items()}
    return {name: [by_year[year][name] for year in sorted(by_year)] for name in next(iter(by_year.values()))}


def read_compositions(path: Path) -> Compositions:
    """A long table of year, series, bin and proportion. A bin is its lowest age or length, and may end in +."""
    found: Compositions = {}
    for where, cells in read_rows(path, ["year", "series", "bin", "proportion"]):
        edge, share = (
            number(f"{where}, bin", cells["bin"].removesuffix("+")),
            number(f"{where}, proportion", cells["proportion"]),
        )
        if edge is None or share is None:
            raise InputError(where, "needs both a bin and a proportion. Write 0 where none were seen")
        sample = found.setdefault(cells["series"], {}).setdefault(str(_year(where, cells["year"])), {})
        if f"{edge:g}" in sample:
            raise InputError(where, "this series, year and bin are given twice")
        sample[f"{edge:g}"] = share
    return found


def yearly_csv(columns: Columns) -> str:
    rows = (
        [("" if value is None else repr(value).removesuffix(".0")) for value in row]
        for row in zip(*columns.values(), strict=True)
    )
    return "".join(",".join(row) + "\n" for row in (list(columns), *rows))


def compositions_csv(compositions: Compositions) -> str:
    rows = (
        f"{year},{series},{edge},{share!r}\n"
        for series, samples in compositions.items()
        for year, sample in samples.items()
        for edge, share in sample.items()
    )
    return "year,series,bin,proportion\n" + "".join(rows)


def _year(where: str, cell: str) -> int:
    year = number(f"{where}, year", cell)
    if year is None or not year.is_integer() or year > 9999:
        raise InputError(f"{where}, year", "must be a whole year, such as 2014")
    return int(year)


def read_rows(
    path: Path, required: list[str], known: Collection[str] | None = ()
) -> Iterator[tuple[str, dict[str, str]]]:
    """Each row's place, for messages, and its cells by column. With `known` as None, any column is taken."""
    lines = read_text(path).split("\n")
    first = next((line for line in lines if line.strip(" ,;\t")), "")
    delimiter = max(",;\t", key=first.count)
    try:
        rows = [
            (line, [cell.strip() for cell in row])
            for line, row in enumerate(csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 1)
            if any(cell.strip() for cell in row)
        ]
    except csv.Error as error:
        raise InputError(path.name, f"is not a CSV table: {error}") from None
    if len(rows) < 2:
        raise InputError(path.name, "needs a row of column names and at least one row of numbers")
    others = rows[0][1] if known is None else known
    names = _header(f"{path.name}, row {rows[0][0]}", rows[0][1], required, [*others, *required])
    for line, cells in rows[1:]:
        where = f"{path.name}, row {line}"
        if len(cells) < len(names) or any(c for i, c in enumerate(cells) if i >= len(names) or not names[i]):
            raise InputError(where, f"its cells do not line up with the {sum(map(bool, names))} named columns")
        yield where, {name: cell for name, cell in zip(names, cells, strict=False) if name}


def _header(where: str, cells: list[str], required: list[str], known: list[str]) -> list[str]:
    spelling = {name.lower(): name for name in known} | {"": ""}
    names = []
    for cell in cells:
        name = spelling.get(cell.lower().replace(" ", "_"))
        if name is None:
            raise unknown(where, "column", cell, known)
        if name and name in names:
            raise InputError(where, f"the column {quoted(cell)} is given twice")
        names.append(name)
    for name in required:
        if name not in names:
            raise InputError(where, f'there is no "{name}" column')
    while not names[-1]:
        names.pop()
    return names


def number(where: str, cell: str) -> float | None:
    if cell.lower() in MISSING:
        return None
    if not NUMBER.fullmatch(cell):
        hint = ". Write a decimal point, and no thousands separator" if "," in cell else ""
        raise InputError(where, f"{quoted(cell)} is not a number{hint}")
    if float(cell) < 0:
        raise InputError(where, f"{cell} is negative")
    return float(cell)
