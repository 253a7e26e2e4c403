"""Each rule across all the key statistics at once: parallel coordinates, and a radar."""

import textwrap
from collections import Counter

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.figures.compare.board import ComparisonBoard
from hcrlab.figures.style import GRID, MUTED, Spec, axis, faded, headed, layout, legend_below, note, numbers, text
from hcrlab.language import number as written
from hcrlab.language import tr
from hcrlab.performance.statistics import Statistic
from hcrlab.performance.status import StockStatus

MAX_BEHIND = 300


def _scaled(board: ComparisonBoard) -> tuple[list[Statistic], dict[int, Floats], dict[int, Floats], Floats]:
    """Each rule's values, and the same from 0 at the worst rule to 1 at the best; and the (worst, best) values."""
    comparison = board.comparison
    stock = StockStatus(comparison.futures.fishery).scale.final
    keys = ("catch_mean", "catch_lowest", "aav", stock, comparison.risk, "harvest_rate_mean")
    shown = [comparison.statistic(key, "figures") for key in keys if comparison.holds(key)]
    rules = list(dict.fromkeys([*comparison.options, *board.chosen]))
    values = {n: np.array([board.point(n).on(about) for about in shown]) for n in rules}
    table = np.array(list(values.values())).reshape(-1, len(shown)) if rules else np.zeros((1, len(shown)))
    ends = np.where(
        [about.better == "higher" for about in shown], [table.min(0), table.max(0)], [table.max(0), table.min(0)]
    )
    span = ends[1] - ends[0]
    return (
        shown,
        values,
        {n: np.divide(row - ends[0], span, out=np.ones(len(shown)), where=span != 0) for n, row in values.items()},
        ends,
    )


def _value(value: float, about: Statistic) -> str:
    return f"{written(float(f'{value:.3g}'), ',.10g')} {text(about.unit)}"


def _wrapped(about: Statistic, width: int) -> str:
    return "<br>".join(textwrap.wrap(text(about.label), width))


def _headed(figure: Spec, board: ComparisonBoard, shown: list[Statistic]) -> Spec:
    wins = Counter(best for about in shown if (best := board.best_at(about)) is not None).most_common(2)
    finding = tr("No one rule leads on the most measures")
    if wins and (len(wins) == 1 or wins[0][1] > wins[1][1]):
        counts = {"rule": board.label(wins[0][0]), "count": wins[0][1], "total": len(shown)}
        finding = tr("Of the rules drawn, “{rule}” is best on {count} of {total} measures", **counts)
    about = tr("Each scale runs from the worst to the best of all the rules here, however small the gap.")
    return headed(figure, finding, about)


def parallel(board: ComparisonBoard) -> Spec:
    """Drawn as lines, since Plotly's own form needs WebGL and saves to no SVG."""
    shown, values, scaled, ends = _scaled(board)
    data = []
    for number in [*[n for n in scaled if n not in board.chosen][:MAX_BEHIND], *board.chosen]:
        chosen, label = number in board.chosen, text(board.comparison.rules[number].label, 60)
        line = {"color": board.colours[number], "width": 2.5} if chosen else {"color": "#c4ccd3", "width": 1}
        hover = [f"{label}: {_value(value, about)}" for value, about in zip(values[number], shown, strict=True)]
        trace = {
            "type": "scatter",
            "mode": "lines+markers",
            "x": [about.label for about in shown],
            "y": numbers(scaled[number]),
        }
        meta = {"meta": {"rules": [number] * len(shown)}, "hovertext": hover, "hoverinfo": "text"}
        data.append(
            trace | meta | {"name": label, "line": line, "marker": {"size": 6 if chosen else 2}, "showlegend": chosen}
        )
    notes = [
        note(_value(ends[end, place], about), place, end, "x", "y", yshift=12 if end else -12, bgcolor="white")
        for place, about in enumerate(shown)
        for end in (0, 1)
    ]
    ticks: Spec = {
        "tickvals": list(range(len(shown))),
        "ticktext": [_wrapped(about, 8 if board.narrow else 22) for about in shown],
    }
    across = axis(side="top", tickangle=0, gridcolor="#aab4bd", range=[-0.4, len(shown) - 0.6], showline=False, **ticks)
    up = axis(range=[-0.1, 1.1], tickvals=[0, 1], ticktext=[tr("Worst"), tr("Best")], showline=False)
    margin = {"l": 52, "r": 8, "t": 90 if board.narrow else 48, "b": 30}
    frame = layout(xaxis=across, yaxis=up, annotations=notes, height=480, margin=margin, **legend_below())
    return _headed({"data": data, "layout": frame}, board, shown)


def radar(board: ComparisonBoard) -> Spec:
    shown, values, scaled, _ = _scaled(board)
    spokes = [_wrapped(about, 10 if board.narrow else 24) for about in shown]
    data = []
    for number in board.chosen:
        colour, hover = board.colours[number], list(map(_value, values[number], shown))
        closed = {
            "r": numbers([*scaled[number], scaled[number][0]]),
            "theta": [*spokes, spokes[0]],
            "hovertext": [*hover, hover[0]],
        }
        look = {
            "line": {"color": colour, "width": 2},
            "fill": "toself",
            "fillcolor": faded(colour, 0.08),
            "hoveron": "points",
        }
        data.append(
            {"type": "scatterpolar", "name": text(board.comparison.rules[number].label, 60), "hoverinfo": "text+name"}
            | closed
            | look
        )
    radial = {
        "range": [-0.25, 1.02],
        "tickvals": [0, 1],
        "ticktext": [tr("Worst"), tr("Best")],
        "gridcolor": "#c4ccd3",
        "angle": 60,
    }
    polar = {
        "radialaxis": radial | {"showline": False, "tickangle": 60, "tickfont": {"color": MUTED}},
        "bgcolor": "#ffffff",
    }
    polar["angularaxis"] = {"gridcolor": GRID, "linecolor": GRID, "rotation": 90}
    margin = {"l": 70, "r": 70, "t": 56, "b": 56}
    frame = layout(polar=polar, height=500, margin=margin, **legend_below())
    return _headed({"data": data, "layout": frame}, board, shown)
