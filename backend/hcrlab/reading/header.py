"""Finding a table's header, which may take several rows."""

import re
from collections.abc import Sequence
from itertools import dropwhile, pairwise, takewhile
from typing import NamedTuple

from hcrlab.errors import InputError
from hcrlab.reading import cells
from hcrlab.reading.cells import is_calendar_year, is_missing, is_value, lower_edge, split_heading
from hcrlab.reading.columns import hints_at_years
from hcrlab.reading.table import MAX_HEADER_ROWS, Options, TableRow
from hcrlab.reading.units import tonnes_in

KEYS = {*cells.YEAR_NAMES, *cells.AGE_NAMES, "year/age", "year\\age", "age/year", "age\\year"}
REMARK = re.compile(r"[*†‡§#]|(sources?|notes?)\b", re.I)
_OTHER_UNIT = re.compile(r"yrs?|years?|yyyy|utc|%|numbers?|\w{1,6} ?/ ?\w{1,8}", re.I)
_PRECISION = re.compile(r"high|low|upper|lower|[lu]c[il]|cv|p?se|sd|[\d.]*%")
_MOST_TITLES = 200


class Header(NamedTuple):
    first: int  # places among the rows
    last: int
    names: list[str]
    groups: list[str]  # the words over or under each name that are no part of it
    titles: list[str]
    notes: list[str]


def find_header(source: str, rows: list[TableRow], options: Options, separator: str) -> Header | None:
    main = _main_row(rows) if options.header_row is None else _chosen(source, rows, options.header_row)
    if main is None:
        return None
    first = last = main
    # Words that are parted by spaces cannot be lined up with those of another row.
    joins = separator != " "
    while last - main < MAX_HEADER_ROWS - 1 and last + 1 < len(rows) and _continues(rows[main], rows[last + 1], joins):
        last += 1
    while (
        joins and not options.header_row and last - first < MAX_HEADER_ROWS - 1 and _needs_row_above(rows, first, last)
    ):
        first -= 1
    if options.header_rows:
        last = min(first + options.header_rows, len(rows)) - 1
    block = rows[first : last + 1]
    if not joins and block[0].cells[0] == "#":
        block[0] = TableRow(block[0].number, block[0].cells[1:])
    if not joins and len(block[-1].cells) < len(block[0].cells):
        raise InputError(f"{source}, row {block[-1].number}", "its units do not line up with the columns")
    names, groups = _joined(block)
    names = _with_owners(names)
    units = [row for row in block[1:] if _gives_units(row)]
    notes = [f"Row {row.number} gives the units." for row in units]
    if len(block) - len(units) > 1:
        notes.insert(0, f"Rows {block[0].number} to {block[-1].number} are joined as the header.")
    titles = rows[:first]
    if joins and _is_grouping(rows, first) and len(rows[first - 1].filled) > 1:
        over = _spread(titles.pop().cells, names)
        groups = [f"{upper} {lower}".strip() for upper, lower in zip(over, groups, strict=True)]
    return Header(first, last, names, groups, [", ".join(row.filled) for row in titles], notes)


def _with_owners(names: list[str]) -> list[str]:
    """High, Low or CV, where it stands more than once, is of the column before it."""
    keys = [split_heading(name)[0] for name in names]
    owned, owner = [], ""
    for name, key in zip(names, keys, strict=True):
        if not _PRECISION.fullmatch(key):
            owner = re.sub(r"[()\[\]]", "", name)
        owned.append(f"{owner} {name}".strip() if _PRECISION.fullmatch(key) and keys.count(key) > 1 else name)
    return owned


def names_key(texts: Sequence[str]) -> bool:
    return any(split_heading(cell)[0] in KEYS for cell in takewhile(lambda cell: not is_value(cell), texts))


def _chosen(source: str, rows: list[TableRow], number: int) -> int:
    for place, row in enumerate(rows[:-1]):
        if row.number == number:
            return place
    raise InputError(f"{source}, row {number}", "cannot be the header row: it is empty, or has nothing below it")


def _main_row(rows: list[TableRow]) -> int | None:
    """Of the rows above the first one of data: the last to name the year or age, or else the fullest."""
    start = [(place, row) for place, row in enumerate(rows[:_MOST_TITLES]) if len(row.filled) > 1]
    named = [place for place, row in start if names_key(row.cells) or _heads_years(rows, place)]
    words: list[int] = []
    across: list[int] = []
    for place, row in start:
        values = sum(map(is_value, row.filled))
        wordy = not is_value(row.filled[0]) and values <= len(row.filled) / 2
        if not values:
            words.append(place)
        elif _is_across(row) or (place in named and not set(named) & {*words, *across}):
            across.append(place)
        elif not (wordy and ((named and place < named[0]) or REMARK.match(row.filled[0]))):
            break
    keyed = [place for place in named if place in words or place in across]
    if keyed := [place for place in keyed if not (place - 1 in keyed and _gives_units(rows[place]))]:
        return keyed[-1]
    words = [place for place in words if not _has_units(rows[place])]
    fullest = max(reversed(words), key=lambda place: len(rows[place].filled), default=None)
    for place in across:
        filled = rows[place].filled
        if fullest is None or len(filled) > len(rows[fullest].filled) or is_calendar_year(filled[-1]):
            return place
        if _has_run_of_years(rows[place]):
            return place
    return fullest


def _heads_years(rows: list[TableRow], place: int) -> bool:
    """Whether a cell such as "time" has years or dates under it."""
    below = rows[place + 1 : place + 1 + MAX_HEADER_ROWS]
    return not any(map(is_value, rows[place].cells)) and any(
        is_calendar_year(row.cell(at)) or cells.year_of_date(row.cell(at))
        for at, cell in enumerate(rows[place].cells)
        if hints_at_years(cell)
        for row in below
    )


def _has_run_of_years(row: TableRow) -> bool:
    """Years that follow each other, perhaps with columns of flags or remarks among them, and no other number."""
    values = [cell for cell in row.cells if is_value(cell)]
    if is_value(row.cells[0]) or not all(map(is_calendar_year, values)):
        return False
    years = {cells.year("", cell, None) for cell in values}
    return len(years) > 1 and max(years) - min(years) == len(years) - 1


def _is_across(row: TableRow) -> bool:
    """Whether the row could be years or ages across the top."""
    tail = list(dropwhile(lambda cell: lower_edge(cell) is None and not is_value(cell), row.filled))
    tail = [cell for cell in tail if not cells.TOTAL.fullmatch(cell)]
    edges = [edge for cell in tail if (edge := lower_edge(cell)) is not None]
    rising = len(edges) == len(tail) and all(low < high for low, high in pairwise(edges))
    return len(tail) > 1 and (rising or all(map(is_calendar_year, tail)) or _has_run_of_years(row))


def _said(row: TableRow) -> list[str]:
    """Its words; none if it has a number or a date."""
    if any(is_value(cell) or cells.year_of_date(cell) for cell in row.cells):
        return []
    return [cell for cell in row.cells if not is_missing(cell) and not cells.is_withheld(cell)]


def _is_mass(cell: str) -> bool:
    return bool(tonnes_in(cell.strip("()[]"))) or cell in ("tons", "Mt")


def _has_units(row: TableRow) -> bool:
    said = _said(row)
    return any(map(_is_mass, said)) or (bool(said) and all(cell[0] in "([" for cell in said))


def _gives_units(row: TableRow) -> bool:
    """As a second row. It may call the year's unit "yr", but a header that has Year and other names is not units."""
    if "UTC" in row.cells and not any(map(cells.year_of_date, row.cells)):  # ERDDAP, where a unit may be "1"
        return not any(map(is_calendar_year, row.cells))
    said = _said(row)
    if names_key(said):
        said = [cell for cell in said if split_heading(cell)[0] not in KEYS]
        known = sum(_is_mass(cell) or bool(_OTHER_UNIT.fullmatch(cell)) for cell in said)
        return known > 0 and (known >= len(said) / 2 or row.filled[0] in ("yr", "yrs"))
    return _has_units(row) or any(map(_OTHER_UNIT.fullmatch, said))


def _continues(main: TableRow, row: TableRow, joins: bool) -> bool:
    """Whether a row below the header's main one is more of the header."""
    start = main.cells.index(main.filled[0])
    if (
        _is_across(main)
        and row.cell(start) not in ("", main.filled[0])
        and not re.match(r"(?i)units?\b", row.cell(start))
    ):
        return (
            _has_units(row)
            and all(row.cell(at) for at, cell in enumerate(main.cells) if is_value(cell))
            and len(_said(row)) == len(row.filled)
        )
    if _gives_units(row) and (joins or len(row.cells) <= len(main.cells)):
        return True
    if not joins or row.cell(start) not in ("", main.filled[0]) or row.cells == main.cells:
        return False
    if _is_across(row):  # as ages are under the one word "Age"
        return not _is_across(main) and any(cell and not main.cell(at) for at, cell in enumerate(row.cells))
    return len(_said(row)) > 1


def _is_grouping(rows: list[TableRow], first: int) -> bool:
    """Whether the row just above names groups of columns. A title starts further left than such a row."""
    if not first or rows[first - 1].number != rows[first].number - 1:
        return False
    above, row = rows[first - 1], rows[first]
    start = row.cells.index(row.filled[0])
    corner = [cell for cell in above.cells[: start + 1] if cell]
    if not row.cells[0] and is_calendar_year(row.filled[0]):
        return len(_said(above)) > 1
    return len(_said(above)) > len(corner) and corner in ([], row.filled[:1])


def _needs_row_above(rows: list[TableRow], first: int, last: int) -> bool:
    """Names that are whole without the row above stay as they are."""
    if not first or rows[first - 1].number != rows[first].number - 1:
        return False
    names, groups = _joined(rows[first : last + 1])
    named = [(name.lower(), group) for name, group in zip(names, groups, strict=True) if name]
    repeated = len(set(named)) < len(named)
    if not _is_grouping(rows, first):  # but its corner may say what the groups are, as "Stock" over "Year" does
        return repeated and len(_said(rows[first - 1])) > 2 and "" in rows[first - 1].cells[: len(names)]
    unnamed = any(cell and not any(names[at : at + 1]) for at, cell in enumerate(rows[first - 1].cells))
    return repeated or unnamed or _gives_units(rows[first]) or rows[first - 1].filled[0] == rows[first].filled[0]


def _spread(upper: Sequence[str], lower: Sequence[str]) -> list[str]:
    """A merged cell's words over each column that it spans. Text has no merges, so there they span the blanks after."""
    merged = any(cell is cells.SPANNED for cell in upper)
    spread, held = [], ""
    for at, below in enumerate(lower):
        cell = upper[at] if at < len(upper) else ""
        if cell:
            held = cell if below and below != cell else ""
        elif not below or (merged and cell is not cells.SPANNED):
            held = ""
        spread.append(cell or held)
    return spread


def _joined(block: list[TableRow]) -> tuple[list[str], list[str]]:
    """Each column's name from its cells in the header's rows, and its group. A year or age is a name by itself."""
    width = max(len(row.cells) for row in block)
    if len(block) == 1:
        return list(block[0].cells), [""] * width
    layers, below = list[list[str]](), [""] * width
    for row in reversed(block):
        layers.insert(0, _spread(row.cells, below))
        below = [upper or lower for upper, lower in zip(layers[0], below, strict=True)]
    across = next((layer for row, layer in zip(block, layers, strict=True) if _is_across(row)), [""] * width)
    in_brackets = [place > 0 and _gives_units(row) for place, row in enumerate(block)]
    names, groups = [], []
    for at in range(width):
        key = across[at] if is_value(across[at]) or lower_edge(across[at]) is not None else ""
        parts: dict[str, str] = {}
        for layer, is_unit in zip(layers, in_brackets, strict=True):
            if not is_missing(cell := layer[at]) and cell != key:
                parts.setdefault(cell.lower(), f"({cell.strip('()[]')})" if is_unit and (parts or key) else cell)
        said = " ".join(parts.values())
        names.append(key or said)
        groups.append(said if key and split_heading(said)[0] not in KEYS else "")
    return names, groups
