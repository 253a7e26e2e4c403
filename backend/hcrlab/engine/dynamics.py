"""A model folded into the arrays that the yearly kernels read.

Within a year the engine holds numbers as if natural mortality had not yet acted: it is folded into each
weight instead. Fishing then leaves a series of *stages*: stage 0 is the start of the year, each later one
follows a pulse of fishing (or, under continuous fishing, a moment when something is observed), and the
last is the start of the next year. Row `stage x cells + cell` of the working array holds one of these.

Catch is counted by *part*: one fleet on one stock, numbered `fleet x stocks + stock`.
"""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from hcrlab.arrays import Floats, Ints
from hcrlab.engine.cells import Cells, stacked
from hcrlab.engine.equilibrium import BevertonHolt, starting_numbers, unfished_numbers
from hcrlab.engine.selectivity import Selected, selected
from hcrlab.engine.terms import Terms
from hcrlab.errors import InputError
from hcrlab.fishery.model import Index, Model

MID_YEAR = 0.5
NO_FLEET = -1


@dataclass(frozen=True)
class Harvest:
    """Fleets that fish together. The terms' targets are parts, and their rows are cells."""

    parts: Ints
    landed: Terms  # tonnes landed at a harvest rate, or instantaneous rate, of 1
    killed: Terms  # the share of a cell that dies at that rate


@dataclass(frozen=True)
class Dynamics:
    ages: int
    plus_group: bool
    lag: int
    in_order: bool
    stock_of_group: Ints
    moments: tuple[float, ...]  # the stages' times under continuous fishing; empty for pulses
    start: Floats  # (cell, replicate), thousands
    mortality: Floats  # (year, cell, replicate)
    survival: Floats  # (year, cell, replicate)
    curve: BevertonHolt
    harvests: tuple[Harvest, ...]
    most_fishing: Floats  # (replicate): the cap on one cell's harvest rate, or instantaneous rate
    spawning: Terms  # by stock, over cells
    by_sex: Terms  # by stock x sex, where both sexes count as spawners
    exploitable: (
        Terms  # over cells: what any fleet can land, what the effort fleets can, and with several, each stock's
    )
    abundance: Terms  # by index, over the rows of all stages
    log_catchability: Floats  # (index, replicate)
    hyperstability: Floats  # (index, replicate)
    saturation: Floats  # (2, index, replicate): the effort at which it sets in, and the ratio at which it is whole
    # A fleet whose selectivity varies by year has it left out of the terms, and multiplied in each year.
    fleet_of_index: Ints
    varying_fleet_of_cell: Ints

    @property
    def stages(self) -> int:
        return 2 + (len(self.moments) or len(self.harvests))

    @property
    def stocks(self) -> int:
        return len(self.curve.alpha)

    @property
    def parts(self) -> int:
        return sum(len(harvest.parts) for harvest in self.harvests)


def build_dynamics(cells: Cells, varying: Collection[str] = ()) -> Dynamics:
    """Arrays whose replicate axis may have length 1. `terms.join` spreads them.

    `varying` names the fleets whose selectivity comes year by year, in this model or in any that runs beside it.
    """
    model, curve, every = cells.model, BevertonHolt.of(cells), np.arange(cells.count)
    usual = {name: selected(cells, fleet.selectivity, commercial=True) for name, fleet in model.fleets.items()}
    steady = usual | {name: Selected(*(reached(usual[name].landed) * np.ones((1, 1)),) * 2) for name in varying}
    timings = {name: cells.each_group(model.timing_at_age(fleet)) for name, fleet in model.fleets.items()}
    landed = {name: _landed(cells, steady[name], timings[name]) for name in model.fleets}
    owner = np.full(cells.count, NO_FLEET)
    for number, name in enumerate(model.fleets):
        owner[reached(usual[name].landed)[:, 0] & (name in varying)] = number

    def best_of(names: Collection[str]) -> Floats:
        own = {number: landed[name] for number, name in enumerate(model.fleets) if name in names}
        counted = [weight * np.isin(owner, (NO_FLEET, number))[:, None] for number, weight in own.items()]
        best: Floats = np.maximum.reduce(np.broadcast_arrays(*counted))
        return best

    moments = _moments(model)
    abundance = _abundance(cells, steady, moments)
    hyperstability = stacked([index.hyperstability for index in model.indices.values()])
    typical = _abundance(cells, usual, moments) if varying else abundance
    pattern = sum((fleet.share * usual[name].killed for name, fleet in model.fleets.items()), np.zeros((1, 1)))
    fishing, fleets = model.fishing, list(model.fleets)
    limits = [index.saturation for index in model.indices.values()]
    reaches = [(n, every, best_of(some)) for n, some in enumerate((fleets, fishing.effort_fleets)) if some]
    if len(cells.stocks) > 1:
        reaches += [(2 + n, every, reaches[0][2] * cells.where([stock])) for n, stock in enumerate(cells.stocks)]
    return Dynamics(
        ages=cells.ages,
        plus_group=model.population.plus_group,
        lag=model.recruitment.lag,
        in_order=fishing.shortfall == "in_order",
        stock_of_group=cells.stock_of_group,
        moments=moments,
        start=starting_numbers(cells, curve, pattern),
        mortality=cells.mortality[None],
        survival=cells.survival(1.0)[None],
        curve=curve,
        harvests=tuple(_harvest(cells, pulse, landed, steady) for pulse in model.pulses),
        most_fishing=stacked([fishing.max_fishing_mortality if moments else fishing.max_harvest_rate])[0],
        spawning=_spawning(cells),
        by_sex=_by_sex(cells),
        exploitable=Terms.of(reaches),
        abundance=abundance,
        log_catchability=_log_catchability(cells, typical, unfished_numbers(cells, curve), hyperstability),
        hyperstability=hyperstability,
        saturation=np.stack(
            np.broadcast_arrays(
                stacked([limit.effort if limit else np.inf for limit in limits]),
                stacked([limit.ratio if limit else 2.0 for limit in limits]),
            )
        ),
        fleet_of_index=np.array([fleets.index(i.fleet) if i.fleet else NO_FLEET for i in model.indices.values()], int),
        varying_fleet_of_cell=owner,
    )


def reached(selectivity: Floats) -> np.ndarray[tuple[int, ...], np.dtype[np.bool_]]:
    """(cell, 1): the cells that a fleet selects at all."""
    return np.asarray(selectivity.any(axis=1, keepdims=True))


def _landed(cells: Cells, selectivity: Selected, timing: Floats | float) -> Floats:
    """w S exp(-M t): Plagányi et al. (2016), Appendix 1, equations 12 and 13."""
    return cells.mass(timing) * selectivity.landed * cells.survival(timing)


def _harvest(cells: Cells, pulse: tuple[float, ...], landed: dict[str, Floats], steady: dict[str, Selected]) -> Harvest:
    model, stocks = cells.model, len(cells.stocks)
    parts = [
        (number * stocks + stock, name, np.flatnonzero(cells.stock == stock))
        for number, (name, fleet) in enumerate(model.fleets.items())
        for stock in range(stocks)
        if model.timing_at_age(fleet) == pulse
    ]
    return Harvest(
        np.array([part for part, _, _ in parts]),
        Terms.of([(part, rows, landed[name][rows]) for part, name, rows in parts]),
        Terms.of([(part, rows, steady[name].killed[rows]) for part, name, rows in parts]),
    )


def _spawning(cells: Cells) -> Terms:
    if cells.model.recruitment.lag == 0 and cells.spawning_mass[:: cells.ages].any():
        raise InputError("biology.maturity", "with a recruitment lag of 0, the first age cannot be mature")
    rows = (np.flatnonzero(cells.stock == stock) for stock in range(len(cells.stocks)))
    return Terms.of([(stock, row, cells.spawning_mass[row]) for stock, row in enumerate(rows)])


def _by_sex(cells: Cells) -> Terms:
    rows = (np.flatnonzero(cells.where(pair)) for pair in cells.model.spawning_sexes)
    return Terms.of([(number, row, cells.spawning_mass[row]) for number, row in enumerate(rows)])


def _moments(model: Model) -> tuple[float, ...]:
    if not model.continuous:
        return ()
    times = {MID_YEAR if index.fleet else index.timing for index in model.indices.values()}
    return tuple(sorted((times - {0.0}) | {1.0}))


def _abundance(cells: Cells, fleets: dict[str, Selected], moments: tuple[float, ...]) -> Terms:
    return Terms.of(
        [
            (number, stage * cells.count + np.arange(cells.count), weight * cells.where(index.where))
            for number, index in enumerate(cells.model.indices.values())
            for stage, weight in observed(cells, index, fleets, moments)
        ]
    )


def observed(
    cells: Cells, index: Index, fleets: dict[str, Selected], moments: tuple[float, ...]
) -> list[tuple[Ints, Floats]]:
    """What an index is proportional to, as the stage and weight of each cell."""
    model = cells.model
    if index.fleet and moments:
        return [(np.full(cells.count, 1 + moments.index(MID_YEAR)), _landed(cells, fleets[index.fleet], MID_YEAR))]
    if index.fleet:
        timing = model.timing_at_age(model.fleets[index.fleet])
        weight = _landed(cells, fleets[index.fleet], cells.each_group(timing))
        return [(np.full(cells.count, model.pulses.index(timing)), weight)]
    assert index.selectivity is not None
    weight = selected(cells, index.selectivity).landed
    if index.measures == "mass":
        weight = weight * cells.mass(index.timing % 1)
    return [(stage, weight * share) for stage, share in alive_at(cells, index, moments)]


def alive_at(cells: Cells, index: Index, moments: tuple[float, ...]) -> list[tuple[Ints, Floats]]:
    """The numbers at the time of a survey, as stages and their weights."""
    model, time = cells.model, index.timing % 1
    if index.timing == 1:
        return [(np.full(cells.count, 1 + len(moments or model.pulses)), np.ones((cells.count, 1)))]
    if moments:
        return [(np.full(cells.count, sum(moment <= time for moment in moments)), cells.survival(time))]
    pulses = np.hstack([cells.each_group(pulse) for pulse in model.pulses])
    before, after = (pulses < time).sum(axis=1), (pulses <= time).sum(axis=1)
    taken = np.where(after > before, index.catch_taken, 0.0)[:, None]
    return [(before, cells.survival(time) * (1 - taken)), (after, cells.survival(time) * taken)]


def _log_catchability(cells: Cells, abundance: Terms, unfished: Floats, hyperstability: Floats) -> Floats:
    rows: list[object] = []
    for number, (name, index) in enumerate(cells.model.indices.items()):
        own = abundance.target == number
        if not own.any():
            raise InputError(f"indices.{name}", "it selects no part of the stock")
        if index.catchability is not None:
            rows.append(np.log(index.catchability))
        else:
            seen = np.cumsum(abundance.weight[0, own] * unfished[abundance.row[own] % cells.count], axis=0)[-1]
            rows.append(np.log(index.unfished_value) - hyperstability[number] * np.log(seen))
    return stacked(rows)
