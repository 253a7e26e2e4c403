"""A table as series against year or age, whether it came wide, long or transposed."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

from hcrlab.errors import InputError, quoted
from hcrlab.reading import cells, columns
from hcrlab.reading.cells import is_calendar_year, is_number, is_withheld, lower_edge, split_heading
from hcrlab.reading.columns import (
    ages_across,
    year_column,
    years_across,
)
from hcrlab.reading.downward import downward
from hcrlab.reading.drafts import Draft, ReadKey
from hcrlab.reading.limits import MAX_AGES, MAX_YEARS, check_extent
from hcrlab.reading.quantities import cannot_be_catch, mentions
from hcrlab.reading.rows import kept, listed
from hcrlab.reading.sums import Part, added_up, coverage
from hcrlab.reading.table import Problems, Table
from hcrlab.reading.transposed import transposed
from hcrlab.reading.units import scale_in, scaled_by_title, tonnes_in, unit_among, unit_ending, unit_of_catch

_MOST_NOTES = 6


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
    several_stocks: bool = False  # whether its series are named by species, stock or assessment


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
        layout = transposed(table, what, read, categories, problems, notes)
    else:
        layout = downward(table, column, read, categories, problems, notes)
    keys = sorted({key for draft in layout.drafts for key in draft.parts})
    check_extent(table.source, columns=len(layout.drafts), cells=len(layout.drafts) * len(keys))
    dates = [column] if column is not None and columns.is_dated(table, column) else []
    over = [at for at in (*dates, *categories) if at not in layout.labels and columns.varies(table, at)]
    if table.options.add_up:
        notes += coverage(table, layout.rows, over)
    title_unit = unit_of_catch([*table.titles, *table.headers[: column is None]]) if what == "year" else ""
    series: dict[str, KeyedSeries] = {}
    remarks: list[str] = []
    withheld: dict[str, list[str]] = {}  # the series, by their years
    for draft in layout.drafts:
        if (
            by_key := added_up(table, draft.header, f"{draft.quantity} {draft.unit}", draft.parts, over, remarks)
        ) is None:
            continue
        one = _series(table, what, keys, draft, by_key, title_unit)
        if one.key in series and one.unit != series[one.key].unit:  # as in tonnes and in numbers
            one = replace(one, key=f"{one.key}_{'_'.join(one.unit.lower().split()) or 'no_unit'}")
        if one.key in series and one.holds_numbers and series[one.key].holds_numbers:
            problems.add(InputError(draft.heading, f"the column {quoted(draft.header)} is given twice"))
        elif one.key not in series or one.holds_numbers:
            series[one.key] = one
        if one.holds_numbers and (years := [key for key in keys if key in by_key and is_withheld(by_key[key].text)]):
            withheld.setdefault(listed(years), []).append(quoted(one.header))
    for when, names in withheld.items():
        which = names[0] + f", with {len(names) - 1:,} more series," * (len(names) > 1)
        remarks.append(f"{which} is confidential, wholly or in part, in {when}. That is not a zero.")
    if not series and not problems.errors:
        raise InputError(
            table.heading, " ".join(remarks[:1]).rstrip(".") or f"needs a column of numbers beside the {what}"
        )
    if any(one.title_unit for one in series.values()):
        notes.append(f"The title gives the unit of catch: {title_unit}.")
    notes += remarks[:_MOST_NOTES] + ["Other series have such notes too."] * (len(remarks) > _MOST_NOTES)
    stocks = any(
        (mentions(table.headers[at], columns.STOCKS) or columns.is_version(table, at)) and columns.varies(table, at)
        for at in layout.labels
    )
    return Keyed(table.source, keys, notes, list(series.values()), stocks)


def _series(
    table: Table, what: str, keys: list[int], draft: Draft, by_key: dict[int, Part], title_unit: str
) -> KeyedSeries:
    name, (key, unit) = quoted(draft.header)[1:-1], split_heading(draft.header)
    texts = [by_key[at].text if at in by_key else "" for at in keys]
    places = [by_key[at].place if at in by_key else f"{table.source}, {what} {at}, {name}" for at in keys]
    unit = draft.unit or unit
    if unit and not tonnes_in(unit):  # the rest of it may be in the name, as in "Pounds (millions)"
        whole = unit_among(draft.quantity if unit in draft.quantity else f"{draft.quantity} ({unit})")
        unit = whole if tonnes_in(whole) else unit
    elif unit and not scale_in(unit) and scale_in(draft.quantity):  # as in "Thousand" over "pounds"
        name_alone = draft.quantity.replace(f"({unit})", "").strip()
        unit = unit_among(f"{name_alone} ({unit})") or unit
    one = KeyedSeries(
        draft.header, key, unit, texts, draft.heading, places, table.notation, draft.quantity, draft.label
    )
    if not unit and (in_doubt := scaled_by_title(one.any_unit, table.titles)):
        return replace(one, unit=in_doubt)
    if title_unit and one.holds_numbers and not one.any_unit and not cannot_be_catch(draft.quantity):
        return replace(one, title_unit=title_unit)
    return one
