"""A new fishery from tables and a form: one stock, to be fitted or else following an imported assessment."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hcrlab.building import biology
from hcrlab.building.assessed import assessed_fishery
from hcrlab.building.form import BIOLOGY, OF_PRODUCTION, Form
from hcrlab.building.imported import SIMULATED
from hcrlab.building.management import agreed_tacs, managed, total_catch
from hcrlab.building.production import state_production
from hcrlab.building.provenance import Definition, describe
from hcrlab.building.series import Yearly, owner, survey, yearly
from hcrlab.errors import InputError, refuse, unknown
from hcrlab.fishery import Fishery
from hcrlab.fishery.tables import Compositions
from hcrlab.fitting.index_error import USUAL_SIGMA
from hcrlab.importing.uploaded_tables import ROLES, has_assessment
from hcrlab.importing.uploads import AT_AGE, Block, Chosen, Upload, each, proportions

STATUS_CV = 0.1
SAMPLE_WEIGHT = 0.1  # of ages, whose bins are far from independent


def new_fishery(name: str, form: Form, uploads: Sequence[Upload]) -> Fishery:
    if form.limit >= form.target:
        raise InputError("limit", "must be below the target")
    chosen = Chosen.of(uploads)
    for uses, roles in ((chosen.at_age, ROLES), (chosen.blocks, ("numbers", "composition", *ROLES))):
        for use in (column.use for column in uses if column.use.role not in roles):
            raise unknown("files", "role", use.role, roles)
    data = yearly(form, chosen, one_fleet=any(block.use.role == "numbers" for block in chosen.blocks))
    pooled, assessed = _is_production(form, chosen), has_assessment(chosen)
    real_indices = bool(data.indices)
    if all(index.get("ended") for index in data.indices.values()):
        key = SIMULATED if real_indices else "survey"
        about = {"label": "simulated survey", "description": "There is no real index.", "sigma": USUAL_SIGMA}
        data.indices.setdefault(key, about | survey(key, form, data))
    if pooled:
        definition = _common(name, form, data, chosen)
        state_production(definition, form, data, real_indices)
        describe(definition, form, uploads, data)
        return Fishery(definition, data.with_newer(data.history))
    ages = biology.ages_of(form, chosen)
    biology.check_ages(form, ages)
    samples = [block for block in chosen.blocks if block.use.role == "composition"]
    if assessed and samples:
        raise InputError(samples[0].matrix.source, "ages serve a fit, and an imported assessment is not fitted")
    if assessed:
        files = ", ".join(upload.name for upload in uploads)
        return assessed_fishery(name, form, chosen, data, _current_tac(form, data, chosen), files)
    if form.spawning_time:
        raise InputError("spawning_time", "this is used only with an assessment's numbers at age")
    stock = {
        "population": {"first_age": ages.start, "last_age": ages[-1], "plus_group": form.plus_group},
        "recruitment": {"steepness": form.steepness, "lag": max(ages.start, 1), "sigma": form.recruitment_sigma},
    }
    definition = _common(name, form, data, chosen, **stock)
    if real_indices or samples or form.status:
        _state_biology(definition, form, chosen, ages)
        _plan_fit(definition, form, data, ages)
    else:
        raise InputError("status", "with no index there is nothing to fit to. Mark one, or give the stock's status")
    compositions = _plan_samples(definition, samples, data, ages)
    describe(definition, form, uploads, data)
    return Fishery(definition, data.with_newer(data.history), compositions)


def _is_production(form: Form, chosen: Chosen) -> bool:
    """Refuses what the kind of model would pass over."""
    given = {name for name in form.model_fields_set if getattr(form, name) is not None}
    by_age = [column.place for column in chosen.at_age] + [block.matrix.source for block in chosen.blocks]
    aged = [*sorted(given & BIOLOGY), *by_age]
    pooled = form.model == "production" or not (form.model or aged)
    idle = aged if pooled else sorted(given & OF_PRODUCTION)
    kind = "a surplus-production model has no ages, and" if pooled else "an age-structured model has"
    refuse(InputError(place, f"{kind} no use for this") for place in idle)
    return pooled


def _common(name: str, form: Form, data: Yearly, chosen: Chosen, **stock: Any) -> Definition:
    definition = {
        "format": 1,
        "name": name,
        "title": form.title,
        "citation": form.source,
        **stock,
        "fleets": data.fleets,
        "indices": data.indices,
        "reference_points": {"limit": form.limit, "target": form.target},
        "oms": {"OM1": {"label": "The base case"}},
    }
    tac = _current_tac(form, data, chosen)
    sections = managed(definition, data.history, tac)
    sections["management"]["agreed_tacs"] = agreed_tacs(tac, data.newer)
    return definition | sections


def _current_tac(form: Form, data: Yearly, chosen: Chosen) -> float:
    if form.current_tac is not None:
        return form.current_tac
    tacs = next((column.tonnes() for column in chosen.yearly if column.use.role == "tac"), {})
    return tacs.get(data.years.stop, tacs.get(data.years[-1], total_catch(data.history, data.fleets)[-1]))


def _state_biology(definition: Definition, form: Form, chosen: Chosen, ages: range) -> None:
    def value(name: str) -> Any:
        if name == "selectivity" and not any(column.use.role == name for column in chosen.at_age):
            return biology.logistic(form, name)
        values = biology.at_age(name, form, chosen, ages)
        if name == "natural_mortality" and len(set(values)) == 1:
            return values[0]
        return {"at_age": values} if name == "selectivity" else values

    definition["biology"] = dict(zip(AT_AGE, each(value, AT_AGE), strict=True))
    selectivity, first = definition["biology"].pop("selectivity"), next(iter(definition["fleets"]))
    for name, fleet in definition["fleets"].items():
        fleet["selectivity"] = selectivity if name == first else {"like": f"fleets.{first}"}


def _first_selectivity(definition: Definition) -> dict[str, Any]:
    selectivity: dict[str, Any] = next(iter(definition["fleets"].values()))["selectivity"]
    return selectivity


def _plan_fit(definition: Definition, form: Form, data: Yearly, ages: range) -> None:
    """The search for the stock's size starts from one that could supply every catch with no production at all."""
    total, first, now = total_catch(data.history, data.fleets), data.years.start, data.years.stop
    start = float(f"{(sum(total) + 5 * max(total)) / form.start_depletion:.3g}")
    residuals = {"random_from": now}
    if form.estimate_recruitment:
        selectivity = _first_selectivity(definition)
        at_age = np.array(selectivity.get("at_age", [0]))
        # The latest year classes are not yet caught.
        unseen = round(selectivity.get("half", ages[int(np.argmax(at_age >= at_age.max() / 2))])) - ages.start
        residuals = {
            "first_year": first,
            "last_year": max(now - 1 - max(unseen, 0), first),
        }
    definition["start"] = {"year": first, "depletion": form.start_depletion}
    definition["recruitment"] |= {"unfished_spawning_biomass": start, "residuals": residuals}
    size = {"low": float(f"{max(total) / 10:.3g}"), "high": min(float(f"{30 * start:.3g}"), 1e10), "log": True}
    definition["fit"] = {"parameters": {"recruitment.unfished_spawning_biomass": size}}
    if form.status:
        pin = {"quantity": "depletion", "year": now, "value": form.status, "cv": STATUS_CV}
        definition["fit"]["pins"] = {"status": pin}


def _plan_samples(definition: Definition, samples: Sequence[Block], data: Yearly, ages: range) -> Compositions:
    """A catch or a survey with ages gets a selectivity of its own to estimate, unless a table states it."""
    compositions: Compositions = {}
    surveys = [name for name, index in data.indices.items() if "survey" in index and name in data.history]
    for block in samples:
        name = owner(data, block.use.of, [*data.fleets, *surveys], block.matrix.source, "catch or survey")
        if name in compositions:
            raise InputError(block.matrix.source, "another table already has the ages of this catch or survey")
        if block.matrix.ages[-1] > ages[-1] or block.matrix.ages[1:2] <= [ages[0]]:
            span = f"{block.matrix.ages[0]:g} to {block.matrix.ages[-1]:g}"
            advice = "If they are lengths, the form cannot use them: see fishery.toml"
            raise InputError(
                block.matrix.source, f"its ages are {span}, and the stock's {ages[0]} to {ages[-1]}. {advice}"
            )
        compositions[name] = {year: bins for year, bins in proportions(block).items() if int(year) in data.years}
        part, kind = ("fleets", "fleet") if name in data.fleets else ("indices", "index")
        definition["fit"].setdefault("compositions", {})[name] = {kind: name, "weight": SAMPLE_WEIGHT}
        gear = definition[part][name]
        curve = _first_selectivity(definition) if "like" in gear["selectivity"] else gear["selectivity"]
        if "half" in curve:
            gear["selectivity"] = dict(curve)
            definition["fit"]["parameters"] |= {
                f"{part}.{name}.selectivity.half": {"low": -1, "high": max(ages[-1], curve["half"])},
                f"{part}.{name}.selectivity.width": {"low": min(0.1, curve["width"]), "high": 200, "log": True},
            }
    return compositions
