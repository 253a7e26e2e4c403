"""The `[production]` section, which makes a model one of surplus production: a pool of biomass, with no ages."""

from pydantic import Field

from hcrlab.fishery.stock import Population
from hcrlab.fishery.values import Section

ONE_POOL = Population.model_construct(first_age=0, last_age=0)  # the population of such a model
# What a fit can estimate, by dotted key.
GROWTH_RATE, UNFISHED_BIOMASS = "production.growth_rate", "production.unfished_biomass"
SHAPE, PROCESS_SIGMA, START_DEPLETION = "production.shape", "production.process_sigma", "start.depletion"
ESTIMABLE = {
    GROWTH_RATE: "Intrinsic growth rate (r)",
    UNFISHED_BIOMASS: "Unfished biomass (K), t",
    SHAPE: "Shape (m)",
    PROCESS_SIGMA: "Process error (σ)",
    START_DEPLETION: "Against unfished in the first year",
}


class Production(Section):
    """B' = (B + r B (1 - (B/K)^(m-1)) / (m - 1) - C) exp(σ z - σ²/2): Pella and Tomlinson's model."""

    growth_rate: float = Field(gt=0, le=5)
    """r, the intrinsic rate of growth. Unit: per year."""
    unfished_biomass: float = Field(gt=0, le=1e15)
    """K, the carrying capacity. Unit: t."""
    shape: float = Field(2.0, ge=0.2, le=10)
    """m, of Pella and Tomlinson's curve: 2 is Schaefer's model, and 1 is Fox's."""
    process_sigma: float = Field(0.0, ge=0, le=1)
    """Process error: the standard deviation of the logarithm of each year's biomass about what is expected."""
