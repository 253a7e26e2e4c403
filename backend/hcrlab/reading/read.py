"""From a file's bytes to its tables."""

import codecs
import re
from collections.abc import Mapping

from hcrlab.errors import InputError, quoted, unknown
from hcrlab.reading import delimited, lowestoft, workbook
from hcrlab.reading.cells import Notation
from hcrlab.reading.decoding import decode_text
from hcrlab.reading.layout import find_table
from hcrlab.reading.limits import check_size
from hcrlab.reading.table import DETECT, Options, Table, TableRow

# Files that people take for tables, by how they start.
ASSESSMENTS = {
    "a file of Stock Synthesis": rb"(#.*\n)*#V3\.\d\d|SS-V3\.|Iter Objective_function |#C .*(SS_write|r4ss)",
    "a file of ADMB, as Stock Synthesis writes": rb"# Number of parameters = \d+ +Objective function",
    "a file of ASAP": rb"# ASAP VERSION|### This file written with ADMB2R",
}
# A table may have such a comment too, so it counts only in a file that cannot be read.
SYNTHESIS_COMMENT = rb"(#.*\n)*#(C |.*Stock Synthesis (input|Version))"


def read_tables(name: str, content: bytes, options: Options | Mapping[str, Options] = DETECT) -> list[Table]:
    """A table for each sheet that holds one. `name` is only shown. Options may be by sheet, with "" as the default."""
    _refuse_assessments(name, content)
    try:
        return _tables(name, content, options)
    except InputError:
        if name.lower().endswith((".ss", ".sso", ".ss_new")) or re.match(SYNTHESIS_COMMENT, content[:1000]):
            raise _not_a_table(name, "a file of Stock Synthesis") from None
        raise


def _tables(name: str, content: bytes, options: Options | Mapping[str, Options]) -> list[Table]:
    check_size(name, content)
    by_sheet = {"": options} if isinstance(options, Options) else options
    default = by_sheet.get("", DETECT)
    if workbook.is_workbook(content):
        tables = _sheets(name, content, by_sheet, default)
    else:
        text, note = decode_text(name, content, default.encoding)
        if converted := lowestoft.as_table(name, text):
            return [_converted(name, *converted)]
        rows, separator = delimited.split(name, text)
        tables = [table] if (table := find_table(name, "", rows, default, separator)) else []
        for table in tables:
            table.notes[:0] = [note, f"Cells are separated by {delimited.SEPARATORS[separator]}."]
    if not tables:
        raise InputError(name, "needs a row of column names and at least one row of numbers")
    return tables


def _refuse_assessments(name: str, content: bytes) -> None:
    for what, start in ASSESSMENTS.items():
        if re.match(start, content[:1000].removeprefix(codecs.BOM_UTF8).lstrip()):
            raise _not_a_table(name, what)


def _not_a_table(name: str, what: str) -> InputError:
    advice = "Import the assessment instead, in the browser or with hcrlab import"
    return InputError(name, f"is {what}, and not a table. {advice}")


def _converted(name: str, cells: list[list[str]], note: str) -> Table:
    headers, *body = cells
    rows = [TableRow(number, row) for number, row in enumerate(body, 2)]
    return Table(name, "", [note], headers, rows, 1, Notation("point", settled=True))


def _sheets(name: str, content: bytes, by_sheet: Mapping[str, Options], default: Options) -> list[Table]:
    sheets = workbook.read_sheets(name, content)
    for asked in by_sheet.keys() - {"", *sheets}:
        raise unknown(name, "sheet", asked, sheets)
    tables, others = [], []
    for sheet, (rows, hidden) in sheets.items():
        options = by_sheet.get(sheet, default)
        if rows and (table := find_table(workbook.source(name, sheet), sheet, rows, options)):
            table.notes[:0] = ["This sheet is hidden in the workbook."] * hidden
            tables.append(table)
        elif rows:
            others.append(f"Sheet {quoted(sheet)} is left out: it has no numbers under a row of column names.")
    for table in tables[:1]:
        table.notes.extend(others)
    return tables
