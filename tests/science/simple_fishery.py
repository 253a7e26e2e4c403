"""A made-up stock of one sex, area and fleet, for which results have closed forms."""

import numpy as np

import hcrlab
from hcrlab import Fishery
from tests.support import edited

M, MASS, MATURITY, SELECTIVITY = (
    0.3,
    np.array([0.1, 0.5, 1, 1.6, 2.2]),
    np.array([0, 0.2, 0.8, 1, 1]),
    np.array([0.1, 0.5, 1, 1, 0.8]),
)
K, STEEPNESS, YEARS = 1000.0, 0.7, range(2000, 2010)
SURVIVORS = np.exp(-M * np.arange(5)) / [1, 1, 1, 1, 1 - np.exp(-M)]  # of each unfished recruit
R0 = K / (SURVIVORS @ (MASS * MATURITY))
STEADY = {"recruitment_variation": 0}


def simple(changes=None, catch=0.0):
    """Ages 1 to 5+, fished continuously. Its history is `YEARS`."""
    definition = {
        "format": 1,
        "name": "simple",
        "title": "A made-up fishery",
        "population": {"first_age": 1, "last_age": 5},
        "biology": {"natural_mortality": M, "maturity": MATURITY.tolist(), "mass": MASS.tolist()},
        "recruitment": {"unfished_spawning_biomass": K, "steepness": STEEPNESS, "lag": 1, "sigma": 0.4},
        "start": {"year": YEARS[0]},
        "fleets": {
            "trawl": {
                "label": "Trawl",
                "share": 1,
                "timing": "continuous",
                "selectivity": {"at_age": SELECTIVITY.tolist()},
            }
        },
        "indices": {
            "survey": {"label": "Survey", "survey": "spring", "selectivity": {"at_age": 1}, "timing": 0, "sigma": 0.2}
        },
        "management": {"agreed_tacs": [0], "reference_year": YEARS.stop, "default_rule": "regression"},
        "reference_points": {"limit": 0.2},
        "oms": {"base": {"label": "Base"}},
    }
    history = {"year": list(YEARS), "catch_trawl": np.broadcast_to(catch, len(YEARS)).tolist()}
    return edited(Fishery(definition, history), changes)


def run(fishery, tac=0.0, replicates=1, years=6, assumptions=STEADY, **options):
    """A constant TAC, from the first projected year."""
    fishery = edited(fishery, {"management.agreed_tacs": [tac]})
    rule = fishery.rule("constant", tac=tac)
    return hcrlab.evaluate(fishery, rule, replicates=replicates, years=years, assumptions=assumptions, **options)


def by_year(rows, years=YEARS):
    return {str(year): np.asarray(row).tolist() for year, row in zip(years, rows, strict=True)}
