"""The performance table as a file. A format is one module."""

from collections.abc import Callable
from typing import NamedTuple

from hcrlab.errors import unknown
from hcrlab.exports.csv_table import to_csv
from hcrlab.exports.json_table import to_json
from hcrlab.exports.page import to_page
from hcrlab.exports.table import PerformanceTable
from hcrlab.exports.word import to_word
from hcrlab.exports.workbook import to_workbook

__all__ = ["FORMATS", "PerformanceTable", "format_for"]


class Format(NamedTuple):
    media_type: str
    write: Callable[[PerformanceTable], bytes]


FORMATS = {
    "csv": Format("text/csv; charset=utf-8", to_csv),
    "xlsx": Format("application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", to_workbook),
    "docx": Format("application/vnd.openxmlformats-officedocument.wordprocessingml.document", to_word),
    "html": Format("text/html; charset=utf-8", to_page),
    "json": Format("application/json", to_json),
}


def format_for(ending: str, field: str) -> Format:
    if ending.lower() not in FORMATS:
        raise unknown(field, "table format", ending, FORMATS)
    return FORMATS[ending.lower()]
