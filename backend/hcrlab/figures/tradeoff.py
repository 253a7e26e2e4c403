"""One statistic against another, usually catch against risk, with catch swings as colour."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from hcrlab.figures.style import (
    INK,
    MUTED,
    TYPE_SIZE,
    Spec,
    axis,
    factor,
    layout,
    legend_on_top,
    note,
    numbers,
    text,
    titled,
)
from hcrlab.language import number, tr
from hcrlab.performance.statistics import Statistic
from hcrlab.summary import Summary

MAX_LABELS = 11
LABEL_GAP, LETTER = 18, 7.0  # pixels
SWING_COLOURS = [[0, "#a8dcc8"], [0.4, "#e9c46a"], [0.7, "#d9812e"], [1, "#8c2d10"]]

Span = tuple[float, float]


class Point(NamedTuple):
    label: str
    colour: str
    statistics: Mapping[str, Summary]
    reference: bool = False

    def on(self, about: Statistic) -> float:
        return float(getattr(self.statistics[about.key], about.headline)) * factor(about.unit)


def marks(points: Sequence[Point], across: Statistic, up: Statistic, size: int, outline: float = 2.5) -> Spec:
    """One trace, outlined in its first point's colour."""
    swings = [100 * point.statistics["aav"].median for point in points]

    def hover(point: Point, swing: float) -> str:
        lines = [f"{text(s.label)}: {number(float(f'{point.on(s):.3g}'), ',g')} {text(s.unit)}" for s in (up, across)]
        return "<br>".join(
            [f"<b>{text(point.label, 100)}</b>", *lines, tr("Yearly change in catch: {swing:.1f}%", swing=swing)]
        )

    first = points[0]
    marker = {
        "size": size - 2 * first.reference,
        "symbol": "diamond" if first.reference else "circle",
        "line": {"color": first.colour, "width": outline},
        "color": numbers(swings),
        "coloraxis": "coloraxis",
    }
    return {
        "type": "scatter",
        "mode": "markers",
        "name": text(first.label) if len(points) == 1 else tr("Other rules"),
        "x": numbers([point.on(across) for point in points]),
        "y": numbers([point.on(up) for point in points]),
        "marker": marker,
        "hovertext": list(map(hover, points, swings)),
        "hoverinfo": "text",
        "text": [text(point.label) for point in points],
        "showlegend": False,
    }


def whiskers(point: Point, about: Statistic) -> Spec:
    """The range of 90% of futures; for a risk, two Monte Carlo errors either way."""
    summary, scale = point.statistics[about.key], factor(about.unit)
    below, above = summary.median - summary.p05, summary.p95 - summary.median
    if about.headline == "mean":
        above = 2 * (summary.se or 0)
        below = min(above, summary.mean)
    lengths = {"array": numbers([above * scale]), "arrayminus": numbers([below * scale])}
    return lengths | {"color": point.colour, "thickness": 1.5, "width": 4}


def framed(
    data: list[Spec], named: Sequence[Point], across: Statistic, up: Statistic, x: Span, y: Span, size: Span,
    swings: Span | None = None,
) -> Spec:  # fmt: skip
    """The axes, the colour bar, and the names of the first few of `named`. By default the colours fit the data."""
    low, high = swings or _span_of_colours(data)
    bar = {
        "title": {"text": tr("Yearly change in catch"), "side": "top", "font": {"size": TYPE_SIZE, "color": MUTED}},
        "tickvals": [low, high],
        "ticktext": ["≤" * (low >= 1) + number(low / 100, ".0%"), number(high / 100, ".0%") + "+"],
        "tickfont": {"size": TYPE_SIZE, "color": MUTED},
        **{"orientation": "h", "x": 0.98, "xanchor": "right", "y": 0.01, "yanchor": "bottom"},
        **{"thickness": 8, "len": 170, "lenmode": "pixels", "outlinewidth": 0, "xpad": 12, "ypad": 2},
    }
    notes = _labels(named[:MAX_LABELS], across, up, x, y, size)
    if "neither" not in (across.better, up.better):
        east, north = int(across.better == "higher"), int(up.better == "higher")
        notes.append(note(f"{'↙↘↖↗'[east + 2 * north]} {tr('better')}", east, north, "paper", "paper"))
    plain = {"separatethousands": True, "exponentformat": "none", "nticks": 6}
    return {
        "data": data,
        "layout": layout(
            xaxis=axis(titled(across), range=list(x), showgrid=False, **plain),
            yaxis=axis(titled(up), range=list(y), showline=False, automargin=True, **plain),
            coloraxis={"cmin": low, "cmax": high, "colorscale": SWING_COLOURS, "colorbar": bar},
            annotations=notes,
            **legend_on_top(),
        ),
    }


def span_of_swings(swings: Sequence[float]) -> Span:
    """Whole percentages that hold nearly all of them, so that a few wild rules do not leave the rest one colour."""
    low, high = np.quantile(swings, [0.03, 0.88]) if len(swings) else (0, 0)
    return math.floor(low), max(math.ceil(high), math.floor(low) + 2)


def _span_of_colours(data: list[Spec]) -> Span:
    coloured = (trace["marker"]["color"] for trace in data if "coloraxis" in trace.get("marker", {}))
    return span_of_swings([swing for colours in coloured for swing in colours if swing is not None])


def _labels(points: Sequence[Point], across: Statistic, up: Statistic, x: Span, y: Span, size: Span) -> list[Spec]:
    """A line from each point to its name. Names are stacked apart, and clear of the points at their height.

    They are placed in pixels, for a plot of the least `size`, so that they stay beside their points in a zoom.
    """
    wide, high = size
    placed = [
        (high * (p.on(up) - y[0]) / (y[1] - y[0]), wide * (p.on(across) - x[0]) / (x[1] - x[0]), p) for p in points
    ]
    placed = sorted((at for at in placed if 0 <= at[0] <= high and 0 <= at[1] <= wide), key=lambda at: (-at[0], -at[1]))
    # Rules lie along a rising curve, so the free room is below it.
    heights: list[float] = []
    for level, _, _ in placed:
        heights.append(min(level - LABEL_GAP / 2, (heights[-1] if heights else high) - LABEL_GAP))
    for place in reversed(range(len(heights))):
        heights[place] = max(heights[place], heights[place + 1] + LABEL_GAP if place + 1 < len(heights) else 10)
    labels = []
    for (level, along, point), height in zip(placed, heights, strict=True):
        near = [along, *(at[1] for at in placed if abs(at[0] - height) < LABEL_GAP and abs(at[1] - along) < 130)]
        right, left = wide - max(near) - 20, min(near) - 20
        to_right = right >= min(LETTER * len(point.label), left)
        words = text(point.label, int(min(max(right if to_right else left, 70) / LETTER, 60)))
        line = {"showarrow": True, "arrowhead": 0, "arrowwidth": 1, "arrowcolor": point.colour, "standoff": 7}
        tail = {"ax": round((wide - right if to_right else left) - along), "ay": round(level - height)}
        side = {"xanchor": "left" if to_right else "right", "bgcolor": "rgba(255,255,255,0.75)", "borderpad": 0}
        labels.append(note(words, point.on(across), point.on(up), "x", "y", INK) | line | tail | side)
    return labels
