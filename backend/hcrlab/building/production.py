"""A surplus-production model for a new fishery, with priors from plain questions."""

import math
from typing import Any

from hcrlab.building.form import Form, Growth, State
from hcrlab.building.management import total_catch
from hcrlab.building.provenance import Definition
from hcrlab.building.series import Yearly
from hcrlab.errors import InputError
from hcrlab.fishery.checks.production_checks import FLEET_KEYS, INDEX_KEYS
from hcrlab.fishery.production import GROWTH_RATE, PROCESS_SIGMA, SHAPE, START_DEPLETION, UNFISHED_BIOMASS

NORMAL_90 = 1.645
# Each range holds nine in ten of a lognormal prior. Those of Schaefer's r are FishBase's classes of resilience, as
# in Froese et al. (2017). Beside each is the process error that is expected of such a stock.
GROWTH: dict[Growth, tuple[tuple[float, float] | None, float]] = {
    "unknown": ((0.08, 1.0), 0.06),
    "very-slow": ((0.015, 0.1), 0.03),
    "slow": ((0.05, 0.5), 0.05),
    "medium": ((0.2, 0.8), 0.07),
    "fast": ((0.6, 1.5), 0.15),
    "no-prior": (None, 0.06),
}
STATES: dict[State, tuple[float, float]] = {
    "unknown": (0.4, 1.6),  # of the first year, where it is cut off at 1
    "unfished": (0.85, 1.0),
    "high": (0.6, 0.95),
    "medium": (0.35, 0.65),
    "low": (0.15, 0.4),
    "very-low": (0.04, 0.2),
}
SHAPES = {"schaefer": 2.0, "fox": 1.0, "pella-tomlinson": 1.5}
SHAPE_SD, PROCESS_SD, STATUS_CV = 0.5, 0.4, 0.1


def state_production(definition: Definition, form: Form, data: Yearly, indexed: bool) -> None:
    """Adds the model and its fit, and takes from the fleets and indices what only ages give a meaning to."""
    for section, keys in (("fleets", FLEET_KEYS), ("indices", INDEX_KEYS)):
        definition[section] = {
            name: {k: v for k, v in part.items() if k in keys} for name, part in definition[section].items()
        }
    catch, shape = total_catch(data.history, data.fleets), SHAPES[form.shape]
    span, usual_sigma = GROWTH[form.growth]
    # Every shape has the same prior on the harvest rate at MSY, r / m.
    growth = _prior(span[0] * shape / 2, span[1] * shape / 2) if span else {}
    largest = min(max(100 * max(catch), 10 * sum(catch)), 1e14)
    parameters: dict[str, dict[str, Any]] = {
        GROWTH_RATE: {"low": 0.005, "high": shape} | growth,
        UNFISHED_BIOMASS: {"low": _figures(max(catch)), "high": _figures(largest)},
    }
    sigma = usual_sigma if form.process_sigma is None else form.process_sigma
    if sigma:
        parameters[PROCESS_SIGMA] = {
            "low": _figures(sigma / 10),
            "high": 1.0,
            "prior_mean": sigma,
            "prior_sd": PROCESS_SD,
        }
    if form.shape == "pella-tomlinson":
        parameters[SHAPE] = {"low": 0.3, "high": 6.0, "prior_mean": shape, "prior_sd": SHAPE_SD}
    start = form.start_depletion
    if "start_depletion" not in form.model_fields_set and form.first_state != "unfished":
        parameters[START_DEPLETION] = {"low": 0.01, "high": 1.0} | _prior(*STATES[form.first_state])
        start = parameters[START_DEPLETION]["prior_mean"]
    definition["start"] = {"year": data.years.start, "depletion": start}
    definition["production"] = {
        "growth_rate": growth.get("prior_mean", 0.3),
        "unfished_biomass": _figures(math.sqrt(max(catch) * largest)),
        "shape": shape,
        "process_sigma": sigma,
    }
    definition["fit"] = {"parameters": {name: about | {"log": True} for name, about in parameters.items()}}
    if status := _status(form):
        pin = {
            "quantity": "depletion",
            "year": data.years.stop,
            "value": status["prior_mean"],
            "cv": status["prior_sd"],
        }
        definition["fit"]["pins"] = {"status": pin}
    elif not indexed:
        raise InputError(
            "present_state", "catches alone cannot tell how large the stock is. Say how it stands now, or add an index"
        )


def _status(form: Form) -> dict[str, float]:
    if form.status:
        return {"prior_mean": form.status, "prior_sd": STATUS_CV}
    return {} if form.present_state == "unknown" else _prior(*STATES[form.present_state])


def _prior(low: float, high: float) -> dict[str, float]:
    return {"prior_mean": _figures(math.sqrt(low * high)), "prior_sd": _figures(math.log(high / low) / 2 / NORMAL_90)}


def _figures(value: float) -> float:
    return float(f"{value:.3g}")
