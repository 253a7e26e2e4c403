"""How uploaded tables were read, with a first guess at each column's role for someone to confirm."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress

from pydantic import BaseModel, Field

from hcrlab.building.series import is_total
from hcrlab.errors import InputError, every_problem
from hcrlab.importing.uploads import Shape, TableUse, Upload, cells_with
from hcrlab.reading import Keyed, KeyedSeries, Table, at_age_by_year, by_age, by_year, unit_ending

MAX_PROBLEMS, MAX_RAW_ROWS, MAX_SHOWN = 30, 8, 60
TOTAL = r"(catch(es)?|.*(?<![a-z])(total|all|sum)(?![a-z]).*?)(_(t|kg|kt|tonnes))?"
CATCH_MASS = r"\b(wcatch|weca|cw|catch (mass|weights?|wt)|(mass|weights?) (in )?(the )?catch)\b"
BIOLOGY = {
    "mass": r"mass|weight|wt|waa|west|sw",
    "maturity": r"mat\w*|mo",
    "selectivity": r"sel\w*|vuln\w*|f|faa|harvest|fishing",
    "natural_mortality": r"m|nm|maa|natural|natmor|mortality",
}
# The first role with a word that matches.
GUESSES: dict[Shape, dict[str, str]] = {
    "by_year": {
        "": r"se|sd|effort|price|value|lower|upper|low|high|lo|hi|ci|[lu]cl|harvest|exploitation|numbers",
        "cv": r"cv",
        "tac": r"tacc?|quota",
        "ssb": r"ssb|spawning",
        "cpue": r"[cl]pue\d*|rate|per",
        "survey": r"survey\d*|index\d*|indices|abundance",
        "catch": r"catch\w*|landings?|yield|removals?|captures?|capturas?",
    },
    "by_age": BIOLOGY,
    "age_by_year": {"composition": r"comp\w*|prop\w*|catch|caa", "numbers": r"n|naa|numbers?|abundance"} | BIOLOGY,
}


class ColumnPreview(BaseModel):
    key: str
    header: str
    unit: str
    role: str = Field(description="A guess; empty if there is none")
    cells: list[str] = Field(description="The numbers as they were read, or the texts if they are not numbers")
    problems: list[str] = Field(description="They matter only if the column is used")


class BlockPreview(BaseModel):
    years: list[int]
    ages: list[float]
    values: list[list[float | None]]


class TablePreview(BaseModel):
    file: int
    sheet: str
    source: str
    shape: Shape | None = None
    notes: list[str] = []
    problems: list[str] = []
    raw: list[list[str]] = Field([], description="The first rows as they stand, when they could not be read")
    keys: list[int] = Field([], description="Years or ages")
    columns: list[ColumnPreview] = []
    blocks: dict[str, BlockPreview] = {}


def preview(uploads: Sequence[Upload]) -> list[TablePreview]:
    previews, cells = [], 0
    for number, upload in enumerate(uploads):
        try:
            tables = upload.read()
        except InputError as error:
            previews.append(TablePreview(file=number, sheet="", source=upload.name, problems=_said(error)))
            continue
        cells = cells_with(cells, tables)
        previews += [_table(number, table, upload.tables.get(table.sheet, TableUse()).shape) for table in tables]
    return previews


def _said(error: InputError) -> list[str]:
    return [str(problem) for problem in every_problem(error)[:MAX_PROBLEMS]]


def _table(file: int, table: Table, shape: Shape | None) -> TablePreview:
    shown = TablePreview(file=file, sheet=table.sheet, source=table.source, notes=table.notes, shape=shape)
    readers: dict[Shape, Callable[[], None]] = {
        "age_by_year": lambda: _blocks(shown, table),
        "by_year": lambda: _columns(shown, by_year(table), "by_year"),
        "by_age": lambda: _columns(shown, by_age(table), "by_age"),
    }
    for tried in [] if shape else readers:
        with suppress(InputError):
            readers[tried]()
            return shown
    # Its faults are told as those of the shape that its headings suggest.
    words = {word for header in table.headers for word in _words(header)}
    ages = sum(bool(re.fullmatch(r"(age|a|x)?\W*\d{1,2}\+?", header.strip().lower())) for header in table.headers) > 2
    likely: Shape = "age_by_year" if ages or {"age", "year"} <= words else "by_age" if "age" in words else "by_year"
    try:
        readers[shape or likely]()
    except InputError as error:
        shown.problems = _said(error)
        shown.raw = [table.headers[:MAX_SHOWN], *(row.cells[:MAX_SHOWN] for row in table.rows[:MAX_RAW_ROWS])]
    return shown


def _words(text: str) -> list[str]:
    return re.findall(r"[a-z0-9]+", text.lower())


def _guess(shape: Shape, text: str) -> str:
    words = _words(text)
    if shape != "by_year" and re.search(CATCH_MASS, " ".join(words)):
        return "catch_mass"
    return next((role for role, pattern in GUESSES[shape].items() if any(re.fullmatch(pattern, w) for w in words)), "")


def _columns(shown: TablePreview, keyed: Keyed, shape: Shape) -> None:
    columns = [_column(series, _guess(shape, series.key)) for series in keyed.series]
    catches = [column for column in columns if column.role == "catch"]
    total = next((column for column in catches if re.fullmatch(TOTAL, column.key)), None)
    note = []
    if total and len(catches) > 1:
        parts = [column for column in catches if column is not total]
        whole, *each = (
            [float(cell or 0) for cell in column.cells] if not column.problems else [0.0] * len(column.cells)
            for column in (total, *parts)
        )
        unused = [total] if len(parts) > 1 and is_total(whole, each) else parts
        for column in unused:
            column.role = ""
        note = [
            f"{total.header} looks like a total, so this is not used: {', '.join(column.header for column in unused)}."
        ]
    shown.shape, shown.keys, shown.columns = shape, keyed.keys, columns
    shown.notes = list(dict.fromkeys([*shown.notes, *keyed.notes, *note]))


def _column(series: KeyedSeries, role: str) -> ColumnPreview:
    cells, problems = series.texts, []
    try:
        cells = ["" if value is None else f"{value:.10g}" for value in series.numbers()]
    except InputError as error:
        problems = _said(error)
    return ColumnPreview(
        key=series.key,
        header=series.header,
        unit=series.unit or unit_ending(series.key),
        role=role,
        cells=cells,
        problems=problems,
    )


def _blocks(shown: TablePreview, table: Table) -> None:
    for key, matrix in at_age_by_year(table).items():
        name = table.sheet or table.source.rpartition(".")[0]
        role = _guess("age_by_year", key) or _guess("age_by_year", name)
        shown.blocks[key] = BlockPreview(years=matrix.years, ages=matrix.ages, values=matrix.values)
        shown.columns.append(
            ColumnPreview(
                key=key, header=key or name, unit=matrix.unit or unit_ending(key), role=role, cells=[], problems=[]
            )
        )
        shown.notes = list(dict.fromkeys([*shown.notes, *matrix.notes]))
    shown.shape = "age_by_year"
