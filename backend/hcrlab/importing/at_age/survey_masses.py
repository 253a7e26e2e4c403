"""A file of a survey's own masses at age, which an assessment in numbers does not hold."""

from collections.abc import Mapping
from dataclasses import replace

from hcrlab.errors import InputError, unknown
from hcrlab.importing.at_age import flr, r_files, taf
from hcrlab.importing.at_age.results import AtAgeResults, YearByAge
from hcrlab.importing.at_age.surveys import index_name
from hcrlab.importing.at_age.texts import content_of
from hcrlab.importing.files import Source
from hcrlab.reading import read_tables


def add_survey_masses(results: AtAgeResults, masses: Mapping[str, Source]) -> None:
    """Each survey is known by its label in the source, or by its index's name."""
    for wanted, source in masses.items():
        places = [n for n, survey in enumerate(results.surveys) if wanted in (survey.label, index_name(survey.label))]
        if not places:
            if not results.surveys:
                raise InputError("survey_masses", "the source has no survey by age")
            raise unknown("survey_masses", "survey", wanted, [survey.label for survey in results.surveys])
        results.surveys[places[0]] = replace(results.surveys[places[0]], mass=_table(source, results.years))


def _table(source: Source, years: range) -> YearByAge:
    if len(source.files) != 1:
        raise InputError(source.name, "a survey's masses must be one file: a table by year and age, or an FLQuant")
    (name,) = source.files
    if not r_files.recognises(source.files):
        return taf.grid_of(read_tables(name, content_of(source.files, name))[0], years)
    quantities = [part for _, part in r_files.objects_in(source.files) if "FLQuant" in part.classes]
    if len(quantities) != 1:
        raise InputError(name, f"holds {len(quantities)} FLQuants, and a survey's masses must be just one")
    return flr.grid_of(quantities[0])
