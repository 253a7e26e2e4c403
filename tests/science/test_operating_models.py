"""The loop knows only the protocol, so a reference set may mix structures."""

from dataclasses import dataclass, replace

import numpy as np
import pytest

import hcrlab
from hcrlab.engine.loop import project
from hcrlab.engine.operating_model import Conditioned, Equilibrium, Outlook, Truth, YearOutcome
from hcrlab.engine.reference_points import best_of
from hcrlab.engine.scenario import scenario_of
from hcrlab.engine.series import series_of
from hcrlab.engine.spec import SimulationSpec
from hcrlab.figures.model import model_figures
from hcrlab.fishery.in_words import assumptions_of
from hcrlab.fitting.report import derived_rows, reference_table
from hcrlab.loading import ready
from tests.science.simple_fishery import MASS, by_year, simple
from tests.support import edited

STRUCTURES = {
    "base": {},
    "steeper": {"recruitment": {"steepness": 0.9}},
    "pulse": {"fleets": {"trawl": {"timing": 0.4, "retention": [0, 0.5, 1, 1, 1]}}, "start": {"year": 2007}},
    "older": {
        "population": {"last_age": 8, "sexes": ["female", "male"]},
        "biology": {
            "growth": {"asymptotic_length": 60, "rate": 0.3, "mass_coefficient": 0.01, "mass_exponent": 3},
            "maturity": [0, 0, 1, 1, 1, 1, 1, 1],
        },
        "recruitment": {"lag": 3, "curve": "segmented", "break_point": 200},
        "fleets": {"trawl": {"selectivity": {"half": 3, "width": 1}}},
    },
    "seasonal": {
        "population": {"seasons": {"wet": 0.25, "dry": 0.75}, "areas": ["north", "south"]},
        "biology": {"spawning_time": 0.5, "mass": by_year(np.outer(np.linspace(1, 1.2, 10), MASS))},
        "movement": {"north": {"south": 0.2}},
        "future": {"biology_years": [2005, 2009], "resample": True},
    },
}


@pytest.fixture(scope="module")
def mixed():
    oms = {name: {"label": name, "overrides": overrides} for name, overrides in STRUCTURES.items()}
    return ready(edited(simple(catch=40), {"oms": oms, "management.agreed_tacs": [50]}))


@pytest.mark.parametrize("rule", ["regression", "40-10", "perfect-fmsy"])
def test_each_model_of_a_mixed_set_gives_to_the_last_bit_what_it_gives_alone(mixed, rule):
    together = hcrlab.evaluate(mixed, rule, replicates=5, years=8)
    assert len({spawners.tobytes() for spawners in together.series("ssb")}) == len(STRUCTURES)
    for number, om in enumerate(STRUCTURES):
        alone = hcrlab.evaluate(mixed, rule, replicates=5, years=8, oms=om)
        for name in series_of(mixed):
            np.testing.assert_array_equal(together.series(name)[number], alone.series(name)[0], f"{om} {name}")
        for key in together.statistics:
            if key != "risk_limit_worst_year":  # which is the year in which most of all the futures are below
                np.testing.assert_array_equal(
                    together.statistics.per_future(key)[number], alone.statistics.per_future(key)[0], key
                )


def test_a_mixed_set_has_its_figures_reference_points_and_words(mixed):
    assert hcrlab.evaluate(mixed, replicates=5, years=8).figure("worms").data
    headings, rows = reference_table(mixed, list(STRUCTURES))
    assert ("F or Harvest rate at MSY" in headings, [row[0] for row in rows]) == (True, list(STRUCTURES))
    for om in STRUCTURES:
        assert all(figure["data"] for figure in model_figures(mixed, om, False).values())
        assert derived_rows(mixed, om)[2][1] == "1,000"
    assert "2 areas, 2 seasons" in assumptions_of(mixed, "seasonal")[0]
    assert "Below 200 t of spawners" in assumptions_of(mixed, "older")[1]


@dataclass
class Schaefer:
    """B' = B + r B (1 - B / K) - C: an operating model with no ages at all."""

    biomass: list
    catch: list
    growth, structure, max_fishing = 0.4, "schaefer", 0.4

    @property
    def unfished_spawners(self):
        return np.full((1, len(self.biomass[0])), 1000.0)

    def advance(self, intended):
        now = self.biomass[-1]
        self.catch.append(np.minimum(intended[0], 0.9 * now))
        self.biomass.append(now + self.growth * now * (1 - now / 1000) - self.catch[-1])
        return YearOutcome(self.catch[-1][None], now[None])

    def outlook(self):
        now = self.biomass[-1]
        return Outlook(now[None], 0 * now[None], now, now[None], np.ones((1, 1, len(now))))

    @property
    def truth(self):
        biomass, catch = np.array(self.biomass)[:, None], np.array(self.catch)
        then = biomass[:-1]
        return Truth(
            biomass, 0 * biomass, then[:, :0], then[:, 0], then, then[:, 0], catch[:, None, None], 0 * catch, then
        )

    def yield_curves(self):
        return [self]

    def at(self, fishing):
        biomass = 1000 * (1 - fishing / self.growth)
        return Equilibrium(fishing, fishing * biomass, biomass, biomass / 1000, fishing)

    def branch(self):
        return replace(self, biomass=list(self.biomass), catch=list(self.catch))

    def joined(self, others):
        assert not others
        return self


def test_the_loop_runs_any_model_that_keeps_the_protocol():
    stock = edited(simple(), {"management.agreed_tacs": [75]})
    model = Schaefer([np.full(3, 1000.0)] * 11, [np.zeros(3)] * 10)
    one = Conditioned(model, model.truth.abundance, np.zeros((1, 3)), np.ones((1, 3)), np.zeros(3))
    scenario = scenario_of(SimulationSpec.of(stock, replicates=3, years=150), [one])
    projection = project(scenario, stock.rule("constant", tac=75))
    np.testing.assert_allclose(projection.ahead("depletion")[-1], 0.75)  # the upper root of r B (1 - B / K) = 75
    np.testing.assert_allclose(projection.ahead("ssb_over_unfished")[-1], 0.75)
    assert np.ptp(project(scenario, stock.rule("40-10")).ahead("tac")[1:]) > 0
    best = best_of(model.yield_curves()[0])
    assert (best.catch, best.spawners) == pytest.approx((100, 500))
