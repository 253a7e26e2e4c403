"""A table as series against year or age, whether it came wide, long or transposed."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field

from hcrlab.errors import InputError, quoted
from hcrlab.reading import cells
from hcrlab.reading.cells import is_calendar_year, is_missing, is_number, lower_edge, split_heading
from hcrlab.reading.limits import MAX_AGES, MAX_YEARS, check_extent
from hcrlab.reading.table import Problems, Table, TableRow

LABELS = (
    *("series", "variable", "name", "quantity", "parameter", "measure", "indicator", "slot", "qname", "type"),
    *("index", "survey", "fleet", "gear", "sector", "area", "stock", "species"),
)
VALUES = ("value", "values", "data", "obs", "observed", "observation")
FLR_DIMENSIONS = ("unit", "season", "area", "iter")  # beside age and year
UNITS = ("unit", "units")

ReadKey = Callable[[str, str], int]  # from a place and a cell
Cell = tuple[str, str]  # its text and place


@dataclass(frozen=True)
class KeyedSeries:
    header: str
    key: str
    unit: str
    texts: list[str]
    heading: str  # where it is named
    places: list[str] = field(repr=False)
    notation: cells.Notation = field(repr=False)

    def where(self, position: int) -> str:
        return self.places[position]

    @property
    def holds_numbers(self) -> bool:
        return any(map(is_number, self.texts))

    def numbers(self) -> list[float | None]:
        """None marks a missing value. Every cell that is not a number from 0 up is refused."""
        problems = Problems()
        numbers = [problems.attempt(self.notation.number, *cell) for cell in zip(self.places, self.texts, strict=True)]
        problems.refuse()
        return numbers


@dataclass(frozen=True)
class Keyed:
    source: str
    keys: list[int]
    notes: list[str]
    series: list[KeyedSeries]


@dataclass
class _RawSeries:
    header: str
    unit: str
    heading: str
    cells: dict[int, Cell] = field(default_factory=dict)


def by_year(table: Table) -> Keyed:
    problems = Problems()
    keyed = yearly(table, problems)
    problems.refuse()
    return keyed


def yearly(table: Table, problems: Problems) -> Keyed:
    """What can be read of the table, with the rest added to `problems`."""
    keyed = _keyed(table, "year", None if years_across(table) else year_column(table), table.year, problems)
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


def years_across(table: Table) -> bool:
    return any(map(is_calendar_year, table.headers[1:])) and not all(map(is_calendar_year, table.texts(0)))


def ages_across(table: Table) -> bool:
    return sum(lower_edge(header) is not None and not is_calendar_year(header) for header in table.headers) > 1


def has_years(table: Table) -> bool:
    return years_across(table) or bool(set(table.keys) & set(cells.YEAR_NAMES)) or _starts_with_years(table)


def _starts_with_years(table: Table) -> bool:
    unnamed = table.keys[0] in ("", "x") or table.keys[0].startswith(("year", "age"))
    return unnamed and sum(map(is_calendar_year, table.texts(0))) > len(table.rows) / 2


def year_column(table: Table) -> int:
    column = table.column(cells.YEAR_NAMES)
    if column is None and not _starts_with_years(table):
        raise InputError(table.heading, 'there is no "year" column')
    return column or 0


def label_columns(table: Table, repeats: bool, has_value: bool) -> list[int]:
    """The columns that tell the series of a long table apart. Numbers are labels only as codes of fleets or areas."""
    columns = [
        at
        for at, key in enumerate(table.keys)
        if key in LABELS
        and not all(map(is_missing, table.texts(at)))
        and (not table.holds_numbers(at) or (repeats and key != "index" and key != "survey" and _codes(table, at)))
    ]
    varying = [at for at in columns if len({text.lower() for text in table.texts(at)}) > 1]
    if has_value:
        return varying or columns[:1]
    return varying if repeats else []


def _codes(table: Table, column: int) -> bool:
    texts = table.texts(column)
    return len(set(texts)) <= len(texts) / 2 and not any("." in text or "," in text for text in texts)


def label(table: Table, row: TableRow, columns: Sequence[int]) -> str:
    for at in columns:
        if is_missing(row.cells[at]):
            raise InputError(table.where(row, at), "is missing. Every row needs the name of its series")
    return " ".join(row.cells[at] for at in columns)


def _keyed(table: Table, what: str, column: int | None, read: ReadKey, problems: Problems) -> Keyed:
    notes = list(table.notes)
    if column is None:
        notes.append(f"The {what}s run across the top, with a row for each series.")
        drafts = _transposed(table, what, read, problems, notes)
    else:
        drafts = _down(table, column, read, problems, notes)
    keys = sorted({key for draft in drafts for key in draft.cells})
    check_extent(table.source, columns=len(drafts), cells=len(drafts) * len(keys))
    series: dict[str, KeyedSeries] = {}
    for draft in drafts:
        name = quoted(draft.header)[1:-1]
        cells = [draft.cells.get(key) or ("", f"{table.source}, {what} {key}, {name}") for key in keys]
        key, unit = split_heading(draft.header)
        if unit and key in series and unit != series[key].unit:  # as with a catch in tonnes and in numbers
            key = f"{key}_{'_'.join(unit.lower().split())}"
        texts, places = [text for text, _ in cells], [place for _, place in cells]
        one = KeyedSeries(draft.header, key, unit or draft.unit, texts, draft.heading, places, table.notation)
        if key in series and one.holds_numbers and series[key].holds_numbers:
            problems.add(InputError(draft.heading, f"the column {quoted(draft.header)} is given twice"))
        elif key not in series or one.holds_numbers:
            series[key] = one
    if not series and not problems.errors:
        raise InputError(table.heading, f"needs a column of numbers beside the {what}")
    return Keyed(table.source, keys, notes, list(series.values()))


def _idle_dimensions(table: Table) -> list[int]:
    """The columns of an FLR quantity that have one value throughout, and so say nothing."""
    if not {*FLR_DIMENSIONS, "data"} <= set(table.keys):
        return []
    return [
        at
        for at, key in enumerate(table.keys)
        if key in ("age", "quant", *FLR_DIMENSIONS) and len(set(table.texts(at))) == 1
    ]


def _down(table: Table, column: int, read: ReadKey, problems: Problems, notes: list[str]) -> list[_RawSeries]:
    read_rows = [(problems.attempt(read, table.where(row, column), row.cells[column]), row) for row in table.rows]
    rows = [(key, row) for key, row in read_rows if key is not None]
    value, units = table.column(VALUES), table.column(UNITS)
    idle = _idle_dimensions(table)
    labels = [
        at
        for at in label_columns(table, len({key for key, _ in rows}) < len(rows), value is not None)
        if at not in idle
    ]
    others = [at for at in range(len(table.headers)) if at not in (column, *labels, *idle)]
    if labels:
        others = [at for at in others if at == value or table.holds_numbers(at)]
        notes.append(f"The table is long: its series are named by {' and '.join(table.names[at] for at in labels)}.")
    measures = [at for at in others if table.keys[at] != "cv"]
    main = value if value is not None else measures[0] if len(measures) == 1 else None
    drafts: dict[tuple[str, int], _RawSeries] = {}
    seen: dict[tuple[str, int], int] = {}
    for key, row in rows:
        if (name := problems.attempt(label, table, row, labels)) is None:
            continue
        group, own_unit = split_heading(name)
        if (first := seen.setdefault((group, key), row.number)) != row.number:
            of = f" for {quoted(name)}" * bool(labels)
            problems.add(InputError(table.where(row, column), f"{key} is given twice{of}, first in row {first}"))
            continue
        for at in others:
            stated = row.cells[units] if units is not None and at == main else ""
            unit = (own_unit if at == main else "") or split_heading(table.headers[at])[1]
            unit = unit if is_missing(stated) or stated == "unique" else stated
            if (group, at) not in drafts:
                check_extent(table.source, columns=len(drafts) + 1)
                header = _long_name(table, name, at, value, main) if labels else table.headers[at]
                heading = f"{table.source}, row {row.number}" if labels else table.heading
                drafts[group, at] = _RawSeries(header, unit, heading)
            draft = drafts[group, at]
            if unit.lower() != draft.unit.lower() and not is_missing(row.cells[at]):
                problem = f"is in {quoted(unit)}, but earlier rows are in {quoted(draft.unit)}. Use one unit"
                problems.add(InputError(table.where(row, at), problem))
            place = table.where(row, at) + (f" of {quoted(name)[1:-1]}" if labels else "")
            draft.cells[key] = row.cells[at], place
    # A long table's cv column is blank for the series that have none.
    return [
        draft
        for (_, at), draft in drafts.items()
        if not labels or at == main or not all(is_missing(text) for text, _ in draft.cells.values())
    ]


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
    columns = []
    for at, header in enumerate(table.headers):
        summary = cells.TOTAL.fullmatch(table.keys[at]) or table.keys[at] in ("n", "sample_size")
        if at in skip or (at < first and not _has_digit(header)):
            continue
        if fits(header) or (table.holds_numbers(at) and not summary):
            columns.append(at)
        else:
            notes.append(f"The column {quoted(header)} is left out.")
    return columns


def _has_digit(header: str) -> bool:
    return any(letter.isdigit() for letter in header)


def _transposed(table: Table, what: str, read: ReadKey, problems: Problems, notes: list[str]) -> list[_RawSeries]:
    fits = is_calendar_year if what == "year" else lambda header: lower_edge(header) is not None
    if not any(map(fits, table.headers[1:])) or fits(table.headers[0]):
        raise InputError(table.heading, "needs a first column with the name of each series")
    columns: dict[int, int] = {}
    candidates = across(table, fits, [0], notes)
    for at in candidates:
        key = problems.attempt(read, f"{table.heading}, {table.names[at]}", table.headers[at])
        if key is not None and columns.setdefault(key, at) != at:
            problems.add(InputError(table.heading, f"{key} is given twice"))
    units = table.column(UNITS)
    labels = [at for at in range(candidates[0]) if at == 0 or table.keys[at] in LABELS]
    drafts = []
    for row in table.rows:
        if (name := problems.attempt(label, table, row, labels)) is not None:
            unit = "" if units is None or is_missing(row.cells[units]) else row.cells[units]
            cells = {key: (row.cells[at], table.where(row, at)) for key, at in columns.items()}
            drafts.append(_RawSeries(name, unit, f"{table.source}, row {row.number}", cells))
    return drafts
