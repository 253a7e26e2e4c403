"""Finding the table among titles, footnotes and empty columns."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import dropwhile, pairwise, takewhile, zip_longest

from hcrlab.errors import InputError, quoted
from hcrlab.reading import cells
from hcrlab.reading.cells import is_calendar_year, is_missing, is_number, lower_edge, split_heading
from hcrlab.reading.table import Options, Problems, Table, TableRow
from hcrlab.reading.units import tonnes_in

_KEYS = {*cells.YEAR_NAMES, *cells.AGE_NAMES, "year/age", "year\\age", "age/year", "age\\year"}
_ROW_NAMES = {"", "x", "...1", "unnamed:_0", "row.names"}
_REMARK = re.compile(r"[*†‡§#]|(sources?|notes?)\b", re.I)
_MOST_TITLES = 200


def find_table(source: str, sheet: str, rows: list[TableRow], options: Options, separator: str = "") -> Table | None:
    """None if the rows hold no table. `separator` is that of a text file."""
    rows = [row for row in rows if not all(re.fullmatch(r"[-=_+:]*", cell) for cell in row.cells)]
    top = _header(rows) if options.header_row is None else _chosen(source, rows, options.header_row)
    if top is None:
        return None
    header, body = rows[top], rows[top + 1 :]
    notes = _skipped(rows[:top], "a title")
    headers = list(header.cells)
    if separator == " " and headers[0] == "#":
        del headers[0]
    if body and _is_units(body[0]) and len(body[0].cells) <= len(headers):
        notes.append(f"Row {body[0].number} gives the units.")
        units = [unit.strip("()[]") for unit in body.pop(0).cells]
        if separator == " " and len(units) < len(headers):
            raise InputError(f"{source}, row {rows[top + 1].number}", "its units do not line up with the columns")
        headers = [name if is_missing(unit) else f"{name} ({unit})" for name, unit in _pairs(headers, units)]
    body = _data(body, header, notes)
    if not any(_is_value(cell) for row in body for cell in row.cells):
        return None
    if separator:
        headers = _lined_up(source, headers, body, separator)
    headers, body = _used_columns(headers, body, notes)
    notation = _notation(body, options, separator, notes)
    if any(cells.season_start(cell) for row in (header, *body) for cell in row.cells):
        which = "second year, 2008" if options.season == "second" else "first year, 2007"
        notes.append(f"A season such as 2007/08 counts as its {which}.")
    return Table(source, sheet, notes, headers, body, header.number, notation, options.season)


def _pairs(first: Sequence[str], second: Sequence[str]) -> list[tuple[str, str]]:
    return list(zip_longest(first, second, fillvalue=""))


def _filled(row: TableRow) -> list[str]:
    return [cell for cell in row.cells if cell]


def _is_value(cell: str) -> bool:
    return is_number(cell) or is_calendar_year(cell)


def _names_key(row: TableRow) -> bool:
    return any(split_heading(cell)[0] in _KEYS for cell in takewhile(lambda cell: not _is_value(cell), row.cells))


def _is_units(row: TableRow) -> bool:
    filled = [cell for cell in row.cells if not is_missing(cell)]
    return not any(map(_is_value, filled)) and (
        any(tonnes_in(cell.strip("()[]")) or cell in ("tons", "Mt") for cell in filled)
        or (bool(filled) and all(cell[0] in "([" for cell in filled))
    )


def _is_across(row: TableRow) -> bool:
    """Whether the row could be years or ages across the top."""
    tail = list(dropwhile(lambda cell: lower_edge(cell) is None and not _is_value(cell), _filled(row)))
    tail = [cell for cell in tail if not cells.TOTAL.fullmatch(cell)]
    edges = [edge for cell in tail if (edge := lower_edge(cell)) is not None]
    rising = len(edges) == len(tail) and all(low < high for low, high in pairwise(edges))
    return len(tail) > 1 and (rising or all(map(is_calendar_year, tail)))


def _chosen(source: str, rows: list[TableRow], number: int) -> int:
    for place, row in enumerate(rows[:-1]):
        if row.number == number:
            return place
    raise InputError(f"{source}, row {number}", "cannot be the header row: it is empty, or has nothing below it")


def _header(rows: list[TableRow]) -> int | None:
    """Of the rows above the first one of data: the last to name the year or age, or else the fullest."""
    start = [(place, row) for place, row in enumerate(rows[:_MOST_TITLES]) if len(_filled(row)) > 1]
    named = [place for place, row in start if _names_key(row)]
    words: list[int] = []
    across: list[int] = []
    for place, row in start:
        filled = _filled(row)
        values = sum(map(_is_value, filled))
        wordy = not _is_value(filled[0]) and values <= len(filled) / 2
        if not values:
            words.append(place)
        elif _is_across(row) or (place in named and not set(named) & {*words, *across}):
            across.append(place)
        elif not (wordy and ((named and place < named[0]) or _REMARK.match(filled[0]))):
            break
    if keyed := [place for place in named if place in words or place in across]:
        return keyed[-1]
    words = [place for place in words if not _is_units(rows[place])]
    fullest = max(reversed(words), key=lambda place: len(_filled(rows[place])), default=None)
    for place in across:
        filled = _filled(rows[place])
        if fullest is None or len(filled) > len(_filled(rows[fullest])) or is_calendar_year(filled[-1]):
            return place
    return fullest


def _looks_like_data(row: TableRow) -> bool:
    filled = _filled(row)
    if any(map(cells.FORMULA_ERROR.fullmatch, filled)):
        return True
    words = [word for cell in filled for word in re.split(r"[ ;,]+", cell)]
    if sum(is_number(word.strip("*#")) for word in words) > len(words) / 2 and not filled[0].endswith(":"):
        return True
    if len(filled) == 1:
        return bool(re.fullmatch(r"\d{4}\S*( \S+)?", filled[0]))
    return not _REMARK.match(filled[0]) and any(
        _is_value(cell) or is_missing(cell) or re.fullmatch(r"\d\S*", cell) for cell in filled
    )


def _data(body: list[TableRow], header: TableRow, notes: list[str]) -> list[TableRow]:
    """Without totals and remarks. Whatever looks like data stays, to be read or refused."""
    key = next((at for at, cell in enumerate(header.cells) if split_heading(cell)[0] in _KEYS), None)
    last = next((row.number for row in reversed(body) if _looks_like_data(row)), 0)
    kept: list[TableRow] = []
    skipped: dict[str, list[TableRow]] = {}
    for row in body:
        filled = _filled(row)
        has_key = key is not None and any(map(_is_value, row.cells[key : key + 1]))
        if not has_key and any(cells.TOTAL.fullmatch(cell) for cell in (filled[0], *row.cells[key or 0 :][:1])):
            kind = "a total"
        elif row.cells == header.cells and not all(map(_is_value, filled[1:])):
            kind = "a repeated header"
        elif row.number > last:
            kind = "a footnote"
        elif (len(filled) == 1 or filled[0].startswith("#")) and not _looks_like_data(row):
            kind = "a remark"
        else:
            kept.append(row)
            continue
        skipped.setdefault(kind, []).append(row)
    notes += [note for kind, rows in skipped.items() for note in _skipped(rows, kind)]
    return kept


def _skipped(rows: list[TableRow], kind: str) -> list[str]:
    notes = [f"Row {row.number} is skipped as {kind}: {quoted(' '.join(_filled(row)))}." for row in rows[:5]]
    return notes + [f"So are {len(rows) - 5} more rows, to row {row.number}." for row in rows[5:][-1:]]


def _lined_up(source: str, headers: list[str], body: list[TableRow], separator: str) -> list[str]:
    """The headers, with a blank one for row names if R left it out."""
    lengths = Counter(len(row.cells) for row in body)
    firsts = [row.cells[0] for row in body]
    if set(lengths) == {len(headers) + 1} and any(row.cells[-1] for row in body) and len(set(firsts)) == len(body):
        first = split_heading(headers[0])[0]
        fits = all(map(is_calendar_year, firsts)) if first in cells.YEAR_NAMES else False
        if not fits and not (first in cells.AGE_NAMES and not all(row.cells[1].rstrip("+").isdigit() for row in body)):
            headers = ["", *headers]
    named = max((at + 1 for at, name in enumerate(headers) if name), default=0)
    usual = max(len(headers), lengths.most_common(1)[0][0])
    problems = Problems()
    for row in body:
        unnamed = [cell for name, cell in _pairs(headers, row.cells)[1:] if not name]
        # An extra cell, even a blank one, is how a comma inside a number shows.
        split = separator == "," and len(row.cells) > usual
        if len(row.cells) < named or any(row.cells[len(headers) :]) or any(map(is_number, unnamed)) or split:
            problem = f"its cells do not line up with the {sum(map(bool, headers))} named columns"
            problems.add(InputError(f"{source}, row {row.number}", problem))
    problems.refuse()
    return headers


def _used_columns(headers: list[str], body: list[TableRow], notes: list[str]) -> tuple[list[str], list[TableRow]]:
    filled = {at for row in body for at, cell in enumerate(row.cells) if cell}
    used = sorted(filled | {at for at, name in enumerate(headers) if name})
    names = [(headers[at] if at < len(headers) else "") or f"column {at + 1}" * (at > used[0]) for at in used]
    body = [TableRow(row.number, [row.cells[at] if at < len(row.cells) else "" for at in used]) for row in body]
    if len(names) > 2 and split_heading(names[0])[0] in _ROW_NAMES:
        firsts = [row.cells[0] for row in body]
        labelled = not any(is_number(row.cells[1]) or is_missing(row.cells[1]) for row in body)
        counted = all(first.isdigit() for first in firsts) and len(set(firsts)) == len(firsts)
        if counted and (_names_key(TableRow(0, names)) or (labelled and is_calendar_year(names[2]))):
            notes.append("The first column holds row names, and is left out.")
            return names[1:], [TableRow(row.number, row.cells[1:]) for row in body]
    return names, body


def _notation(body: list[TableRow], options: Options, separator: str, notes: list[str]) -> cells.Notation:
    texts = [cell for row in body for cell in row.cells if not isinstance(cell, cells.Stored)]
    if options.decimal:
        notation = cells.Notation(options.decimal, settled=True)
    else:
        notation = cells.Notation.of(texts, separator == ",")
    if notation.settled:
        other = "," if notation.mark == "point" else "."
        example = next((text for text in texts if other in text and notation.mark in cells.readings(text)), None)
        thousands = f", so {quoted(example)} has a thousands separator" if example else ""
        notes.append(f"The decimal mark is a {notation.mark}{thousands}.")
    elif notation.plain_csv and any("." in text and is_number(text) for text in texts):
        notes.append("The decimal mark is taken to be a point, since commas separate the cells.")
    return notation
