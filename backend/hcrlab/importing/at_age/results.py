"""What a reader of tables by year and age gives. Values are in the source's own units, and NaN where it has none."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from hcrlab.arrays import Floats, ratio
from hcrlab.errors import InputError, quoted
from hcrlab.fishery.limits import OLDEST_AGE
from hcrlab.reading import MAX_YEARS

# Each quantity that a table may hold, in words.
QUANTITIES = {
    "numbers": "numbers",
    "fishing": "fishing mortality",
    "natural_mortality": "natural mortality",
    "mass": "stock mass",
    "maturity": "maturity",
    "spawning_time": "share of natural mortality before spawning",
    "fishing_before_spawning": "share of fishing before spawning",
    "catch_mass": "mass in the catch",
    "landed_mass": "mass in the landings",
    "discard_mass": "mass in the discards",
    "landed_share": "landed share",
}
Tables = dict[str, Floats]  # by quantity, each (year, age)


class YearByAge(NamedTuple):
    """A table with years and ages of its own."""

    years: Sequence[int]
    ages: Sequence[int]
    values: Floats  # (year, age)

    def on(self, years: range, ages: range) -> Floats:
        table = np.full((len(years), len(ages)), np.nan)
        rows = [row for row, year in enumerate(self.years) if year in years]
        columns = [column for column, age in enumerate(self.ages) if age in ages]
        places = np.ix_([self.years[row] - years.start for row in rows], [self.ages[c] - ages.start for c in columns])
        table[places] = self.values[np.ix_(rows, columns)]
        return table


@dataclass(frozen=True)
class SurveyAtAge:
    label: str
    timing: float
    numbers: YearByAge
    plus_group: bool = False  # its last age takes in the stock's older ones
    catchability: Floats | None = None  # (its age), if the source has estimated it
    mass: YearByAge | None = None  # kg, if it has its own


@dataclass(frozen=True)
class SourceIndex:
    """A survey as one series."""

    label: str
    timing: float
    measures: Literal["numbers", "mass"]
    values: Mapping[int, float]
    selectivity: Floats | None  # (age); None for the fishery's
    catchability: float | None = None  # by default the series sets it
    sigma: float = 0.0
    mass: Floats | None = None  # (year of the history, age), in kg, if it is not the stock's


class SourceCurve(NamedTuple):
    """Median recruits are a S / (1 + b S), or Ricker's a S exp(-b S)."""

    name: Literal["beverton-holt", "ricker"]
    a: float
    b: float
    sigma: float


class StatedUnits(NamedTuple):
    """The units that the source states."""

    numbers: str = ""
    mass: str = ""
    catch: str = ""


@dataclass
class Notes:
    taken: list[str] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


@dataclass
class AtAgeResults:
    name: str
    program: str
    place: str  # for errors
    years: range  # those of the numbers, which may run past the last catch
    ages: range
    tables: Tables
    tolerance: float
    plus_group: bool | None = None  # None if the source does not say
    pulse: bool = False  # the catch is taken in mid-year, and F stands for -ln(1 - harvest rate)
    catch: Floats | None = None  # (year): as recorded, with the discards
    landings: Floats | None = None  # (year)
    ssb: Floats | None = None  # (year), if the source states it
    labels: StatedUnits = field(default_factory=StatedUnits)
    units_certain: bool = False  # someone chose them, so they are not worked out
    mean_f_ages: tuple[int, int] | None = None
    surveys: list[SurveyAtAge] = field(default_factory=list)
    indices: list[SourceIndex] = field(default_factory=list)
    curve: SourceCurve | None = None
    points: dict[str, float] = field(default_factory=dict)  # any of its "limit", "fmsy" and "trigger"
    covariances: dict[int, Floats] = field(default_factory=dict)  # by year, (age, age): of ln N
    survival_sigma: Floats | None = None  # (age)
    iterations: Tables = field(default_factory=dict)  # each (iteration, year, age); `tables` has their medians
    notes: Notes = field(default_factory=Notes)

    def caught_share(self, fishing: Floats, mortality: Floats) -> Floats:
        """Of the numbers as the year starts: by Baranov's equation, or for a pulse by Pope's."""
        if self.pulse:
            return np.exp(-mortality / 2) * -np.expm1(-fishing)
        return fishing / (fishing + mortality) * -np.expm1(-fishing - mortality)


def on_ages(grids: Mapping[str, YearByAge], years: range, ages: range, notes: Notes) -> Tables:
    """Each table on the years and ages of the numbers."""
    if older := [QUANTITIES[name] for name in QUANTITIES if name in grids and max(grids[name].ages) > ages[-1]]:
        notes.warnings.append(
            f"The numbers end at age {ages[-1]}, so older ages are dropped from the {', '.join(older)}. "
            f"A plus group has the values of age {ages[-1]}."
        )
    return {name: grid.on(years, ages) for name, grid in grids.items()}


def consecutive(place: str, what: Literal["year", "age"], labels: Iterable[str | float]) -> range:
    """Years or ages, from their labels. That of a plus group may end in +."""
    numbers = []
    for label in labels:
        try:
            numbers.append(float(str(label).rstrip("+")))
        except ValueError:
            raise InputError(place, f"the {what} {quoted(label)} is not a number") from None
    highest, most = (9998, MAX_YEARS) if what == "year" else (OLDEST_AGE, OLDEST_AGE + 1)
    if not 0 < len(numbers) <= most or not all(0 <= number <= highest for number in numbers):
        raise InputError(place, f"needs 1 to {most} {what}s, from 0 to {highest}")
    span = range(int(numbers[0]), int(numbers[0]) + len(numbers))
    if list(span) != numbers:
        raise InputError(place, f"its {what}s must be whole, and follow one another with no gap")
    return span


def mean_by(values: Floats, weights: Floats) -> Floats:
    """Over the first axis, such as fleets. NaN where no known value has any weight."""
    weights = np.where(np.isfinite(values) & (weights > 0), weights, 0.0)
    return ratio((np.where(weights > 0, values, 0.0) * weights).sum(axis=0), weights.sum(axis=0), otherwise=np.nan)


def landed_share(landed: Floats, discarded: Floats, caught: Floats) -> Floats:
    """From numbers. The discards' serve only where the catch's are missing: they are often a mere stand-in."""
    whole = np.where(caught > 0, caught, landed + discarded) * (landed > 0).any(axis=1, keepdims=True)
    return np.minimum(ratio(landed, np.nan_to_num(whole), otherwise=np.nan), 1.0)


def spawners(tables: Tables) -> Floats:
    """(year): Σ N w m exp(-F p - M q), with p and q the shares of F and M before spawning."""
    share = tables["fishing_before_spawning"]
    before = (
        np.where(share == 0, 0.0, tables["fishing"] * share) + tables["natural_mortality"] * tables["spawning_time"]
    )
    ssb: Floats = (tables["numbers"] * tables["mass"] * tables["maturity"] * np.exp(-before)).sum(axis=1)
    return ssb


def caught(results: AtAgeResults, tables: Tables) -> tuple[Floats, Floats]:
    """The mass that is landed and that discarded, each (year)."""
    numbers = tables["numbers"] * results.caught_share(tables["fishing"], tables["natural_mortality"])
    share = tables["landed_share"]
    landed, discarded = numbers * share * tables["landed_mass"], numbers * (1 - share) * tables["discard_mass"]
    return landed.sum(axis=1), discarded.sum(axis=1)


def half_unit(table: Floats, fewest_places: int = 1) -> float:
    """Half the last decimal place that a table prints; 0 if it has every digit."""
    places = (places for places in range(fewest_places, 12) if np.allclose(table, table.round(places), 0, 1e-13))
    return 0.5 * 10.0 ** -next(places, np.inf)


def rounding_error(tables: Tables) -> float:
    """The most that the spawning biomass of a year can be out, as a share, for the decimals that the tables print."""
    factors = [np.nan_to_num(tables[name]) for name in ("numbers", "mass", "maturity")]
    halves = [half_unit(factors[0], fewest_places=0), half_unit(factors[1]), half_unit(factors[2])]
    # Masses and maturity are inputs, and so exact, unless they were rounded for a report.
    highest = (factors[0] + halves[0]) * (factors[1] + min(halves[1], 5e-4)) * (factors[2] + min(halves[2], 5e-4))
    return float(ratio(highest.sum(axis=1), np.prod(factors, axis=0).sum(axis=1), otherwise=1.0).max() - 1)
