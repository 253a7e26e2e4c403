"""The one reader of people's tables."""

from hcrlab.reading.archive import unpack
from hcrlab.reading.keyed import Keyed, KeyedSeries, by_age, by_year
from hcrlab.reading.limits import (
    MAX_AGES,
    MAX_BYTES,
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_FILES,
    MAX_ROWS,
    MAX_SHEETS,
    MAX_UNPACKED_BYTES,
    MAX_YEARS,
)
from hcrlab.reading.matrix import Matrix, at_age_by_year
from hcrlab.reading.read import read_tables
from hcrlab.reading.rows import Category, categories
from hcrlab.reading.table import Options, Table, TableRow
from hcrlab.reading.units import tonnes_in, unit_ending

__all__ = [
    "MAX_AGES",
    "MAX_BYTES",
    "MAX_CELLS",
    "MAX_COLUMNS",
    "MAX_FILES",
    "MAX_ROWS",
    "MAX_SHEETS",
    "MAX_UNPACKED_BYTES",
    "MAX_YEARS",
    "Category",
    "Keyed",
    "KeyedSeries",
    "Matrix",
    "Options",
    "Table",
    "TableRow",
    "at_age_by_year",
    "by_age",
    "by_year",
    "categories",
    "read_tables",
    "tonnes_in",
    "unit_ending",
    "unpack",
]
