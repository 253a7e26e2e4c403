"""One statistic against another, usually catch against risk, with catch swings as colour."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from hcrlab.figures.style import (
    INK,
    LIVE,
    MUTED,
    Spec,
    axis,
    colour_of,
    factor,
    layout,
    legend_on_top,
    note,
    numbers,
    steady_top,
    text,
    titled,
)
from hcrlab.figures.view import View
from hcrlab.performance.statistics import Statistic, statistic
from hcrlab.summary import Summary

MOST_LABELS = 11
LABEL_GAP, LETTER = 16, 5.8  # pixels
HIGHEST_SWING = 30
SWING_COLOURS = [[0, "#fff7d6"], [0.35, "#c9b96b"], [0.7, "#66696f"], [1, "#00204d"]]

Span = tuple[float, float]


class Point(NamedTuple):
    label: str
    colour: str
    statistics: Mapping[str, Summary]
    reference: bool = False

    def on(self, about: Statistic) -> float:
        return float(getattr(self.statistics[about.key], about.headline)) * factor(about.unit)


def tradeoff(view: View) -> Spec:
    fishery = view.futures.fishery
    across, up = statistic(fishery, view.across, "across"), statistic(fishery, "catch_mean")
    live = Point(view.label, LIVE, view.scores)
    others = []
    for entry in view.others:
        rule = entry.candidate
        label = f"Pinned: {rule.label}" if rule.role == "pinned" else rule.label
        others.append(Point(label, colour_of(rule), entry.scores, rule.role == "reference"))
    # A closed fishery's swings are an artefact of closing, and would stretch the axis.
    on_axis = [point for point, entry in zip(others, view.others, strict=True) if entry.candidate.name != "no-fishing"]
    right = steady_top(_usual_right(across), 1.05 * max(point.on(across) for point in (live, *on_axis)))
    highest = max([view.scores[up.key].p95, *(point.on(up) for point in others)])
    top = steady_top(fishery.context.catch_scale, 1.05 * highest)

    data = [*filter(None, [view.behind]), *(marks([point], across, up, 13) for point in others)]
    data.append(marks([live], across, up, 21, outline=4) | {"error_y": whiskers(live, up)})
    key = {"size": 11, "color": "#ffffff", "line": {"color": LIVE, "width": 3}}
    name = f"{text(view.label, 30)}, with the catch in 90% of futures"
    data.append({"type": "scatter", "mode": "markers", "x": [None], "y": [None], "marker": key, "name": name})
    roles = [entry.candidate.role for entry in view.others]
    named = [others[n] for n in sorted(range(len(others)), key=lambda n: (roles[n] == "saved", -n))]
    return framed(data, named, across, up, (-0.04 * right, right), (0, top), (235, 310) if view.narrow else (305, 250))


def _usual_right(across: Statistic) -> float:
    if across.key.startswith("risk_"):
        return 60.0 if across.key.endswith("_ever") else 10.0
    return 30.0 if across.unit == "%" else 1.0


def marks(points: Sequence[Point], across: Statistic, up: Statistic, size: int, outline: float = 2.5) -> Spec:
    """One trace, outlined in its first point's colour."""
    swings = [100 * point.statistics["aav"].median for point in points]

    def hover(point: Point, swing: float) -> str:
        lines = [f"{text(s.label)}: {float(f'{point.on(s):.3g}'):,g} {text(s.unit)}" for s in (up, across)]
        return "<br>".join([f"<b>{text(point.label, 100)}</b>", *lines, f"Catch swings: {swing:.1f} %"])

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
        "name": text(first.label) if len(points) == 1 else "Other rules",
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
    data: list[Spec], named: Sequence[Point], across: Statistic, up: Statistic, x: Span, y: Span, size: Span
) -> Spec:
    """The axes, the colour bar, and the names of the first few of `named`."""
    bar = {
        "title": {"text": "Catch swings (AAV), %", "side": "right", "font": {"size": 11, "color": MUTED}},
        "tickvals": [0, 10, 20, HIGHEST_SWING],
        "ticktext": ["0", "10", "20", f"{HIGHEST_SWING}+"],
        "tickfont": {"size": 11},
        "thickness": 10,
        "outlinewidth": 0,
        "xpad": 4,
    }
    notes = _labels(named[:MOST_LABELS], across, up, x, y, size)
    if "neither" not in (across.better, up.better):
        east, north = int(across.better == "higher"), int(up.better == "higher")
        notes.append(note(f"{'↙↘↖↗'[east + 2 * north]} better", east, north, "paper", "paper"))
    return {
        "data": data,
        "layout": layout(
            xaxis=axis(titled(across), range=list(x), separatethousands=True, exponentformat="none"),
            yaxis=axis(titled(up), range=list(y), separatethousands=True, exponentformat="none", automargin=True),
            coloraxis={"cmin": 0, "cmax": HIGHEST_SWING, "colorscale": SWING_COLOURS, "colorbar": bar},
            annotations=notes,
            **legend_on_top(),
        ),
    }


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
