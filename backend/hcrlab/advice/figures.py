"""The figures of a year's advice."""

import math
from collections.abc import Callable, Sequence
from typing import TypeVar

from hcrlab.advice.exceptional import Checked
from hcrlab.advice.working import Advised, Trend
from hcrlab.arrays import Floats
from hcrlab.figures.grid import Panel, grid
from hcrlab.figures.style import (
    DANGER,
    INK,
    LIVE,
    REFERENCE,
    Spec,
    axis,
    faded,
    headed,
    layout,
    legend_on_top,
    numbers,
    text,
)
from hcrlab.language import capital, tr, tr_plural

Drawn = TypeVar("Drawn", Trend, Checked)

SHOWN_BEFORE = 10  # years, beside those that the rule uses


def figures_of(advised: Advised, narrow: bool = False) -> dict[str, Spec]:
    """On a narrow screen the legend has a line for each entry, and needs more room above the panels."""
    check = advised.exceptional
    trends = _panels(advised.trends, _trend, *((1, 96) if narrow else (2, 56)))
    predicted = _panels(check.series, _checked, *((1, 116) if narrow else (2 if len(check.series) == 4 else 3, 56)))
    about = tr("The data that the rule uses.") if advised.example is None else tr("The example's data.")
    figures = {
        "trends": headed(trends, _trends_finding(advised.trends), about),
        "predicted": headed(predicted, check.finding(), tr("New values, against the range that was predicted.")),
    }
    return {name: figure for name, figure in figures.items() if figure["data"]}


def _trends_finding(trends: Sequence[Trend]) -> str:
    lines = [trend for trend in trends if trend.line]
    level = [trend for trend in lines if math.isclose(trend.line[-1], trend.line[0])]
    rising = sum(trend.line[-1] > trend.line[0] for trend in lines if trend not in level)
    falling = len(lines) - len(level) - rising
    if not lines:
        return tr("The rule takes no trend from these data")
    if not rising and not falling:
        return tr("No trend is rising or falling")
    if len(lines) == 1 and rising:
        return tr("The {series} is rising", series=lines[0].label)
    if len(lines) == 1:
        return tr("The {series} is falling", series=lines[0].label)
    if rising == len(lines):
        return tr("Every trend is rising")
    if falling == len(lines):
        return tr("Every trend is falling")
    if rising > falling:
        return tr_plural(
            "{count} of {total} trends is rising", "{count} of {total} trends are rising", rising, total=len(lines)
        )
    return tr_plural(
        "{count} of {total} trends is falling", "{count} of {total} trends are falling", falling, total=len(lines)
    )


def _title(series: Trend | Checked) -> str:
    """An index has no unit."""
    in_tonnes = isinstance(series, Trend) and series.unit == "tonnes"
    return capital(tr("{series} (t)", series=series.label) if in_tonnes else series.label)


def _panels(series: Sequence[Drawn], draw: Callable[[Panel, Drawn], None], columns: int, top: int) -> Spec:
    margin = {"l": 64, "r": 16, "t": top, "b": 26}
    figure, panels = grid([_title(each) for each in series], columns, (0.1, 56), 215, margin=margin, **legend_on_top())
    for panel, shown in zip(panels, series, strict=True):
        draw(panel, shown)
    named = set()
    for trace in figure["data"]:  # each kind is named once, on whichever panel first has it
        trace["showlegend"] = trace["name"] not in named
        named.add(trace["name"])
    return figure


def _points(panel: Panel, name: str, pairs: list[tuple[int, float | None]], **marker: object) -> None:
    if known := [(year, value) for year, value in pairs if value is not None]:
        x, y = zip(*known, strict=True)
        panel.add({"mode": "markers", "name": name, "x": list(x), "y": list(y), "marker": marker})


def _axes(panel: Panel, years: list[int]) -> None:
    across = {"tickformat": "d", "showgrid": False, "range": [years[0] - 0.6, years[-1] + 0.6]}
    up = axis(rangemode="tozero", separatethousands=True, exponentformat="none")
    panel.axes(across | ({"dtick": 1 if len(years) < 7 else 2} if len(years) < 13 else {}), up)


def _trend(panel: Panel, trend: Trend) -> None:
    pairs = [pair for pair in zip(trend.years, trend.values, strict=True) if pair[0] >= trend.used[0] - SHOWN_BEFORE]
    if trend.line:
        line = {"x": trend.line_years, "y": numbers(trend.line), "line": {"color": LIVE, "width": 2.5}}
        panel.add({"mode": "lines", "name": tr("The trend")} | line)
    _points(panel, tr("Used by the rule"), [pair for pair in pairs if pair[0] in trend.used], color=INK, size=8)
    _points(
        panel,
        tr("Not used"),
        [pair for pair in pairs if pair[0] not in trend.used],
        color=REFERENCE,
        symbol="circle-open",
    )
    _axes(panel, [year for year, value in pairs if value is not None or year >= trend.used[0]])


def _checked(panel: Panel, checked: Checked) -> None:
    heights = [high - low for low, high in zip(checked.low, checked.high, strict=True)]
    bars = {"type": "bar", "x": checked.years, "base": numbers(checked.low), "y": numbers(heights), "width": 0.6}
    panel.add(bars | {"name": tr("Predicted range"), "marker": {"color": faded(LIVE, 0.22)}, "hoverinfo": "skip"})
    _points(
        panel,
        tr("Predicted median"),
        list(zip(checked.years, numbers(checked.median), strict=True)),
        symbol="line-ew",
        size=14,
        line={"color": LIVE, "width": 2},
    )
    pairs = list(zip(checked.years, checked.observed, strict=True))
    _points(panel, tr("New value"), [pair for pair in pairs if pair[0] not in checked.flagged], color=INK, size=8)
    _points(
        panel,
        tr("Out of range"),
        [pair for pair in pairs if pair[0] in checked.flagged],
        color=DANGER,
        size=12,
        symbol="x",
    )
    _axes(panel, checked.years)


def what_if(advised: Advised, series: str, year: int, values: Floats, amounts: Floats) -> Spec:
    """The last value is the one that is asked about."""
    tacs, title = (amounts, tr("TAC (tonnes)")) if advised.effort is None else (100 * amounts, tr("Effort limit (%)"))
    curve = {"type": "scatter", "mode": "lines", "name": title, "line": {"color": LIVE, "width": 2.5}}
    point = {"type": "scatter", "mode": "markers", "name": tr("What if"), "marker": {"color": INK, "size": 12}}
    data = [
        trace | {"x": numbers(values[part]), "y": numbers(tacs[part])}
        for trace, part in ((curve, slice(-1)), (point, slice(-1, None)))
    ]
    up = axis(title, rangemode="tozero", separatethousands=True, exponentformat="none")
    across = axis(text(capital(tr("{series} in {year}", series=series, year=year))))
    least, highest = advised.shown(float(amounts.min())), advised.shown(float(amounts.max()))
    if least == highest:
        finding = tr("The TAC is {tac} at all of these values", tac=least)
    else:
        finding = tr("At these values the TAC runs from {least} to {most}", least=least, most=highest)
    return headed(
        {
            "data": data,
            "layout": layout(xaxis=across, yaxis=up, height=260, margin={"l": 80, "r": 12, "t": 12, "b": 46}),
        },
        advised.worded(finding),
    )
