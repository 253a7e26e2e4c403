"""What a surplus-production model's posterior says, and the reasons to doubt it."""

import math

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.engine.production import ProductionCurve, after_history, curve_of
from hcrlab.fishery import Fishery
from hcrlab.fishery.assumptions import Assumptions
from hcrlab.fishery.estimates import Posterior, with_values
from hcrlab.fishery.fit_plan import FitPlan
from hcrlab.fishery.production import UNFISHED_BIOMASS
from hcrlab.language import tr, tr_noop

INTERVAL = (0.05, 0.5, 0.95)
WIDE_SPAN = 5  # of the 90% interval of the stock's size
CONFLICT = 2  # standard deviations between a stated status and that of the indices
STUCK = 0.6  # the sampler's memory
FEW_VALUES = 8
NEAR_CAP = 0.8  # of the highest harvest rate
STATUS_CONFLICTS = tr_noop(
    "The stated status, {stated:.0%} of unfished, conflicts with the indices, which alone put the stock "
    "at about {measured:.0%}. The model lies between them. Find out which is wrong."
)
AT_CAP = tr_noop(
    "The stock is about the smallest that could have supplied the catches, so that limit sets its size. "
    "Check whether the index falls faster than the stock."
)


class ProductionDraws:
    """A model's draws, on the last axis. One with no fit has only its stated values."""

    def __init__(self, fishery: Fishery, om: str) -> None:
        model, first = fishery.models[om], fishery.first_projection_year
        self.posterior = posterior_of(fishery, om)
        values = {key: np.array(draws) for key, draws in self.posterior.values.items()} if self.posterior else {}
        self.model = with_values(fishery.stated[om], (fishery.fits[om].values() if self.posterior else {}) | values)
        assert self.model.production
        self.curve: ProductionCurve = curve_of(self.model.production, model.fishing.max_harvest_rate)
        self.years = range(model.start.year, first + 1)
        self.catch = fishery.history.landings_from(model.start.year).sum(axis=1)
        if self.posterior:
            self.biomass: Floats = np.array(self.posterior.depletion).T * self.curve.unfished  # (year + 1, draw)
        else:
            self.biomass = after_history(fishery, om, range(first, first), None, Assumptions())[0].truth.spawners[:, 0]

    @property
    def depletion(self) -> Floats:
        each: Floats = self.biomass / self.curve.unfished
        return each

    @property
    def harvest_rate(self) -> Floats:
        rates: Floats = self.catch[:, None] / self.biomass[:-1]
        return rates

    def quantities(self) -> dict[str, tuple[str, Floats]]:
        """By key: a label, and the draws."""
        best, now = self.curve.msy(), self.years[-1]
        labelled = {
            "unfished_spawning_biomass": ("Unfished biomass (K), t", self.curve.unfished),
            "spawning_biomass": (f"Biomass at the start of {now}, t", self.biomass[-1]),
            "depletion": (f"Against unfished (depletion) at the start of {now}", self.depletion[-1]),
            "msy": ("MSY, t", best.catch),
            "biomass_over_msy": (f"B/B_MSY at the start of {now}", self.biomass[-1] / best.spawners),
            "fishing_over_msy": (
                f"Harvest rate against that at MSY in {now - 1}",
                self.harvest_rate[-1] / best.fishing,
            ),
        }
        return {key: (label, np.atleast_1d(draws)) for key, (label, draws) in labelled.items()}


def posterior_of(fishery: Fishery, om: str) -> Posterior | None:
    return fishery.fits[om].posterior if om in fishery.fits else None


def production_cautions(fishery: Fishery, om: str) -> dict[str, str]:
    """Those that stand beside every result, by kind, with the gravest first."""
    said: dict[str, str] = {}
    if (posterior := posterior_of(fishery, om)) is None:
        return said
    draws, fit, plan = ProductionDraws(fishery, om), fishery.fits[om], fishery.stated[om].fit or FitPlan()
    if fit.longest_index is None:
        said["unmeasured"] = tr(
            "Nothing measures this stock: with catches alone, its size and every risk follow from the stated status "
            "and growth. A wrong guess there gives a wrong catch limit. Use it to compare rules, and to see what an "
            "index would add."
        )
    elif (count := fit.longest_index) < FEW_VALUES:
        said["short"] = tr(
            "No index has more than {count} values, so the results rest on what is assumed.", count=count
        )
    for name, (mean, sd) in posterior.unpinned.items():
        if (pin := plan.pins.get(name)) and abs(mean - math.log(pin.value)) > CONFLICT * math.hypot(sd, pin.cv):
            said["conflict"] = tr(STATUS_CONFLICTS, stated=pin.value, measured=math.exp(mean))
    smallest, _, largest = np.quantile(draws.curve.unfished, INTERVAL)
    bound = next((estimate.high for estimate in fit.estimates if estimate.name == UNFISHED_BIOMASS), None)
    if fit.longest_index and (largest > WIDE_SPAN * smallest or (bound and largest > 0.8 * bound)):
        low, _, high = (float(f"{catch:.2g}") for catch in np.quantile(draws.curve.msy().catch, INTERVAL))
        said["size"] = tr(
            "The data say little of the stock's size: its maximum sustainable yield could be anything from "
            "{low:,.12g} to {high:,.12g} t. The futures cover that range. Knowing more of its growth or its status "
            "would narrow it.",
            low=low,
            high=high,
        )
    if np.median(draws.harvest_rate.max(axis=0)) > NEAR_CAP * draws.curve.max_fishing:
        said["cap"] = tr(AT_CAP)
    if posterior.memory > STUCK:
        said["sampler"] = tr(
            "The sampler did not mix well, so the futures may understate the uncertainty. Allow some process error, "
            "or state the stock's growth, and fit again."
        )
    return said
