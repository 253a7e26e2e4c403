"""The layout that the figures of a fit share."""

import math
from collections.abc import Sequence

from hcrlab.figures.grid import Panel, grid
from hcrlab.figures.style import MUTED, Spec, axis, legend_on_top, text

NORMAL_95 = 1.96


def frame(
    titles: Sequence[str], narrow: bool, legend_rows: int = 1, below: bool = False, right: int = 16
) -> tuple[Spec, list[Panel]]:
    """`legend_rows` is how many a phone needs. `below` leaves room for a title under each panel."""
    columns = 1 if narrow else min(len(titles), 3 if len(titles) > 4 or len(titles) == 3 else 2)
    top = 28 + (19 * (legend_rows if narrow else 1) + 7) * bool(legend_rows)
    margin, down = {"l": 72, "r": right, "t": top, "b": 44 if below else 26}, 76 if below else 56
    high = down + (170 if narrow or len(titles) > 2 else 240)
    figure, panels = grid(titles, columns, (0.085, down), high, margin=margin, **legend_on_top())
    if narrow:
        for heading, title in zip(figure["layout"]["annotations"], titles, strict=True):
            heading["text"] = f"<b>{text(title, 44)}</b>"
    return figure, panels


def years_axis(first: float, last: float) -> Spec:
    pad = max(0.6, 0.02 * (last - first))
    whole = {"dtick": math.ceil((last - first + 1) / 5)} if last - first < 10 else {}
    return {"range": [first - pad, last + pad], "tickformat": "d", "showgrid": False} | whole


def amount_axis(title: str) -> Spec:
    return axis(title, rangemode="tozero", separatethousands=True, exponentformat="none", hoverformat=",.4~r")


def signed_axis(title: str, reach: float) -> Spec:
    top = max(1.1 * reach, 0.05)  # rounding must not look like a pattern
    return axis(title, range=[-top, top], zeroline=True, zerolinecolor=MUTED, zerolinewidth=1, hoverformat=".2f")
