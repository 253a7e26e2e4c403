"""A script: a workbook on standard input becomes its sheets as JSON. It imports nothing of hcrlab, to start fast."""

import io
import json
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import Any

MAX_MEMORY = 500_000_000
ZIP_SIGNATURE = b"PK\x03\x04"
Sheet = dict[str, Any]  # its `rows` are a function, so that a sheet that is too large is never laid out


def xlsx_or_ods(content: bytes) -> Iterator[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    for place, about in enumerate(book.sheets_metadata):
        sheet = book.get_sheet_by_index(place) if about.typ == SheetTypeEnum.WorkSheet else None
        height, width = (last + 1 for last in (sheet and sheet.end) or (-1, -1))
        yield {
            "name": about.name,
            "hidden": about.visible != SheetVisibleEnum.Visible,
            "height": height,
            "width": width,
            "rows": partial(sheet.to_python, skip_empty_area=False) if sheet else list,
            "merged": [[*start, *end] for start, end in (sheet and sheet.merged_cell_ranges) or []],
        }


def xls(content: bytes) -> Iterator[Sheet]:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), formatting_info=True, ragged_rows=True)

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#ERROR!")
        if cell.ctype == xlrd.XL_CELL_DATE:
            return str(xlrd.xldate_as_datetime(cell.value, book.datemode)).removesuffix(" 00:00:00")
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    def grid(filled: dict[tuple[int, int], object], height: int, width: int) -> list[list[object]]:
        return [[filled.get((row, column), "") for column in range(width)] for row in range(height)]

    for sheet in book.sheets():
        # Its own extent counts cells that have only a format.
        filled = {
            (row, column): value(cell)
            for row in range(sheet.nrows)
            for column, cell in enumerate(sheet.row(row))
            if cell.value != ""
        }
        height, width = (max((place[axis] + 1 for place in filled), default=0) for axis in (0, 1))
        yield {
            "name": sheet.name,
            "hidden": bool(sheet.visibility),
            "height": height,
            "width": width,
            "rows": partial(grid, filled, height, width),
            "merged": [[top, left, bottom - 1, right - 1] for top, bottom, left, right in sheet.merged_cells],
        }


def main(most_cells: int, most_letters: int, seconds: int) -> None:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_CPU, (seconds + 1, seconds + 1))  # in case its parent is killed
            resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY, MAX_MEMORY))
    content, sheets = sys.stdin.buffer.read(), list[Sheet]()
    for sheet in (xlsx_or_ods if content.startswith(ZIP_SIGNATURE) else xls)(content):
        most_cells -= sheet["height"] * sheet["width"]
        sheets.append(sheet | {"rows": sheet["rows"]() if most_cells >= 0 else []})
    text = json.dumps(sheets, default=str)
    if len(text) > most_letters:
        sys.exit(1)
    sys.stdout.write(text)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
