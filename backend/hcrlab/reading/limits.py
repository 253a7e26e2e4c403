"""How much the reader takes. Each limit is well above real use."""

from hcrlab.errors import InputError

MOST_BYTES = 10_000_000
MOST_UNPACKED_BYTES = 50_000_000
MOST_FILES = 1_000  # in an archive
MOST_SHEETS = 100
MOST_ROWS = 100_000
MOST_COLUMNS = 2_000
MOST_CELLS = 1_000_000  # of a file, with the empty ones among them
MOST_YEARS = 500  # from the first to the last
MOST_AGES = 1_000  # or length bins
MOST_PROBLEMS = 200  # listed for one table


def check_size(name: str, content: bytes) -> None:
    if len(content) > MOST_BYTES:
        raise InputError(name, f"is larger than the limit of {MOST_BYTES // 1_000_000} MB")


def check_extent(source: str, rows: int = 0, columns: int = 0, cells: int = 0) -> None:
    for count, most, what in (
        (rows, MOST_ROWS, "rows"),
        (columns, MOST_COLUMNS, "columns"),
        (cells, MOST_CELLS, "cells"),
    ):
        if count > most:
            raise InputError(source, f"has more than the limit of {most:,} {what}")
