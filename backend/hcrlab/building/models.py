"""Editing the operating models, and making a reference set from the main uncertainties."""

import copy
import statistics
from collections.abc import Mapping, Sequence
from itertools import product
from typing import Annotated, Any, Literal

from pydantic import Field

from hcrlab.building.fits import with_estimates, with_matching
from hcrlab.building.management import usual_replicates
from hcrlab.engine.age_structured.prepared import Prepared
from hcrlab.errors import InputError, plain_errors, quoted, unknown
from hcrlab.fishery import Fishery
from hcrlab.fishery.model import Model
from hcrlab.fishery.production import GROWTH_RATE, PROCESS_SIGMA, SHAPE
from hcrlab.fishery.stock import SIZES
from hcrlab.fishery.values import Name, Section, Varying, numbers_in, years_in
from hcrlab.importing.assessment import unfished_spawners
from hcrlab.importing.curves import StockRecruitData
from hcrlab.importing.trajectory import Trajectory

Factor = Literal["steepness", "mortality", "recruitment", "shape", "process", "hyperstability"]
Levels = Annotated[list[float], Field(min_length=1, max_length=7)]
WORDS = {
    "steepness": "steepness",
    "mortality": "mortality",
    "recruitment": "recruitment σ",
    "shape": "shape",
    "process": "process error",
    "hyperstability": "hyperstability",
}
PATHS = {
    "steepness": "recruitment.steepness",
    "mortality": "biology.natural_mortality",
    "recruitment": "recruitment.sigma",
    "shape": SHAPE,
    "process": PROCESS_SIGMA,
}
MAX_MODELS = 48


class ModelEdit(Section):
    name: Name
    based_on: str = Field(description="The model that it was, or that a new one starts from")
    label: str = Field(min_length=1, max_length=200)
    weight: float
    set: Literal["reference", "robustness"]
    values: dict[Factor, float] = Field({}, description="Only those that change")


def _mean(value: Varying) -> float:
    return statistics.fmean(numbers_in(value))


def _scaled(value: Varying, factor: float) -> Varying:
    if isinstance(value, dict):
        return {key: _scaled(entry, factor) for key, entry in value.items()}
    return [_scaled(entry, factor) for entry in value] if isinstance(value, list) else float(f"{value * factor:.10g}")


def _catch_rates(model: Model) -> list[str]:
    return [name for name, index in model.indices.items() if index.fleet and not index.saturation]


def factors_of(model: Model) -> dict[Factor, float]:
    """Each as one number: the mean, where it differs by age, stock or index."""
    values: dict[Factor, Varying]
    if model.production:
        values = {"shape": model.production.shape, "process": model.production.process_sigma}
    else:
        values = {"steepness": model.recruitment.steepness, "mortality": model.biology.natural_mortality}
        values["recruitment"] = model.recruitment.sigma
    values["hyperstability"] = [model.indices[name].hyperstability for name in _catch_rates(model)]
    return {factor: float(f"{_mean(value):.6g}") for factor, value in values.items() if value not in ([], None)}


def _overridden(overrides: Mapping[str, Any], model: Model, values: Mapping[Factor, float]) -> dict[str, Any]:
    """Mortality keeps its pattern over the ages. A value that is set here is no longer estimated."""
    changed = copy.deepcopy(dict(overrides))

    def put(keys: Sequence[str], value: object) -> None:
        table = changed
        for key in keys[:-1]:
            table = table.setdefault(key, {})
        table[keys[-1]] = value

    for factor, value in values.items():
        paths = [PATHS[factor]] if factor in PATHS else [f"indices.{n}.hyperstability" for n in _catch_rates(model)]
        if not paths:
            raise InputError(factor, "this fishery has no catch rate that it could apply to")
        if factor in PATHS and (factor in ("shape", "process")) != bool(model.production):
            raise InputError(
                factor, f"{'a surplus-production' if model.production else 'an age-structured'} model has none"
            )
        mortality = model.biology.natural_mortality if factor == "mortality" else None
        for path in paths:
            put(path.split("."), value if mortality is None else _scaled(mortality, value / _mean(mortality)))
            for name in model.fit.parameters if model.fit else ():
                if f"{name}.".startswith(f"{path}."):
                    put(["fit", "parameters", name, "fixed"], True)
    if "shape" in values and model.production and model.fit and (growth := model.fit.parameters.get(GROWTH_RATE)):
        # The prior on the harvest rate at MSY, r / m, stays as it was.
        stretch = values["shape"] / model.production.shape
        put(["fit", "parameters", GROWTH_RATE, "high"], min(_scaled(growth.high, stretch), 5))
        if growth.prior_mean:
            put(["fit", "parameters", GROWTH_RATE, "prior_mean"], _scaled(growth.prior_mean, stretch))
    return changed


def _size_curves(fishery: Fishery, oms: Sequence[dict[str, Any]]) -> None:
    """Where an import's past is given, another steepness is a Beverton-Holt curve through the same recruits."""
    base = fishery.definition
    steeper = [om["overrides"] for om in oms if "steepness" in om["overrides"].get("recruitment", {})]
    if not (steeper and base.imported and len(years_in(base.past.numbers)) > 1) or base.recruitment.curve == "ricker":
        return
    prepared = Prepared(base)
    pairs = base.imported.oms[base.imported.base].pairs
    span = (pairs.years[0], pairs.years[-1]) if pairs else None
    data = StockRecruitData.of(prepared, Trajectory.of(prepared, fishery.history), span)
    for overrides in steeper:
        stated = overrides["recruitment"]
        if 0.2 < stated["steepness"] <= 1:
            curve = data.at_steepness(stated["steepness"]) | {"bias_corrected": True}
            overrides["recruitment"] = curve | {key: value for key, value in stated.items() if key not in SIZES}


def _with_oms(fishery: Fishery, oms: dict[str, Any], changed: Sequence[str], origins: Mapping[str, str]) -> Fishery:
    definition = copy.deepcopy(fishery.document["definition"]) | {"oms": oms}
    count = max(sum(om.get("set") != "robustness" for om in oms.values()), 1)
    if count != len(fishery.choose_oms()):
        definition["management"]["replicates"] = usual_replicates(definition)
    if changed:
        source = "Chosen as uncertainties of the operating models."
        provenance = {
            "what": "The operating models' own values",
            "status": "assumed",
            "source": source,
            "keys": ["oms"],
        }
        definition["inputs"] = [*(entry for entry in definition.get("inputs", []) if entry != provenance), provenance]
    _size_curves(fishery, [oms[om] for om in changed])
    document = (definition, fishery.document["history"], fishery.compositions)
    if fishery.definition.assessment:
        # The same recruits and spawners imply another unfished stock at another steepness or mortality.
        stated = Fishery(*document).stated
        for om in changed:
            size = unfished_spawners(stated[om])
            oms[om]["overrides"].setdefault("recruitment", {})["unfished_spawning_biomass"] = size
    earlier = fishery.estimates.oms
    inherited = {om: earlier[origin] for om, origin in origins.items() if origin in earlier}
    return with_matching(with_estimates(Fishery(*document), inherited), fishery.fits.values())


def with_models(fishery: Fishery, edits: Sequence[ModelEdit]) -> Fishery:
    """Exactly these operating models."""
    written, oms = fishery.document["definition"]["oms"], {}
    for edit in edits:
        if edit.based_on not in written:
            raise unknown("based_on", "operating model", edit.based_on, written)
        if edit.name in oms:
            raise InputError("name", f"two models are named {quoted(edit.name)}")
        before = written[edit.based_on]
        with plain_errors(f"{edit.name}, "):
            overrides = _overridden(before.get("overrides", {}), fishery.models[edit.based_on], edit.values)
        oms[edit.name] = before | edit.model_dump(include={"label", "weight", "set"}) | {"overrides": overrides}
        if edit.values:
            said = f"As {edit.based_on} was, but with {_in_words(edit.values)}."
            oms[edit.name]["description"] = said
    changed = [edit.name for edit in edits if edit.values]
    return _with_oms(fishery, oms, changed, {edit.name: edit.based_on for edit in edits})


def with_uncertainties(fishery: Fishery, levels: Mapping[Factor, Sequence[float]], crossed: bool) -> Fishery:
    """A new reference set on the base model: every combination, or else one change at a time."""
    base = fishery.definition
    usual = factors_of(base)
    # The base model's own value comes first, so that the first model is the central one.
    each = {factor: sorted(set(values), key=lambda v: (v != usual.get(factor), v)) for factor, values in levels.items()}
    points: list[dict[Factor, float]] = [{}] + [
        {f: v} for f, values in each.items() for v in values if v != usual.get(f)
    ]
    if crossed:
        points = [dict(zip(each, values, strict=True)) for values in product(*each.values())]
    if len(points) > MAX_MODELS:
        raise InputError("levels", f"this comes to {len(points)} models, above the limit of {MAX_MODELS}")
    tests = {name: om for name, om in fishery.document["definition"]["oms"].items() if om.get("set") == "robustness"}
    names = [name for name in (f"OM{n}" for n in range(1, len(points) + len(tests) + 1)) if name not in tests]
    oms = {}
    for name, point in zip(names, points, strict=False):
        differing = {factor: value for factor, value in point.items() if value != usual.get(factor)}
        label = _in_words(differing) or "the base case"
        oms[name] = {"label": label[:1].upper() + label[1:], "overrides": _overridden({}, base, differing)}
    changed = [name for name, om in oms.items() if om["overrides"]]
    return _with_oms(fishery, oms | tests, changed, {name: name for name in tests})


def _in_words(values: Mapping[Factor, float]) -> str:
    return ", ".join(f"{WORDS[factor]} {value:g}" for factor, value in values.items())
