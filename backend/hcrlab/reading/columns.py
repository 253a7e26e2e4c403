"""What each column of a table is for: the year, a category such as species or port, a flag, or a measurement."""

import re
from collections.abc import Callable, Sequence

from hcrlab.errors import InputError
from hcrlab.reading import cells
from hcrlab.reading.cells import is_calendar_year, is_missing, is_number, is_withheld, lower_edge, split_heading
from hcrlab.reading.quantities import CATCH, QUOTA, WEIGHT, cannot_be_catch, is_rate, mentions, words
from hcrlab.reading.table import Table, TableRow
from hcrlab.reading.units import is_only_unit, tonnes_in, unit_among

# These name what is measured. Rows that differ in one are never added up.
QUANTITIES = (
    *("series", "variable", "var", "quantity", "parameter", "measure", "metric", "indicator", "indicator_name"),
    *("slot", "qname", "tsid", "element", "index"),
)
LABELS = (*QUANTITIES, "name", "type", "survey", "fleet", "gear", "sector", "area", "stock", "species")
VALUES = ("value", "values", "data", "obs", "observed", "observation", "tsvalue", "obs_value", "data_value")
UNITS: tuple[str, ...] = (
    "unit",
    "units",
    "uom",
    "unit_of_measure",
    "unit_name",
    "weight_type",
    "weight_unit",
    "weight_units",
)
UNITS += ("unit_measure", "unit_code", "measurement_unit")
SCALES = ("scalar_factor", "unit_multiplier", "unit_mult", "multiplier", "magnitude", "scale_factor")
FLR_DIMENSIONS = ("unit", "season", "area", "iter")  # beside age and year

STOCKS = r"species|especies?|especes?|stocks?|stockid|stocklong|assessid|fish|taxon|nmfs|scientific|common"
_PERIODS = r"months?|mm|mon|mois|mes|quarter|qtr|trimestre|week|day|wave|semester|date|time"
_PLACES = r"(sub)?(area|division|region)|zone|port|county|state|district|country|stratum|fleet|gear|sector|season|sex"
_PLACES += r"|lfa|sfa|gsa|fishreg|rectangle|decade|freq|geo|nation|flag"
_VERSIONS = r"assess(ment)?_?(id|year|yr|key)?|version|vintage|scenario|model"
_MONTHS = rf"{cells.MONTH}\.?|q[1-4]"
_CODES = r"code|id|tsn"
_YEARS = r"years?|yr|yy|yyyy|fy|tsyear|yearc|fyear|ano|anio|annee|jahr|time|period|periode?o?|date|saison|temporada"
_FLAGS = (
    r"s|(\w+_)?symbol|((obs|conf|data)_)?(status|flags?)|(is_)?(conf|confidential(ity)?|suppressed)(_flag|_status)?"
)
_REMARKS = r"(foot)?notes?|comments?|remarks?"


def hints_at_years(header: str) -> bool:
    return len(header) < 40 and mentions(re.sub(r"[(\[].*", "", header), _YEARS)


def years_across(table: Table) -> bool:
    if table.options.year_column:
        return False
    return any(map(is_calendar_year, table.headers[1:])) and not all(map(is_calendar_year, table.texts(0)))


def ages_across(table: Table) -> bool:
    return sum(lower_edge(header) is not None and not is_calendar_year(header) for header in table.headers) > 1


def has_years(table: Table) -> bool:
    return years_across(table) or bool(set(table.keys) & set(cells.YEAR_NAMES)) or _years(table) is not None


def year_column(table: Table) -> int:
    if (column := _years(table)) is None:
        raise InputError(table.heading, 'there is no "year" column')
    return column


def _years(table: Table) -> int | None:
    """The column that was chosen, or is called the year. Under another name, such as time, its values must be years."""
    if table.options.year_column:
        return table.headed("year_column", table.options.year_column)
    named = table.column(cells.YEAR_NAMES)
    if named is not None and "season" not in table.keys[named]:
        return named
    hinted = [at for at, header in enumerate(table.headers) if at == named or hints_at_years(header)]
    unnamed = [0] if table.keys[0] in ("", "x") or table.keys[0].startswith(("year", "age")) else []
    months = [at for at, key in enumerate(table.keys) if mentions(key, "month")]
    if named is not None and _mostly(table, named, is_calendar_year):
        return named
    for columns, fits in ((hinted + unnamed, is_calendar_year), (hinted + months, cells.year_of_date)):
        for at in columns:
            if _mostly(table, at, fits):
                return at
    return 0 if named is None and _is_run_of_years(table.texts(0)) else named


def _is_run_of_years(texts: Sequence[str]) -> bool:
    """Years that follow each other are years in any language."""
    if not all(map(is_calendar_year, set(texts))):
        return False
    years = {cells.year("", text, None) for text in set(texts)}
    return len(years) > 2 and max(years) - min(years) == len(years) - 1


def _mostly(table: Table, column: int, fits: Callable[[str], object]) -> bool:
    fitting = {text for text in set(table.texts(column)) if fits(text)}
    return sum(text in fitting for text in table.texts(column)) > len(table.rows) / 2


def is_dated(table: Table, column: int) -> bool:
    """Whether the years are to be taken from dates. Under Year or Season a date is a spreadsheet's mistake."""
    return (
        table.keys[column] not in cells.YEAR_NAMES
        and _mostly(table, column, cells.year_of_date)
        and not all(map(is_calendar_year, set(table.texts(column))))
    )


def first_of(table: Table, names: Sequence[str]) -> int | None:
    return next((at for at, key in enumerate(table.keys) if key in names), None)


def value_column(table: Table) -> int | None:
    """That of a long table. Value beside Value (millions) is money."""
    headers = [header for header, key in zip(table.headers, table.keys, strict=True) if key == "value"]
    return None if len(set(headers)) > 1 else table.column(VALUES)


def is_flag(table: Table, column: int) -> bool:
    key = re.sub(r"[._]+\d+$", "", table.keys[column])  # as R numbers the repeats of S
    if key == "flag" and _mostly(
        table, column, lambda text: len(text) > 1 and text.isalpha() and not is_withheld(text)
    ):
        return False  # a vessel's nation
    if re.fullmatch(r"column_\d+", table.keys[column]):  # with no name, beside a year
        return is_calendar_year(table.headers[column - 1]) and not table.holds_numbers(column)
    return bool(re.fullmatch(_FLAGS, key)) and ("conf" in key or not table.holds_numbers(column))


def flagged(table: Table, row: TableRow, column: int, flags: Sequence[int]) -> str:
    """The cell. A blank or a zero is neither if a flag beside it says that it is confidential or not known."""
    text = row.cells[column]
    if not flags or not (is_missing(text) or re.fullmatch(r"0([.,]0*)?", text)):
        return text
    for at in flags:
        flag, is_yes_or_no = row.cells[at].lower(), re.search("conf|suppr", table.keys[at])
        if is_withheld(flag) or flag == "q" or (is_yes_or_no and flag in ("y", "yes", "true", "1")):
            return cells.WITHHELD
        if flag in ("..", "...", "…", ":", "m", "o", "l"):  # the letters are SDMX's, as FAO and Eurostat use them
            return ""
    return text


def is_period(table: Table, column: int) -> bool:
    """Whether it parts a year, as a month does."""
    return bool(re.fullmatch(_PERIODS, (words(table.keys[column]) or [""])[-1])) or mentions(
        table.keys[column], "month"
    )


def is_place(table: Table, column: int) -> bool:
    """Whether its cells name where, what or by whom, and so say nothing of what is measured."""
    return mentions(table.keys[column], _PLACES, STOCKS, _CODES) and table.keys[column] not in QUANTITIES


def is_version(table: Table, column: int) -> bool:
    """Whether it tells apart estimates of the same thing, as the year of an assessment does."""
    return bool(re.fullmatch(_VERSIONS, table.keys[column]))


def names_quantities(table: Table, column: int) -> bool:
    """Whether its cells say what is measured. Under any name, Landings beside Effort or Pounds beside Dollars do."""
    if table.keys[column] in QUANTITIES:
        return True
    if table.keys[column] in UNITS or is_place(table, column) or len(texts := set(table.texts(column))) > 200:
        return False
    kinds = {(cannot_be_catch(text), mentions(text, QUOTA), unit_among(text) * (len(text) > 2)) for text in texts}
    return len(kinds) > 1 and any(mentions(text, CATCH, WEIGHT) or is_only_unit(text) for text in texts if text[2:])


def is_amount(header: str) -> bool:
    return (mentions(header, CATCH, WEIGHT) or is_only_unit(header)) and not cannot_be_catch(header)


def units_of(table: Table, column: int) -> int | None:
    """The column that is named as this one's units, as CatchesLandingsUnits is for Catches."""
    name = table.keys[column].replace("_", "")
    for at, key in enumerate(table.keys):
        owners = re.fullmatch(r"(.+)units?(code|name)?", key.replace("_", ""))
        if owners and at != column and len(name) > 2 and name in owners[1]:
            return at
    return None


def varies(table: Table, column: int) -> bool:
    return len({text.lower() for text in set(table.texts(column))}) > 1


def category_columns(table: Table) -> list[int]:
    """The columns that tell apart the rows of one year. There are none if each year has one row."""
    if years_across(table):
        first = next(at for at, header in enumerate(table.headers) if at and is_calendar_year(header))
        return [at for at in range(first) if not _is_aside(table, at) and table.keys[at] not in cells.BIN_NAMES]
    year = _years(table)
    if year is None:
        return []
    keys = [year, *(at for at, key in enumerate(table.keys) if key in cells.AGE_NAMES)]
    if len({tuple(row.cells[at] for at in keys) for row in table.rows}) == len(table.rows):
        return []
    others = [at for at in range(len(table.keys)) if at not in keys and not _is_aside(table, at)]
    named = [at for at in others if _is_text(table, at) or _is_code(table, at)]
    if any(varies(table, at) for at in named):
        return named
    return sorted({*named, *(at for at in others if _numbers_the_rows(table, at, keys))})


def _numbers_the_rows(table: Table, column: int, keys: Sequence[int]) -> bool:
    """Whether the same few whole numbers come once in each year, as the codes of areas do."""
    texts = set(table.texts(column))
    return (
        all(map(str.isdigit, texts))
        and len(texts) <= len(table.rows) / 2
        and table.keys[column] not in VALUES
        and not (is_amount(table.headers[column]) or cannot_be_catch(table.headers[column]))
        and len({tuple(row.cells[at] for at in (*keys, column)) for row in table.rows}) == len(table.rows)
    )


def months_across(table: Table) -> list[int]:
    """The columns of a table that has no other numbers than those of its months or quarters, and their total."""
    months = [at for at, key in enumerate(table.keys) if re.fullmatch(_MONTHS, key)]
    if len(months) < 4 or (year := _years(table)) is None:
        return []
    others = (at for at, key in enumerate(table.keys) if at not in (year, *months) and not mentions(key, "total"))
    return [] if any(map(table.holds_numbers, others)) else months


def repeats_years(table: Table) -> bool:
    """Whether a year stands in several rows, other than as ages or lengths, or has a column for each month."""
    if months_across(table):
        return True
    year = None if years_across(table) or table.column(cells.BIN_NAMES) is not None else _years(table)
    return year is not None and len({cells.year_of_date(text) or text for text in table.texts(year)}) < len(table.rows)


def _is_aside(table: Table, column: int) -> bool:
    return is_flag(table, column) or mentions(table.keys[column], _REMARKS)


def _is_text(table: Table, column: int) -> bool:
    texts = [text for text in set(table.texts(column)) if not is_missing(text) and not is_withheld(text)]
    is_mass = mentions(table.keys[column], CATCH) or is_only_unit(table.headers[column])
    if table.keys[column] in VALUES or (is_mass and table.holds_numbers(column)):
        return False
    return sum(map(is_number, texts)) < len(texts) / 2


def _is_code(table: Table, column: int) -> bool:
    key, texts = table.keys[column], table.texts(column)
    last = (words(re.sub(r"[(\[].*", "", table.headers[column])) or [""])[-1]
    if mentions(key, CATCH) or is_rate(key):
        return False
    few = len(set(texts)) <= len(texts) / 2
    if re.fullmatch(_CODES, last):
        return len(set(texts)) < len(texts)  # or else it only numbers the records
    return is_period(table, column) or is_version(table, column) or (few and mentions(last, _PLACES, STOCKS))


def label_columns(table: Table, repeats: bool, has_value: bool) -> list[int]:
    """The columns whose names say that they tell series apart. Numbers are labels only as codes of fleets or areas."""
    columns = [
        at
        for at, key in enumerate(table.keys)
        if key in LABELS
        and not all(map(is_missing, table.texts(at)))
        and (not table.holds_numbers(at) or (repeats and key != "index" and key != "survey" and _codes(table, at)))
    ]
    varying = [at for at in columns if varies(table, at)]
    if has_value:
        return varying or columns[:1]
    return varying if repeats else []


def _codes(table: Table, column: int) -> bool:
    texts = table.texts(column)
    return len(set(texts)) <= len(texts) / 2 and not any("." in text or "," in text for text in texts)


def label(table: Table, row: TableRow, columns: Sequence[int]) -> str:
    """The name of a row's series."""
    parts = []
    for at in columns:
        text = row.cells[at]
        if is_missing(text) and (table.keys[at] in (*LABELS, "") or (not at and years_across(table))):
            raise InputError(table.where(row, at), "is missing. Every row needs the name of its series")
        # Brackets hold a unit in "Trawl (t)", but a part of the name in "Cod (Atlantic)".
        if "(" in text and is_place(table, at) and not (tonnes_in(unit := split_heading(text)[1]) or "/" in unit):
            text = " ".join(re.sub(r"[()]", " ", text).split())
        parts.append(text or "unnamed")
    return " ".join(parts)
