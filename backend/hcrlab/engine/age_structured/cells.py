"""A model's biology, spread over its cells: stock x sex x morph x area x age, with age changing fastest."""

import copy
from collections.abc import Collection, Mapping
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import ndtr

from hcrlab.arrays import Bools, Floats, ratio, stacked
from hcrlab.errors import InputError
from hcrlab.fishery.estimates import with_values
from hcrlab.fishery.model import Model
from hcrlab.fishery.selectivity import Selectivity
from hcrlab.fishery.values import Group, Varying, of_group

USUAL_LENGTH_CV = 0.1  # of length at age: assumed, where a model with a growth curve states none


class Cells:
    """In one season of one year; by default the first of each, without any assessment's own values.

    Arrays are (cell, column) unless stated. There is one column where all replicates are alike.
    """

    def __init__(self, model: Model, year: int | None = None, season: int = 0) -> None:
        self.model, self.year, self.season = model, model.start.year if year is None else year, season
        self.seasons = list(model.population.seasons) or [""]
        self.groups = model.population.groups
        self.stocks = model.population.stocks
        self.ages = len(model.population.ages)
        self.count = len(self.groups) * self.ages
        self.age = self.each_group(model.population.ages)
        self.stock_of_group = np.array([self.stocks.index(group.stock) for group in self.groups])
        self.stock = np.repeat(self.stock_of_group, self.ages)  # (cell)
        self.memo: dict[object, Any] = {}  # for what is worked out from the model many times over
        self._lengths: dict[str, Floats] = {}  # the same in every year and season, and so shared
        self.size_limits: Mapping[str, float] = {}  # a rule's, by fleet
        self.release_mortality = 0.0  # of what is below them

    def under(self, size_limits: Mapping[str, float], release_mortality: float) -> "Cells":
        other = copy.copy(self)
        other.size_limits, other.release_mortality, other.memo = size_limits, release_mortality, {}
        return other

    def at(self, year: int | None, season: int = 0) -> "Cells":
        if year is None and season == 0:
            return self
        if (year, season) not in self.memo:
            other = copy.copy(self)
            other.year, other.season, other.memo = self.year if year is None else year, season, {}
            if year is not None and year in self.model.assessed_years:
                other.model = in_assessed_year(self.model, year)
            self.memo[year, season] = other
        cells: Cells = self.memo[year, season]
        return cells

    @cached_property
    def years_of_change(self) -> list[int]:
        return sorted({*self.model.years_of_change("biology"), *self.model.years_of_change("selectivity")})

    def each_group(self, at_age: object) -> Floats:
        return np.tile(np.asarray(at_age, dtype=np.float64), len(self.groups))[:, None]

    def of_group(self, value: Varying, group: Group, season: int | None = None) -> Any:
        return of_group(value, group, self.year, self.seasons[self.season if season is None else season])

    def spread(self, value: Varying, season: int | None = None) -> Floats:
        """A Varying over the cells; zero for the groups that it leaves out."""
        leaves = [0.0 if (leaf := self.of_group(value, group, season)) is None else leaf for group in self.groups]
        if not any(isinstance(leaf, list) for leaf in leaves):
            return stacked(leaves).repeat(self.ages, axis=0)
        return stacked(
            [number for leaf in leaves for number in (leaf if isinstance(leaf, list) else [leaf] * self.ages)]
        )

    def where(self, names: Collection[str]) -> Bools:
        """(cell, 1): the cells of some stocks, sexes or areas. A kind that is not named is not narrowed."""
        population, chosen = self.model.population, set(names)
        every = (population.stocks, population.sexes, population.areas, population.morphs)
        kinds = [chosen & set(kind) for kind in every]
        inside = [all(not kind or kind & set(group) for kind in kinds) for group in self.groups]
        return np.array(inside).repeat(self.ages)[:, None]

    def by_stock(self, value: Varying) -> Floats:
        """(stock, column); zero for the stocks that it leaves out."""
        return stacked(
            [0.0 if (number := self.of_group(value, Group(stock))) is None else number for stock in self.stocks]
        )

    def sum_by_stock(self, values: Floats) -> Floats:
        """(stock, replicate). A running sum keeps the order of addition the same for any batch."""
        return np.cumsum(values.reshape(len(self.stocks), -1, values.shape[-1]), axis=1)[:, -1]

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

    @property
    def length_shares(self) -> Floats:
        """Q, (cell, length, column), as the year starts. Johnston and Butterworth (2010), equations 15-17."""
        assert self.model.biology.lengths is not None
        if not self._lengths:
            below = self.shorter_than(self.lengths[:-1] + 0.5, 0.0)
            self._lengths["shares"] = np.diff(below, axis=1, prepend=0, append=1)
        return self._lengths["shares"]

    def length_spread(self, timing: Floats | float) -> Floats:
        """The standard deviation of length at age."""
        stated = self.model.biology.lengths
        return np.maximum(self.spread(stated.cv if stated else USUAL_LENGTH_CV) * self.length(timing), 1e-9)

    def shorter_than(self, lengths: Floats, timing: Floats | float) -> Floats:
        """(cell, length, column): the share that is below each of some lengths, (length, 1), at a time of the year."""
        mean, spread = self.length(timing)[:, None], self.length_spread(timing)[:, None]
        below: Floats = (ndtr(np.clip((lengths - mean) / spread, -3, 3)) - ndtr(-3)) / (ndtr(3) - ndtr(-3))
        return below

    def recruit_shares(self) -> Floats:
        """(season, group, column): each stock's recruits, split as stated, or else equally between the groups."""
        recruitment, rows = self.model.recruitment, []
        for season in range(len(self.seasons)):
            timed = float(season == 0) if recruitment.season_shares is None else recruitment.season_shares
            rows.append((self.spread(recruitment.area_shares, season) * self.spread(timed, season))[:: self.ages])
        shares = np.stack(np.broadcast_arrays(*rows))
        totals = self.sum_by_stock(np.cumsum(shares, axis=0)[-1])
        if not (totals > 0).all():
            raise InputError(
                "recruitment.area_shares", f"a stock's recruits of {self.year} enter no area in any season"
            )
        normalised: Floats = shares / totals[self.stock_of_group]
        return normalised

    def entering(self) -> Floats:
        """(season, group, column): the fish that enter as each season starts, for each of a stock's recruits."""
        factor: Floats = self.by_stock(self.model.recruitment.entry_factor)[self.stock_of_group]
        return self.recruit_shares() * factor

    def catch_share(self, fleet: str) -> Floats:
        """(1, column): this season's share of a fleet's catch. A year with none stated is shared by their lengths."""
        lengths, stated = self.model.population.season_lengths, self.model.fleets[fleet].season_shares
        if stated is None:
            return stacked([lengths[self.season]])
        weights = [self.spread(stated, season)[:1] for season in range(len(lengths))]
        return ratio(weights[self.season], np.asarray(sum(weights)), otherwise=lengths[self.season])

    def movement(self) -> Floats:
        """(destination, cell, column): the share that is in each area after this season's movement."""
        areas = self.model.population.areas
        if not self.model.movement:
            return np.ones((1, self.count, 1))
        arriving = [np.zeros((self.count, 1)) for _ in areas]
        for origin, shares in self.model.movement.items():
            for destination, share in shares.items():
                place = areas.index(destination)
                arriving[place] = arriving[place] + self.spread(share) * self.where([origin])
        staying = 1 - np.asarray(sum(arriving))
        if staying.min() < -1e-5:
            origin = self.groups[int(staying.min(axis=1).argmin()) // self.ages].area
            raise InputError(f"movement.{origin}", f"the shares that leave add up to {1 - staying.min():g}, above 1")
        return np.stack(
            [moved + np.maximum(staying, 0) * self.where([area]) for area, moved in zip(areas, arriving, strict=True)]
        )


def in_assessed_year(model: Model, year: int) -> Model:
    """With an assessment's biology and selectivity of one year."""
    assert model.assessment is not None
    (fleet,), row = model.fleets, year - model.start.year
    biology = {name: getattr(model.assessment, name)[row] for name in ("natural_mortality", "mass", "maturity")}
    selectivity = Selectivity.model_construct(at_age=model.assessment.selectivity[row])
    values = {f"biology.{name}": at_age for name, at_age in biology.items()} | {"biology.growth": None}
    return with_values(model, values | {f"fleets.{fleet}.selectivity": selectivity})
