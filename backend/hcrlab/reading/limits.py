"""How much the reader takes. Each limit is well above real use."""

from hcrlab.errors import InputError

MAX_BYTES = 10_000_000
MAX_UNPACKED_BYTES = 50_000_000
MAX_FILES = 1_000  # in an archive
MAX_SHEETS = 100
MAX_ROWS = 100_000
MAX_COLUMNS = 2_000
MAX_CELLS = 1_000_000  # of a file, with the empty ones among them
MAX_YEARS = 500  # from the first to the last
MAX_AGES = 1_000  # or length bins
MAX_PROBLEMS = 200  # listed for one table


def check_size(name: str, content: bytes) -> None:
    if len(content) > MAX_BYTES:
        raise InputError(name, f"is larger than the limit of {MAX_BYTES // 1_000_000} MB")


def check_extent(source: str, rows: int = 0, columns: int = 0, cells: int = 0) -> None:
    for count, limit, what in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (cells, MAX_CELLS, "cells"),
    ):
        if count > limit:
            raise InputError(source, f"has more than the limit of {limit:,} {what}")
