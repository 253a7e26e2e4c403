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
    last_age: int = Field(ge=1, le=OLDEST_AGE)
    plus_group: bool = True
    stocks: list[Name] = Field(["stock"], min_length=1, max_length=10)
    sexes: list[Name] = Field([], max_length=2)
    areas: list[Name] = Field([], max_length=20)
    # Fish of one stock that grow apart for life: growth patterns, platoons, or those that settle at different times.
    morphs: list[Name] = Field([], max_length=100)
    seasons: dict[Name, Annotated[float, Field(ge=0.001, le=1)]] = Field({}, max_length=MAX_SEASONS)  # their lengths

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
    """Length L = L∞ (1 - exp(-k (age - t0))), and mass in grams = a L^b."""

    asymptotic_length: Annotated[Varying, Within(0, 1e4, above=True)]
    rate: Annotated[Varying, Within(0, 10, above=True)]
    age_at_zero_length: Annotated[Varying, Within(-20, 20)] = 0.0
    mass_coefficient: Annotated[Varying, Within(0, 1e3, above=True)]
    mass_exponent: Annotated[Varying, Within(1, 5)]


class Lengths(Section):
    """Length at age is normal about the growth curve, cut at three standard deviations, in bins of 1."""

    largest: int = Field(ge=2, le=1000)
    cv: Annotated[Varying, Within(0, 1, above=True)]


class Biology(Section):
    natural_mortality: Annotated[Varying, Within(0, 5, by_age=True, above=True, by_year=True)]
    maturity: Annotated[Varying, Within(0, 1, by_age=True, by_year=True)] = None
    growth: Growth | None = None
    lengths: Lengths | None = None
    mass: Annotated[Varying, Within(0, 1e6, by_age=True, by_year=True)] = None  # kg, the same all season
    # Of a thousand fish, mature or not, in the fishery's spawning unit. By default it is maturity x mass.
    spawning_output: Annotated[Varying, Within(0, 1e12, by_age=True, by_year=True)] = None
    spawning_time: Annotated[Varying, Within(0, 1, by_age=True, by_year=True)] = 0.0  # as a share of the year
    # The share of the season's continuous fishing that comes before spawning, if it is not that of its time.
    fishing_before_spawning: Annotated[Varying, Within(0, 1, by_age=True, by_year=True)] = None
    survival_sigma: Annotated[Varying, Within(0, 3, by_age=True)] = None  # process error, by the age that is reached
    survival_bias_corrected: bool = True  # whether that error keeps the mean survivors, or else their median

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
    unfished_spawning_biomass: Annotated[Varying, Within(0, 1e18, above=True)] = None
    unfished_recruits: Annotated[Varying, Within(0, 1e15, above=True)] = None  # thousands; either, or both
    steepness: Annotated[Varying, Within(0.2, 100, above=True)] = None  # only Ricker's may pass 1
    z_fraction: Annotated[Varying, Within(0, 1)] = None  # of the young's unfished mortality, what crowding causes
    power: Annotated[Varying, Within(0, 100, above=True)] = None  # the survival curve's β, or the Ricker-power's γ
    break_point: Annotated[Varying, Within(0, 1e15, above=True)] = None  # the spawners below which recruits fall
    resampled_years: tuple[int, int] | None = None
    depensation: Annotated[Varying, Within(0, 1)] = None  # a share of the unfished spawners
    lag: int = Field(ge=0, le=20)  # years from spawning to the first age
    sigma: Annotated[Varying, Within(0, 3)] = None
    autocorrelation: Annotated[Varying, Within(-0.99, 0.99)] = 0.0
    bias_corrected: bool = True
    correction_sigma: Sigma | None = None  # the σ of the correction exp(-σ²/2), if it is not that of the draws
    area_shares: Annotated[Varying, Within(0, 1, by_year=True)] = 1.0
    season_shares: Annotated[Varying, Within(0, 1, by_year=True)] = None  # by default all enter as the year starts
    entry_factor: Annotated[Varying, Within(0, 100, above=True, by_year=True)] = 1.0  # fish that enter, per recruit
    multiplier: Annotated[Varying, Within(0, 1e3, by_year=True)] = 1.0  # of the curve's recruits, as in a regime
    residuals: Deviations = Deviations()
    # Random residuals have the shape of these, smoothed, in place of the normal's. Their spread is still sigma.
    residual_sample: list[Annotated[float, Field(ge=-50, le=50)]] | None = Field(None, min_length=5, max_length=1000)
    area_variation: Variation | None = None
    unfished_years: list[int] = []  # whose recruits vary about R0, and not about the curve
    poor_year_chance: Fraction = 0.0
    poor_year_factor: Fraction = 1.0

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
    depletion: Annotated[Varying, Within(0, 2, above=True)] = 1.0
    harvest_rate: Fraction | None = None  # of every age before the start; else the stock is in equilibrium
