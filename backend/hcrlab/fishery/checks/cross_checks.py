"""Whether the sections of a model agree with one another. Each check gives all that it finds."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import pairwise

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.errors import InputError, unknown
from hcrlab.fishery.checks.draw_checks import curve_problems, draw_problems
from hcrlab.fishery.checks.production_checks import idle_key_problems, production_fit_problems, selectivity_problems
from hcrlab.fishery.checks.value_checks import GROUP, SECTIONS, ages_problems, value_problems
from hcrlab.fishery.model import Model
from hcrlab.fishery.periods import Past
from hcrlab.fishery.values import keys, numbers_in, varying_in, years_in

Problems = Iterator[InputError]


def cross_problems(model: Model, broken: Collection[str] = ()) -> Problems:
    """A check is left out if it needs one of the `broken` sections, which the model then lacks."""
    aged = not (model.production or "production" in broken)
    for check, needs in (CHECKS | (AGE_STRUCTURED_CHECKS if aged else PRODUCTION_CHECKS)).items():
        if not any(section in broken for section in needs.split()):
            yield from check(model)
    if aged and "population" not in broken:
        for section in SECTIONS:
            if section not in broken:
                yield from value_problems(model, section, None if "start" in broken else model.start.year)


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
    wrong = [
        problem
        for name, fleet in model.fleets.items()
        for problem in ages_problems(model, f"fleets.{name}.timing", fleet.timing)
    ]
    yield from wrong
    if not wrong and any(a > b for pair in pairwise(model.pulses) for a, b in zip(*pair, strict=True)):
        yield InputError("fleets", "one fleet fishes before another at some ages but after it at others")


def _errors_at_age(model: Model) -> Problems:
    for name, index in model.indices.items():
        yield from ages_problems(model, f"indices.{name}.sigma_at_age", index.sigma_at_age)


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
    curves = [name for name, selectivity in model.selectivities.items() if not selectivity.like and name not in ended]
    for name, stated in model.selectivities.items():
        path = f"{name}.selectivity"
        if stated.like is not None and stated.like not in curves:
            yield unknown(f"{path}.like", "curve", stated.like, curves)
            continue
        selectivity, is_fleet = model.resolved(stated), name.startswith("fleets.")
        if selectivity.by == "length" and not model.biology.lengths:
            yield InputError(f"{path}.by", "selectivity by length needs biology.lengths")
        if is_fleet and model.fishing.legal_size and (selectivity.by != "length" or selectivity.variation):
            yield InputError(path, "with a legal size, it must be by length and the same in every year")
        timed = [
            key for _, value, _ in varying_in(selectivity) for key in keys(value) if key not in model.population.names
        ]
        if selectivity.variation and timed:
            yield InputError(path, "with a shift or a tilt, no value can be given by season or year")
        if selectivity.variation and not is_fleet:
            yield InputError(path, "only a fleet's selectivity can vary by year with a shift or a tilt")


def _recruitment_names(model: Model) -> Problems:
    population, recruitment = model.population, model.recruitment
    yield from _among("recruitment.residuals.values", recruitment.residuals.values, "stock", population.stocks)
    if recruitment.unfished_years and model.assessment:
        yield InputError("recruitment.unfished_years", "an assessment gives the past recruits, so leave this out")
    if early := [year for year in recruitment.unfished_years if year <= model.start.year]:
        yield InputError("recruitment.unfished_years", f"{early[0]} is not after the start, {model.start.year}")
    if area := recruitment.area_variation:
        if years_in(recruitment.area_shares, recruitment.season_shares):
            yield InputError("recruitment.area_variation", "this cannot go with shares that are given by year")
        if population.areas:
            yield from _among("recruitment.area_variation.values", area.values, "area", population.areas)
        else:
            yield InputError("recruitment.area_variation", "this needs population.areas")


def _group_names(model: Model) -> Problems:
    for name, index in model.indices.items():
        yield from _among(f"indices.{name}.where", index.where, GROUP, model.population.names)
    for name, selectivity in model.selectivities.items():
        if variation := selectivity.variation:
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
    if len(population.stocks) > 1 or population.sexes or population.areas or population.morphs:
        yield InputError("population", f"{needs} has one stock, with no sexes or areas")
    if len(model.fleets) > 1:
        yield InputError("fleets", f"{needs} has one fleet, not {len(model.fleets)}")
    for name, fleet in model.fleets.items():
        if fleet.selectivity.variation:
            yield InputError(f"fleets.{name}.selectivity", f"{needs} cannot have a shift or a tilt")
    if (count := len(model.assessment.numbers[0])) != len(ages := population.ages):
        yield InputError("assessment", f"has {count} ages, but ages {ages[0]} to {ages[-1]} need {len(ages)}")
    if population.seasons or model.spawns_late or model.biology.spawning_output is not None:
        yield InputError(
            "assessment", "this table is for one season, with mature mass that spawns as the year starts. Use [past]"
        )
    if model.past != Past():
        yield InputError("past", "an assessment gives the past too. Remove one of them")
    if model.fit is not None:
        yield InputError("fit", "an assessment stands in for a fit. Remove one of them")


def _seasons_and_spawning(model: Model) -> Problems:
    biology, population = model.biology, model.population
    times = list(numbers_in(biology.spawning_time))
    if len({population.season_at(time)[0] for time in times}) > 1:
        yield InputError("biology.spawning_time", "every age must spawn in the same season, in every year")
    if years_in(biology.spawning_time) and (biology.growth or not model.continuous):
        yield InputError("biology.spawning_time", "it can differ by year only with continuous fishing, and mass at age")
    if biology.fishing_before_spawning is not None and not model.continuous:
        yield InputError("biology.fishing_before_spawning", "this is for continuous fishing. A pulse has its timing")
    shares = {f"fleets.{name}": fleet.season_shares for name, fleet in model.fleets.items()}
    for name, stated in ({"recruitment": model.recruitment.season_shares} | shares).items():
        if stated is not None and not population.seasons:
            yield InputError(f"{name}.season_shares", "this needs population.seasons")


def _movement(model: Model) -> Problems:
    areas = model.population.areas
    if model.movement and len(areas) < 2:
        yield InputError("movement", "this needs two or more population.areas")
        return
    yield from _among("movement", model.movement, "area", areas)
    for origin, shares in model.movement.items():
        yield from _among(f"movement.{origin}", shares, "area", areas)
        if origin in shares:
            yield InputError(f"movement.{origin}.{origin}", "those that do not move stay, so leave this out")


def _discards(model: Model) -> Problems:
    fishing = model.fishing
    for name in (name for name, fleet in model.fleets.items() if fleet.retention is not None):
        if fishing.legal_size or fishing.shortfall == "in_order":
            yield InputError(
                f"fleets.{name}.retention", 'this cannot go with a legal size, or with shortfall = "in_order"'
            )
    for name in (name for name, fleet in model.fleets.items() if fleet.bycatch_rate is not None):
        if fishing.shortfall == "in_order":
            yield InputError(f"fleets.{name}.bycatch_rate", 'this cannot go with shortfall = "in_order"')


def _past_fleets(model: Model) -> Problems:
    past = model.past
    yield from _among("past.fishing", past.fishing, "fleet", model.fleets)
    yield from _among("past.catch_numbers", past.catch_numbers, "fleet", model.fleets)
    years = years_in(past.fishing)
    for name in model.fleets if past.fishing else ():
        if years_in(past.fishing.get(name)) != years:
            yield InputError(f"past.fishing.{name}", "every fleet needs a rate in the same years, even if it is 0")
    if past.catch_numbers and (len(model.population.stocks) > 1 or model.fishing.shortfall == "in_order"):
        yield InputError("past.catch_numbers", 'this needs one stock, and cannot go with shortfall = "in_order"')


def _past_numbers(model: Model) -> Problems:
    correlation, population = model.past.numbers_correlation, model.population
    if isinstance(correlation, list):
        cells = len(population.groups) * len(population.ages)
        if len(correlation) != cells or any(len(row) != cells for row in correlation):
            yield InputError("past.numbers_correlation", f"needs {cells} rows of {cells} values: one for each cell")
        elif not _is_correlation(np.array(correlation)):
            problem = "must be symmetric, with ones on its diagonal, and positive semi-definite"
            yield InputError("past.numbers_correlation", problem)
    if span := model.recruitment.resampled_years:
        given = {*model.past.recruit_years, *model.assessed_years}
        if span[0] > span[1] or span[1] - span[0] >= len(given) or not given.issuperset(range(span[0], span[1] + 1)):
            problem = (
                "must be in order, and each year needs its recruits in past.recruits, past.numbers or an assessment"
            )
            yield InputError("recruitment.resampled_years", problem)


def _is_correlation(matrix: Floats) -> bool:
    """Within the rounding of a printed one."""
    return np.allclose(matrix, matrix.T) and np.allclose(matrix.diagonal(), 1) and np.linalg.eigvalsh(matrix)[0] > -1e-3


Checks = dict[Callable[[Model], Problems], str]  # each with the sections that it needs
CHECKS: Checks = {
    _shares_and_timing: "fleets",
    _effort_fleets: "fleets fishing",
    _index_fleets: "fleets indices",
    _columns_differ: "fleets indices",
}
PRODUCTION_CHECKS: Checks = {
    idle_key_problems: "start fishing fleets indices fit",
    production_fit_problems: "indices fit",
}
AGE_STRUCTURED_CHECKS: Checks = {
    selectivity_problems: "fleets indices",
    _errors_at_age: "population indices",
    _pulses: "fleets population",
    _selectivities: "population fleets indices biology fishing",
    _recruitment_names: "population recruitment",
    _group_names: "population fleets indices",
    _fit_names: "population fleets indices fit",
    _assessment: "population biology fleets past fit assessment",
    _seasons_and_spawning: "population biology recruitment fleets",
    _movement: "population movement",
    _discards: "fleets fishing",
    _past_fleets: "population fleets fishing past",
    _past_numbers: "population recruitment start past assessment",
    curve_problems: "recruitment draws",
    draw_problems: "biology recruitment start fleets past movement draws",
}
