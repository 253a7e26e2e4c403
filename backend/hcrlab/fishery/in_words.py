"""What an operating model assumes, in plain words."""

import math
from collections.abc import Callable, Iterator

from hcrlab.fishery.fishery import Fishery
from hcrlab.fishery.model import Model
from hcrlab.fishery.values import Group, Varying, numbers_in, of_group, years_in


def assumptions_of(fishery: Fishery, om: str) -> list[str]:
    model, changes = fishery.models[om], fishery.definition.oms[om].assumptions.in_words(fishery.context)
    changed = [f"It departs from the above: {changes}."] if changes else []
    return [
        *(_production(fishery, om) if model.production else _stock(fishery, model)),
        *_fishing(model),
        *_observing(model),
        *_real_indices(fishery),
        *changed,
    ]


def _span(values: list[float], shown: Callable[[float], str]) -> str:
    low, high = shown(min(values)), shown(max(values))
    return low if low == high else f"{low} to {high}"


def _production(fishery: Fishery, om: str) -> Iterator[str]:
    model, fit = fishery.models[om], fishery.fits.get(om)
    production = model.production
    assert production
    curve = {1.0: "Fox", 2.0: "Schaefer"}.get(production.shape, "Pella-Tomlinson")
    yield f"It follows the stock as one mass, with no ages ({curve} surplus production). All of it counts as spawners."
    began = "unfished" if model.start.depletion == 1 else f"at {model.start.depletion:.0%} of that"
    yield (
        f"The stock is {_amount(production.unfished_biomass, '')} t when unfished, and starts {began} in "
        f"{model.start.year}. It yields most when {production.growth_rate / production.shape:.0%} is caught each year."
    )
    if production.process_sigma:
        yield f"Good and bad years move it by about {production.process_sigma:.0%} (process error)."
    if fit and fit.posterior:
        yield "Those are central values. Each future draws its own, with its own past, from the fit's posterior."


def _stock(fishery: Fishery, model: Model) -> Iterator[str]:
    population, recruitment, definition = model.population, model.recruitment, fishery.definition
    parts = [
        f"{len(names)} {kind}"
        for kind, names in (
            ("species", population.stocks),
            ("sexes", population.sexes),
            ("areas", population.areas),
            ("growth morphs", population.morphs),
            ("seasons", list(population.seasons)),
        )
        if len(names) > 1
    ]
    ages = f"ages {population.first_age} to {population.last_age}{' and older' * population.plus_group}"
    dying = _span([1 - math.exp(-rate) for rate in numbers_in(model.biology.natural_mortality)], "{:.0%}".format)
    yield f"It follows {', '.join([*parts, ages])}. Each year {dying} die of natural causes."
    for stock in population.stocks:
        who = f"{definition.label(stock)} has" if len(population.stocks) > 1 else "The stock has"
        yield f"{who} {_size(model, stock, definition.ssb_unit)}. {_curve(model, stock, definition.ssb_unit)}"
    yield from _options(model)
    if recruitment.poor_year_chance:
        yield (
            f"{recruitment.poor_year_chance:.0%} of future years are poor, with "
            f"{recruitment.poor_year_factor:.0%} of the young, and the next may be poor too."
        )
    if recruitment.area_variation:
        yield f"Each area's share of the young varies by about {recruitment.area_variation.sigma:.0%}."


def _amount(value: Varying, stock: str) -> str:
    return f"{float(f'{of_group(value, Group(stock)):.3g}'):,.15g}"


def _spawners(unit: str) -> str:
    return "t of spawners" if unit == "t" else f"{unit} of spawning output"


def _size(model: Model, stock: str, unit: str) -> str:
    recruitment, start = model.recruitment, of_group(model.start.depletion, Group(stock))
    size, began = "the mean recruits of its resampled years", "unfished" if start == 1 else f"at {start:.0%} of that"
    if recruitment.unfished_spawning_biomass is not None:
        size = f"{_amount(recruitment.unfished_spawning_biomass, stock)} {_spawners(unit)}"
    elif recruitment.unfished_recruits is not None:
        size = f"{_amount(recruitment.unfished_recruits, stock)} thousand recruits"
    if model.start.year in years_in(model.past.numbers):
        began = "from given numbers"
    return f"{size} when unfished, and starts {began} in {model.start.year}"


def _curve(model: Model, stock: str, unit: str) -> str:
    recruitment = model.recruitment
    steepness, sigma = (of_group(value, Group(stock)) for value in (recruitment.steepness, recruitment.sigma))
    if recruitment.curve in ("segmented", "resampled"):
        shape = f"Below {_amount(recruitment.break_point, stock)} {_spawners(unit)}, the young fall in proportion"
    elif recruitment.curve == "constant":
        shape = "The young do not depend on the spawners"
    elif recruitment.curve == "survival":
        shape = "The fewer young are born, the more of them survive"
    else:
        shape = f"A fifth of those spawners would give {steepness:.0%} of the young (steepness"
        shape += ", on a Ricker curve)" if recruitment.curve.startswith("ricker") else ")"
    if years := recruitment.resampled_years:
        return f"{shape}, and each year's young are drawn from those of {years[0]} to {years[1]}."
    return f"{shape}, and the number of young varies by about {sigma:.0%} from year to year."


def _options(model: Model) -> Iterator[str]:
    biology, future, given = model.biology, model.future, years_in(model.past.numbers)
    if model.recruitment.depensation is not None:
        yield "When spawners are very few, each leaves fewer young (depensation)."
    if (multipliers := [*numbers_in(model.recruitment.multiplier)]) != [1] * len(multipliers):
        yield f"The young are {_span(multipliers, '{:.0%}'.format)} of what the curve gives."
    if count := max(map(len, model.draws.values()), default=0):
        yield f"Each future takes one of {count:,} draws of {', '.join(list(model.draws)[:8])}."
    if model.spawns_late:
        yield f"It spawns {_span([*numbers_in(biology.spawning_time)], '{:.0%}'.format)} of the way through the year."
    if model.movement:
        yield "Fish move between the areas."
    if given:
        unsure = ", and each future draws its own about the last" * (model.past.numbers_sigma is not None)
        yield f"Its numbers at age are given, not simulated, for {_span([*given], '{:.0f}'.format)}{unsure}."
    if biology.survival_sigma is not None:
        yield f"Future survival varies by about {_span([*numbers_in(biology.survival_sigma)], '{:.0%}'.format)} a year."
    taken = "drawn each year from" if future.resample else "the mean of"
    for kind, span in (("biology", future.biology_years), ("selectivity", future.selectivity_years)):
        if span:
            yield f"The future's {kind} is {taken} {span[0]} to {span[1]}."


def _fishing(model: Model) -> Iterator[str]:
    fleets, fishing = model.fleets.values(), model.fishing
    if len(fleets) > 1:
        yield f"The TAC is shared out: {', '.join(f'{fleet.label} {100 * fleet.share:.3g}%' for fleet in fleets)}."
    if bycatch := [fleet.label for fleet in fleets if fleet.bycatch_rate is not None]:
        yield f"These fish at a steady rate, whatever the TAC: {', '.join(bycatch)}."
    errors = [fleet.implementation_sigma for fleet in fleets]
    yield (
        f"Catches miss their share of the TAC by about {_span(errors, '{:.0%}'.format)}."
        if any(errors)
        else "The TAC is caught exactly, if the stock can supply it."
    )
    if model.varying_fleets:
        yield "The sizes that are caught vary from year to year (selectivity)."
    if model.discarding:
        yield "Some of the catch is thrown back. The TAC counts only what is landed, and the dead discards come on top."
    if fishing.legal_size:
        yield f"Those shorter than {fishing.legal_size:g} are put back; {fishing.discard_mortality:.0%} die."
    if fishing.shortfall == "in_order":
        yield (
            f"If more than {fishing.max_harvest_rate:.0%} of any age would be caught, the fleets fish in turn, "
            "and make up from one species what the other lacks."
        )


def _real_indices(fishery: Fishery) -> Iterator[str]:
    for name, index in fishery.definition.indices.items():
        years = list(fishery.history.measured(name))
        if index.ended and years:
            yield (
                f"The {index.label} ended in {years[-1]}, so it is not simulated and no rule can use it. If it goes "
                f"on, set indices.{name}.ended to false."
            )
        elif newer := [str(year) for year in years if year >= fishery.first_projection_year]:
            yield (
                f"The {index.label} of {' and '.join(newer)} is newer than the last catch. In every future the rule "
                "sees the real value, but the stock has not been fitted to it."
            )


def _observing(model: Model) -> Iterator[str]:
    for kind, indices in (
        ("Surveys", [i for i in model.indices.values() if i.survey]),
        ("Catch rates", [i for i in model.indices.values() if i.fleet]),
    ):
        if indices:
            late = max(index.lag for index in indices)
            delay = f", and reach the rule {late} year{'s' * (late > 1)} late" if late else ""
            error = _span([index.sigma for index in indices], "{:.0%}".format)
            yield f"{kind} are out by about {error} in a year{delay}."
    for index in model.indices.values():
        if (sigmas := [*filter(None, index.sigma_at_age or ())]) and not index.ended:
            error = _span(sigmas, "{:.2f}".format)
            yield f"The {index.label} also has an error in its count of each age, with a σ of {error}."
        if index.interval > 1 and not index.ended:
            yield f"The {index.label} is taken every {index.interval} years."
    if any(index.hyperstability < 1 for index in model.indices.values()):
        yield "Catch rates fall more slowly than the stock does (hyperstability)."
    if any(index.saturation for index in model.indices.values()):
        yield "Catch rates drop when effort is high, as gear competes (effort saturation)."
