"""The stock, a year at a time. History, projection and the unfished run all come through here."""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from hcrlab.arrays import Floats, Ints, extended, kernel
from hcrlab.engine.continuous import solve_fishing_mortality
from hcrlab.engine.dynamics import Dynamics
from hcrlab.engine.noise import RecruitmentNoise
from hcrlab.engine.pulse import take_pulse
from hcrlab.engine.terms import at


@dataclass(frozen=True)
class Truth:
    """What happened to the stock, by years from the model's start. A rule never sees it."""

    spawners: Floats  # (year + 1, stock, replicate): t, at the start of the year
    recruits: Floats  # (year + 1, stock, replicate): thousands
    exploitable: Floats  # (year, 1, replicate): t
    catch: Floats  # (year, fleet, replicate): t
    abundance: Floats  # (year, index, replicate): what each index is proportional to

    def extended(self, years: int) -> "Truth":
        """A copy with room for more years."""
        return Truth(*(extended(getattr(self, field.name), years) for field in fields(self)))


class Population:
    def __init__(self, dynamics: Dynamics, noise: RecruitmentNoise, numbers: Floats, truth: Truth, step: int) -> None:
        self.dynamics, self.noise, self.truth = dynamics, noise, truth
        self.step = step  # years since the model's start
        self.stages = np.empty((dynamics.stages, *numbers.shape))
        self.stages[-1] = numbers
        self._rows = self.stages.reshape(-1, numbers.shape[1])
        self._by_fleet = np.empty(truth.catch.shape[1:])

    @classmethod
    def at_start(cls, dynamics: Dynamics, noise: RecruitmentNoise, years: int) -> Self:
        """The stock in the model's first year, with room to record `years`. Its youngest age has that year's noise."""
        stocks, replicates = dynamics.curve.alpha.shape
        fleets = sum(len(harvest.fleets) for harvest in dynamics.harvests)
        indices = len(dynamics.hyperstability)
        shapes = [(years + 1, stocks), (years + 1, stocks), (years, 1), (years, fleets), (years, indices)]
        truth = Truth(*(np.zeros((*shape, replicates)) for shape in shapes))
        numbers = dynamics.start.copy()
        numbers[:: dynamics.ages] *= noise.deviation[0, dynamics.stock_of_group]
        np.add.at(truth.recruits[0], dynamics.stock_of_group, numbers[:: dynamics.ages])
        dynamics.spawning.measure(0, numbers, truth.spawners[0])
        return cls(dynamics, noise, numbers, truth, 0)

    @property
    def numbers(self) -> Floats:
        """(cell, replicate), in thousands, at the start of the year that is next."""
        numbers: Floats = self.stages[-1]
        return numbers

    def advance(self, intended: Floats) -> Floats:
        """Fish for the intended catch, (fleet, replicate), then age and recruit. Gives the catch that was taken."""
        dynamics, truth, step, stages = self.dynamics, self.truth, self.step, self.stages
        catch: Floats = truth.catch[step]
        stages[0] = stages[-1]
        dynamics.exploitable.measure(step, stages[0], truth.exploitable[step])
        if dynamics.moments:
            self._fish_continuously(intended, catch)
        else:
            self._fish_in_pulses(intended, catch)
        _age(stages[-2], at(dynamics.survival, step), dynamics.ages, dynamics.plus_group, stages[-1])
        self._recruit(step + 1)
        dynamics.abundance.measure(step, self._rows, truth.abundance[step])
        self.step += 1
        return catch

    def _fish_in_pulses(self, intended: Floats, catch: Floats) -> None:
        for stage, harvest in enumerate(self.dynamics.harvests):
            before, killed = self.stages[stage], harvest.killed
            harvest.landed.measure(self.step, before, self._by_fleet)
            take_pulse(
                harvest.fleets, killed.target, killed.row, at(killed.weight, self.step), self._by_fleet,
                intended, self.dynamics.most_fishing, before, self.stages[stage + 1], catch,
            )  # fmt: skip

    def _fish_continuously(self, intended: Floats, catch: Floats) -> None:
        dynamics, step, numbers = self.dynamics, self.step, self.stages[0]
        landed, killed = dynamics.harvests[0].landed, dynamics.harvests[0].killed
        fishing = np.empty_like(numbers)
        solve_fishing_mortality(
            landed.target, landed.row, at(landed.weight, step), killed.target, killed.row, at(killed.weight, step),
            at(dynamics.mortality, step), numbers, intended, dynamics.most_fishing, fishing, catch,
        )  # fmt: skip
        for stage, moment in enumerate(dynamics.moments, 1):
            np.multiply(numbers, np.exp(-moment * fishing), out=self.stages[stage])

    def _recruit(self, step: int) -> None:
        dynamics, truth, numbers = self.dynamics, self.truth, self.stages[-1]
        if dynamics.lag == 0:
            dynamics.spawning.measure(step, numbers, truth.spawners[step])
        _recruit(
            truth.spawners[max(step - dynamics.lag, 0)], dynamics.curve.alpha, dynamics.curve.beta,
            self.noise.deviation[step], at(self.noise.carry_over, step), truth.recruits[step - 1],
            dynamics.stock_of_group, at(dynamics.recruit_shares, step), truth.recruits[step], numbers,
        )  # fmt: skip
        if dynamics.lag > 0:
            dynamics.spawning.measure(step, numbers, truth.spawners[step])


@kernel
def _age(escaped: Floats, survival: Floats, ages: int, plus_group: bool, following: Floats) -> None:
    """N[y+1, a+1] = N'[y, a] exp(-M). The oldest age dies, or stays as a plus group."""
    for cell in range(len(escaped)):
        if cell % ages == 0:
            following[cell] = 0.0
            continue
        for r in range(escaped.shape[1]):
            following[cell, r] = escaped[cell - 1, r] * survival[cell - 1, r]
        if plus_group and cell % ages == ages - 1:
            for r in range(escaped.shape[1]):
                following[cell, r] += escaped[cell, r] * survival[cell, r]


@kernel
def _recruit(
    spawners: Floats,
    alpha: Floats,
    beta: Floats,
    deviation: Floats,
    carry_over: Floats,
    last: Floats,
    stock_of_group: Ints,
    shares: Floats,
    recruits: Floats,
    numbers: Floats,
) -> None:
    """R = ρ R_last + (1 - ρ) α B / (β + B) x deviation. Plagányi et al. (2016), Appendix 1, equation 4, and OM4."""
    for stock in range(len(spawners)):
        for r in range(spawners.shape[1]):
            biomass, carried = spawners[stock, r], carry_over[stock, r]
            expected = alpha[stock, r] * biomass / (beta[stock, r] + biomass) if biomass > 0 else 0.0
            recruits[stock, r] = carried * last[stock, r] + (1 - carried) * expected * deviation[stock, r]
    ages = len(numbers) // len(shares)
    for group in range(len(shares)):
        for r in range(numbers.shape[1]):
            numbers[group * ages, r] = recruits[stock_of_group[group], r] * shares[group, r]
