"""The parts of fishery.toml that an operating model may override. docs/fishery-format.md lists them."""

from collections.abc import Iterator
from itertools import pairwise, product
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from hcrlab.errors import InputError, unknown
from hcrlab.fishery.values import Group, Name, Section, Varying, keys, leaves, of_group, within

Fraction = Annotated[float, Field(ge=0, le=1)]
Sigma = Annotated[float, Field(ge=0, le=3)]


class Population(Section):
    first_age: int = Field(ge=0, le=20)
    last_age: int = Field(ge=1, le=200)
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

    asymptotic_length: Annotated[Varying, within(0, 1e4, above=True)]
    rate: Annotated[Varying, within(0, 10, above=True)]
    age_at_zero_length: Annotated[Varying, within(-20, 20)] = 0.0
    mass_coefficient: Annotated[Varying, within(0, 1e3, above=True)]
    mass_exponent: Annotated[Varying, within(1, 5)]


class Biology(Section):
    natural_mortality: Annotated[Varying, within(0, 5, by_age=True, above=True)]
    maturity: Annotated[Varying, within(0, 1, by_age=True)]
    growth: Growth | None = None
    mass: Annotated[Varying, within(0, 1e6, by_age=True)] = None  # kg, the same all year

    @model_validator(mode="after")
    def _has_one_mass(self) -> Self:
        if (self.growth is None) == (self.mass is None):
            raise ValueError("give either growth or mass")
        return self


class Recruitment(Section):
    """Beverton-Holt. Each Varying here differs by stock only, but for `area_shares`."""

    unfished_spawning_biomass: Annotated[Varying, within(0, 1e10, above=True)]
    steepness: Annotated[Varying, within(0.2, 1, above=True)]
    lag: int = Field(ge=0, le=20)  # years from spawning to the first age
    sigma: Annotated[Varying, within(0, 3)]
    autocorrelation: Annotated[Varying, within(-0.99, 0.99)] = 0.0
    bias_corrected: bool = True
    area_shares: Annotated[Varying, within(0, 1, above=True)] = 1.0
    poor_year_chance: Fraction = 0.0
    poor_year_factor: Fraction = 1.0


class Start(Section):
    year: int
    depletion: Annotated[Varying, within(0, 2, above=True)] = 1.0
    harvest_rate: Fraction | None = None  # of every age before the start; else the stock is in equilibrium


class Selectivity(Section):
    at_age: Annotated[Varying, within(0, 10, by_age=True)]  # a group that is left out is not selected


class Fleet(Section):
    label: str
    share: Fraction
    selectivity: Selectivity
    timing: Literal["continuous"] | Fraction | list[Fraction] = 0.5
    implementation_sigma: Sigma = 0.0
    price: float | None = Field(None, ge=0, le=1e6)  # per kg


class Fishing(Section):
    max_harvest_rate: float = Field(0.9, gt=0, lt=1)  # of any one cell in a pulse
    max_fishing_mortality: float = Field(3.0, gt=0, le=20)  # of any one cell under continuous fishing
    implementation_correlation: Fraction = 1.0


class Index(Section):
    """I = q X^hyperstability exp(error), with X a fleet's exploitable biomass or what a survey selects."""

    label: str
    description: str = ""
    fleet: Name | None = None
    survey: Name | None = None  # indices of one survey are missed together
    selectivity: Selectivity | None = None
    timing: Fraction = 0.5  # 1 is the start of the next year, with its recruits
    catch_taken: Fraction = 0.0  # how much of a catch at that very moment is already gone
    measures: Literal["numbers", "mass"] = "mass"
    catchability: float | None = Field(None, gt=0)
    unfished_value: float = Field(1.0, gt=0)  # sets the scale when catchability is not given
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
        if {"catchability", "unfished_value"} <= given:
            raise ValueError("give either catchability or unfished_value")
        return self


class Model(Section):
    """One operating model, whole."""

    population: Population
    biology: Biology
    recruitment: Recruitment
    start: Start
    fishing: Fishing = Fishing()
    fleets: dict[Name, Fleet] = Field(min_length=1, max_length=30)
    indices: dict[Name, Index] = Field({}, max_length=50)

    @property
    def continuous(self) -> bool:
        return any(fleet.timing == "continuous" for fleet in self.fleets.values())

    def timing_at_age(self, fleet: Fleet) -> tuple[float, ...]:
        """When each age is caught. Continuous fishing sees the stock as it is at the start of the year."""
        if isinstance(fleet.timing, list):
            return tuple(fleet.timing)
        return (0.0 if fleet.timing == "continuous" else fleet.timing,) * len(self.population.ages)

    @property
    def pulses(self) -> list[tuple[float, ...]]:
        """The distinct timings at age, in order. Fleets with the same timing fish together."""
        return sorted({self.timing_at_age(fleet) for fleet in self.fleets.values()})

    @model_validator(mode="after")
    def _fleets_fit(self) -> Self:
        total = sum(fleet.share for fleet in self.fleets.values())
        if abs(total - 1) > 1e-6:
            raise InputError("fleets", f"the shares of the TAC add up to {total:g}, not 1")
        for name, fleet in self.fleets.items():
            self._check_ages(f"fleets.{name}.timing", fleet.timing)
            if self.continuous and fleet.timing != "continuous":
                raise InputError(f"fleets.{name}.timing", "either all fleets are continuous or none is")
        for earlier, later in pairwise(self.pulses):
            if any(first > second for first, second in zip(earlier, later, strict=True)):
                raise InputError("fleets", "one fleet fishes before another at some ages but after it at others")
        for name, index in self.indices.items():
            if index.fleet and index.fleet not in self.fleets:
                raise unknown(f"indices.{name}.fleet", "fleet", index.fleet, self.fleets)
        return self

    @model_validator(mode="after")
    def _values_fit_the_population(self) -> Self:
        population = self.population
        for path, value in _varying(self, ""):
            by_stock = path.startswith(("recruitment.", "start.")) and path != "recruitment.area_shares"
            allowed = population.stocks if by_stock else population.names
            for key in keys(value):
                if key not in allowed:
                    raise unknown(path, "stock" if by_stock else "stock, sex or area", key, allowed)
            for leaf in leaves(value):
                self._check_ages(path, leaf)
            for group in population.groups:
                if of_group(value, group) is None and ".selectivity." not in path:
                    raise InputError(path, f"no value is given for {' '.join(group).strip()}")
        return self

    def _check_ages(self, path: str, value: object) -> None:
        ages = self.population.ages
        if isinstance(value, list) and len(value) != len(ages):
            raise InputError(path, f"has {len(value)} values, but ages {ages[0]} to {ages[-1]} need {len(ages)}")


def _varying(section: Section, prefix: str) -> Iterator[tuple[str, Varying]]:
    """Every Varying that is set in a section or below it, with its path."""
    for name, field in (Model if isinstance(section, Model) else type(section)).model_fields.items():
        value = getattr(section, name)
        if field.annotation is Varying:
            if value is not None:
                yield prefix + name, value
        elif isinstance(value, Section):
            yield from _varying(value, f"{prefix}{name}.")
        elif isinstance(value, dict):
            for key, entry in value.items():
                yield from _varying(entry, f"{prefix}{name}.{key}.")
