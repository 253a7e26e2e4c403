"""An age-structured model brought to the end of its history, with its future's draws made."""

import threading
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import numpy as np
from cachetools import LRUCache, cached

from hcrlab.arrays import Floats, stacked, sum_rows
from hcrlab.engine.age_structured.at_age import tabled
from hcrlab.engine.age_structured.calendar import Calendar, Variant
from hcrlab.engine.age_structured.cells import Cells
from hcrlab.engine.age_structured.dynamics import Dynamics, build_dynamics
from hcrlab.engine.age_structured.fbar import usual_fbar_ages
from hcrlab.engine.age_structured.historical import HistoricalRun, run_history
from hcrlab.engine.age_structured.joining import join
from hcrlab.engine.age_structured.landed_lengths import length_weights
from hcrlab.engine.age_structured.population import AgeStructuredModel
from hcrlab.engine.age_structured.prepared import Prepared
from hcrlab.engine.age_structured.tables import Tables
from hcrlab.engine.age_structured.uncertainty import drawn
from hcrlab.engine.age_structured.weights import SparseWeights, spread
from hcrlab.engine.noise import noise_at_age
from hcrlab.engine.operating_model import Conditioned, PastAtAge, SizeLimits, YearAtAge
from hcrlab.engine.streams import Streams
from hcrlab.errors import plain_errors
from hcrlab.fishery import Fishery
from hcrlab.fishery.assumptions import Assumptions
from hcrlab.fishery.checks.parts import RECENT
from hcrlab.rules.at_age import MOST_AVERAGED

DRIFT = 0.1  # how far a drawn past's recent catch may be from the real one, unremarked


def conditioned(fishery: Fishery, om: str, future: range, streams: Streams | None, assumed: Assumptions) -> Conditioned:
    """Without streams, it is one replicate at the model's estimates, with no random deviations."""
    replicates = len(streams.replicates) if streams else 1
    prepared, rates, run = _history(fishery, om, future, streams, assumed)
    landings = fishery.history.landings_from(prepared.model.start.year)
    past, recruiting = run.population.truth, run.recruiting.without(len(landings))
    taken = sum_rows(past.catch.reshape(past.years, -1, replicates).swapaxes(0, 1))
    short = (taken < (1 - 1e-9) * run.intended).any(axis=0)
    if rates is not None:
        real = landings[-RECENT:].sum()
        short = np.abs(sum_rows(taken[-RECENT:]) - real) > DRIFT * real
    recruiting.deviation[assumed.first_changed(future) - future.start :] *= 1 + assumed.recruitment_change
    calendar = Calendar.of(prepared.cells, range(future.start, future.stop + 1), future, streams, assumed)
    noise = noise_at_age(prepared.model, assumed, streams, future) if streams and prepared.model.errors_at_age else None
    inputs = prepared.inputs(
        future, calendar, recruiting, streams, replicates, process_error=True, fbar_ages=fbar_ages(fishery),
        noise_at_age=noise,
    )  # fmt: skip
    model = run.population.continued(inputs, min(past.years, fishery.years_kept))
    model.resized = partial(_resized, fishery, om, streams, assumed, calendar.variants, replicates)
    model.gauged = partial(_gauged, fishery, om, streams, assumed, calendar.variants)
    if streams:  # which also lets go of any drawn model, since that is large
        model.yield_curves = lambda: conditioned(fishery, om, future, None, Assumptions()).model.yield_curves()
    powers = stacked([index.hyperstability for index in prepared.model.indices.values()])
    catchability, powers = spread(prepared.log_catchability, replicates), spread(powers, replicates)
    again = partial(_past_at_age, fishery, om, future, streams, assumed)
    return Conditioned(model, past.abundance, catchability, powers, np.where(short, 1.0, 0.0), past_at_age=again)


def _history(
    fishery: Fishery, om: str, future: range, streams: Streams | None, assumed: Assumptions,
    watch: Callable[[AgeStructuredModel], None] | None = None,
) -> tuple[Prepared, Floats | None, HistoricalRun]:  # fmt: skip
    with plain_errors(f"fishery.toml, {om}, "):
        prepared, rates = _prepared(fishery, om, streams, assumed)
        removals = fishery.history.landings_from(prepared.model.start.year) if rates is None else rates
        run = run_history(
            prepared, removals, len(streams.replicates) if streams else 1, as_rates=rates is not None,
            horizon=len(future), streams=streams, variation=assumed.recruitment_variation,
            fbar_ages=fbar_ages(fishery), watch=watch,
        )  # fmt: skip
    return prepared, rates, run


def _past_at_age(fishery: Fishery, om: str, future: range, streams: Streams | None, assumed: Assumptions) -> PastAtAge:
    recruits: list[Floats] = []
    recent: list[YearAtAge] = []

    def watch(model: AgeStructuredModel) -> None:
        recruits.append(sum_rows(model.stages[0, :: model.dynamics.ages]).copy())
        if len(model.inputs.years) - model.step < MOST_AVERAGED:
            given = (fishery, om, streams, assumed, model.inputs.calendar.variants, len(recruits[0]))
            model.resized = model.resized or cache(partial(_resized, *given))
            recent.append(model.at_age())

    _history(fishery, om, future, streams, assumed, watch)
    return PastAtAge(np.array(recruits), recent)


def past_lengths(
    fishery: Fishery, om: str, future: range, streams: Streams, assumed: Assumptions, shortest: float
) -> Floats:
    """(year, power, replicate): `landed_lengths` from the model's start. Few rules ask, so the past is run again."""
    sums = []

    def measure(model: AgeStructuredModel) -> None:
        given = (fishery, om, streams, assumed, model.inputs.calendar.variants)
        model.gauged = model.gauged or cache(partial(_gauged, *given))
        sums.append(model.landed_lengths(shortest))

    _history(fishery, om, future, streams, assumed, measure)
    return np.array(sums)


def _prepared(
    fishery: Fishery, om: str, streams: Streams | None, assumed: Assumptions
) -> tuple[Prepared, Floats | None]:
    """With any past rates that were drawn for it."""
    values, rates = drawn(fishery, om, streams, assumed.parameter_uncertainty) if streams else ({}, None)
    return Prepared(fishery.simulated(om, values)) if values else at_estimates(fishery, om), rates


def _resized(
    fishery: Fishery, om: str, streams: Streams | None, assumed: Assumptions, variants: tuple[Variant, ...],
    replicates: int, limits: SizeLimits,
) -> Dynamics:  # fmt: skip
    cells = _limited_cells(fishery, om, streams, assumed, limits)
    at_age = tabled(Tables(cells, variants, 0)) if fishery.context.assessable else None
    return join([replace(build_dynamics(cells, variants, deviating=True), at_age=at_age)], replicates)


def _gauged(
    fishery: Fishery, om: str, streams: Streams | None, assumed: Assumptions, variants: tuple[Variant, ...],
    shortest: float, limits: SizeLimits,
) -> SparseWeights:  # fmt: skip
    return length_weights(_limited_cells(fishery, om, streams, assumed, limits), variants, shortest)


def _limited_cells(
    fishery: Fishery, om: str, streams: Streams | None, assumed: Assumptions, limits: SizeLimits
) -> Cells:
    cells = _prepared(fishery, om, streams, assumed)[0].cells
    dying = cells.model.fishing.release_mortality if assumed.release_mortality is None else assumed.release_mortality
    return cells.under(dict(limits), dying)


@cached(LRUCache(maxsize=32), key=lambda fishery, om: (fishery.digest, om), lock=threading.Lock())
def at_estimates(fishery: Fishery, om: str) -> Prepared:
    return Prepared(fishery.models[om])


@cached(LRUCache(maxsize=64), key=lambda fishery: fishery.digest, lock=threading.Lock())
def fbar_ages(fishery: Fishery) -> range:
    """Those stated, or else the first model's usual ones. There are none without one stock that every model ages."""
    shared = fishery.context.ages
    if not shared:
        return shared
    first, last = fishery.definition.reference_points.fbar_ages or usual_fbar_ages(
        at_estimates(fishery, fishery.choose_oms()[0]).cells
    )
    first, last = (min(max(age, shared[0]), shared[-1]) for age in (first, last))
    return range(first, last + 1)
