"""The stock, a year at a time. History, projection and the unfished run all come through here."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from hcrlab.arrays import Floats, extended, ratio, sum_rows
from hcrlab.engine.deviations import Recruiting
from hcrlab.engine.dynamics import Dynamics
from hcrlab.engine.fishing import Fleets, Given
from hcrlab.engine.saturation import saturation_for
from hcrlab.engine.terms import Terms, at
from hcrlab.engine.year import age, plain_year, recruit
from hcrlab.engine.yearly_weights import YearlyWeights


@dataclass(frozen=True)
class Truth:
    """What happened to the stock, year by year. A rule never sees it."""

    spawners: Floats  # (year + 1, stock, replicate): t, at the start of the year
    recruits: Floats  # (year + 1, stock, replicate): thousands
    by_sex: Floats  # (year, stock x sex, replicate): t
    exploitable: Floats  # (year, total, replicate), as in Dynamics: t
    catch: Floats  # (year, part, replicate): t
    abundance: Floats  # (year, index, replicate): what each index is proportional to

    def last(self, years: int) -> "Truth":
        """The last years alone."""
        dropped = len(self.catch) - years
        return Truth(*(own[dropped:] for own in vars(self).values()))

    def extended(self, years: int) -> "Truth":
        """A copy with room for more years."""
        return Truth(*(extended(own, years) for own in vars(self).values()))


class Population:
    """`selection` holds the selectivities that vary, by years from `step`, the first year still to be run."""

    def __init__(
        self,
        dynamics: Dynamics,
        recruiting: Recruiting,
        selection: Terms,
        numbers: Floats,
        pressure: Floats,
        truth: Truth,
        step: int,
    ) -> None:
        self.dynamics, self.recruiting, self.truth = dynamics, recruiting, truth
        self.step = step  # the row of `truth`, and of `recruiting`, that is next
        self.stages = np.empty((dynamics.stages, *numbers.shape))
        self.stages[-1] = numbers
        self._rows = self.stages.reshape(-1, numbers.shape[1])
        self.weights = YearlyWeights(dynamics, selection, step)
        self.fleets = Fleets(dynamics, self.weights, pressure)
        self.saturating = bool(np.isfinite(dynamics.saturation[0]).any())
        self._plain = self._plain_arguments()

    def _plain_arguments(self) -> tuple[Any, ...] | None:
        """For `plain_year`, where it applies. Small models spend more time on calls than on arithmetic."""
        dynamics, harvest, yearly = self.dynamics, self.dynamics.harvests[0], self.recruiting
        special = dynamics.moments or dynamics.in_order or self.saturating or len(self.weights.selection.target)
        if special or len(dynamics.harvests) > 1 or len(dynamics.survival) > 1:
            return None
        curve = (dynamics.curve.alpha, dynamics.curve.beta, dynamics.curve.unfished_spawners)
        terms = (
            dynamics.exploitable,
            dynamics.by_sex,
            harvest.landed,
            harvest.killed,
            dynamics.spawning,
            dynamics.abundance,
        )
        return (
            tuple((own.target, own.row, own.weight[0]) for own in terms),
            (harvest.parts, dynamics.most_fishing, self.fleets.exploitable, self.fleets.rate),
            (dynamics.survival[0], dynamics.ages, dynamics.plus_group, dynamics.lag, dynamics.stock_of_group),
            (*curve, yearly.as_unfished, yearly.deviation, yearly.carry_over, yearly.shares),
            self.stages,
            tuple(vars(self.truth).values()),
        )

    @classmethod
    def at_start(cls, dynamics: Dynamics, recruiting: Recruiting, selection: Terms, years: int) -> Self:
        """The stock in the model's first year, with room to record `years`. Its youngest age has that year's noise."""
        stocks, replicates = dynamics.curve.alpha.shape
        sexes, reaches = (int(terms.target.max(initial=-1)) + 1 for terms in (dynamics.by_sex, dynamics.exploitable))
        yearly = (sexes, max(reaches, 1), dynamics.parts, len(dynamics.hyperstability))
        shapes = [(years + 1, stocks), (years + 1, stocks), *((years, rows) for rows in yearly)]
        truth = Truth(*(np.zeros((*shape, replicates)) for shape in shapes))
        numbers = dynamics.start.copy()
        numbers[:: dynamics.ages] *= recruiting.deviation[0, dynamics.stock_of_group]
        np.add.at(truth.recruits[0], dynamics.stock_of_group, numbers[:: dynamics.ages])
        dynamics.spawning.measure(dynamics.spawning.weight[0], numbers, truth.spawners[0])
        return cls(dynamics, recruiting, selection, numbers, np.ones((dynamics.parts, replicates)), truth, 0)

    @property
    def numbers(self) -> Floats:
        """(cell, replicate), in thousands, at the start of the year that is next."""
        numbers: Floats = self.stages[-1]
        return numbers

    def advance(self, intended: Floats, given: Given = "catch") -> Floats:
        """Fish, age and recruit. `intended` is (fleet or part, replicate). Gives the catch that was taken, by part."""
        dynamics, truth, step, stages, weights = self.dynamics, self.truth, self.step, self.stages, self.weights
        catch: Floats = truth.catch[step]
        if self._plain and given == "catch" and len(intended) == len(catch):
            plain_year(step, intended, *self._plain)
            self.step += 1
            return catch
        weights.step = step
        stages[0] = stages[-1]
        weights.measure(dynamics.exploitable, stages[0], truth.exploitable[step])
        if truth.by_sex.shape[1]:
            weights.measure(dynamics.by_sex, stages[0], truth.by_sex[step])
        self.fleets.fish(step, intended, given, stages, catch)
        age(stages[-2], at(dynamics.survival, step), dynamics.ages, dynamics.plus_group, stages[-1])
        self._recruit(step + 1)
        weights.measure(dynamics.abundance, self._rows, truth.abundance[step])
        if self.saturating:
            self._saturate(truth.abundance[step], catch)
        self.step += 1
        return catch

    def _recruit(self, step: int) -> None:
        dynamics, truth, numbers, yearly = self.dynamics, self.truth, self.stages[-1], self.recruiting
        if dynamics.lag == 0:
            dynamics.spawning.measure(at(dynamics.spawning.weight, step), numbers, truth.spawners[step])
        recruit(
            truth.spawners[max(step - dynamics.lag, 0)], dynamics.curve.alpha, dynamics.curve.beta,
            dynamics.curve.unfished_spawners, at(yearly.as_unfished, step),
            yearly.deviation[step], at(yearly.carry_over, step), truth.recruits[step - 1],
            dynamics.stock_of_group, at(yearly.shares, step), truth.recruits[step], numbers,
        )  # fmt: skip
        if dynamics.lag > 0:
            dynamics.spawning.measure(at(dynamics.spawning.weight, step), numbers, truth.spawners[step])

    def _saturate(self, abundance: Floats, catch: Floats) -> None:
        dynamics, (effort, whole) = self.dynamics, self.dynamics.saturation
        by_fleet = sum_rows(catch.reshape(-1, dynamics.stocks, catch.shape[1]).transpose(1, 0, 2))
        unsaturated = ratio(by_fleet[dynamics.fleet_of_index], np.exp(dynamics.log_catchability) * abundance) / effort
        abundance *= saturation_for(unsaturated, whole)
