"""A fishery that is an accepted assessment: each run of it is an operating model."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from pydantic import Field, field_validator

from hcrlab.building.management import managed, total_catch
from hcrlab.building.tunable import loosened
from hcrlab.engine.age_structured.prepared import Prepared
from hcrlab.errors import InputError, plain_errors, refuse
from hcrlab.fishery import Fishery
from hcrlab.fishery.checks.draft import drafted
from hcrlab.fishery.history import History
from hcrlab.fishery.import_report import FittedName, ImportReport, Pairs, Year
from hcrlab.fishery.limits import MAX_OMS
from hcrlab.fishery.model import Model
from hcrlab.fishery.stock import LOGNORMAL, SHAPES, SIZES
from hcrlab.fishery.values import Section
from hcrlab.fitting.index_error import USUAL_SIGMA
from hcrlab.importing.curves import DEFAULT_CURVE, StockRecruitData, figures
from hcrlab.importing.evidence import has_curve, run_report
from hcrlab.importing.files import Source
from hcrlab.importing.indices import index_errors, simulated_survey
from hcrlab.importing.readers import read_source
from hcrlab.importing.reference_set import aligned, base_of, last_year, name_from
from hcrlab.importing.source import SourceRun, TacOf
from hcrlab.importing.trajectory import Trajectory
from hcrlab.language import tr_noop
from hcrlab.loading.model_checks import objective_problems

LIMIT, TARGET = 0.2, 0.4  # of unfished
TARGET_OVER_LIMIT = 1.4  # ICES's usual B_pa over B_lim
SIMULATED = "simulated_survey"
# It stands in while a given past is run, to find the pairs that a curve is then fitted to.
FLAT_CURVE = {"unfished_recruits": 1.0, "steepness": 1.0, "sigma": 0.0}
CURVE_KEYS = {
    "curve",
    "depensation",
    "multiplier",
    "unfished_years",
    *SIZES,
    *LOGNORMAL,
    *(k for s in SHAPES.values() for k in s),
}
CAVEATS = {  # by whether the curve was fitted here, and whether the index is simulated
    (False, False): "",
    (False, True): tr_noop("Its index is simulated."),
    (True, False): tr_noop("Future recruitment follows a curve that is not the assessment's own."),
    (True, True): tr_noop(
        "Its index is simulated. Future recruitment follows a curve that is not the assessment's own."
    ),
}


class Choices(Section):
    """What a source does not say. Amounts of spawning output are in the source's unit."""

    select: str | None = Field(None, max_length=200, description="The stock, in a file of several")
    recruitment: FittedName | None = Field(None, description="By default the source's curve, or else segmented")
    break_at: float | None = Field(None, gt=0, le=1e15, description="By default it is fitted")
    recruit_years: tuple[Year, Year] | None = Field(None, description="The first and last that a curve is fitted to")
    residuals: Literal["normal", "smoothed"] | None = Field(None, description="Of a fitted curve. By default normal")
    tac_of: TacOf | None = Field(None, description="By default the landings. The catch includes the discards")
    limit: float | None = Field(None, ge=1e-9, le=1e15, description="The limit reference point")
    tac: float | None = Field(None, ge=0, le=1e9, description="Of the first projected year. By default the last catch")
    weights: list[float] | None = Field(None, max_length=MAX_OMS, description="One for each source")
    title: str | None = Field(None, min_length=1, max_length=80)

    @field_validator("recruit_years", mode="before")
    @classmethod
    def _are_two(cls, years: object) -> object:
        if isinstance(years, list | tuple) and len(years) != 2:
            raise ValueError("give two years, the first and the last")
        return years


def imported_fishery(
    sources: Sequence[Source], choices: Choices, survey_masses: Mapping[str, Source] | None = None
) -> Fishery:
    if not 1 <= len(sources) <= MAX_OMS:
        raise InputError("sources", f"give from 1 to {MAX_OMS}")
    runs = [read_source(source, choices.select, choices.tac_of or "landings", survey_masses) for source in sources]
    return assembled(runs, choices, [source.name for source in sources])


@dataclass(frozen=True)
class Completed:
    """A run with all that its source does not say."""

    run: SourceRun  # with the source's own model, and notes on what was added
    model: dict[str, Any]
    pairs: Pairs | None
    break_point: float | None  # of the segmented curve, where curves were fitted


def assembled(
    runs: Sequence[SourceRun], choices: Choices, sources: Sequence[str] = (), shares: tuple[float, float] | None = None
) -> Fishery:
    """`sources` are the names of the runs' files. `shares` are a limit and a target, as shares of unfished."""
    sources, weights = sources or [run.name for run in runs], choices.weights or [1.0] * len(runs)
    if len(weights) != len(runs) or not all(0 < weight <= 1e6 for weight in weights):
        raise InputError("weights", f"give one for each of the {len(runs)} sources, above 0 and at most a million")
    distinct = len({run.name for run in runs}) == len(runs) and all(run.name for run in runs)
    runs = [replace(run, name=run.name if distinct else source) for run, source in zip(runs, sources, strict=True)]
    completed: dict[str, Completed] = {}
    for run in aligned(runs):
        completed[name_from(run.name, [*completed, "reference", "robustness"], "run")] = _completed(run, choices)
    base_name = list(completed)[base_of(runs)]
    base, title = (
        completed[base_name],
        choices.title or runs[0].name[:65] + f" and {len(runs) - 1} more" * (len(runs) > 1),
    )
    history, simulated = base.run.history, SIMULATED in base.model["indices"]
    points, on_points = _as_shares(*shares) if shares else _reference_points(base, choices)
    points |= _fbar_points(base.run, runs)
    on_points += f" F_MSY is {points['fmsy']:.3g}, the source's." if "fmsy" in points else ""
    on_points += f" The trigger is {_amount(points['trigger'], base.run)}, the source's." if "trigger" in points else ""
    tac = figures(total_catch(history, base.model["fleets"])[-1]) if choices.tac is None else choices.tac
    on_tac = f"The TAC of {last_year(base.run) + 1} is {tac:,.6g} t" + (
        f", the last year's {choices.tac_of or 'landings'}." if choices.tac is None else ", as entered."
    )
    definition = {
        "format": 1,
        "name": name_from(title, (), "stock").lower(),
        "title": title,
        "description": tr_noop("The model of an imported assessment."),
        "citation": "; ".join(dict.fromkeys(run.program for run in runs)),
        "caveat": CAVEATS[any(one.pairs for one in completed.values()), simulated],
        "spawning_unit": base.run.spawning_unit,
        **base.model,
        "reference_points": points,
        "oms": {
            name: {"label": one.run.name, "description": one.run.program, "weight": weight} | _differences(one, base)
            for (name, one), weight in zip(completed.items(), weights, strict=True)
        },
        "inputs": _inputs(base, ", ".join(sources), f"{on_points} {on_tac}"),
    }
    definition |= managed(definition, history, tac)
    fishery = Fishery(definition, history)
    refuse(objective_problems(fishery))
    changes, on_rule = loosened(fishery)
    fishery = Fishery(definition | changes, history) if changes else fishery
    reports = {}
    for (om, one), source in zip(completed.items(), sources, strict=True):
        with plain_errors(f"{source}, "):
            reports[om] = run_report(fishery, om, source, one.run, one.pairs)
    assumed = [on_points, on_tac, "Each future TAC is landed exactly.", *on_rule]
    assumed += ["The runs have equal weights."] * (len(runs) > 1 and not choices.weights)
    return fishery.with_report(ImportReport(oms=reports, base=base_name, assumed=assumed))


def _completed(run: SourceRun, choices: Choices) -> Completed:
    model, assumed = dict(run.model), list(run.assumed)
    if not has_curve(run):
        model["recruitment"] = model["recruitment"] | FLAT_CURVE
    with plain_errors(f"{run.name}, "):
        draft = drafted(Model, model)
        refuse(draft.problems)
        prepared, history = Prepared(draft.parts), History.of(run.history, draft.parts)
        past = Trajectory.of(prepared, history)
    indices = model["indices"] = dict(model["indices"])
    for name, sigma, reason in index_errors(prepared, history, past):
        indices[name] = indices[name] | {"sigma": sigma}
        assumed.append(f"The index {indices[name]['label']} has an error of σ = {sigma:.2f}: {reason}.")
    if all(index.get("ended") for index in indices.values()):
        indices[SIMULATED] = simulated_survey(draft.parts)
        assumed.append(
            f"The source has no index that goes on, so a yearly survey is simulated, with σ = {USUAL_SIGMA}. It sees "
            "what the largest fleet selects. A rule that is tuned on it needs such a survey to exist."
        )
    if has_curve(run) and choices.recruitment is None:
        for key in choices.model_dump(include={"break_at", "recruit_years", "residuals"}, exclude_none=True):
            raise InputError(key, "the source has its own curve. To replace it, choose the recruitment too")
        return Completed(replace(run, assumed=assumed), model, None, None)
    data, chosen = StockRecruitData.of(prepared, past, choices.recruit_years), choices.recruitment or DEFAULT_CURVE
    if choices.break_at is not None and "break_point" not in SHAPES[chosen]:
        raise InputError("break_at", f"{chosen} recruitment has no break point")
    if choices.residuals and chosen == "resampled":
        raise InputError("residuals", "resampled recruitment draws the past's recruits themselves, and has none")
    curves = data.curves(choices.break_at, choices.residuals == "smoothed")
    if chosen not in curves:
        raise InputError(
            "recruitment", f"no {chosen} curve lets this stock replace itself. Choose {' or '.join(curves)}"
        )
    kept = {key: value for key, value in run.model["recruitment"].items() if key not in CURVE_KEYS}
    model["recruitment"] = kept | curves[chosen].section
    if has_curve(run):
        # Its past recruits may have followed from the curve that is now gone.
        recruits = past.recruits_as_given(draft.parts.population.stocks, past.past)
        model["past"] = model.get("past", {}) | {"recruits": recruits}
    assumed.append(_on_curve(run, curves[chosen].section, data, choices))
    break_point = curves["segmented"].section["break_point"]
    return Completed(replace(run, assumed=assumed), model, data.pairs(curves), break_point)


def _on_curve(run: SourceRun, section: dict[str, Any], data: StockRecruitData, choices: Choices) -> str:
    why = "In place of the source's curve" if has_curve(run) else "The source has no stock-recruit curve. Here"
    years = f"{data.years[0]} to {data.years[-1]}"
    said = f"{why}, recruits are drawn from those of {years}"
    if section["curve"] != "resampled":
        said = (
            f"{why}, recruits follow a {section['curve']} curve fitted to those of {years}, with σ = "
            f"{section['sigma']:.2f} and an autocorrelation of {section['autocorrelation']:.2f}"
        )
    if "residual_sample" in section:
        said += ". Future residuals are drawn from the past's, smoothed"
    if "steepness" in section:
        return f"{said}. Its steepness is {section['steepness']:.2f}."
    how = "as fitted" if choices.break_at is None else "as entered"
    return f"{said}. They fall in proportion below {_amount(section['break_point'], run)}, {how}."


def _amount(value: float, run: SourceRun) -> str:
    return f"{value:,.{max(0, 3 - math.floor(math.log10(value)))}f} {run.spawning_unit}"


def _reference_points(base: Completed, choices: Choices) -> tuple[dict[str, Any], str]:
    """Shares of unfished only where the source itself says what that is."""
    limits = {
        "as entered": choices.limit,
        "the source's": base.run.limit,
        "the segmented curve's break point": None
        if has_curve(base.run) or base.break_point is None
        else figures(base.break_point, 4),
    }
    for why, limit in limits.items():
        if limit:
            target = figures(TARGET_OVER_LIMIT * limit)
            said = f"The limit is {_amount(limit, base.run)}, {why}. The target is {TARGET_OVER_LIMIT} times that."
            return {"basis": "absolute", "limit": limit, "target": target}, said
    return _as_shares(LIMIT, TARGET)


def _fbar_points(base: SourceRun, runs: Sequence[SourceRun]) -> dict[str, Any]:
    """The base run's ages of Fbar, with any F_MSY and trigger, if it names ages that every run has."""
    first, last = base.fbar_ages or (0, -1)
    each = (run.model["population"] for run in runs)
    usable = all(ages["first_age"] <= first <= last <= ages["last_age"] for ages in each)
    points = {"fbar_ages": [first, last], "fmsy": base.fmsy, "trigger": base.trigger}
    return {key: value for key, value in points.items() if usable and value}


def _as_shares(limit: float, target: float) -> tuple[dict[str, Any], str]:
    said = f"The limit is {limit:.0%} of the unfished spawning stock, and the target {target:.0%}."
    return {"limit": limit, "target": target}, said


def _differences(one: Completed, base: Completed) -> dict[str, Any]:
    """Whole sections, since tables by year would otherwise be merged with the base's."""
    differing = [name for name in Model.model_fields if one.model.get(name) != base.model.get(name)]
    overrides = {name: one.model[name] for name in differing if name in one.model}
    return {"replaces": differing, "overrides": overrides} if differing else {}


def _inputs(base: Completed, files: str, on_management: str) -> list[dict[str, Any]]:
    source, report = f"{base.run.program}: {files}.", "See the import report."
    sections = [name for name in base.model if name not in ("recruitment", "indices")]
    rows = [
        ("Catches and indices", "published", source, ["history.csv"]),
        ("The stock, its fleets and its past", "estimated", f"{source} {report}", sections),
        ("Recruitment", "derived", f"Fitted to the source's spawners and recruits. {report}", ["recruitment"])
        if base.pairs
        else ("Recruitment", "estimated", source, ["recruitment"]),
        (
            f"A survey with an error of {USUAL_SIGMA:.0%}",
            "assumed",
            "No index goes on, so one is simulated.",
            ["indices"],
        )
        if SIMULATED in base.model["indices"]
        else ("The indices' error", "derived", "The source's, or their residuals' if that is larger.", ["indices"]),
        ("The current TAC, the limit and the target", "assumed", on_management, ["management", "reference_points"]),
    ]
    if "survival_sigma" in base.model["biology"]:
        how = "The source's own, or else from how far its numbers depart from its mortality."
        rows.append(("Process error in survival", "estimated", f"{how} {report}", ["biology.survival_sigma"]))
    return [dict(zip(("what", "status", "source", "keys"), row, strict=True)) for row in rows]
