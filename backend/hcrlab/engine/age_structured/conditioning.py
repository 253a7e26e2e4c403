"""An age-structured model brought to the end of its history, with its future's draws made."""

import threading
from functools import partial

import numpy as np
from cachetools import LRUCache, cached

from hcrlab.arrays import Floats, stacked, sum_rows
from hcrlab.engine.age_structured.calendar import Calendar, Variant
from hcrlab.engine.age_structured.dynamics import Dynamics, build_dynamics
from hcrlab.engine.age_structured.fbar import usual_fbar_ages
from hcrlab.engine.age_structured.historical import run_history
from hcrlab.engine.age_structured.joining import join
from hcrlab.engine.age_structured.prepared import Prepared
from hcrlab.engine.age_structured.uncertainty import drawn
from hcrlab.engine.age_structured.weights import spread
from hcrlab.engine.noise import noise_at_age
from hcrlab.engine.operating_model import Conditioned, SizeLimits
from hcrlab.engine.streams import Streams
from hcrlab.errors import plain_errors
from hcrlab.fishery import Fishery
from hcrlab.fishery.assumptions import Assumptions
from hcrlab.fishery.checks.parts import RECENT

DRIFT = 0.1  # how far a drawn past's recent catch may be from the real one, unremarked


def conditioned(fishery: Fishery, om: str, future: range, streams: Streams | None, assumed: Assumptions) -> Conditioned:
    """Without streams, it is one replicate at the model's estimates, with no random deviations."""
    replicates = len(streams.replicates) if streams else 1
    with plain_errors(f"fishery.toml, {om}, "):
        prepared, rates = _prepared(fishery, om, streams, assumed)
        landings = fishery.history.landings_from(prepared.model.start.year)
        run = run_history(
            prepared, landings if rates is None else rates, replicates, as_rates=rates is not None, horizon=len(future),
            streams=streams, variation=assumed.recruitment_variation, fbar_ages=fbar_ages(fishery),
        )  # fmt: skip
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
    if streams:  # which also lets go of any drawn model, since that is large
        model.yield_curves = lambda: conditioned(fishery, om, future, None, Assumptions()).model.yield_curves()
    powers = stacked([index.hyperstability for index in prepared.model.indices.values()])
    catchability, powers = spread(prepared.log_catchability, replicates), spread(powers, replicates)
    return Conditioned(model, past.abundance, catchability, powers, np.where(short, 1.0, 0.0))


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
    cells = _prepared(fishery, om, streams, assumed)[0].cells
    dying = cells.model.fishing.release_mortality if assumed.release_mortality is None else assumed.release_mortality
    return join([build_dynamics(cells.under(dict(limits), dying), variants, deviating=True)], replicates)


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
