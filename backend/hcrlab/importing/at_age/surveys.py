"""A source's surveys as the fishery's indices, each of which is one series."""

import re
import unicodedata
from collections.abc import Collection
from typing import Any

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.errors import InputError, printable, quoted
from hcrlab.fishery.limits import MAX_INDICES
from hcrlab.fishery.tables import Columns
from hcrlab.importing.at_age.results import AtAgeResults, SourceIndex, SurveyAtAge, Tables, YearByAge, mean_by
from hcrlab.importing.at_age.units import Units

FEWEST_VALUES = 3


def indices_of(
    results: AtAgeResults, tables: Tables, years: range, units: Units, fleet: str
) -> tuple[dict[str, Any], Columns]:
    """The `indices` section, and their columns of the history. `tables` are of `years`, in thousands and kg."""
    sections: dict[str, Any] = {}
    columns: Columns = {}
    for index in (*results.indices, *(_summed(survey, results, tables, years, units) for survey in results.surveys)):
        seen = [year for year in years if 0 < index.values.get(year, 0) < np.inf]
        if len(seen) < FEWEST_VALUES or not 0 <= index.timing <= 1 or len(sections) == MAX_INDICES:
            why = f"is beyond the limit of {MAX_INDICES}" if len(sections) == MAX_INDICES else "has no time of year"
            why = f"has under {FEWEST_VALUES} whole years in the history" if len(seen) < FEWEST_VALUES else why
            results.notes.left_out.append(f"The survey {quoted(index.label)}, which {why}.")
            continue
        name, label = index_name(index.label, sections), printable(index.label).strip()[:80]
        section = {"label": label or name, "survey": name, "timing": index.timing, "measures": index.measures}
        at_age = {"like": f"fleets.{fleet}"} if index.selectivity is None else {"at_age": index.selectivity.tolist()}
        sections[name] = section | {"selectivity": at_age, "sigma": index.sigma}
        if index.mass is not None:
            sections[name]["mass"] = dict(zip(map(str, years), index.mass.tolist(), strict=True))
        if index.catchability:
            scale = units.numbers * (units.mass if index.measures == "mass" else 1)
            sections[name] |= {"catchability": index.catchability / scale, "scale_from_data": False}
        columns[name] = [index.values[year] if year in seen else None for year in years]
    return sections, columns


def index_name(label: str, taken: Collection[str] = ()) -> str:
    plain = unicodedata.normalize("NFKD", label).encode("ascii", "ignore").decode().lower()
    stem = re.sub(r"^[^a-z]+|_cv$", "", "_".join(re.findall(r"[a-z0-9]+", plain))[:30]).strip("_")
    stem = f"survey_{stem}".strip("_") if re.match(r"(year|tac|)$|catch|harvest", stem) else stem
    return next(name for name in (stem, *(f"{stem}_{n}" for n in range(2, len(taken) + 3))) if name not in taken)


def _summed(survey: SurveyAtAge, results: AtAgeResults, tables: Tables, years: range, units: Units) -> SourceIndex:
    """Several ages are weighed by its own masses or the stock's and added up, in the years that have them all."""
    ages, grid = results.ages, survey.numbers
    observed = grid.on(years, ages)
    older = range(ages.stop, max(grid.ages) + 1)
    if older and results.plus_group:
        observed[:, -1] += np.nansum(grid.on(years, older), axis=1)
    surveyed = np.flatnonzero((observed > 0).any(axis=0))
    if not surveyed.size:
        return SourceIndex(survey.label, survey.timing, "numbers", {}, None)
    observed, oldest = observed[:, surveyed], surveyed[-1]
    last = len(ages) if survey.plus_group else oldest + 1
    total = tables["fishing"] + tables["natural_mortality"]
    present = tables["numbers"] * np.exp(-total * survey.timing)
    mass = tables["mass"].copy()
    if survey.plus_group:
        mass[:, oldest] = mean_by(mass[:, oldest:].T, present[:, oldest:].T)
        present[:, oldest] = present[:, oldest:].sum(axis=1)
    if survey.mass is not None:
        mass[:, surveyed] = _own_masses(survey.label, survey.mass, results, years, [ages[c] for c in surveyed])
        mass[:, oldest:last] = mass[:, [oldest]]
    catchability: Floats = np.zeros(len(ages))
    if survey.catchability is None:
        logs = np.log(observed / present[:, surveyed] * units.numbers)
        catchability[surveyed] = np.nan_to_num(np.exp(mean_by(logs, np.ones_like(logs))))
        how = "The source has no catchabilities for it, so each age's is the geometric mean of index over stock."
    else:
        catchability[surveyed] = survey.catchability[[grid.ages.index(ages[column]) for column in surveyed]]
        how = "Each age has the source's catchability."
    catchability[oldest:last] = catchability[oldest]
    if not 0 < catchability.max() < np.inf:
        return SourceIndex(survey.label, survey.timing, "numbers", {}, None)
    weighed = len(surveyed) > 1 or survey.mass is not None
    values = (observed * (mass[:, surveyed] / units.mass if weighed else 1)).sum(axis=1)
    what = f"the numbers at age {ages[oldest]}"
    if weighed:
        whose = "the stock's" if survey.mass is None else "its own"
        what = f"one index of biomass: ages {ages[surveyed[0]]} to {ages[oldest]} at {whose} masses"
    results.notes.taken.append(f"The survey {quoted(survey.label)}, as {what}. {how}")
    return SourceIndex(
        survey.label,
        survey.timing,
        "mass" if weighed else "numbers",
        dict(zip(years, values.tolist(), strict=True)),
        catchability / catchability.max(),
        None if survey.catchability is None else float(catchability.max()),
        mass=None if survey.mass is None else mass,
    )


def _own_masses(label: str, given: YearByAge, results: AtAgeResults, years: range, ages: list[int]) -> Floats:
    """(year, surveyed age). Where a year has none, it is that age's mean."""
    table = given.on(years, results.ages)[:, np.array(ages) - results.ages.start]
    mean = mean_by(table, np.where(table > 0, 1.0, 0.0))
    for age in np.array(ages)[np.isnan(mean)][:1]:
        raise InputError("survey_masses", f"those of {quoted(label)} have no age {age} in {years[0]} to {years[-1]}")
    if gaps := int((~(table > 0)).any(axis=1).sum()):
        results.notes.assumed.append(
            f"The masses of the survey {quoted(label)} are missing in {gaps} years. They are there each age's mean."
        )
    return np.where(table > 0, table, mean)
