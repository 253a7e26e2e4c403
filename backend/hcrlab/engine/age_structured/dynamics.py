"""A model's tables, folded into the sparse weights that a year is run with.

Row `stage x cells + cell` of the working array holds one of the year's stages. Catch is counted by *part*: one fleet
on one stock, numbered `fleet x stocks + stock`.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import connected_components

from hcrlab.arrays import Floats, Ints, stacked
from hcrlab.engine.age_structured.calendar import Variant
from hcrlab.engine.age_structured.cells import Cells
from hcrlab.engine.age_structured.deviations import deviation_rows
from hcrlab.engine.age_structured.stages import Count, Stages
from hcrlab.engine.age_structured.tables import Tables
from hcrlab.engine.age_structured.weights import SparseWeights, Terms, VariantTable
from hcrlab.errors import InputError


@dataclass(frozen=True)
class Harvest:
    """Fleets that fish together, at a rate of 1: a harvest rate in a pulse, or a yearly fishing mortality."""

    parts: Ints
    groups: Ints  # (part): under continuous fishing, equal for those that share fish, even through others
    landed: SparseWeights  # t, by part, from the cells
    counted: SparseWeights | None  # the same in the units of the past catches, if any are in numbers
    discarded: SparseWeights | None  # t that die, by part
    killed: SparseWeights  # by cell, from the parts' rates


@dataclass(frozen=True)
class Season:
    stages: range
    opening: SparseWeights | None  # spawners, by stock, from the numbers at its start
    entry: SparseWeights | None  # numbers, by cell, from each stock's recruits
    catch_shares: VariantTable | None  # by fleet; None if this is the only season
    bycatch_rates: VariantTable | None  # by part: its rate when it seeks no catch; None if no fleet has one
    harvests: tuple[Harvest, ...]
    mortality: VariantTable | None  # by cell; None for pulses, which have it folded in
    moments: tuple[VariantTable, ...]  # by cell: the share of continuous fishing that is over at each
    spawning: SparseWeights | None  # spawners, by stock, from all stages; None if they spawn as the year starts
    transition: SparseWeights  # the next season's numbers from this one's last stage: survival, ageing and movement


@dataclass(frozen=True)
class Dynamics:
    cells: int
    ages: int
    stocks: int
    parts: int
    lag: int
    in_order: bool
    max_fishing: Floats  # (replicate): the cap on one cell's harvest rate in a pulse, or fishing mortality in a season
    seasons: tuple[Season, ...]
    exploitable: SparseWeights  # from the cells: what any fleet can land, the effort fleets, and of each stock
    counts: SparseWeights  # from all stages: those, the spawners of each stock and sex, and each index's abundance
    effort_row: int  # these are rows of `counts`
    stock_rows: range
    sex_rows: range
    sampled_rows: range  # what the surveys with errors at age find
    index_rows: range
    sampled: tuple[int, ...]  # those surveys' places among the indices
    at_age: VariantTable | None = None  # for an assessment by age, where one may be asked for

    @property
    def stages(self) -> int:
        return self.seasons[-1].stages.stop + 1


def build_dynamics(cells: Cells, variants: Sequence[Variant] = (Variant(),), deviating: bool = False) -> Dynamics:
    """If `deviating`, the weights leave out what has random yearly deviations, and name the rows that hold them."""
    return _Folding(Stages(cells, variants, deviating), deviating).dynamics()


class _Folding:
    def __init__(self, stages: Stages, deviating: bool) -> None:
        self.stages, self.cells, self.model = stages, stages.cells, stages.model
        self.every, self.rows = np.arange(self.cells.count), deviation_rows(self.cells, deviating)

    def dynamics(self) -> Dynamics:
        cells, model, stages = self.cells, self.model, self.stages
        if model.recruitment.lag == 0 and stages.spawners.weights[:, :: cells.ages].any():
            key = "maturity" if model.biology.spawning_output is None else "spawning_output"
            raise InputError(f"biology.{key}", "with a recruitment lag of 0, the first age cannot be mature")
        stocks, effort_row, total = (
            len(cells.stocks),
            int(bool(model.fishing.effort_fleets)),
            stages.exploitable(model.fleets),
        )
        stock_rows = range(effort_row + 1, effort_row + 1 + stocks) if stocks > 1 else range(1)
        exploitable = [self._terms(0, total)]
        exploitable += [self._terms(1, stages.exploitable(model.fishing.effort_fleets))] if effort_row else []
        exploitable += [self._terms(stock_rows.start + cells.stock, total)] if stocks > 1 else []
        first = max(stock_rows.stop, effort_row + 1)
        sex_rows = range(first, first + len(model.spawning_sexes))
        sampled_rows = range(sex_rows.stop, sex_rows.stop + len(self.rows.surveys))
        index_rows = range(sampled_rows.stop, sampled_rows.stop + len(model.indices))
        counts = [
            self._terms(row, Count(stages.spawners.stage, stages.spawners.weights * cells.where(pair)))
            for row, pair in zip(sex_rows, model.spawning_sexes, strict=True)
        ]
        for row, name in zip(index_rows, model.indices, strict=True):
            seen = [self._terms(row, count) for count in stages.abundance(name)]
            if not any(terms.weights.any() for terms in seen):
                raise InputError(f"indices.{name}", "it selects no part of the stock")
            counts += seen
        for row, (name, errors) in zip(sampled_rows, self.rows.surveys.items(), strict=True):
            counts += [self._terms(row, count)._replace(deviation=errors) for count in stages.abundance(name)]
        cap = model.fishing.max_fishing_mortality if model.continuous else model.fishing.max_harvest_rate
        return Dynamics(
            cells.count, cells.ages, stocks, stocks * len(model.fleets), model.recruitment.lag,
            model.fishing.shortfall == "in_order", stacked([cap])[0], tuple(map(self._season, stages.seasons)),
            SparseWeights.of(exploitable), SparseWeights.of(exploitable + counts),
            effort_row, stock_rows, sex_rows, sampled_rows, index_rows,
            tuple(map(list(model.indices).index, self.rows.surveys)),
        )  # fmt: skip

    def _terms(self, target: Ints | int, count: Count) -> Terms:
        source = count.stage * self.cells.count + self.every
        return Terms(target, source, count.weights, self.rows.selectivity[count.fleet, self.every])

    def _season(self, tables: Tables) -> Season:
        cells, model, stages, number = self.cells, self.model, self.stages, tables.season
        spawns, spawners = tables is stages.spawning_season, stages.spawners
        opening = None
        if number == 0:
            opening = stages.potential_spawners()
        elif spawns and not model.spawns_within_season:
            opening = Count(0, spawners.weights)
        entry = Terms(self.every[:: cells.ages], cells.stock_of_group, tables.recruit_shares, self.rows.areas)
        shares = [tables.catch_share(name) for name in model.fleets] if len(stages.seasons) > 1 else []
        any_bycatch = any(fleet.bycatch_rate is not None for fleet in model.fleets.values())
        bycatch = [tables.bycatch_rate(name) for name in model.fleets] if any_bycatch else []
        return Season(
            stages=range(stages.starts[number], stages.starts[number + 1]),
            opening=opening and SparseWeights.of([self._terms(cells.stock, opening)]),
            entry=SparseWeights.of([entry]) if entry.weights.any() else None,
            catch_shares=VariantTable(np.concatenate(np.broadcast_arrays(*shares), axis=1)) if shares else None,
            bycatch_rates=VariantTable(np.concatenate(np.broadcast_arrays(*bycatch), axis=1)) if bycatch else None,
            harvests=tuple(self._harvest(tables, pulse) for pulse in model.pulses),
            mortality=VariantTable(tables.mortality) if model.continuous else None,
            moments=tuple(map(VariantTable, stages.moments(number))) if model.continuous else (),
            spawning=SparseWeights.of([self._terms(cells.stock, spawners)]) if spawns and model.spawns_late else None,
            transition=SparseWeights.of(self._transition(tables)),
        )

    def _harvest(self, tables: Tables, pulse: tuple[float, ...]) -> Harvest:
        cells, model, stocks = self.cells, self.model, len(self.cells.stocks)
        fleets = {
            n: name for n, (name, fleet) in enumerate(model.fleets.items()) if model.timing_at_age(fleet) == pulse
        }
        duration, landed = tables.length if model.continuous else 1.0, self.stages.landed[tables.season]

        def by_part(weights: Callable[[str], Floats]) -> list[Terms]:
            return [
                Terms(fleet * stocks + cells.stock, self.every, weights(name) * duration, self.rows.selectivity[fleet])
                for fleet, name in fleets.items()
            ]

        def counted(name: str) -> Floats:
            if name in model.past.catch_numbers:
                return tables.gear(name).landed * tables.survival(tables.timing(name))
            return landed[name]

        discarding = model.discarding or model.fishing.legal_size or cells.size_limits
        killed = by_part(lambda name: tables.gear(name).dead)
        return Harvest(
            parts=np.array([fleet * stocks + stock for fleet in fleets for stock in range(stocks)]),
            groups=self._groups(killed) if model.continuous else np.zeros(0, np.int64),
            landed=SparseWeights.of(by_part(landed.__getitem__)),
            counted=SparseWeights.of(by_part(counted)) if model.past.catch_numbers else None,
            discarded=SparseWeights.of(by_part(tables.discarded_mass)) if discarding else None,
            killed=SparseWeights.of(terms._replace(target=terms.source, source=terms.target) for terms in killed),
        )

    def _groups(self, killed: list[Terms]) -> Ints:
        reached = np.zeros((len(killed) * len(self.cells.stocks), self.cells.count), bool)
        for terms in killed:
            reached[terms.target, terms.source] = terms.weights.any(axis=(0, 2))
        return np.asarray(connected_components(reached @ reached.T)[1], np.int64)

    def _transition(self, tables: Tables) -> Iterator[Terms]:
        """Survivors age after the last season, where the oldest die or stay as a plus group. Then they move."""
        cells, survival, aged = self.cells, tables.survival(1.0), self.every
        if tables is self.stages.seasons[-1]:
            oldest = self.every % cells.ages == cells.ages - 1
            aged = self.every + ~oldest
            survival = survival * (~oldest | self.model.population.plus_group)[:, None]
        areas = tables.movement.shape[1]
        for destination in range(areas):
            moved = aged + (destination - aged // cells.ages % areas) * cells.ages
            yield Terms(moved, self.every, survival * tables.movement[:, destination, aged])
