"""A past that follows an existing assessment: its first numbers, its recruits, and its biology year by year."""

from dataclasses import replace

import numpy as np
from scipy.optimize import minimize_scalar

from hcrlab.arrays import Floats
from hcrlab.engine.cells import Cells
from hcrlab.engine.dynamics import Dynamics, build_dynamics
from hcrlab.engine.equilibrium import BevertonHolt
from hcrlab.engine.terms import Terms, join
from hcrlab.fishery.assessment import Assessment
from hcrlab.fishery.estimates import with_values
from hcrlab.fishery.model import Model
from hcrlab.fishery.selectivity import Selectivity

HIGHEST_RATE = 20.0


def by_year(model: Model, assessment: Assessment, usual: Dynamics) -> Dynamics:
    """The assessed years' dynamics, and then the model's own for ever after.

    The years are first laid along the replicate axis, where the engine already lets any number vary.
    """
    (fleet,) = model.fleets
    at_age = {name: list(assessment.table(name).T) for name in ("natural_mortality", "mass", "maturity")}
    values = {f"biology.{name}": ages for name, ages in at_age.items()} | {"biology.growth": None}
    selectivity = Selectivity.model_construct(at_age=list(assessment.table("selectivity").T))
    past = build_dynamics(Cells(with_values(model, values | {f"fleets.{fleet}.selectivity": selectivity})))
    every = join([past, usual], [len(assessment.numbers), 1])

    def turned(terms: Terms) -> Terms:
        return replace(terms, weight=terms.weight.T)

    return replace(
        usual,
        start=assessment.table("numbers")[:1].T,
        mortality=every.mortality.T,
        survival=every.survival.T,
        harvests=tuple(replace(h, landed=turned(h.landed), killed=turned(h.killed)) for h in every.harvests),
        spawning=turned(every.spawning),
        exploitable=turned(every.exploitable),
        abundance=turned(every.abundance),
    )


def fishing_rates(model: Model, assessment: Assessment) -> Floats:
    """(year), for all but the last: the rate that best takes each year's numbers to the next, by biomass."""
    numbers, mass, selectivity = (assessment.table(name) for name in ("numbers", "mass", "selectivity"))
    survivors = numbers * np.exp(-assessment.table("natural_mortality"))

    def misfit(rate: float, year: int) -> float:
        removed = rate * selectivity[year]
        left = survivors[year] * (np.exp(-removed) if model.continuous else 1 - removed)
        left[-2] += left[-1] * model.population.plus_group
        gaps = (left[:-1] - numbers[year + 1, 1:]) * mass[year + 1, 1:]
        return float(gaps @ gaps)

    most = (HIGHEST_RATE if model.continuous else 1.0) / selectivity.max(axis=1)
    return np.array(
        [
            minimize_scalar(misfit, bounds=(0, most[year]), args=(year,), options={"xatol": 1e-12}).x
            for year in range(len(numbers) - 1)
        ]
    )


def log_residuals(cells: Cells, assessment: Assessment) -> Floats:
    """(year): ln of the assessed recruits over those that the curve expects. The first year's are simply given."""
    curve, years = BevertonHolt.of(cells), np.arange(len(assessment.numbers))
    spawners = assessment.spawners()[np.maximum(years - cells.model.recruitment.lag, 0)]
    expected = curve.alpha[0, 0] * spawners / (curve.beta[0, 0] + spawners)
    residuals: Floats = np.log(assessment.table("numbers")[:, 0] / expected) * (years > 0)
    return residuals
