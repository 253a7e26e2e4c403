"""Loading a fishery, ready to simulate, and the checks that need the engine, the statistics or the fit."""

import functools
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path

import numpy as np

from hcrlab.engine.cells import Cells
from hcrlab.engine.dynamics import build_dynamics
from hcrlab.engine.past import World, run_past
from hcrlab.errors import FisheryError, InputError, noted, refuse, unknown
from hcrlab.fishery import Fishery
from hcrlab.fishery.checks.parts import REFERENCE_RULES, WHERE
from hcrlab.fishery.checks.plan_checks import misspelt_parameter, plan_problems
from hcrlab.fishery.fit_plan import FitPlan
from hcrlab.fishery.folder import DEFINITION, SEEDS, bundled_names
from hcrlab.fishery.history import History, part_columns
from hcrlab.fishery.model import Model
from hcrlab.fishery.tables import Columns
from hcrlab.fishery.text import read_bytes
from hcrlab.fitting.likelihood import Likelihood
from hcrlab.fitting.parameters import free_parameters
from hcrlab.loading.archive import unzipped
from hcrlab.loading.examination import Examination, definition_in, examine
from hcrlab.loading.files import files_in, read_folder
from hcrlab.performance import objectives

LAST_YEAR = 9999


def load(fishery: str | Path) -> Fishery:
    """A bundled fishery by its name, or a fishery of your own by its folder or its .zip."""
    folder = folder_of(fishery)
    return load_bundled(str(fishery)) if folder is None else checked(files_at(folder), for_fit=False).result()


def folder_of(fishery: str | Path) -> Path | None:
    """The folder, or archive, that a user means; None if they mean a bundled fishery."""
    if isinstance(fishery, str) and (fishery in bundled_names() or not Path(fishery).exists()):
        return None
    path = Path(fishery)
    return path.parent if path.name == DEFINITION else path


def files_at(path: Path) -> dict[str, bytes]:
    is_archive = path.suffix.lower() == ".zip" and not path.is_dir()
    return unzipped(path.name, read_bytes(path)) if is_archive else files_in(path)


@functools.cache
def load_bundled(name: str) -> Fishery:
    """A bundled fishery. The name is never treated as a path, so it may come from a request."""
    if name not in bundled_names():
        raise unknown("fishery", "fishery", name, bundled_names())
    return with_catches(read_folder(SEEDS / name))


def ready(fishery: Fishery) -> Fishery:
    """The fishery with its catches, once it has passed every check. Its models may still await their fits."""
    problems = [*_objective_problems(fishery), *_in_each(fishery.models, _check_dynamics)]
    with noted(problems):
        if not problems:
            return with_catches(fishery)
    raise FisheryError(problems)


def checked(files: Mapping[str, bytes], for_fit: bool = True) -> Examination:
    """Every problem of a fishery's files, and if they have none the fishery, ready.

    Without `for_fit`, what would only stop some model's fit does not count by itself, since the others can be run.
    """
    found = examine(files)
    fishery, problems = found.fishery, found.problems
    if fishery:
        with noted(problems):
            found.fishery = ready(fishery)
    elif found.draft:
        problems += _in_each(found.models, _check_dynamics)
        if not found.draft.has("oms") or len(found.models) < len(found.draft.parts.oms):
            found.unchecked.append("whether every operating model can be built and fitted")
        if stand_in := _stand_in(found):
            problems += [p for p in _objective_problems(stand_in) if found.history or not p.field.endswith("period")]
        if not (stand_in and found.history):
            found.unchecked.append("the objectives' periods" if stand_in else "the objectives' statistics and periods")
    if for_fit or problems:
        _check_fits(fishery, found)
    return found


def with_catches(fishery: Fishery) -> Fishery:
    """Where the history gives the first model's harvest rates, the catches that they take are worked out once.

    Every model, and every draw of parameters, then meets those same catches.
    """
    if fishery.history.rates is None:
        return fishery
    first = next(iter(fishery.models))
    fishery.require_fitted(first)
    model = fishery.models[first]
    population, _ = run_past(World.expected(Cells(model), fishery.context.last_year), fishery.history.rates, "rate")
    columns = {name: values for name, values in fishery.document["history"].items() if not name.startswith("harvest_")}
    catches = dict(zip(part_columns(model, "catch"), population.truth.catch[..., 0].T.tolist(), strict=True))
    caught = fishery.with_data(columns | catches)
    caught.version = fishery.version
    return caught


def _objective_problems(fishery: Fishery) -> list[InputError]:
    problems: list[InputError] = []
    for number, objective in enumerate(fishery.definition.objectives):
        with noted(problems, f"{WHERE}objectives.{number}."):
            objectives.check(objective, fishery)
    with noted(problems, f"{WHERE}management."):
        objectives.headline_risk(fishery, [])
    return problems


def _check_dynamics(_: str, model: Model) -> None:
    build_dynamics(Cells(model), model.varying_fleets)


def _in_each(models: Mapping[str, Model], check: Callable[[str, Model], None]) -> Iterator[InputError]:
    """Each problem once, with the operating models that have it unless they all do."""
    having: dict[tuple[str, str], list[str]] = {}
    for om, model in models.items():
        own: list[InputError] = []
        with noted(own):
            check(om, model)
        for problem in own:
            having.setdefault((problem.field, problem.problem), []).append(om)
    for (field, words), oms in having.items():
        place = WHERE + field if field.partition(".")[0] in Model.model_fields else field
        yield InputError(place, words if len(oms) >= len(models) else f"{words} (in {', '.join(oms)})")


def _check_fits(fishery: Fishery | None, found: Examination) -> None:
    held = found.estimated if fishery is None else {om for om in fishery.stated if not fishery.why_unfitted(om)}
    unread = found.compositions is None and "compositions" in found.tables
    compositions, sound = None if unread else found.compositions or {}, not found.problems

    def check(om: str, model: Model) -> None:
        problems = [
            *_parameter_problems(model, found.history),
            *plan_problems(model, found.history, compositions, om in held),
        ]
        refuse(problems)
        if fishery and sound and om not in held:
            _check_start(fishery, om)

    planned = {om: model for om, model in found.models.items() if model.fit}
    found.problems += _in_each(planned, check)
    if found.problems and planned:
        found.unchecked.append("whether a fit can start from these values and data")


def _parameter_problems(model: Model, history: History | None) -> list[InputError]:
    """`free_parameters` stops at its first problem, so it is shown one parameter at a time."""
    problems: list[InputError] = []
    free = {name: about for name, about in (model.fit or FitPlan()).parameters.items() if not about.fixed}
    for parameters in [{name: about} for name, about in free.items()] or [{}]:
        with noted(problems):
            refuse(filter(None, (misspelt_parameter(model, name) for name in parameters)))
            own = model.model_copy(update={"fit": FitPlan(parameters=parameters)})
            free_parameters(own, history.years[-1] if history else LAST_YEAR)
    return list({str(problem): problem for problem in problems}.values())


def _check_start(fishery: Fishery, om: str) -> None:
    """A model that is pinned to another can be tried only once that one is fitted."""
    pins = (fishery.stated[om].fit or FitPlan()).pins.values()
    if not any(pin.times_that_of in fishery.stated and fishery.why_unfitted(pin.times_that_of or "") for pin in pins):
        likelihood = Likelihood(fishery, om)
        with np.errstate(all="ignore"):
            total = likelihood(np.array([[free.searched(free.start)] for free in likelihood.free])).total()
        if not np.isfinite(total).all():
            raise InputError("fit", "the likelihood cannot be worked out at the starting values")


def _stand_in(found: Examination) -> Fishery | None:
    """Enough of a faulty fishery to tell which statistics it has."""
    draft = found.draft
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
        return Fishery(definition | simple, found.columns if found.history and found.columns else empty)
    return None
