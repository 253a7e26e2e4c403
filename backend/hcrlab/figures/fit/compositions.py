"""Proportions at age or length."""

import numpy as np

from hcrlab.figures.fit.frame import amount_axis, frame, years_axis
from hcrlab.figures.style import CONTRAST, LIVE, REFERENCE, Spec, axis, faded, numbers
from hcrlab.fitting.residuals import CompositionSeries

LARGEST = 3.0  # standard deviations: a bubble grows no further


def compositions(samples: list[CompositionSeries], narrow: bool) -> Spec:
    figure, panels = frame([series.label for series in samples], narrow, below=True)
    for panel, series in zip(panels, samples, strict=True):
        shared = {"x": series.edges.tolist(), "showlegend": panel is panels[0]}
        observed, fitted = (numbers(100 * shares.mean(axis=0)) for shares in (series.observed, series.fitted))
        panel.add(
            shared | {"type": "bar", "name": "Observed", "y": observed, "marker": {"color": faded(REFERENCE, 0.45)}}
        )
        line = {"mode": "lines+markers", "line": {"color": LIVE, "width": 2.5}, "marker": {"size": 5}}
        panel.add(shared | line | {"name": "Fitted", "y": fitted})
        panel.axes(_bins_axis(series) | {"showgrid": False}, amount_axis("% of the sample"))
    return figure


def composition_residuals(samples: list[CompositionSeries], narrow: bool) -> Spec:
    """A bubble's area is its residual, on one scale within a panel."""
    figure, panels = frame([series.label for series in samples], narrow, legend_rows=2)
    figure["layout"]["legend"]["itemsizing"] = "constant"
    for panel, series in zip(panels, samples, strict=True):
        residuals, first, last = series.residuals, min(series.years), max(series.years)
        widest = float(np.clip(min(260 / len(series.edges), 420 / (last - first + 1)), 7, 20))
        for name, side, colour, opacity in (
            ("More seen than fitted", residuals > 0, LIVE, 0.7),
            ("Fewer seen than fitted", residuals <= 0, CONTRAST, 0.08),
        ):
            rows, bins = np.nonzero(side)
            sizes = np.maximum(widest * np.sqrt(np.minimum(np.abs(residuals[side]) / LARGEST, 1)), 1.5).round(1)
            marker = {"size": sizes.tolist(), "color": faded(colour, opacity), "line": {"color": colour, "width": 1}}
            panel.add(
                {"mode": "markers", "name": name, "marker": marker, "showlegend": panel is panels[0]}
                | {"x": np.array(series.years)[rows].tolist(), "y": series.edges[bins].tolist()}
                | {"customdata": numbers(residuals[side])}
                | {"hovertemplate": f"%{{x}}, {series.of} %{{y}}: %{{customdata:+.1f}} standard deviations"}
            )
        panel.axes(years_axis(first, last), _bins_axis(series))
    return figure


def _bins_axis(series: CompositionSeries) -> Spec:
    ticks = {"tickvals": series.edges.tolist()} if len(series.edges) <= 10 else {}
    return axis("age, years" if series.of == "age" else "length", **ticks)
