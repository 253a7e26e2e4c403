"""Report.sso as tables of numbers. It is read line by line, and only the sections that are needed are kept."""

import codecs
import io
import math
import re
import sys
from array import array
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from hcrlab.arrays import Bools, Floats, Ints
from hcrlab.errors import InputError, quoted

LONGEST_LINE = 200_000  # characters
MAX_VALUES = 25_000_000  # in all the tables that are kept
MAX_NOTES = 200_000  # characters before one table's header
HEAD = 4_000  # characters at the start of the file, in which it says what it is

# Each section that is kept, with columns that its header has. DEFINITIONS is only lines of notes.
SECTIONS = {
    "DEFINITIONS": set(),
    "PARAMETERS": {"label", "value"},
    "DERIVED_QUANTITIES": {"label", "value"},
    "MOVEMENT": {"source_area", "dest_area"},
    "TIME_SERIES": {"area", "era"},
    "SPAWN_RECRUIT": {"yr", "pred_recr"},
    "INDEX_1": {"fleet", "err_type"},
    "INDEX_2": {"fleet", "obs"},
    "AGE_SELEX": {"factor", "fleet"},
    "NUMBERS_AT_AGE": {"area", "morph"},
    "CATCH_AT_AGE": {"area", "fleet"},
    "Natural_Mortality": {"pattern", "sex"},
    "Natural_Mortality_Bmark": {"pattern", "sex"},
    "RECRUITMENT_DIST_Bmark": {"area", "seas"},
    "Biology_at_age": {"morph", "seas"},
    "MEAN_BODY_WT(Begin)": {"morph", "yr"},
    "Z_AT_AGE_Annual_1": {"pattern", "yr"},
}
KEYWORDS = {name.lower(): name for name in SECTIONS}
# The versions' other names for a column.
ALIASES = {
    "gender": "sex", "year": "yr", "submorph": "platoon", "bio_pattern": "pattern", "gpattern": "pattern",
    "gp": "pattern", "with_env": "with_regime", "spawn_bio": "spawnbio", "int_age": "age",
}  # fmt: skip
# The columns that are kept as text, and the rows that are not kept at all, by a word that they have.
TEXT = {
    "PARAMETERS": "label", "DERIVED_QUANTITIES": "label", "TIME_SERIES": "era", "SPAWN_RECRUIT": "yr",
    "AGE_SELEX": "factor",
}  # fmt: skip
SKIPPED = {"NUMBERS_AT_AGE": ("beg/mid", {"M"}), "AGE_SELEX": ("factor", {"F", "Fdead", "Aret", "Amort"})}


@dataclass(frozen=True)
class ReportTable:
    place: str  # the file and the section
    notes: list[str]  # the lines from its keyword to its header
    columns: dict[str, int]  # in lower case
    values: Floats  # (row, column); NaN for anything but a finite number
    words: NDArray[np.object_]  # (row): its column of text, if it has one
    lines: Ints  # (row): where each is in the file

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, column: str) -> Floats:
        return self.values[:, self._position(column)]

    def where(self, chosen: Bools) -> "ReportTable":
        return replace(self, values=self.values[chosen], words=self.words[chosen], lines=self.lines[chosen])

    def whole(self, column: str, low: int = 0, high: int = 9999) -> Ints:
        values = self[column]
        self.require((values >= low) & (values <= high) & (values % 1 == 0), f"{column} must be from {low} to {high}")
        return values.astype(np.int64)

    def at_age(self, ages: range) -> Floats:
        """(row, age)."""
        return self.values[:, [self._position(str(age)) for age in ages]]

    def require(self, sound: Bools, problem: str) -> None:
        """`sound` is (row), or (row, age)."""
        if not sound.all():
            raise InputError(f"{self.place}, line {self.lines[np.argwhere(~sound)[0, 0]]}", problem)

    def _position(self, column: str) -> int:
        if not self.columns:
            raise InputError(self.place, "has no header that hcrlab knows")
        if column not in self.columns:
            raise InputError(self.place, f"has no column {quoted(column)}")
        return self.columns[column]


@dataclass(frozen=True)
class Report:
    file: str
    head: str
    tables: dict[str, ReportTable]
    promised: set[str]  # by its list of contents
    ends_within_line: bool

    def __getitem__(self, section: str) -> ReportTable:
        if section in self.tables:
            return self.tables[section]
        if section in self.promised or self.ends_within_line or not self.tables:
            raise cut_off(self.file, f"before {section}")
        raise InputError(
            self.file, f"has no {section}, which is needed. Run the model again with detailed output in starter.ss"
        )

    def stated(self, *keys: str) -> list[str]:
        """What follows the first of some keys in DEFINITIONS."""
        lines = (line.split() for line in self["DEFINITIONS"].notes)
        return next((words[1:] for words in lines if words and words[0].lower().rstrip(":") in keys), [])

    @property
    def parameters(self) -> dict[str, float]:
        return self.labelled("PARAMETERS")

    def labelled(self, section: str) -> dict[str, float]:
        return dict(zip(self[section].words, self[section]["value"].tolist(), strict=True))


def cut_off(file: str, where: str) -> InputError:
    return InputError(file, f"is cut off {where}. The run was stopped while writing it, or the copy is not whole")


def version_in(head: str) -> str | None:
    """Such as 3.24U or 3.30.16.00, from the first lines of any of the program's outputs."""
    match = re.search(r"^[ \t]*(?:#|SS-)V(3\.\d\d[A-Za-z0-9.]{0,12})", head, re.MULTILINE)
    return match[1] if match else None


def as_text(stream: BinaryIO) -> io.TextIOWrapper:
    buffered = io.BufferedReader(stream)  # type: ignore[type-var]
    wide = buffered.peek(2).startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return io.TextIOWrapper(buffered, "utf-16" if wide else "utf-8-sig", errors="replace")


def lines_of(file: str, opener: Callable[[], BinaryIO]) -> Iterator[tuple[int, str]]:
    with as_text(opener()) as text:
        for place, line in enumerate(iter(lambda: text.readline(LONGEST_LINE + 1), ""), 1):
            if len(line) > LONGEST_LINE:
                raise InputError(f"{file}, line {place}", f"is longer than the limit of {LONGEST_LINE:,} characters")
            yield place, line


def number(word: str) -> float:
    try:
        return float(word)
    except ValueError:
        return math.nan


@dataclass
class _Section:
    """One that is being read: first its notes, and from its header on its rows."""

    name: str
    notes: list[str]
    noted: int = 0
    header: list[str] = field(default_factory=list)
    columns: dict[str, int] = field(default_factory=dict)
    values: "array[float]" = field(default_factory=lambda: array("d"))
    lines: "array[int]" = field(default_factory=lambda: array("q"))
    words: list[str] = field(default_factory=list)

    def take(self, place: int, line: str) -> bool:
        """False if the section ended before this line."""
        words = line.split()
        if self.header:
            if len(words) < 2 or words[0].startswith("#"):
                return False
            self._add_row(place, words[: len(self.header)] + [""] * (len(self.header) - len(words)))
            return True
        names = [ALIASES.get(name, name) for name in map(str.lower, words)]
        if SECTIONS[self.name] and SECTIONS[self.name] <= set(names):
            self.header, self.columns = names, {name: column for column, name in enumerate(names)}
            return True
        self.notes.append(line)
        self.noted += len(line)
        return self.noted < MAX_NOTES and names[:1] != ["likelihood"]

    def _add_row(self, place: int, words: list[str]) -> None:
        column, unwanted = SKIPPED.get(self.name, ("", ()))
        if column in self.columns and words[self.columns[column]] in unwanted and not self._is_benchmark(words):
            return
        ages = self.columns.get("0", 0)  # from there on a row is nearly always all numbers, which is much faster
        try:
            self.values.extend([*map(number, words[:ages]), *map(float, words[ages:])])
        except ValueError:
            self.values.extend(map(number, words))
        self.lines.append(place)
        self.words.append(sys.intern(words[self.columns[TEXT[self.name]]][:80]) if self.name in TEXT else "")

    def _is_benchmark(self, words: list[str]) -> bool:
        """AGE_SELEX starts with the year that stands for the benchmark's, whose F is needed."""
        column = self.columns.get("yr")
        return (
            self.name == "AGE_SELEX"
            and column is not None
            and number(words[column]) in self.values[column : column + 1]
        )

    def table(self, file: str) -> ReportTable:
        values = np.frombuffer(self.values).reshape(len(self.lines), len(self.header))
        values[np.isinf(values)] = np.nan
        words, lines = np.array(self.words, object), np.array(self.lines, np.int64)
        return ReportTable(f"{file}, {self.name}", self.notes, self.columns, values, words, lines)


def _keyword(word: str) -> str | None:
    if word.startswith("RECRUITMENT_DIST_BENCHMARK"):  # before 3.30
        return "RECRUITMENT_DIST_Bmark"
    return "Biology_at_age" if word.startswith("Biology_at_age") else KEYWORDS.get(word.lower())


def parse(file: str, opener: Callable[[], BinaryIO]) -> Report:
    head, line, room = "", "", MAX_VALUES
    sections: dict[str, _Section] = {}
    promised: set[str] = set()
    current = None
    for place, line in lines_of(file, opener):
        head += line[: HEAD - len(head)]
        first, second, *_ = [*line.split(maxsplit=2), "", ""]
        if (name := _keyword(first)) and name not in sections:
            current = sections[name] = _Section(name, [line])
        elif current and current.take(place, line):
            # A row's word and line number count too, so that narrow rows are bounded as wide ones are.
            if (room := room - (len(current.header) + 16) * (place in current.lines[-1:])) < 0:
                raise InputError(file, f"its tables hold more than the limit of {MAX_VALUES:,} numbers")
        else:
            current = None
            if first in ("X", "Y") and (name := _keyword(second)):
                promised.add(name)
    if current and current.name != "Z_AT_AGE_Annual_1":  # which some versions end with
        raise cut_off(file, f"within {current.name}")
    tables = {name: part.table(file) for name, part in sections.items()}
    return Report(file, head, tables, promised, not line.endswith("\n"))
