"""What a fit found, as kept in estimates.json, and how its values enter a model."""

import hashlib
import json
from collections.abc import Mapping
from enum import StrEnum
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import BaseModel, Field, model_validator

from hcrlab.fishery.model import Model
from hcrlab.fishery.values import Section

FILE = "estimates.json"

Part = TypeVar("Part")


class Estimate(Section):
    name: str  # a dotted key of the model
    value: float
    se: float | None = None  # of the logarithm if `log`
    log: bool = False
    low: float | None = None  # a value without bounds follows from the others in closed form
    high: float | None = None
    at_bound: bool = False
    loadings: list[float] = []  # its row of a square root of the covariance, less any zeros at the end


class FitProblem(StrEnum):
    CATCH_NOT_TAKEN = "catch_not_taken"
    PIN_MISSED = "pin_missed"
    UNDETERMINED = "undetermined"
    NO_MINIMUM = "no_minimum"
    STOPPED_SHORT = "stopped_short"


class Cause(Section):
    code: FitProblem = Field(strict=False)
    names: list[str] = []  # of the parameters that are undetermined, or of the pin that is missed


# Release 0.1 stored each problem only as a sentence, which began so.
_AS_RELEASED = {
    "the stock cannot supply the catches": FitProblem.CATCH_NOT_TAKEN,
    "the pin ": FitProblem.PIN_MISSED,
    "the data cannot tell the value of ": FitProblem.UNDETERMINED,
    "the objective does not curve upward": FitProblem.NO_MINIMUM,
    "the search stopped": FitProblem.STOPPED_SHORT,
}


class Posterior(Section):
    """The draws of a Bayesian fit."""

    values: dict[str, list[float]]  # by dotted key, with one for each draw
    depletion: list[list[Annotated[float, Field(gt=0)]]] = Field(min_length=1)  # (draw, year + 1)
    central: list[Annotated[float, Field(gt=0)]]  # the depletion that goes with the estimates
    best_fit: bool = False  # whether the estimates are the mode, rather than medians
    memory: float  # the sampler's largest correlation between its last resampling and its end
    unpinned: dict[str, tuple[float, float]] = {}  # by pin: the mean and SD of ln(depletion) from the indices alone

    @model_validator(mode="after")
    def _is_a_table(self) -> Self:
        if {len(path) for path in self.depletion} != {len(self.central)}:
            raise ValueError("every draw needs a depletion in each year")
        if any(len(draws) != len(self.depletion) or min(draws) <= 0 for draws in self.values.values()):
            raise ValueError("every key needs a value above zero for each draw")
        return self


class Conflict(Section):
    """A pin that the other data contradict."""

    pin: str
    quantity: str
    stated: float
    unpinned: float  # what the other data give alone


class Fitted(Section):
    converged: bool
    problems: list[str] = []  # for people
    causes: list[Cause] = []  # the same, for programs
    next_step: str = ""  # after a failure: what to change
    at_cap: bool = False  # the data favour a stock too small for its catches, so it is the smallest that supplies them
    conflicts: list[Conflict] = []
    objective: float
    components: dict[str, float]
    estimates: list[Estimate]
    longest_index: int | None = None  # the most values of any index that it was fitted to
    recruitment_only: bool = False  # the model has no [fit]; each future then draws its own past from the estimates
    kept: bool = False  # the model or the data have changed since, and someone chose not to fit again
    posterior: Posterior | None = None  # of a surplus-production model
    digest: str = ""  # of the model and data that were fitted

    @model_validator(mode="before")
    @classmethod
    def _with_causes(cls, stored: Any) -> Any:
        if not isinstance(stored, dict) or "causes" in stored or not isinstance(stored.get("problems"), list):
            return stored
        causes = [
            Cause(code=code, names=said.removeprefix(start).split(", ") if code == FitProblem.UNDETERMINED else [])
            for said in map(str, stored["problems"])
            for start, code in _AS_RELEASED.items()
            if said.startswith(start)
        ]
        return stored | {"causes": causes}

    def failed_by(self, code: FitProblem, name: str | None = None) -> bool:
        return any(cause.code == code and name in (None, *cause.names) for cause in self.causes)

    def values(self) -> dict[str, Any]:
        values: dict[str, Any] = {estimate.name: estimate.value for estimate in self.estimates}
        if self.kept:
            return values
        # A catchability from the whole fit is better than one from whatever of the series is at hand.
        fitted = [name.removesuffix("catchability") for name in values if name.endswith(".catchability")]
        return values | {f"{index}scale_from_data": False for index in fitted}


class Estimates(Section):
    format: Literal[1] = 1
    oms: dict[str, Fitted] = {}


def with_values(part: Part, values: Mapping[str, Any]) -> Part:
    """A copy of a model with dotted keys set, unchecked. A value may be an array with a number for each replicate."""
    if "" in values:
        whole: Part = values[""]
        return whole
    nested: dict[str, dict[str, Any]] = {}
    for path, value in values.items():
        key, _, rest = path.partition(".")
        nested.setdefault(key, {})[rest] = value
    changed: Any
    if isinstance(part, BaseModel):
        changed = part.model_copy(update={key: with_values(getattr(part, key), inner) for key, inner in nested.items()})
    elif isinstance(part, list):
        changed = [with_values(entry, nested[str(n)]) if str(n) in nested else entry for n, entry in enumerate(part)]
    else:
        table: Any = part
        changed = table | {key: with_values(table.get(key, {}), inner) for key, inner in nested.items()}
    result: Part = changed
    return result


def value_at(model: Model, path: str) -> float | None:
    """The single number at a dotted key, if there is one."""
    part: Any = model
    for key in path.split("."):
        if isinstance(part, list):
            part = dict(enumerate(part)).get(int(key)) if key.isascii() and key.isdigit() else None
        else:
            part = (vars(part) if isinstance(part, BaseModel) else part if isinstance(part, dict) else {}).get(key)
    return float(part) if isinstance(part, int | float) and not isinstance(part, bool) else None


def digest_of(model: Model, *data: object) -> str:
    """Changes with anything that a fit depends on, and not with labels, prices or what only the future uses."""
    unused = {"label", "plain_label", "description", "price", "implementation_sigma", "interval", "sigma_at_age"}
    exclude: Any = {"fleets": {"__all__": unused}, "indices": {"__all__": unused}}
    exclude |= {"future": True, "draws": True, "biology": {"survival_sigma", "survival_bias_corrected"}}
    exclude |= {"population": True} if model.production else {}
    used = model.model_dump(exclude_defaults=True, exclude=exclude)
    return hashlib.sha256(json.dumps([used, data], sort_keys=True).encode()).hexdigest()[:16]
