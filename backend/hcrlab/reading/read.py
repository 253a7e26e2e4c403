"""From a file's bytes to its tables."""

from collections.abc import Mapping

from hcrlab.errors import InputError, quoted, unknown
from hcrlab.reading import delimited, workbook
from hcrlab.reading.decoding import decode_text
from hcrlab.reading.layout import find_table
from hcrlab.reading.limits import check_size
from hcrlab.reading.table import DETECT, Options, Table


def read_tables(name: str, content: bytes, options: Options | Mapping[str, Options] = DETECT) -> list[Table]:
    """A table for each sheet that holds one. `name` is only shown. Options may be by sheet, with "" as the default."""
    check_size(name, content)
    by_sheet = {"": options} if isinstance(options, Options) else options
    default = by_sheet.get("", DETECT)
    if workbook.is_workbook(content):
        tables = _sheets(name, content, by_sheet, default)
    else:
        text, note = decode_text(name, content, default.encoding)
        rows, separator = delimited.split(name, text)
        tables = [table] if (table := find_table(name, "", rows, default, separator)) else []
        for table in tables:
            table.notes[:0] = [note, f"Cells are separated by {delimited.SEPARATORS[separator]}."]
    if not tables:
        raise InputError(name, "needs a row of column names and at least one row of numbers")
    return tables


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
