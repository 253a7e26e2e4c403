"""A model's biology, spread over its cells: stock x sex x area x age, with age changing fastest."""

from collections.abc import Collection, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import ndtr

from hcrlab.arrays import Bools, Floats
from hcrlab.fishery.model import Model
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
        self.memo: dict[object, Any] = {}  # for what is worked out from the model many times over
        self.mortality = self.spread(model.biology.natural_mortality)

    def each_group(self, at_age: object) -> Floats:
        return np.tile(np.asarray(at_age, dtype=np.float64), len(self.groups))[:, None]

    def spread(self, value: Varying) -> Floats:
        """A Varying over the cells; zero for the groups that it leaves out."""
        found = [of_group(value, group) for group in self.groups]
        found = [0.0 if leaf is None else leaf for leaf in found]
        if not any(isinstance(leaf, list) for leaf in found):
            return np.repeat(stacked(found), self.ages, axis=0)
        return stacked(
            [number for leaf in found for number in (leaf if isinstance(leaf, list) else [leaf] * self.ages)]
        )

    def where(self, names: Collection[str]) -> Bools:
        """(cell, 1): the cells of some stocks, sexes or areas. A kind that is not named is not narrowed."""
        population, chosen = self.model.population, set(names)
        kinds = [chosen & set(kind) for kind in (population.stocks, population.sexes, population.areas)]
        inside = [all(not kind or kind & set(group) for kind in kinds) for group in self.groups]
        return np.repeat(inside, self.ages)[:, None]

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
        key = ("mass", np.asarray(timing).tobytes())
        if key not in self.memo:
            grams = self.spread(growth.mass_coefficient) * self.length(timing) ** self.spread(growth.mass_exponent)
            self.memo[key] = grams / 1000
        mass: Floats = self.memo[key]
        return mass

    def length(self, timing: Floats | float) -> Floats:
        growth = self.model.biology.growth
        assert growth is not None
        age = np.maximum(self.age + timing - self.spread(growth.age_at_zero_length), 0)
        length: Floats = self.spread(growth.asymptotic_length) * (1 - np.exp(-self.spread(growth.rate) * age))
        return length

    @cached_property
    def lengths(self) -> Floats:
        """(length, 1)."""
        assert self.model.biology.lengths is not None
        return np.arange(1.0, self.model.biology.lengths.largest + 1)[:, None]

    @cached_property
    def length_shares(self) -> Floats:
        """Q, (cell, length, replicate), as the year starts. Johnston and Butterworth (2010), equations 15-17."""
        assert self.model.biology.lengths is not None
        mean = self.length(0.0)[:, None]
        spread = np.maximum(self.spread(self.model.biology.lengths.cv)[:, None] * mean, 1e-9)
        below = (ndtr(np.clip((self.lengths[:-1] + 0.5 - mean) / spread, -3, 3)) - ndtr(-3)) / (ndtr(3) - ndtr(-3))
        shares: Floats = np.diff(below, axis=1, prepend=0, append=1)
        return shares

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


def stacked(rows: Sequence[Any]) -> Floats:
    """(row, replicate), from rows that are each a number or an array over replicates."""
    if all(isinstance(row, int | float) for row in rows):
        return np.array(rows, dtype=np.float64).reshape(-1, 1)
    result = np.empty((len(rows), max(np.size(row) for row in rows)))
    for place, row in enumerate(rows):
        result[place] = row
    return result
