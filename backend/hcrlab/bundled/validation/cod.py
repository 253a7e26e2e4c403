"""A whole management strategy evaluation: the chr rule on North Sea cod.

It is from Fischer and others (2023), Fish and Fisheries 24, 231-247, whose code and results are at
github.com/shfischer/MSE_risk_comparison. docs/validation-cod.md gives the same recipe as commands.
"""

import tomllib
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from hcrlab.building.sources import import_sources
from hcrlab.bundled.validation.check import Check
from hcrlab.evaluation import Result, evaluate
from hcrlab.fishery import Fishery
from hcrlab.fishery.definition import merged
from hcrlab.loading import ready

FOLDER = "ices/cod-north-sea-2021"
BLIM = 62_734  # t, and the break of the hockey stick
IMPORT: dict[str, Any] = {
    "recruit_years": (1998, 2021), "break_at": BLIM, "residuals": "smoothed", "limit": BLIM, "tac_of": "catch",
}  # fmt: skip
FIRST_TAC = 11_052  # t: what the rule gives for 2021 from the real survey, at the study's multiplier of 1
SETTINGS = """\
[biology]
survival_bias_corrected = false

[recruitment]
autocorrelation = 0

[future]
biology_years = [2016, 2020]
selectivity_years = [2016, 2020]
resample = true

[indices.ibts_q3_gam]
lag = 1
sigma = 0
sigma_at_age = [2.329, 1.545, 1.545, 1.545, 0, 0]

[presets.chr]
label = "chr"
family = "chr"
parameters = { index = "ibts_q3_gam", rate_years = "2008-2013, 2015-2019", multiplier = 0.5 }
"""
REPLICATES = 1000
# By the study's multiplier and projected years: the medians of SSB, catch and Fbar, and the highest yearly risk.
PUBLISHED = {
    1.0: {
        (1, 5): (101_612, 15_915, 0.1002, 0.993),
        (6, 10): (234_331, 28_287, 0.1013, 0.0),
        (11, 20): (229_005, 43_363, 0.1582, 0.111),
    },
    0.83: {
        (1, 5): (105_608, 13_210, 0.0803, 0.993),
        (6, 10): (250_694, 24_335, 0.0807, 0.0),
        (11, 20): (256_126, 38_888, 0.1275, 0.054),
    },
}


def cod_fishery(data: Path, multiplier: float, **choices: Any) -> Fishery:
    """Imported from the SAM fit, with any other `choices`, and then given the study's settings."""
    choices = IMPORT | {"tac": round(multiplier * FIRST_TAC)} | choices
    masses = {"ibts_q3_gam": data / FOLDER / "idx_weights_Q3.rds"}
    document = import_sources(data / FOLDER / "fit.rds", survey_masses=masses, **choices).document
    return ready(Fishery(merged(document["definition"], tomllib.loads(SETTINGS)), document["history"]))


def under_chr(fishery: Fishery, multiplier: float, seed: int = 1) -> Result:
    """The study's multiplier is on top of the rule's usual 0.5."""
    return evaluate(fishery, fishery.rule("chr", multiplier=0.5 * multiplier), replicates=REPLICATES, seed=seed)


def summary(result: Result, first: int, last: int) -> tuple[float, ...]:
    """As in PUBLISHED. The medians pool the years and the futures."""
    period = result.over(result.years[first - 1], result.years[last - 1])
    medians = (float(np.median(period.series(name))) for name in ("ssb", "catch", "fbar"))
    return *medians, period.statistics["risk_limit_worst_year"].mean


def cod(data: Path) -> Iterator[Check]:
    fisheries, check = {multiplier: cod_fishery(data, multiplier) for multiplier in PUBLISHED}, partial(Check, "cod")
    ours = fisheries[1].definition.recruitment.break_point
    yield check("The break point, t", BLIM, ours, 0.01, True, "calibrated")
    for multiplier, periods in PUBLISHED.items():
        result = under_chr(fisheries[multiplier], multiplier)
        for (first, last), (*medians, risk) in periods.items():
            *ours, our_risk = summary(result, first, last)
            where = f"Multiplier {multiplier:g}, years {first} to {last}"
            for name, theirs, value in zip(("SSB, t", "catch, t", "Fbar"), medians, ours, strict=True):
                yield check(f"{where}: {name}", theirs, value, 0.1 if first == 1 else 0.08, True)
            yield check(f"{where}: risk", risk, our_risk, 0.03)
