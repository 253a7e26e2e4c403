"""The series of a table whose years or ages run down a column, wide or long."""

from hcrlab.errors import InputError, quoted
from hcrlab.reading import columns
from hcrlab.reading.cells import is_missing, split_heading
from hcrlab.reading.columns import (
    FLR_DIMENSIONS,
    QUANTITIES,
    label,
)
from hcrlab.reading.drafts import Draft, Layout, ReadKey, add_part, quantity_of, stated_unit
from hcrlab.reading.limits import check_extent
from hcrlab.reading.rows import naming_columns
from hcrlab.reading.sums import Part
from hcrlab.reading.table import Problems, Table, TableRow


def _idle_dimensions(table: Table) -> list[int]:
    """The columns of an FLR quantity that have one value throughout, and so say nothing."""
    if not {*FLR_DIMENSIONS, "data"} <= set(table.keys):
        return []
    return [
        at
        for at, key in enumerate(table.keys)
        if key in ("age", "quant", *FLR_DIMENSIONS) and len(set(table.texts(at))) == 1
    ]


def downward(
    table: Table, column: int, read: ReadKey, categories: list[int], problems: Problems, notes: list[str]
) -> Layout:
    read_rows = [(problems.attempt(read, table.where(row, column), row.cells[column]), row) for row in table.rows]
    rows = [(key, row) for key, row in read_rows if key is not None]
    value, idle, options = columns.value_column(table), _idle_dimensions(table), table.options
    repeats = len({key for key, _ in rows}) < len(rows)
    usual = [at for at in columns.label_columns(table, repeats, value is not None) if at not in idle]
    labels = naming_columns(table, rows, [at for at in categories if at not in idle], usual)
    chosen = bool(options.keep or options.add_up or labels != usual)
    flags = [at for at in range(len(table.headers)) if columns.is_flag(table, at)]
    others = [at for at in range(len(table.headers)) if at not in (column, *labels, *idle)]
    if labels or chosen:
        others = [
            at
            for at in others
            if at == value or (table.holds_numbers(at) and not (chosen and at in (*categories, *flags)))
        ]
    measures = [at for at in others if table.keys[at] != "cv"]
    amounts = [at for at in measures if columns.is_amount(table.headers[at])]
    is_money = bool(amounts) and value is not None and table.keys[value] in ("value", "values")
    if is_money and chosen:  # the landings' value, which is not the column of all the series' values
        value, labels = None, [at for at in labels if columns.varies(table, at)]
    if labels:
        notes.append(f"The table is long: its series are named by {' and '.join(table.names[at] for at in labels)}.")
    main = value if value is not None else measures[0] if len(measures) == 1 else None
    with_unit = amounts[0] if len(amounts) == 1 and (is_money or main is None) else main
    units, scales = columns.first_of(table, columns.UNITS), columns.first_of(table, columns.SCALES)
    unit_columns = {at: columns.units_of(table, at) for at in others}
    naming = [
        at
        for at, key in enumerate(table.keys)
        if (at in labels and not columns.is_place(table, at)) or (key in QUANTITIES and not table.holds_numbers(at))
    ]
    header_units = [split_heading(header)[1] for header in table.headers]
    drafts: dict[tuple[str, int], Draft] = {}
    seen: dict[tuple[str, int], TableRow] = {}
    for key, row in rows:
        if (name := problems.attempt(label, table, row, labels)) is None:
            continue
        group, own_unit = split_heading(name)
        if (first := seen.setdefault((group, key), row)) is not row and not options.add_up:
            problem = f"{key} is given twice{f' for {quoted(name)}' * bool(labels)}, first in row {first.number}"
            if periods := [
                at for at in (column, *categories) if columns.is_period(table, at) and row.cells[at] != first.cells[at]
            ]:
                advice = f"The rows differ in {table.names[periods[0]]}: add them up, or choose which to keep"
                raise InputError(table.where(row, column), f"{problem}. {advice}")
            problems.add(InputError(table.where(row, column), problem))
            continue
        for at in others:
            unit = stated_unit(table, row, unit_columns[at], None)
            unit = unit or (stated_unit(table, row, units, scales) if at == with_unit else "")
            unit = unit or (own_unit if at == main else "") or header_units[at]
            if (group, at) not in drafts:
                check_extent(table.source, columns=len(drafts) + 1)
                header = _long_name(table, name, at, value, main) if labels else table.headers[at]
                heading = f"{table.source}, row {row.number}" if labels else table.heading
                is_plain = at == value and not is_money
                quantity = quantity_of(
                    table,
                    row,
                    naming if is_plain or at == main else [],
                    table.groups.get(at, ""),
                    "" if is_plain else table.headers[at],
                )
                drafts[group, at] = Draft(header, unit, heading, quantity, name)
            place = table.where(row, at) + (f" of {quoted(name)[1:-1]}" if labels else "")
            add_part(drafts[group, at], key, Part(columns.flagged(table, row, at, flags), place, row), unit, problems)
    # A long table's cv column is blank for the series that have none.
    filled = [
        draft
        for (_, at), draft in drafts.items()
        if not labels or at == main or not all(is_missing(part.text) for year in draft.parts.values() for part in year)
    ]
    return Layout(filled, labels, rows)


def _long_name(table: Table, name: str, column: int, value: int | None, main: int | None) -> str:
    """NAME and NAME_cv beside a value column, and otherwise COLUMN_NAME, as in catch_trawl."""
    if column == value:
        return name
    key, group = table.keys[column], split_heading(name)[0]
    if value is not None or (key == "cv" and main is None):
        return f"{group}_{key}"
    return f"{table.keys[main]}_{group}_cv" if key == "cv" and main is not None else f"{key}_{group}"
