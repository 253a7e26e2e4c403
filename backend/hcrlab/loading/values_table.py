"""values.csv: a definition's long lists and tables by year, which would make fishery.toml unreadable and slow.

A row is a dotted key and its numbers. One number is a number, and several are a list. `key[0]` is a matrix's first row.
"""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from hcrlab.errors import InputError, quoted
from hcrlab.fishery.limits import DEEPEST, MAX_KEYS
from hcrlab.fishery.model import Model
from hcrlab.fishery.values import is_year
from hcrlab.reading.decoding import decode_text, unicode_of

FILE, FLAG = "values.csv", "values_table"
HEADER = "key,values"
LONG, WORTH_A_FILE = 10, 1000  # numbers: of one value, and of all such
_DRAW = re.compile(r"((?:oms\.[^.]+\.overrides\.)?draws)\.(.+)")  # whose own key has dots
_KEY = re.compile(r"([\w.-]+)(?:\[([0-9]{1,6})\])?", re.ASCII)
Row = tuple[str, list[Any]]


def split(definition: Mapping[str, Any]) -> tuple[dict[str, Any], str | None]:
    """The definition without its long values, and the table of those. It stays whole if they are few."""
    rows: list[Row] = []

    def without_long(table: Mapping[str, Any], path: str, in_model: bool) -> dict[str, Any]:
        kept = {}
        for key, value in table.items():
            place, top = f"{path}{key}", re.fullmatch(r"(oms\.[^.]+\.overrides\.)?", path)
            modelled = in_model or bool(top and key in Model.model_fields and key != "fit")
            moved = list(_rows(place, value)) if modelled and _is_tabular(value) else []
            if sum(len(numbers) for _, numbers in moved) > LONG:
                rows.extend(moved)
            elif not isinstance(value, dict) or not value:
                kept[key] = value
            elif rest := without_long(value, f"{place}.", modelled):
                kept[key] = rest
        return kept

    rest = without_long(definition, "", False)
    if sum(len(numbers) for _, numbers in rows) < WORTH_A_FILE:
        return dict(definition), None
    lines = (",".join([key, *map(repr, numbers)]) for key, numbers in rows)
    return {FLAG: True} | rest, "\n".join([HEADER, *lines, ""])


def _is_list(value: object) -> bool:
    return isinstance(value, list) and len(value) > 1 and set(map(type, value)) <= {int, float}


def _is_numbers(value: object) -> bool:
    if isinstance(value, dict):
        return bool(value) and all(isinstance(key, str) and _is_numbers(entry) for key, entry in value.items())
    return type(value) in (int, float) or _is_list(value)


def _is_tabular(value: object) -> bool:
    if isinstance(value, dict):
        return all(map(is_year, value)) and _is_numbers(value)
    return _is_list(value) or (isinstance(value, list) and all(map(_is_list, value)))


def _rows(key: str, value: Any) -> Iterator[Row]:
    if isinstance(value, dict):
        for name, entry in value.items():
            yield from _rows(f"{key}.{name}", entry)
    elif not isinstance(value, list):
        yield key, [value]
    elif _is_list(value):
        yield key, value
    else:
        yield from ((f"{key}[{number}]", row) for number, row in enumerate(value))


def add_values(definition: dict[str, Any], content: bytes) -> None:
    """Put each row in its place. What the numbers must satisfy is checked with the rest of the definition."""
    lines = decode_text(FILE, content, unicode_of(content) or "utf-8")[0].splitlines()
    if not lines or lines[0].rstrip(",") != HEADER:
        raise InputError(FILE, f'its first row must be "{HEADER}"')
    if len(lines) > MAX_KEYS:
        raise InputError(FILE, f"has more than the limit of {MAX_KEYS:,} rows")
    for number, line in enumerate(lines[1:], 2):
        key, *cells = line.rstrip(", ").split(",")  # a spreadsheet pads the short rows
        if key or cells:
            _put(definition, f"{FILE}, row {number}", key, cells)


def _put(table: Any, where: str, key: str, cells: list[str]) -> None:
    if not (parsed := _KEY.fullmatch(key)) or not cells:
        raise InputError(where, "needs a dotted key, and then its numbers")
    numbers, draw = [_number(where, cell) for cell in cells], _DRAW.fullmatch(parsed[1])
    *parents, last = [*draw[1].split("."), draw[2]] if draw else parsed[1].split(".")
    if len(parents) >= DEEPEST:
        raise InputError(where, f"its key is nested deeper than the limit of {DEEPEST} levels")
    for name in parents:
        table = table.setdefault(name, {}) if isinstance(table, dict) else None
    if not isinstance(table, dict) or (last in table and not int(parsed[2] or 0)):
        raise InputError(where, f"{quoted(key)} is already given, in an earlier row or in fishery.toml")
    if parsed[2] is None:
        table[last] = numbers if len(numbers) > 1 else numbers[0]
    elif isinstance(matrix := table.setdefault(last, []), list) and len(matrix) == int(parsed[2]):
        matrix.append(numbers)
    else:
        raise InputError(where, "a matrix's rows must be in order, from [0]")


def _number(where: str, cell: str) -> float:
    try:
        return int(cell) if cell.isdigit() else float(cell)
    except ValueError:
        raise InputError(where, f"{quoted(cell)} is not a number") from None
