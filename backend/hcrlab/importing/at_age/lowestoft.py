"""Lowestoft files. They are an assessment's inputs, so they supply biology, catches and surveys beside its results."""

import re
from collections.abc import Collection
from pathlib import PurePosixPath

import numpy as np

from hcrlab.errors import InputError, quoted
from hcrlab.importing.at_age.results import AtAgeResults, Notes, SurveyAtAge, YearByAge
from hcrlab.importing.at_age.texts import starting_as, text_of
from hcrlab.importing.source import Files, SourceRun
from hcrlab.reading import lowestoft

MAX_LOWESTOFT_FILES = 60
# By what each holds: the usual endings of its name, and its codes. Names go first, as codes are often copied.
ROLES = {
    "landings": ("la", ()),
    "catch": ("ca|caton", (1, 24)),
    "landed_numbers": ("ln", ()),
    "discard_numbers": ("dn", (22,)),
    "catch_numbers": ("cn|canum", (2, 25)),
    "landed_mass": ("lw", ()),
    "discard_mass": ("dw", (23,)),
    "catch_mass": ("cw|weca", (3, 26)),
    "mass": ("sw|west", (4,)),
    "natural_mortality": ("nm|natmor", (5,)),
    "maturity": ("mo|matprop", (6,)),
    "fishing_before_spawning": ("pf|fprop", (7,)),
    "spawning_time": ("pm|mprop", (8,)),
    "landed_share": ("lf", ()),
    "discards": ("da", (21,)),
}


def _is_lowestoft(text: str) -> bool:
    return lowestoft.is_quantity(text) or lowestoft.is_surveys(text) or lowestoft.is_list_of_files(text)


def recognises(files: Files) -> bool:
    return any(starting_as(files, _is_lowestoft))


def read(files: Files, select: str | None) -> SourceRun:
    """It comes after the readers of results, and so meets only files that have none beside them."""
    raise InputError(
        next(starting_as(files, _is_lowestoft)),
        "Lowestoft files are an assessment's inputs, with no numbers or F at age. Bring them together with its "
        "results, in one folder: natage.csv and fatage.csv, an FLStock or a SAM fit. Or fit a model to these files: "
        "add them as tables under New fishery",
    )


def _limited(names: list[str]) -> list[str]:
    if len(names) > MAX_LOWESTOFT_FILES:
        raise InputError(names[0], f"is one of over {MAX_LOWESTOFT_FILES} Lowestoft files. Give those of one run")
    return names


def _role(name: str, code: int) -> str | None:
    stem = PurePosixPath(name).stem.lower()
    by_name = (role for role, (ending, _) in ROLES.items() if re.search(rf"({ending})(_[a-z]+)?$", stem))
    return next(by_name, None) or next((role for role, (_, codes) in ROLES.items() if code in codes), None)


def grids(files: Files, given: Collection[str], notes: Notes) -> dict[str, YearByAge]:
    """By role, but for those that other tables have given."""
    tables: dict[str, YearByAge] = {}
    names: dict[str, str] = {}
    for name in _limited(list(starting_as(files, lowestoft.is_quantity))):
        quantity = lowestoft.read_quantity(name, text_of(files, name))
        role, shape = _role(name, quantity.code), (len(quantity.years), len(quantity.ages))
        if role is None:
            notes.left_out.append(f"The Lowestoft file {quoted(name)}: neither its name nor its code says what it is.")
        elif role not in given:
            grid = YearByAge(quantity.years, quantity.ages, np.broadcast_to(np.array(quantity.rows, float), shape))
            first = tables.setdefault(role, grid)
            if first[:2] != grid[:2] or not np.array_equal(first.values, grid.values, equal_nan=True):
                raise InputError(name, f"{names[role]} also holds the {role.replace('_', ' ')}, and differs. Keep one")
            names.setdefault(role, name)
    if names:
        roles = "; ".join(f"{role.replace('_', ' ')}, {name}" for role, name in names.items())
        notes.taken.append(f"From Lowestoft files: {roles}.")
    return tables


def add_surveys(results: AtAgeResults, files: Files) -> None:
    """Unless the results came with surveys of their own."""
    if results.surveys:
        return
    for name in _limited(list(starting_as(files, lowestoft.is_surveys))):
        for survey in lowestoft.read_surveys(name, text_of(files, name)):
            numbers = YearByAge(survey.years, survey.ages, np.array(survey.rows, float))
            results.surveys.append(SurveyAtAge(survey.name, survey.timing, numbers))
