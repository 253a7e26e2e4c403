"""The one reader of people's tables."""

from hcrlab.reading.archive import unpack
from hcrlab.reading.keyed import Keyed, Series, by_age, by_year
from hcrlab.reading.limits import (
    MOST_AGES,
    MOST_BYTES,
    MOST_CELLS,
    MOST_COLUMNS,
    MOST_FILES,
    MOST_ROWS,
    MOST_SHEETS,
    MOST_UNPACKED_BYTES,
    MOST_YEARS,
)
from hcrlab.reading.matrix import Matrix, at_age_by_year
from hcrlab.reading.read import read_tables
from hcrlab.reading.table import Options, Row, Table
from hcrlab.reading.units import tonnes_in, unit_ending

__all__ = [
    "MOST_AGES",
    "MOST_BYTES",
    "MOST_CELLS",
    "MOST_COLUMNS",
    "MOST_FILES",
    "MOST_ROWS",
    "MOST_SHEETS",
    "MOST_UNPACKED_BYTES",
    "MOST_YEARS",
    "Keyed",
    "Matrix",
    "Options",
    "Row",
    "Series",
    "Table",
    "at_age_by_year",
    "by_age",
    "by_year",
    "read_tables",
    "tonnes_in",
    "unit_ending",
    "unpack",
]
