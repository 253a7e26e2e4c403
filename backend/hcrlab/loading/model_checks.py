"""The checks that need the engine, the statistics or the fit, which `fishery.checks` lies below."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress

import numpy as np

from hcrlab.engine.age_structured.prepared import Prepared
from hcrlab.errors import InputError, noted, refuse
from hcrlab.fishery import Fishery
from hcrlab.fishery.checks.parts import REFERENCE_RULES, WHERE
from hcrlab.fishery.checks.plan_checks import misspelt_parameter, plan_problems
from hcrlab.fishery.fit_plan import FitPlan
from hcrlab.fishery.history import History
from hcrlab.fishery.model import Model
from hcrlab.fishery.tables import Columns
from hcrlab.fitting.likelihood import Likelihood
from hcrlab.fitting.parameters import free_parameters
from hcrlab.fitting.production.density import ProductionPosterior
from hcrlab.loading.examination import Examination, definition_in
from hcrlab.performance import objectives

LAST_YEAR = 9999


def objective_problems(fishery: Fishery) -> list[InputError]:
    problems: list[InputError] = []
    for number, objective in enumerate(fishery.definition.objectives):
        with noted(problems, f"{WHERE}objectives.{number}."):
            objectives.check(objective, fishery)
    with noted(problems, f"{WHERE}management."):
        objectives.headline_risk(fishery, [])
    return problems


def dynamics_problems(models: Mapping[str, Model]) -> Iterator[InputError]:
    return _in_each_model(models, lambda _, model: None if model.production else Prepared(model).check())


def _in_each_model(models: Mapping[str, Model], check: Callable[[str, Model], None]) -> Iterator[InputError]:
    """Each problem once, with the operating models that have it unless they all do."""
    having: dict[tuple[str, str], list[str]] = {}
    for om, model in models.items():
        problems: list[InputError] = []
        with noted(problems):
            check(om, model)
        for problem in problems:
            having.setdefault((problem.field, problem.problem), []).append(om)
    for (field, words), oms in having.items():
        place = WHERE + field if field.partition(".")[0] in Model.model_fields else field
        yield InputError(place, words if len(oms) >= len(models) else f"{words} (in {', '.join(oms)})")


def check_fits(fishery: Fishery | None, examination: Examination) -> None:
    held = examination.estimated if fishery is None else {om for om in fishery.models if not fishery.why_unfitted(om)}
    unread = examination.compositions is None and "compositions" in examination.tables
    compositions, sound = None if unread else examination.compositions or {}, not examination.problems

    def check(om: str, model: Model) -> None:
        problems = [
            *([] if model.production else _parameter_problems(model, examination.history)),
            *plan_problems(model, examination.history, compositions, om in held),
        ]
        refuse(problems)
        if fishery and sound and om not in held:
            _check_start(fishery, om)

    planned = {om: model for om, model in examination.models.items() if model.fit}
    examination.problems += _in_each_model(planned, check)
    if examination.problems and planned:
        examination.unchecked.append("whether a fit can start from these values and data")


def _parameter_problems(model: Model, history: History | None) -> list[InputError]:
    """`free_parameters` stops at its first problem, so it is shown one parameter at a time."""
    problems: list[InputError] = []
    free = {name: about for name, about in (model.fit or FitPlan()).parameters.items() if not about.fixed}
    for parameters in [{name: about} for name, about in free.items()] or [{}]:
        with noted(problems):
            refuse(filter(None, (misspelt_parameter(model, name) for name in parameters)))
            one_at_a_time = model.model_copy(update={"fit": FitPlan(parameters=parameters)})
            free_parameters(one_at_a_time, history.years[-1] if history else LAST_YEAR)
    return list({str(problem): problem for problem in problems}.values())


def _check_start(fishery: Fishery, om: str) -> None:
    """A model that is pinned to another can be tried only once that one is fitted."""
    pins = (fishery.models[om].fit or FitPlan()).pins.values()
    if fishery.models[om].production:
        ProductionPosterior(fishery, om)
    elif not any(pin.times_that_of in fishery.models and fishery.why_unfitted(pin.times_that_of or "") for pin in pins):
        likelihood = Likelihood(fishery, om)
        with np.errstate(all="ignore"):
            total = likelihood(np.array([[free.searched(free.start)] for free in likelihood.free])).total()
        if not np.isfinite(total).all():
            raise InputError("fit", "the likelihood cannot be worked out at the starting values")


def check_draft_objectives(examination: Examination) -> None:
    """Those of a fishery that has other problems, as far as its sound parts allow."""
    if stand_in := _stand_in(examination):
        examination.problems += [
            p for p in objective_problems(stand_in) if examination.history or not p.field.endswith("period")
        ]
    if not (stand_in and examination.history):
        examination.unchecked.append(
            "the objectives' periods" if stand_in else "the objectives' statistics and periods"
        )


def _stand_in(examination: Examination) -> Fishery | None:
    """Enough of a faulty fishery to tell which statistics it has."""
    draft = examination.draft
    if draft is None or not draft.has("start", "fleets", "management", "objectives"):
        return None
    optional = ("presets", "inputs", "fit", "assessment")
    definition = {name: part for name, part in definition_in(draft).items() if name not in optional}
    start = draft.parts.start.year
    management = definition["management"] | {"default_rule": REFERENCE_RULES[0], "reference_year": start}
    if management.get("cpue_years"):
        management["cpue_years"] = [start, start]
    empty: Columns = {"year": [start], **{f"catch_{fleet}": [0] for fleet in draft.parts.fleets}}
    with suppress(InputError):
        simple = {"name": "any", "title": "", "oms": {"base": {"label": ""}}, "management": management}
        return Fishery(
            definition | simple, examination.columns if examination.history and examination.columns else empty
        )
    return None
