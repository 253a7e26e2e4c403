"""From a source's tables by year and age to a model with one fleet, whose past is given."""

import math
from dataclasses import asdict
from typing import Any

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.errors import InputError
from hcrlab.fishery.model import Fishing
from hcrlab.fishery.values import Varying
from hcrlab.importing.at_age.completing import RECENT_YEARS, CompletedResults, completed
from hcrlab.importing.at_age.results import QUANTITIES, AtAgeResults, Tables, caught, spawners
from hcrlab.importing.at_age.surveys import indices_of
from hcrlab.importing.at_age.survival import estimated_sigma
from hcrlab.importing.at_age.units import Units, units_of
from hcrlab.importing.source import SourceRun, TacOf

FLEET = "fishery"
HIGHEST_SELECTIVITY, HIGHEST_F = 10.0, 20.0  # the fishery file's
CATCH_ALLOWED = 0.15  # the gap between the recent catch by the tables and that recorded, as a share
MAX_ITERATIONS = 1000
Sections = dict[str, Any]


def source_run(results: AtAgeResults, tac_of: TacOf = "landings") -> SourceRun:
    with np.errstate(all="ignore"):  # NaN stands for what is missing
        whole = completed(results)
        if tac_of == "catch" and (whole.tables["landed_share"] < 1).any():
            _land_the_discards(results, whole.tables)
        return _source_run(results, whole)


def _land_the_discards(results: AtAgeResults, tables: Tables) -> None:
    """They die either way, so only what the TAC and the history count is changed."""
    share = tables["landed_share"]
    tables["landed_mass"] = share * tables["landed_mass"] + (1 - share) * tables["discard_mass"]
    tables["landed_share"], results.landings = np.ones_like(share), None
    results.notes.assumed.append("The TAC is of the whole catch, so past and future landings include the discards.")


def _source_run(results: AtAgeResults, whole: CompletedResults) -> SourceRun:
    history, count, tables = whole.history, len(whole.history), whole.tables
    catch, landings, ssb = (
        _of_years(results, series, whole.years) for series in (results.catch, results.landings, results.ssb)
    )
    landed, discarded = caught(results, tables)
    modelled, recorded = (landed + discarded, catch) if (catch > 0).any() else (landed, landings)
    units = units_of(results, modelled[:count], recorded[:count])
    tonnes = units.numbers * units.mass
    _check_catch(results, history, modelled[:count] * tonnes, recorded[:count] * units.catch)
    ssb = _spawners(results, whole, ssb) * tonnes
    tables = {name: table * _factor(name, units) for name, table in tables.items()}
    if (tables["landed_share"] == 1).all():
        landings = np.where(np.isfinite(landings), landings, catch)
    if unrecorded := int((~(landings[:count] >= 0)).sum()):
        results.notes.assumed.append(f"In {unrecorded} years the landings are those that the source's F gives.")
    landings = np.where(landings >= 0, landings * units.catch, landed * tonnes)
    if results.plus_group is None:
        results.plus_group = _has_plus_group(results, tables)
    model = _model(results, whole, tables, units)
    past = {name: table[:count] for name, table in tables.items()}
    model["indices"], observed = indices_of(results, past, history, units, FLEET)
    return SourceRun(
        name=results.name,
        program=results.program,
        model=model,
        history={"year": list(map(float, history)), f"catch_{FLEET}": landings[:count].tolist(), **observed},
        spawning_unit="t",
        ssb=dict(zip(whole.assessed, ssb.tolist(), strict=False)),
        tolerance=results.tolerance,
        given_past=True,
        forecast={history.stop: {FLEET: float(landed[-1] * tonnes)}} if whole.forecast else {},
        limit=results.points.get("limit") if tonnes == 1 else None,
        fmsy=results.points.get("fmsy"),
        trigger=results.points.get("trigger") if tonnes == 1 else None,
        fbar_ages=results.mean_f_ages,
        **asdict(results.notes),
    )


def _of_years(results: AtAgeResults, series: Floats | None, years: range) -> Floats:
    first = years.start - results.years.start
    values = np.full(len(years), np.nan) if series is None else series[first : first + len(years)]
    return np.where(np.isfinite(values), values, np.nan)


def _factor(quantity: str, units: Units) -> float:
    return units.numbers if quantity == "numbers" else units.mass if quantity.endswith("mass") else 1.0


def _check_catch(results: AtAgeResults, years: range, modelled: Floats, recorded: Floats) -> None:
    known = np.flatnonzero(recorded > 0)[-RECENT_YEARS:]
    if known.size and abs((times := modelled[known].sum() / recorded[known].sum()) - 1) > CATCH_ALLOWED:
        results.notes.warnings.append(
            f"From {years[known[0]]} to {years[known[-1]]} the source's numbers, F and masses give {times:.2f} times "
            "its recorded catch. A future TAC is taken on those terms, so it does not mean what a past one did."
            + " Its fish may weigh more or less in the catch than in the stock: give the masses in the catch."
            * (not results.tables.keys() & {"catch_mass", "landed_mass"})
        )


def _spawners(results: AtAgeResults, whole: CompletedResults, stated: Floats) -> Floats:
    """The source's own where it states them, which its tables must bear out."""
    computed = spawners(whole.tables)
    for year, ours, theirs in zip(whole.assessed, computed, stated, strict=False):
        if not ours > 0:
            raise InputError(results.place, f"has no spawning stock in {year}")
        if abs(ours - theirs) > results.tolerance * theirs:
            raise InputError(
                results.place,
                f"its spawning biomass of {year} is {theirs:,.7g}, but its numbers, masses and maturity give "
                f"{ours:,.7g}. Check the units, that the tables are of one run, and that the spawning time is given",
            )
    return np.where(np.isfinite(stated), stated, computed)


def _has_plus_group(results: AtAgeResults, tables: Tables) -> bool:
    """Whichever better explains the numbers at the last age."""
    left = (tables["numbers"] * np.exp(-tables["fishing"] - tables["natural_mortality"]))[:-1]
    without, within = (
        np.abs(arriving - tables["numbers"][1:, -1]).sum() for arriving in (left[:, -2], left[:, -2:].sum(axis=1))
    )
    plus_group = bool(within <= without)
    results.notes.assumed.append(
        f"The source does not say whether age {results.ages[-1]} is a plus group. "
        f"Its numbers show that it is{'' if plus_group else ' not'}."
    )
    return plus_group


def _by_year(years: range, table: Floats, every_year: bool = False) -> Varying:
    """As briefly as it can be said, since a value holds until the next; or else in full."""
    if every_year:
        return dict(zip(map(str, years), table.tolist(), strict=False))
    changes = [0, *np.flatnonzero(np.diff(table, axis=0).any(axis=1)) + 1]
    rows = {str(years[row]): table[row].tolist() if np.ptp(table[row]) else float(table[row, 0]) for row in changes}
    return rows if len(rows) > 1 else rows[str(years[0])]


def _split(results: AtAgeResults, fishing: Floats) -> tuple[Floats, Floats]:
    """F into its level, (year), and selectivity. The level is the source's mean F, where it names the ages."""
    level, ages = fishing.max(axis=1), results.ages
    first, last = results.mean_f_ages or (-1, -1)
    if first in ages and last in ages and first <= last:
        mean = fishing[:, first - ages.start : last - ages.start + 1].mean(axis=1)
        level = np.maximum(mean, level / HIGHEST_SELECTIVITY)
    # A closed year has no pattern of its own, and keeps that of the year before.
    fished = np.flatnonzero(level > 0)
    rows = fished[np.maximum(np.searchsorted(fished, np.arange(len(level)), side="right") - 1, 0)]
    return level, np.minimum(fishing[rows] / level[rows, None], HIGHEST_SELECTIVITY)


def _model(results: AtAgeResults, whole: CompletedResults, tables: Tables, units: Units) -> Sections:
    years, history, ages, notes = whole.years, whole.history, results.ages, results.notes
    level, selectivity = _split(results, -np.expm1(-tables["fishing"]) if results.pulse else tables["fishing"])

    def stated(name: str) -> Varying:
        return _by_year(years, tables[name], name in results.iterations)

    biology = {name: stated(name) for name in ("natural_mortality", "mass", "maturity")}
    biology["spawning_time"] = _by_year(years, tables["spawning_time"])
    if (tables["fishing_before_spawning"] != tables["spawning_time"]).any():
        biology["fishing_before_spawning"] = _by_year(years, tables["fishing_before_spawning"])
    fleet = {"label": "Fishery", "share": 1.0, "mass": _by_year(years, tables["landed_mass"])}
    fleet["timing"] = 0.5 if results.pulse else "continuous"
    fleet["selectivity"] = {"at_age": _by_year(years, selectivity, every_year=True)}
    if (tables["landed_share"] < 1).any():
        fleet["retention"] = _by_year(years, tables["landed_share"])
        fleet["discard_mass"] = _by_year(years, tables["discard_mass"])
        notes.taken.append("The landed share and the discards' masses. The TAC is of landings, and discards die.")
    recent = [history[-RECENT_YEARS], history[-1]]
    future: Sections = {"selectivity_years": recent} | ({"first_year": years.stop} if years != history else {})
    if any(isinstance(value, dict) for value in (*biology.values(), fleet["mass"], fleet.get("discard_mass"))):
        future["biology_years"] = recent
    past = {"numbers": _by_year(years, tables["numbers"], True), "fishing": {FLEET: _by_year(history, level, True)}}
    notes.taken.append(
        f"Numbers at age from {years[0]} to {years[-1]}, and F to {history[-1]}, with each year's biology."
    )
    notes.assumed.append(f"The future has the mean biology and selectivity of {recent[0]} to {recent[1]}.")
    model: Sections = {
        "population": {"first_age": ages[0], "last_age": ages[-1], "plus_group": results.plus_group},
        "biology": biology,
        "recruitment": _recruitment(results, tables, units),
        "start": {"year": years.start},
        "fishing": _caps(results, float(tables["fishing"].max())),
        "fleets": {FLEET: fleet},
        "past": past,
        "future": future,
    }
    _add_uncertainty(model, results, whole)
    return model | ({"draws": draws} if (draws := _draws(results, whole, tables, units)) else {})


def _caps(results: AtAgeResults, highest: float) -> Sections:
    """The usual ones, unless the past was fished harder."""
    if results.pulse:
        return {"max_harvest_rate": max(Fishing().max_harvest_rate, 1 - math.exp(-highest) / 2)}
    return {"max_fishing_mortality": min(max(Fishing().max_fishing_mortality, math.floor(highest) + 1.0), HIGHEST_F)}


def _recruitment(results: AtAgeResults, tables: Tables, units: Units) -> Sections:
    """With φ spawners per unfished recruit, a curve's slope a at the origin gives its steepness."""
    lag = results.ages.start
    if not lag and tables["maturity"][:, 0].any():
        lag = 1
        results.notes.assumed.append("Fish of age 0 are among the spawners, so their parents are the year before's.")
    if results.curve is None:
        return {"lag": lag}
    name, a, b, sigma = results.curve
    first = {quantity: table[:1] for quantity, table in tables.items()}
    mortality = first["natural_mortality"][0]
    alive = np.exp(mortality - mortality.cumsum())
    alive[-1] /= -np.expm1(-mortality[-1]) if results.plus_group else 1
    slope = a / units.mass * float(spawners(first | {"numbers": alive[None], "fishing": np.zeros(1)})[0])
    if not (1 < slope < 1e3 and 0 < b < math.inf and 0 <= sigma <= 3):
        results.notes.left_out.append(f"The source's {name} curve, which is all but flat, or holds no unfished stock.")
        return {"lag": lag}
    steepness, size = (0.2 * slope**0.8, math.log(slope)) if name == "ricker" else (slope / (4 + slope), slope - 1)
    results.notes.taken.append(f"The source's {name} curve, as the median of the recruits, and their variation.")
    curve = {"curve": name, "steepness": steepness, "unfished_spawning_biomass": size / b * units.numbers * units.mass}
    return {"lag": lag, "sigma": sigma, "bias_corrected": False} | curve


def _add_uncertainty(model: Sections, results: AtAgeResults, whole: CompletedResults) -> None:
    year = whole.years[-1]
    if (covariance := results.covariances.get(year)) is not None:
        sigma = np.sqrt(covariance.diagonal())
        if not ((sigma > 0) & (sigma <= 3)).all():
            raise InputError(results.place, f"has not converged: its numbers of {year} have no usable standard errors")
        correlation = np.clip((covariance + covariance.T) / 2 / np.outer(sigma, sigma), -1, 1)
        model["past"] |= {"numbers_sigma": sigma.tolist(), "numbers_correlation": correlation.tolist()}
        results.notes.taken.append(f"The covariance of the numbers of {year}, from which each future draws its own.")
    elif not results.iterations:
        results.notes.left_out.append("The assessment's uncertainty: every future starts from the same numbers.")
    if results.survival_sigma is not None:
        model["biology"]["survival_sigma"] = results.survival_sigma.tolist()
        results.notes.taken.append("The process error in survival, which leaves the mean survivors as they are.")
    elif (estimated := estimated_sigma(results, whole)) is not None:
        model["biology"]["survival_sigma"] = estimated.tolist()


def _draws(results: AtAgeResults, whole: CompletedResults, tables: Tables, units: Units) -> dict[str, list[float]]:
    """Each iteration's recent years, on which its future rests."""
    if not results.iterations:
        return {}
    years = range(whole.history[-RECENT_YEARS], whole.years.stop)
    rows = slice(years.start - results.years.start, years.stop - results.years.start)
    drawn = {}
    for name, table in results.iterations.items():
        values, median = table[:MAX_ITERATIONS, rows] * _factor(name, units), tables[name][-len(years) :]
        as_given = np.isclose(results.tables[name][rows] * _factor(name, units), median, rtol=1e-9, atol=0)
        drawn[name] = np.where(as_given, values, median)
    usable = np.all([np.isfinite(values).all(axis=(1, 2)) for values in drawn.values()], axis=0)
    if not usable.any():
        raise InputError(results.place, f"none of its iterations has all its values from {years[0]} on")
    by_key = {f"{'past' if name == 'numbers' else 'biology'}.{name}": values[usable] for name, values in drawn.items()}
    draws: dict[str, list[float]] = {}
    if (fishing := by_key.pop("biology.fishing", None)) is not None:
        # With the median's years first, so that a closed year has a pattern to keep.
        parts = [_split(results, np.vstack([tables["fishing"][: -len(years)], each])) for each in fishing]
        levels, by_key[f"fleets.{FLEET}.selectivity.at_age"] = (
            np.array(part)[:, -len(years) :] for part in zip(*parts, strict=True)
        )
        draws = {f"past.fishing.{FLEET}.{years[row]}": levels[:, row].tolist() for row in range(RECENT_YEARS)}
    for key, values in by_key.items():
        for row, column in np.argwhere(np.ptp(values, axis=0) > 0):
            draws[f"{key}.{years[row]}.{column}"] = values[:, row, column].tolist()
    count, what = len(next(iter(results.iterations.values()))), ", ".join(QUANTITIES[name] for name in drawn)
    results.notes.taken.append(
        f"{usable.sum():,} of the {count:,} iterations. Each future takes the {what} of one, from {years[0]} on. "
        "All else, and the spawning biomass that is compared, is from the medians at each year and age."
    )
    return draws
