"""A table's series as its layout gives them, with every cell of each year still apart."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from hcrlab.errors import InputError, quoted
from hcrlab.reading.cells import is_missing
from hcrlab.reading.sums import Part
from hcrlab.reading.table import Problems, Table, TableRow

ReadKey = Callable[[str, str], int]  # from a place and a cell


@dataclass
class Draft:
    header: str
    unit: str
    heading: str
    quantity: str
    label: str
    parts: dict[int, list[Part]] = field(default_factory=dict)


@dataclass(frozen=True)
class Layout:
    """The series of a table, before any rows are added up."""

    drafts: list[Draft]
    labels: list[int]
    rows: list[tuple[int, TableRow]]  # with their years, if those run down


def stated_unit(table: Table, row: TableRow, units: int | None, scales: int | None) -> str:
    unit = "" if units is None or is_missing(row.cells[units]) or row.cells[units] == "unique" else row.cells[units]
    scale = "" if scales is None or row.cells[scales].lower() in ("units", "0", "1") else row.cells[scales]
    return f"{'10^' * (scale in ('3', '6'))}{scale} {unit}".strip()  # SDMX gives the power of ten


def quantity_of(table: Table, row: TableRow, naming: Sequence[int], *more: str) -> str:
    return " ".join(filter(None, [*(row.cells[at] for at in naming), *more]))


def add_part(draft: Draft, key: int, part: Part, unit: str, problems: Problems) -> None:
    if unit.lower() != draft.unit.lower() and not is_missing(part.text):
        if all(is_missing(earlier.text) for year in draft.parts.values() for earlier in year):
            draft.unit = unit
        else:
            problem = f"is in {quoted(unit)}, but earlier rows are in {quoted(draft.unit)}. Use one unit"
            problems.add(InputError(part.place, problem))
    draft.parts.setdefault(key, []).append(part)
