"""The parts of fishery.toml that an operating model may override. docs/fishery-keys.md lists them."""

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
    """Its name on screens and in reports."""
    plain_label: str = ""
    """Its name on the stakeholders' screens, if the label is jargon. Default: the label."""
    share: Fraction
    """Its share of the TAC. The fleets' shares add up to 1."""
    selectivity: Selectivity = Selectivity.model_construct()
    """Which ages or lengths it catches. Default: required with ages."""
    timing: Literal["continuous"] | Fraction | list[Fraction] = 0.5
    """When it takes its catch, in one pulse; or a list with a time for each age; or "continuous", for fishing all
    through each season. Either all fleets are continuous or none is. Unit: share of each season."""
    season_shares: Annotated[Varying, Within(0, 1e12, by_year=True)] = None
    """How its catch is spread over the seasons. Only the ratios matter. Default: as the seasons' lengths."""
    mass: Mass = None
    """The mass of one fish that it lands. Unit: kg. Default: the stock's."""
    retention: Share = None
    """The share that it lands of the fish that it selects. The rest are discarded. It cannot go with a legal size, or
    with `shortfall = "in_order"`. Default: it lands all."""
    discard_mortality: Share = 1.0
    """The share of its discards that die. It needs `retention`."""
    discard_mass: Mass = None
    """The mass of one fish that it discards. It needs `retention`. Unit: kg. Default: that of what it lands."""
    bycatch_rate: Annotated[Varying, Within(0, 50, by_year=True)] = None
    """The fishing mortality, or for a pulse the harvest rate, that it keeps whenever it has no catch to seek. Its
    `share` must be 0, and its catch comes on top of the TAC. It cannot go with `shortfall = "in_order"`."""
    implementation_sigma: Sigma = 0.0
    """Implementation error: the standard deviation of the logarithm of its catch about its share of the TAC."""
    price: float | None = Field(None, ge=0, le=1e6)
    """What it is paid. This changes only the value of the catch. Unit: `management.currency` per kg."""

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
    max_harvest_rate: float = Field(0.9, gt=0, lt=1)
    """The largest share of any one cell that a pulse of fishing can take. Beyond it the catch falls short."""
    max_fishing_mortality: float = Field(3.0, gt=0, le=20)
    """Under continuous fishing, the most fishing mortality that any one cell can meet in a season. Beyond it the catch
    falls short. Unit: F × the season's length."""
    implementation_correlation: Fraction = 1.0
    """The correlation of the fleets' implementation errors. At 1, all go over or under their shares in the same
    years."""
    shortfall: Literal["shared", "in_order"] = "shared"
    """What gives way when a pulse would pass `max_harvest_rate`: its fleets are all cut in proportion, or each in order
    fishes what the earlier ones left."""
    legal_size: float | None = Field(None, gt=0)
    """The length below which nothing is landed. Every fleet's selectivity must then be by length, with no `shift` or
    `tilt`. Unit: length."""
    discard_mortality: Fraction = 0.0
    """The share that dies of the catch below the legal size. If it is left out, a rule's own size limit assumes 0.2."""
    effort_fleets: list[Name] = []
    """The fleets whose exploitable biomass is used for the statistics of effort, catch rate and economic
    performance."""

    @property
    def release_mortality(self) -> float:
        """Of the catch below a rule's size limit."""
        return self.discard_mortality if "discard_mortality" in self.model_fields_set else USUAL_RELEASE_MORTALITY


class Saturation(Section):
    effort: float = Field(gt=0)
    """The effort, E', above which catchability starts to fall. Unit: t for each unit of the index."""
    ratio: float = Field(2.0, gt=1)
    """From this many times E' on, more effort E catches no more: catchability is q E'/E."""


class Index(Section):
    """I = q X^hyperstability exp(error), with X a fleet's exploitable biomass or what a survey selects."""

    label: str
    """Its name on screens and in reports."""
    plain_label: str = ""
    """Its name on the stakeholders' screens, if the label is jargon. Default: the label."""
    description: str = ""
    """A sentence on what it is, shown as the help of its slider."""
    fleet: Name | None = None
    """For a catch rate: the fleet whose exploitable biomass it follows. Give either this or `survey`."""
    survey: Name | None = None
    """For a survey: any name. Indices of one survey are missed together."""
    selectivity: Selectivity | None = None
    """Which ages or lengths a survey catches. Default: required for a survey, with ages."""
    where: list[Name] = []
    """The stocks, sexes or areas that it covers. Default: all."""
    timing: Fraction = 0.5
    """When a survey takes place. 1 is the start of the next year, with its recruits. Unit: share of the year."""
    catch_taken: Fraction = 0.0
    """The share that is already gone of a catch taken at the very moment of the survey."""
    measures: Literal["numbers", "mass"] = "mass"
    """Whether a survey counts the fish or weighs them."""
    mass: Mass = None
    """The mass of one fish that a survey catches. Unit: kg. Default: the stock's."""
    catchability: float | None = Field(None, gt=0)
    """q, which turns abundance into the index. Give either this or `unfished_value`. Unit: index per t, or per thousand
    fish."""
    unfished_value: float = Field(1.0, gt=0)
    """What the index reads when the stock is unfished. It sets the scale where neither `catchability` nor a real series
    does. Unit: the index's."""
    scale_from_data: bool = True
    """Whether a real series in the history sets the catchability, so that simulated values continue it."""
    saturation: Saturation | None = None
    """For a catch rate with no hyperstability: its catchability falls when much gear competes."""
    ended: bool = False
    """Whether it is no longer collected. It then serves the fit, and is not simulated."""
    hyperstability: float = Field(1.0, gt=0, le=3)
    """The power of abundance that the index follows. At 1 it is in proportion; below 1 it falls more slowly than the
    stock."""
    sigma: Sigma
    """Observation error: the standard deviation of the index's logarithm. A fit may estimate it afresh."""
    sigma_at_age: list[Sigma] | None = None
    """For each age, the standard deviation of the logarithm of a survey's future count, apart from the error of the
    whole."""
    lag: int = Field(0, ge=0, le=10)
    """The delay until a rule can use a value. At 0, this year's value informs next year's TAC. Unit: years."""
    interval: int = Field(1, ge=1, le=LONGEST_INTERVAL)
    """The time between its values, counted from its last real one. Unit: years."""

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
    """A surplus-production model: one pool of biomass, with no ages. It takes the place of `population`, `biology` and
    `recruitment`."""
    # Of an age-structured model. With `production`, the population is one pool and the other two are None, so code that
    # reads them must first ask.
    population: Population = Field(cast(Population, None), validate_default=True)
    """How an age-structured population is divided. A cell is one age of one stock, sex, morph and area."""
    biology: Biology = Field(cast(Biology, None), validate_default=True)
    """How the fish die, grow and mature."""
    recruitment: Recruitment = Field(cast(Recruitment, None), validate_default=True)
    """How many young join the stock each year: a stock-recruit curve, and the variation about it."""
    start: Start
    """The state of the stock in the model's first year."""
    fishing: Fishing = Fishing()
    """What holds for all the fleets."""
    fleets: dict[Name, Fleet] = Field(min_length=1, max_length=MAX_FLEETS)
    """The fleets, or sectors, that share the TAC. Each has a column of catches in the history."""
    indices: dict[Name, Index] = Field({}, max_length=MAX_INDICES)
    """The indices of abundance that a rule may see: surveys, and catch rates (CPUE)."""
    movement: dict[Name, dict[Name, Share]] = {}
    """The share of the fish in one area that goes to another after each season. What is left out stays."""
    past: Past = Past()
    """What an assessment has settled, in place of a simulated past. Each value stands under its year, and holds in that
    year alone."""
    future: Future = Future()
    """The past years on which the future's biology and selectivity are modelled. Without it, the last values go on."""
    draws: dict[str, Draws] = {}
    """Values for a dotted key, such as "recruitment.steepness", "recruitment.curve" or "past.numbers.2020.3" (the
    fourth age). All the lists have one length, and each replicate takes its values from one place in them, chosen at
    random."""
    fit: FitPlan | None = None
    """What `hcrlab fit` estimates, and from which data."""
    assessment: Assessment | None = None
    """An existing assessment, which stands in for a fit. It is read from `assessment.csv`. Each key has a row for each
    year from the model's start, with a number for each age."""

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
