"""The cells of xlsx, xls and ods workbooks.

xlrd reads xls and calamine the others, in a process of their own: a small damaged file can make them ask for more
memory than there is, which ends the process that asks. calamine gives a formula's error as a blank, so errors are
turned into text first.
"""

import io
import json
import re
import subprocess
import sys
import zipfile
from pathlib import Path
from subprocess import PIPE
from typing import Any

from hcrlab.errors import HcrlabError, InputError, quoted
from hcrlab.reading.archive import unpack
from hcrlab.reading.cells import SPANNED, UNSAVED, Stored, is_calendar_year, is_number, tidy
from hcrlab.reading.limits import MAX_CELLS, MAX_SHEETS, MAX_UNPACKED_BYTES, check_extent
from hcrlab.reading.table import TableRow

_SECONDS = 30
_XLS_SIGNATURE = bytes.fromhex("d0cf11e0a1b11ae1")
_ENCRYPTED = "is encrypted. Save it without a password"
_BEYOND = f"is damaged, or its sheets spread over more than the limit of {MAX_CELLS:,} cells"
_XLSX_ERROR = re.compile(rb"""(<(?:\w+:)?c\s[^<>]*?\bt=["'])e(?=["'])""")
_XLSX_UNSAVED = re.compile(rb'<c (r="\w+")(?![^<>]*t="str")[^<>]*><f[^<>]*>(?:[^<]*</f>)?(?:<v ?/>|<v></v>)?</c>')
_ODS_CELL = re.compile(rb"<table:table-cell\s[^<>]*>(?=\s*<text:p>(?:#|Err:))")
_ODS_VALUE = re.compile(rb'\soffice:(?:value-type|value|string-value)="[^"]*"')

_readers: set[subprocess.Popen[bytes]] = set()


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", _XLS_SIGNATURE))


def source(name: str, sheet: str) -> str:
    return f"{name}, sheet {quoted(sheet)[1:-1]}"


def read_sheets(name: str, content: bytes) -> dict[str, tuple[list[TableRow], bool]]:
    """Each sheet's rows that hold anything, and whether it is hidden."""
    is_xls = content.startswith(_XLS_SIGNATURE)
    if is_xls and "EncryptedPackage".encode("utf-16-le") in content:  # as an xlsx with a password is wrapped
        raise InputError(name, _ENCRYPTED)
    raw_sheets = _in_own_process(name, content if is_xls else _with_errors_as_text(name, content))
    sheets, count = {}, 0
    for place, sheet in enumerate(raw_sheets):
        if place >= MAX_SHEETS:
            raise InputError(name, f"has more than the limit of {MAX_SHEETS} sheets")
        count += sheet["height"] * sheet["width"]
        check_extent(source(name, sheet["name"]), sheet["height"], sheet["width"], count)
        grid = [[_text(value) for value in row] for row in sheet["rows"]]
        _unmerge(grid, sheet["merged"])
        sheets[sheet["name"]] = (
            [TableRow(number, row) for number, row in enumerate(grid, 1) if any(row)],
            sheet["hidden"],
        )
    return sheets


def _unmerge(grid: list[list[str]], merged: list[list[int]]) -> None:
    """A merged name or year stands in each of its rows. Any other number stays in one, so that it counts once."""
    room = MAX_CELLS  # ranges may overlap
    for top, left, bottom, right in merged:
        if top >= len(grid) or left >= len(grid[top]):
            continue
        text, rows = grid[top][left], grid[top : bottom + 1]
        width = max(min(right + 1, len(grid[top])) - left, 1)
        if (room := room - len(rows) * width) < 0:
            return
        repeats = not is_number(text) or (is_calendar_year(text) and not any(map(is_number, grid[top][:left])))
        for row in rows if repeats else rows[:1]:
            row[left : left + width] = [text, *[SPANNED] * (width - 1)]


def _text(value: object) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Stored(repr(value).removesuffix(".0"))
    return tidy(str(value))


def _in_own_process(name: str, content: bytes) -> list[dict[str, Any]]:
    script = Path(__file__).with_name("workbook_process.py")
    command = [sys.executable, "-P", str(script), str(MAX_CELLS), str(MAX_UNPACKED_BYTES), str(_SECONDS)]
    with subprocess.Popen(command, stdin=PIPE, stdout=PIPE, stderr=PIPE, process_group=0) as process:
        _readers.add(process)
        try:
            sheets, complaint = process.communicate(content, _SECONDS)
            if process not in _readers:
                raise HcrlabError("The server is stopping.")
        except subprocess.TimeoutExpired:
            raise InputError(name, f"could not be read in {_SECONDS} s. Save the table alone, as CSV") from None
        finally:
            _readers.discard(process)
            process.kill()
    if b"PasswordError" in complaint or b"XLRDError: Workbook is encrypted" in complaint:
        raise InputError(name, _ENCRYPTED)
    if process.returncode:
        raise InputError(name, f"{_BEYOND}. Save the table alone, in a new workbook or as CSV")
    return list(json.loads(sheets))


def stop_readers() -> None:
    """End the processes that other threads are waiting on."""
    for process in _readers.copy():
        _readers.discard(process)
        process.kill()


def _with_errors_as_text(name: str, content: bytes) -> bytes:
    """The workbook packed again from files whose size has been checked."""
    files = unpack(name, content)
    if "xl/workbook.xml" not in files and b"spreadsheet" not in files.get("mimetype", b""):
        raise InputError(name, "is an archive, but not an xlsx or ods workbook. Save the table as xlsx or CSV")
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for path, part in files.items():
            if path == "content.xml":
                part = _ODS_CELL.sub(_ods_text_cell, part)
            elif path.endswith(".xml") and b"sheetData" in part:
                part = _XLSX_ERROR.sub(rb"\1str", part)
                part = _XLSX_UNSAVED.sub(rb'<c \1 t="str"><v>%b</v></c>' % UNSAVED.encode(), part)
            if path:
                archive.writestr(path, part)
    return packed.getvalue()


def _ods_text_cell(match: re.Match[bytes]) -> bytes:
    if b"table:formula" not in match[0]:
        return match[0]
    return _ODS_VALUE.sub(b"", match[0])[:-1] + b' office:value-type="string">'
