"""The parts of fishery.toml that an operating model may override. docs/fishery-format.md lists them."""

from itertools import product
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, ValidationError, ValidatorFunctionWrapHandler, field_validator, model_validator

from hcrlab.errors import InputError
from hcrlab.fishery.assessment import Assessment
from hcrlab.fishery.fit_plan import FitPlan
from hcrlab.fishery.limits import MAX_CELLS, MAX_FLEETS, MAX_INDICES, OLDEST_AGE
from hcrlab.fishery.selectivity import Deviations, Selectivity, Variation
from hcrlab.fishery.values import Group, Name, Section, Varying, Within, of_group

Fraction = Annotated[float, Field(ge=0, le=1)]
Sigma = Annotated[float, Field(ge=0, le=3)]


class Population(Section):
    first_age: int = Field(ge=0, le=20)
    last_age: int = Field(ge=1, le=OLDEST_AGE)
    plus_group: bool = True
    stocks: list[Name] = Field(["stock"], min_length=1, max_length=10)
    sexes: list[Name] = Field([], max_length=2)
    areas: list[Name] = Field([], max_length=20)

    @model_validator(mode="after")
    def _is_sound(self) -> Self:
        if self.last_age <= self.first_age:
            raise InputError("last_age", "must be above first_age")
        if len(set(self.names)) < len(self.names):
            raise ValueError("each stock, sex and area needs a name of its own")
        if (cells := len(self.groups) * len(self.ages)) > MAX_CELLS:
            raise ValueError(f"stocks × sexes × areas × ages make {cells:,} cells, and the limit is {MAX_CELLS:,}")
        return self

    @property
    def names(self) -> list[str]:
        return [*self.stocks, *self.sexes, *self.areas]

    @property
    def ages(self) -> range:
        return range(self.first_age, self.last_age + 1)

    @property
    def groups(self) -> list[Group]:
        return [Group(*names) for names in product(self.stocks, self.sexes or [""], self.areas or [""])]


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
    natural_mortality: Annotated[Varying, Within(0, 5, by_age=True, above=True)]
    maturity: Annotated[Varying, Within(0, 1, by_age=True)]
    growth: Growth | None = None
    lengths: Lengths | None = None
    mass: Annotated[Varying, Within(0, 1e6, by_age=True)] = None  # kg, the same all year

    @model_validator(mode="after")
    def _has_one_mass(self) -> Self:
        if (self.growth is None) == (self.mass is None):
            raise ValueError("give either growth or mass")
        if self.lengths and not self.growth:
            raise InputError("lengths", "this needs growth")
        return self


class Recruitment(Section):
    """Beverton-Holt. Each Varying here differs by stock only, but for `area_shares`."""

    unfished_spawning_biomass: Annotated[Varying, Within(0, 1e10, above=True)]
    steepness: Annotated[Varying, Within(0.2, 1, above=True)]
    lag: int = Field(ge=0, le=20)  # years from spawning to the first age
    sigma: Annotated[Varying, Within(0, 3)]
    autocorrelation: Annotated[Varying, Within(-0.99, 0.99)] = 0.0
    bias_corrected: bool = True
    correction_sigma: Sigma | None = None  # the σ of the correction exp(-σ²/2), if it is not that of the draws
    area_shares: Annotated[Varying, Within(0, 1, above=True)] = 1.0
    residuals: Deviations = Deviations()
    area_variation: Variation | None = None
    unfished_years: list[int] = []  # whose recruits vary about R0, and not about the curve
    poor_year_chance: Fraction = 0.0
    poor_year_factor: Fraction = 1.0

    @model_validator(mode="after")
    def _correction_is_made(self) -> Self:
        if self.correction_sigma is not None and not self.bias_corrected:
            raise InputError("correction_sigma", "this has no effect without bias_corrected")
        return self


class Start(Section):
    year: int
    depletion: Annotated[Varying, Within(0, 2, above=True)] = 1.0
    harvest_rate: Fraction | None = None  # of every age before the start; else the stock is in equilibrium


class Fleet(Section):
    label: str
    plain_label: str = ""  # for the stakeholders' screens, if the label is jargon
    share: Fraction
    selectivity: Selectivity
    timing: Literal["continuous"] | Fraction | list[Fraction] = 0.5
    implementation_sigma: Sigma = 0.0
    price: float | None = Field(None, ge=0, le=1e6)  # per kg

    @field_validator("timing", mode="wrap")
    @classmethod
    def _is_a_timing(cls, value: object, validate: ValidatorFunctionWrapHandler) -> Any:
        try:
            return validate(value)
        except ValidationError:
            raise ValueError('must be a fraction of the year, a list of them by age, or "continuous"') from None


class Fishing(Section):
    max_harvest_rate: float = Field(0.9, gt=0, lt=1)  # of any one cell in a pulse
    max_fishing_mortality: float = Field(3.0, gt=0, le=20)  # of any one cell under continuous fishing
    implementation_correlation: Fraction = 1.0
    shortfall: Literal["shared", "in_order"] = "shared"  # what gives way when a pulse would pass the cap
    legal_size: float | None = Field(None, gt=0)
    discard_mortality: Fraction = 0.0  # of the catch below the legal size
    effort_fleets: list[Name] = []  # those whose exploitable biomass measures effort and economic performance


class Saturation(Section):
    effort: float = Field(gt=0)  # E', in tonnes for each unit of the index
    ratio: float = Field(2.0, gt=1)  # X


class Index(Section):
    """I = q X^hyperstability exp(error), with X a fleet's exploitable biomass or what a survey selects."""

    label: str
    plain_label: str = ""
    description: str = ""
    fleet: Name | None = None
    survey: Name | None = None  # indices of one survey are missed together
    selectivity: Selectivity | None = None
    where: list[Name] = []  # the stock, sex or area that it covers; by default all
    timing: Fraction = 0.5  # 1 is the start of the next year, with its recruits
    catch_taken: Fraction = 0.0  # how much of a catch at that very moment is already gone
    measures: Literal["numbers", "mass"] = "mass"
    catchability: float | None = Field(None, gt=0)
    unfished_value: float = Field(1.0, gt=0)  # sets the scale when catchability is not given
    scale_from_data: bool = True  # a real series in the history sets the catchability
    saturation: Saturation | None = None
    ended: bool = False  # it serves the fit, and is not simulated
    hyperstability: float = Field(1.0, gt=0, le=3)
    sigma: Sigma
    lag: int = Field(0, ge=0, le=10)  # years until a rule can use it

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.fleet is None) == (self.survey is None):
            raise ValueError("give either a fleet, for a catch rate, or a survey")
        if self.survey and self.selectivity is None:
            raise InputError("selectivity", "a survey needs one")
        given = self.model_fields_set
        if self.fleet and (ignored := given & {"selectivity", "timing", "catch_taken", "measures"}):
            raise InputError(min(ignored), "a catch rate takes this from its fleet")
        if self.saturation and (not self.fleet or self.hyperstability != 1):
            raise InputError("saturation", "this is for a catch rate with no hyperstability")
        if {"catchability", "unfished_value"} <= given:
            raise ValueError("give either catchability or unfished_value")
        return self


class Model(Section):
    """One operating model, whole. `checks.draft.drafted` makes one, and sees that its sections agree."""

    population: Population
    biology: Biology
    recruitment: Recruitment
    start: Start
    fishing: Fishing = Fishing()
    fleets: dict[Name, Fleet] = Field(min_length=1, max_length=MAX_FLEETS)
    indices: dict[Name, Index] = Field({}, max_length=MAX_INDICES)
    fit: FitPlan | None = None
    assessment: Assessment | None = None

    @property
    def continuous(self) -> bool:
        return any(fleet.timing == "continuous" for fleet in self.fleets.values())

    @property
    def varying_fleets(self) -> list[str]:
        return [name for name, fleet in self.fleets.items() if self.resolved(fleet.selectivity).variation]

    @property
    def spawning_sexes(self) -> list[tuple[str, str]]:
        """Each stock with each sex, if the spawning biomass counts both sexes."""
        population = self.population
        mature = {g.sex for g in population.groups if np.any(of_group(self.biology.maturity, g))}
        return list(product(population.stocks, population.sexes)) if len(mature) == 2 else []

    @property
    def sexes_differ(self) -> bool:
        """Whether any number of the biology or the fishing is given apart for the sexes, and is not the same."""

        def differs(part: object) -> bool:
            if not isinstance(part, dict):
                return False
            own = [part.get(sex) for sex in self.population.sexes]
            return any(value != own[0] for value in own) or any(map(differs, part.values()))

        return differs(self.model_dump(include={"biology", "fleets"}))

    @property
    def selectivities(self) -> dict[str, Selectivity]:
        """By the name that `like` takes."""
        fleets = {f"fleets.{name}": fleet.selectivity for name, fleet in self.fleets.items()}
        return fleets | {
            f"indices.{name}": found.selectivity for name, found in self.indices.items() if found.selectivity
        }

    def resolved(self, selectivity: Selectivity) -> Selectivity:
        """The curve that it is `like`, if any, with its own scale."""
        if selectivity.like is None:
            return selectivity
        return self.selectivities[selectivity.like].model_copy(update={"scale": selectivity.scale})

    def timing_at_age(self, fleet: Fleet) -> tuple[float, ...]:
        """When each age is caught. Continuous fishing sees the stock as it is at the start of the year."""
        if isinstance(fleet.timing, list):
            return tuple(fleet.timing)
        return (0.0 if fleet.timing == "continuous" else fleet.timing,) * len(self.population.ages)

    @property
    def pulses(self) -> list[tuple[float, ...]]:
        """The distinct timings at age, in order. Fleets with the same timing fish together."""
        return sorted({self.timing_at_age(fleet) for fleet in self.fleets.values()})
