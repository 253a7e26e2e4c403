"""Whether each value that may differ by age, group, season or year fits the model's cells and years."""

from collections.abc import Iterator
from itertools import product
from typing import get_args

from hcrlab.errors import InputError, unknown
from hcrlab.fishery.model import Model, Share
from hcrlab.fishery.values import Varying, Within, is_year, keys, leaves, of_group, varying_in, years_in

Problems = Iterator[InputError]
GROUP = "stock, sex or area"
PLURALS = {"stock": "stocks", "sex": "sexes", "area": "areas", "morph": "morphs"}
# What an error calls the names that a value may be keyed by.
KINDS = {(): "year", ("stock",): "stock", ("stock", "sex", "morph"): "stock or sex", tuple(PLURALS): GROUP}
YEARLY = (  # and not by season
    "biology.spawning_time", "recruitment.entry_factor", "recruitment.multiplier", "past.numbers", "past.recruits",
    "past.catch_numbers",
)  # fmt: skip
SECTIONS = ("biology", "recruitment", "start", "fleets", "indices", "past", "movement")


def values_of(model: Model, section: str) -> Iterator[tuple[str, Varying, Within | None]]:
    """As `varying_in`, with those that are the entries of a table."""
    yield from varying_in(getattr(model, section), section)
    if section == "movement":
        pairs = ((origin, *pair) for origin, shares in model.movement.items() for pair in shares.items())
        yield from ((f"movement.{origin}.{to}", share, get_args(Share)[1]) for origin, to, share in pairs)
    if section == "past":
        for name in ("fishing", "catch_numbers"):
            rule = get_args(get_args(type(model.past).model_fields[name].annotation)[1])[1]
            yield from ((f"past.{name}.{fleet}", value, rule) for fleet, value in getattr(model.past, name).items())


def value_problems(model: Model, section: str, start: int | None) -> Problems:
    for path, value, rule in values_of(model, section):
        what, allowed = _groups_of(model, path)
        timed = rule is not None and rule.by_year
        if model.population.seasons and "season" in varies_by(path, rule):
            what, allowed = f"{what}, or season" if allowed else "season", [*allowed, *model.population.seasons]
        problems = [
            InputError(path, "this cannot differ by year") if is_year(key) else unknown(path, what, key, allowed)
            for key in dict.fromkeys(keys(value))
            if key not in allowed and not (timed and is_year(key))
        ][:6]
        if timed and start is not None and not problems:
            problems += _year_problems(path, value, start)
        yield from problems
        yield from {str(p): p for leaf in leaves(value) for p in ages_problems(model, path, leaf)}.values()
        if not problems and start is not None and not _may_leave_out(path):
            yield from _gaps(model, path, value, start)


def ages_problems(model: Model, path: str, value: object) -> Problems:
    ages = model.population.ages
    if isinstance(value, list) and len(value) != len(ages):
        yield InputError(path, f"has {len(value)} values, but ages {ages[0]} to {ages[-1]} need {len(ages)}")


def varies_by(path: str, rule: Within | None) -> list[str]:
    """What the value of a dotted key may differ by."""
    timed = ["year"] if path.startswith(YEARLY) else ["season", "year"]
    return [*["age"] * bool(rule and rule.by_age), *_kinds_of(path), *timed * bool(rule and rule.by_year)]


def _groups_of(model: Model, path: str) -> tuple[str, list[str]]:
    kinds = _kinds_of(path)
    return KINDS[kinds], [name for kind in kinds for name in getattr(model.population, PLURALS[kind])]


def _kinds_of(path: str) -> tuple[str, ...]:
    if path.startswith("past.catch_numbers") or (path.startswith("fleets.") and path.endswith(".season_shares")):
        return ()
    if path.startswith(("recruitment.", "start.", "past.recruits", "past.fishing")) and not path.endswith("_shares"):
        return ("stock",)
    if path.startswith("fleets.") and path.endswith(".bycatch_rate"):
        return ("stock",)
    if path.startswith("movement."):
        return "stock", "sex", "morph"
    return tuple(PLURALS)


def _may_leave_out(path: str) -> bool:
    """What is left out of these is zero."""
    lenient = path.startswith(("movement.", "past.fishing.", "past.catch_numbers."))
    return lenient or ".selectivity." in path or path.endswith(".season_shares")


def _tables(value: Varying) -> Iterator[dict[str, Varying]]:
    if isinstance(value, dict):
        yield value
        for entry in value.values():
            yield from _tables(entry)


def _year_problems(path: str, value: Varying, start: int) -> Problems:
    """Outside [past] a value holds until the next, so one must be there from the start."""
    every, given_past = years_in(value), path.startswith("past.")
    if given_past and not _all_dated(value):
        yield InputError(path, "each value must stand under its year, such as { 2020 = ... }")
        return
    for table in _tables(value):
        years = sorted(int(key) for key in table if is_year(key))
        if not years:
            continue
        if len(years) < len(table):
            yield InputError(path, "one table cannot be keyed both by years and by names. Put one inside the other")
        elif given_past and years != every:
            yield InputError(path, f"has {min(set(every) - set(years))} in one of its tables, but not in another")
        elif not given_past and years[0] > start:
            yield InputError(path, f"starts in {years[0]}, but needs a value from the model's first year, {start}")
        else:
            continue
        return


def _all_dated(value: Varying) -> bool:
    return isinstance(value, dict) and all(is_year(key) or _all_dated(entry) for key, entry in value.items())


def _gaps(model: Model, path: str, value: Varying, start: int) -> Problems:
    population, years = model.population, years_in(value)
    seasons = list(population.seasons) if population.seasons.keys() & set(keys(value)) else [""]
    for year, season in product(years or [start], seasons):
        lacking = [" ".join(filter(None, g)) for g in population.groups if of_group(value, g, year, season) is None]
        if lacking and (year >= start or path.startswith("past.") or year == max(y for y in years if y <= start)):
            when = "".join(f" in {part}" for part in (season, years and year) if part)
            yield InputError(path, f"no value is given for {', '.join(lacking[:6])}{when}")
            return
