"""Adding up the rows of each year. A sum with a part that is not known is not known either."""

import math
import re
import statistics
from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from hcrlab.errors import InputError, quoted
from hcrlab.reading.cells import Stored, is_missing, is_withheld
from hcrlab.reading.columns import is_period, is_version
from hcrlab.reading.quantities import QUOTA, is_rate, mentions
from hcrlab.reading.rows import listed
from hcrlab.reading.table import Table, TableRow

_TOTAL = re.compile(r"(grand |sub-?)?totals?\b.*|.*\btotal|all(?! others?$)( \w+)?|annual|world", re.I)
_UNION = re.compile(r"(state|coast|nation)-?wide|overall|(eu|ea|eea)\d\d(_\d{4})?|european union ?[-(].*", re.I)
_ADVICE = "which would count twice. Keep either it or its parts"


class Part(NamedTuple):
    text: str
    place: str
    row: TableRow


Parts = Mapping[int, Sequence[Part]]  # by year


def added_up(
    table: Table, name: str, quantity: str, parts: Parts, over: Sequence[int], notes: list[str]
) -> dict[int, Part] | None:
    """A cell for each year, or None for what cannot be added. `over` are the columns that the rows differ in."""
    if all(len(year) == 1 for year in parts.values()):
        return {key: year[0] for key, year in parts.items()}
    if is_rate(quantity) or (mentions(quantity, QUOTA, "ssb") and _is_repeated(parts)):
        if _is_repeated(parts):
            notes.append(f"{quoted(name)} has one value a year, which is not added up.")
            return {
                key: next((part for part in year if not is_missing(part.text)), year[0]) for key, year in parts.items()
            }
        notes.append(f"{quoted(name)} is left out: a rate, an index or a mean cannot be added up.")
        return None
    for at in over:
        _refuse_totals(table, at, parts)
    sums = {key: _sum(table, year) for key, year in parts.items()}
    without = table.options.sum_without
    for is_gap, what in ((is_withheld, "confidential"), (is_missing, "blank")):
        if years := [
            key for key, year in sorted(parts.items()) if _has_gap(year, is_gap) and isinstance(sums[key].text, Stored)
        ]:
            notes.append(f"{quoted(name)} may be too low in {listed(years)}: its sums leave out {what} cells.")
    unknown = [
        key
        for key, year in sorted(parts.items())
        if is_missing(sums[key].text) and not all(is_missing(part.text) for part in year)
    ]
    if unknown and not without:
        notes.append(f"{quoted(name)} is not known in {listed(unknown)}, since a part of it is blank.")
    return sums


def _has_gap(year: Sequence[Part], is_gap: Callable[[str], bool]) -> bool:
    return any(is_gap(part.text) for part in year)


def _is_repeated(parts: Parts) -> bool:
    return all(len({part.text for part in year if not is_missing(part.text)}) < 2 for year in parts.values())


def _value(table: Table, part: Part) -> float | None:
    return None if is_withheld(part.text) else table.notation.number(part.place, part.text)


def _sum(table: Table, year: Sequence[Part]) -> Part:
    """The sum, or else the cell that prevents it."""
    values = []
    for part in year:
        try:
            values.append(_value(table, part))
        except InputError:
            return part
    gaps = sorted(
        (part for part, value in zip(year, values, strict=True) if value is None),
        key=lambda part: is_missing(part.text),
    )
    allowed = {None: False, "blanks": all(is_missing(part.text) for part in gaps), "confidential": True}
    if gaps and (len(gaps) == len(year) or not allowed[table.options.sum_without]):
        return gaps[0]
    total = sum(filter(None, values))
    return year[0]._replace(text=Stored(f"{total:.15g}"))


def wholes_among(names: Collection[str]) -> list[str]:
    """The regions that take in others, as Statewide does, or 27.4 beside 27.4.a."""
    parents = {name[: cut.start()] for name in names if name[:1].isdigit() for cut in re.finditer(r"[._]", name)}
    return [name for name in names if name in parents or _UNION.fullmatch(name)]


def _refuse_totals(table: Table, column: int, parts: Parts) -> None:
    """A total is told by its name, by a code that others extend (27.4 and 27.4.a), or by being half of every sum."""
    where, halves, compared = f"{table.source}, {table.names[column]}", Counter[str](), 0
    for year in parts.values():
        amounts: dict[str, float] = {}
        for part in year:
            with suppress(InputError):
                name = part.row.cells[column]
                amounts[name] = amounts.get(name, 0) + (_value(table, part) or 0)
        if len(amounts) < 2:
            continue
        if is_version(table, column):
            raise InputError(where, f"{listed(map(quoted, amounts))} give the same years again. Keep one of them")
        for name in [*filter(_TOTAL.fullmatch, amounts), *wholes_among(amounts)]:
            raise InputError(where, f"{quoted(name)} looks like a total of other rows, {_ADVICE}")
        if sum(map(bool, amounts.values())) > 2:
            whole, compared = sum(amounts.values()), compared + 1
            halves.update(name for name, amount in amounts.items() if math.isclose(2 * amount, whole, rel_tol=0.002))
    for name, count in halves.items():
        if count == compared and (compared > 1 or not name):
            raise InputError(where, f"{quoted(name)} is the sum of the other rows, {_ADVICE}")


def coverage(table: Table, rows: Sequence[tuple[int, TableRow]], over: Sequence[int]) -> list[str]:
    """What was added up, and which years have fewer months than is usual."""
    counts = [f"{table.names[at]} ({len({row.cells[at].lower() for _, row in rows}):,})" for at in over]
    notes = [f"The rows of each year are added up{' over ' * bool(over)}{', '.join(counts)}."]
    for at in over:
        if is_period(table, at):
            periods = Counter(key for key, _ in {(key, row.cells[at]) for key, row in rows})
            usual = max(statistics.multimode(periods.values()), default=0)
            if short := sorted(key for key, count in periods.items() if count < usual):
                notes.append(
                    f"Years with under the usual {usual} values of {table.names[at]} may not be whole: {listed(short)}."
                )
    return notes
