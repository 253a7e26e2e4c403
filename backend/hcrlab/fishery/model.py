"""The parts of fishery.toml that an operating model may override. docs/fishery-format.md lists them."""

from itertools import product
from typing import Annotated, Any, Literal, Self, cast

from pydantic import (
    Field,
    ValidationError,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    field_validator,
    model_validator,
)
from pydantic_core import PydanticKnownError

from hcrlab.errors import InputError
from hcrlab.fishery.assessment import Assessment
from hcrlab.fishery.fit_plan import FitPlan
from hcrlab.fishery.limits import LONGEST_INTERVAL, MAX_DRAWS, MAX_FLEETS, MAX_INDICES
from hcrlab.fishery.periods import Future, Past
from hcrlab.fishery.production import ONE_POOL, Production
from hcrlab.fishery.selectivity import Selectivity
from hcrlab.fishery.stock import Biology, CurveName, Population, Recruitment, Start
from hcrlab.fishery.values import Fraction, Name, Section, Sigma, Varying, Within, in_group, numbers_in, years_in

Kind = Literal["biology", "selectivity"]  # which of the future's two spans of years a value follows
CURVE = "recruitment.curve"
USUAL_RELEASE_MORTALITY = 0.2  # assumed, where a fishery states none
Share = Annotated[Varying, Within(0, 1, by_age=True, by_year=True)]
Mass = Annotated[Varying, Within(0, 1e6, by_age=True, by_year=True)]  # kg
Draws = Annotated[list[float | CurveName], Field(min_length=1, max_length=MAX_DRAWS)]


class Fleet(Section):
    label: str
    plain_label: str = ""  # for the stakeholders' screens, if the label is jargon
    share: Fraction
    selectivity: Selectivity = Selectivity.model_construct()  # an age-structured model must state it
    timing: Literal["continuous"] | Fraction | list[Fraction] = 0.5  # as a share of each season
    season_shares: Annotated[Varying, Within(0, 1e12, by_year=True)] = None  # of its catch; by default as their lengths
    mass: Mass = None  # of what it lands; by default the stock's
    retention: Share = None  # of what it selects; by default it lands all
    discard_mortality: Share = 1.0  # of the rest
    discard_mass: Mass = None  # by default that of what it lands
    # The F, or harvest rate, that it keeps whenever it has no catch to seek. It then has no share of the TAC.
    bycatch_rate: Annotated[Varying, Within(0, 50, by_year=True)] = None
    implementation_sigma: Sigma = 0.0
    price: float | None = Field(None, ge=0, le=1e6)  # per kg

    @field_validator("timing", mode="wrap")
    @classmethod
    def _is_a_timing(cls, value: object, validate: ValidatorFunctionWrapHandler) -> Any:
        try:
            return validate(value)
        except ValidationError:
            raise ValueError('must be a fraction of the year, a list of them by age, or "continuous"') from None

    @model_validator(mode="after")
    def _discards_have_a_retention(self) -> Self:
        if self.retention is None and (idle := self.model_fields_set & {"discard_mortality", "discard_mass"}):
            raise InputError(min(idle), "this needs retention")
        return self

    @model_validator(mode="after")
    def _bycatch_has_no_share(self) -> Self:
        if self.bycatch_rate is not None and self.share:
            raise InputError("share", "must be 0 with a bycatch_rate, which the TAC does not change")
        return self


class Fishing(Section):
    max_harvest_rate: float = Field(0.9, gt=0, lt=1)  # of any one cell in a pulse
    max_fishing_mortality: float = Field(3.0, gt=0, le=20)  # of any one cell under continuous fishing
    implementation_correlation: Fraction = 1.0
    shortfall: Literal["shared", "in_order"] = "shared"  # what gives way when a pulse would pass the cap
    legal_size: float | None = Field(None, gt=0)
    discard_mortality: Fraction = 0.0  # of the catch below the legal size
    effort_fleets: list[Name] = []  # those whose exploitable biomass measures effort and economic performance

    @property
    def release_mortality(self) -> float:
        """Of the catch below a rule's size limit."""
        return self.discard_mortality if "discard_mortality" in self.model_fields_set else USUAL_RELEASE_MORTALITY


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
    mass: Mass = None  # of what a survey catches; by default the stock's
    catchability: float | None = Field(None, gt=0)
    unfished_value: float = Field(1.0, gt=0)  # sets the scale when catchability is not given
    scale_from_data: bool = True  # a real series in the history sets the catchability
    saturation: Saturation | None = None
    ended: bool = False  # it serves the fit, and is not simulated
    hyperstability: float = Field(1.0, gt=0, le=3)
    sigma: Sigma
    sigma_at_age: list[Sigma] | None = None  # of a survey's future count of each age, apart from the error of the whole
    lag: int = Field(0, ge=0, le=10)  # years until a rule can use it
    interval: int = Field(1, ge=1, le=LONGEST_INTERVAL)  # years between its values, counted from its last real one

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.fleet is None) == (self.survey is None):
            raise ValueError("give either a fleet, for a catch rate, or a survey")
        given = self.model_fields_set
        if self.fleet and (ignored := given & {"selectivity", "timing", "catch_taken", "measures", "mass"}):
            raise InputError(min(ignored), "a catch rate takes this from its fleet")
        if self.fleet and self.sigma_at_age is not None:
            raise InputError("sigma_at_age", "this is for a survey. A catch rate has one error, sigma")
        if self.mass is not None and self.measures == "numbers":
            raise InputError("mass", "a survey of numbers has no use for this")
        if self.saturation and (not self.fleet or self.hyperstability != 1):
            raise InputError("saturation", "this is for a catch rate with no hyperstability")
        if {"catchability", "unfished_value"} <= given:
            raise ValueError("give either catchability or unfished_value")
        return self


class Model(Section):
    """One operating model, whole. `checks.draft.drafted` makes one, and sees that its sections agree."""

    production: Production | None = None
    # Of an age-structured model. With `production`, the population is one pool and the other two are None, so code that
    # reads them must first ask.
    population: Population = Field(cast(Population, None), validate_default=True)
    biology: Biology = Field(cast(Biology, None), validate_default=True)
    recruitment: Recruitment = Field(cast(Recruitment, None), validate_default=True)
    start: Start
    fishing: Fishing = Fishing()
    fleets: dict[Name, Fleet] = Field(min_length=1, max_length=MAX_FLEETS)
    indices: dict[Name, Index] = Field({}, max_length=MAX_INDICES)
    movement: dict[Name, dict[Name, Share]] = {}  # from an area, to another: the share that goes after each season
    past: Past = Past()
    future: Future = Future()
    draws: dict[str, Draws] = {}  # by dotted key. Each future takes all its values from one place in the lists
    fit: FitPlan | None = None
    assessment: Assessment | None = None

    @field_validator("population", "biology", "recruitment", mode="wrap")
    @classmethod
    def _suits_the_structure(cls, value: object, validate: ValidatorFunctionWrapHandler, info: ValidationInfo) -> Any:
        if info.data.get("production", "broken") is None:
            if value is None:
                raise PydanticKnownError("missing")
            return validate(value)
        if value is not None:
            raise ValueError("this is for an age-structured model, and [production] makes one with no ages. Keep one")
        return ONE_POOL if info.field_name == "population" else None

    @property
    def continuous(self) -> bool:
        return any(fleet.timing == "continuous" for fleet in self.fleets.values())

    @property
    def varying_fleets(self) -> list[str]:
        return [name for name, fleet in self.fleets.items() if self.resolved(fleet.selectivity).variation]

    @property
    def errors_at_age(self) -> dict[str, list[float]]:
        """σ at age, of each survey that has it."""
        return {name: index.sigma_at_age for name, index in self.indices.items() if index.sigma_at_age}

    @property
    def discarding(self) -> bool:
        return any(fleet.retention is not None for fleet in self.fleets.values())

    @property
    def assessed_years(self) -> range:
        return range(self.start.year, self.start.year + len(self.assessment.numbers if self.assessment else ()))

    def years_of_change(self, kind: Kind) -> list[int]:
        """Those in which a value of this kind is given, in order."""
        fleets, recruitment = self.fleets.values(), self.recruitment
        values: list[Varying] = [self.biology, recruitment.area_shares, recruitment.season_shares, self.movement]
        values += [mass for fleet in fleets for mass in (fleet.mass, fleet.discard_mass)]
        values += [recruitment.entry_factor, *(index.mass for index in self.indices.values())]
        if kind == "selectivity":
            values = [
                share for fleet in fleets for share in (fleet.retention, fleet.discard_mortality, fleet.season_shares)
            ]
            values += [*self.selectivities.values(), *(fleet.bycatch_rate for fleet in fleets)]
        return self.with_assessed(years_in(*values))

    def with_assessed(self, years: list[int]) -> list[int]:
        """An assessment has its own values in each of its years, and the model's hold again after it."""
        return sorted({*years, *self.assessed_years, self.assessed_years.stop}) if self.assessment else years

    @property
    def curves(self) -> list[str]:
        """The stock-recruit curves that its futures may follow, with its own first."""
        stated = self.recruitment.curve
        return list(dict.fromkeys([*[stated] * isinstance(stated, str), *map(str, self.draws.get(CURVE, ()))]))

    @property
    def spawning_season(self) -> int:
        return self.population.season_at(min(numbers_in(self.biology.spawning_time)))[0]

    @property
    def spawns_within_season(self) -> bool:
        """Rather than as its season starts."""
        latest = self.population.season_at(max(numbers_in(self.biology.spawning_time)))
        return latest[1] > 0 or self.biology.fishing_before_spawning is not None

    @property
    def spawns_late(self) -> bool:
        """Rather than as the year starts."""
        return self.spawning_season > 0 or self.spawns_within_season

    @property
    def spawning_sexes(self) -> list[tuple[str, str]]:
        """Each stock with each sex, if the spawning biomass counts both sexes."""
        population = self.population
        if not population.sexes:
            return []
        output = self.biology.maturity if self.biology.spawning_output is None else self.biology.spawning_output
        mature = {g.sex for g in population.groups if any(numbers_in(in_group(output, g, population.seasons)))}
        return list(product(population.stocks, population.sexes)) if len(mature) == 2 else []

    @property
    def sexes_differ(self) -> bool:
        """Whether any number of the biology or the fishing is given apart for the sexes, and is not the same."""

        def differs(part: object) -> bool:
            if not isinstance(part, dict):
                return False
            by_sex = [part.get(sex) for sex in self.population.sexes]
            return any(value != by_sex[0] for value in by_sex) or any(map(differs, part.values()))

        return differs(self.model_dump(include={"biology", "fleets"}))

    @property
    def selectivities(self) -> dict[str, Selectivity]:
        """By the name that `like` takes."""
        fleets = {f"fleets.{name}": fleet.selectivity for name, fleet in self.fleets.items()}
        return fleets | {
            f"indices.{name}": index.selectivity for name, index in self.indices.items() if index.selectivity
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
