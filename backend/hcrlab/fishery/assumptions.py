"""What a run, or an operating model, may assume about the world without changing the model or its fit."""

from collections.abc import Mapping
from typing import Annotated, Any, Protocol, Self

from pydantic import Field, field_validator

from hcrlab.controls import Context, Control, Tunable, Value, control
from hcrlab.errors import InputError
from hcrlab.fishery.estimates import Fitted
from hcrlab.fishery.model import Model
from hcrlab.language import listed, number, tr, tr_noop

Scale = Annotated[float, Field(ge=0, le=5)]

YEARS = ("change_from_year", "missed_survey_year")
SCALES = ("recruitment_variation", "survey_error", "cpue_error", "index_error", "implementation_error")
RELATIVE_CHANGES = (
    "implementation_bias", "unreported_catch", "catchability_trend", "recruitment_change", "mortality_change",
    "mass_change", "productivity_change", "assessment_bias",
)  # fmt: skip
# For a value above zero, and for one below it.
PHRASES = {
    "implementation_bias": (tr_noop("catches are {size} above the TAC"), tr_noop("catches are {size} below the TAC")),
    "unreported_catch": (
        tr_noop("{size} more is caught than reported"),
        tr_noop("{size} less is caught than reported"),
    ),
    "catchability_trend": (
        tr_noop("fishing gets {size} more efficient each year"),
        tr_noop("fishing gets {size} less efficient each year"),
    ),
    "recruitment_change": (tr_noop("{size} more young join the stock"), tr_noop("{size} fewer young join the stock")),
    "mortality_change": (tr_noop("natural mortality is {size} higher"), tr_noop("natural mortality is {size} lower")),
    "mass_change": (tr_noop("animals weigh {size} more"), tr_noop("animals weigh {size} less")),
    "productivity_change": (tr_noop("the stock grows {size} faster"), tr_noop("the stock grows {size} more slowly")),
    "missed_survey_chance": (tr_noop("{size} of surveys are missed"),),
}


class FisheryLike(Protocol):
    """What is read here of a `Fishery`, whose definition holds assumptions."""

    @property
    def definition(self) -> Model: ...
    @property
    def stated(self) -> Mapping[str, Model]: ...
    @property
    def context(self) -> Context: ...
    @property
    def fits(self) -> Mapping[str, Fitted]: ...


class Assumptions(Tunable):
    """The defaults leave every operating model as it is defined."""

    implementation_bias: float = control(
        0.0, "Catch above the TAC", "Every sector catches this much more than its share, and reports it.",
        group="assumptions", percent=True, slider=(-0.3, 0.5, 0.05), ge=-0.95, le=5,
    )  # fmt: skip
    unreported_catch: float = control(
        0.0, "Unreported catch", "The true catch is this much above the one that the rule is told.",
        group="assumptions", percent=True, slider=(0, 0.5, 0.05), ge=-0.95, le=5,
    )  # fmt: skip
    catchability_trend: float = control(
        0.0, "Yearly gain in fishing efficiency",
        "Catch rates, and what an effort limit catches, rise this much a year with no more fish. Surveys do not.",
        group="assumptions", percent=True, slider=(-0.05, 0.1, 0.01), ge=-0.5, le=0.5,
    )  # fmt: skip
    recruitment_change: float = control(
        0.0, "Change in recruitment", "A lasting change in the number of young from the same spawning stock.",
        group="assumptions", percent=True, slider=(-0.5, 0.5, 0.05), ge=-0.95, le=5,
    )  # fmt: skip
    mortality_change: float = control(
        0.0, "Change in natural mortality", "A lasting change in the rate of natural deaths, at every age.",
        group="assumptions", percent=True, slider=(-0.5, 0.5, 0.05), ge=-0.95, le=5,
    )  # fmt: skip
    mass_change: float = control(
        0.0, "Change in body weight", "A lasting change in what each animal weighs, at every age.",
        group="assumptions", percent=True, slider=(-0.3, 0.3, 0.05), ge=-0.95, le=5,
    )  # fmt: skip
    productivity_change: float = control(
        0.0, "Change in the stock's growth",
        "A lasting change in how fast the stock rebuilds, in a model with no ages.",
        group="assumptions", percent=True, slider=(-0.5, 0.5, 0.05), ge=-0.95, le=5,
    )  # fmt: skip
    index_autocorrelation: float = control(
        0.0, "Index errors persist",
        "The correlation of each index's error with the year before's. Its size stays the same.",
        group="assumptions", percent=True, slider=(0, 0.9, 0.05), ge=-1, le=1,
    )  # fmt: skip
    change_from_year: int | None = control(
        None, "Start these changes later", "The changes above start in this year, not in the first one projected.",
        group="assumptions", scale="future year", slider=(1, 20, 1), when_on=5, le=9999,
    )  # fmt: skip
    recruitment_variation: float = control(
        1.0, "Ups and downs in recruitment", "Scales how much the number of young varies from year to year.",
        unit="×", group="assumptions", slider=(0, 2, 0.05), ge=0, le=5,
    )  # fmt: skip
    parameter_uncertainty: float = control(
        0.0, "Uncertainty in the fit", "At 100%, each future draws its own parameters from the fit's covariance.",
        group="assumptions", percent=True, slider=(0, 1, 0.25), ge=0, le=2,
    )  # fmt: skip
    survey_error: float = control(
        1.0, "Survey error", "Scales the noise in the surveys. Zero is a perfect survey.",
        unit="×", group="assumptions", slider=(0, 2, 0.05), ge=0, le=5,
    )  # fmt: skip
    cpue_error: float = control(
        1.0, "Catch-rate error", "Scales the noise in the catch rates (CPUE).",
        unit="×", group="assumptions", slider=(0, 2, 0.05), ge=0, le=5,
    )  # fmt: skip
    index_error: dict[str, Scale] = control(
        {}, "{} error", "Scales the noise in this one index.",
        unit="×", group="assumptions", each="index", slider=(0, 3, 0.05),
    )  # fmt: skip
    missed_survey_chance: float = control(
        0.0, "Chance of missing a survey", "In each future year, each survey may not take place.",
        group="assumptions", percent=True, slider=(0, 1, 0.05), ge=0, le=1,
    )  # fmt: skip
    missed_survey_year: int | None = control(
        None, "Miss the surveys of one year", "No survey takes place in this year, in any future.",
        group="assumptions", scale="future year", slider=(1, 20, 1), when_on=3, le=9999,
    )  # fmt: skip
    assessment_bias: float = control(
        0.0, "Assessment bias", "For rules on a simulated assessment: how far it overstates the stock. Assumed.",
        group="assumptions", percent=True, slider=(-0.5, 0.5, 0.05), ge=-0.95, le=5,
    )  # fmt: skip
    assessment_error: float = control(
        0.2, "Assessment error", "For those rules: the standard deviation of its logarithm. Assumed.",
        group="assumptions", slider=(0, 0.6, 0.05), ge=0, le=2,
    )  # fmt: skip
    assessment_autocorrelation: float = control(
        0.7, "Assessment errors persist", "For those rules: each year's correlation with the next. Assumed.",
        group="assumptions", percent=True, slider=(0, 1, 0.05), ge=0, le=1,
    )  # fmt: skip
    implementation_error: dict[str, Scale] = control(
        {}, "{} over- and under-catch", "Scales how far {} lands from its share of the TAC.",
        unit="×", group="assumptions", each="fleet", slider=(0, 3, 0.05),
    )  # fmt: skip
    sector_correlation: float | None = control(
        None, "Sectors miss together", "At 100% all go over, or under, their shares in the same years.",
        group="assumptions", percent=True, slider=(0, 1, 0.05), ge=0, le=1,
    )  # fmt: skip
    effort_error: float = control(
        0.1, "Error in effort limits",
        "For rules that limit effort: the standard deviation of the logarithm of what it kills. Assumed.",
        group="assumptions", slider=(0, 0.5, 0.05), ge=0, le=2,
    )  # fmt: skip
    release_mortality: float | None = control(
        None, "Undersized animals that die", "For rules with a size limit: the share of those put back that die.",
        group="assumptions", percent=True, slider=(0, 1, 0.05), ge=0, le=1,
    )  # fmt: skip
    length_sample: float = control(
        100.0, "Animals measured each year", "For rules on mean length: the effective size of the sample. Assumed.",
        group="assumptions", slider=(10, 1000, 10), gt=0, le=1e12,
    )  # fmt: skip
    price: dict[str, Annotated[float, Field(ge=0, le=1e6)]] = control(
        {}, "{} price", "What {} is paid. It changes only the value of the catch.",
        unit="per kg", group="assumptions", each="fleet", slider=(0, 150, 1),
    )  # fmt: skip

    @field_validator("*", mode="before")
    @classmethod
    def _is_no_switch(cls, value: object) -> object:
        """In a model's file, `true` would otherwise pass for 100%."""
        if isinstance(value, bool):
            raise ValueError(tr("true and false are not values of this parameter"))
        return value

    def check(self, context: Context) -> None:
        super().check(context)
        for key in YEARS:
            if (year := getattr(self, key)) is not None and year <= context.last_year:
                raise InputError(key, tr("must be after {year}, the last past year", year=context.last_year))

    def require_effect_in(self, fishery: FisheryLike) -> None:
        """Raise InputError for a change to something that the fishery does not have."""
        for key in sorted(self.changes().keys() - Assumptions().shown(fishery).keys()):
            raise InputError(key, tr("this has no effect in this fishery"))

    def first_changed(self, future: range) -> int:
        """The first year in which the lasting changes act. An operating model's may be after the last one projected."""
        return future.start if self.change_from_year is None else self.change_from_year

    def on_top_of(self, model: Self) -> Self:
        """A run's assumptions added to an operating model's. Factors and chances compound; otherwise the run's win."""
        combined: dict[str, Any] = {}
        for name, field in type(self).model_fields.items():
            below, above = getattr(model, name), getattr(self, name)
            if field.default in (below, above):
                combined[name] = below if above == field.default else above
            elif name in RELATIVE_CHANGES:
                combined[name] = (1 + below) * (1 + above) - 1
            elif name == "missed_survey_chance":
                combined[name] = 1 - (1 - below) * (1 - above)
            elif isinstance(above, dict):
                scaled = {entry: below[entry] * above[entry] for entry in below.keys() & above.keys()}
                combined[name] = below | above | (scaled if name in SCALES else {})
            else:
                combined[name] = below * above if name in SCALES else above
        return self.model_copy(update=combined)

    def changes(self) -> dict[str, Value]:
        usual = Assumptions().flat()
        return {key: value for key, value in self.flat().items() if value != usual.get(key)}

    def in_words(self, context: Context) -> str:
        """The changes as a stakeholder reads them; empty if there are none."""
        if not (changes := self.changes()):
            return ""
        controls = {control.key: control for control in self.controls(context)}
        return listed(_phrase(controls[key], float(value or 0)) for key, value in changes.items())

    def shown(self, fishery: FisheryLike) -> dict[str, Value]:
        """The value of each control that applies to the fishery, with its own values filled in."""
        model, context = fishery.definition, fishery.context
        defaults: dict[str, Value] = {"sector_correlation": model.fishing.implementation_correlation}
        defaults["release_mortality"] = model.fishing.release_mortality
        defaults |= {f"index_error.{name}": 1.0 for name in context.indices}
        for name, fleet in model.fleets.items():
            defaults[f"implementation_error.{name}"] = 1.0
            if fleet.price is not None:
                defaults[f"price.{name}"] = fleet.price
        idle = {"release_mortality", "length_sample"} if context.largest_length is None else set()
        if all(fit.recruitment_only or fit.posterior for fit in fishery.fits.values()):
            idle.add("parameter_uncertainty")
        pooled = [stated.production is not None for stated in fishery.stated.values()]
        if all(pooled):
            idle |= {"recruitment_change", "mortality_change", "mass_change"}
        if not any(pooled):
            idle.add("productivity_change")
        if not context.surveys:
            idle |= {"survey_error", "missed_survey_chance", "missed_survey_year"}
        if len(context.surveys) == len(context.indices):
            idle.add("cpue_error")
        erring = [name for name, fleet in model.fleets.items() if fleet.implementation_sigma]
        idle |= {f"implementation_error.{name}" for name in model.fleets if name not in erring}
        if len(erring) < 2:
            idle.add("sector_correlation")
        given = {key: value for key, value in self.flat().items() if value is not None or key not in defaults}
        return {key: value for key, value in (defaults | given).items() if key not in idle}


def _phrase(control: Control, value: float) -> str:
    if control.key in PHRASES:
        return tr(PHRASES[control.key][value < 0], size=_percent(abs(value)))
    if control.key == "change_from_year":
        return tr("the changes start in {year}", year=int(value))
    if control.key == "missed_survey_year":
        return tr("the surveys of {year} are missed", year=int(value))
    amount = _percent(value) if control.percent else f"{number(value)} {control.unit}".strip()
    return tr("“{setting}” is {value}", setting=control.label, value=amount)


def _percent(share: float) -> str:
    decimals = len(f"{100 * share:.4f}".rstrip("0").partition(".")[2])
    return number(share, f".{decimals}%")
