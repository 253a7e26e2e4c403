"""What every rule has: the shared limits, and one function from observations to advice."""

from abc import abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Literal, NamedTuple, Self, cast

from pydantic import Field, model_validator

from hcrlab.arrays import Bools, Floats
from hcrlab.controls import Context, control
from hcrlab.errors import InputError, unknown
from hcrlab.language import tr, tr_noop
from hcrlab.rules.observations import EFFORT, ESTIMATES, MEAN_LENGTH, Observations
from hcrlab.rules.sectors import MAX_EFFORT, SectorMeasures, of_effort

MAX_TONNES = 1e9
A_YEAR, PERCENT_A_YEAR, OF_UNFISHED = tr_noop("a year"), tr_noop("% a year"), tr_noop("% of unfished")
RESPONDING: dict[str, list[str]] = {"exception_cut": [], "exception_raise": []}


def is_above(lower: str, low: float, upper: str, high: float) -> InputError:
    """The error for two parameters that are out of order."""
    problem = tr("{low:g} is above {upper}, {high:g}. Lower one or raise the other", low=low, upper=upper, high=high)
    return InputError(lower, problem)


class Step(NamedTuple):
    """One line of a rule's working, which Advice shows so that a TAC can be checked by hand."""

    label: str
    """What the number is."""
    value: Floats
    """The number, (replicate)."""
    unit: str = ""
    """A symbol, such as "t" or "%", or a message of the catalogue."""


class Need(NamedTuple):
    """Data that a rule uses, so that real advice can say what a table lacks, and draw what was made of it."""

    series: str
    """An index's name, "catch", "tac", "effort", "mean_length", or an estimate from an assessment."""
    years: int | range
    """The latest so many years, as far as the series has been reported; or a range of calendar years."""
    use: Literal["level", "log trend", "raw trend"] = "level"
    """Whether the rule takes its level, or a trend through its logarithms or its values."""
    onward: bool = False
    """Whether, beyond a range of years, every later one is used too."""
    by_values: bool = False
    """Whether a number of years counts only those that have a value."""
    as_late_as: str = ""
    """An index's name, if this series is used only as far as that has been reported."""

    @classmethod
    def since(cls, series: str, first: int, context: Context) -> Self:
        """The need of a `series` in every year from `first` on. `context` is the fishery's."""
        return cls(series, range(first, context.last_year + 1), onward=True)


class Sketch(NamedTuple):
    """A rule's own diagram: its TAC before the limits, as a percentage of what `up` says, or else in tonnes."""

    across: str
    x: Floats
    up: str | None
    y: Floats
    title: str = ""  # with these two, it is of something else, on a scale of about 1
    finding: str = ""


Working = Callable[[], Iterable[Step]]  # called only when someone asks to see it


@dataclass(slots=True)
class Advice:
    """What `Rule.advise` returns: a rule's answer before the limits. Each array is (replicate)."""

    tac: Floats | None = None
    """Next year's TAC. NaN where the data allow no advice: the last TAC is then kept, and counted."""
    incomplete: Bools | None = None
    """Where some of the data that the rule uses were missing."""
    closed: Bools | None = None
    """Where the rule closes the fishery, whatever the limits."""
    failed: Bools | None = None
    """Where a model that the rule fits could not be fitted."""
    working: Working = tuple
    """A function that gives the `Step`s of the working. It is called only when someone asks to see them."""
    effort: Floats | None = None
    """In place of `tac`, if the rule `sets_effort`: 1 is the effort of the history's last year."""
    limited_from: Floats | None = None
    """What a change is measured from, if not the last TAC. Zero lifts the limits on change."""

    @property
    def amount(self) -> Floats:
        """Whichever of the two was given."""
        return cast(Floats, self.tac if self.effort is None else self.effort)


class Rule(SectorMeasures):
    """A harvest control rule, with the values of its parameters, which cannot be changed in place.

    `Fishery.rule` gives one. A new family is a subclass: it sets `family` and `title`, declares its parameters with
    `control`, and writes `advise` and `in_words`.
    """

    family: ClassVar[str]
    """The family's key, such as "constant"."""
    title: ClassVar[str]
    """Its name on screens."""
    reference_only: ClassVar[bool] = False
    """Whether it knows what no real fishery can, so that it can set no real TAC."""
    slow: ClassVar[bool] = False
    """Whether it fits a model at each decision, so that a projection takes seconds."""
    needs_ages: ClassVar[bool] = False
    """Whether it is shown an assessment by age, as `Observations.at_age`."""

    max_tac: float | None = control(
        None, "Highest TAC", "The TAC never goes above this cap.",
        unit="t", group="limits", slider=(0, 2, 0.005), scale="catch", when_on=1, ge=0, le=MAX_TONNES,
    )  # fmt: skip
    min_tac: float | None = control(
        None, "Lowest TAC", "Only the survey trigger or a closure takes the TAC below this floor.",
        unit="t", group="limits", slider=(0, 1, 0.005), scale="catch", when_on=0.25, ge=0, le=MAX_TONNES,
    )  # fmt: skip
    max_increase: float | None = control(
        None, "Largest rise", "The most that the TAC may go up from one year to the next.",
        group="limits", slider=(0, 0.5, 0.01), percent=True, when_on=0.15, ge=0, le=100,
    )  # fmt: skip
    max_decrease: float | None = control(
        None, "Largest cut", "The most that the TAC may come down from one year to the next.",
        group="limits", slider=(0, 0.5, 0.01), percent=True, when_on=0.15, ge=0, le=1,
    )  # fmt: skip
    dead_band: float | None = control(
        None, "Ignore small changes", "A change smaller than this leaves the TAC as it is (a dead band).",
        group="limits", slider=(0, 0.25, 0.01), percent=True, when_on=0.05, ge=0, le=1,
    )  # fmt: skip
    survey_trigger: float | None = control(
        None, "Start cutting below", "Below this survey value the TAC falls in a straight line to zero.",
        unit="index", group="trigger", slider=(0, 3, 0.05), when_on=1.25, ge=0, le=1e15,
    )  # fmt: skip
    survey_limit: float | None = control(
        None, "Close the fishery below", "Below this survey value the next year's TAC is zero.",
        unit="index", group="trigger", slider=(0, 3, 0.05), when_on=0.8, ge=0, le=1e15,
    )  # fmt: skip
    survey_index: str | None = control(
        None, "Index to watch", "Its latest value is compared with the two levels above.",
        group="trigger", choices="index", needs={"survey_trigger": [], "survey_limit": []},
    )  # fmt: skip
    closure_status: float | None = control(
        None, "Close after two low years in three",
        "The TAC is zero when two of the last three assessments put the stock below this share of unfished.",
        group="trigger", slider=(0, 0.6, 0.01), scale="limit", percent=True, when_on=1, ge=0, le=1,
    )  # fmt: skip

    interval: int | None = control(
        None, "Set the TAC every", "In the years between, the TAC stays as it is, whatever the data show.",
        unit="years", group="timing", slider=(2, 10, 1), when_on=2, ge=1, le=50,
    )  # fmt: skip
    interval_from: int | None = control(
        None, "Counting from", "A year for which the TAC is set.",
        group="timing", scale="future year", slider=(1, 10, 1), needs={"interval": []}, ge=0, le=9999,
    )  # fmt: skip
    missing_cut: float | None = control(
        None, "Cut when data are missing",
        "In a year that brings no value of an index that the rule uses. It overrides the limits.",
        group="timing", slider=(0, 0.5, 0.01), percent=True, when_on=0.1, ge=0, le=1,
    )  # fmt: skip
    lags: dict[str, Annotated[int, Field(ge=0, le=10)]] = control(
        {}, "{}: extra delay", "Years until the rule can use it, beyond the fishery's own.",
        unit="years", group="timing", each="index", slider=(0, 3, 1),
    )  # fmt: skip
    exception_cut: float | None = control(
        None, "Cut if far below", "When the index is below the range that simulations predict. 100% is a closure.",
        group="exceptions", slider=(0, 1, 0.05), percent=True, when_on=0.2, ge=0, le=1,
    )  # fmt: skip
    exception_raise: float | None = control(
        None, "Raise if far above", "When the index is above that range. The cap still holds.",
        group="exceptions", slider=(0, 0.5, 0.05), percent=True, when_on=0.1, ge=0, le=10,
    )  # fmt: skip
    exception_index: str | None = control(
        None, "Index to check", "Its newest value is set against the range.",
        group="exceptions", choices="index", needs=RESPONDING,
    )  # fmt: skip
    exception_range: float = control(
        0.9, "The range holds", "The share of simulated futures within it, under this rule without its response.",
        group="exceptions", slider=(0.5, 0.99, 0.01), percent=True, needs=RESPONDING, ge=0.5, le=0.999,
    )  # fmt: skip

    @model_validator(mode="after")
    def _limits_are_in_order(self) -> Self:
        for lower, upper in (("min_tac", "max_tac"), ("survey_limit", "survey_trigger")):
            low, high = getattr(self, lower), getattr(self, upper)
            if low is not None and high is not None and low > high:
                raise is_above(lower, low, upper, high)
        return self

    @classmethod
    def defaults(cls, context: Context) -> dict[str, Any]:
        """Starting values, by key, of the parameters that depend on the fishery, as told by its `context`."""
        first = next(iter(context.indices), None)
        return {"survey_index": first, "exception_index": first, "interval_from": context.first_advice_year}

    def check(self, context: Context) -> None:
        """Raise `InputError` if a parameter does not fit the fishery of this `context`."""
        if self.needs_ages and not context.assessable:
            problem = tr(
                "{rule} needs an assessment by age: one stock, with the same ages and one season in every model",
                rule=tr(self.title),
            )
            raise InputError("rule", problem)
        super().check(context)
        if self.survey_index is None and self.has_effect("survey_index"):
            raise InputError("survey_index", tr("name the index that the trigger and the closure watch"))
        if self.exception_index is None and self.has_effect("exception_index"):
            raise InputError("exception_index", tr("name the index that is checked for exceptional circumstances"))
        of_a_tac = () if self.has_tac else ("tac_shares", "carry_over", "borrowing", "effort_only")
        for name in (name for name in of_a_tac if getattr(self, name)):
            problem = tr("this has no effect, since the rule sets no TAC. “Highest TAC” would give it one")
            raise InputError(name.replace("effort_only", "limited_by"), problem)
        if self.sets_effort and self.min_tac is not None:
            raise InputError("min_tac", tr("this has no effect in a rule that sets effort"))
        known = ("catch", self.sets, "tac", *context.indices, *ESTIMATES, MEAN_LENGTH)
        for need in self.needs(context):
            if not self.reference_only and need.series not in known:
                raise unknown("rule", "series", need.series, context.indices)

    @property
    def sets(self) -> str:
        """The series of what it sets."""
        return EFFORT if self.sets_effort else "tac"

    @property
    def has_tac(self) -> bool:
        """Beside an effort limit that a rule sets, `max_tac` is a constant TAC."""
        return not self.sets_effort or self.max_tac is not None

    @property
    def bounds(self) -> tuple[float, float]:
        """The floor and the cap on what it sets. There is always a cap, or a rule that compounds could overflow."""
        if self.sets_effort:
            return 0.0, float(MAX_EFFORT)
        return float(self.min_tac or 0), float(MAX_TONNES if self.max_tac is None else self.max_tac)

    def worded(self, words: str) -> str:
        """Words on the TAC, as they apply to what this rule sets."""
        return of_effort(words) if self.sets_effort else words

    def step(self, label: str, amount: Floats) -> Step:
        """A line of the working, whose label speaks of the TAC, in the words and unit of what this rule sets."""
        return Step(self.worded(label), 100 * amount, "%") if self.sets_effort else Step(label, amount, "t")

    def require_real(self) -> None:
        if self.reference_only:
            problem = tr(
                "{rule} knows the true stock, so it is only for scale, and cannot be adopted", rule=tr(self.title)
            )
            raise InputError("rule", problem)

    def needs(self, context: Context) -> Iterable[Need]:
        """The data that `advise` uses in the fishery of this `context`.

        Without it, real advice cannot check a table, and every index counts as used.
        """
        return ()

    @property
    def shortest_measured(self) -> float:
        """If it needs `mean_length`: the length below which animals are left out of that."""
        return 0.0

    def starts_afresh(self, year: int) -> bool:
        """Whether it sets the TAC of this `year` without the last one."""
        return False

    def builds_up(self) -> tuple[str, ...]:
        """The parameters that act on last year's result again each year, so that their effect compounds."""
        return ()

    @property
    def never_fishes(self) -> bool:
        """Whether it stops all catch. That is no swing to speak of, and such a rule is no candidate."""
        return False

    def responds_to(self) -> Literal["log trend", "raw trend", "level"]:
        """The horizontal axis of the rule's diagram."""
        return "log trend"

    def unit_warnings(self, context: Context, past: Callable[[str], Floats]) -> Iterable[str]:
        """Sentences on where the units of an index of the `context` do not suit the rule.

        `past` gives an index's values by year, from its name.
        """
        return ()

    def sketch(self) -> Sketch | None:
        """The diagram, for a rule of which made-up indices would show nothing useful."""
        return None

    @abstractmethod
    def advise(self, seen: Observations) -> Advice:
        """Next year's TAC before the limits, from the data that have been `seen`, for every replicate at once.

        It must keep nothing between calls.
        """

    @abstractmethod
    def in_words(self, context: Context) -> str:
        """What `advise` does, in a sentence or two that a fisher can check. `context` has the fishery's labels."""
