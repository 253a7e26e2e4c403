"""FLR's FLStock: an S4 object whose slots are arrays of age, year, unit, season, area and iteration."""

import re
import warnings
from collections.abc import Iterable

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.errors import InputError, quoted
from hcrlab.importing.at_age.r_value import RPart
from hcrlab.importing.at_age.results import AtAgeResults, StatedUnits, SurveyAtAge, YearByAge, consecutive, landed_share

SLOTS = {
    "numbers": "stock.n",
    "fishing": "harvest",
    "natural_mortality": "m",
    "mass": "stock.wt",
    "maturity": "mat",
    "spawning_time": "m.spwn",
    "fishing_before_spawning": "harvest.spwn",
    "catch_mass": "catch.wt",
    "landed_mass": "landings.wt",
    "discard_mass": "discards.wt",
}
DRAWN = ("numbers", "fishing", "natural_mortality", "mass", "maturity")
UNSUPPORTED = ("units, such as sexes", "seasons", "areas")
POINTS = {"blim": "limit", "fmsy": "fmsy", "btrigger": "trigger", "msybtrigger": "trigger"}
TOLERANCE = 1e-6
AVERAGED_YEARS = range(2, 11)  # over which a forecast may have averaged its masses


def is_stock(part: RPart) -> bool:
    """By its slots, since packages derive classes of their own."""
    return all(slot in part.value.attributes for slot in SLOTS.values())


def has_results(stock: RPart) -> bool:
    slots = (stock.attribute(slot).value.numbers for slot in ("stock.n", "harvest"))
    return all(numbers is not None and (numbers > 0).any() for numbers in slots)


def _iterations(quantity: RPart, ages: int | None = None, years: int | None = None) -> Floats:
    """(iteration, year, age)."""
    array = quantity.array(ages, years, None, None, None, None)
    for size, what in zip(array.shape[2:], UNSUPPORTED, strict=False):
        if size > 1:
            raise InputError(quantity.place, f"has {size} {what}, which are not supported. Merge them with simplify()")
    return array[:, :, 0, 0, 0].T


def _median(iterations: Floats) -> Floats:
    with warnings.catch_warnings(action="ignore"):  # of a value that every iteration lacks
        return iterations[0] if len(iterations) == 1 else np.nanmedian(iterations, axis=0)


def _unit(quantity: RPart) -> str:
    return "".join(quantity.attribute("units").value.texts[:1]).strip()


def read_stock(name: str, stock: RPart) -> AtAgeResults:
    numbers, harvest = stock.attribute("stock.n"), stock.attribute("harvest")
    if not has_results(stock):
        raise InputError(
            stock.place, "has no numbers or F at age: it is an assessment's input. Save it with its results"
        )
    if _unit(harvest).lower() not in ("f", "na", ""):
        raise InputError(harvest.place, f'is in {quoted(_unit(harvest))}. Only fishing mortality, "f", is supported')
    if numbers.labels(0) == ["all"] or numbers.attribute("dimnames").names[:1] in (["len"], ["length"]):
        raise InputError(numbers.place, "is by length, or of all ages together. Only stocks by age are supported")
    ages, years = (
        consecutive(numbers.place, "age", numbers.labels(0)),
        consecutive(numbers.place, "year", numbers.labels(1)),
    )

    def median(slot: str, count: int = len(ages)) -> Floats:
        return _median(_iterations(stock.attribute(slot), count, len(years)))

    every = {quantity: _iterations(stock.attribute(SLOTS[quantity]), len(ages), len(years)) for quantity in DRAWN}
    varying = {quantity: table for quantity, table in every.items() if (np.abs(table - _median(table)) > 0).any()}
    if len({len(table) for table in varying.values()}) > 1:
        raise InputError(stock.place, "its slots have different numbers of iterations")
    tables = {quantity: median(slot) for quantity, slot in SLOTS.items()}
    parts = {part: median(f"{part}.n") for part in ("landings", "discards", "catch")}
    tables["landed_share"] = landed_share(*parts.values())

    def total(part: str) -> Floats:
        stated, products = median(part, 1)[:, 0], np.nansum(parts[part] * median(f"{part}.wt"), axis=1)
        return np.where(stated > 0, stated, np.where(products > 0, products, stated))

    limits = stock.attribute("range")
    first, last, plus_group = (next(iter(limits.named(key)), np.nan) for key in ("minfbar", "maxfbar", "plusgroup"))
    landings, catch = total("landings"), total("catch")
    results = AtAgeResults(
        name, "FLR", stock.place, years, ages, tables, TOLERANCE,
        plus_group=True if plus_group == ages[-1] else None,
        catch=np.where(catch > 0, catch, np.where(landings > 0, landings + np.nan_to_num(total("discards")), catch)),
        landings=landings if (landings > 0).any() else None,
        labels=StatedUnits(_unit(numbers), _unit(stock.attribute("stock.wt")), _unit(stock.attribute("catch"))),
        mean_f_ages=(int(first), int(last)) if np.isfinite([first, last]).all() else None,
        points=points_in(map(stock.attribute, stock.value.attributes)),
        iterations=varying,
    )  # fmt: skip
    if results.landings is None:
        del tables["landed_share"]
    if _unit(harvest).lower() != "f":
        results.notes.assumed.append("The stock's harvest has no unit: it is taken as fishing mortality.")
    _mark_forecast(results)
    return results


def _mark_forecast(results: AtAgeResults) -> None:
    """FLR fills a forecast's years as it does the past's. They show by catch masses that average the years before."""
    mass, count = results.tables["catch_mass"], len(results.years)
    assert results.catch is not None
    end = int(np.flatnonzero(results.catch > 0).max(initial=0))
    first = end
    while first > 0 and np.allclose(mass[first - 1], mass[end], rtol=1e-9, atol=0):
        first -= 1
    windows = (mass[first - length : first] for length in AVERAGED_YEARS if length <= first)
    if any(np.allclose(window.mean(axis=0), mass[first], rtol=1e-9, atol=0) for window in windows):
        results.catch = np.where(np.arange(count) < first, results.catch, np.nan)
        results.notes.warnings.append(
            f"From {results.years[first]} the masses in the catch are a mean of the years before. So that is taken "
            f"as a forecast, and the history ends in {results.years[first - 1]}."
        )


def points_in(parts: Iterable[RPart]) -> dict[str, float]:
    """The first of each of POINTS that is in an FLPar, a named vector, a list or a data frame."""
    points: dict[str, float] = {}
    for part in parts:
        numbers = part.value.numbers
        for place, name in enumerate(part.names or part.labels(0)):
            if point := POINTS.get(re.sub("[^a-z]", "", name.lower())):
                values = part[name].value.numbers if numbers is None else numbers[place:]
                if values is not None and values.size and 0 < values[0] < (10 if point == "fmsy" else 1e15):
                    points.setdefault(point, float(values[0]))
    return points


def is_survey(part: RPart) -> bool:
    return {"index", "index.var", "range"} <= part.value.attributes.keys()


def add_survey(results: AtAgeResults, name: str, survey: RPart) -> None:
    """An FLIndex."""
    index = survey.attribute("index")
    if not all(label.isascii() and label.isdigit() for label in index.labels(0)):
        results.notes.left_out.append(f"The survey {quoted(name)}, which is not by age.")
        return
    start, end = (next(iter(survey.attribute("range").named(key)), np.nan) for key in ("startf", "endf"))
    results.surveys.append(SurveyAtAge(name, float(start + end) / 2, grid_of(index)))


def grid_of(quantity: RPart) -> YearByAge:
    """An FLQuant by age, in which a value below zero is a missing one."""
    ages = consecutive(quantity.place, "age", quantity.labels(0))
    years = consecutive(quantity.place, "year", quantity.labels(1))
    values = _median(_iterations(quantity, len(ages), len(years)))
    return YearByAge(years, ages, np.where(values >= 0, values, np.nan))
