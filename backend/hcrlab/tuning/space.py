"""The parameters that a search moves, as a unit cube."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.controls import Context
from hcrlab.errors import InputError, quoted_path, unknown
from hcrlab.rules import Rule
from hcrlab.tuning.plan import Varied

Parameters = dict[str, float]


@dataclass(frozen=True)
class Dimension:
    key: str
    low: float
    high: float
    whole: bool

    def at(self, place: float) -> float:
        if self.whole:
            return min(int(self.low + place * (self.high + 1 - self.low)), int(self.high))
        return float(f"{self.low + place * (self.high - self.low):.6g}")


class Space:
    def __init__(self, rule: Rule, vary: Sequence[Varied], context: Context) -> None:
        self.axes = [_axis(rule, varied, context) for varied in vary if varied.key != "weights"]
        self.weights: list[str] = []
        if any(varied.key == "weights" for varied in vary):
            self.weights = [key for key in rule.flat() if key.startswith("weights.")]
            if len(self.weights) < 2 or any(axis.key in self.weights for axis in self.axes):
                raise InputError(
                    "vary.weights", "this needs a rule with two weights or more, none of them varied alone"
                )
        self.size = len(self.axes) + len(self.weights)

    def at(self, point: Floats) -> Parameters:
        """Evenly spread points give weights that are evenly spread over all splits of 1."""
        values = {axis.key: axis.at(float(place)) for axis, place in zip(self.axes, point, strict=False)}
        parts = -np.log(np.clip(point[len(self.axes) :], 1e-12, 1 - 1e-12))
        return values | {
            key: round(float(part / parts.sum()), 4) for key, part in zip(self.weights, parts, strict=True)
        }

    def spread(self, first: int, count: int, scramble: int = 0) -> Floats:
        """(candidate, dimension): a stretch of one scrambled Sobol sequence."""
        from scipy.stats import qmc  # slow to import, and needed only here

        sequence = qmc.Sobol(self.size, rng=scramble)
        points: Floats = sequence.random_base2(max(first + count - 1, 1).bit_length())
        return points[first : first + count]


def _axis(rule: Rule, varied: Varied, context: Context) -> Dimension:
    controls = {control.key: control for control in rule.controls(context) if control.kind in ("number", "share")}
    where = quoted_path(["vary", varied.key])
    if varied.key not in controls:
        raise unknown(where, "number to vary named", varied.key, [*controls, *["weights"] * hasattr(rule, "weights")])
    control, name = controls[varied.key], varied.key.partition(".")[0]
    if not rule.has_effect(name):
        raise InputError(where, "this has no effect under the rule's other settings")
    low, high = (
        (control.low if varied.low is None else varied.low),
        (control.high if varied.high is None else varied.high),
    )
    if not low < high:
        raise InputError(where, f"the low end, {low:g}, must be below the high end, {high:g}")
    if (control.minimum is not None and low < control.minimum) or (
        control.maximum is not None and high > control.maximum
    ):
        raise InputError(where, f"the range must lie within {control.minimum:g} and {control.maximum or np.inf:g}")
    whole = type(rule).model_fields[name].annotation is int
    return Dimension(varied.key, np.ceil(low) if whole else low, np.floor(high) if whole else high, whole)
