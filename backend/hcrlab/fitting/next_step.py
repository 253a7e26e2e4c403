"""What to change after a fit has failed. A change is named only once a trial fit with it has converged."""

import functools
import json
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from hcrlab.errors import InputError
from hcrlab.fishery import Fishery
from hcrlab.fishery.definition import merged
from hcrlab.fishery.estimates import FitProblem, Fitted, value_at, with_values
from hcrlab.fishery.fit_plan import FitPlan, Parameter
from hcrlab.fishery.model import Model
from hcrlab.fitting.labels import parameter_label
from hcrlab.fitting.likelihood import LACKING
from hcrlab.fitting.parameters import SIZE
from hcrlab.fitting.replay import HistoryReplay

Path = tuple[str, ...]  # of a key in fishery.toml
MAX_TRIALS = 5
FACTORS = np.geomspace(1.25, 1e7, 72)  # on the stock's size
ROOM = 30  # from a size that supplies the catches to its upper bound
LAST_RESORT = (
    "No small change made it converge. Make the fishery again from its catches and indices alone, as a "
    "surplus-production model, which needs no search."
)


class Change(NamedTuple):
    advice: str
    settings: dict[Path, Any]


def next_step(fishery: Fishery, om: str, failed: Fitted, refit: Callable[[Fishery], Fitted]) -> str:
    """Mending one cause may bare another, so the changes add up."""
    changes: list[Change] = []
    settings: dict[Path, Any] = {}
    trial = fishery
    for _ in range(MAX_TRIALS):
        fresh = (c for c in _changes(trial, om, failed) if not c.settings.items() <= settings.items())
        if (change := next(fresh, None)) is None:
            break
        changes.append(change)
        settings |= change.settings
        placed = {_placed(fishery, om, path): value for path, value in settings.items()}
        try:
            trial = _edited(fishery, placed)
            failed = refit(trial)
        except InputError:
            break
        if failed.converged:
            lines = "; ".join(f"{_key(path)} = {json.dumps(value)}" for path, value in placed.items())
            advice = " ".join(dict.fromkeys(change.advice for change in changes))
            return f"{advice} The fit converges with this in fishery.toml: {lines}."
    return LAST_RESORT


def _changes(fishery: Fishery, om: str, failed: Fitted) -> Iterator[Change]:
    """The mildest first."""
    stated = fishery.stated[om]
    plan, ended = stated.fit or FitPlan(), with_values(fishery.fittable[om], failed.values())
    if failed.failed_by(FitProblem.CATCH_NOT_TAKEN):
        yield from _larger(fishery, ended, plan)
    if missed := [name for cause in failed.causes if cause.code == FitProblem.PIN_MISSED for name in cause.names]:
        if fishery.history.indices or plan.compositions:
            advice = "Check what is pinned, such as the stated status. If it is in doubt, leave it out."
            yield Change(advice, {("fit", "pins", name, "off"): True for name in missed})
        replay, pins = HistoryReplay(fishery, ended, 1), plan.pins
        reached = {name: _rounded(replay.quantity(pins[name])[0]) for name in missed if not pins[name].times_that_of}
        advice = "Check what is pinned, such as the stated status: these catches and this biology cannot give it."
        yield Change(advice, {("fit", "pins", name, "value"): value for name, value in reached.items()})
    free = {name: about for name, about in plan.parameters.items() if not (about.fixed or about.prior_sd)}
    lost = [name for name in free if failed.failed_by(FitProblem.UNDETERMINED, name)]
    for names in (lost, list(free)):
        labels = ", ".join(parameter_label(fishery.definition, name) for name in names)
        advice = f"Say what is known of {labels}, as a prior. The one here is only a guess, so put in your own."
        yield Change(advice, {path: value for n in names for path, value in _prior(stated, n, free[n]).items()})


def _larger(fishery: Fishery, ended: Model, plan: FitPlan) -> Iterator[Change]:
    keys = (SIZE, *(f"{SIZE}.{stock}" for stock in ended.population.stocks))
    sizes = {name: size for name in keys if (size := value_at(ended, name))}
    larger = with_values(ended, {name: size * FACTORS for name, size in sizes.items()})
    enough = FACTORS[HistoryReplay(fishery, larger, len(FACTORS)).shortfall().max(axis=0) <= LACKING]
    settings: dict[Path, Any] = {}
    for name, size in sizes.items() if enough.size else ():
        settings[tuple(name.split("."))] = start = _rounded(1.25 * size * enough[0])
        if (about := plan.parameters.get(name)) and about.high < ROOM * start:
            settings["fit", "parameters", name, "high"] = _rounded(ROOM * start)
    yield Change("Check that the catches are in tonnes. If they are, allow a larger stock.", settings)


def _prior(stated: Model, name: str, about: Parameter) -> dict[Path, float]:
    """About the starting value: its SD is 0.5 on a logarithm, or else a quarter of the range."""
    spread = 0.5 if about.log else _rounded((about.high - about.low) / 4)
    prior = {"prior_mean": value_at(stated, name) or 0.0, "prior_sd": spread}
    return {("fit", "parameters", name, key): value for key, value in prior.items()}


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")


def _placed(fishery: Fishery, om: str, path: Path) -> Path:
    """For all models, unless this one has its own setting of the key, or of the pin or parameter that it is in."""
    own = fishery.document["definition"]["oms"][om].get("overrides", {})
    for key in path[:3]:
        if not isinstance(own, dict) or key not in own:
            return path
        own = own[key]
    return ("oms", om, "overrides", *path)


def _edited(fishery: Fishery, settings: dict[Path, Any]) -> Fishery:
    definition = fishery.document["definition"]
    for path, value in settings.items():
        definition = merged(definition, functools.reduce(lambda inner, key: {key: inner}, reversed(path), value))
    return Fishery(**fishery.document | {"definition": definition})


def _key(path: Path) -> str:
    return ".".join(f'"{key}"' if "." in key else key for key in path)
