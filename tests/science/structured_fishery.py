"""A made-up fishery with every kind of structure, and the settings that tests run it under."""

from hcrlab import Fishery
from tests.support import edited

CONTINUOUS = ("continuous", "continuous")
QUIET = {"recruitment_variation": 0, "survey_error": 0, "cpue_error": 0}


def structured(timing=(0.3, 0.6), **changes):
    """Two stocks x two sexes x two areas x ages 0 to 6+, with a fleet in each area."""
    selected = [0, 0.1, 0.5, 1, 1, 1, 0.8]
    definition = {
        "format": 1,
        "name": "made-up",
        "title": "A made-up fishery",
        "population": {"first_age": 0, "last_age": 6, "stocks": ["a", "b"], "sexes": ["f", "m"], "areas": ["n", "s"]},
        "biology": {
            "natural_mortality": {"f": 0.3, "m": [0.6, 0.5, 0.4, 0.4, 0.4, 0.4, 0.4]},
            "maturity": {"f": [0, 0, 0.5, 1, 1, 1, 1], "m": 0},
            "growth": {
                "asymptotic_length": {"a": 60, "b": {"n": 80, "s": 70}},
                **{"rate": 0.3, "age_at_zero_length": -0.5, "mass_coefficient": 0.01, "mass_exponent": 3},
            },
        },
        "recruitment": {
            "unfished_spawning_biomass": {"a": 1000, "b": 400},
            **{"steepness": 0.7, "lag": 0, "sigma": 0.5, "autocorrelation": 0.6, "area_shares": {"n": 0.7, "s": 0.3}},
        },
        "start": {"year": 2000},
        "fleets": {
            name: {"label": name, "share": 0.5, "timing": when, "selectivity": {"at_age": {area: selected}}}
            for name, area, when in zip(("north", "south"), "ns", timing, strict=True)
        },
        "indices": {
            "cpue": {"label": "CPUE", "fleet": "north", "sigma": 0.2, "lag": 1},
            "survey": {
                "label": "survey",
                "survey": "autumn",
                "selectivity": {"at_age": 1},
                "timing": 0.8,
                "sigma": 0.2,
            },
        },
        "management": {"agreed_tacs": [0], "reference_year": 2001, "default_rule": "regression"},
        "reference_points": {"limit": 0.2},
        "oms": {"base": {"label": "Base"}},
    }
    return edited(Fishery(definition, {"year": [2000], "catch_north": [0], "catch_south": [0]}), changes)
