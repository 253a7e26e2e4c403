"""Real advice from a rule on an assessment by age. The fishery holds the assessment, so no table is needed."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hcrlab.advice.data import Data, Given, LackingError, TableError
from hcrlab.advice.wording import tonnes
from hcrlab.engine.age_structured.conditioning import fbar_ages
from hcrlab.engine.scenario import assessed
from hcrlab.errors import InputError
from hcrlab.fishery import Fishery
from hcrlab.language import tr
from hcrlab.rules import Rule
from hcrlab.rules.at_age import AtAge

MOST_YEARS = 10  # that a forecast may bridge


def data_for(
    rule: Rule, fishery: Fishery, given: Given, last_tac: float | None = None, year: int | None = None,
    assessment: AtAge | None = None,
) -> Data:  # fmt: skip
    """For a rule on ages, the agreed TACs fill in what the table lacks, and by default the next TAC is set."""
    if not rule.needs_ages:
        if assessment is not None:
            raise InputError("assessment", tr("this has no effect in this rule"))
        return Data.of(fishery, given, last_tac, year)
    rule.check(fishery.context)
    notes: list[str] = []
    if assessment is None:
        assessment, notes = _of_the_fishery(fishery)
    elif (assessment.ages, assessment.fbar_ages, len(assessment.unfished)) != (
        fishery.context.ages,
        fbar_ages(fishery),
        1,
    ):
        raise InputError("assessment", tr("it must be one replicate, with the fishery's ages"))
    cells, reach = _cells(fishery, given)
    year = max(reach, fishery.context.first_advice_year, assessment.year + 1) if year is None else year
    if not assessment.year <= year <= assessment.year + MOST_YEARS:
        said = tr(
            "The TAC's year must be from {first} to {last}.", first=assessment.year, last=assessment.year + MOST_YEARS
        )
        raise TableError("year", said)
    if assessment.year - 1 == fishery.context.last_year:
        cells["catch"].setdefault(assessment.year - 1, float(fishery.history.catch[-1].sum()))
    for agreed_year, tac in enumerate(fishery.definition.management.agreed_tacs, fishery.first_projection_year):
        if agreed_year < year - (last_tac is not None) and agreed_year not in cells["tac"]:
            cells["tac"][agreed_year] = tac
            said = tr(
                "The TAC of {year} is taken from the fishery, as {tac}. Check it.", year=agreed_year, tac=tonnes(tac)
            )
            notes.append(said)
    years = sorted({known for values in cells.values() for known in values})
    data = Data.of(fishery, {"year": years, **{n: [*map(v.get, years)] for n, v in cells.items()}}, last_tac, year)
    if data.first_year > assessment.year:
        raise LackingError("data", tr("The rule needs the TAC of {year}.", year=assessment.year))
    return replace(data, at_age=assessment, notes=[*data.notes, *notes, *_on_the_lag(assessment, year)])


def _cells(fishery: Fishery, given: Given) -> tuple[dict[str, dict[int, float]], int]:
    """By series and year; and the year after them."""
    cells: dict[str, dict[int, float]] = {"catch": {}, "tac": {}}
    if all(value is None for name, values in given.items() if name != "year" for value in values):
        return cells, 0
    table = Data.of(fishery, given)
    for name, values in table.series.items():
        cells[name] = {table.first_year + int(row): float(values[row]) for row in np.flatnonzero(~np.isnan(values))}
    return cells, table.year


def _of_the_fishery(fishery: Fishery) -> tuple[AtAge, list[str]]:
    """An import's base run, or else the first reference model."""
    definition, reference = fishery.definition, fishery.choose_oms()
    om = definition.imported.base if definition.imported and definition.imported.base in reference else reference[0]
    fishery.require_fitted(om)
    model, notes = definition.translated(definition.oms[om].label), []
    if not (definition.imported or fishery.models[om].assessment):
        said = tr("The forecast starts from the model “{model}”, which is not an imported assessment.", model=model)
        notes.append(said)
    elif len(reference) > 1:
        notes.append(tr("The forecast starts from the model “{model}” alone.", model=model))
    return assessed(fishery, om), notes


def _on_the_lag(assessment: AtAge, year: int) -> Iterator[str]:
    if year > assessment.year + 1:
        yield tr(
            "The assessment's data end in {last}, but the simulations set the TAC of {year} with data to {usual}. "
            "Import a newer assessment if there is one.",
            last=assessment.year - 1,
            year=year,
            usual=year - 2,
        )
