"""Tables of numbers: a history with a row per year, and proportions at age or length."""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import pairwise

from hcrlab.errors import InputError, quoted, unknown
from hcrlab.reading import KeyedSeries, Options, Table, cells, read_tables, tonnes_in
from hcrlab.reading.columns import VALUES, ages_across, has_years, label, year_column
from hcrlab.reading.keyed import check_years, yearly
from hcrlab.reading.matrix import MatrixCell, wide_entries
from hcrlab.reading.table import DETECT, Problems

Columns = dict[str, list[float | None]]
Compositions = dict[str, dict[str, dict[str, float]]]  # by series, year and bin

_REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks", "source", "season")
_NO_CATCH = "Write 0 if nothing was caught"
MAX_NEWER_YEARS = 3  # by which indices may run past the catches. Any more are catches that were left out


def newer_years(caught: Iterable[int], measured: Iterable[int]) -> range:
    """Those after the last catch in which an index is already known. They are projected, with the real index."""
    last = max(caught, default=math.inf)
    newest = max(measured, default=0)
    return range(int(last) + 1, newest + 1) if 0 < newest - last <= MAX_NEWER_YEARS else range(0)


def read_yearly(
    name: str,
    content: bytes,
    known: Collection[str] | None,
    options: Options | Mapping[str, Options] = DETECT,
    notes: list[str] | None = None,
    every_catch: bool = True,
) -> Columns:
    """The columns by name, with `year` first, in order of year. None marks a missing value, and masses are in tonnes.

    With `known` as None any column is taken. How the file was read is added to `notes`.
    With `every_catch`, no year's catch may be missing, but for the `newer_years`.
    """
    notes, problems = [] if notes is None else notes, Problems()
    tables = read_tables(name, content, options)
    chosen = [table for table in tables if _is_yearly(table, known)] or tables[:1]
    notes += [f"{table.source} is left out: it is not a table by year." for table in tables if table not in chosen]
    read: dict[str, tuple[str, KeyedSeries, dict[int, float | None]]] = {}
    catches: list[tuple[str, KeyedSeries, list[int], bool]] = []
    for table in chosen:
        table_problems = Problems()
        keyed = table_problems.attempt(yearly, table, table_problems)
        for problem in table_problems.errors:
            problems.add(problem)
        if keyed is None:
            continue
        notes += [f"{table.source}: {note}" for note in keyed.notes]
        for series in keyed.series:
            column, unit = problems.attempt(_column, series, known) or ("", "")
            if column in read:
                problems.add(InputError(series.heading, f"{column} is also in {read[column][1].heading}"))
            elif column:
                numbers = problems.attempt(_values, series, column, unit, known) or [None] * len(keyed.keys)
                read[column] = table.source, series, dict(zip(keyed.keys, numbers, strict=True))
                # A row whose year cannot be read has been reported, and is not also a gap.
                if every_catch and _is_catch(column, known):
                    catches.append((table.source, series, keyed.keys, not table_problems.errors))
    indices = [
        values
        for column, (_, _, values) in read.items()
        if not (_is_catch(column, known) or column == "tac" or column.endswith("_cv"))
    ]
    newer = newer_years(
        (
            y
            for _, one, keys, _ in catches
            for y, text in zip(keys, one.texts, strict=True)
            if not cells.is_missing(text)
        ),
        (year for values in indices for year, value in values.items() if value),
    )
    if newer:
        notes.append(f"{name}: the catches end in {newer.start - 1}, so {newer.start} is the first projected year.")
    for source, series, keys, gaps in catches:
        _check_catch(source, series, keys, newer, problems, gaps)
    years = sorted({year for _, _, values in read.values() for year in values})
    for column, (source, _, values) in read.items():
        if every_catch and _is_catch(column, known) and values and not problems.errors:
            for year in [year for year in years if year not in values and year not in newer][:1]:
                problems.add(InputError(f"{source}, {column}", f"there is no row for {year}. {_NO_CATCH}"))
    problems.refuse()
    if not read:
        raise InputError(name, "needs a column of numbers beside the year")
    check_years(name, years)
    columns = {column: [values.get(year) for year in years] for column, (_, _, values) in read.items()}
    return {"year": [float(year) for year in years], **columns}


def _is_yearly(table: Table, known: Collection[str] | None) -> bool:
    """A sheet with a known column counts, so that a misspelt year is refused and the sheet is not passed over."""
    names = {"catch", *map(str.lower, known or ())}
    return not _has_bins(table) and (bool(names & set(table.keys)) or (has_years(table) and not ages_across(table)))


def _has_bins(table: Table) -> bool:
    return bool({"bin", "proportion", *cells.AGE_NAMES} & set(table.keys))


def _is_catch(column: str, known: Collection[str] | None) -> bool:
    """An index may be named catch_rate. It is told by having a CV."""
    if column.endswith("_cv") or column.partition("_")[0] != "catch":
        return False
    return f"{column}_cv" not in known if known is not None else not column.startswith(("catch_rate", "catch_per"))


def _column(series: KeyedSeries, known: Collection[str] | None) -> tuple[str, str]:
    """The name that a series goes by, or "" if it is only remarks, and its unit."""
    is_remark = series.key in _REMARKS or not series.holds_numbers
    if known is None:
        return "" if is_remark and not _is_catch(series.key, known) else series.key, series.unit
    spelling = {name.lower(): name for name in known}
    if len(catches := [name for name in known if _is_catch(name, known)]) == 1:
        spelling.setdefault("catch", catches[0])
    key = series.key if series.key in spelling else series.key.replace("-", "_").replace(".", "_")
    if key in spelling:
        return spelling[key], series.unit
    if len(alike := [name for spelt, name in spelling.items() if spelt.replace("_", "") == key.replace("_", "")]) == 1:
        return alike[0], series.unit  # as "Area 1" is area1
    stem, _, ending = key.rpartition("_")
    if stem in spelling and ending in ("t", "kg", "kt", "tonnes") and not series.unit:
        return spelling[stem], ending
    if is_remark:
        return "", ""
    raise unknown(series.heading, "column", series.header, [*known, "year"])


def _values(series: KeyedSeries, column: str, unit: str, known: Collection[str] | None) -> list[float | None]:
    factor: float | None = 1.0
    unit = unit or series.title_unit
    if unit and (column == "tac" or _is_catch(column, known)):
        factor = tonnes_in(unit)
    elif unit == "%" and (column.endswith("_cv") or column.startswith("harvest_")):
        factor = 0.01
    if factor is None:
        raise InputError(series.heading, f"{column} is in an unknown unit, {quoted(unit)}. Use t, kg, kt or lb")
    # Rounding takes off the product's last bit, so that 1.1 kt is exactly 1100 t.
    return [float(f"{value * factor:.15g}") if value and factor != 1 else value for value in series.numbers()]


def _check_catch(
    source: str, series: KeyedSeries, years: list[int], newer: range, problems: Problems, gaps: bool
) -> None:
    for position, text in enumerate(series.texts):
        if cells.is_missing(text) and years[position] not in newer:
            problems.add(InputError(series.where(position), f"is missing for {years[position]}. {_NO_CATCH}"))
        elif cells.is_withheld(text):
            problems.add(InputError(series.where(position), cells.not_a_zero(years[position])))
    for before, after in pairwise(years if gaps else []):
        if after > before + 1:
            absent = f"{before + 1}" + f" to {after - 1}" * (after > before + 2)
            row = series.where(years.index(before)).removeprefix(f"{source}, ").partition(",")[0]
            problems.add(InputError(source, f"there is no row for {absent}, after {row}. Every year needs a catch"))


def read_compositions(name: str, content: bytes, options: Options | Mapping[str, Options] = DETECT) -> Compositions:
    """Year, series, bin and proportion, or year, series and a column for each bin.

    A bin is its lowest age or length, and may end in +.
    """
    tables, problems = read_tables(name, content, options), Problems()
    compositions: Compositions = {}
    chosen = [table for table in tables if "series" in table.keys and (_has_bins(table) or ages_across(table))]
    for table in chosen or tables[:1]:
        for series, entry in _shares(table, problems):
            where = f"{table.source}, row {entry.row.number}"
            sample = compositions.setdefault(series, {}).setdefault(str(entry.year), {})
            if f"{entry.age:g}" in sample:
                problems.add(InputError(where, "this series, year and bin are given twice"))
            if cells.is_missing(entry.row.cells[entry.column]):
                problems.add(InputError(table.where(entry.row, entry.column), "is missing. Write 0 if none were seen"))
            share = problems.attempt(table.number, entry.row, entry.column) or 0.0
            sample[f"{entry.age:g}"] = share / 100 if "(%)" in table.headers[entry.column] else share
    problems.refuse()
    return compositions


def _shares(table: Table, problems: Problems) -> Iterator[tuple[str, MatrixCell]]:
    column = _required(table, "series")
    names = {row.number: problems.attempt(label, table, row, [column]) for row in table.rows}
    wide = ages_across(table)
    entries = [
        (name, entry)
        for entry in (wide_entries(table, problems, []) if wide else _long_entries(table, problems))
        if (name := names[entry.row.number])
    ]
    # In a wide table a series need not use every bin, and a blank row is a year with no sample.
    given = [(name, entry) for name, entry in entries if not cells.is_missing(entry.row.cells[entry.column])]
    bins, rows = {(name, entry.age) for name, entry in given}, {entry.row.number for _, entry in given}
    return (
        (name, entry) for name, entry in entries if not wide or ((name, entry.age) in bins and entry.row.number in rows)
    )


def _long_entries(table: Table, problems: Problems) -> Iterator[MatrixCell]:
    years, bins = year_column(table), _required(table, *cells.BIN_NAMES)
    shares = _required(table, "proportion", "proportions", "prop", *VALUES)
    for row in table.rows:
        year = problems.attempt(table.year, table.where(row, years), row.cells[years])
        edge = problems.attempt(cells.edge, table.where(row, bins), row.cells[bins])
        if year is not None and edge is not None:
            yield MatrixCell(year, edge, row, shares)


def _required(table: Table, *names: str) -> int:
    if (column := table.column(names)) is None:
        raise InputError(table.heading, f'there is no "{names[0]}" column')
    return column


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
