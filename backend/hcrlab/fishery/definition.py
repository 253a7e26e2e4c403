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
    status: Status
    source: str
    keys: list[str] = []  # the parts of fishery.toml, or the tables, that this covers


class OperatingModelEntry(Section):
    label: str
    description: str = ""
    weight: float = Field(1.0, gt=0, le=1e6)
    set: Literal["reference", "robustness"] = "reference"
    group: Name | None = None  # a name for several models at once
    overrides: dict[str, Any] = {}
    replaces: list[str] = []  # the sections of which it takes nothing from the base model
    assumptions: Assumptions = Assumptions()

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
    family: str
    parameters: dict[str, Any] = {}
    source: str = ""
    description: str = ""  # a few words on what its label stands for
    featured: bool = False  # one of the fishery's few main rules; with none marked, the first few are


class WorkedExample(Section):
    """Data to try Advice on, such as those of a published TAC."""

    rule: str
    source: str  # where the values come from, and which of them are not real
    data: dict[Name, dict[Annotated[int, Field(ge=0, le=9999)], float]] = Field(max_length=MAX_ENTRIES)  # by year


class MeaningfulChange(Section):
    """The least change from the baseline that a verdict calls better or worse."""

    catch: Fraction = 0.02  # as a share of the baseline's; it serves for TACs and values too
    aav: Fraction = 0.01
    risk: Fraction = 0.002
    closure: Fraction = 0.02  # in the chance of ever being closed


class Objective(Section):
    """A statistic must be at least, or at most, a threshold: on average, or in a share of the futures."""

    label: str
    statistic: str
    at_least: float | None = None
    at_most: float | None = None
    probability: Fraction | None = None
    period: tuple[int, int] | None = None  # by default, all the years projected
    judged: Literal["pooled", "worst"] = "pooled"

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
    limit: Point
    threshold: Point | None = None
    target: Point | None = None
    target_harvest_rate: Fraction | None = None
    managed_by: Literal["msy", "target"] = "msy"  # what the Kobe plot sets the stock and the fishing against
    fbar_ages: AgeRange | None = None  # the first and last that F is averaged over; by default the well selected
    fmsy: float | None = Field(None, gt=0, le=10)  # as Fbar
    trigger: Amount | None = None  # MSY Btrigger, in `spawning_unit` whatever the basis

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
    agreed_tacs: list[Annotated[float, Field(ge=0, le=1e9)]] = Field(min_length=1)  # of the first years
    years: int = Field(20, ge=1, le=200)
    replicates: int = Field(200, ge=1, le=2000)
    reference_year: int
    default_rule: str
    headline_risk: str | None = None  # by default that of the first objective on a risk
    meaningful_change: MeaningfulChange = MeaningfulChange()
    slider_stretch: float = Field(1.0, ge=1, le=1000)  # sliders of catch reach this many times as far as usual
    currency: str = "$"
    length_unit: str = Field("", max_length=40)  # of the growth curve, such as "mm"
    effort_unit: str = Field("", max_length=40)  # such as "pot lifts"
    efforts: dict[Name, Annotated[float, Field(ge=0, le=1e15)]] = {}  # by fleet, in the last year of the history
    bands: list[Annotated[float, Field(gt=0, lt=1)]] = Field([0.9, 0.5], min_length=1, max_length=4)
    cpue_years: tuple[int, int] | None = None  # the base of the effort fleets' catch rate
    low_cpue: float = Field(1.0, gt=0)  # times that base
    most_indices: int | None = Field(None, ge=1)  # how many must agree for a TAC to count as moving against them


class Definition(Model):
    format: Literal[1]
    name: Name
    title: str
    description: str = ""
    citation: str = ""
    caveat: str = ""  # one line on what is assumed, shown with every result
    past_catch: PastCatch = "recorded"
    spawning_unit: str = Field("t", min_length=1, max_length=40)  # of spawning output, such as "billion eggs"
    labels: dict[Name, str] = {}  # for stocks, sexes and areas
    glossary: dict[str, str] = Field({}, max_length=MAX_ENTRIES)  # its own abbreviations, with their meanings
    translations: dict[str, dict[str, str]] = {}  # by language: each of its labels, and the translation
    management: Management
    reference_points: ReferencePoints
    oms: dict[Name, OperatingModelEntry] = Field(min_length=1, max_length=MAX_OMS)
    presets: dict[Name, Preset] = Field({}, max_length=MAX_ENTRIES)
    objectives: list[Objective] = Field([], max_length=MAX_ENTRIES)
    worked_example: WorkedExample | None = None
    inputs: list[Input] = Field([], max_length=MAX_ENTRIES)
    imported: ImportReport | None = None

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
