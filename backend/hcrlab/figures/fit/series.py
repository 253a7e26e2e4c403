"""Indices and recruitment, year by year."""

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.engine.loop import project
from hcrlab.engine.scenario import build_scenario
from hcrlab.engine.spec import SimulationSpec
from hcrlab.figures.fan import WORM_COLOURS, bands
from hcrlab.figures.fit.frame import NORMAL_95, amount_axis, frame, signed_axis, years_axis
from hcrlab.figures.style import CONTRAST, INK, LIVE, Spec, faded, numbers
from hcrlab.fishery import Fishery
from hcrlab.fitting.residuals import IndexSeries, RecruitmentSeries
from hcrlab.performance.paths import levels_of
from hcrlab.summary import quantiles

FUTURES = 200
BARS = {"type": "data", "color": faded(INK, 0.35), "thickness": 1, "width": 0}


def indices(fitted: list[IndexSeries], narrow: bool) -> Spec:
    figure, panels = frame([series.label for series in fitted], narrow, legend_rows=2)
    for panel, series in zip(panels, fitted, strict=True):
        legend, reach = {"showlegend": panel is panels[0]}, np.exp(NORMAL_95 * series.sigma)
        above, below = numbers(series.observed * (reach - 1)), numbers(series.observed * (1 - 1 / reach))
        bars = BARS | {"symmetric": False, "array": above, "arrayminus": below}
        panel.add(_observed(series) | legend | {"name": "Observed, with 95% interval", "error_y": bars})
        line = {"mode": "lines" if len(series.line) > 1 else "markers", "line": {"color": LIVE, "width": 2.5}}
        panel.add(line | legend | {"name": "Fitted", "x": series.line_years.tolist(), "y": numbers(series.line)})
        panel.axes(years_axis(series.years[0].item(), series.years[-1].item()), amount_axis("index"))
    return figure


def index_residuals(fitted: list[IndexSeries], narrow: bool) -> Spec:
    figure, panels = frame([series.label for series in fitted], narrow, legend_rows=0)
    for panel, series in zip(panels, fitted, strict=True):
        years = series.years.tolist()
        panel.add(_signed(years, series.residuals))
        panel.axes(years_axis(years[0], years[-1]), signed_axis("ln(observed / fitted)", _reach(series.residuals)))
    return figure


def recruitment_residuals(fitted: list[RecruitmentSeries], narrow: bool) -> Spec:
    known = any(np.isfinite(series.errors).any() for series in fitted)
    figure, panels = frame([series.label + ", with 95% intervals" * known for series in fitted], narrow, legend_rows=0)
    for panel, series in zip(panels, fitted, strict=True):
        spread = NORMAL_95 * np.nan_to_num(series.errors)
        panel.add(_signed(series.years, series.residuals) | {"error_y": BARS | {"array": numbers(spread)}})
        up = signed_axis("ln(recruits / expected)", _reach(np.abs(series.residuals) + spread))
        panel.axes(years_axis(series.years[0], series.years[-1]), up)
    return figure


def future_data(fishery: Fishery, om: str, fitted: list[IndexSeries], narrow: bool) -> Spec:
    futures = SimulationSpec.of(fishery, oms=om, replicates=FUTURES)
    projection, years = project(build_scenario(futures), fishery.rule("current-tac")), list(futures.years)
    figure, panels = frame([series.label for series in fitted], narrow, legend_rows=3)
    for panel, series in zip(panels, fitted, strict=True):
        simulated, legend = projection.ahead(f"observed_{series.name}"), panel is panels[0]
        median = bands(panel, fishery, years, quantiles(simulated, np.ones(1), levels_of(fishery)), LIVE, legend)
        for number, (path, colour) in enumerate(zip(simulated.T, WORM_COLOURS, strict=False), 1):
            worm = {"mode": "lines", "x": years, "y": numbers(path), "line": {"color": colour, "width": 1}}
            named = {"name": "Simulated futures", "meta": {"panel": panel.title, "name": f"Future {number}"}}
            panel.add(worm | named | {"opacity": 0.8, "showlegend": legend and number == 1})
        panel.add(median)
        joined = {"mode": "lines+markers", "line": {"color": INK, "width": 1}}
        panel.add(_observed(series) | joined | {"name": "Real data", "showlegend": legend})
        across = years_axis(series.years[0].item(), years[-1])
        panel.shade_until(years[0] - 0.5, across["range"][0])
        panel.axes(across, amount_axis("index"))
    return figure


def _observed(series: IndexSeries) -> Spec:
    points = {"x": series.years.tolist(), "y": numbers(series.observed)}
    return points | {"mode": "markers", "marker": {"color": INK, "size": 5}}


def _signed(years: list[int], residuals: Floats) -> Spec:
    colours = [LIVE if residual > 0 else CONTRAST for residual in residuals]
    bars = {"type": "bar", "name": "Residual", "width": 0.7, "marker": {"color": colours}}
    return bars | {"x": years, "y": numbers(residuals)}


def _reach(values: Floats) -> float:
    return float(np.abs(values).max(where=np.isfinite(values), initial=0))
