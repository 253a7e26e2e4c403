"""A worksheet that takes whole rows. XlsxWriter spends ten microseconds on a cell, and a job has half a million."""

import io
from collections.abc import Sequence
from typing import Any

from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import CellStringTuple, Worksheet

MAX_CHARACTERS = 16_000  # Excel holds 32,767 UTF-16 units, and a character may take two

Value = str | float | bool | None


class LongSheet(Worksheet):  # type: ignore[misc]
    """For a workbook in `constant_memory` mode. XlsxWriter still makes the XML of each distinct text, and of styles."""

    def __init__(self) -> None:
        super().__init__()
        self._texts: dict[tuple[str, Any], str] = {}
        self._columns: list[str] = []

    def append(self, cells: Sequence[tuple[Value, Any]], height: float | None = None) -> None:
        """A row below the last, with a format for each cell. Text stays text. Numbers must be finite."""
        self._write_single_row(row := self.dim_rowmax + 1)  # which puts out any row that was written by cells
        self._check_dimensions(row, len(cells) - 1)
        if len(self._columns) < len(cells):
            self._columns = [f'<c r="{xl_col_to_name(column)}' for column in range(len(cells))]
        number = str(row + 1)
        parts = [f'<row r="{number}"', f' ht="{height:g}" customHeight="1">' if height else ">"]
        for start, (value, style) in zip(self._columns, cells, strict=False):
            if isinstance(value, str):
                rest = self._texts.get((value, style)) or self._text(value, style)
            elif value is None:
                rest = f'" s="{style._get_xf_index()}"/>'
            else:
                kind = ' t="b"' if isinstance(value, bool) else ""
                rest = f'" s="{style._get_xf_index()}"{kind}><v>{value:.16G}</v></c>'
            parts += start, number, rest
        self.fh.write("".join(parts) + "</row>")

    def _text(self, text: str, style: Any) -> str:
        """A cell's XML, after its address."""
        file, self.fh = self.fh, io.StringIO()  # type: ignore[has-type]
        self._write_cell(0, 0, CellStringTuple(text[:MAX_CHARACTERS], style))
        self._texts[text, style], self.fh = self.fh.getvalue().removeprefix('<c r="A1'), file
        return self._texts[text, style]
