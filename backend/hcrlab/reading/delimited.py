"""Splitting text into cells."""

import csv
import re
from collections.abc import Iterator
from itertools import islice

from hcrlab.errors import InputError
from hcrlab.reading.cells import AGE_NAMES, YEAR_NAMES, is_missing, is_number, lower_edge, season_start, tidy
from hcrlab.reading.limits import MAX_CELLS, MAX_COLUMNS, check_extent
from hcrlab.reading.table import TableRow

SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
_SAMPLE = 30_000  # letters from which the separator is told
_WORD = re.compile(r'"([^"]*)"|([^ \t]+(?: [(\[][^()\[\]]{0,30}[)\]](?![^ ]))?)')


def split(name: str, text: str) -> tuple[list[TableRow], str]:
    """The rows that hold anything, and the separator."""
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text, re.I):
        raise InputError(name, "is a web page or XML, not a table. Save it as xlsx or CSV")
    check_extent(name, rows=text.rstrip("\n,;\t ").count("\n") + 1)
    if declared := re.match(r'"?sep=([,;|\t])"?[,;\t]*\n', text, re.I):
        separator, text = declared[1], text[declared.end() - 1 :]
    else:
        sample = text.lstrip()[:_SAMPLE]
        separator = max(SEPARATORS, key=lambda each: _score(sample, each))
    lines = text.rstrip("\n").split("\n")
    if separator != " ":
        check_extent(name, cells=text.count(separator))
    rows, count = [], 0
    for row in _rows(name, lines, separator):
        count += len(row.cells)
        check_extent(name, row.number, len(row.cells), count)
        if any(row.cells):
            rows.append(row)
    return _aligned(lines, rows) if separator == " " else rows, separator


def _rows(name: str, lines: list[str], separator: str) -> Iterator[TableRow]:
    if separator == " ":
        for number, line in enumerate(lines, 1):
            words = islice(_WORD.finditer(line), MAX_COLUMNS + 1)
            yield TableRow(number, [tidy(word[1] or word[2] or "") for word in words])
        return
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            # A quotation mark left open would swallow the rows after it.
            if reader.line_num > number and not _closes(lines[number - 1 : reader.line_num], separator):
                raise InputError(f"{name}, row {number}", "has a quotation mark that is not closed")
            yield TableRow(number, [tidy(cell) for cell in cells])
            number = reader.line_num + 1
    except csv.Error:
        raise InputError(f"{name}, row {number}", "has a very long cell, or a quotation mark not closed") from None


def _closes(lines: list[str], separator: str) -> bool:
    try:
        list(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        return False
    # Ditto marks in two rows pair up, and make one cell of what is between them.
    return not any(separator in line and _is_value(line.partition(separator)[0].strip()) for line in lines[1:])


def _is_value(cell: str) -> bool:
    return is_number(cell) or season_start(cell) is not None


def _score(sample: str, separator: str) -> int:
    """How many numbers stand alone in a cell. A lone name of the year or age breaks a tie."""
    lines = sample.split("\n")
    if separator == " ":
        rows = [line.split() for line in lines if not re.search(r"[;|\t]", line)]
        return sum(_is_value(cell) or -("," in cell) for row in rows if len(row) > 1 for cell in row)
    rows = [next(csv.reader([line], delimiter=separator, skipinitialspace=True), []) for line in lines]
    cells = [tidy(cell).lower() for row in rows if len(row) > 1 for cell in row]
    return sum(map(_is_value, cells)) + any(cell in YEAR_NAMES + AGE_NAMES for cell in cells)


def _aligned(lines: list[str], rows: list[TableRow]) -> list[TableRow]:
    """Cut at the gaps that run down the page, since blank cells and spaces within cells upset a count of words."""
    data = [
        place
        for place, row in enumerate(rows)
        if sum(_is_value(cell) or is_missing(cell) for cell in row.cells) > len(row.cells) / 2
        and any(map(_is_value, row.cells))
        and (_is_value(row.cells[0]) or lower_edge(row.cells[0]) is not None or len(row.cells) > 2)
    ]
    if not data:
        return rows
    first = max(data[0] - 1, 0)
    while first and not any(letter.isalnum() for letter in lines[rows[first].number - 1]):
        first -= 1
    even = len({len(rows[place].cells) for place in (first, *data)}) == 1
    texts = {place: lines[rows[place].number - 1] for place in (first, *data)}
    if max(map(len, texts.values())) > _SAMPLE:
        return rows
    used = {at for text in texts.values() for word in re.finditer(r"[^ ]+", text) for at in range(*word.span())}
    page = "".join("x" if at in used else " " for at in range(max(used) + 1))
    spans = [match.span() for match in re.finditer(r"x+(?: x+)*", page)]
    if len(spans) < (len(rows[first].cells) if even else 2) or len(spans) * len(texts) > MAX_CELLS:
        return rows
    cut = {place: [text[start:end].strip() for start, end in spans] for place, text in texts.items()}
    # Each column needs one name, and no cell may span a gap.
    if not all(cut[first][1:]) or any("  " in cell for cells in cut.values() for cell in cells):
        return rows
    return [
        TableRow(row.number, [tidy(cell.strip('"')) for cell in cut[place]]) if place in cut else row
        for place, row in enumerate(rows)
    ]
