"""A small plot of lines and dots, which both Word and a web page can draw."""

import math
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple, Self

from hcrlab.figures import style
from hcrlab.figures.style import Spec


class Axis(NamedTuple):
    title: str = ""
    low: float | None = None  # whatever is None is left to the program that draws it
    high: float | None = None
    step: float | None = None

    @classmethod
    def around(cls, title: str, values: Iterable[float], from_zero: bool = False) -> Self:
        """Round ends and at most six steps. The values are not negative."""
        known = [value for value in values if math.isfinite(value)] or [0.0]
        low, high = 0.0 if from_zero else min(known), max(known)
        margin = max((high - low) * (0.02 if from_zero else 0.15), 0.02 * high) or 1.0
        low, high = max(low - margin, 0), high + margin
        power = 10.0 ** math.floor(math.log10((high - low) / 5))
        step = next(power * times for times in (1, 2, 5, 10) if 5 * power * times >= high - low)
        return cls(title, round(step * math.floor(low / step), 12), round(step * math.ceil(high / step), 12), step)


class PlotSeries(NamedTuple):
    x: Sequence[float]
    y: Sequence[float]
    colour: str
    size: float  # points: a line's width, or a dot's
    kind: Literal["solid", "dash", "dot", "dots"] = "solid"
    label: str = ""  # written beside its first point


class Plot(NamedTuple):
    title: str
    x: Axis
    y: Axis
    series: Sequence[PlotSeries]

    def figure(self, width: float, height: float, scale: float) -> Spec:
        """For Plotly, without the title. `scale` is the pixels in a point."""

        def trace(series: PlotSeries) -> Spec:
            drawn = {"type": "scatter", "x": style.numbers(series.x), "y": style.numbers(series.y), "hoverinfo": "skip"}
            if series.kind != "dots":
                line = {"color": series.colour, "width": scale * series.size, "dash": series.kind}
                return drawn | {"mode": "lines", "line": line}
            named = {"text": [f"<b>{style.text(series.label)}</b>"], "textposition": "top right", "cliponaxis": False}
            return (
                drawn
                | named
                | {"mode": "markers+text", "marker": {"color": series.colour, "size": scale * series.size}}
            )

        def axis(side: Axis, **more: object) -> Spec:
            ticks = {"range": [side.low, side.high], "dtick": side.step, "tickangle": 0, "fixedrange": True}
            return style.axis(style.text(side.title), automargin=True, **ticks, **more)

        layout = style.layout(
            xaxis=axis(self.x, showgrid=False, ticks="outside"),
            yaxis=axis(self.y, tickformat=",~r"),
            margin={"l": 30, "r": 18, "t": 14, "b": 26},
            width=int(scale * width),
            height=int(scale * height),
        )
        layout["font"]["family"] = "Arial, sans-serif"
        return {"data": list(map(trace, self.series)), "layout": layout}
