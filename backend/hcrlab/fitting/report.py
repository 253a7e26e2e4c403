"""A fit and its reference points in words and rows, for the terminal and the Models screen."""

import math
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.engine.reference_points import msy, replacement_yield
from hcrlab.fishery import Fishery
from hcrlab.fishery.estimates import Estimate, Fitted
from hcrlab.fitting.parameters import is_size
from hcrlab.fitting.production.report import INTERVAL, ProductionDraws
from hcrlab.fitting.replay import HistoryReplay
from hcrlab.language import number


@dataclass(frozen=True)
class FitReport:
    verdict: str
    components: list[list[str]]
    estimates: list[list[str]]  # without the yearly deviations, unless one is at a bound or they are all that there is


def figures(value: float, count: int = 3) -> str:
    return number(float(f"{value:.{count}g}"), ",.12g")


def failure(fit: Fitted) -> str:
    """Why a fit failed, and what to do. Release 0.1 kept no next step, and a posterior's problem holds its own."""
    step = fit.next_step or "Fit it again, to find what would mend it." * bool(fit.estimates)
    return f"{'; '.join(fit.problems)}. {step}".strip()


def fit_report(fit: Fitted) -> FitReport:
    free = [estimate for estimate in fit.estimates if estimate.low is not None]
    yearly, held = sum(".values." in estimate.name for estimate in free), sum(estimate.at_bound for estimate in free)
    count = f"{len(free)} parameter{'s' * (len(free) != 1)}"
    size = f"{count} ({yearly} of them yearly deviations), {held or 'none'} at a bound."
    verdict = f"Converged. {size}" if fit.converged else f"FAILED, since {failure(fit)} {size}"
    if fit.posterior:
        central = "best fit" if fit.posterior.best_fit else "posterior's medians"
        verdict = f"Converged. Each future takes one of {len(fit.posterior.depletion):,} draws from the posterior."
        verdict += f" The estimates are the {central}."
    if fit.kept:
        then = "That fit converged." if fit.converged else verdict.removesuffix(f" {size}")
        verdict = f"Not fitted again: these estimates were kept when the data or the model changed. {then} {size}"
    components = [
        [name.capitalize(), f"{value:.3f}"] for name, value in (fit.components | {"total": fit.objective}).items()
    ]
    if fit.recruitment_only:
        verdict += " With no [fit] section, only recent recruitment is estimated, and each future draws its own."
    shown = (e for e in fit.estimates if e.at_bound or fit.recruitment_only or ".values." not in e.name)
    return FitReport(verdict, components, [[e.name, _value(e), _error(e, fit.at_cap)] for e in shown])


def _value(estimate: Estimate) -> str:
    if estimate.at_bound:
        return figures(min((estimate.low or 0, estimate.high or 0), key=lambda end: abs(end - estimate.value)), 4)
    return figures(estimate.value, 4)


def _error(estimate: Estimate, at_cap: bool) -> str:
    if at_cap and is_size(estimate.name):
        return "set by the catches"
    if estimate.se is None:
        return "at its bound" if estimate.at_bound else "closed form" if estimate.low is None else "none"
    return figures(estimate.se * (estimate.value if estimate.log else 1), 2)


def derived_values(fishery: Fishery, om: str) -> dict[str, dict[str, float]]:
    """By stock, what follows from the estimates. Recruits are individuals, and the present is the first future year."""
    if fishery.models[om].production:
        quantities = ProductionDraws(fishery, om).quantities()
        return {"stock": {key: float(np.median(draws)) for key, (_, draws) in quantities.items()}}
    replay, values = HistoryReplay(fishery, fishery.models[om], 1), {}
    for place, stock in enumerate(fishery.definition.population.stocks):
        recruits = 1000 * float(replay.curve.unfished_recruits[place, 0])
        unfished, present = float(replay.unfished()[place, 0]), float(replay.spawners()[-1, place, 0])
        values[stock] = {
            "unfished_recruits": recruits,
            "log_unfished_recruits": math.log(recruits),
            "unfished_spawning_biomass": unfished,
            "spawning_biomass": present,
            "depletion": present / unfished,
        }
    return values


def derived_rows(fishery: Fishery, om: str) -> list[list[str]]:
    """The figures that people compare with other programs: a name and a value in each row."""
    if fishery.models[om].production:
        return [[label, _interval(draws)] for label, draws in ProductionDraws(fishery, om).quantities().values()]
    definition, now, rows = fishery.definition, fishery.first_projection_year, []
    age, several = fishery.models[om].population.first_age, len(definition.population.stocks) > 1
    unit = definition.ssb_unit
    for stock, value in derived_values(fishery, om).items():
        quantities = {
            f"Unfished recruits at age {age} (R0), individuals": figures(value["unfished_recruits"], 6),
            "ln R0": f"{value['log_unfished_recruits']:.5f}",
            f"Unfished spawning biomass, {unit}": figures(value["unfished_spawning_biomass"], 5),
            f"Spawning biomass at the start of {now}, {unit}": figures(value["spawning_biomass"], 5),
            f"Against unfished (depletion) at the start of {now}": f"{value['depletion']:.1%}",
        }
        rows += [[f"{definition.label(stock)}: " * several + name, shown] for name, shown in quantities.items()]
    return rows


def _interval(draws: Floats) -> str:
    low, middle, high = map(figures, np.quantile(draws, INTERVAL))
    return middle + f" (90% from {low} to {high})" * (len(draws) > 1)


def reference_table(fishery: Fishery, oms: Collection[str]) -> tuple[list[str], list[list[str]]]:
    definition = fishery.definition
    stocks, rows = definition.population.stocks, []
    for om in oms:
        steady = replacement_yield(fishery, om)
        for stock, best in zip(stocks, msy(fishery, om), strict=True):
            name = f"{om}, {definition.label(stock)}" if len(stocks) > 1 else om
            capped = " (the cap)" * (best.fishing > 0.999 * _cap(fishery, om))
            together = (
                "none"
                if steady is None
                else figures(steady) + " (of all stocks, with none falling)" * (len(stocks) > 1)
            )
            points = [
                figures(best.catch),
                figures(best.spawners),
                f"{best.depletion:.0%}",
                figures(best.fishing, 2) + capped,
            ]
            rows.append([name, *points, together])
    rate = " or ".join(sorted({"F" if fishery.models[om].continuous else "Harvest rate" for om in oms})) + " at MSY"
    spawners = f"Spawners at MSY, {definition.ssb_unit}"
    return ["Model", "MSY, t", spawners, "Against unfished", rate, "Replacement yield, t"], rows


def _cap(fishery: Fishery, om: str) -> float:
    fishing = fishery.models[om].fishing
    return fishing.max_fishing_mortality if fishery.models[om].continuous else fishing.max_harvest_rate
