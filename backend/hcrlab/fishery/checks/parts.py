"""The parts that a fishery is made of, each checked by itself so that one mistake does not hide the next."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from hcrlab.controls import Context, Labels
from hcrlab.errors import InputError, noted, plain_errors, refuse, unknown
from hcrlab.fishery.checks.draft import FisheryDraft, drafted, drafted_om
from hcrlab.fishery.definition import Definition, Preset
from hcrlab.fishery.estimates import FILE as ESTIMATES
from hcrlab.fishery.estimates import Estimates
from hcrlab.fishery.history import History
from hcrlab.fishery.limits import check_outline
from hcrlab.fishery.model import Model
from hcrlab.fishery.usual_lengths import usual_lengths
from hcrlab.fishery.values import numbers_in
from hcrlab.rules import Rule, families
from hcrlab.rules.files import RuleFile
from hcrlab.rules.standard import NAMES

REFERENCE_RULES = ("no-fishing", "current-tac")
WHERE = "fishery.toml, "
RECENT = 25  # the past years that the plots of the future show, and that set their scale


def checked_draft(definition: Mapping[str, Any]) -> FisheryDraft[Definition]:
    with plain_errors(WHERE):
        check_outline(definition)
        draft = drafted(Definition, definition)
        refuse(draft.problems)
    return draft


def stated_models(draft: FisheryDraft[Any], problems: list[InputError]) -> dict[str, Model]:
    """Each operating model that can be made. What is wrong with the others is added to `problems`."""
    models = {}
    for om, about in draft.parts.oms.items():
        overridden = drafted_om(draft, about.overrides, about.replaces)
        with noted(problems, f"{WHERE}oms.{om}.overrides."):
            refuse(overridden.problems)
        if overridden.valid:
            models[om] = overridden.parts
    if "spawning_unit" not in draft.document and any(
        not model.production and model.biology.spawning_output is not None for model in models.values()
    ):
        problems.append(
            InputError(f"{WHERE}spawning_unit", 'biology.spawning_output needs its unit, even if that is "t"')
        )
    if not any(om.set == "reference" for om in draft.parts.oms.values()):
        problems.append(InputError(f"{WHERE}oms", "at least one operating model must be in the reference set"))
    return models


def preset_rules(presets: Mapping[str, Preset], context: Context | None, problems: list[InputError]) -> dict[str, Rule]:
    """Each preset that can be built; likewise. Without a context only the names in them are checked."""
    rules = {}
    for name, preset in presets.items():
        with noted(problems, f"{WHERE}presets.{name}."):
            if preset.family not in families():
                raise unknown("family", "family of rules", preset.family, families())
            known = families()[preset.family].model_fields
            strays = [unknown("parameters", "parameter", key, known) for key in preset.parameters if key not in known]
            if context:
                with noted(strays):
                    parameters = {key: value for key, value in preset.parameters.items() if key in known}
                    rules[name] = RuleFile(family=preset.family, parameters=parameters).build(context)
            refuse(strays)
    return rules


def management_problems(definition: Definition, history: History | None) -> Iterator[InputError]:
    management, rules = definition.management, [*definition.presets, *REFERENCE_RULES, *NAMES, *families()]
    if history:
        first, last = definition.start.year, history.years.stop
        if not first <= management.reference_year <= last:
            yield InputError(f"{WHERE}management.reference_year", f"must be from {first} to {last}")
        if management.cpue_years and not first <= management.cpue_years[0] <= management.cpue_years[1] < last:
            yield InputError(f"{WHERE}management.cpue_years", f"must be in order, from {first} to {last - 1}")
    if management.efforts and management.efforts.keys() != definition.fleets.keys():
        yield InputError(f"{WHERE}management.efforts", f"give one for each fleet: {', '.join(definition.fleets)}")
    if bool(management.efforts) != bool(management.effort_unit):
        yield InputError(f"{WHERE}management.effort_unit", "give both this and management.efforts, or neither")
    if not name_among(management.default_rule, rules):
        yield unknown(f"{WHERE}management.default_rule", "rule", management.default_rule, rules)


def read_estimates(estimates: Mapping[str, Any] | None) -> Estimates:
    with plain_errors(f"{ESTIMATES}, "):
        check_outline({"format": (estimates or {}).get("format")})
        return Estimates.model_validate(estimates or {})


def name_among(name: str, names: Iterable[str]) -> str | None:
    return next((known for known in names if known.lower() == name.lower()), None)


def context_of(definition: Definition, history: History, models: Iterable[Model] = ()) -> Context:
    agreed = definition.management.agreed_tacs
    largest = float(np.nanmax([*history.catch.sum(axis=1)[-RECENT:], *history.tac[-RECENT:], *agreed])) or 1.0
    fifth = 10.0 ** math.floor(math.log10(largest)) / 5
    indices = {name: index for name, index in definition.indices.items() if not index.ended}
    said = definition.translated
    every, points = [definition, *models], definition.reference_points
    levels = {point: sum(numbers_in(level)) for point, level in points.levels.items()}
    curves = [model.biology.growth if model.biology else None for model in every]  # a draft's may be broken
    lengths = [length for growth in curves if growth for length in numbers_in(growth.asymptotic_length)]
    return Context(
        indices=Labels({name: index.label for name, index in indices.items()}, said),
        about=Labels({name: index.description for name, index in indices.items()}, said),
        surveys=frozenset(name for name, index in indices.items() if index.survey),
        fleets=Labels({name: fleet.label for name, fleet in definition.fleets.items()}, said),
        first_year=history.years[0],
        last_year=history.years[-1],
        first_advice_year=history.years.stop + len(agreed),
        current_tac=agreed[-1],
        catch_scale=math.ceil(largest / fifth) * fifth,
        plain_indices=Labels({name: index.plain_label or index.label for name, index in indices.items()}, said),
        limit=definition.reference_points.limit_over_unfished,
        intervals={name: index.interval for name, index in indices.items() if index.interval > 1},
        slider_stretch=definition.management.slider_stretch,
        shares={name: fleet.share for name, fleet in definition.fleets.items()},
        last_catch=dict(zip(definition.fleets, history.catch[-1].tolist(), strict=True)),
        efforts=definition.management.efforts,
        effort_unit=definition.management.effort_unit,
        largest_length=max(lengths) if all(curves) else None,
        usual_lengths=usual_lengths(definition) if all(curves) else None,
        legal_size=definition.fishing.legal_size,
        length_unit=definition.management.length_unit,
        ages=_shared_ages(every),
        fmsy=definition.reference_points.fmsy,
        trigger=definition.reference_points.trigger,
        assessable=bool(_shared_ages(every)) and all(_steps(model) == (*_steps(definition)[:2], 1) for model in every),
        ssb_points=levels if points.basis == "absolute" else {},
        status_points=levels if points.basis == "unfished" else {},
        ssb_unit=definition.spawning_unit,
        measured={name: tuple(year for year in history.measured(name) if year in history.years) for name in indices},
    )


def _steps(model: Model) -> tuple[range, bool, int]:
    return model.population.ages, model.population.plus_group, len(model.population.season_lengths)


def _shared_ages(models: Sequence[Model]) -> range:
    if any(model.production or len(model.population.stocks) > 1 for model in models):
        return range(0)
    each = [model.population.ages for model in models]
    return range(max(ages.start for ages in each), min(ages.stop for ages in each))


def fbar_problems(definition: Definition, context: Context) -> Iterator[InputError]:
    points, ages = definition.reference_points, context.ages
    for key in ("fbar_ages", "fmsy", "trigger"):
        if not ages and getattr(points, key) is not None:
            yield InputError(f"{WHERE}reference_points.{key}", "this needs one stock, with ages in every model")
    if ages and points.fbar_ages and not ages[0] <= points.fbar_ages[0] <= points.fbar_ages[1] <= ages[-1]:
        yield InputError(f"{WHERE}reference_points.fbar_ages", f"must be in order, from {ages[0]} to {ages[-1]}")
