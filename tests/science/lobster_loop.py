"""A lobster with sexes and lengths, as a plain loop from Johnston and Butterworth (2010). It also makes data."""

import numpy as np
from scipy.stats import truncnorm

from hcrlab import Fishery

AGES, LENGTHS = np.arange(11), np.arange(1, 121)
GROWTH = {"female": (90, 0.25), "male": (110, 0.25)}
M, STEEPNESS, CV, LEGAL, DISCARD = 0.2, 0.8, 0.15, 55, 0.1
YEARS = range(1980, 2010)
CATCH = [40] * 5 + [150] * 13 + [50] * 12
TRUE = {"k": 1000, "half": 60, "width": 12, "decline": 0.02}


def length(sex, age):
    return GROWTH[sex][0] * (1 - np.exp(-GROWTH[sex][1] * (age + 0.5)))


def mass(sex, age):
    return 0.001 * length(sex, age) ** 3 / 1000


def spread(sex):
    edges = np.concatenate([[-np.inf], LENGTHS[:-1] + 0.5, [np.inf]])
    return np.array([np.diff(truncnorm.cdf(edges, -3, 3, mean, CV * mean)) for mean in length(sex, AGES)])


def run(k, half, width, decline, residuals=None, theta=1.0, phi=0.0):
    """A row for each year."""
    selectivity = np.exp(-decline * LENGTHS) / (1 + np.exp(-np.log(19) / width * (LENGTHS - half)))
    selectivity /= selectivity.max()
    q, spawning = {sex: spread(sex) for sex in GROWTH}, (AGES >= 4) * mass("female", AGES)

    def structure(fished):
        numbers = (np.exp(-M) * (1 - fished)) ** AGES
        numbers[-1] /= 1 - np.exp(-M) * (1 - fished)
        return numbers

    r0 = k / (structure(0) @ spawning)
    alpha, beta = 4 * STEEPNESS * r0 / (5 * STEEPNESS - 1), k * (1 - STEEPNESS) / (5 * STEEPNESS - 1)
    numbers = dict.fromkeys(GROWTH, structure(phi) * theta * k / (structure(phi) @ spawning))
    rows = []
    for year, catch in zip(YEARS, CATCH, strict=True):
        met = {sex: numbers[sex][:, None] * q[sex] * np.exp(-M / 2) * selectivity for sex in GROWTH}
        landed = {sex: met[sex] * (LENGTHS >= LEGAL) for sex in GROWTH}
        exploitable = sum(mass(sex, AGES + 0.5) @ landed[sex].sum(axis=1) for sex in GROWTH)
        rows.append(
            {
                "ssb": numbers["female"] @ spawning,
                "exploitable": exploitable,
                "survey": sum(mass(sex, AGES) @ (numbers[sex] * (AGES >= 2)) for sex in GROWTH),
                "lengths": landed["male"].sum(axis=0),
                "ages": sum(landed[sex].sum(axis=1) for sex in GROWTH),
            }
        )
        for sex in GROWTH:
            dead = catch / exploitable * (landed[sex] + DISCARD * (met[sex] - landed[sex])).sum(axis=1)
            left = (numbers[sex] * np.exp(-M / 2) - dead) * np.exp(-M / 2)
            numbers[sex] = np.concatenate([[0], left[:-2], [left[-2] + left[-1]]])
        spawners = numbers["female"] @ spawning
        for sex in GROWTH:
            numbers[sex][0] = alpha * spawners / (beta + spawners) * np.exp((residuals or {}).get(year + 1, 0))
    return rows


def fishery(columns=None, compositions=None):
    """The same, as data."""
    growth = {"asymptotic_length": {sex: own[0] for sex, own in GROWTH.items()}, "rate": 0.25}
    curve = {"by": "length"} | {key: TRUE[key] for key in ("half", "width", "decline")}
    survey = {"survey": "spring", "timing": 0, "selectivity": {"at_age": [0, 0] + [1] * 9}, "catchability": 0.5}
    definition = {
        **{"format": 1, "name": "simulated", "title": "A simulated lobster", "oms": {"base": {"label": "Base"}}},
        "population": {"first_age": 0, "last_age": 10, "sexes": list(GROWTH)},
        "biology": {
            "natural_mortality": M,
            "maturity": {"male": 0, "female": [0] * 4 + [1] * 7},
            "growth": growth | {"age_at_zero_length": -0.5, "mass_coefficient": 0.001, "mass_exponent": 3},
            "lengths": {"largest": 120, "cv": CV},
        },
        "recruitment": {
            **{"unfished_spawning_biomass": TRUE["k"], "steepness": STEEPNESS, "lag": 0, "sigma": 0.3},
            **{"bias_corrected": False, "residuals": {"random_from": 2010}},
        },
        "start": {"year": YEARS[0]},
        "fishing": {"legal_size": LEGAL, "discard_mortality": DISCARD, "max_harvest_rate": 0.99},
        "fleets": {"traps": {"label": "Traps", "share": 1, "selectivity": curve}},
        "indices": {
            "cpue": {"label": "CPUE", "fleet": "traps", "sigma": 0.2},
            "survey": {"label": "survey", "sigma": 0.2} | survey,
        },
        "management": {"agreed_tacs": [50], "reference_year": 2010, "default_rule": "constant"},
        "reference_points": {"limit": 0.2},
    }
    return Fishery(definition, {"year": list(YEARS), "catch_traps": CATCH} | (columns or {}), compositions)
