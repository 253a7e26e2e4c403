"""A stock under steady fishing, from the same tables and the same fishing as any other year."""

from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

from hcrlab.arrays import Floats
from hcrlab.engine.age_structured.calendar import long_run
from hcrlab.engine.age_structured.dynamics import build_dynamics
from hcrlab.engine.age_structured.equilibrium import PerRecruit
from hcrlab.engine.age_structured.fishing import Fleets
from hcrlab.engine.age_structured.prepared import Prepared
from hcrlab.engine.age_structured.stages import Stages
from hcrlab.engine.age_structured.weights import YearView
from hcrlab.engine.operating_model import Equilibrium, YieldCurve

SPAWNERS_TRIED = np.geomspace(1e-12, 1e4, 161)  # as shares of the unfished
YEAR = YearView(0, np.zeros((0, 1)))


def steady_fishing(prepared: Prepared, recent: Floats) -> list[YieldCurve]:
    """By stock, in the pattern of the `recent` rates, (season, part); or if it was not fished, the fleets' shares."""
    model, stocks = prepared.model, len(prepared.cells.stocks)
    per_recruit = PerRecruit(Stages(prepared.cells, [long_run(prepared.cells)]))
    shares = [
        [fleet.share * tables.catch_share(name)[0, 0, 0] for name, fleet in model.fleets.items()]
        for tables in per_recruit.stages.seasons
    ]
    recent = recent * np.repeat([fleet.bycatch_rate is None for fleet in model.fleets.values()], stocks)
    patterns = (
        recent if recent[:, stock::stocks].any() else np.repeat(shares, stocks, axis=1) for stock in range(stocks)
    )
    return [SteadyFishing(prepared, per_recruit, stock, pattern) for stock, pattern in enumerate(patterns)]


class SteadyFishing:
    """A `YieldCurve`, with the fleets' rates in the ratio of `pattern`, (season, part). Bycatch keeps its own."""

    def __init__(self, prepared: Prepared, per_recruit: PerRecruit, stock: int, pattern: Floats) -> None:
        cells, dynamics = prepared.cells, build_dynamics(prepared.cells, [long_run(prepared.cells)])
        self.curve, self.per_recruit, self.stock = prepared.curve, per_recruit, stock
        self.max_fishing = float(dynamics.max_fishing[0])
        self.dynamics = replace(dynamics, max_fishing=np.array([np.inf]))
        pattern = (pattern * (np.arange(dynamics.parts) % dynamics.stocks == stock))[..., None]
        removed = np.zeros((cells.count, 1))
        for season, rates in zip(dynamics.seasons, pattern, strict=True):
            for harvest in season.harvests:
                YEAR.sum(harvest.killed, rates, removed, True)
        self.pattern = pattern / (removed.max() or 1)
        bycatch = [YEAR.of(season.bycatch_rates) for season in dynamics.seasons if season.bycatch_rates]
        self.bycatch = np.array(bycatch or 0.0)

    def at(self, fishing: float) -> Equilibrium:
        per_recruit, dynamics, rates = self.per_recruit, self.dynamics, fishing * self.pattern + self.bycatch
        escapement = per_recruit.no_fishing.copy()
        self._fish(rates, escapement)
        numbers = per_recruit.numbers(escapement) * (per_recruit.cells.stock == self.stock)[:, None]
        each = float(per_recruit.spawners(numbers)[self.stock, 0])
        spawners = self._spawners(each)
        numbers *= spawners / (each or 1)
        exploitable = np.empty((dynamics.sex_rows.start, 1))
        YEAR.sum(dynamics.exploitable, numbers[0], exploitable)
        catch, unfished = self._fish(rates, numbers), float(self.curve.unfished_spawners[self.stock, 0])
        return Equilibrium(fishing, catch, spawners, spawners / unfished, catch / (float(exploitable[0, 0]) or 1))

    def _fish(self, rates: Floats, stages: Floats) -> float:
        """Fill each season's later stages from its first. Gives the year's catch."""
        fleets = Fleets(self.dynamics, np.ones(rates.shape[1:]))  # afresh, since threads share the curve
        catch = np.zeros_like(rates)
        for number, season in enumerate(self.dynamics.seasons):
            within = list(stages[season.stages.start : season.stages.stop])
            fleets.fish(YEAR, number, rates[number], "rate", within, catch[number])
        return float(catch.sum())

    def _spawners(self, per_recruit: float) -> float:
        """The largest B = φ R(B), which is the stable one under depensation; 0 if the stock dies out."""

        def surplus(spawners: Floats) -> Floats:
            excess: Floats = per_recruit * self.curve.expected(spawners[None])[self.stock] / spawners - 1
            return excess

        tried = SPAWNERS_TRIED * self.curve.unfished_spawners[self.stock, 0]
        growing = np.flatnonzero(surplus(tried[:-1]) > 0)
        if not len(growing):
            return 0.0
        low, high = tried[growing[-1] : growing[-1] + 2]
        return float(brentq(lambda spawners: surplus(np.array([spawners]))[0], low, high, xtol=1e-300))
