"""Which reader a source belongs to, told by its content."""

from dataclasses import replace
from typing import Protocol

from hcrlab.errors import InputError
from hcrlab.importing import stock_synthesis
from hcrlab.importing.at_age import asap, lowestoft, r_files, taf
from hcrlab.importing.files import Source
from hcrlab.importing.source import Files, SourceRun


class Reader(Protocol):
    """A module."""

    def recognises(self, files: Files) -> bool: ...

    def read(self, files: Files, select: str | None) -> SourceRun: ...


# By what each reads, in words. The first that recognises a source reads it.
READERS: dict[str, Reader] = {
    "Stock Synthesis 3.24 and 3.30 (Report.sso)": stock_synthesis,
    "ASAP's .rdat": asap,
    "TAF or WHAM tables, with natage.csv and fatage.csv": taf,
    "a SAM fit or an FLStock, saved by R": r_files,
    "Lowestoft files, beside any of those": lowestoft,
}


def read_source(source: Source, select: str | None = None) -> SourceRun:
    for reader in READERS.values():
        if reader.recognises(source.files):
            run = reader.read(source.files, select)
            return replace(run, name=source.title(run.name))
    raise InputError(source.name, f"holds no assessment that hcrlab can read. It reads: {'; '.join(READERS)}")
