"""A table as it stands in a file, and the choices in reading one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Annotated, Literal, NamedTuple, ParamSpec, TypeVar

from pydantic import AfterValidator, BaseModel, ConfigDict, Field

from hcrlab.errors import InputError, every_problem, quoted, refuse, unknown
from hcrlab.reading import cells
from hcrlab.reading.decoding import known_encoding
from hcrlab.reading.limits import MAX_PROBLEMS, MAX_ROWS

MAX_HEADER_ROWS = 4
Heading = Annotated[str, Field(max_length=200)]
Given = ParamSpec("Given")
Result = TypeVar("Result")


class Options(BaseModel):
    """How to read a table. What is left out is told from the file."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    encoding: Annotated[str, AfterValidator(known_encoding)] | None = Field(
        None, description="The encoding of a text file, such as cp1250"
    )
    decimal: Literal["point", "comma"] | None = Field(None, description="The decimal mark")
    header_row: int | None = Field(None, ge=1, le=MAX_ROWS, description="The header's row in the file, from 1")
    season: Literal["first", "second"] | None = Field(None, description="Which of its years 2007/08 counts as")
    header_rows: int | None = Field(None, ge=1, le=MAX_HEADER_ROWS, description="How many rows the header takes")
    year_column: Heading | None = Field(None, description="The heading of the column of years or dates")
    keep: dict[Heading, Annotated[list[str], Field(min_length=1, max_length=10_000)]] = Field(
        {}, max_length=30, description="By heading, the values of the rows to keep"
    )
    add_up: bool = Field(False, description="Add up the rows of each year")
    series_by: list[Heading] = Field([], max_length=30, description="The headings of the columns that name the series")
    sum_without: Literal["blanks", "confidential"] | None = Field(
        None, description="What a sum may leave out: blank cells, or confidential ones too. Otherwise it is not known"
    )


DETECT = Options()


class TableRow(NamedTuple):
    number: int  # in the file, from 1
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Table:
    source: str
    sheet: str
    notes: list[str]
    headers: list[str]
    rows: list[TableRow]  # each with a cell for every header
    header_row: int
    notation: cells.Notation
    options: Options = DETECT
    titles: list[str] = field(default_factory=list)
    groups: dict[int, str] = field(default_factory=dict)  # by column, words of the header that are not in its name

    @cached_property
    def keys(self) -> list[str]:
        return [cells.split_heading(header)[0] for header in self.headers]

    @cached_property
    def names(self) -> list[str]:
        """The headers, fit for a message."""
        return [quoted(header)[1:-1] or "first column" for header in self.headers]

    @property
    def heading(self) -> str:
        return f"{self.source}, row {self.header_row}"

    def column(self, names: Sequence[str]) -> int | None:
        """The column with the earliest of these keys."""
        for name in names:
            if self.keys.count(name) > 1:
                raise InputError(self.heading, f"the column {quoted(name)} is given twice")
            if name in self.keys:
                return self.keys.index(name)
        return None

    def headed(self, option: str, heading: str) -> int:
        """The column that an option names, by its header or its key."""
        for spellings in (self.headers, self.names, self.keys):
            for at, spelling in enumerate(spellings):
                if spelling.lower() == heading.lower():
                    return at
        raise unknown(f"{self.source}, {option}", "column", heading, self.names[:50])

    def texts(self, column: int) -> list[str]:
        return [row.cells[column] for row in self.rows]

    def holds_numbers(self, column: int) -> bool:
        return any(cells.is_number(row.cells[column]) for row in self.rows)

    def where(self, row: TableRow, column: int) -> str:
        return f"{self.source}, row {row.number}, {self.names[column]}"

    def number(self, row: TableRow, column: int) -> float | None:
        return self.notation.number(self.where(row, column), row.cells[column])

    def year(self, where: str, text: str) -> int:
        return cells.year(where, text, self.options.season)


class Problems:
    """Gathers mistakes, so that all are reported at once."""

    def __init__(self) -> None:
        self.errors: list[InputError] = []

    def add(self, error: InputError) -> None:
        self.errors += every_problem(error)
        if len(self.errors) > MAX_PROBLEMS:
            refuse([*self.errors[:MAX_PROBLEMS], InputError("", f"only the first {MAX_PROBLEMS} problems are listed")])

    def attempt(self, read: Callable[Given, Result], *args: Given.args, **kwargs: Given.kwargs) -> Result | None:
        try:
            return read(*args, **kwargs)
        except InputError as error:
            self.add(error)
            return None

    def refuse(self) -> None:
        refuse({str(problem): problem for problem in self.errors}.values())
