"""One run's import report: the source's spawning output and MSY beside the engine's, and what that shows."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from hcrlab.engine.age_structured.conditioning import at_estimates
from hcrlab.engine.age_structured.prepared import Prepared
from hcrlab.engine.reference_points import msy
from hcrlab.errors import InputError, plain_errors
from hcrlab.fishery import Fishery
from hcrlab.fishery.definition import merged, without_replaced
from hcrlab.fishery.history import History
from hcrlab.fishery.import_report import Pairs, RunReport
from hcrlab.fishery.model import Model
from hcrlab.importing.doubts import under_first_tac
from hcrlab.importing.msy_gap import msy_finding, msy_steps
from hcrlab.importing.source import SourceRun
from hcrlab.importing.trajectory import Trajectory, one_year_steps, worst_gap


def run_report(fishery: Fishery, om: str, source: str, run: SourceRun, pairs: Pairs | None) -> RunReport:
    """`run.model` is as the source has it, so the forecast has the source's curve even if that was replaced."""
    model, history, first = fishery.models[om], fishery.history, fishery.first_projection_year
    ours = under_first_tac(fishery, om)
    ssb = {year: value for year, value in ours.ssb.items() if year < first + (not model.spawns_late)}
    if run.forecast:
        ssb |= _forecast(run, run.model if has_curve(run) else model.model_dump(exclude_unset=True), history)
    years = [year for year in sorted(run.ssb) if year in ssb]
    theirs = {year: run.ssb[year] for year in years}
    if not years or years[0] >= first:
        raise InputError("spawning output", "the source gives none for its history, so the import cannot be checked")
    steps = None
    if run.given_past:
        prepared = at_estimates(fishery, om)
        stepped = one_year_steps(prepared, history, Trajectory.of(prepared, history))
        steps = ssb | {year: value for year, value in stepped.items() if year < first + (not model.spawns_late)}
    best = sum(stock.catch for stock in msy(fishery, om))
    replaced = pairs is not None and has_curve(run) and run.benchmark is not None
    stated = Model.model_validate(run.model) if replaced else model
    towards = msy_steps(best, run.benchmark, stated, history, replaced)
    findings = [*_matches(ssb, theirs, steps, first, run.tolerance), msy_finding(best, run.benchmark, towards)]
    return RunReport(
        source=source,
        program=run.program,
        years=years,
        last_year=first - 1,
        source_ssb=list(theirs.values()),
        ssb=[ssb[year] for year in years],
        stepped=[steps[year] for year in years] if steps else None,
        tolerance=run.tolerance,
        next_ssb=ours.ssb[first],
        msy=best,
        source_msy=run.benchmark.msy if run.benchmark else None,
        msy_steps=towards,
        curve=model.recruitment.curve,
        pairs=pairs,
        findings=findings,
        taken=run.taken,
        assumed=run.assumed,
        left_out=run.left_out,
        warnings=run.warnings,
    )


def has_curve(run: SourceRun) -> bool:
    return bool(run.model["recruitment"].keys() & {"curve", "unfished_recruits", "unfished_spawning_biomass"})


def _forecast(run: SourceRun, stated: Mapping[str, Any], history: History) -> dict[int, float]:
    first = history.years.stop
    with plain_errors("its forecast, "):
        model = Model.model_validate(merged(without_replaced(stated, run.forecast_model), run.forecast_model))
        catches = [run.forecast.get(year, {}) for year in range(first, max(run.forecast) + 1)]
        ssb = Trajectory.of(Prepared(model), history, catches).ssb
    return {year: ssb[year] for year in range(first, first + len(catches) + (not model.spawns_late))}


def _percent(share: float) -> str:
    return np.format_float_positional(max(100 * share, 1e-6), 2, fractional=False, trim="-") + "%"


def _matches(
    ssb: dict[int, float], theirs: dict[int, float], steps: dict[int, float] | None, first: int, tolerance: float
) -> Iterator[str]:
    def against(part: dict[int, float], matched: str, what: str) -> str:
        (gap, year), span = worst_gap(ssb, part), f"{min(part)}" + f" to {max(part)}" * (len(part) > 1)
        if gap <= tolerance:
            return f"{matched} in {span}, to within {_percent(gap)}."
        return f"The source's {what} is not matched: spawning output is out by {_percent(gap)} in {year}."

    past = {year: value for year, value in theirs.items() if year < first}
    if steps:
        yield against(past, "The past numbers are given, not simulated. They give the source's spawning output", "past")
        gaps = sorted(abs(steps[year] / value - 1) for year, value in list(past.items())[1:] if value) or [0.0]
        gap, year = worst_gap(steps, past)
        yield (
            "From each year's numbers and fishing, the engine's own step gives the next year's spawning output to "
            f"within {_percent(gaps[len(gaps) // 2])} in half the years, and {_percent(gap)} at worst, in {year}."
        ) + " The rest is change that the source's mortality does not explain, such as process error." * (gap > 0.01)
    else:
        yield against(
            past, "From its first numbers, recruits and fishing, the source's spawning output is reproduced", "past"
        )
    if later := {year: value for year, value in theirs.items() if year >= first}:
        yield against(later, "After the history, given any catches of its forecast, it is matched", "forecast")
    else:
        yield "The source has no forecast to compare with."
