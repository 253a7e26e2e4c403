"""The series of a table whose years or ages run across the top."""

import re
from collections.abc import Callable, Collection

from hcrlab.errors import InputError, quoted
from hcrlab.reading import columns
from hcrlab.reading.cells import is_calendar_year, lower_edge, split_heading
from hcrlab.reading.columns import (
    LABELS,
    label,
)
from hcrlab.reading.drafts import Draft, Layout, ReadKey, add_part, quantity_of, stated_unit
from hcrlab.reading.limits import check_extent
from hcrlab.reading.quantities import mentions
from hcrlab.reading.rows import naming_columns
from hcrlab.reading.sums import Part
from hcrlab.reading.table import Problems, Table


def across(table: Table, fits: Callable[[str], bool], skip: Collection[int], notes: list[str]) -> list[int]:
    """The columns that should each be a year or an age: all from the first that is, but for totals and remarks."""
    first = next(at for at, header in enumerate(table.headers) if at not in skip and fits(header))
    fitting = []
    for at, header in enumerate(table.headers):
        summary = mentions(header, "(sub)?totals?|sum|mean|average|change|%") or table.keys[at] in ("n", "sample_size")
        if at in skip or (at < first and not _is_misspelt(header)):
            continue
        if fits(header) or (table.holds_numbers(at) and not summary):
            fitting.append(at)
        elif not columns.is_flag(table, at):
            notes.append(f"The column {quoted(header)} is left out.")
    return fitting


def _is_misspelt(header: str) -> bool:
    """Whether it could be meant as a year or an age, which "Country (ISO3 code)" could not."""
    return any(letter.isdigit() for letter in header) and not re.search(r"(?i)(?!age|len)\b[a-z]{3}", header)


def transposed(
    table: Table, what: str, read: ReadKey, categories: list[int], problems: Problems, notes: list[str]
) -> Layout:
    fits = is_calendar_year if what == "year" else lambda header: lower_edge(header) is not None
    if not any(map(fits, table.headers[1:])) or fits(table.headers[0]):
        raise InputError(table.heading, "needs a first column with the name of each series")
    candidates = across(table, fits, [0], notes)
    by_group: dict[str, dict[int, int]] = {}  # a year may have several columns, such as its quantity and its value
    for at in candidates:
        key = problems.attempt(read, f"{table.heading}, {table.names[at]}", table.headers[at])
        if key is not None and by_group.setdefault(table.groups.get(at, ""), {}).setdefault(key, at) != at:
            problems.add(InputError(table.heading, f"{key} is given twice"))
    flags = {at: [at + 1] for at in candidates if at + 1 < len(table.headers) and columns.is_flag(table, at + 1)}
    units, scales = columns.first_of(table, columns.UNITS), columns.first_of(table, columns.SCALES)
    rows = [(0, row) for row in table.rows]
    usual = [at for at in range(candidates[0]) if at == 0 or table.keys[at] in LABELS]
    labels = naming_columns(table, rows, categories, usual)
    naming = [
        at
        for at in range(candidates[0])
        if at != units and not columns.is_place(table, at) and (at in labels or not columns.varies(table, at))
    ]
    drafts: dict[tuple[object, str], Draft] = {}
    for row in table.rows:
        if (name := problems.attempt(label, table, row, labels)) is None:
            continue
        for group, by_key in by_group.items():
            unit = stated_unit(table, row, units, scales) or split_heading(group)[1] or split_heading(name)[1]
            header = f"{name or 'Sum'} {group if len(by_group) > 1 else ''}".strip()
            new = Draft(header, unit, f"{table.source}, row {row.number}", quantity_of(table, row, naming, group), name)
            draft = drafts.setdefault((name.lower() if table.options.add_up else row.number, group), new)
            check_extent(table.source, columns=len(drafts))
            for key, at in by_key.items():
                part = Part(columns.flagged(table, row, at, flags.get(at, [])), table.where(row, at), row)
                add_part(draft, key, part, unit, problems)
    return Layout(list(drafts.values()), labels, rows)
