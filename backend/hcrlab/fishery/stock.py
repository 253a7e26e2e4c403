"""The sections of fishery.toml that describe the stock: its cells, its biology, its recruitment and its start."""

import math
from itertools import accumulate, product
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from hcrlab.errors import InputError
from hcrlab.fishery.limits import MAX_CELLS, MAX_SEASONS, OLDEST_AGE
from hcrlab.fishery.selectivity import Deviations, Variation
from hcrlab.fishery.values import Fraction, Group, Name, Section, Sigma, Varying, Within, leaves

CurveName = Literal[
    "beverton-holt", "flat-topped", "ricker", "ricker-power", "survival", "constant", "segmented", "resampled"
]
# The keys that give each curve its shape.
SHAPES = {
    "beverton-holt": ["steepness", "sigma"],
    "flat-topped": ["steepness", "sigma"],
    "ricker": ["steepness", "sigma"],
    "ricker-power": ["steepness", "power", "sigma"],
    "survival": ["z_fraction", "power", "sigma"],
    "constant": ["sigma"],
    "segmented": ["break_point", "sigma"],
    "resampled": ["break_point", "resampled_years"],
}
ASYMPTOTIC = ("beverton-holt", "flat-topped")  # whose steepness is at most 1
SIZES = ("unfished_spawning_biomass", "unfished_recruits")
LOGNORMAL = ("autocorrelation", "bias_corrected", "correction_sigma", "residuals", "residual_sample")
ROUNDING = 1e-9  # in a time of year


class Population(Section):
    first_age: int = Field(ge=0, le=20)
    """The age at which recruits enter the model. Unit: years."""
    last_age: int = Field(ge=1, le=OLDEST_AGE)
    """The oldest age. Unit: years."""
    plus_group: bool = True
    """Whether the last age holds all older fish too. Otherwise they die."""
    stocks: list[Name] = Field(["stock"], min_length=1, max_length=10)
    """The names of the stocks, each of which has its own recruitment. One TAC covers them all."""
    sexes: list[Name] = Field([], max_length=2)
    """The names of the sexes, if they are modelled apart."""
    areas: list[Name] = Field([], max_length=20)
    """The names of the areas, if there are several."""
    morphs: list[Name] = Field([], max_length=100)
    """The names of fish of one stock that grow apart for life but spawn together: growth patterns, platoons, or those
    that settle at different times."""
    seasons: dict[Name, Annotated[float, Field(ge=0.001, le=1)]] = Field({}, max_length=MAX_SEASONS)
    """The length of each season, in order. They add up to 1. Unit: share of the year. Default: one season."""

    @model_validator(mode="after")
    def _is_sound(self) -> Self:
        if self.last_age <= self.first_age:
            raise InputError("last_age", "must be above first_age")
        if len(set(self.names)) < len(self.names):
            raise ValueError("each stock, sex, area and morph needs a name of its own")
        if shared := self.seasons.keys() & set(self.names):
            raise InputError(f"seasons.{min(shared)}", "a stock, sex, area or morph has this name. Choose another")
        if self.seasons and abs(sum(self.seasons.values()) - 1) > 1e-3:
            raise InputError("seasons", f"their lengths add up to {sum(self.seasons.values()):g} of a year, not 1")
        if (cells := self.cells) > MAX_CELLS:
            axes = f"stocks × sexes × {'morphs × ' * bool(self.morphs)}areas × ages"
            raise ValueError(f"{axes} make {cells:,} cells, and the limit is {MAX_CELLS:,}")
        return self

    @property
    def names(self) -> list[str]:
        return [*self.stocks, *self.sexes, *self.areas, *self.morphs]

    @property
    def ages(self) -> range:
        return range(self.first_age, self.last_age + 1)

    @property
    def cells(self) -> int:
        return len(self.ages) * math.prod(len(kind) or 1 for kind in (self.stocks, self.sexes, self.morphs, self.areas))

    @property
    def bulk(self) -> float:
        """The memory and time of one replicate-year, in those of a small model."""
        return max(1.0, self.cells * max(len(self.seasons), 1) / 32)

    @property
    def groups(self) -> list[Group]:
        """With area changing fastest, since fish move between neighbouring groups."""
        every = product(self.stocks, self.sexes or [""], self.morphs or [""], self.areas or [""])
        return [Group(stock, sex, area, morph) for stock, sex, morph, area in every]

    @property
    def season_lengths(self) -> list[float]:
        """In order, as shares of the year."""
        return [length / sum(self.seasons.values()) for length in self.seasons.values()] or [1.0]

    def season_at(self, time: float) -> tuple[int, float]:
        """The season that a time of year falls in, and how far through it, as a share. A boundary starts the next."""
        lengths = self.season_lengths
        starts = [0.0, *accumulate(lengths[:-1])]
        season = sum(start <= time + ROUNDING for start in starts) - 1
        share = (time - starts[season]) / lengths[season]
        return season, min(share, 1.0) if share > ROUNDING else 0.0


class Growth(Section):
    asymptotic_length: Annotated[Varying, Within(0, 1e4, above=True)]
    """L∞, the length that old fish approach. Unit: length."""
    rate: Annotated[Varying, Within(0, 10, above=True)]
    """k, how fast they approach it. Unit: per year."""
    age_at_zero_length: Annotated[Varying, Within(-20, 20)] = 0.0
    """t0, the age at which the curve gives no length. Unit: years."""
    mass_coefficient: Annotated[Varying, Within(0, 1e3, above=True)]
    """a, in mass = a × length^b. Unit: such that mass is in grams."""
    mass_exponent: Annotated[Varying, Within(1, 5)]
    """b, in the same."""


class Lengths(Section):
    """Length at age is normal about the growth curve, cut at three standard deviations, in bins of 1."""

    largest: int = Field(ge=2, le=1000)
    """The largest length that is modelled. Lengths are in bins of 1. Unit: length."""
    cv: Annotated[Varying, Within(0, 1, above=True)]
    """The coefficient of variation of length at each age."""


class Biology(Section):
    natural_mortality: Annotated[Varying, Within(0, 5, by_age=True, above=True, by_year=True)]
    """M, the instantaneous rate of death from causes other than fishing. Unit: per year."""
    maturity: Annotated[Varying, Within(0, 1, by_age=True, by_year=True)] = None
    """The share of fish that spawn. Give either this or `spawning_output`."""
    growth: Growth | None = None
    """Von Bertalanffy growth, from which mass follows: length = L∞ (1 − exp(−k (age − t0))). Give either this or
    `mass`."""
    lengths: Lengths | None = None
    """The spread of length about the growth curve, for selectivity or samples by length. It needs `growth`."""
    mass: Annotated[Varying, Within(0, 1e6, by_age=True, by_year=True)] = None
    """The mass of one fish, the same all season. Unit: kg."""
    spawning_output: Annotated[Varying, Within(0, 1e12, by_age=True, by_year=True)] = None
    """The spawning output of a thousand fish, mature or not. Unit: `spawning_unit`. Default: maturity × mass."""
    spawning_time: Annotated[Varying, Within(0, 1, by_age=True, by_year=True)] = 0.0
    """When the stock spawns. Every age must spawn in one season. It may differ by year only under continuous fishing,
    with `mass`. Unit: share of the year."""
    fishing_before_spawning: Annotated[Varying, Within(0, 1, by_age=True, by_year=True)] = None
    """The share of the spawning season's continuous fishing that comes before spawning. Default: as `spawning_time`
    implies."""
    survival_sigma: Annotated[Varying, Within(0, 3, by_age=True)] = None
    """Process error in the future: the standard deviation of the logarithm of the survivors, by the age that they
    reach."""
    survival_bias_corrected: bool = True
    """Whether that error keeps the mean of the survivors. Otherwise it keeps their median."""

    @model_validator(mode="after")
    def _has_one_of_each(self) -> Self:
        if self.maturity is None and self.spawning_output is None:
            raise InputError("maturity", "this is required")
        if self.maturity is not None and self.spawning_output is not None:
            raise ValueError("give either maturity or spawning_output, which includes it")
        if (self.growth is None) == (self.mass is None):
            raise ValueError("give either growth or mass")
        if self.lengths and not self.growth:
            raise InputError("lengths", "this needs growth")
        if not self.survival_bias_corrected and self.survival_sigma is None:
            raise InputError("survival_bias_corrected", "this has no effect without survival_sigma")
        return self


class Recruitment(Section):
    """Each Varying here differs by stock only, but for `area_shares` and `season_shares`."""

    curve: CurveName = "beverton-holt"
    """The stock-recruit curve, which gives the expected recruits from the spawning output. With "resampled", recruits
    have the level and spread of the past, so give only `break_point` and `resampled_years` for its shape."""
    unfished_spawning_biomass: Annotated[Varying, Within(0, 1e18, above=True)] = None
    """K, or B0: the spawning output with no fishing. Every curve but "resampled" needs this, `unfished_recruits` or
    both. Unit: `spawning_unit`. Default: it follows from R0."""
    unfished_recruits: Annotated[Varying, Within(0, 1e15, above=True)] = None
    """R0: the recruits of a year with no fishing. Unit: thousands. Default: it follows from K."""
    steepness: Annotated[Varying, Within(0.2, 100, above=True)] = None
    """h: the recruits at 20% of K, as a share of R0. For the Beverton-Holt, flat-topped and Ricker curves. Only the two
    Ricker curves' may pass 1."""
    z_fraction: Annotated[Varying, Within(0, 1)] = None
    """For the survival curve: the share of the young's unfished mortality that crowding causes."""
    power: Annotated[Varying, Within(0, 100, above=True)] = None
    """The shape of the curve: β of "survival", or γ of "ricker-power"."""
    break_point: Annotated[Varying, Within(0, 1e15, above=True)] = None
    """For "segmented" and "resampled": the spawning output below which recruits fall in proportion. Unit:
    `spawning_unit`."""
    resampled_years: tuple[int, int] | None = None
    """For "resampled": the first and last year whose recruits are drawn from. They must be given in `past` or an
    assessment."""
    depensation: Annotated[Varying, Within(0, 1)] = None
    """Fewer recruits for each spawner when the stock is small. At this level they are about halved. Unit: share of
    K."""
    lag: int = Field(ge=0, le=20)
    """The time from spawning until the recruits enter the first age. Unit: years."""
    sigma: Annotated[Varying, Within(0, 3)] = None
    """σR: the standard deviation of the logarithm of recruits about the curve. Default: required, but for
    "resampled"."""
    autocorrelation: Annotated[Varying, Within(-0.99, 0.99)] = 0.0
    """ρ: the correlation of one year's residual with the next."""
    bias_corrected: bool = True
    """Whether the curve gives the mean of the recruits. Otherwise it gives their median."""
    correction_sigma: Sigma | None = None
    """The σ of the bias correction exp(−σ²/2), if it is not that of the draws. Default: `sigma`."""
    area_shares: Annotated[Varying, Within(0, 1, by_year=True)] = 1.0
    """How recruits are split among the areas. Only the ratios matter. The sexes and morphs share equally, unless they
    are named. Default: equally."""
    season_shares: Annotated[Varying, Within(0, 1, by_year=True)] = None
    """How recruits are split among the seasons. Default: all enter as the year starts."""
    entry_factor: Annotated[Varying, Within(0, 100, above=True, by_year=True)] = 1.0
    """The fish that enter for each recruit, where an assessment counts recruits at another moment than the start of
    their season."""
    multiplier: Annotated[Varying, Within(0, 1e3, by_year=True)] = 1.0
    """A factor on the curve's recruits, as in a regime shift. It moves neither K nor MSY."""
    residuals: Deviations = Deviations()
    """The logarithm of each year's recruits about the curve: which are known, estimated or random. Default: all are
    random."""
    residual_sample: list[Annotated[float, Field(ge=-50, le=50)]] | None = Field(None, min_length=5, max_length=1000)
    """At least five residuals, whose smoothed shape replaces the normal distribution's. The spread is still `sigma`."""
    area_variation: Variation | None = None
    """Yearly deviations in the logarithm of each area's share of the recruits."""
    unfished_years: list[int] = []
    """Years whose recruits vary about R0, and not about the curve."""
    poor_year_chance: Fraction = 0.0
    """The chance that a future year is poor. The year after it recovers only in part."""
    poor_year_factor: Fraction = 1.0
    """The share of its recruits that a poor year keeps."""

    @model_validator(mode="after")
    def _describes_its_curve(self) -> Self:
        sizes = [name for name in SIZES if getattr(self, name) is not None]
        if self.curve == "resampled":
            idle = [*sizes, *self.model_fields_set & set(LOGNORMAL)]
            if idle:
                raise InputError(min(idle), "resampled recruits have the level and spread of the past. Leave this out")
        elif not sizes:
            raise InputError("unfished_spawning_biomass", "this is required")
        for name in SHAPES[self.curve]:
            if getattr(self, name) is None:
                raise InputError(
                    name, "this is required" + f" for {self.curve} recruitment" * (self.curve != "beverton-holt")
                )
        if self.curve in ASYMPTOTIC and (steepest := max(leaves(self.steepness), default=0)) > 1:
            raise InputError("steepness", f"must be above 0.2 and at most 1, not {steepest:g}")
        if self.correction_sigma is not None and not self.bias_corrected:
            raise InputError("correction_sigma", "this has no effect without bias_corrected")
        if self.residual_sample and max(self.residual_sample) - min(self.residual_sample) < 1e-6:
            raise InputError("residual_sample", "its values are all the same, so they give no shape")
        return self


class Start(Section):
    year: int
    """The model's first year, which must be in the history."""
    depletion: Annotated[Varying, Within(0, 2, above=True)] = 1.0
    """The spawning output in that year. Unit: share of unfished."""
    harvest_rate: Fraction | None = None
    """The harvest rate that every age met before the start, which sets the first age structure. Unit: share a year.
    Default: equilibrium under the fleets, at the rate that gives `depletion`."""
