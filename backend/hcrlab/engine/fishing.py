"""One year's fishing: from the catch that is intended to the stages that it leaves."""

from typing import Literal

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.engine.continuous import solve_fishing_mortality
from hcrlab.engine.dynamics import Dynamics, Harvest
from hcrlab.engine.in_order import retake_in_order
from hcrlab.engine.terms import at
from hcrlab.engine.year import split_by_stock, take_pulse
from hcrlab.engine.yearly_weights import YearlyWeights

Given = Literal["catch", "rate"]


class Fleets:
    """`pressure`, (part, replicate), is the ratio of each fleet's harvest rates on the stocks."""

    def __init__(self, dynamics: Dynamics, weights: YearlyWeights, pressure: Floats) -> None:
        self.dynamics, self.weights, self.pressure = dynamics, weights, pressure
        self.rate = np.zeros_like(pressure)  # of the latest year
        self.exploitable, self._by_part = np.empty_like(pressure), np.empty_like(pressure)

    def fish(self, step: int, intended: Floats, given: Given, stages: Floats, catch: Floats) -> None:
        """`intended` has a row for each fleet, or for each part. Fills the later `stages`, and `catch` by part."""
        if self.dynamics.moments:
            return self._continuously(step, intended, given, stages, catch)
        for stage, harvest in enumerate(self.dynamics.harvests):
            before, after, most = stages[stage], stages[stage + 1], self.dynamics.most_fishing
            self.weights.measure(harvest.landed, before, self.exploitable)
            by_part = intended * self.exploitable if given == "rate" else self._split(harvest, intended)
            selection = (harvest.killed.target, harvest.killed.row, self.weights(harvest.killed))
            cut = take_pulse(
                harvest.parts, *selection, self.exploitable, by_part, most, before, after, self.rate, catch
            )
            # Catches that are stated by stock are history, and no fleet can be moved afterwards.
            if cut and self.dynamics.in_order and len(intended) * self.dynamics.stocks == len(catch):
                landed = self.weights(harvest.landed)
                retake_in_order(
                    harvest.parts, harvest.landed.target, harvest.landed.row, landed, *selection, self.pressure,
                    by_part, most, before, after, self.rate, catch, self.dynamics.stocks,
                )  # fmt: skip
        return None

    def _split(self, harvest: Harvest, intended: Floats) -> Floats:
        if len(intended) == len(self._by_part):
            return intended
        split_by_stock(harvest.parts, intended, self.pressure, self.exploitable, self._by_part)
        return self._by_part

    def _continuously(self, step: int, intended: Floats, given: Given, stages: Floats, catch: Floats) -> None:
        dynamics, numbers, (harvest,) = self.dynamics, stages[0], self.dynamics.harvests
        landed, killed = self.weights(harvest.landed), self.weights(harvest.killed)
        mortality, fishing = at(dynamics.mortality, step), np.zeros_like(numbers)
        if given == "rate":
            self.rate[:] = intended
            np.add.at(fishing, harvest.killed.row, killed * intended[harvest.killed.target])
            total = mortality + fishing
            harvest.landed.measure(landed, -numbers * np.expm1(-total) / total, catch)
            catch *= intended
        else:
            harvest.landed.measure(landed, numbers, self.exploitable)
            solve_fishing_mortality(
                harvest.landed.target, harvest.landed.row, landed, harvest.killed.target, harvest.killed.row, killed,
                mortality, numbers, self._split(harvest, intended), dynamics.most_fishing, fishing, self.rate, catch,
            )  # fmt: skip
        for stage, moment in enumerate(dynamics.moments, 1):
            np.multiply(numbers, np.exp(-moment * fishing), out=stages[stage])
