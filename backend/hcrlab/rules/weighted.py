"""What the rules that weigh several indices have in common."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from hcrlab.arrays import Floats, ratio
from hcrlab.controls import ABOUT, Context, control
from hcrlab.errors import InputError
from hcrlab.language import listed, tr
from hcrlab.rules.base import Rule
from hcrlab.rules.observations import Observations
from hcrlab.rules.series import average

Weights = dict[str, Annotated[float, Field(ge=0, le=1e9)]]


class Weighted(Rule):
    weights: Weights = control(..., "{}", ABOUT, kind="share", each="index", percent=True)
    multiplier: float = control(
        1.0, "Multiplier", "Scales each year's TAC up or down.",
        unit="×", slider=(0.5, 1.5, 0.01), ge=0, le=100, topic="amount",
        plain="Push each year's TAC", as_change=True,
    )  # fmt: skip

    @model_validator(mode="after")
    def _some_index_counts(self) -> Self:
        if not any(self.weights.values()):
            raise InputError("weights", tr("all the weights are zero. Give at least one index a weight"))
        return self

    @classmethod
    def defaults(cls, context: Context) -> dict[str, Any]:
        return super().defaults(context) | {"weights": dict.fromkeys(context.indices, 1.0)}

    def shares(self, context: Context) -> dict[str, float]:
        return shares_of(self.weights, context)

    def shares_in_words(self, context: Context) -> str:
        shares = self.shares(context)
        if len(shares) == 1:
            return tr("the {index}", index=context.indices[next(iter(shares))])
        return listed(
            tr("the {index} ({percent:.3g}%)", index=context.indices[name], percent=100 * share)
            for name, share in shares.items()
        )

    def yearly_multiplier_in_words(self) -> str:
        return "" if self.multiplier == 1 else tr("Then multiply by {times:g}, every year.", times=self.multiplier)


def shares_of(weights: Mapping[str, float], context: Context) -> dict[str, float]:
    """The weights above zero, scaled to sum to 1, in the fishery's order."""
    used = {name: weights[name] for name in context.indices if weights.get(name)}
    total = sum(used.values())
    return {name: weight / total for name, weight in used.items()}


def base_years(context: Context) -> tuple[int, int]:
    """The last five years of the history."""
    return max(context.last_year - 4, context.first_year), context.last_year


def check_years(rule: Rule, first: str, last: str, context: Context) -> None:
    """Raise InputError unless two parameters span years of the history."""
    for name in (first, last):
        if not context.first_year <= getattr(rule, name) <= context.last_year:
            raise InputError(
                name, tr("must be a year from {first} to {last}", first=context.first_year, last=context.last_year)
            )
    if (year := getattr(rule, first)) > (end := getattr(rule, last)):
        raise InputError(first, tr("{year} is after {parameter}, {end}", year=year, parameter=last, end=end))


def unmeasured(context: Context, index: str) -> list[str]:
    """The warning for settings in the units of an index whose scale no real value fixes."""
    said = tr(
        "This rule has settings in the units of the {index}, which is only simulated here. Check that real values are "
        "on the same scale.",
        index=context.indices[index],
    )
    return [] if context.measured.get(index) else [said]


def relative(values: Floats, seen: Observations, name: str, first: int, last: int) -> Floats:
    """Values over the index's mean in the years `first` to `last`, which frees them of its units."""
    mean = average(seen.between(seen.indices[name], first, last))
    return ratio(values, mean, otherwise=float("nan"))
