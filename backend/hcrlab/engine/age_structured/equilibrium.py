"""The stock at rest, through its seasons and movement: for each recruit, unfished, and at the start of its history."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np
from scipy.optimize.elementwise import find_root

from hcrlab.arrays import Floats, stacked, sum_rows
from hcrlab.engine.age_structured.recruitment import Curve
from hcrlab.engine.age_structured.stages import Count, Stages
from hcrlab.errors import InputError


class PerRecruit:
    """Of stages with one variant. `escapement` is always (stage, cell, column): what fishing leaves at each stage."""

    def __init__(self, stages: Stages) -> None:
        self.stages, self.cells = stages, stages.cells
        self.no_fishing = np.ones((stages.starts[-1], self.cells.count, 1))

    def numbers(self, escapement: Floats) -> Floats:
        """(stage, cell, column), for each of a stock's yearly recruits. The last stage is the same as the first."""
        starts = self.stages.starts
        opening = self._at_season_starts([escapement[end - 1] for end in starts[1:]])
        staged = [opening[season] * escapement[starts[season] : starts[season + 1]] for season in range(len(opening))]
        return np.concatenate([*staged, staged[0][:1]])

    @cached_property
    def unfished(self) -> Floats:
        return self.numbers(self.no_fishing)

    def by_stock(self, counts: Iterable[Count], numbers: Floats) -> Floats:
        """(stock, column)."""
        every = np.arange(self.cells.count)
        return self.cells.sum_by_stock(
            np.asarray(sum(count.weights[0] * numbers[count.stage, every] for count in counts))
        )

    def spawners(self, numbers: Floats) -> Floats:
        return self.by_stock([self.stages.spawners], numbers)

    def _at_season_starts(self, escapement: list[Floats]) -> list[Floats]:
        """N(a + 1) = T(a) N(a), and the plus group solves (I - T) N = its inflow.

        T is a matrix over the areas that fish move between. Arrays here are (column, kin, age, area, area or 1).
        """
        cells, seasons = self.cells, self.stages.seasons
        areas = seasons[0].movement.shape[1]
        times = np.matmul if areas > 1 else np.multiply

        def by_age(values: Floats) -> Floats:
            return values.reshape(-1, areas, cells.ages, values.shape[-1]).transpose(3, 0, 2, 1)[..., None]

        entering = [
            by_age(np.repeat(t.recruit_shares[0], cells.ages, axis=0) * (cells.age == cells.age[0])) for t in seasons
        ]
        surviving = [by_age(tables.survival(1.0)[0] * left) for tables, left in zip(seasons, escapement, strict=True)]
        moving = [np.stack([by_age(shares)[..., 0] for shares in tables.movement[0]], axis=-2) for tables in seasons]

        def through_year(numbers: Floats, recruits: float) -> list[Floats]:
            """At each season's start, and then at the year's end, before they age."""
            passed = []
            for season in range(len(seasons)):
                passed.append(numbers + recruits * entering[season])
                numbers = passed[-1] * surviving[season]
                numbers = times(moving[season], numbers) if season < len(seasons) - 1 else numbers
            return [*passed, numbers]

        survivors, youngest = through_year(np.eye(areas), 0.0)[-1], through_year(np.zeros(1), 1.0)[-1]
        ageing = times(moving[-1][:, :, 1:], survivors[:, :, :-1])
        numbers = np.zeros((*np.broadcast_shapes(youngest.shape[:-1], moving[-1].shape[:-1]), 1))
        numbers[:, :, 1] = times(moving[-1][:, :, 1], youngest[:, :, 0])
        for age in range(2, cells.ages):
            numbers[:, :, age] = times(ageing[:, :, age - 1], numbers[:, :, age - 1])
        if cells.model.population.plus_group:
            staying = np.eye(areas) - times(moving[-1][:, :, -1], survivors[:, :, -1])
            inflow = numbers[:, :, -1]
            numbers[:, :, -1] = np.linalg.solve(staying, inflow) if areas > 1 else inflow / staying
        return [
            start[..., 0].transpose(1, 3, 2, 0).reshape(cells.count, -1) for start in through_year(numbers, 1.0)[:-1]
        ]


def log_catchability(per_recruit: PerRecruit, curve: Curve) -> Floats:
    """(index, column): as it is stated, or what gives the index its stated value in the unfished stock."""
    rows: list[object] = []
    for name, index in per_recruit.cells.model.indices.items():
        if index.catchability is not None:
            rows.append(np.log(index.catchability))
        else:
            seen = per_recruit.by_stock(per_recruit.stages.abundance(name), per_recruit.unfished)
            rows.append(
                np.log(index.unfished_value) - index.hyperstability * np.log(sum_rows(seen * curve.unfished_recruits))
            )
    return stacked(rows)


def starting_stock(per_recruit: PerRecruit, curve: Curve) -> tuple[Floats, Floats]:
    """The numbers, (cell, column), and recruits, (stock, column), whose spawners are the stated share of unfished.

    With a stated harvest rate, every age has met it (Johnston and Butterworth 2010, equations 27 to 31).
    Without one, the stock is in equilibrium under the fleets, at the rate that holds it there.
    """
    cells, start = per_recruit.cells, per_recruit.cells.model.start
    depletion, numbers = cells.by_stock(start.depletion), per_recruit.unfished
    if start.harvest_rate is not None:
        left = stacked([1 - start.harvest_rate])
        numbers = per_recruit.numbers(
            np.concatenate([per_recruit.no_fishing[:-1] + 0 * left, per_recruit.no_fishing[:1] * left])
        )
    elif (depletion < 1).any():
        numbers = _held_at(per_recruit, curve, np.minimum(depletion, 1) * curve.unfished_spawners)
    recruits = depletion * curve.unfished_spawners / per_recruit.spawners(numbers)
    return numbers[0] * recruits[cells.stock], recruits


def _held_at(per_recruit: PerRecruit, curve: Curve, spawners: Floats) -> Floats:
    """The numbers for each recruit. The fleets fish together, with rates in the ratio of their shares of the catch."""
    stages, cells, model = per_recruit.stages, per_recruit.cells, per_recruit.cells.model
    patterns = [
        sum(
            (fleet.share * t.catch_share(name)[0] * t.gear(name).dead[0] for name, fleet in model.fleets.items()),
            np.zeros((1, 1)),
        )
        for t in stages.seasons
    ]
    peak = np.maximum(np.asarray(sum(patterns)).max(axis=0), 1e-300)
    done = [  # the share of each season's fishing that is over at each of its stages
        [0.0, 0.0, *(moment[0] for moment in stages.moments(season))] if model.continuous
        else np.linspace(0, 1, len(model.pulses) + 1).tolist()
        for season in range(len(patterns))
    ]  # fmt: skip

    def numbers(rate: Floats) -> Floats:
        """`rate` is the share taken of the best selected cell in a year."""
        rows = []
        for pattern, shares in zip(patterns, done, strict=True):
            left = (
                (1 - rate[cells.stock]) ** (pattern / peak)
                if model.continuous
                else 1 - rate[cells.stock] * pattern / peak
            )
            rows += [left**share for share in shares]
        return per_recruit.numbers(np.stack(np.broadcast_arrays(*rows)))

    def surplus(rate: Floats) -> Floats:
        return curve.expected(spawners) * per_recruit.spawners(numbers(rate)) / spawners - 1

    unfished = surplus(np.zeros_like(spawners))
    highest = np.full_like(unfished, 0.999)
    if (surplus(highest) > 0).any() or (unfished < -1e-9).any():
        raise InputError("start.depletion", "no steady fishing holds the stock so low. Give start.harvest_rate too")

    def unsolved(rate: Floats, place: Floats) -> Floats:
        # The solver passes only the elements that it has not finished with.
        rates = np.zeros(highest.size)
        rates[place.astype(int)] = rate
        surpluses: Floats = surplus(rates.reshape(highest.shape)).ravel()[place.astype(int)]
        return surpluses

    places = np.arange(highest.size, dtype=np.float64)
    root = find_root(unsolved, (np.full(highest.size, -1e-6), highest.ravel()), args=(places,))
    return numbers(root.x.reshape(highest.shape))
