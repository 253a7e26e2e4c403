"""Which reader a source belongs to, told by its content."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Protocol

from hcrlab.errors import InputError
from hcrlab.importing import stock_synthesis
from hcrlab.importing.at_age import asap, lowestoft, r_files, taf
from hcrlab.importing.at_age.results import AtAgeResults
from hcrlab.importing.at_age.survey_masses import add_survey_masses
from hcrlab.importing.at_age.translation import source_run
from hcrlab.importing.files import Source
from hcrlab.importing.source import Files, SourceRun, TacOf


class Reader(Protocol):
    """A module."""

    def recognises(self, files: Files) -> bool: ...

    def read(self, files: Files, select: str | None) -> SourceRun | AtAgeResults: ...


# By what each reads, in words. The first that recognises a source reads it.
READERS: dict[str, Reader] = {
    "Stock Synthesis 3.24 and 3.30 (Report.sso)": stock_synthesis,
    "ASAP's .rdat": asap,
    "TAF or WHAM tables, with natage.csv and fatage.csv": taf,
    "a SAM fit or an FLStock, saved by R": r_files,
    "Lowestoft files, beside any of those": lowestoft,
}


def read_source(
    source: Source,
    select: str | None = None,
    tac_of: TacOf = "landings",
    survey_masses: Mapping[str, Source] | None = None,
) -> SourceRun:
    for reader in READERS.values():
        if reader.recognises(source.files):
            run = reader.read(source.files, select)
            if isinstance(run, AtAgeResults):
                add_survey_masses(run, survey_masses or {})
                run = source_run(run, tac_of)
            elif survey_masses or tac_of != "landings":
                option = "survey_masses" if survey_masses else "tac_of"
                raise InputError(option, f"this is for SAM, FLR, TAF and ASAP, and not for {run.program}")
            return replace(run, name=source.title(run.name))
    raise InputError(source.name, f"holds no assessment that hcrlab can read. It reads: {'; '.join(READERS)}")
