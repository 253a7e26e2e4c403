"""Whether a model has just the keys of its structure, and whether a surplus-production model's fit can be made."""

from collections.abc import Iterator

from hcrlab.errors import InputError, quoted, unknown
from hcrlab.fishery.fit_plan import FitPlan
from hcrlab.fishery.model import Model
from hcrlab.fishery.production import ESTIMABLE, GROWTH_RATE, PROCESS_SIGMA, SHAPE, START_DEPLETION, UNFISHED_BIOMASS
from hcrlab.fishery.values import Section

Problems = Iterator[InputError]
NO_AGES = "a surplus-production model has no ages or lengths, and no use for this"
# The keys that such a model reads.
FLEET_KEYS = {"label", "plain_label", "share", "implementation_sigma", "price"}
INDEX_KEYS = {
    "label", "plain_label", "description", "fleet", "survey", "catchability", "unfished_value", "scale_from_data",
    "ended", "hyperstability", "sigma", "lag", "interval",
}  # fmt: skip
FISHING_KEYS = {"max_harvest_rate", "implementation_correlation", "effort_fleets"}
WIDEST = {GROWTH_RATE: (1e-4, 5), UNFISHED_BIOMASS: (1e-9, 1e15), SHAPE: (0.2, 10), PROCESS_SIGMA: (1e-4, 1)}
WIDEST |= {START_DEPLETION: (1e-4, 2)}


def selectivity_problems(model: Model) -> Problems:
    """Of an age-structured model."""
    for name, fleet in model.fleets.items():
        if "selectivity" not in fleet.model_fields_set:
            yield InputError(f"fleets.{name}.selectivity", "this is required")
    for name, index in model.indices.items():
        if index.survey and index.selectivity is None:
            yield InputError(f"indices.{name}.selectivity", "a survey needs one")


def idle_key_problems(model: Model) -> Problems:
    for name in ("movement", "past", "future", "draws", "assessment"):
        if name in model.model_fields_set:
            yield InputError(name, NO_AGES)
    parts: list[tuple[str, Section, set[str]]] = [
        ("start", model.start, {"year", "depletion"}),
        ("fishing", model.fishing, FISHING_KEYS),
        ("fit", model.fit or FitPlan(), {"parameters", "indices", "pins"}),
        *((f"fleets.{name}", fleet, FLEET_KEYS) for name, fleet in model.fleets.items()),
        *((f"indices.{name}", index, INDEX_KEYS) for name, index in model.indices.items()),
    ]
    for path, part, keys in parts:
        yield from (InputError(f"{path}.{key}", NO_AGES) for key in sorted(part.model_fields_set - keys))
    if isinstance(model.start.depletion, dict):
        yield InputError("start.depletion", "must be one number")


def production_fit_problems(model: Model) -> Problems:
    plan = model.fit or FitPlan()
    for name, about in plan.parameters.items():
        where = f"fit.parameters.{quoted(name)}"
        if name not in ESTIMABLE:
            yield unknown("fit.parameters", "parameter of a surplus-production model", name, ESTIMABLE)
        elif not about.log:
            yield InputError(where, "a surplus-production model is fitted on the scale of logarithms. Set log = true")
        elif not WIDEST[name][0] <= about.low < about.high <= WIDEST[name][1]:
            yield InputError(where, "its bounds must be within {:g} and {:g}".format(*WIDEST[name]))
    pins = {name: pin for name, pin in plan.pins.items() if not pin.off}
    for name, pin in pins.items():
        if pin.quantity != "depletion" or pin.times_that_of:
            yield InputError(f"fit.pins.{name}", 'a surplus-production model takes only a stated value of "depletion"')
    yield from (unknown("fit.indices", "index", n, model.indices) for n in plan.indices if n not in model.indices)
