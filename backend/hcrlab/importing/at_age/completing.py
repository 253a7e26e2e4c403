"""Which of a source's years are its history, and what stands in for the values that it lacks."""

from dataclasses import dataclass

import numpy as np

from hcrlab.arrays import Bools, Floats
from hcrlab.errors import InputError
from hcrlab.importing.at_age.results import QUANTITIES, AtAgeResults, Notes, Tables, mean_by

RECENT_YEARS = 3  # whose mean holds in the future, as is usual in ICES forecasts
FEWEST_YEARS = 3
REQUIRED = ("numbers", "fishing", "natural_mortality", "mass", "maturity")
SPAWNING = ("spawning_time", "fishing_before_spawning")
HIGHEST = {"fishing": 20.0, "natural_mortality": 5.0, "spawning_time": 1.0, "landed_share": 1 + 1e-9}
HIGHEST |= {"maturity": 1.1, "fishing_before_spawning": 2.0}  # real assessments have these above 1
LEAST_MORTALITY = 1e-9  # the engine divides by it


@dataclass(frozen=True)
class CompletedResults:
    """Every quantity, with no value missing. The tables may have one more year than the history, to start from."""

    history: range
    years: range
    tables: Tables
    assessed: range  # the years whose spawning stock follows from the source's own values alone
    forecast: bool  # whether the source has an F for the year after the history


def completed(results: AtAgeResults) -> CompletedResults:
    tables = {name: np.full(results.tables["numbers"].shape, np.nan) for name in QUANTITIES}
    tables |= {name: table.copy() for name, table in results.tables.items()}
    _check_ranges(results, tables)
    _fill_what_cannot_matter(results, tables)
    rows = _history_rows(results, tables)
    history, following = results.years[rows], rows.stop
    goes_on = following < len(results.years) and bool(np.isfinite(tables["numbers"][following, 1:]).all())
    tables = {name: table[rows.start : following + goes_on] for name, table in tables.items()}
    if len(results.years) > following + goes_on:
        later = _span(results.years[following + goes_on :])
        results.notes.left_out.append(f"The source's values for {later}, which come after its last year of catch.")
    _fill_catch(results.notes, tables, len(history))
    forecast, assessed = False, history
    if goes_on:
        forecast = bool(np.isfinite(tables["fishing"][-1]).all())
        needed = [name for name in (*REQUIRED, *SPAWNING) if name != "fishing" or tables[SPAWNING[1]][-1].any()]
        if all(np.isfinite(tables[name][-1]).all() for name in needed) and tables["numbers"][-1, 0] > 0:
            assessed = range(history.start, history.stop + 1)
        _fill_start(results.notes, tables, history.stop)
    tables["natural_mortality"] = np.maximum(tables["natural_mortality"], LEAST_MORTALITY)
    _bound_shares(results.notes, tables)
    years = range(history.start, history.stop + goes_on)
    return CompletedResults(history, years, tables, assessed, forecast and assessed == years)


def _span(years: range) -> str:
    return f"{years[0]} to {years[-1]}" if len(years) > 1 else str(years[0])


def _refuse_first(results: AtAgeResults, name: str, wrong: Bools, problem: str) -> None:
    for row, column in np.argwhere(wrong)[:1]:
        where = f"{QUANTITIES[name]} of {results.years[row]} at age {results.ages[column]}"
        raise InputError(results.place, f"the {where} {problem}")


def _check_ranges(results: AtAgeResults, tables: Tables) -> None:
    if len(results.ages) < 2:
        raise InputError(results.place, "has only one age. A model of biomass alone is not supported")
    for name in REQUIRED:
        if np.isnan(tables[name]).all():
            raise InputError(results.place, f"has no {QUANTITIES[name]} at age")
    for name, table in tables.items():
        highest = HIGHEST.get(name, 1e15)
        _refuse_first(results, name, (table < 0) | (table > highest), f"is not between 0 and {highest:g}")


def fill_youngest(results: AtAgeResults, tables: Tables) -> None:
    """They are often left blank where they are not fished, or not mature."""
    for name in ("fishing", "maturity"):
        known = np.isfinite(tables[name])
        if blank := int(known.any(axis=0).argmax()):
            tables[name][known.any(axis=1), :blank] = 0.0
            ages = _span(results.ages[:blank])
            results.notes.assumed.append(f"The source has no {QUANTITIES[name]} at age {ages}: it is taken as 0.")


def _fill_what_cannot_matter(results: AtAgeResults, tables: Tables) -> None:
    fill_youngest(results, tables)
    if all(np.isnan(tables[name]).all() for name in SPAWNING):
        results.notes.assumed.append("The source gives no spawning time: the stock spawns as the year starts.")
        tables["spawning_time"][:] = 0.0
    for name, other in (SPAWNING, SPAWNING[::-1]):
        if np.isnan(tables[name]).all():
            tables[name] = tables[other].copy()
    mass = tables["mass"]
    idle = ~(mass > 0) & (tables["numbers"] * tables["maturity"] == 0) & np.isfinite(mass).any(axis=1, keepdims=True)
    tables["mass"] = np.where(idle, np.nan_to_num(_mean_at_age(mass)), mass)


def _mean_at_age(mass: Floats) -> Floats:
    return mean_by(mass, np.where(mass > 0, 1.0, 0.0))


def _history_rows(results: AtAgeResults, tables: Tables) -> slice:
    """From the first year with every value to the last with a catch."""
    fished = np.isfinite(tables["fishing"]).all(axis=1)
    recorded = results.landings if results.catch is None or not (results.catch > 0).any() else results.catch
    if recorded is not None and (recorded > 0).any():
        fished &= (recorded > 0) | ((recorded == 0) & (tables["fishing"].max(axis=1) < 1e-3))
    stop = int(np.flatnonzero(fished).max(initial=-1)) + 1
    needed = (*REQUIRED, *SPAWNING)
    start = int(np.all([np.isfinite(tables[name]).all(axis=1) for name in needed], axis=0).argmax())
    for name in needed:
        missing = np.isnan(tables[name])
        if missing[:start].any():
            results.notes.warnings.append(
                f"The history starts in {results.years[start]}: the {QUANTITIES[name]} is missing in earlier years."
            )
        missing[:start] = missing[stop:] = False
        _refuse_first(results, name, missing, "is missing")
    if stop - start < FEWEST_YEARS or not tables["fishing"][start:stop].any():
        raise InputError(results.place, f"needs at least {FEWEST_YEARS} years with numbers, fishing and a catch")
    return slice(start, stop)


def _fill_catch(notes: Notes, tables: Tables, count: int) -> None:
    """A mass that is missing or 0 takes its age's mean, as in EqSim, or else that of the wider class of fish."""
    past = {name: table[:count] for name, table in tables.items()}
    share = past["landed_share"]
    if np.isnan(share).all():
        notes.assumed.append("The source gives no discards: all of the catch is landed, and counts against the TAC.")
    if not (past["landed_mass"] > 0).any() and not (past["catch_mass"] > 0).any():
        notes.assumed.append("The source gives no masses in the catch: they are those in the stock.")
    share[:] = np.where(np.isnan(share), np.nan_to_num(mean_by(share, np.ones_like(share)), nan=1.0), share)
    for name, wider, part in (
        ("catch_mass", "mass", 0),
        ("landed_mass", "catch_mass", share),
        ("discard_mass", "catch_mass", 1 - share),
    ):
        mass, mean = past[name], _mean_at_age(past[name])
        if (mass > 0).any() and (gaps := int((~(mass > 0) & (past["fishing"] * part > 0)).sum())):
            notes.assumed.append(
                f"The {QUANTITIES[name]} is missing or 0 in {gaps} of the years and ages that were fished. "
                f"It is there the mean at that age, or else the {QUANTITIES[wider]}."
            )
        mass[:] = np.where(mass > 0, mass, np.where(mean > 0, mean, past[wider]))


def _bound_shares(notes: Notes, tables: Tables) -> None:
    """A share above 1 becomes 1, and its excess moves to another factor of the spawning stock, which so stays."""
    for name, other in (("maturity", "mass"), ("fishing_before_spawning", "maturity")):
        excess = np.maximum(tables[name] - 1, 0)
        if excess.max() > 1e-9:
            notes.warnings.append(
                f"The source's {QUANTITIES[name]} goes up to {tables[name].max():.4g}, which cannot be. Check it. "
                f"The excess is moved into the {QUANTITIES[other]}, so that the spawning stock is the source's."
            )
        tables[other] *= 1 + excess if name == "maturity" else np.exp(-tables["fishing"] * excess)
        tables[name] = np.minimum(tables[name], 1.0)
    tables["landed_share"] = np.minimum(tables["landed_share"], 1.0)


def _fill_start(notes: Notes, tables: Tables, year: int) -> None:
    recruits = tables["numbers"][:, 0]
    if not recruits[-1] > 0 and (recruits > 0).any():
        recruits[-1] = np.exp(np.log(recruits[recruits > 0]).mean())
        notes.assumed.append(f"The source has no recruits for {year}: they are the geometric mean of the past's.")
    for name, table in tables.items():
        known = table[-1] > 0 if name.endswith("_mass") else np.isfinite(table[-1])
        table[-1] = np.where(known, table[-1], table[-1 - RECENT_YEARS : -1].mean(axis=0))
