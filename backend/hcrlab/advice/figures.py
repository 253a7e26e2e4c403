"""The figures of a year's advice."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from hcrlab.advice.exceptional import Checked
from hcrlab.advice.working import Advised, Trend
from hcrlab.arrays import Floats
from hcrlab.figures.grid import Panel, grid
from hcrlab.figures.style import DANGER, INK, LIVE, REFERENCE, Spec, axis, faded, layout, legend_on_top, numbers, text

Drawn = TypeVar("Drawn", Trend, Checked)

SHOWN_BEFORE = 10  # years, beside those that the rule uses


def capital(words: str) -> str:
    return words[:1].upper() + words[1:]


def figures_of(advised: Advised, narrow: bool = False) -> dict[str, Spec]:
    found = {
        "trends": _panels(advised.trends, _trend, narrow),
        "predicted": _panels(advised.exceptional.series, _checked, narrow),
    }
    return {name: figure for name, figure in found.items() if figure["data"]}


def _panels(series: Sequence[Drawn], draw: Callable[[Panel, Drawn], None], narrow: bool) -> Spec:
    margin, columns = (
        {"l": 60, "r": 16, "t": 76 if narrow else 56, "b": 26},
        1 if narrow else 2 if len(series) == 4 else 3,
    )
    figure, panels = grid(
        [capital(own.label) for own in series], columns, (0.09, 56), 215, margin=margin, **legend_on_top()
    )
    for panel, own in zip(panels, series, strict=True):
        draw(panel, own)
    named = set()
    for trace in figure["data"]:  # each kind is named once, on whichever panel first has it
        trace["showlegend"] = trace["name"] not in named
        named.add(trace["name"])
    return figure


def _points(panel: Panel, name: str, pairs: list[tuple[int, float | None]], **marker: object) -> None:
    if known := [(year, value) for year, value in pairs if value is not None]:
        x, y = zip(*known, strict=True)
        panel.add({"mode": "markers", "name": name, "x": list(x), "y": list(y), "marker": marker})


def _axes(panel: Panel, years: list[int], unit: str) -> None:
    across = {"tickformat": "d", "showgrid": False, "range": [years[0] - 0.6, years[-1] + 0.6]}
    up = axis(unit, rangemode="tozero", separatethousands=True, exponentformat="none")
    panel.axes(across | ({"dtick": 1 if len(years) < 7 else 2} if len(years) < 13 else {}), up)


def _trend(panel: Panel, trend: Trend) -> None:
    pairs = [pair for pair in zip(trend.years, trend.values, strict=True) if pair[0] >= trend.used[0] - SHOWN_BEFORE]
    if trend.line:
        line = {"x": trend.line_years, "y": numbers(trend.line), "line": {"color": LIVE, "width": 2.5}}
        panel.add({"mode": "lines", "name": "The regression"} | line)
    _points(panel, "Used by the rule", [pair for pair in pairs if pair[0] in trend.used], color=INK, size=8)
    _points(
        panel, "Not used", [pair for pair in pairs if pair[0] not in trend.used], color=REFERENCE, symbol="circle-open"
    )
    _axes(panel, [year for year, value in pairs if value is not None or year >= trend.used[0]], trend.unit)


def _checked(panel: Panel, own: Checked) -> None:
    heights = [high - low for low, high in zip(own.low, own.high, strict=True)]
    bars = {"type": "bar", "x": own.years, "base": numbers(own.low), "y": numbers(heights), "width": 0.6}
    panel.add(bars | {"name": "Predicted range", "marker": {"color": faded(LIVE, 0.22)}, "hoverinfo": "skip"})
    _points(
        panel,
        "Predicted median",
        list(zip(own.years, numbers(own.median), strict=True)),
        symbol="line-ew",
        size=14,
        line={"color": LIVE, "width": 2},
    )
    pairs = list(zip(own.years, own.observed, strict=True))
    _points(panel, "Observed", [pair for pair in pairs if pair[0] not in own.flagged], color=INK, size=8)
    _points(
        panel,
        "Outside the range",
        [pair for pair in pairs if pair[0] in own.flagged],
        color=DANGER,
        size=12,
        symbol="x",
    )
    _axes(panel, own.years, "index")


def what_if(label: str, values: Floats, tacs: Floats) -> Spec:
    """The last value is the one that is asked about."""
    curve = {"type": "scatter", "mode": "lines", "name": "TAC", "line": {"color": LIVE, "width": 2.5}}
    point = {"type": "scatter", "mode": "markers", "name": "What if", "marker": {"color": INK, "size": 12}}
    data = [
        own | {"x": numbers(values[part]), "y": numbers(tacs[part])}
        for own, part in ((curve, slice(-1)), (point, slice(-1, None)))
    ]
    up = axis("TAC (tonnes)", rangemode="tozero", separatethousands=True)
    return {"data": data, "layout": layout(xaxis=axis(text(capital(label))), yaxis=up, height=260)}
