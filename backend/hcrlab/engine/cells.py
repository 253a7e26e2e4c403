"""A model's biology, spread over its cells: stock x sex x area x age, with age changing fastest."""

from functools import cached_property

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.fishery.model import Model, Selectivity
from hcrlab.fishery.values import Group, Varying, of_group


class Cells:
    """Arrays are (cell, replicate) unless stated. The replicate axis has length 1 where all are alike."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.groups = model.population.groups
        self.stocks = model.population.stocks
        self.ages = len(model.population.ages)
        self.count = len(self.groups) * self.ages
        self.age = self.each_group(model.population.ages)
        self.stock_of_group = np.array([self.stocks.index(group.stock) for group in self.groups])
        self.stock = np.repeat(self.stock_of_group, self.ages)  # (cell)
        self.mortality = self.spread(model.biology.natural_mortality)

    def each_group(self, at_age: object) -> Floats:
        return np.tile(np.asarray(at_age, dtype=np.float64), len(self.groups))[:, None]

    def spread(self, value: Varying) -> Floats:
        """A Varying over the cells; zero for the groups that it leaves out."""
        found = [of_group(value, group) for group in self.groups]
        rows = [
            number
            for leaf in found
            for number in (leaf if isinstance(leaf, list) else [0.0 if leaf is None else leaf] * self.ages)
        ]
        return stacked(rows)

    def by_stock(self, value: Varying) -> Floats:
        """(stock, replicate)."""
        return stacked([of_group(value, Group(stock)) for stock in self.stocks])

    def sum_by_stock(self, values: Floats) -> Floats:
        """(stock, replicate). A running sum keeps the order of addition the same for any batch."""
        return np.cumsum(values.reshape(len(self.stocks), -1, values.shape[-1]), axis=1)[:, -1]

    def survival(self, timing: Floats | float) -> Floats:
        """From natural mortality alone, from the start of the year to a fraction of it."""
        return np.exp(-self.mortality * timing)

    def mass(self, timing: Floats | float) -> Floats:
        """In kg, so that numbers in thousands give tonnes."""
        growth = self.model.biology.growth
        if growth is None:
            return self.spread(self.model.biology.mass)
        grams: Floats = self.spread(growth.mass_coefficient) * self.length(timing) ** self.spread(growth.mass_exponent)
        return grams / 1000

    def length(self, timing: Floats | float) -> Floats:
        growth = self.model.biology.growth
        assert growth is not None
        age = np.maximum(self.age + timing - self.spread(growth.age_at_zero_length), 0)
        length: Floats = self.spread(growth.asymptotic_length) * (1 - np.exp(-self.spread(growth.rate) * age))
        return length

    def selectivity(self, selectivity: Selectivity) -> Floats:
        return self.spread(selectivity.at_age)

    @cached_property
    def spawning_mass(self) -> Floats:
        return self.spread(self.model.biology.maturity) * self.mass(0.0)

    @cached_property
    def recruit_shares(self) -> Floats:
        """(group, replicate): each stock's recruits, split equally by sex and as stated by area."""
        shares = self.spread(self.model.recruitment.area_shares)[:: self.ages]
        result: Floats = shares / self.sum_by_stock(shares)[self.stock_of_group]
        return result

    def per_recruit(self, escapement: Floats | float = 1.0) -> Floats:
        """Equilibrium numbers for each of the stock's recruits, when `escapement` of each cell evades fishing.

        N_a = N_{a-1} s_{a-1}, and the plus group is divided by 1 - s.
        """
        survival = (self.survival(1.0) * escapement).reshape(len(self.groups), self.ages, -1)
        numbers = np.ones_like(survival)
        numbers[:, 1:] = np.cumprod(survival[:, :-1], axis=1)
        if self.model.population.plus_group:
            numbers[:, -1] /= 1 - survival[:, -1]
        result: Floats = (numbers * self.recruit_shares[:, None]).reshape(self.count, -1)
        return result


def stacked(rows: list[object]) -> Floats:
    """(row, replicate), from rows that are each a number or an array over replicates."""
    if all(isinstance(row, int | float) for row in rows):
        return np.array(rows, dtype=np.float64).reshape(-1, 1)
    return np.stack(np.broadcast_arrays(*(np.atleast_1d(np.asarray(row, np.float64)) for row in rows)))
