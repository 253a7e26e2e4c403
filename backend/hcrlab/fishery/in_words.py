"""What an operating model assumes, in plain words."""

import math
from collections.abc import Callable, Iterator

from hcrlab.fishery.fishery import Fishery
from hcrlab.fishery.model import Model
from hcrlab.fishery.values import Group, Varying, leaves, of_group


def assumptions_of(fishery: Fishery, om: str) -> list[str]:
    model = fishery.models[om]
    return [*_stock(fishery, model), *_fishing(model), *_observing(model)]


def _span(values: list[float], shown: Callable[[float], str]) -> str:
    low, high = shown(min(values)), shown(max(values))
    return low if low == high else f"{low} to {high}"


def _numbers(value: Varying) -> list[float]:
    return [number for leaf in leaves(value) for number in (leaf if isinstance(leaf, list) else [leaf])]


def _stock(fishery: Fishery, model: Model) -> Iterator[str]:
    population, recruitment, definition = model.population, model.recruitment, fishery.definition
    parts = [
        f"{len(names)} {kind}"
        for kind, names in (("species", population.stocks), ("sexes", population.sexes), ("areas", population.areas))
        if len(names) > 1
    ]
    ages = f"ages {population.first_age} to {population.last_age}{' and older' * population.plus_group}"
    dying = _span([1 - math.exp(-rate) for rate in _numbers(model.biology.natural_mortality)], "{:.0%}".format)
    yield f"It follows {', '.join([*parts, ages])}. Each year {dying} die of natural causes."
    for stock in population.stocks:
        unfished, steepness, sigma, start = (
            of_group(value, Group(stock))
            for value in (
                recruitment.unfished_spawning_biomass,
                recruitment.steepness,
                recruitment.sigma,
                model.start.depletion,
            )
        )
        who = f"{definition.label(stock)} has" if len(population.stocks) > 1 else "The stock has"
        amount = "t of spawners" if definition.ssb_unit == "t" else f"{definition.ssb_unit} of spawning output"
        began = "unfished" if start == 1 else f"at {start:.0%} of that"
        yield (
            f"{who} {float(f'{unfished:.3g}'):,.15g} {amount} when unfished, and starts {began} in "
            f"{model.start.year}. A fifth of those spawners would give {steepness:.0%} of the young (steepness), "
            f"and the number of young varies by about {sigma:.0%} from year to year."
        )
    if recruitment.poor_year_chance:
        yield (
            f"{recruitment.poor_year_chance:.0%} of future years are poor, with "
            f"{recruitment.poor_year_factor:.0%} of the young, and the next may be poor too."
        )
    if recruitment.area_variation:
        yield f"Each area's share of the young varies by about {recruitment.area_variation.sigma:.0%}."


def _fishing(model: Model) -> Iterator[str]:
    fleets, fishing = model.fleets.values(), model.fishing
    if len(fleets) > 1:
        yield f"The TAC is shared out: {', '.join(f'{fleet.label} {100 * fleet.share:.3g}%' for fleet in fleets)}."
    errors = [fleet.implementation_sigma for fleet in fleets]
    yield (
        f"Catches miss their share of the TAC by about {_span(errors, '{:.0%}'.format)}."
        if any(errors)
        else "The TAC is caught exactly, if the stock can supply it."
    )
    if model.varying_fleets:
        yield "The sizes that are caught vary from year to year (selectivity)."
    if fishing.legal_size:
        yield f"Those shorter than {fishing.legal_size:g} are put back; {fishing.discard_mortality:.0%} die."
    if fishing.shortfall == "in_order":
        yield (
            f"If more than {fishing.max_harvest_rate:.0%} of any age would be caught, the fleets fish in turn, "
            "and make up from one species what the other lacks."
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
    if any(index.hyperstability < 1 for index in model.indices.values()):
        yield "Catch rates fall more slowly than the stock does (hyperstability)."
    if any(index.saturation for index in model.indices.values()):
        yield "Catch rates drop when effort is high, as gear competes (effort saturation)."
