"""fishery.toml as a whole: the base model, its operating models, and how the fishery is managed."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field, TypeAdapter, ValidationInfo, WithJsonSchema, field_validator, model_validator

from hcrlab.errors import InputError, unknown
from hcrlab.fishery.assumptions import Assumptions
from hcrlab.fishery.import_report import ImportReport
from hcrlab.fishery.limits import MAX_ENTRIES, MAX_OMS
from hcrlab.fishery.model import Fleet, Index, Model
from hcrlab.fishery.stock import LOGNORMAL, SHAPES, SIZES
from hcrlab.fishery.values import SMALLEST, Fraction, Name, Section
from hcrlab.language import current_language, tr

# The forms in which one thing may be stated. Each is known by its first key.
FORMS: list[list[tuple[str, ...]]] = [
    [("mass",), ("growth", "lengths")],
    [("maturity",), ("spawning_output",)],
    [(size,) for size in SIZES],
    [("at_age",), ("like",), ("half", "width", "by", "decline", "decline_from", "bump", "shift", "tilt")],
]

Status = Literal["published", "estimated", "derived", "assumed"]
PastCatch = Literal["recorded", "estimated", "assumed"]
Share = Annotated[float, Field(ge=0, allow_inf_nan=False)]
Amount = Annotated[float, Field(ge=SMALLEST, le=1e20, allow_inf_nan=False)]
# Described as a list, since the frontend's client loses the length of a tuple in an answer.
AgeRange = Annotated[
    tuple[int, int], WithJsonSchema({"type": "array", "items": {"type": "integer"}, "minItems": 2, "maxItems": 2})
]
Point = Share | dict[Name, Amount]

POINTS = ("limit", "threshold", "target")
MOST_OVER_MSY = 5
_SHARE: TypeAdapter[float] = TypeAdapter(Share)
_AMOUNT: TypeAdapter[float] = TypeAdapter(Amount)
_AMOUNTS = TypeAdapter(dict[Name, Amount])


class Input(Section):
    """Where some of the model's numbers come from."""

    what: str
    """The numbers in question, in words."""
    status: Status
    """Whether they were taken from a publication, fitted to data, worked out from other numbers, or assumed."""
    source: str
    """The citation, or how they were arrived at."""
    keys: list[str] = []
    """The dotted keys, or the tables, that this covers; `*` stands for any name. The verdict leaves out a landed value
    whose price is assumed."""


class OperatingModelEntry(Section):
    label: str
    """Its name on screens."""
    description: str = ""
    """What sets it apart from the others."""
    weight: float = Field(1.0, gt=0, le=1e6)
    """How much it counts when results are pooled. Only the ratios of the weights matter."""
    set: Literal["reference", "robustness"] = "reference"
    """The reference set is run by default, and pooled. A robustness test is run only when it is asked for."""
    group: Name | None = None
    """A name that several models share, by which they can be chosen at once."""
    overrides: dict[str, Any] = {}
    """The keys in which it differs from the base model: any on the stock, fishing, indices, past, future, draws or fit.
    Tables are merged key by key, years too."""
    replaces: list[str] = []
    """Whole sections, such as "past", of which it takes nothing from the base model."""
    assumptions: Assumptions = Assumptions()
    """Changes to the future, such as poorer recruitment, which need no new fit."""

    @field_validator("replaces")
    @classmethod
    def _names_sections(cls, names: list[str]) -> list[str]:
        sections = [name for name in Model.model_fields if name != "assessment"]
        for name in names:
            if name not in sections:
                raise unknown("", "section", name, sections)
        return names


class Preset(Section):
    label: str
    """Its name on screens."""
    family: str
    """The kind of rule, such as "constant"."""
    parameters: dict[str, Any] = {}
    """The values of the family's parameters. Default: the family's own."""
    source: str = ""
    """Where the rule was published or agreed."""
    description: str = ""
    """A few words on what its label stands for."""
    featured: bool = False
    """Whether it is in the short menu of rules. With none featured, the first four are."""


class WorkedExample(Section):
    rule: str
    """The name of the preset that the data are for."""
    source: str
    """Where the values come from, and which of them are not real."""
    data: dict[Name, dict[Annotated[int, Field(ge=0, le=9999)], float]] = Field(max_length=MAX_ENTRIES)
    """For each series, such as an index, `catch` or `tac`: its values by year."""


class MeaningfulChange(Section):
    catch: Fraction = 0.02
    """In catch, and also in a TAC or a landed value. Unit: share of the baseline's."""
    aav: Fraction = 0.01
    """In the average annual variation of the catch (AAV). Unit: difference in AAV."""
    risk: Fraction = 0.002
    """In the headline risk. Unit: difference in probability."""
    closure: Fraction = 0.02
    """In the chance of ever being closed. Unit: difference in probability."""


class Objective(Section):
    """A statistic must be at least, or at most, a threshold: on average, or in a share of the futures."""

    label: str
    """The objective in words."""
    statistic: str
    """The key of the performance statistic that is judged."""
    at_least: float | None = None
    """The statistic must be this or more. Give either this or `at_most`. Unit: the statistic's, with shares as
    fractions."""
    at_most: float | None = None
    """The statistic must be this or less. Unit: the statistic's, with shares as fractions."""
    probability: Fraction | None = None
    """The share of replicates that must pass. Default: the mean over replicates is judged."""
    period: tuple[int, int] | None = None
    """The first and last year over which the statistic is taken. Default: all the years projected."""
    judged: Literal["pooled", "worst"] = "pooled"
    """Whether it must be met by the pooled reference set, or by the worst model in it."""

    @model_validator(mode="after")
    def _has_one_threshold(self) -> Self:
        if (self.at_least is None) == (self.at_most is None):
            raise ValueError("give either at_least or at_most")
        return self


class ReferencePoints(Section):
    """The limit, threshold and target are of spawning output, in the terms of `basis`.

    They are fractions of unfished, multiples of B_MSY, or amounts in `spawning_unit`. Amounts may be given by stock.
    """

    basis: Literal["unfished", "msy", "absolute"] = "unfished"
    """What `limit`, `threshold` and `target` are measured in: fractions of the unfished spawning output (up to 1),
    multiples of B_MSY (up to 5), or amounts in `spawning_unit`. With several stocks, amounts are a table by stock."""
    limit: Point
    """The spawning output that the stock should not fall below. Risk is measured against it. Unit: as `basis` says."""
    threshold: Point | None = None
    """A second, precautionary level, which has risk statistics of its own. Unit: as `basis` says."""
    target: Point | None = None
    """The spawning output that is aimed at. Unit: as `basis` says."""
    target_harvest_rate: Fraction | None = None
    """The harvest rate that is aimed at: catch over exploitable biomass. Unit: share a year."""
    managed_by: Literal["msy", "target"] = "msy"
    """What the Kobe plot sets the stock and the fishing against: their levels at MSY, or `target` and
    `target_harvest_rate`."""
    fbar_ages: AgeRange | None = None
    """The first and last age over which fishing mortality is averaged, as Fbar. For one stock with ages. Default: those
    selected at least half as well as the best."""
    fmsy: float | None = Field(None, gt=0, le=10)
    """The agreed F_MSY, as Fbar. Unit: per year."""
    trigger: Amount | None = None
    """MSY Btrigger: the spawning output below which fishing is to be reduced. Unit: `spawning_unit`, whatever the
    basis."""

    @property
    def levels(self) -> dict[str, Point]:
        """Those of the limit, the threshold and the target that are given."""
        return {point: level for point in POINTS if (level := getattr(self, point)) is not None}

    @property
    def limit_over_unfished(self) -> float | None:
        """None on another basis, where that share differs from model to model."""
        return self.limit if self.basis == "unfished" and isinstance(self.limit, float) else None

    @field_validator(*POINTS, mode="before")
    @classmethod
    def _suits_the_basis(cls, level: object, info: ValidationInfo) -> object:
        basis = info.data.get("basis")
        if level is None or basis is None:
            return level
        if basis == "absolute":
            return (_AMOUNTS if isinstance(level, dict) else _AMOUNT).validate_python(level)
        if isinstance(level, dict):
            raise ValueError('must be one number. Only with basis = "absolute" does each stock have its own')
        share = _SHARE.validate_python(level)
        if basis == "unfished" and share > 1:
            raise ValueError(
                f"is a fraction of unfished, so it must be at most 1, not {share:g}. For a multiple of B_MSY or an "
                'amount, set basis to "msy" or "absolute"'
            )
        if share > MOST_OVER_MSY:
            raise ValueError(
                f"is a multiple of B_MSY, such as 0.5 for half of it, so it must be at most {MOST_OVER_MSY}, not "
                f'{share:g}. For an amount, set basis to "absolute"'
            )
        return share

    @model_validator(mode="after")
    def _has_its_targets(self) -> Self:
        if self.managed_by == "target" and not (self.target and self.target_harvest_rate):
            raise InputError("managed_by", '"target" needs a target and a target_harvest_rate, both above zero')
        return self


class Management(Section):
    agreed_tacs: list[Annotated[float, Field(ge=0, le=1e9)]] = Field(min_length=1)
    """The TACs that are already set, one for each of the first projected years. A rule sets those that follow. Unit:
    t."""
    years: int = Field(20, ge=1, le=200)
    """How far a run projects, unless it says otherwise. Unit: years."""
    replicates: int = Field(200, ge=1, le=2000)
    """How many futures a run simulates for each operating model, unless it says otherwise."""
    reference_year: int
    """The year whose spawning output the future's is compared with, in `ssb_final_over_start`."""
    default_rule: str
    """The preset that is run when none is named. It is the baseline until another rule is adopted."""
    headline_risk: str | None = None
    """The key of the risk statistic that the verdict and the trade-off plot use. Default: that of the first objective
    on a risk, or else `risk_limit_years`."""
    meaningful_change: MeaningfulChange = MeaningfulChange()
    """The least changes from the baseline that a verdict calls better or worse."""
    slider_stretch: float = Field(1.0, ge=1, le=1000)
    """Sliders of catch reach this many times as far as usual."""
    currency: str = "$"
    """The symbol of the currency that prices are in."""
    length_unit: str = Field("", max_length=40)
    """The unit of the growth curve's lengths, such as "mm". It is a label, and converts nothing."""
    effort_unit: str = Field("", max_length=40)
    """What `efforts` are counted in, such as "pot lifts". Give both, or neither."""
    efforts: dict[Name, Annotated[float, Field(ge=0, le=1e15)]] = {}
    """Each fleet's effort in the last year of the history. Give it for all fleets, or for none. Unit: `effort_unit`.
    Default: effort is shown against that year's."""
    bands: list[Annotated[float, Field(gt=0, lt=1)]] = Field([0.9, 0.5], min_length=1, max_length=4)
    """The share of the replicates that each shaded band of a plot holds."""
    cpue_years: tuple[int, int] | None = None
    """The first and last year of the base with which the catch rate of `fishing.effort_fleets` is compared. Default:
    the last year of the history."""
    low_cpue: float = Field(1.0, gt=0)
    """A catch rate below this counts as low, in `risk_low_cpue`. Unit: multiple of that base."""
    most_indices: int | None = Field(None, ge=1)
    """How many indices must move one way for a TAC that moves the other to count in `tac_against_indices`. Default: no
    such statistic."""


class Definition(Model):
    format: Literal[1]
    """The version of the file format. A file with a higher one needs a newer hcrlab."""
    name: Name
    """The fishery's short name, in commands and addresses."""
    title: str
    """Its name on screens and in reports."""
    description: str = ""
    """A sentence or two about the fishery."""
    citation: str = ""
    """The publication that the model comes from."""
    caveat: str = ""
    """One line on what is assumed, shown with every result."""
    past_catch: PastCatch = "recorded"
    """What the catches in the history are. Plots say so, and Advice starts from them only if they are recorded."""
    spawning_unit: str = Field("t", min_length=1, max_length=40)
    """What spawning output is counted in, such as "billion eggs". It is a label, which `translations` may translate,
    and converts nothing."""
    labels: dict[Name, str] = {}
    """The words to show for a stock, sex or area. Default: its name."""
    glossary: dict[str, str] = Field({}, max_length=MAX_ENTRIES)
    """The meaning of each of the fishery's own abbreviations, which the screens explain."""
    translations: dict[str, dict[str, str]] = {}
    """For a language, by its code: each of the fishery's labels, as written, with its translation."""
    management: Management
    """The TACs that are already agreed, the size of a run, and how its results are judged and shown."""
    reference_points: ReferencePoints
    """The agreed levels of the stock and of fishing, against which risk and status are measured."""
    oms: dict[Name, OperatingModelEntry] = Field(min_length=1, max_length=MAX_OMS)
    """The operating models: the ways that the world might be. Each is the base model, as the other sections describe
    it, with its own overrides."""
    presets: dict[Name, Preset] = Field({}, max_length=MAX_ENTRIES)
    """Named rules to start tuning from, such as the one in use and its published rivals."""
    objectives: list[Objective] = Field([], max_length=MAX_ENTRIES)
    """What a rule must achieve. Each is a bar that one performance statistic must pass."""
    worked_example: WorkedExample | None = None
    """Data to try Advice on, such as those from which a published TAC was set."""
    inputs: list[Input] = Field([], max_length=MAX_ENTRIES)
    """Where the model's numbers come from. The dashboard shows this list, so that a reader can tell what is known from
    what is assumed."""
    imported: ImportReport | None = None
    """What an import found and did. The import writes it to `import-report.json`, and no result is worked out from
    it."""

    @field_validator("spawning_unit")
    @classmethod
    def _names_an_amount(cls, unit: str) -> str:
        """A statistic or a series in "%" or "index" is shown as a ratio."""
        if "%" in unit or unit.strip() in ("", "index"):
            raise ValueError('must name an amount, such as "t" or "billion eggs"')
        return unit

    @model_validator(mode="after")
    def _has_an_amount_for_each_stock(self) -> Self:
        stocks, points = self.population.stocks, self.reference_points
        for point, level in points.levels.items() if points.basis == "absolute" else ():
            where, named = f"reference_points.{point}", level if isinstance(level, dict) else None
            for name in named or ():
                if name not in stocks:
                    raise unknown(where, "stock", name, stocks)
            if len(stocks) != (1 if named is None else len(named)):
                example = ", ".join(f"{stock} = 1000" for stock in stocks)
                raise InputError(where, f"give an amount for each stock, as in {{ {example} }}")
        return self

    @property
    def ssb_unit(self) -> str:
        """`spawning_unit` as it is shown. "t" is a symbol, the same in every language."""
        return "t" if self.spawning_unit == "t" else self.translated(self.spawning_unit)

    def label(self, name: str) -> str:
        return self.translated(self.labels.get(name, name))

    def translated(self, words: str) -> str:
        """One of its own labels or sentences. The catalogue has those of the bundled fisheries."""
        return self.translations.get(current_language(), {}).get(words) or tr(words)

    def plain_label(self, part: Fleet | Index) -> str:
        return self.translated(part.plain_label or part.label)


def merged(base: Mapping[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    return dict(base) | {
        key: merged(base[key], value) if isinstance(value, dict) and isinstance(base.get(key), dict) else value
        for key, value in overrides.items()
    }


def without_replaced(base: Mapping[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    """Where overrides state a thing in another form, the base's form is left out, since TOML cannot unset a key."""
    replaced = {
        key
        for forms in FORMS
        for form in forms
        if overrides.get(form[0]) is not None
        for other in forms
        if other != form
        for key in other
    }
    if (curve := overrides.get("curve")) in tuple(SHAPES):
        replaced |= {key for shape in SHAPES.values() for key in shape} - set(SHAPES[curve])
        replaced |= {*SIZES, *LOGNORMAL} if curve == "resampled" else set()
    return {
        key: without_replaced(value, overrides[key])
        if isinstance(value, dict) and isinstance(overrides.get(key), dict)
        else value
        for key, value in base.items()
        if key not in replaced
    }


def structure_problems(model: Model, base: Model) -> Iterator[InputError]:
    shared = _structure(base)
    for (key, part), shape in _structure(model).items():
        if shape != shared[key, part]:
            yield InputError(key, f"an operating model cannot change {part}")


def _structure(model: Model) -> dict[tuple[str, str], object]:
    """What all operating models share, so that one rule can manage them and their results can be pooled."""
    return {
        ("population.stocks", "which stocks there are"): model.population.stocks,
        ("fishing.effort_fleets", "the effort fleets"): model.fishing.effort_fleets,
        ("fleets", "which fleets there are"): list(model.fleets),
        ("indices", "which indices there are, what takes them, or how often and how late they are reported"): [
            (name, index.fleet, index.survey, index.lag, index.interval, index.ended)
            for name, index in model.indices.items()
        ],
    }
