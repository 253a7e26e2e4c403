"""Finding the table among titles, footnotes and empty columns."""

import re
from bisect import bisect
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

from hcrlab.errors import InputError, quoted
from hcrlab.reading import cells
from hcrlab.reading.cells import is_calendar_year, is_missing, is_number, is_value, is_withheld, split_heading
from hcrlab.reading.columns import hints_at_years, is_place, months_across, years_across
from hcrlab.reading.header import KEYS, REMARK, find_header, names_key
from hcrlab.reading.quantities import mentions
from hcrlab.reading.rows import listed
from hcrlab.reading.table import Options, Problems, Table, TableRow
from hcrlab.reading.units import tonnes_in, unit_of_catch

_LEGEND = re.compile(
    r"(?:notes?: )?[\"'“]?(\(\w\)|[-–—.#+†‡]{1,3}|n/?[ad])[\"'”]?[ =:]+"
    r"(?:\w+ ){0,3}(?:confidential|withheld|suppressed)",
    re.I,
)
_ROW_NAMES = {"", "x", "...1", "unnamed:_0", "row.names"}


def find_table(source: str, sheet: str, rows: list[TableRow], options: Options, separator: str = "") -> Table | None:
    """None if the rows hold no table. `separator` is that of a text file."""
    rows = [row for row in rows if not all(re.fullmatch(r"[-=_+:]*", cell) for cell in row.cells)]
    rows = _unpacked(rows)
    if (header := find_header(source, rows, options, separator)) is None:
        return None
    notes = [*_skipped(rows[: header.first], "a title"), *header.notes]
    body, remarks = _data(rows[header.last + 1 :], rows[header.first : header.last + 1], header.names, notes)
    body = _with_legend(body, rows)
    if not any(is_value(cell) for row in body for cell in row.cells):
        return None
    lined_up = _lined_up(source, header.names, body, separator) if separator else header.names
    used, headers, body = _used_columns(lined_up, body, notes)
    shift = len(lined_up) - len(header.names)
    groups = {at: "".join(header.groups[column - shift :][:1]) for at, column in enumerate(used) if column >= shift}
    notation = _notation(body, options, separator, notes)
    if any(
        cells.season_start(cells.unmarked_year(cell))
        for cell in {*headers, *(cell for row in body for cell in row.cells)}
    ):
        which = "second year, 2008" if options.season == "second" else "first year, 2007"
        notes.append(f"A season such as 2007/08 counts as its {which}.")
    table = Table(
        source, sheet, notes, headers, body, rows[header.first].number, notation, options, header.titles, groups
    )
    notes += _marks(table)
    if not years_across(table):
        _refuse_second_unit(table, remarks)
    return _months_down(_with_sections(table, remarks))


def _months_down(table: Table) -> Table:
    """To be added up, a column for each month becomes a row for each."""
    if not table.options.add_up or not (months := months_across(table)):
        return table
    units = {split_heading(f"{table.headers[at]} {table.groups.get(at, '')}")[1] for at in months}
    if len(units) > 1:
        raise InputError(table.heading, "its months are in different units. Use one unit")
    others = [at for at, key in enumerate(table.keys) if at not in months and not mentions(key, "total")]
    rows = [
        TableRow(row.number, [*(row.cells[at] for at in others), table.keys[month], row.cells[month]])
        for row in table.rows
        for month in months
    ]
    headers = [*(table.headers[at] for at in others), "Month", f"Value ({units.pop()})".removesuffix(" ()")]
    return replace(table, headers=headers, rows=rows, groups={})


def _unpacked(rows: list[TableRow]) -> list[TableRow]:
    """Eurostat packs several columns into the first, under a heading such as species,unit,geo\\TIME_PERIOD."""
    if not rows or not re.fullmatch(r"\w+(,\w+){1,20}\\time(_period)?", rows[0].cells[0], re.I):
        return rows
    count = rows[0].cells[0].count(",")
    return [TableRow(row.number, [*row.cells[0].partition("\\")[0].split(",", count), *row.cells[1:]]) for row in rows]


def _with_legend(body: list[TableRow], rows: list[TableRow]) -> list[TableRow]:
    """A sign that a title or footnote explains as confidential, such as "(1)" or a dash, is so wherever it stands."""
    numbers = {row.number for row in body}
    lines = (" ".join(row.filled) for row in rows if row.number not in numbers)
    signs = {found[1] for line in lines if (found := _LEGEND.match(line))}
    if not signs:
        return body
    return [TableRow(row.number, [cells.WITHHELD if cell in signs else cell for cell in row.cells]) for row in body]


def _refuse_second_unit(table: Table, remarks: list[TableRow]) -> None:
    first = unit_of_catch(table.titles)
    for row in remarks:
        unit = unit_of_catch([", ".join(row.filled)])
        if first and unit and tonnes_in(unit) != tonnes_in(first):
            problem = f"starts a table in {unit}, under one in {first}. Use one unit, or give each its own file"
            raise InputError(f"{table.source}, row {row.number}", problem)


def _pairs(first: Sequence[str], second: Sequence[str]) -> list[tuple[str, str]]:
    return list(zip_longest(first, second, fillvalue=""))


def _marks(table: Table) -> list[str]:
    columns = [at for at in range(len(table.headers)) if "season" in table.keys[at] or not is_place(table, at)]
    texts = dict.fromkeys([*table.headers, *(row.cells[at] for row in table.rows for at in columns)])
    traces = [text for text in texts if text in cells.TRACES]
    marked = [
        text
        for text in texts
        if text not in traces
        if cells.unmarked(text) != text or (cells.unmarked_year(text) != text and text[0].isdigit())
    ]
    notes = [f"A mark, such as one for a provisional value, is dropped from {listed(map(quoted, marked))}."]
    return notes * bool(marked) + [f"{quoted(text)} is under half a unit, and counts as 0." for text in traces]


def _with_sections(table: Table, remarks: list[TableRow]) -> Table:
    """Where rows of the same name stand under several subheadings, those become a column."""
    names = table.texts(0)
    if not remarks or not years_across(table) or len(set(names)) == len(names):
        return table
    starts = [remark.number for remark in remarks]
    sections = ["", *(remark.filled[0] for remark in remarks)]
    rows = [
        TableRow(row.number, [row.cells[0], sections[bisect(starts, row.number)], *row.cells[1:]]) for row in table.rows
    ]
    groups = {at + (at > 0): group for at, group in table.groups.items()}
    return replace(table, headers=[table.headers[0], "Section", *table.headers[1:]], rows=rows, groups=groups)


def _looks_like_data(row: TableRow) -> bool:
    filled = row.filled
    if any(map(cells.FORMULA_ERROR.fullmatch, filled)):
        return True
    words = [word for cell in filled for word in re.split(r"[ ;,]+", cell)]
    if sum(is_number(word.strip("*#")) for word in words) > len(words) / 2 and not filled[0].endswith(":"):
        return True
    if len(filled) == 1:
        return bool(re.fullmatch(r"\d{4}\S*( \S+)?", filled[0]))
    if (
        len(filled) == 2
        and is_missing(filled[0])
        and re.fullmatch(r"(?i)(not|no|data) [a-z ]+|confidential", filled[1])
    ):
        return False  # the key to a sign
    if any(map(is_withheld, filled[1:])) and not is_withheld(filled[0]) and not REMARK.match(filled[0]):
        return True
    return not REMARK.match(filled[0]) and any(
        is_value(cell) or is_missing(cell) or re.fullmatch(r"\d\S*", cell) for cell in filled
    )


def _is_summary(cell: str) -> bool:
    """In place of a year, as "5-year average" is. "2003 total" may be that year's only row."""
    if cells.lower_edge(cell) is not None or len(re.findall(r"\d{4}", cell)) == 1:
        return False
    return mentions(cell, "totals?|mean|average|avg|median|m(in|ax)(imum)?|change")


def _data(
    body: list[TableRow], header: list[TableRow], names: list[str], notes: list[str]
) -> tuple[list[TableRow], list[TableRow]]:
    """The rows without totals and remarks, and the remarks. Whatever looks like data stays, to be read or refused."""
    keys = [at for at, name in enumerate(names) if split_heading(name)[0] in KEYS]
    key = next(iter(keys or [at for at, name in enumerate(names) if hints_at_years(name)]), None)
    last = next((row.number for row in reversed(body) if _looks_like_data(row)), 0)
    runs_down = all(cells.lower_edge(name) is None and not is_value(name) for name in names)
    kept: list[TableRow] = []
    skipped: dict[str, list[TableRow]] = {}
    for row in body:
        filled = row.filled
        has_key = key is not None and any(map(is_value, row.cells[key : key + 1]))
        if not has_key and any(cells.TOTAL.fullmatch(cell) for cell in (filled[0], *row.cells[key or 0 :][:1])):
            kind = "a total"
        elif runs_down and key is not None and _is_summary(row.cell(key)):
            kind = "a summary"
        elif any(row.cells == line.cells for line in header) and not all(map(is_value, filled[1:])):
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
    return kept, skipped.get("a remark", [])


def _skipped(rows: list[TableRow], kind: str) -> list[str]:
    notes = [f"Row {row.number} is skipped as {kind}: {quoted(' '.join(row.filled))}." for row in rows[:5]]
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


def _used_columns(
    headers: list[str], body: list[TableRow], notes: list[str]
) -> tuple[list[int], list[str], list[TableRow]]:
    filled = {at for row in body for at, cell in enumerate(row.cells) if cell}
    used = sorted(filled | {at for at, name in enumerate(headers) if name})
    names = [(headers[at] if at < len(headers) else "") or f"column {at + 1}" * (at > used[0]) for at in used]
    body = [TableRow(row.number, [row.cells[at] if at < len(row.cells) else "" for at in used]) for row in body]
    if len(names) > 2 and split_heading(names[0])[0] in _ROW_NAMES:
        firsts = [row.cells[0] for row in body]
        labelled = not any(is_number(row.cells[1]) or is_missing(row.cells[1]) for row in body)
        counted = all(first.isdigit() for first in firsts) and len(set(firsts)) == len(firsts)
        if counted and (
            names_key(names) or any(map(hints_at_years, names)) or (labelled and is_calendar_year(names[2]))
        ):
            notes.append("The first column holds row names, and is left out.")
            return used[1:], names[1:], [TableRow(row.number, row.cells[1:]) for row in body]
    return used, names, body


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
