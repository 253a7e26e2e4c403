"""Catch against risk, with catch swings as colour."""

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
)
from hcrlab.figures.view import View
from hcrlab.performance.scores import Scores
from hcrlab.performance.statistics import Statistic, statistic

MOST_LABELS = 11
LABEL_GAP = 0.062  # of the axis
HIGHEST_SWING = 30
SWING_COLOURS = [[0, "#fff7d6"], [0.35, "#c9b96b"], [0.7, "#66696f"], [1, "#00204d"]]


def tradeoff(view: View) -> Spec:
    fishery = view.futures.fishery
    across = statistic(fishery, view.across, "across")
    every = [*(entry.scores for entry in view.others), view.scores]
    x = [scores.headline(across.key) * factor(across.unit) for scores in every]
    y = [scores.headline("catch_mean") for scores in every]
    # A closed fishery's swings are an artefact of closing, and would stretch the axis.
    on_axis = [value for value, entry in zip(x, view.others, strict=False) if entry.candidate.name != "no-fishing"]
    right = steady_top(_usual_right(across), 1.05 * max([x[-1], *on_axis]))
    top = steady_top(fishery.context.catch_scale, 1.05 * max(*y, view.scores["catch_mean"].p95))

    data = []
    for entry, place, catch in zip(view.others, x, y, strict=False):
        reference = entry.candidate.role == "reference"
        marker: Spec = {"size": 11 if reference else 13, "symbol": "diamond" if reference else "circle"}
        marker["line"] = {"color": colour_of(entry.candidate), "width": 2.5}
        data.append(_point(entry.candidate.label, entry.scores, across, place, catch, marker))
    spread = view.scores["catch_mean"]
    live = _point(view.label, view.scores, across, x[-1], y[-1], {"size": 21, "line": {"color": LIVE, "width": 4}})
    bars = {
        "array": numbers([spread.p95 - spread.median]),
        "arrayminus": numbers([spread.median - spread.p05]),
    }
    data.append(live | {"error_y": bars | {"color": LIVE, "thickness": 1.5, "width": 4}})
    key = {"size": 11, "color": "#ffffff", "line": {"color": LIVE, "width": 3}}
    name = f"{text(view.label, 30)}, with the catch in 90% of futures"
    data.append({"type": "scatter", "mode": "markers", "x": [None], "y": [None], "marker": key, "name": name})

    left_is_better = across.better == "lower"
    corner = note("↖ better" if left_is_better else "better ↗", 0 if left_is_better else 1, 1, "paper", "paper")
    bar = {
        "title": {"text": "Catch swings (AAV), %", "side": "right", "font": {"size": 11, "color": MUTED}},
        "tickvals": [0, 10, 20, HIGHEST_SWING],
        "ticktext": ["0", "10", "20", f"{HIGHEST_SWING}+"],
        "tickfont": {"size": 11},
        "thickness": 10,
        "outlinewidth": 0,
        "xpad": 4,
    }
    return {
        "data": data,
        "layout": layout(
            xaxis=axis(f"{text(across.label)} ({text(across.unit)})", range=[-0.04 * right, right]),
            yaxis=axis("Average catch (tonnes a year)", range=[0, top], separatethousands=True),
            coloraxis={"cmin": 0, "cmax": HIGHEST_SWING, "colorscale": SWING_COLOURS, "colorbar": bar},
            annotations=[corner, *_labels(view, x, y, right, top)],
            **legend_on_top(),
        ),
    }


def _usual_right(across: Statistic) -> float:
    if across.key.startswith("risk_"):
        return 60.0 if across.key.endswith("_ever") else 10.0
    return 30.0 if across.unit == "%" else 1.0


def _point(label: str, scores: Scores, across: Statistic, x: float, y: float, marker: Spec) -> Spec:
    swings = 100 * scores.headline("aav")
    lines = [
        f"<b>{text(label)}</b>",
        f"Average catch: {y:,.0f} t",
        f"{text(across.label)}: {x:.2g} {text(across.unit)}",
        f"Catch swings: {swings:.1f} %",
    ]
    return {
        "type": "scatter",
        "mode": "markers",
        "name": text(label, 40),
        "x": numbers([x]),
        "y": numbers([y]),
        "marker": marker | {"color": numbers([swings]), "coloraxis": "coloraxis"},
        "hovertext": ["<br>".join(lines)],
        "hoverinfo": "text",
        "showlegend": False,
    }


def _labels(view: View, x: list[float], y: list[float], right: float, top: float) -> list[Spec]:
    """A line from each point to its name. Names are stacked apart, and clear of the points at their height."""
    by_claim = sorted(range(len(view.others)), key=lambda n: (view.others[n].candidate.role == "saved", -n))
    named = sorted((n for n in by_claim[:MOST_LABELS] if x[n] <= right), key=lambda n: (-y[n], -x[n]))
    # Rules lie along a rising curve, so the free room is below it.
    heights: list[float] = []
    for n in named:
        heights.append(min(y[n] / top - LABEL_GAP / 2, heights[-1] - LABEL_GAP if heights else 0.94))
    for place in reversed(range(len(heights))):
        heights[place] = max(heights[place], heights[place + 1] + LABEL_GAP if place + 1 < len(heights) else 0.04)
    labels = []
    for n, height in zip(named, heights, strict=True):
        candidate = view.others[n].candidate
        near = [
            x[n],
            *(x[m] for m in named if abs(y[m] / top - height) < LABEL_GAP and abs(x[m] - x[n]) < 0.4 * right),
        ]
        to_right = max(near) < 0.62 * right
        end = max(near) + 0.07 * right if to_right else min(near) - 0.07 * right
        words = text(("Pinned: " if candidate.role == "pinned" else "") + candidate.label, 18 if view.narrow else 26)
        line = {
            "showarrow": True,
            "arrowhead": 0,
            "arrowwidth": 1,
            "arrowcolor": colour_of(candidate),
            "standoff": 7,
        }
        tail = {
            "ax": end,
            "ay": height * top,
            "axref": "x",
            "ayref": "y",
            "xanchor": "left" if to_right else "right",
        }
        labels.append(note(words, x[n], y[n], "x", "y", INK) | line | tail)
    return labels
