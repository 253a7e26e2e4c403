"""Whether the sections of a model agree with one another. Each check gives all that it finds."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import pairwise

from hcrlab.errors import InputError, unknown
from hcrlab.fishery.model import Model
from hcrlab.fishery.values import Section, Varying, keys, leaves, of_group

Problems = Iterator[InputError]
GROUP = "stock, sex or area"


def cross_problems(model: Model, broken: Collection[str] = ()) -> Problems:
    """A check is left out if it needs one of the `broken` sections, which the model then lacks."""
    for check, needs in CHECKS.items():
        if not any(section in broken for section in needs.split()):
            yield from check(model)
    if "population" not in broken:
        for section in ("biology", "recruitment", "start", "fleets", "indices"):
            if section not in broken:
                yield from _values_fit_the_population(model, section)


def _among(path: str, names: Iterable[str | None], what: str, known: Collection[str]) -> Problems:
    return (unknown(path, what, name, known) for name in names if name and name not in known)


def _shares_and_timing(model: Model) -> Problems:
    total = sum(fleet.share for fleet in model.fleets.values())
    if abs(total - 1) > 1e-6:
        yield InputError("fleets", f"the shares of the TAC add up to {total:g}, not 1")
    for name, fleet in model.fleets.items():
        if model.continuous and fleet.timing != "continuous":
            yield InputError(f"fleets.{name}.timing", "either all fleets are continuous or none is")


def _pulses(model: Model) -> Problems:
    wrong = [found for name, own in model.fleets.items() for found in _ages(model, f"fleets.{name}.timing", own.timing)]
    yield from wrong
    if not wrong and any(a > b for pair in pairwise(model.pulses) for a, b in zip(*pair, strict=True)):
        yield InputError("fleets", "one fleet fishes before another at some ages but after it at others")


def _effort_fleets(model: Model) -> Problems:
    return _among("fishing.effort_fleets", model.fishing.effort_fleets, "fleet", model.fleets)


def _index_fleets(model: Model) -> Problems:
    for name, index in model.indices.items():
        yield from _among(f"indices.{name}.fleet", [index.fleet], "fleet", model.fleets)


def _columns_differ(model: Model) -> Problems:
    """The history names its columns after the fleets and indices, in any letter case."""
    taken = ["year", "tac", *(f"{prefix}_{fleet}" for prefix in ("catch", "harvest") for fleet in model.fleets)]
    uses = Counter(name.lower() for name in [*taken, *model.indices, *(f"{name}_cv" for name in model.indices)])
    for section, prefix, names in (("fleets", "catch_", model.fleets), ("indices", "", model.indices)):
        for name in names:
            if uses[f"{prefix}{name}".lower()] > 1:
                yield InputError(f"{section}.{name}", "another column of the history has this name. Choose another")


def _selectivities(model: Model) -> Problems:
    ended = {f"indices.{name}" for name, index in model.indices.items() if index.ended}
    curves = [name for name, found in model.selectivities.items() if not found.like and name not in ended]
    for name, own in model.selectivities.items():
        path = f"{name}.selectivity"
        if own.like is not None and own.like not in curves:
            yield unknown(f"{path}.like", "curve", own.like, curves)
            continue
        found, is_fleet = model.resolved(own), name.startswith("fleets.")
        if found.by == "length" and not model.biology.lengths:
            yield InputError(f"{path}.by", "selectivity by length needs biology.lengths")
        if is_fleet and model.fishing.legal_size and (found.by != "length" or found.variation):
            yield InputError(path, "with a legal size, it must be by length and the same in every year")
        if found.variation and not is_fleet:
            yield InputError(path, "only a fleet's selectivity can vary by year")


def _recruitment_names(model: Model) -> Problems:
    population, recruitment = model.population, model.recruitment
    yield from _among("recruitment.residuals.values", recruitment.residuals.values, "stock", population.stocks)
    if recruitment.unfished_years and model.assessment:
        yield InputError("recruitment.unfished_years", "an assessment gives the past recruits, so leave this out")
    if early := [year for year in recruitment.unfished_years if year <= model.start.year]:
        yield InputError("recruitment.unfished_years", f"{early[0]} is not after the start, {model.start.year}")
    if area := recruitment.area_variation:
        if population.areas:
            yield from _among("recruitment.area_variation.values", area.values, "area", population.areas)
        else:
            yield InputError("recruitment.area_variation", "this needs population.areas")


def _group_names(model: Model) -> Problems:
    for name, index in model.indices.items():
        yield from _among(f"indices.{name}.where", index.where, GROUP, model.population.names)
    for name, found in model.selectivities.items():
        if variation := found.variation:
            yield from _among(name, variation.by, GROUP, model.population.names)
            yield from _among(name, variation.values, "series", variation.names)


def _fit_names(model: Model) -> Problems:
    if plan := model.fit:
        yield from _among("fit.indices", plan.indices, "index", model.indices)
        for name, pin in plan.pins.items():
            yield from _among(f"fit.pins.{name}.stock", [pin.stock], "stock", model.population.stocks)
        surveys = [name for name, index in model.indices.items() if index.survey]
        for name, sample in plan.compositions.items():
            path = f"fit.compositions.{name}"
            yield from _among(path, sample.where, GROUP, model.population.names)
            yield from _among(path, [sample.fleet], "fleet", model.fleets)
            yield from _among(path, [sample.index], "survey index", surveys)


def _assessment(model: Model) -> Problems:
    if model.assessment is None:
        return
    population, needs = model.population, "a fishery with an assessment"
    if len(population.stocks) > 1 or population.sexes or population.areas:
        yield InputError("population", f"{needs} has one stock, with no sexes or areas")
    if len(model.fleets) > 1:
        yield InputError("fleets", f"{needs} has one fleet, not {len(model.fleets)}")
    for name, fleet in model.fleets.items():
        if fleet.selectivity.variation:
            yield InputError(f"fleets.{name}.selectivity", f"{needs} cannot have a shift or a tilt")
    if (count := len(model.assessment.numbers[0])) != len(ages := population.ages):
        yield InputError("assessment", f"has {count} ages, but ages {ages[0]} to {ages[-1]} need {len(ages)}")
    if model.fit is not None:
        yield InputError("fit", "an assessment stands in for a fit. Remove one of them")


def _values_fit_the_population(model: Model, section: str) -> Problems:
    population = model.population
    for path, value in _varying(section, getattr(model, section)):
        by_stock = path.startswith(("recruitment.", "start.")) and path != "recruitment.area_shares"
        what, allowed = ("stock", population.stocks) if by_stock else (GROUP, population.names)
        strays = list(_among(path, dict.fromkeys(keys(value)), what, allowed))
        yield from strays
        for leaf in leaves(value):
            yield from _ages(model, path, leaf)
        if not strays and ".selectivity." not in path:
            lacking = [" ".join(filter(None, group)) for group in population.groups if of_group(value, group) is None]
            if lacking:
                yield InputError(path, f"no value is given for {', '.join(lacking[:6])}")


def _ages(model: Model, path: str, value: object) -> Problems:
    ages = model.population.ages
    if isinstance(value, list) and len(value) != len(ages):
        yield InputError(path, f"has {len(value)} values, but ages {ages[0]} to {ages[-1]} need {len(ages)}")


def _varying(path: str, part: object) -> Iterator[tuple[str, Varying]]:
    """Every Varying that is set in a section or below it, with its path."""
    if isinstance(part, dict):
        for key, entry in part.items():
            yield from _varying(f"{path}.{key}", entry)
    elif isinstance(part, Section):
        for name, field in type(part).model_fields.items():
            if (value := getattr(part, name)) is None:
                continue
            if field.annotation is Varying:
                yield f"{path}.{name}", value
            elif isinstance(value, Section):
                yield from _varying(f"{path}.{name}", value)


CHECKS: dict[Callable[[Model], Problems], str] = {
    _shares_and_timing: "fleets",
    _pulses: "fleets population",
    _effort_fleets: "fleets fishing",
    _index_fleets: "fleets indices",
    _columns_differ: "fleets indices",
    _selectivities: "fleets indices biology fishing",
    _recruitment_names: "population recruitment",
    _group_names: "population fleets indices",
    _fit_names: "population fleets indices fit",
    _assessment: "population fleets fit assessment",
}
