"""A model folded into the arrays that the yearly kernels read.

Within a year the engine holds numbers as if natural mortality had not yet acted: it is folded into each
weight instead. Fishing then leaves a series of *stages*: stage 0 is the start of the year, each later one
follows a pulse of fishing (or, under continuous fishing, a moment when something is observed), and the
last is the start of the next year. Row `stage x cells + cell` of the working array holds one of these.
"""

from dataclasses import dataclass

import numpy as np

from hcrlab.arrays import Floats, Ints
from hcrlab.engine.cells import Cells, stacked
from hcrlab.engine.equilibrium import BevertonHolt, starting_numbers, unfished_numbers
from hcrlab.engine.terms import Terms
from hcrlab.errors import InputError
from hcrlab.fishery.model import Fleet, Index, Model

MID_YEAR = 0.5


@dataclass(frozen=True)
class Harvest:
    """Fleets that fish together. The terms' targets are fleets, and their rows are cells."""

    fleets: Ints
    landed: Terms  # tonnes landed at a harvest rate, or instantaneous rate, of 1
    killed: Terms  # the share of a cell that dies at that rate


@dataclass(frozen=True)
class Dynamics:
    ages: int
    plus_group: bool
    lag: int
    stock_of_group: Ints
    moments: tuple[float, ...]  # the stages' times under continuous fishing; empty for pulses
    start: Floats  # (cell, replicate), thousands
    mortality: Floats  # (year, cell, replicate)
    survival: Floats  # (year, cell, replicate)
    recruit_shares: Floats  # (year, group, replicate)
    curve: BevertonHolt
    harvests: tuple[Harvest, ...]
    most_fishing: Floats  # (replicate): the cap on one cell's harvest rate, or instantaneous rate
    spawning: Terms  # by stock, over cells
    exploitable: Terms  # one total, over cells: what any fleet can land
    abundance: Terms  # by index, over the rows of all stages
    log_catchability: Floats  # (index, replicate)
    hyperstability: Floats  # (index, replicate)

    @property
    def stages(self) -> int:
        return 2 + (len(self.moments) or len(self.harvests))


def build_dynamics(model: Model) -> Dynamics:
    """Arrays whose replicate axis may have length 1. `terms.join` spreads them."""
    cells = Cells(model)
    curve = BevertonHolt.of(cells)
    every = np.arange(cells.count)
    fleets = list(model.fleets.values())
    killed = [cells.selectivity(fleet.selectivity) for fleet in fleets]
    landed = [_landed(cells, fleet, cells.each_group(model.timing_at_age(fleet))) for fleet in fleets]
    harvests = []
    for pulse in model.pulses:
        together = [number for number, fleet in enumerate(fleets) if model.timing_at_age(fleet) == pulse]
        terms = (Terms.of([(f, every, weights[f]) for f in together]) for weights in (landed, killed))
        harvests.append(Harvest(np.array(together), *terms))
    moments = _moments(model)
    abundance = Terms.of(
        [
            (number, stage * cells.count + every, weight)
            for number, index in enumerate(model.indices.values())
            for stage, weight in _observed(cells, index, moments)
        ]
    )
    hyperstability = stacked([index.hyperstability for index in model.indices.values()])
    usual = sum((fleet.share * rate for fleet, rate in zip(fleets, killed, strict=True)), np.zeros((1, 1)))
    fishing = model.fishing
    return Dynamics(
        ages=cells.ages,
        plus_group=model.population.plus_group,
        lag=model.recruitment.lag,
        stock_of_group=cells.stock_of_group,
        moments=moments,
        start=starting_numbers(cells, curve, usual),
        mortality=cells.mortality[None],
        survival=cells.survival(1.0)[None],
        recruit_shares=cells.recruit_shares[None],
        curve=curve,
        harvests=tuple(harvests),
        most_fishing=stacked([fishing.max_fishing_mortality if moments else fishing.max_harvest_rate])[0],
        spawning=_spawning(cells),
        exploitable=Terms.of([(0, every, np.maximum.reduce(np.broadcast_arrays(*landed)))]),
        abundance=abundance,
        log_catchability=_log_catchability(cells, abundance, unfished_numbers(cells, curve), hyperstability),
        hyperstability=hyperstability,
    )


def _landed(cells: Cells, fleet: Fleet, timing: Floats | float) -> Floats:
    """w S exp(-M t): Plagányi et al. (2016), Appendix 1, equations 12 and 13."""
    return cells.mass(timing) * cells.selectivity(fleet.selectivity) * cells.survival(timing)


def _spawning(cells: Cells) -> Terms:
    if cells.model.recruitment.lag == 0 and cells.spawning_mass[:: cells.ages].any():
        raise InputError("biology.maturity", "with a recruitment lag of 0, the first age cannot be mature")
    rows = (np.flatnonzero(cells.stock == stock) for stock in range(len(cells.stocks)))
    return Terms.of([(stock, row, cells.spawning_mass[row]) for stock, row in enumerate(rows)])


def _moments(model: Model) -> tuple[float, ...]:
    if not model.continuous:
        return ()
    times = {MID_YEAR if index.fleet else index.timing for index in model.indices.values()}
    return tuple(sorted((times - {0.0}) | {1.0}))


def _observed(cells: Cells, index: Index, moments: tuple[float, ...]) -> list[tuple[Ints, Floats]]:
    """What an index is proportional to, as the stage and weight of each cell."""
    model = cells.model

    def stage_at(time: float) -> Ints:
        return np.full(cells.count, sum(moment <= time for moment in moments))

    if index.fleet:
        fleet = model.fleets[index.fleet]
        if moments:
            return [(stage_at(MID_YEAR), _landed(cells, fleet, MID_YEAR))]
        timing = model.timing_at_age(fleet)
        return [
            (
                np.full(cells.count, model.pulses.index(timing)),
                _landed(cells, fleet, cells.each_group(timing)),
            )
        ]
    assert index.selectivity is not None
    time = index.timing % 1
    weight = cells.selectivity(index.selectivity) * cells.survival(time)
    if index.measures == "mass":
        weight = weight * cells.mass(time)
    if index.timing == 1:
        return [(np.full(cells.count, 1 + len(moments or model.pulses)), weight)]
    if moments:
        return [(stage_at(time), weight)]
    pulses = np.hstack([cells.each_group(pulse) for pulse in model.pulses])
    before, after = (pulses < time).sum(axis=1), (pulses <= time).sum(axis=1)
    taken = np.where(after > before, index.catch_taken, 0.0)[:, None]
    return [(before, weight * (1 - taken)), (after, weight * taken)]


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
