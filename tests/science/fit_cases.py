"""Fisheries to fit, with data that a plain loop simulated from known parameters."""

import numpy as np

from tests.science import lobster_loop as loop
from tests.support import edited

K, HALF, WIDTH = (
    "recruitment.unfished_spawning_biomass",
    "fleets.traps.selectivity.half",
    "fleets.traps.selectivity.width",
)
BOUNDS = {
    K: {"low": 100, "high": 1e5, "log": True},
    HALF: {"low": 30, "high": 90},
    "start.depletion": {"low": 0.2, "high": 1.5},
}
ROWS = loop.run(**loop.TRUE)


def noisy(rng, rows, series, scale, sigma):
    return list(scale * np.array([row[series] for row in rows]) * np.exp(sigma * rng.standard_normal(len(rows))))


def sampled(rng, rows, series, axis, edges, sigma=0.02):
    samples = {}
    for year, row in zip(loop.YEARS, rows, strict=True):
        shares = np.add.reduceat(row[series], [0, *np.searchsorted(axis, edges[1:])]) / row[series].sum()
        shares = shares * np.exp(sigma / np.sqrt(shares) * rng.standard_normal(len(shares)))
        samples[str(year)] = dict(zip(map(str, edges), shares.tolist(), strict=True))
    return {series: samples}


def planned(columns, samples=None, free=(K,), changes=None, **plan):
    plan["parameters"] = {name: BOUNDS[name] for name in free} | plan.get("parameters", {})
    start = {K: 1500} if K in free else {}
    return edited(
        loop.fishery({k: list(map(float, v)) for k, v in columns.items()}, samples),
        start | {"fit": plan} | (changes or {}),
    )


def relative_index(rng):
    return planned({"cpue": noisy(rng, ROWS, "exploitable", 0.003, 0.15)}), {K: 1000}
