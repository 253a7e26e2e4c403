"""The retrospective: the same fit as it would have come out in each of the last few years."""

from collections.abc import Callable, Iterator, Mapping
from statistics import fmean
from typing import Any

from pydantic import BaseModel, FiniteFloat

from hcrlab.errors import InputError
from hcrlab.fishery import Fishery
from hcrlab.fishery.estimates import with_values
from hcrlab.fishery.values import until, years_in
from hcrlab.fitting.fit import refit, resumed
from hcrlab.fitting.likelihood import Likelihood
from hcrlab.fitting.parameters import is_size
from hcrlab.fitting.replay import HistoryReplay

FEWEST_YEARS = 8  # from the first observation, that a peel must keep


class Peel(BaseModel):
    """One fit, to the data up to `last_year`. One that failed has a `problem`, and no biomass."""

    last_year: int
    spawning_biomass: list[FiniteFloat] = []  # t, of all stocks, at the start of each year from `first_year`
    by_stock: dict[str, list[FiniteFloat]] = {}  # if there are several
    problem: str | None = None
    at_bound: bool = False  # a stock's size is at a bound
    dropped_pins: list[str] = []  # those of later years


class Retrospective(BaseModel):
    first_year: int
    whole: Peel  # with all the data
    peels: list[Peel]  # one year removed, then two, and so on
    rho: FiniteFloat | None = None  # over the peels that were fitted; None if there is none
    rho_by_stock: dict[str, FiniteFloat] = {}

    @property
    def failed(self) -> list[Peel]:
        return [peel for peel in self.peels if peel.problem]

    def in_words(self) -> str:
        if self.whole.problem:
            return f"There is no retrospective, since the fit to all the data failed: {self.whole.problem}."
        if not self.peels:
            return f"There is no retrospective: it needs more than {FEWEST_YEARS} years of data."
        count = f"{len(self.peels) - len(self.failed)} of {len(self.peels)} refits"
        words = "There is no Mohn's rho." if self.rho is None else f"Mohn's rho is {self.rho:+.3f}, from {count}."
        for problem in dict.fromkeys(peel.problem for peel in self.failed):
            years = ", ".join(str(peel.last_year) for peel in self.failed if peel.problem == problem)
            words += f" The fit failed with the data up to {years}: {problem}."
        return words


def retrospective(fishery: Fishery, om: str, tick: Callable[[], None] = lambda: None, peels: int = 5) -> Retrospective:
    """Mohn's rho is the mean over the peels of B_peel(T) / B_whole(T) - 1, where T is a peel's last year of data.

    `tick` is called at each run of the engine, and may raise to stop it.
    """
    if peels < 1:
        raise InputError("peels", "must be at least 1")
    likelihood, point = resumed(fishery, om)
    start = {
        free.name: min(max(float(free.natural(place)), free.about.low), free.about.high)
        for free, place in zip(likelihood.free, point, strict=True)
    }
    first, last = likelihood.model.start.year, fishery.context.last_year

    def peeled(year: int) -> Peel:
        dropped = [name for name in likelihood.targets if not _pin_is_known(likelihood, name, year)]
        try:
            cut = _cut(likelihood, om, start, year)
            peel = _peel(cut.with_fits({om: refit(cut, om, tick)}), om)
        except InputError as error:
            peel = Peel(last_year=year, problem=error.problem)
        return peel.model_copy(update={"dropped_pins": dropped})

    # Estimates that were kept over a change are not those of the present data.
    whole = peeled(last) if fishery.fits[om].kept else _peel(fishery, om)
    count = 0 if whole.problem else min(peels, last + 1 - _first_observed(likelihood) - FEWEST_YEARS)
    result = Retrospective(first_year=first, whole=whole, peels=[peeled(last - less) for less in range(1, count + 1)])
    if fitted := [peel for peel in result.peels if not peel.problem]:
        result.rho = _rho([peel.spawning_biomass for peel in fitted], whole.spawning_biomass)
        result.rho_by_stock = {
            s: _rho([peel.by_stock[s] for peel in fitted], biomass) for s, biomass in whole.by_stock.items()
        }
    return result


def _rho(peels: list[list[float]], whole: list[float]) -> float:
    return fmean(peel[-1] / whole[len(peel) - 1] - 1 for peel in peels)


def _peel(fishery: Fishery, om: str) -> Peel:
    fit, year, stocks = fishery.fits[om], fishery.context.last_year, fishery.definition.population.stocks
    if not fit.converged:
        return Peel(last_year=year, problem="; ".join(fit.problems))
    spawners = HistoryReplay(fishery, fishery.models[om], 1).spawners()[:-1, :, 0]
    return Peel(
        last_year=year,
        spawning_biomass=spawners.sum(axis=1).tolist(),
        by_stock=dict(zip(stocks, spawners.T.tolist(), strict=True)) if len(stocks) > 1 else {},
        at_bound=any(estimate.at_bound and is_size(estimate.name) for estimate in fit.estimates),
    )


def _first_observed(likelihood: Likelihood) -> int:
    history, start = likelihood.fishery.history, likelihood.model.start.year
    years = [history.years[int((values > 0).argmax())] for values in history.indices.values()]
    years += [min(sample.years) for sample in likelihood.samples.values()]
    return max(min(years, default=start), start)


def _pin_is_known(likelihood: Likelihood, name: str, last: int) -> bool:
    pin = likelihood.plan.pins[name]
    return pin.year <= last + (pin.quantity != "harvest_rate")


def _cut(likelihood: Likelihood, om: str, start: Mapping[str, float], last: int) -> Fishery:
    """This one model, starting at its estimates, with nothing that became known after the year `last`."""
    fishery = likelihood.fishery
    years = fishery.history.years.index(last) + 1
    history = {name: list(values[:years]) for name, values in fishery.document["history"].items()}
    compositions = {
        name: kept
        for name, samples in fishery.compositions.items()
        if (kept := {year: bins for year, bins in samples.items() if int(year) <= last})
    }
    model = with_values(likelihood.model, start).model_dump(exclude_unset=True, exclude={"future", "draws"})
    if "past" in model:
        model["past"] = {key: cut for key, value in model["past"].items() if years_in(cut := until(value, last))}
    plan = model["fit"] = likelihood.plan.model_dump()
    plan["compositions"] = {name: how for name, how in plan["compositions"].items() if name in compositions}
    plan["pins"] = {
        name: plan["pins"][name] | {"value": target, "times_that_of": None}
        for name, target in likelihood.targets.items()
        if _pin_is_known(likelihood, name, last)
    }
    used = {f"indices.{how['index']}" for how in plan["compositions"].values()}
    used |= {curve.like for curve in likelihood.model.selectivities.values() if curve.like}
    for name, values in fishery.history.indices.items():
        if not (values[fishery.history.years.index(likelihood.model.start.year) : years] > 0).any():
            history = {key: column for key, column in history.items() if key not in (name, f"{name}_cv")}
            plan["indices"].pop(name, None)
            for key, parameter in plan["parameters"].items():
                parameter["fixed"] |= key.startswith(f"indices.{name}.") and f"indices.{name}" not in used
    for deviations in _deviations(model):
        _end(deviations, last)
    management = {"agreed_tacs": [0], "reference_year": last, "default_rule": "constant"}
    about = {"format": 1, "name": fishery.name, "title": fishery.definition.title, "oms": {om: {"label": om}}}
    about["spawning_unit"] = fishery.definition.spawning_unit
    return Fishery(model | about | {"management": management, "reference_points": {"limit": 0}}, history, compositions)


def _deviations(model: dict[str, Any]) -> Iterator[dict[str, Any]]:
    sections = [model["recruitment"], *(fleet["selectivity"] for fleet in model["fleets"].values())]
    keys = ("residuals", "area_variation", "shift", "tilt")
    return (section[key] for section in sections for key in keys if section.get(key))


def _end(deviations: dict[str, Any], last: int) -> None:
    deviations["values"] = {
        name: {year: value for year, value in values.items() if int(year) <= last}
        for name, values in deviations.get("values", {}).items()
    }
    if deviations.get("first_year") is not None:
        deviations["last_year"] = min(deviations["last_year"], last)
        if deviations["first_year"] > last:
            deviations |= {"first_year": None, "last_year": None}
