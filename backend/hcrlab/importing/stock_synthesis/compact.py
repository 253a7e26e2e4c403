"""Arrays as the values of a fishery file, with nothing said twice."""

from collections.abc import Sequence

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.fishery.values import Varying
from hcrlab.importing.stock_synthesis.layout import Layout

ROUNDING = 3e-5  # how far apart two numbers may be that were worked out from a report's six digits, and are the same


def rounded(value: float) -> float:
    return float(f"{value:.7g}")


def nested(values: Floats, *names: Sequence[str]) -> Varying:
    """A level of tables for each of the first axes along which the values differ. Any further axis is age."""
    if not names:
        return rounded(values.flat[0]) if (values == values.flat[0]).all() else [*map(rounded, values.tolist())]
    if (values == values[0]).all():
        return nested(values[0], *names[1:])
    return {name: nested(part, *names[1:]) for name, part in zip(names[0], values, strict=True)}


def by_year(values: Floats, years: range, *names: Sequence[str], tolerance: float = 0.0) -> dict[str, Varying]:
    """Only the years in which something changes."""
    kept = [0]
    for row in range(1, len(years)):
        if (np.abs(values[row] - values[kept[-1]]) > tolerance * values[row]).any():
            kept.append(row)
    return {str(years[row]): nested(values[row], *names) for row in kept}


def undated(changes: dict[str, Varying]) -> Varying:
    """Without its year, if it never changes."""
    return changes if len(changes) > 1 else next(iter(changes.values()))


def by_group(layout: Layout, values: Floats) -> Varying:
    """Of (year, season, group, age). There may be only one season."""
    split = values.reshape(*values.shape[:2], layout.sex_count, len(layout.morphs), -1)
    return undated(by_year(split, layout.years, layout.seasons, layout.sexes, layout.morph_names))
