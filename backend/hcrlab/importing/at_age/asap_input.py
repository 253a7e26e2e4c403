"""ASAP 3's input file, which WHAM reads too. Beside WHAM's tables, only it has the spawning time and the surveys'."""

import math
import re

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.errors import InputError
from hcrlab.importing.at_age.asap import BIOMASS, FECUNDITY, time_of_year
from hcrlab.importing.at_age.results import AtAgeResults, SurveyAtAge, YearByAge
from hcrlab.importing.at_age.texts import starting_as, text_of
from hcrlab.importing.source import Files

_START = re.compile(r"\s*#\s*ASAP VERSION 3", re.I)


class _Numbers:
    """The file is one run of numbers, with comments between them."""

    def __init__(self, name: str, text: str) -> None:
        self.name, self._words = name, re.finditer(r"#.*|[^\s#]+", text)

    def take(self, *shape: int) -> Floats:
        numbers: list[float] = []
        while len(numbers) < math.prod(shape):
            if (word := next(self._words, None)) is None:
                raise InputError(self.name, "is cut off: it has fewer numbers than ASAP 3 reads")
            if word[0][0] != "#":
                try:
                    numbers.append(float(word[0]))
                except ValueError:
                    line = word.string.count("\n", 0, word.start()) + 1
                    raise InputError(f"{self.name}, line {line}", "has text where ASAP 3 reads a number") from None
        return np.reshape(numbers, shape)

    def count(self) -> int:
        if not 0 <= (number := float(self.take())) <= 9999 or number % 1:
            raise InputError(self.name, f"has {number:g} where ASAP 3 reads a year or a count")
        return int(number)


def add_input(results: AtAgeResults, files: Files) -> None:
    names = list(starting_as(files, _START.match))
    if len({text_of(files, name) for name in names[:10]}) > 1:
        raise InputError(names[0], "is one of several ASAP input files, which differ. Keep that of this run")
    if not names:
        return
    text = text_of(files, names[0])
    file = _Numbers(names[0], text)
    years, first, ages, fleets, blocks, surveys = (file.count() for _ in range(6))
    if (range(first, first + years), ages) != (results.years[:years], len(results.ages)):
        raise InputError(names[0], "has other years or ages than the numbers at age. Give the input file of this run")
    file.take(years, ages)  # natural mortality
    if file.count():
        raise InputError(names[0], FECUNDITY)
    time = float(file.take())
    results.tables.setdefault("spawning_time", np.full(results.tables["numbers"].shape, time))
    results.notes.taken.append(f"From {names[0]}: the spawning time, {time:g} into the year, and the surveys.")
    file.take(years, ages)  # maturity
    file.take(file.count() * years * ages + 2 * fleets + 4)  # masses, and what each is of
    file.take(fleets * years + blocks * (1 + 4 * (ages + 6)) + 3 * fleets + 4)  # selectivity, and options
    file.take(fleets, years, 3 * ages + 2)  # catches, discards and the shares released
    units, age_units, _, months, *_, used = file.take(10, surveys)
    file.take(surveys, ages + 6, 4)  # selectivity
    labels = re.findall(r"[^\s#].*", text.partition("# Survey Names")[2])
    for number, rows in enumerate(file.take(surveys, years, ages + 4)):  # year, value, CV, ages, sample size
        if used[number]:
            mass = results.tables["mass"][:years]
            sampled = np.where(rows[:, 3:-1] >= 0, rows[:, 3:-1], np.nan) / (
                mass if age_units[number] == BIOMASS else 1
            )
            total = (sampled * (mass if units[number] == BIOMASS else 1)).sum(axis=1, keepdims=True)
            numbers = YearByAge(
                results.years[:years], results.ages, np.where(rows[:, 1:2] > 0, sampled * rows[:, 1:2] / total, np.nan)
            )
            label = labels[number].strip() if len(labels) == surveys else f"Index {number + 1}"
            results.surveys.append(SurveyAtAge(label, time_of_year(float(months[number])), numbers))
