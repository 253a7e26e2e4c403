"""One season's fishing: from the catch that is intended to the stages that it leaves."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from hcrlab.arrays import Floats, Ints, sum_rows
from hcrlab.engine.age_structured import baranov, pope
from hcrlab.engine.age_structured.dynamics import Dynamics, Harvest, Season
from hcrlab.engine.age_structured.in_order import retake_in_order
from hcrlab.engine.age_structured.stages import MEAN
from hcrlab.engine.age_structured.weights import SparseWeights, Sum, YearView, spread, weighted_sum

# What is intended: tonnes; the past's catches, which may be in numbers for some fleets; or the fleets' rates.
Given = Literal["catch", "count", "rate"]


class Fleets:
    """`pressure`, (part, replicate), is the ratio of each fleet's harvest rates on the stocks."""

    def __init__(self, dynamics: Dynamics, pressure: Floats) -> None:
        self.dynamics, self.pressure, replicates = dynamics, pressure, pressure.shape[1]
        self.rates = np.zeros((len(dynamics.seasons), *pressure.shape))  # of the latest year
        self.ceilings: Floats | None = None  # as `rates`: the most that effort limits allow this year
        self.counted = np.zeros_like(pressure)  # what it has caught when `given` is "count", in those units
        self._biomass, self._by_part, self._allowed = (np.empty_like(pressure) for _ in range(3))
        self._removed = np.empty((dynamics.cells, replicates))  # Σ S F
        self._bycatch: Floats | None = None  # (part, column): this season's rates of those that seek no catch
        self._ceiling: Floats | None = None  # this season's

    def fish(
        self, year: YearView, season: int, intended: Floats, given: Given, stages: Sequence[Floats], catch: Floats,
        discards: Floats | None = None,
    ) -> None:  # fmt: skip
        """`intended` has a row for each fleet, or for each part.

        Fills the season's later `stages`, and `catch` by part. The dead discards are added to `discards`.
        """
        tables, rate = self.dynamics.seasons[season], self.rates[season]
        self._bycatch = year.of(tables.bycatch_rates) if tables.bycatch_rates else None
        self._ceiling = None if self.ceilings is None else self.ceilings[season]
        for number, harvest in enumerate(tables.harvests):
            sought = harvest.counted if given == "count" and harvest.counted else harvest.landed
            if tables.mortality is None:
                exposed = stages[number]
                self._pulse(year, harvest, sought, intended, given, exposed, stages[number + 1], rate, catch)
            else:
                exposed = stages[MEAN]
                self._continuously(year, tables, sought, intended, given, stages, rate, catch)
            if sought is not harvest.landed:
                self.counted[harvest.parts] += catch[harvest.parts]
                year.sum(harvest.landed, exposed, self._biomass)
                catch[harvest.parts] = (rate * self._biomass)[harvest.parts]
            if harvest.discarded and discards is not None:
                year.sum(harvest.discarded, exposed, self._biomass)
                discards += sum_rows(rate * self._biomass)

    def _keep_bycatch(self, parts: Ints, intended: Floats, rate: Floats) -> None:
        assert self._bycatch is not None
        rate[parts] = np.where(intended[parts] > 0, rate[parts], spread(self._bycatch[parts], rate.shape[1]))

    def _split(self, harvest: Harvest, intended: Floats) -> Floats:
        pope.split_by_stock(harvest.parts, intended, self.pressure, self._biomass, self._by_part)
        return self._by_part

    def _cut_to_cap(self, killed: Sum, rate: Floats) -> None:
        """`_removed` has passed the cap. Cut `rate` by `_allowed`, and fill it again."""
        pope.allowed_shares(*killed, self._removed, self.dynamics.max_fishing, self._allowed)
        rate *= self._allowed
        weighted_sum(*killed, rate, self._removed, False)

    def _pulse(
        self, year: YearView, harvest: Harvest, sought: SparseWeights, intended: Floats, given: Given, before: Floats,
        after: Floats, rate: Floats, catch: Floats,
    ) -> None:  # fmt: skip
        dynamics, parts, landed, killed = self.dynamics, harvest.parts, year.terms(sought), year.terms(harvest.killed)
        weighted_sum(*landed, before, self._biomass, False)
        if given == "rate":
            by_part = intended * self._biomass
            rate[parts], catch[parts] = intended[parts], by_part[parts]
        else:
            by_part = intended if len(intended) == len(catch) else self._split(harvest, intended)
            if self._ceiling is not None:
                by_part = np.minimum(by_part, self._ceiling * self._biomass)
            pope.harvest_rates(parts, by_part, self._biomass, rate, catch)
            if self._bycatch is not None:
                self._keep_bycatch(parts, by_part, rate)
                catch[parts] = rate[parts] * self._biomass[parts]
        weighted_sum(*killed, rate, self._removed, False)
        if not pope.escape(before, self._removed, dynamics.max_fishing, after):
            return
        self._cut_to_cap(killed, rate)
        pope.escape(before, self._removed, dynamics.max_fishing, after)
        catch[parts] *= self._allowed[parts]
        # Catches that are stated by stock are history, and no fleet can be moved afterwards.
        if dynamics.in_order and len(intended) * dynamics.stocks == len(catch):
            order = np.argsort(killed[1], kind="stable")
            cell, part, weights = killed[0][order], killed[1][order], killed[2][order]
            retake_in_order(
                parts, *landed, part, cell, weights, self.pressure, by_part, dynamics.max_fishing, before, after, rate,
                catch, dynamics.stocks,
            )  # fmt: skip

    def _continuously(
        self, year: YearView, season: Season, sought: SparseWeights, intended: Floats, given: Given,
        stages: Sequence[Floats], rate: Floats, catch: Floats,
    ) -> None:  # fmt: skip
        """All fleets' rates are solved for jointly, starting from those of the year before."""
        assert season.mortality is not None
        (harvest,), numbers, mean, biomass = season.harvests, stages[0], stages[MEAN], self._biomass
        mortality, landed, killed = year.of(season.mortality), year.terms(sought), year.terms(harvest.killed)

        def find_biomass() -> None:
            baranov.mean_numbers(numbers, mortality, self._removed, mean)
            weighted_sum(*landed, mean, biomass, False)

        if given == "rate":
            rate[:] = intended
            weighted_sum(*killed, rate, self._removed, False)
            find_biomass()
        else:
            if len(intended) < len(catch):
                weighted_sum(*landed, numbers, biomass, False)
                intended = self._split(harvest, intended)
            uncapped, earlier = rate.copy(), np.zeros((2, *rate.shape))
            ceiling = np.full(rate.shape, pope.HIGHEST_RATE) if self._ceiling is None else self._ceiling
            for round in range(baranov.MAX_ROUNDS):
                rate[:] = uncapped
                if self._bycatch is not None:
                    self._keep_bycatch(harvest.parts, intended, rate)
                weighted_sum(*killed, rate, self._removed, False)
                if pope.passes_cap(self._removed, self.dynamics.max_fishing):
                    self._cut_to_cap(killed, rate)
                find_biomass()
                if not baranov.improve(harvest.groups, intended, biomass, ceiling, uncapped, earlier, round):
                    break
        np.multiply(rate, biomass, out=catch)
        for stage, moment in enumerate(season.moments, MEAN + 1):
            baranov.survive(numbers, self._removed, year.of(moment), stages[stage])
