"""The named series of a projection, each (year, replicate)."""

import functools
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from hcrlab.arrays import Floats, log_of, mean_rows, ratio, sum_rows
from hcrlab.engine.age_structured.conditioning import fbar_ages
from hcrlab.engine.noise import catchability_creep, overcatch
from hcrlab.engine.operating_model import Truth
from hcrlab.engine.projection import Projection, Series
from hcrlab.engine.reference_points import at_msy
from hcrlab.fishery import Fishery
from hcrlab.fishery.assumptions import Assumptions
from hcrlab.fishery.checks.parts import RECENT
from hcrlab.language import cached_by_language, capital, tr, tr_noop

INDEX = tr_noop("index")  # as a unit
WORST_YEAR_OF = 10  # the past years among which economic performance was zero once


Named = Iterator[tuple[str, Series]]


@cached_by_language(64)
def series_of(fishery: Fishery) -> dict[str, Series]:
    """Every series that a projection of this fishery has."""
    groups = (_overall, _by_stock, _by_fleet, _indices, _fishing_effort, _effort)
    return {name: series for group in groups for name, series in group(fishery)}


def harvest_rates(truth: Truth) -> Floats:
    """(year, stock, replicate): each stock's catch over its exploitable biomass."""
    return ratio(_total(truth.catch), truth.exploitable_by_stock)


def cpue_base(fishery: Fishery) -> tuple[int, int]:
    """The first and last years that the effort fleets' catch rate is set against."""
    return fishery.definition.management.cpue_years or (fishery.context.last_year, fishery.context.last_year)


def _overall(fishery: Fishery) -> Named:
    """With several stocks, an amount is their total, and a ratio is the worst, so that none hides behind another."""
    several = len(fishery.definition.population.stocks) > 1
    stock = tr("Worst-off stock") if several else tr("Spawning stock")
    rate = tr("Hardest-fished stock's harvest rate") if several else tr("Harvest rate")
    year = fishery.definition.management.reference_year

    def total(label: str) -> str:
        return tr("{quantity}, all species", quantity=label) if several else label

    yield (
        "ssb",
        Series(total(tr("Spawning stock")), fishery.definition.ssb_unit, lambda p: _total(p.truth.spawners[:-1])),
    )
    label = tr("{stock} against {year}", stock=stock, year=year)
    yield "ssb_over_start", Series(label, "%", lambda p: _least(_over_start(p)))
    yield "depletion", Series(tr("{stock} against unfished", stock=stock), "%", lambda p: _least(_depletion(p)))
    label = tr("{stock} against its MSY level", stock=stock)
    yield "ssb_over_msy", Series(label, "%", lambda p: _least(_over_msy(p)))
    yield "fishing_over_msy", Series(tr("{rate} against its MSY level", rate=rate), "%", _fishing_over_msy)
    label = total(tr("Catch against MSY"))
    yield "catch_over_msy", Series(label, "%", lambda p: ratio(p.whole("catch"), sum_rows(at_msy(p.scenario, "catch"))))
    label = tr("{stock} against no more fishing", stock=stock)
    yield "ssb_over_unfished", Series(label, "%", lambda p: _least(_over_unfished(p)))
    if not any(model.production for model in fishery.models.values()):
        yield "recruits", Series(total(tr("Recruits")), tr("thousands"), lambda p: _total(p.truth.recruits[:-1]))
    yield "exploitable", Series(total(tr("Exploitable stock")), "t", lambda p: p.truth.exploitable)
    yield "harvest_rate", Series(rate, "%", lambda p: _highest(harvest_rates(p.truth)))
    if ages := fbar_ages(fishery):
        label = tr("Fishing mortality, ages {first}–{last}", first=ages[0], last=ages[-1])
        yield "fbar", Series(label, "", lambda p: np.abs(np.log(p.truth.escaped)) / len(ages))
    yield "catch", Series(tr("Total catch"), "t", lambda p: p.record.catch)
    yield "tac", Series(tr("TAC"), "t", lambda p: p.record.tac)
    yield "tac_minus_catch", Series(tr("TAC minus catch"), "t", lambda p: p.record.tac - p.record.catch)
    yield "shortfall", Series(tr("Catch that the stock could not supply"), "t", _shortfall)
    if fishery.context.largest_length or any(model.discarding for model in fishery.models.values()):
        yield "discards", Series(tr("Dead discards"), "t", lambda p: p.truth.discards)


def _by_stock(fishery: Fishery) -> Named:
    model = fishery.definition
    stocks = model.population.stocks
    each: dict[str, tuple[str, str, Callable[[Projection], Floats]]] = {
        "ssb": (tr_noop("{stock} spawning stock"), model.ssb_unit, lambda p: p.truth.spawners[:-1]),
        "depletion": (tr_noop("{stock} against unfished"), "%", _depletion),
        "ssb_over_msy": (tr_noop("{stock} against its MSY level"), "%", _over_msy),
        "ssb_over_unfished": (tr_noop("{stock} against no more fishing"), "%", _over_unfished),
        "harvest_rate": (tr_noop("{stock} harvest rate"), "%", lambda p: harvest_rates(p.truth)),
        "recruits": (tr_noop("{stock} recruits against {year}"), "%", _relative_recruits),
        "catch": (tr_noop("{stock} catch"), "t", lambda p: _total(p.truth.catch)),
    }
    for number, stock in enumerate(stocks if len(stocks) > 1 else []):
        for name, (words, unit, compute) in each.items():
            label = tr(words, stock=model.label(stock), year=fishery.first_projection_year)
            yield f"{name}_{stock}", Series(label, unit, partial(_row, compute, number))
    for number, (stock, sex) in enumerate(fishery.spawning_sexes):
        label = tr("{stock} {sex} spawners", stock=model.label(stock), sex=model.label(sex))
        yield (
            f"ssb_{stock}_{sex}",
            Series(label, model.ssb_unit, partial(_row, lambda p: p.truth.spawners_by_sex, number)),
        )


def _by_fleet(fishery: Fishery) -> Named:
    fleets = fishery.definition.fleets
    money = tr("{currency} million", currency=fishery.definition.management.currency)
    priced = all(fleet.price is not None for fleet in fleets.values())
    for number, (name, label) in enumerate(fishery.context.fleets.items()):
        yield f"catch_{name}", Series(tr("{sector} catch", sector=label), "t", partial(_fleet_catch, number))
        if priced:
            yield f"value_{name}", Series(tr("{sector} value", sector=label), money, partial(_fleet_value, name))
    if priced:
        yield (
            "value",
            Series(tr("Landed value"), money, lambda p: sum_rows(np.array([p.whole(f"value_{n}") for n in fleets]))),
        )


def _indices(fishery: Fishery) -> Named:
    for number, (name, said) in enumerate(fishery.context.indices.items()):
        label = capital(said)
        yield f"observed_{name}", Series(label, INDEX, partial(_observed_index, number))
        yield (
            f"expected_{name}",
            Series(tr("{index}, without error", index=label), INDEX, partial(_expected_index, number)),
        )


def _fishing_effort(fishery: Fishery) -> Named:
    """In the fishery's unit; or against the last year of the history, with the fleets weighted by that year's catch."""
    context = fishery.context
    weights = context.efforts or context.last_catch
    if not (total := sum(weights.values())):
        return
    unit, scale = (context.effort_unit, 1.0) if context.efforts else ("%", 1 / total)
    every = np.array([[scale * weights[name]] for name in context.fleets])
    each = every if context.efforts else 1.0

    def label(words: str) -> str:
        return words if context.efforts else tr("{stock} against {year}", stock=words, year=context.last_year)

    yield "fishing_effort", Series(label(tr("Fishing effort")), unit, lambda p: _total(every * _nominal_effort(p)))
    for number, (name, sector) in enumerate(context.fleets.items()):
        if context.last_catch[name]:
            compute = partial(_row, lambda p: each * _nominal_effort(p), number)
            yield f"fishing_effort_{name}", Series(label(tr("{sector} effort", sector=sector)), unit, compute)


def _relative_fishing(projection: Projection) -> Floats:
    """(year, fleet, replicate): each fleet's rates, over those of the last year of the history."""
    fishing = projection.truth.fishing
    return ratio(fishing, fishing[-projection.futures.horizon - 1])


def _nominal_effort(projection: Projection) -> Floats:
    """As catchability creeps up, the same rate takes less effort."""
    effort = _relative_fishing(projection)
    effort[-projection.futures.horizon :] /= np.exp(_assumed(projection, catchability_creep))[:, None]
    return effort


def _effort(fishery: Fishery) -> Named:
    """Rademeyer and Butterworth (2010): E = C / B, and C - (c/p) E of Appendix I.

    The ratio of its equations I.4 and I.5 is 1. It needs the effort fleets' real catch rate, of all stocks together.
    """
    if not fishery.definition.fishing.effort_fleets:
        return
    now = fishery.first_projection_year
    first, last = cpue_base(fishery)

    def reach(projection: Projection, since: int, until: int) -> Floats:
        row = projection.truth.years - projection.futures.horizon - now
        return projection.truth.effort_exploitable[max(row + since, 0) : row + until + 1]

    def effort(projection: Projection) -> Floats:
        past = _total(_total(projection.truth.catch[: -projection.futures.horizon]))
        sought = np.concatenate([past, projection.ahead("tac") * _assumed(projection, overcatch)])
        return ratio(sought, projection.truth.effort_exploitable)

    def relative_effort(projection: Projection) -> Floats:
        every = effort(projection)
        return ratio(every, every[-projection.futures.horizon])

    def economic(projection: Projection) -> Floats:
        # c/p is the least catch per effort of the last ten years, which is the least biomass.
        cost = reach(projection, now - WORST_YEAR_OF, now - 1).min(axis=0)
        result: Floats = _total(_total(projection.truth.catch)) - cost * effort(projection)
        return result

    def cpue(projection: Projection) -> Floats:
        return ratio(projection.truth.effort_exploitable, mean_rows(reach(projection, first, last)))

    yield (
        "effort",
        Series(tr("Effort against {year}", year=now), "%", relative_effort),
    )
    yield "relative_cpue", Series(tr("Catch rate against {first}–{last}", first=first, last=last), "%", cpue)
    yield "economic_performance", Series(tr("Economic performance (no CPUE correction)"), "t", economic)


def _row(compute: Callable[[Projection], Floats], number: int, projection: Projection) -> Floats:
    return compute(projection)[:, number]


def _total(parts: Floats) -> Floats:
    """Over the second axis, such as that of the stocks in (year, stock, replicate)."""
    total: Floats = parts[:, 0] if parts.shape[1] == 1 else parts[:, 0] + parts[:, 1]
    for part in range(2, parts.shape[1]):
        total += parts[:, part]
    return total


def _least(stocks: Floats) -> Floats:
    """(year, replicate), from (year, stock, replicate)."""
    least: Floats = functools.reduce(np.minimum, stocks.transpose(1, 0, 2))
    return least


def _highest(stocks: Floats) -> Floats:
    highest: Floats = functools.reduce(np.maximum, stocks.transpose(1, 0, 2))
    return highest


def _depletion(projection: Projection) -> Floats:
    each: Floats = projection.truth.spawners[:-1] / projection.scenario.model.unfished_spawners
    return each


def _over_start(projection: Projection) -> Floats:
    futures, spawners = projection.futures, projection.truth.spawners[:-1]
    return ratio(spawners, spawners[futures.fishery.definition.management.reference_year - futures.years.stop])


def _over_unfished(projection: Projection) -> Floats:
    return ratio(projection.truth.spawners[:-1], projection.scenario.unfished)


def _over_msy(projection: Projection) -> Floats:
    return ratio(_depletion(projection), at_msy(projection.scenario, "depletion"))


def _fishing_over_msy(projection: Projection) -> Floats:
    """With several stocks, that of the one fished hardest. Rounding must not put F_MSY itself above or below 1."""
    hardest = _highest(ratio(harvest_rates(projection.truth), at_msy(projection.scenario, "harvest_rate")))
    return np.where(np.abs(hardest - 1) < 1e-9, 1.0, hardest)


def _relative_recruits(projection: Projection) -> Floats:
    """Against the stock-recruit curve in the first future year, so that one year's luck does not set the scale."""
    return ratio(projection.truth.recruits[:-1], projection.scenario.model.outlook().expected_recruits)


def _shortfall(projection: Projection) -> Floats:
    """Under an effort limit, a fleet sets out to take no more than that effort would."""
    sought, effort, years = (
        projection.implementation.intended(projection.ahead("tac")),
        projection.implementation.effort,
        projection.futures.years,
    )
    if effort is not None:
        catch = sum_rows(projection.truth.catch[-len(years) :].transpose(2, 0, 1, 3))
        sought = np.fmin(sought, effort * ratio(catch, _relative_fishing(projection)[-len(years) :]))
    intended = _total(sought)
    lacking = intended - projection.ahead("catch")
    return np.where(lacking > 1e-9 * intended, lacking, 0.0)


def _fleet_catch(fleet: int, projection: Projection) -> Floats:
    futures = projection.futures
    past = np.repeat(futures.fishery.history.catch[-RECENT:, fleet, None], futures.count, axis=1)
    return np.concatenate([past, _total(projection.truth.catch[-futures.horizon :, fleet])])


def _fleet_value(fleet: str, projection: Projection) -> Floats:
    futures = projection.futures
    stated = {om: futures.fishery.models[om].fleets[fleet].price or 0.0 for om in futures.oms}
    price = np.repeat(
        [futures.assumptions_of(om).price.get(fleet, stated[om]) for om in stated], len(futures.replicates)
    )
    # Tonnes times a price per kg is thousands.
    value: Floats = projection.ahead(f"catch_{fleet}") * price / 1000
    return value


def _observed_index(index: int, projection: Projection) -> Floats:
    observed: Floats = np.exp(projection.record.log_indices[index, -projection.futures.horizon - RECENT :])
    return observed


def _expected_index(index: int, projection: Projection) -> Floats:
    scenario = projection.scenario
    offset, power = scenario.log_catchability[index], scenario.hyperstability[index]
    logs = offset + power * log_of(projection.truth.abundance[:, index].copy())
    if list(scenario.futures.fishery.indices.values())[index].fleet:
        logs[-scenario.futures.horizon :] += _assumed(projection, catchability_creep)
    expected: Floats = np.exp(logs)
    return expected


def _assumed(projection: Projection, by_year: Callable[[Assumptions, range], Floats]) -> Floats:
    """(future year, replicate), under each model's assumptions."""
    futures = projection.futures
    by_om = np.hstack([by_year(futures.assumptions_of(om), futures.years) for om in futures.oms])
    return np.repeat(by_om, len(futures.replicates), axis=1)
