"""The units of a source's numbers, masses and catches. Labels are often wrong, so the catch has the last word."""

import math
from typing import NamedTuple

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.errors import InputError, quoted
from hcrlab.importing.at_age.results import AtAgeResults
from hcrlab.reading import tonnes_in

THOUSANDS = {
    **dict.fromkeys(("1", "individuals"), 1e-3),
    **dict.fromkeys(("thousands", "thousand", "1000", "10^3", "1e3", "1e+03", "000s"), 1.0),
    **dict.fromkeys(("millions", "million", "1000000", "10^6", "1e6", "1e+06"), 1e3),
    **dict.fromkeys(("billions", "10^9", "1e9", "1e+09"), 1e6),
}
WIDEST_GAP = 3.0  # between the usual year's catch and the one that the tables give, as a factor
HEAVIEST = 1000.0  # kg: an assessed fish that seems to weigh more is in grams
SMALL_CATCH = 100.0  # t


class Units(NamedTuple):
    """What takes the source's values to thousands, kg and tonnes."""

    numbers: float
    mass: float
    catch: float


def units_of(results: AtAgeResults, modelled: Floats, recorded: Floats) -> Units:
    """From each year's catch by the source's numbers, F and masses, beside the one that it records."""
    labels, notes = results.labels, results.notes
    tonnes = tonnes_in(labels.mass)
    numbers, mass = THOUSANDS.get(labels.numbers.lower()), tonnes and float(f"{tonnes * 1000:.12g}")
    catch, known = tonnes_in(labels.catch), (modelled > 0) & (recorded > 0)
    usual_mass = 1e-3 if np.nanmax(results.tables["mass"]) > HEAVIEST else 1.0
    if not known.any():
        units = Units(numbers or 1.0, mass or usual_mass, 1.0)
        notes.warnings.append(f"The source records no catch by which to check its units. {_in_words(units)}")
        return units
    times = float(np.median(modelled[known] / recorded[known]))
    if numbers and mass and catch and 1 / WIDEST_GAP < times * numbers * mass / catch < WIDEST_GAP:
        units = Units(numbers, mass, catch)
        notes.taken.append(f"The units as labelled, which the catch bears out. {_in_words(units)}")
        return units
    power = round(math.log(times, 1000)) if 1e-7 < times < 1e7 and not results.units_certain else 0
    if not 1 / WIDEST_GAP < times / 1000.0**power < WIDEST_GAP:
        problem = (
            f"numbers, fishing mortality and masses give {times:.3g} times its recorded catch. "
            "Check the units of the numbers, the masses and the catch"
        )
        if not results.units_certain:
            raise InputError(results.place, f"its {problem}")
        notes.warnings.append(f"The source's {problem}.")
        return Units(1.0, 1.0, 1.0)
    mass = mass if mass and power > 0 else usual_mass
    units = Units(float(f"{1000.0**-power / mass:.12g}"), mass, 1.0)
    said = f"The units are worked out from the catch, which is taken to be in tonnes. {_in_words(units)}"
    stated = (numbers, tonnes and tonnes * 1000, catch)
    pairs = zip(labels, stated, units, strict=True)
    if wrong := [quoted(label) for label, factor, ours in pairs if factor and not math.isclose(factor, ours)]:
        notes.warnings.append(f"The source's label {' and '.join(wrong)} does not agree with its catch. {said}")
    else:
        notes.assumed.append(said)
    if (usual := float(np.median(recorded[known]))) < SMALL_CATCH:
        notes.warnings.append(
            f"The usual catch is only {usual:.3g}. If that is in thousands of tonnes, so is every tonnage here."
        )
    return units


def _in_words(units: Units) -> str:
    numbers = {1e-3: "single fish", 1.0: "thousands", 1e3: "millions"}.get(
        units.numbers, f"{units.numbers:g} thousands"
    )
    mass = {1e-3: "grams", 1.0: "kg"}.get(units.mass, f"units of {units.mass:g} kg")
    catch = "" if units.catch == 1 else f" Its catch is in units of {units.catch:g} t."
    return f"The source's numbers are read as {numbers}, and its masses as {mass}.{catch}"
