"""Writes docs/simulated-assessment.zip, on which the scientist's tutorial practises.

The stock does not exist, and every value is assumed. It is worked out in a plain loop, and written as TAF tables.
"""

import zipfile
from pathlib import Path

import numpy as np

from hcrlab.arrays import Floats

FILE = Path(__file__).resolve().parents[1] / "docs" / "simulated-assessment.zip"
LABEL = "SIMULATED for hcrlab's tutorial. This stock does not exist. Numbers are in thousands, and masses in kg.\n"
YEARS, AGES = np.arange(1990, 2026), np.arange(1, 9)  # the last year has numbers, but no catch
M = 0.25
MASS = 4 * (1 - np.exp(-0.25 * (AGES + 0.5))) ** 3
MATURITY = np.array([0, 0.2, 0.6, 0.9, 1, 1, 1, 1])
SELECTIVITY = np.array([0.05, 0.3, 0.7, 1, 1, 1, 1, 1])
FISHING = np.interp(YEARS, [1990, 2002, 2008, 2016, 2025], [0.2, 0.75, 0.75, 0.3, 0.3])
RECRUITS, BREAK, RECRUITMENT_SIGMA = 10_000, 6_000, 0.4  # a hockey stick, which breaks at these tonnes of spawners
CATCHABILITY, SURVEY_SIGMA = 0.01 * np.array([0.5, 0.9, 1, 1, 1, 1, 1, 1]), 0.2
SURVEY_TIME = 0.5


def _aged(numbers: Floats, fishing: float, recruits: float) -> Floats:
    left = numbers * np.exp(-M - fishing * SELECTIVITY)
    return np.array([recruits, *left[:-2], left[-2:].sum()])


def _csv(table: Floats, headers: str = "1,2,3,4,5,6,7,8+") -> str:
    rows = (",".join([str(year), *(f"{own:.6g}" for own in row)]) for year, row in zip(YEARS, table, strict=False))
    return "\n".join([f"Year,{headers}", *rows, ""])


def tables() -> dict[str, str]:
    random = np.random.default_rng(1)
    rows = [np.zeros(len(AGES))]
    for _ in range(100):
        rows[0] = _aged(rows[0], FISHING[0], RECRUITS)
    for fishing in FISHING[:-1]:
        expected = RECRUITS * min(rows[-1] @ (MASS * MATURITY) / BREAK, 1)
        rows.append(_aged(rows[-1], fishing, expected * random.lognormal(0, RECRUITMENT_SIGMA)))
    numbers, f = np.array(rows), np.outer(FISHING, SELECTIVITY)
    caught = numbers * f / (f + M) * (1 - np.exp(-f - M))
    error = random.lognormal(0, SURVEY_SIGMA, (len(YEARS), 1))
    survey = CATCHABILITY * numbers * np.exp(-(f + M) * SURVEY_TIME) * error
    yearly = np.ones_like(numbers)
    return {
        "README.txt": LABEL,
        "data/natmort.csv": _csv(M * yearly),
        "data/maturity.csv": _csv(MATURITY * yearly),
        "data/wstock.csv": _csv(MASS * yearly),
        "data/propm.csv": _csv(0 * yearly),
        "data/propf.csv": _csv(0 * yearly),
        "data/wcatch.csv": _csv(MASS * yearly[:-1]),
        "data/catage.csv": _csv(caught[:-1]),
        "data/survey.csv": _csv(survey[:-1]),
        "data/surveytime.csv": f"survey\n{SURVEY_TIME}\n",
        "output/natage.csv": _csv(numbers),
        "output/fatage.csv": _csv(f[:-1]),
        "output/summary.csv": _csv((numbers @ (MASS * MATURITY))[:, None], "SSB"),
    }


if __name__ == "__main__":
    with zipfile.ZipFile(FILE, "w") as archive:
        for name, text in tables().items():
            archive.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED)  # undated, so the same each time
