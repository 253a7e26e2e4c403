"""Choosing among the rows of a file that holds many stocks, ports or months."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from hcrlab.errors import InputError, nearest, quoted
from hcrlab.reading.columns import UNITS, category_columns, is_period, names_quantities, varies
from hcrlab.reading.quantities import mentions
from hcrlab.reading.table import Options, Table, TableRow

_MOST_LISTED = 8


@dataclass(frozen=True)
class Category:
    """A column by which rows can be chosen."""

    header: str
    values: list[str]  # in the rows that the other columns' choices keep


def listed(names: Iterable[object]) -> str:
    """For a message."""
    texts = list(map(str, names))
    return ", ".join(texts[:_MOST_LISTED]) + f" and {len(texts) - _MOST_LISTED:,} more" * (len(texts) > _MOST_LISTED)


def categories(table: Table) -> list[Category]:
    """The columns that tell apart the rows of one year, such as species, port or month."""
    try:
        wanted = _wanted(table)
    except InputError:  # which is reported when the table is read
        wanted = {}
    offered = []
    for at in category_columns(table):
        if varies(table, at):
            rows = _matching(table.rows, {other: values for other, values in wanted.items() if other != at})
            spellings = {row.cells[at].lower(): row.cells[at] for row in reversed(rows or table.rows)}
            offered.append(
                Category(
                    table.names[at],
                    sorted(
                        spellings.values(), key=lambda text: text.lower().zfill(9) if text.isdigit() else text.lower()
                    ),
                )
            )
    return offered


def kept(table: Table) -> Table:
    """With only the rows that its option `keep` asks for."""
    if not (wanted := _wanted(table)):
        return table
    rows = _matching(table.rows, wanted)
    choice = "; ".join(_conditions(table.options))
    if not rows:
        raise InputError(table.source, f"has no row in which {choice}")
    notes = [f"{len(rows):,} of {len(table.rows):,} rows are kept: those in which {choice}."]
    for at, values in wanted.items():
        if "" not in values and (blanks := table.texts(at).count("")):
            notes.append(
                f"{blanks:,} rows have no {table.names[at]}, and are left out. A blank does not repeat the row above."
            )
        for hidden in sorted({text for text in set(table.texts(at)) if mentions(text, "withheld|confidential")}):
            if hidden.lower() not in values:
                notes.append(f"The rows of {quoted(hidden)} are left out, and may hold some of this catch.")
    return replace(table, rows=rows, notes=[*table.notes, *notes])


def _conditions(options: Options) -> list[str]:
    return [f"{quoted(header)[1:-1]} is {listed(map(quoted, values))}" for header, values in options.keep.items()]


def choice_in_words(options: Options) -> list[str]:
    """Clauses, for the record of where a fishery's data come from."""
    gaps = {
        None: [],
        "blanks": ["sums leave out blank cells"],
        "confidential": ["sums may be too low, having no confidential cells"],
    }
    return _conditions(options) + (["rows added up", *gaps[options.sum_without]] if options.add_up else [])


def _wanted(table: Table) -> dict[int, set[str]]:
    wanted: dict[int, set[str]] = {}
    for header, values in table.options.keep.items():
        at = table.headed("keep", header)
        present = {text.lower(): text for text in table.texts(at)}
        for value in values:
            if value.lower() not in present:
                meant = nearest(value, list(present.values())[:5000])
                hint = f"Did you mean {quoted(meant)}?" if meant else f"It has {listed(map(quoted, present.values()))}"
                raise InputError(f"{table.source}, {table.names[at]}", f"no row has {quoted(value)}. {hint}")
            wanted.setdefault(at, set()).add(value.lower())
    return wanted


def _matching(rows: list[TableRow], wanted: Mapping[int, set[str]]) -> list[TableRow]:
    return [row for row in rows if all(row.cells[at].lower() in values for at, values in wanted.items())]


def naming_columns(
    table: Table, rows: Sequence[tuple[int, TableRow]], among: Sequence[int], usual: Sequence[int]
) -> list[int]:
    """The columns that name the series: those that were chosen, or else the `usual` and any more that the rows need.

    `rows` come with their years, and `among` are the table's categories.
    """
    if table.options.add_up or table.options.series_by:
        chosen = [table.headed("series_by", header) for header in table.options.series_by]
        return sorted({*chosen, *(at for at in among if names_quantities(table, at) and varies(table, at))})

    def count(columns: Sequence[int], by_year: bool) -> int:
        return len({(key * by_year, *(row.cells[at].lower() for at in columns)) for key, row in rows})

    labels = list(usual)
    if count(labels, True) == len(rows):
        return labels
    # A source or a unit may change over the years of one series, so it names one only if nothing else will.
    last = [at for at in among if table.keys[at] in ("source", *UNITS)]
    for at in [*(at for at in among if at not in last and not is_period(table, at)), *last]:
        if count([*labels, at], at in last) > count(labels, at in last):
            labels.append(at)
    return sorted(labels)
