"""A table as series against year or age, whether it came wide, long or transposed."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace

from hcrlab.errors import InputError, quoted
from hcrlab.reading import cells, columns
from hcrlab.reading.cells import is_calendar_year, is_missing, is_number, is_withheld, lower_edge, split_heading
from hcrlab.reading.columns import (
    FLR_DIMENSIONS,
    LABELS,
    QUANTITIES,
    VALUES,
    ages_across,
    label,
    year_column,
    years_across,
)
from hcrlab.reading.limits import MAX_AGES, MAX_YEARS, check_extent
from hcrlab.reading.quantities import CATCH, WEIGHT, cannot_be_catch, mentions
from hcrlab.reading.rows import kept, listed, naming_columns
from hcrlab.reading.sums import Part, added_up, coverage
from hcrlab.reading.table import Problems, Table, TableRow
from hcrlab.reading.units import is_only_unit, tonnes_in, unit_among, unit_ending, unit_of_catch

ReadKey = Callable[[str, str], int]  # from a place and a cell
_MOST_NOTES = 12


@dataclass(frozen=True)
class KeyedSeries:
    header: str
    key: str
    unit: str  # as brackets, a row or a column of units state it
    texts: list[str]
    heading: str  # where it is named
    places: list[str] = field(repr=False)
    notation: cells.Notation = field(repr=False)
    quantity: str = ""  # the words that say what is measured, without those for where or by whom
    label: str = ""  # of its rows, in a long or transposed table
    title_unit: str = ""  # that the table's title gives to catches, if this could be one

    def where(self, position: int) -> str:
        return self.places[position]

    @property
    def holds_numbers(self) -> bool:
        return any(is_number(cells.unmarked(text)) for text in self.texts)

    @property
    def any_unit(self) -> str:
        """The stated unit; or else the one in its name, as in "Pounds" or catch_kg; or else the title's."""
        return self.unit or unit_among(self.quantity) or unit_ending(split_heading(self.quantity)[0]) or self.title_unit

    def numbers(self) -> list[float | None]:
        """None marks a missing or confidential value. Every other cell that is not a number from 0 up is refused."""
        problems = Problems()
        numbers = [
            None if is_withheld(text) else problems.attempt(self.notation.number, place, text)
            for place, text in zip(self.places, self.texts, strict=True)
        ]
        problems.refuse()
        return numbers


@dataclass(frozen=True)
class Keyed:
    source: str
    keys: list[int]
    notes: list[str]
    series: list[KeyedSeries]
    several_stocks: bool = False  # whether its series are named by species or stock


@dataclass
class _RawSeries:
    header: str
    unit: str
    heading: str
    quantity: str
    label: str
    parts: dict[int, list[Part]] = field(default_factory=dict)


@dataclass(frozen=True)
class _Layout:
    """The series of a table, before any rows are added up."""

    drafts: list[_RawSeries]
    labels: list[int]
    rows: list[tuple[int, TableRow]]  # with their years, if those run down


def by_year(table: Table) -> Keyed:
    problems = Problems()
    keyed = yearly(table, problems)
    problems.refuse()
    return keyed


def yearly(table: Table, problems: Problems) -> Keyed:
    """What can be read of the table, with the rest added to `problems`."""
    column = None if years_across(table) else year_column(table)
    read: ReadKey = table.year
    if column is not None and columns.is_dated(table, column):
        read = lambda where, text: cells.year_of_date(text) or table.year(where, text)  # noqa: E731
        table = replace(table, notes=[*table.notes, f"Each row's year is that of its {table.names[column]}."])
    keyed = _keyed(table, "year", column, read, problems)
    check_years(table.source, keyed.keys)
    return keyed


def by_age(table: Table) -> Keyed:
    column, problems = table.column(cells.AGE_NAMES), Problems()
    if ages_across(table) and not (column is not None and table.holds_numbers(column)):
        column = None
    elif column is None:
        if table.headers[0] or any(lower_edge(text) is None or is_calendar_year(text) for text in table.texts(0)):
            raise InputError(table.heading, 'there is no "age" column')
        column = 0
    keyed = _keyed(table, "age", column, cells.age, problems)
    problems.refuse()
    check_ages(table.source, keyed.keys)
    return keyed


def check_years(source: str, years: Collection[int]) -> None:
    if years and max(years) - min(years) >= MAX_YEARS:
        raise InputError(source, f"runs from {min(years)} to {max(years)}, over the limit of {MAX_YEARS} years")


def check_ages(source: str, ages: Collection[float]) -> None:
    if len(ages) > MAX_AGES:
        raise InputError(source, f"has more than the limit of {MAX_AGES:,} ages or lengths")


def _keyed(table: Table, what: str, column: int | None, read: ReadKey, problems: Problems) -> Keyed:
    categories = columns.category_columns(table) if what == "year" else []
    table = kept(table)
    notes = list(table.notes)
    if column is None:
        notes.append(f"The {what}s run across the top, with a row for each series.")
        layout = _transposed(table, what, read, categories, problems, notes)
    else:
        layout = _down(table, column, read, categories, problems, notes)
    keys = sorted({key for draft in layout.drafts for key in draft.parts})
    check_extent(table.source, columns=len(layout.drafts), cells=len(layout.drafts) * len(keys))
    dates = [column] if column is not None and columns.is_dated(table, column) else []
    over = [at for at in (*dates, *categories) if at not in layout.labels and columns.varies(table, at)]
    if table.options.add_up:
        notes += coverage(table, layout.rows, over)
    title_unit = unit_of_catch([*table.titles, *table.headers[: column is None]]) if what == "year" else ""
    series: dict[str, KeyedSeries] = {}
    remarks: list[str] = []
    for draft in layout.drafts:
        if (
            by_key := added_up(table, draft.header, f"{draft.quantity} {draft.unit}", draft.parts, over, remarks)
        ) is None:
            continue
        one = _series(table, what, keys, draft, by_key, title_unit)
        if one.unit and one.key in series and one.unit != series[one.key].unit:  # as in tonnes and in numbers
            one = replace(one, key=f"{one.key}_{'_'.join(one.unit.lower().split())}")
        if one.key in series and one.holds_numbers and series[one.key].holds_numbers:
            problems.add(InputError(draft.heading, f"the column {quoted(draft.header)} is given twice"))
        elif one.key not in series or one.holds_numbers:
            series[one.key] = one
        if one.holds_numbers and (years := [key for key in keys if key in by_key and is_withheld(by_key[key].text)]):
            remarks.append(
                f"{quoted(one.header)} is confidential, wholly or in part, in {listed(years)}. That is not a zero."
            )
    if not series and not problems.errors:
        raise InputError(
            table.heading, " ".join(remarks[:1]).rstrip(".") or f"needs a column of numbers beside the {what}"
        )
    if any(one.title_unit for one in series.values()):
        notes.append(f"The title gives the unit of catch: {title_unit}.")
    notes += remarks[:_MOST_NOTES] + ["Other series have such notes too."] * (len(remarks) > _MOST_NOTES)
    stocks = any(mentions(table.headers[at], columns.STOCKS) and columns.varies(table, at) for at in layout.labels)
    return Keyed(table.source, keys, notes, list(series.values()), stocks)


def _series(
    table: Table, what: str, keys: list[int], draft: _RawSeries, by_key: dict[int, Part], title_unit: str
) -> KeyedSeries:
    name, (key, unit) = quoted(draft.header)[1:-1], split_heading(draft.header)
    texts = [by_key[at].text if at in by_key else "" for at in keys]
    places = [by_key[at].place if at in by_key else f"{table.source}, {what} {at}, {name}" for at in keys]
    unit = draft.unit or unit
    if unit and not tonnes_in(unit):  # the rest of it may be in the name, as in "Pounds (millions)"
        whole = unit_among(draft.quantity if unit in draft.quantity else f"{draft.quantity} ({unit})")
        unit = whole if tonnes_in(whole) else unit
    one = KeyedSeries(
        draft.header, key, unit, texts, draft.heading, places, table.notation, draft.quantity, draft.label
    )
    if title_unit and one.holds_numbers and not one.any_unit and not cannot_be_catch(draft.quantity):
        return replace(one, title_unit=title_unit)
    return one


def _idle_dimensions(table: Table) -> list[int]:
    """The columns of an FLR quantity that have one value throughout, and so say nothing."""
    if not {*FLR_DIMENSIONS, "data"} <= set(table.keys):
        return []
    return [
        at
        for at, key in enumerate(table.keys)
        if key in ("age", "quant", *FLR_DIMENSIONS) and len(set(table.texts(at))) == 1
    ]


def _stated_unit(table: Table, row: TableRow, units: int | None, scales: int | None) -> str:
    unit = "" if units is None or is_missing(row.cells[units]) or row.cells[units] == "unique" else row.cells[units]
    scale = "" if scales is None or row.cells[scales].lower() in ("units", "0", "1") else row.cells[scales]
    return f"{scale} {unit}".strip()


def _quantity(table: Table, row: TableRow, naming: Sequence[int], *more: str) -> str:
    return " ".join(filter(None, [*(row.cells[at] for at in naming), *more]))


def _add(draft: _RawSeries, key: int, part: Part, unit: str, problems: Problems) -> None:
    if unit.lower() != draft.unit.lower() and not is_missing(part.text):
        if all(is_missing(earlier.text) for year in draft.parts.values() for earlier in year):
            draft.unit = unit
        else:
            problem = f"is in {quoted(unit)}, but earlier rows are in {quoted(draft.unit)}. Use one unit"
            problems.add(InputError(part.place, problem))
    draft.parts.setdefault(key, []).append(part)


def _is_amount(header: str) -> bool:
    return (mentions(header, CATCH, WEIGHT) or is_only_unit(header)) and not cannot_be_catch(header)


def _down(
    table: Table, column: int, read: ReadKey, categories: list[int], problems: Problems, notes: list[str]
) -> _Layout:
    read_rows = [(problems.attempt(read, table.where(row, column), row.cells[column]), row) for row in table.rows]
    rows = [(key, row) for key, row in read_rows if key is not None]
    value, idle, options = table.column(VALUES), _idle_dimensions(table), table.options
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
    amounts = [at for at in measures if _is_amount(table.headers[at])]
    is_money = bool(amounts) and value is not None and table.keys[value] in ("value", "values")
    if is_money and chosen:  # the landings' value, which is not the column of all the series' values
        value, labels = None, [at for at in labels if columns.varies(table, at)]
    if labels:
        notes.append(f"The table is long: its series are named by {' and '.join(table.names[at] for at in labels)}.")
    main = value if value is not None else measures[0] if len(measures) == 1 else None
    with_unit = amounts[0] if len(amounts) == 1 and (is_money or main is None) else main
    units, scales = columns.first_of(table, columns.UNITS), columns.first_of(table, columns.SCALES)
    naming = [
        at
        for at, key in enumerate(table.keys)
        if (at in labels and not columns.is_place(table, at)) or (key in QUANTITIES and not table.holds_numbers(at))
    ]
    header_units = [split_heading(header)[1] for header in table.headers]
    drafts: dict[tuple[str, int], _RawSeries] = {}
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
            unit = _stated_unit(table, row, units, scales) if at == with_unit else ""
            unit = unit or (own_unit if at == main else "") or header_units[at]
            if (group, at) not in drafts:
                check_extent(table.source, columns=len(drafts) + 1)
                header = _long_name(table, name, at, value, main) if labels else table.headers[at]
                heading = f"{table.source}, row {row.number}" if labels else table.heading
                is_plain = at == value and not is_money
                quantity = _quantity(
                    table,
                    row,
                    naming if is_plain or at == main else [],
                    table.groups.get(at, ""),
                    "" if is_plain else table.headers[at],
                )
                drafts[group, at] = _RawSeries(header, unit, heading, quantity, name)
            place = table.where(row, at) + (f" of {quoted(name)[1:-1]}" if labels else "")
            _add(drafts[group, at], key, Part(columns.flagged(table, row, at, flags), place, row), unit, problems)
    # A long table's cv column is blank for the series that have none.
    filled = [
        draft
        for (_, at), draft in drafts.items()
        if not labels or at == main or not all(is_missing(part.text) for year in draft.parts.values() for part in year)
    ]
    return _Layout(filled, labels, rows)


def _long_name(table: Table, name: str, column: int, value: int | None, main: int | None) -> str:
    """NAME and NAME_cv beside a value column, and otherwise COLUMN_NAME, as in catch_trawl."""
    if column == value:
        return name
    key, group = table.keys[column], split_heading(name)[0]
    if value is not None or (key == "cv" and main is None):
        return f"{group}_{key}"
    return f"{table.keys[main]}_{group}_cv" if key == "cv" and main is not None else f"{key}_{group}"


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


def _transposed(
    table: Table, what: str, read: ReadKey, categories: list[int], problems: Problems, notes: list[str]
) -> _Layout:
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
    drafts: dict[tuple[object, str], _RawSeries] = {}
    for row in table.rows:
        if (name := problems.attempt(label, table, row, labels)) is None:
            continue
        for group, by_key in by_group.items():
            unit = _stated_unit(table, row, units, scales) or split_heading(group)[1] or split_heading(name)[1]
            header = f"{name or 'Sum'} {group if len(by_group) > 1 else ''}".strip()
            new = _RawSeries(
                header, unit, f"{table.source}, row {row.number}", _quantity(table, row, naming, group), name
            )
            draft = drafts.setdefault((name.lower() if table.options.add_up else row.number, group), new)
            check_extent(table.source, columns=len(drafts))
            for key, at in by_key.items():
                part = Part(columns.flagged(table, row, at, flags.get(at, [])), table.where(row, at), row)
                _add(draft, key, part, unit, problems)
    return _Layout(list(drafts.values()), labels, rows)
