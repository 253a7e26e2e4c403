"""Parameters that people tune: declared once on a model, then listed as controls and changed by name."""

import copy
import dataclasses
import functools
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, Self

from pydantic import BaseModel, ConfigDict, Field
from pydantic.fields import FieldInfo

from hcrlab.errors import InputError, plain_errors, quoted_path, unknown
from hcrlab.language import cached_by_language, listed, tr, tr_noop

Value = bool | int | float | str | None
# As help, this gives way to the index's own description.
ABOUT = tr_noop("How much say the {} has in the TAC.")
USUAL_LIMIT = 0.2  # of unfished
Kind = Literal["number", "share", "choice", "switch", "text", "steps"]
Topic = Literal["weights", "amount", "reaction", "other"]  # what a main control is about
Group = Literal["main", "details", "limits", "sectors", "trigger", "timing", "exceptions", "assumptions"]


class Labels(Mapping[str, str]):
    """A fishery's words by name. Each is put into the present language as it is read."""

    def __init__(self, labels: Mapping[str, str], translated: Callable[[str], str]) -> None:
        self._labels, self._translated = dict(labels), translated

    def __getitem__(self, name: str) -> str:
        return self._translated(self._labels[name])

    def __contains__(self, name: object) -> bool:
        return name in self._labels

    def __iter__(self) -> Iterator[str]:
        return iter(self._labels)

    def __len__(self) -> int:
        return len(self._labels)

    def __repr__(self) -> str:
        return repr(dict(self))


class UsualLengths(NamedTuple):
    capture: float  # Lc
    asymptotic: float  # L∞
    growth_rate: float  # k
    mortality_ratio: float  # M/k


@dataclass(frozen=True, eq=False)
class Context:
    """What a fishery tells its rules and controls: names and scales, never the state of the stock."""

    indices: Mapping[str, str]
    """Each index's label, by name."""
    about: Mapping[str, str]
    """A sentence on each index."""
    surveys: frozenset[str]
    """The indices that come from a survey. The rest are catch rates."""
    fleets: Mapping[str, str]
    """Each fleet's label, by name."""
    first_year: int
    """The first year of the history."""
    last_year: int
    """Its last year."""
    first_advice_year: int
    """The first year whose TAC is not yet agreed."""
    current_tac: float
    """The last TAC that is agreed."""
    catch_scale: float
    """A round number of tonnes, at or above every recent catch and TAC."""
    plain_indices: Mapping[str, str] = dataclasses.field(default_factory=dict)
    """The indices' labels for the stakeholders' screens."""
    limit: float | None = USUAL_LIMIT
    """The limit reference point as a fraction of unfished; None if the fishery gives it otherwise."""
    intervals: Mapping[str, int] = dataclasses.field(default_factory=dict)
    """The years between the values of each index that is not yearly."""
    slider_stretch: float = 1.0
    """A slider of catch reaches this many times as far as usual."""
    shares: Mapping[str, float] = dataclasses.field(default_factory=dict)
    """Each fleet's usual share of the TAC."""
    last_catch: Mapping[str, float] = dataclasses.field(default_factory=dict)
    """Each fleet's catch in `last_year`."""
    efforts: Mapping[str, float] = dataclasses.field(default_factory=dict)
    """Each fleet's effort in `last_year`, if the fishery states them."""
    effort_unit: str = ""
    """The unit of those efforts."""
    largest_length: float | None = None
    """The largest L∞; None if some model has no growth curve."""
    usual_lengths: UsualLengths | None = None
    """Lc, L∞, k and M/k, as a start for a rule on lengths; None likewise."""
    legal_size: float | None = None
    """The fishery's legal size, if it has one."""
    length_unit: str = ""
    """The unit of lengths."""
    ages: range = range(0)
    """The ages that every model has; none if any has no ages, or if there are several stocks."""
    fmsy: float | None = None
    """F_MSY as Fbar, if the fishery states it."""
    trigger: float | None = None
    """MSY Btrigger in the spawning unit, if the fishery states it."""
    assessable: bool = False
    """Whether an assessment by age can be simulated."""
    ssb_points: Mapping[str, float] = dataclasses.field(default_factory=dict)
    """One stock's limit, threshold and target, if they are amounts."""
    status_points: Mapping[str, float] = dataclasses.field(default_factory=dict)
    """The same, if they are shares of unfished."""
    ssb_unit: str = "t"
    """The spawning unit."""

    @property
    def ssb_scale(self) -> float:
        """A round amount of spawning stock, near the reference points if any is an amount."""
        return float(f"{self.trigger or max(self.ssb_points.values(), default=5 * self.catch_scale):.1g}")

    measured: Mapping[str, tuple[int, ...]] = dataclasses.field(default_factory=dict)
    """For each index, the past years in which it has a real value."""

    def names(self, kind: str) -> Mapping[str, str]:
        """The labels of the indices if `kind` is "index", and otherwise of the fleets."""
        return self.indices if kind == "index" else self.fleets


class Control(BaseModel):
    """One input of the dashboard. The slider covers the useful range; a typed value may lie beyond it."""

    key: str
    label: str
    plain_label: str = Field(description="For the stakeholders' screens")
    help: str
    unit: str
    kind: Kind
    group: Group
    topic: Topic
    low: float
    high: float
    step: float
    minimum: float | None = Field(description="The least that the server takes")
    maximum: float | None
    percent: bool = Field(description="The value is a fraction, shown as a percentage")
    as_change: bool = Field(description="The value is a factor, which stakeholders see as a percentage change")
    when_on: float | None = Field(description="Set if null turns the control off: its value when turned on")
    choices: dict[str, str]
    needs: dict[str, list[str | None]] = Field(
        description="The control has an effect only while one of these parameters has a listed value, "
        "or any value if none is listed"
    )


def control(
    default: Any,
    label: str,
    help: str,
    *,
    unit: str = "",
    kind: Kind = "number",
    group: Group = "main",
    plain: str | None = None,
    as_change: bool = False,
    topic: Topic = "other",
    slider: tuple[float, float, float] = (0, 1, 0.01),
    scale: Literal["catch", "spawners", "limit", "share", "length", "past year", "future year"] | None = None,
    percent: bool = False,
    when_on: float | None = None,
    choices: Mapping[str, str] | Literal["index"] | None = None,
    each: Literal["index", "fleet"] | None = None,
    needs: Mapping[str, Sequence[str | None]] | None = None,
    **bounds: Any,
) -> Any:
    """Declare a parameter of a rule, from which its slider, its checks and its line in the manual follow.

    - `default`: its value unless it is changed.
    - `label` and `help`: its name on the dashboard, and a sentence on it. These and all its other words are messages of
      the catalogue, with no `tr`.
    - `unit`: shown beside the value.
    - `kind`: the sort of input, such as "number", "switch", or "share" for weights.
    - `group`: the panel that it is in, such as "main", "details" or "limits".
    - `plain` and `topic`: its label for stakeholders, and the heading that they see it under.
    - `as_change`: the value is a factor, which stakeholders see as a percentage change.
    - `slider`: (low, high, step).
    - `scale`: reads the slider, and `when_on`, against the fishery's own values. With "catch", 1 is
      `Context.catch_scale`.
    - `percent`: the value is a fraction, shown as a percentage.
    - `when_on`: for a parameter that None turns off, the value that it takes when it is turned on.
    - `choices`: a label for each value that it may take, or "index" for the fishery's indices.
    - `each`: makes it a table, with an entry for each index or fleet.
    - `needs`: it has an effect only while one of these other parameters has a listed value, or is set at all if none is
      listed.
    - `bounds`: pydantic's limits on the value, such as `ge=0`.
    """
    hints: dict[str, Any] = {
        "unit": unit,
        "kind": "choice" if choices else kind,
        "group": group,
        "topic": "weights" if kind == "share" else topic,
        "slider": list(slider),
        "scale": scale,
        "percent": percent,
        "plain": plain or label,
        "as_change": as_change,
        "when_on": when_on,
        "choices": choices,
        "each": each,
        "needs": needs or {},
        "minimum": bounds.get("ge", 0 if each else None),
        "maximum": bounds.get("le"),
    }
    return Field(default, title=label, description=help, json_schema_extra={"x-control": hints}, **bounds)


def needing(model: type[BaseModel], name: str, needs: Mapping[str, Sequence[str | None]]) -> Any:
    """An inherited parameter, declared again with other `needs`."""
    field = copy.deepcopy(model.model_fields[name])
    hints_of(field)["needs"] = needs
    return field


class Tunable(BaseModel):
    """A set of parameters declared with `control`."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    @classmethod
    @cached_by_language(128)
    def controls(cls, context: Context) -> list[Control]:
        return [
            declared
            for name, field in cls.model_fields.items()
            if hints_of(field)
            for declared in _controls_of(name, field, context)
        ]

    def flat(self) -> dict[str, Value]:
        """Every parameter by the key that `changed` takes, such as `weights.preseason1`."""
        return flat(self.model_dump())

    def changed(self, changes: Mapping[str, object], context: Context) -> Self:
        """A copy with some `changes`, by key, checked against a fishery's `context`.

        `weights.x` changes one entry, and `weights` the whole table.
        """
        fields = type(self).model_fields
        values = self.model_dump()
        for key, value in changes.items():
            name, _, entry = key.partition(".")
            if name not in fields or (entry and not isinstance(values[name], dict)):
                known = [declared.key for declared in self.controls(context)]
                raise unknown(quoted_path([key]), "parameter", key, known)
            if isinstance(value, bool) and fields[name].annotation is not bool:
                raise InputError(key, tr("true and false are not values of this parameter"))
            values[name] = {**values[name], entry: value} if entry else value
        with plain_errors():
            result = type(self).model_validate(values)
        result.check(context)
        for name in {key.partition(".")[0] for key in changes}:
            if getattr(result, name) != getattr(self, name):
                result._require_effect(name)
        return result

    @classmethod
    @functools.cache
    def _naming(cls) -> list[tuple[str, dict[str, Any]]]:
        """The parameters that name an index or a fleet."""
        every = ((name, hints_of(field)) for name, field in cls.model_fields.items())
        return [(name, hints) for name, hints in every if hints.get("each") or hints.get("choices") == "index"]

    def check(self, context: Context) -> None:
        """Raise InputError if a parameter does not fit the fishery."""
        for name, hints in self._naming():
            value = getattr(self, name)
            if kind := hints.get("each"):
                for entry in value.keys() - set(context.names(kind)):
                    raise unknown(quoted_path([name, entry]), kind, entry, context.names(kind))
            if hints.get("choices") == "index" and value is not None and value not in context.indices:
                raise unknown(name, "index", value, context.indices)

    def has_effect(self, name: str) -> bool:
        """Whether the other parameters leave this one anything to do."""
        needs = hints_of(type(self).model_fields[name]).get("needs")
        return not needs or any(
            getattr(self, other) in allowed if allowed else getattr(self, other) is not None
            for other, allowed in needs.items()
        )

    def _require_effect(self, name: str) -> None:
        if not self.has_effect(name):
            needs = hints_of(type(self).model_fields[name])["needs"]
            options = [
                tr("{parameter} is off", parameter=other)
                if allowed == [None]
                else tr("{parameter} is {values}", parameter=other, values=listed(allowed, alternatives=True))
                if allowed
                else tr("{parameter} is set", parameter=other)
                for other, allowed in needs.items()
            ]
            raise InputError(name, tr("this has no effect unless {cases}", cases=listed(options, alternatives=True)))


def flat(parameters: Mapping[str, Any]) -> dict[str, Value]:
    values: dict[str, Value] = {}
    for name, value in parameters.items():
        if isinstance(value, dict):
            values |= {f"{name}.{entry}": number for entry, number in value.items()}
        else:
            values[name] = value
    return values


def hints_of(field: FieldInfo) -> dict[str, Any]:
    """What `control` was told of a field, beyond what pydantic keeps."""
    extra: Any = field.json_schema_extra
    return extra.get("x-control", {}) if isinstance(extra, dict) else {}


def _controls_of(name: str, field: FieldInfo, context: Context) -> list[Control]:
    hints = hints_of(field)
    low, high, step = hints["slider"]
    when_on, unit = hints["when_on"], tr(hints["unit"])
    if hints["scale"] == "catch":
        low, high, step = (
            round(value * context.catch_scale, 9) for value in (low, high * context.slider_stretch, step)
        )
        when_on = when_on and round(when_on * context.catch_scale, 9)
    elif hints["scale"] == "spawners":
        low, high, step = (round(value * context.ssb_scale, 12) for value in (low, high, step))
        when_on, unit = when_on and context.ssb_points.get("limit", when_on * context.ssb_scale), context.ssb_unit
    elif hints["scale"] == "limit":
        when_on *= USUAL_LIMIT if context.limit is None else context.limit
    elif hints["scale"] == "share" and len(context.fleets) < 2:
        return []
    elif hints["scale"] == "length":
        if (largest := context.largest_length) is None:
            return []
        step, unit = 1 if largest > 20 else 0.1, context.length_unit
        low, high, when_on = (value and max(round(value * largest), step) for value in (low, high, when_on))
        when_on = (hints["each"] and context.legal_size) or when_on
    elif hints["scale"] == "past year":
        low, high, step = context.first_year, context.last_year, 1
    elif hints["scale"] == "future year":
        low, high, when_on = (value and context.last_year + value for value in (low, high, when_on))
    entries = context.names(hints["each"]) if hints["each"] else {"": ""}
    plain = context.plain_indices if hints["each"] == "index" else {}
    choices = hints["choices"] or {}
    choices = context.indices if choices == "index" else {key: tr(words) for key, words in choices.items()}
    return [
        Control(
            key=f"{name}.{entry}" if entry else name,
            label=tr(field.title or name).format(label),
            plain_label=tr(hints["plain"]).format(plain.get(entry, label)),
            help=(field.description == ABOUT and context.about[entry]) or tr(field.description or "").format(label),
            unit=unit,
            low=low,
            high=high,
            step=step,
            when_on=round(context.shares[entry], 2) if hints["scale"] == "share" else when_on,
            choices=dict(choices),
            **{
                key: hints[key]
                for key in ("kind", "group", "topic", "as_change", "percent", "needs", "minimum", "maximum")
            },
        )
        for entry, label in entries.items()
    ]
