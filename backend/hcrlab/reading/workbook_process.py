"""A script: a workbook on standard input becomes its sheets as JSON. It imports nothing of hcrlab, to start fast."""

import io
import json
import sys
from contextlib import suppress

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

MAX_MEMORY = 500_000_000


def main(most_cells: int, most_letters: int, seconds: int) -> None:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_CPU, (seconds + 1, seconds + 1))  # in case its parent is killed
            resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY, MAX_MEMORY))
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets = []
    for place, about in enumerate(book.sheets_metadata):
        sheet = book.get_sheet_by_index(place) if about.typ == SheetTypeEnum.WorkSheet else None
        height, width = (last + 1 for last in (sheet and sheet.end) or (-1, -1))
        most_cells -= height * width
        rows = sheet.to_python(skip_empty_area=False) if sheet and most_cells >= 0 else []
        hidden = about.visible != SheetVisibleEnum.Visible
        sheets.append({"name": about.name, "hidden": hidden, "height": height, "width": width, "rows": rows})
    text = json.dumps(sheets, default=str)
    if len(text) > most_letters:
        sys.exit(1)
    sys.stdout.write(text)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
