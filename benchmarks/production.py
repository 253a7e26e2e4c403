"""The surplus-production fit: how often its 90% intervals cover simulated stocks, and how long it takes."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from benchmarks.harness import medians, report, seconds
from hcrlab import Fishery, evaluate
from hcrlab.fitting import fit
from hcrlab.fitting.production.fit import DRAWS, fit_production
from hcrlab.fitting.production.report import ProductionDraws

STOCKS = 200
# The median of each lognormal prior, and the standard deviation of its logarithm.
PRIORS = {"growth_rate": (0.35, 0.4), "unfished_biomass": (4000, 0.5), "process_sigma": (0.07, 0.4)}


def simulated(random: np.random.Generator, years: int = 25, indices: int = 1) -> tuple[Fishery, dict[str, float]]:
    """A Schaefer stock that is drawn from the priors of its fit, and is run by a plain loop; and the truth."""
    catch = [400 * math.sin(math.pi * (year + 1) / (years + 5)) for year in range(years)]
    while True:
        rate, unfished, sigma = (median * math.exp(sd * random.normal()) for median, sd in PRIORS.values())
        biomass = [unfished]
        for caught in catch:
            grown = biomass[-1] * (1 + rate * (1 - biomass[-1] / unfished))
            if caught > 0.9 * min(grown, biomass[-1]):
                break
            biomass.append((grown - caught) * math.exp(sigma * random.normal() - sigma**2 / 2))
        else:
            break
    history: dict[str, Any] = {"year": list(range(2020 - years, 2020)), "catch_fleet": catch}
    for number in range(indices):
        error = 0.2 * math.exp(0.8 * random.normal())
        history[f"index{number}"] = [0.001 * mass * math.exp(error * random.normal()) for mass in biomass[:-1]]
    parameters = {
        f"production.{name}": {
            "low": median / 14,
            "high": median * 14,
            "log": True,
            "prior_mean": median,
            "prior_sd": sd,
        }
        for name, (median, sd) in PRIORS.items()
    }
    definition = {
        "format": 1,
        "name": "simulated",
        "title": "A simulated stock",
        "production": {name: median for name, (median, _) in PRIORS.items()},
        "start": {"year": 2020 - years},
        "fleets": {"fleet": {"label": "Fleet", "share": 1}},
        "indices": {f"index{n}": {"label": f"Index {n}", "fleet": "fleet", "sigma": 0.2} for n in range(indices)},
        "fit": {"parameters": parameters},
        "management": {"agreed_tacs": [catch[-1]], "reference_year": 2020, "default_rule": "regression"},
        "reference_points": {"limit": 0.2, "target": 0.4},
        "oms": {"base": {"label": "Base"}},
    }
    truth = {"unfished_spawning_biomass": unfished, "depletion": biomass[-1] / unfished, "msy": rate * unfished / 4}
    return Fishery(definition, history), truth | {"spawning_biomass": biomass[-1]}


def covered(stocks: int, years: int = 25, draws: int = DRAWS) -> Iterator[dict[str, bool]]:
    """For each stock, whether each 90% interval holds the truth."""
    random = np.random.default_rng(7)
    for _ in range(stocks):
        fishery, truth = simulated(random, years)
        quantities = ProductionDraws(
            fishery.with_fits({"base": fit_production(fishery, "base", draws=draws)}), "base"
        ).quantities()
        intervals = {name: np.quantile(quantities[name][1], [0.05, 0.95]) for name in truth}
        yield {name: bool(low <= truth[name] <= high) for name, (low, high) in intervals.items()}


def main() -> None:
    for years, indices in ((25, 1), (70, 3), (120, 6), (200, 10)):
        fishery = simulated(np.random.default_rng(1), years, indices)[0]
        fits: list[Fishery] = []
        taken = seconds(lambda fishery=fishery, fits=fits: fits.append(fit(fishery)))  # type: ignore[misc]
        report(f"a fit of {years} years and {indices} indices", taken, "s", 10)
    live = medians({"live": lambda: evaluate(fits[0], replicates=800).statistics["catch_mean"]}, rounds=3)["live"]
    report("800 futures of that stock", 1000 * live, "ms", 100)
    hits = list(covered(STOCKS))
    for name in hits[0]:
        print(f"{name}: covered in {np.mean([hit[name] for hit in hits]):.1%} of {STOCKS} stocks (90% ± 4%)")
