"""One season of a model as plain tables, each (variant, cell, column), whatever the form in which it was stated."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.engine.age_structured.calendar import Variant, step_of
from hcrlab.engine.age_structured.cells import Cells
from hcrlab.engine.age_structured.selectivity import legal_share, selected
from hcrlab.fishery.model import Kind
from hcrlab.fishery.values import Varying, years_in


class Gear(NamedTuple):
    """A fleet's selectivity, for what it lands and for all that it kills."""

    landed: Floats
    dead: Floats

    def keeping(self, kept: Floats, dying: Floats | float) -> "Gear":
        """With retention r and discard mortality d: of what was landed, r still is, and (1 - r)(1 - d) survives."""
        return Gear(self.landed * kept, self.dead - self.landed + self.landed * (kept + (1 - kept) * dying))


class Tables:
    """If `deviating`, a selectivity with random yearly deviations is 1 wherever it reaches: they multiply it later."""

    def __init__(self, cells: Cells, variants: Sequence[Variant], season: int, deviating: bool = False) -> None:
        self.cells, self.model, self.variants, self.season = cells, cells.model, variants, season
        lengths = cells.model.population.season_lengths
        self.start, self.length = sum(lengths[:season]), lengths[season]  # as shares of the year
        self.deviating = self.model.varying_fleets if deviating else []
        self._gears: dict[str, Gear] = {}

    def read(self, kind: Kind, reader: Callable[[Cells], Floats], *stated: Varying) -> Floats:
        """What `reader` gives in each variant's years, on average. It depends on the year only through `stated`."""
        steps = self.model.with_assessed(years_in(*stated)) if self.cells.years_of_change else []
        if not steps:
            return reader(self.cells.at(None, self.season))[None]
        windows = [tuple(step_of(year, steps) for year in getattr(variant, kind)) for variant in self.variants]
        by_year = {year: reader(self.cells.at(year, self.season)) for year in set().union(*windows)}
        means = {years: sum(by_year[year] for year in years) / len(years) for years in set(windows)}
        return np.stack(np.broadcast_arrays(*(means[years] for years in (windows if len(means) > 1 else windows[:1]))))

    def _spread(self, kind: Kind, stated: Varying) -> Floats:
        return self.read(kind, lambda cells: cells.spread(stated), stated)

    def _changed(self, table: Floats, by: Literal["mortality", "mass"]) -> Floats:
        scales = [getattr(variant, by) for variant in self.variants]
        return table if set(scales) == {1} else table * np.array(scales)[:, None, None]

    @cached_property
    def mortality(self) -> Floats:
        """Natural mortality, over the whole season."""
        yearly = self.read(
            "biology",
            lambda cells: cells.spread(cells.model.biology.natural_mortality),
            self.model.biology.natural_mortality,
        )
        return self._changed(yearly, "mortality") * self.length

    def survival(self, timing: Floats | float) -> Floats:
        """From natural mortality alone, from the start of the season to a share of it."""
        return np.exp(-self.mortality * timing)

    def mass(self, timing: Floats | float, stated: Varying = None) -> Floats:
        """In kg, at a share of the season: the stock's, unless another is stated."""
        if stated is not None:
            return self._changed(self._spread("biology", stated), "mass")
        time = self.start + timing * self.length
        return self._changed(self.read("biology", lambda cells: cells.mass(time), self.model.biology.mass), "mass")

    @cached_property
    def spawning_timing(self) -> Floats:
        """As a share of this season."""
        return np.clip((self._spread("biology", self.model.biology.spawning_time) - self.start) / self.length, 0, 1)

    @cached_property
    def fishing_before_spawning(self) -> Floats:
        """As a share of this season's continuous fishing."""
        stated = self.model.biology.fishing_before_spawning
        return self.spawning_timing if stated is None else self._spread("biology", stated)

    @cached_property
    def spawning_output(self) -> Floats:
        """Of a fish that is alive to spawn."""
        biology = self.model.biology
        if biology.spawning_output is not None:
            return self.mass(0.0, biology.spawning_output)
        maturity = self.read("biology", lambda cells: cells.spread(cells.model.biology.maturity), biology.maturity)
        # Only a growth curve makes mass depend on the time, and spawning_time cannot then differ by year.
        return maturity * self.mass(self.spawning_timing[0])

    @cached_property
    def recruit_shares(self) -> Floats:
        """(variant, group, column): of each stock's recruits of the year, those that enter as this season starts."""
        recruitment = self.model.recruitment
        stated = (recruitment.area_shares, recruitment.season_shares, recruitment.entry_factor)
        return self.read("biology", lambda cells: cells.entering()[self.season], *stated)

    @cached_property
    def movement(self) -> Floats:
        """(variant, destination, cell, column), after this season. Without movement there is one destination."""
        return self.read("biology", Cells.movement, self.model.movement)

    def selectivity(self, name: str, commercial: bool = False) -> Gear:
        """Of "fleets.NAME" or "indices.NAME"."""
        stated = self.model.selectivities[name]
        if not self.cells.years_of_change:
            return Gear(*(values[None] for values in selected(self.cells.at(None, self.season), stated, commercial)))

        def both(cells: Cells) -> Floats:
            return np.stack(np.broadcast_arrays(*selected(cells, cells.model.selectivities[name], commercial)))

        return Gear(*self.read("selectivity", both, self.model.resolved(stated)).swapaxes(0, 1))

    def gear(self, name: str) -> Gear:
        if name not in self._gears:
            fleet, limited = self.model.fleets[name], name in self.cells.size_limits
            gear = self.selectivity(f"fleets.{name}", commercial=not limited)  # a rule's limit replaces the legal size
            if name in self.deviating:
                reached = np.where(gear.landed.any(axis=2, keepdims=True), 1.0, 0.0)
                gear = Gear(reached, reached)
            if fleet.retention is not None:
                gear = gear.keeping(self.retention(name), self._spread("selectivity", fleet.discard_mortality))
            if limited:
                time, stated = self.start + self.length * self.middle(name), self.model.resolved(fleet.selectivity)
                legal = self.read("selectivity", lambda cells: legal_share(cells, name, time), stated)
                gear = gear.keeping(legal, self.cells.release_mortality)
            self._gears[name] = gear
        return self._gears[name]

    def retention(self, name: str) -> Floats:
        stated = self.model.fleets[name].retention
        return self._spread("selectivity", 1.0 if stated is None else stated)

    def timing(self, name: str) -> Floats:
        """(cell, 1): when a fleet meets each age, as a share of the season."""
        return self.cells.each_group(self.model.timing_at_age(self.model.fleets[name]))

    def middle(self, name: str) -> Floats:
        """When a fleet's catch is measured."""
        return self.timing(name) + 0.5 * (self.model.fleets[name].timing == "continuous")

    def landed_mass(self, name: str, timing: Floats | float) -> Floats:
        """w S exp(-M t), for each fish as the season starts. Plagányi et al. (2016), Appendix 1, equations 12, 13."""
        return self.mass(timing, self.model.fleets[name].mass) * self.gear(name).landed * self.survival(timing)

    def discarded_mass(self, name: str) -> Floats:
        """The same, of the dead discards."""
        fleet, gear, timing = self.model.fleets[name], self.gear(name), self.timing(name)
        mass = self.mass(timing, fleet.mass if fleet.discard_mass is None else fleet.discard_mass)
        return mass * (gear.dead - gear.landed) * self.survival(timing)

    def bycatch_rate(self, name: str) -> Floats:
        """(variant, stock, column); zero for a fleet that has none."""
        stated = self.model.fleets[name].bycatch_rate
        return self.read("selectivity", lambda cells: cells.by_stock(stated), stated)

    def catch_share(self, name: str) -> Floats:
        """(variant, 1, column): of a fleet's catch of the year, what it seeks in this season."""
        return self.read("selectivity", lambda cells: cells.catch_share(name), self.model.fleets[name].season_shares)
