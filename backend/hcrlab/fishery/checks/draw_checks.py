"""Whether a model's stock-recruit curves have just the keys that they use, and whether its draws can be used."""

from collections.abc import Iterator
from dataclasses import replace

from hcrlab.errors import InputError, nearest, quoted
from hcrlab.fishery.checks.value_checks import SECTIONS, values_of
from hcrlab.fishery.estimates import value_at
from hcrlab.fishery.model import CURVE, Model
from hcrlab.fishery.stock import ASYMPTOTIC, SHAPES

Problems = Iterator[InputError]


def curve_problems(model: Model) -> Problems:
    curves = [curve for curve in model.curves if curve in SHAPES]
    for key in dict.fromkeys(key for shape in SHAPES.values() for key in shape):
        users = [curve for curve in curves if key in SHAPES[curve]]
        if users and getattr(model.recruitment, key) is None:
            yield InputError(f"recruitment.{key}", f"this is required for the draws of {users[0]} recruitment")
        if not users and getattr(model.recruitment, key) is not None:
            yield InputError(f"recruitment.{key}", f"{' and '.join(curves)} recruitment has no use for this")


def draw_problems(model: Model) -> Problems:
    if not model.draws:
        return
    if len({len(values) for values in model.draws.values()}) > 1:
        counts = ", ".join(f"{key} has {len(values)}" for key, values in list(model.draws.items())[:6])
        yield InputError("draws", f"every key needs the same number of values, but {counts}")
        return
    ranges = {path: rule for name in SECTIONS if name != "indices" for path, _, rule in values_of(model, name)}
    for key, values in model.draws.items():
        where = f"draws.{quoted(key)}"
        rule = next((rule for path, rule in ranges.items() if f"{key}.".startswith(f"{path}.")), None)
        if key == CURVE:
            if "resampled" in model.curves or not all(isinstance(value, str) for value in values):
                yield InputError(
                    where, "draws may choose among beverton-holt, ricker and the other curves, but not resampled"
                )
        elif rule is None or value_at(model, key) is None or "spawning_time" in key:
            hint = (
                f'Did you mean "{meant}"?'
                if (meant := nearest(key, ranges)) and meant != key
                else "For a table, add its keys"
            )
            yield InputError(where, f"this is not one number of the stock or its fleets that can be drawn. {hint}")
        else:
            try:
                replace(rule, by_age=True).check(values)
            except ValueError as error:
                yield InputError(where, str(error))
    yield from _steepness_problems(model)


def _steepness_problems(model: Model) -> Problems:
    count = len(next(iter(model.draws.values())))
    curves = model.draws.get(CURVE, [model.recruitment.curve] * count)
    stated = model.recruitment.steepness
    for key in (
        [f"recruitment.steepness.{stock}" for stock in stated]
        if isinstance(stated, dict)
        else ["recruitment.steepness"]
    ):
        values = model.draws.get(key, [value_at(model, key)] * count)
        for number, (curve, steepness) in enumerate(zip(curves, values, strict=True), 1):
            if curve in ASYMPTOTIC and isinstance(steepness, float) and steepness > 1:
                yield InputError(
                    f"draws.{quoted(key)}", f"draw {number} is {steepness:g}, but Beverton-Holt's is at most 1"
                )
                break
