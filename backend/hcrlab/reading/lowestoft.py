"""The Lowestoft files of ICES assessments (Darby and Flatman 1994): a quantity by year and age, or surveys."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from hcrlab.errors import InputError, printable, quoted
from hcrlab.reading.keyed import check_ages, check_years
from hcrlab.reading.limits import check_extent

BY_YEAR_AND_AGE, BY_AGE, CONSTANT, BY_YEAR = 1, 2, 3, 5  # the layouts
_GAP, _NOTE = r"[ \t,;]+", r"(?:[ \t,;]+[^\d\s,;.].*|[ \t,;]*)\n"
_PAIR = rf"[ \t]*(\d{{1,4}}){_GAP}(\d{{1,4}}){_NOTE}"
_QUANTITY = re.compile(rf".*\n{_PAIR}{_PAIR}{_PAIR}[ \t]*([1-5]){_NOTE}", re.A)
_SURVEYS = re.compile(rf".*\n[ \t]*1(\d\d){_NOTE}.*\n{_PAIR}(?:[ \t,;]*[\d.]+(?![\d.])){{4}}", re.A)
_LIST = re.compile(rf".*\n[ \t]*\d{_NOTE}(?:[ \t]*(?:\S+\.\w+|\*+)[ \t]*\n){{5}}", re.A)
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,2})?", re.I | re.A)
HEAD = 4000  # characters, within which a file shows its kind

Row = list[float | None]


@dataclass(frozen=True)
class Quantity:
    title: str
    code: int  # of what it holds, which is often wrong
    years: range
    ages: range
    layout: int
    rows: list[Row]  # one for each year, or one for all; each with a value for each age, or one for all


@dataclass(frozen=True)
class Survey:
    name: str
    years: range
    ages: range
    timing: float
    rows: list[Row]  # (year, age), for each unit of effort


def _head(text: str) -> str:
    return re.sub(r"(?<=\n)\s*\n", "", text[:HEAD]) + "\n"


def is_quantity(text: str) -> bool:
    header = _QUANTITY.match(_head(text))
    return header is not None and int(header[3]) <= int(header[4]) and int(header[5]) <= int(header[6]) < int(header[4])


def is_surveys(text: str) -> bool:
    return _SURVEYS.match(_head(text)) is not None


def is_list_of_files(text: str) -> bool:
    return _LIST.match(_head(text)) is not None


class _Lines:
    """Those after the title that are not blank."""

    def __init__(self, name: str, text: str) -> None:
        self.name = self.place = name
        lines = enumerate((line[0] for line in re.finditer(r".*\n|.+", text)), 1)
        self._lines = ((number, line) for number, line in islice(lines, 1, None) if line.strip(" \t\n,;"))

    def text(self) -> str:
        for number, line in self._lines:
            self.place = f"{self.name}, line {number}"
            return line.strip()
        raise InputError(self.name, "is cut off: it has fewer rows than its Lowestoft header says")

    def numbers(self, count: int) -> Row:
        """The first of the next line. What follows them is a note, or older ages. A negative one is missing."""
        line = self.text()
        if re.search(r"\d,\d", line) and re.search(r"\d[ \t;]+\d", line):
            raise InputError(self.place, "has commas within its numbers. Write them with a decimal point")
        cells = [cell or "NA" for cell in re.split(r"\s*[,;]\s*|\s+", line.rstrip(",; \t"), maxsplit=count)[:count]]
        if len(cells) < count:
            raise InputError(self.place, f"has {len(cells)} values, where the Lowestoft header calls for {count}")
        for cell in cells:
            if cell.upper() != "NA" and (len(cell) > 40 or not _NUMBER.fullmatch(cell)):
                raise InputError(self.place, f"{quoted(cell)} is not a number")
        return [None if cell.upper() == "NA" or float(cell) < 0 else float(cell) for cell in cells]

    def span(self) -> range:
        first, last = self.numbers(2)
        if first is None or last is None or not first <= last <= 9999 or first % 1 or last % 1:
            raise InputError(self.place, "must have a first and a last year, or age")
        return range(int(first), int(last) + 1)


def _check(name: str, years: range, ages: range, earlier_cells: int = 0) -> None:
    check_years(name, years)
    check_ages(name, ages)
    check_extent(name, cells=earlier_cells + len(years) * len(ages))


def read_quantity(name: str, text: str) -> Quantity:
    lines = _Lines(name, text)
    code, years, ages, layout = lines.numbers(2)[1], lines.span(), lines.span(), int(lines.numbers(1)[0] or 0)
    _check(name, years, ages)
    if layout not in (BY_YEAR_AND_AGE, BY_AGE, CONSTANT, BY_YEAR):
        raise InputError(lines.place, f"the Lowestoft layout {layout} is not supported. Write a row for each year")
    count, width = len(years) if layout in (BY_YEAR_AND_AGE, BY_YEAR) else 1, len(ages) if layout <= BY_AGE else 1
    title = printable(text[:HEAD].partition("\n")[0]).strip(" ,;")
    return Quantity(title, int(code or 0), years, ages, layout, [lines.numbers(width) for _ in range(count)])


def read_surveys(name: str, text: str) -> Iterator[Survey]:
    lines, cells = _Lines(name, text), 0
    for _ in range(int(lines.numbers(1)[0] or 0) - 100):
        label, years = printable(lines.text()).strip(" ,;")[:80], lines.span()
        start, end = lines.numbers(4)[2:]
        if start is None or end is None or max(start, end) > 1:
            raise InputError(lines.place, "must end with the survey's start and end, as shares of the year")
        _check(name, years, ages := lines.span(), cells)
        cells += len(years) * len(ages)
        rows = [lines.numbers(1 + len(ages)) for _ in years]
        per_effort = [[value / row[0] if row[0] and value is not None else None for value in row[1:]] for row in rows]
        yield Survey(label, years, ages, (start + end) / 2, per_effort)


def as_table(name: str, text: str) -> tuple[list[list[str]], str] | None:
    """A Lowestoft file's cells under a row of names, with a note on how it was read. None for any other text."""

    def cells(keys: range, rows: list[Row]) -> list[list[str]]:
        return [[str(key), *("NA" if n is None else repr(n) for n in row)] for key, row in zip(keys, rows, strict=True)]

    if is_list_of_files(text):
        raise InputError(name, "is a Lowestoft index file, which only lists others. Add those files instead")
    if is_surveys(text):
        surveys = list(read_surveys(name, text))
        years = range(min((s.years.start for s in surveys), default=0), max((s.years.stop for s in surveys), default=0))
        check_years(name, years)
        totals = [dict(zip(survey.years, _totals(survey), strict=True)) for survey in surveys]
        note = "This is a Lowestoft survey file. Each survey's ages are added up, for each unit of effort."
        rows = [[total.get(year) for total in totals] for year in years]
        return [["year", *(survey.name for survey in surveys)], *cells(years, rows)], note
    if not is_quantity(text):
        return None
    quantity = read_quantity(name, text)
    note = f"This is a Lowestoft file, with the title {quoted(quantity.title)}."
    if quantity.layout == BY_YEAR_AND_AGE:
        return [["year", *map(str, quantity.ages)], *cells(quantity.years, quantity.rows)], note
    if quantity.layout == BY_YEAR:
        return [["year", "value"], *cells(quantity.years, quantity.rows)], note
    values = quantity.rows[0] * (len(quantity.ages) if quantity.layout == CONSTANT else 1)
    return [["age", "value"], *cells(quantity.ages, [[value] for value in values])], note


def _totals(survey: Survey) -> Iterator[float | None]:
    """Of the years that have every age that the survey ever has."""
    seen = [column for column in range(len(survey.ages)) if any(row[column] for row in survey.rows)]
    for row in survey.rows:
        values = [value for column in seen if (value := row[column]) is not None]
        yield float(f"{sum(values):.12g}") if len(values) == len(seen) and any(values) else None
