"""The loop knows only the protocol, so a reference set may mix structures."""

import numpy as np
import pytest

import hcrlab
from hcrlab.engine.series import series_of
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
