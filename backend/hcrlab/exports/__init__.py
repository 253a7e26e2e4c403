"""The performance table as a file. A format is one module."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from hcrlab.engine.spec import SimulationSpec
from hcrlab.errors import unknown
from hcrlab.exports.brief import to_web_brief, to_word_brief
from hcrlab.exports.csv_table import to_csv
from hcrlab.exports.each_future import check_size
from hcrlab.exports.flr import to_flr
from hcrlab.exports.json_table import to_json
from hcrlab.exports.page import to_page
from hcrlab.exports.slick import to_slick
from hcrlab.exports.table import CompareView, PerformanceTable
from hcrlab.exports.word import to_word
from hcrlab.exports.workbook import to_workbook

__all__ = ["FORMATS", "CompareView", "PerformanceTable", "ending_of", "format_for"]


class Format(NamedTuple):
    media_type: str
    write: Callable[[PerformanceTable], bytes]
    each_future: bool = False  # whether it holds a value for every future, and not only summaries
    is_report: bool = False  # whether it opens with the finding, and so always has the baseline

    def check_size(self, futures: SimulationSpec, rules: int, view: CompareView) -> None:
        """`write` refuses the same, but only once the rules have been simulated."""
        if self.each_future:
            check_size(futures, rules, view)


WORD, PAGE = "application/vnd.openxmlformats-officedocument.wordprocessingml.document", "text/html; charset=utf-8"

FORMATS = {
    "csv": Format("text/csv; charset=utf-8", to_csv),
    "xlsx": Format("application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", to_workbook),
    "docx": Format(WORD, to_word, is_report=True),
    "html": Format(PAGE, to_page, is_report=True),
    "brief.docx": Format(WORD, to_word_brief, is_report=True),
    "brief.html": Format(PAGE, to_web_brief, is_report=True),
    "json": Format("application/json", to_json),
    "slick": Format("application/octet-stream", to_slick, each_future=True),
    "flr.csv": Format("text/csv; charset=utf-8", to_flr, each_future=True),
}


def format_for(ending: str, field: str) -> Format:
    if ending.lower() not in FORMATS:
        raise unknown(field, "table format", ending, FORMATS)
    return FORMATS[ending.lower()]


def ending_of(path: Path) -> str:
    """Of two parts where a format has such an ending, as in x.flr.csv."""
    double = "".join(path.suffixes[-2:]).removeprefix(".").lower()
    return double if double in FORMATS else path.suffix.removeprefix(".")
