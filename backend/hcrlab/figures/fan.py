"""One series through time: its history, median, bands and worms."""

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.engine.series import series_of
from hcrlab.figures.grid import Panel
from hcrlab.figures.style import INK, LIVE, PINNED, Spec, axis, factor, faded, numbers, steady_top, text
from hcrlab.figures.view import View
from hcrlab.fishery import Fishery
from hcrlab.fishery.parts import RECENT
from hcrlab.performance.paths import PATH_SERIES, levels_of
from hcrlab.summary import quantiles

WORM_COLOURS = ("#1c2833", "#8c510a", "#762a83")
SIGNED = ("tac_minus_catch", "economic_performance")


def bands(panel: Panel, fishery: Fishery, years: list[int], spread: Floats, colour: str, legend: bool = False) -> Spec:
    """Draw the bands of `spread`, (level, year), and give the median's trace, to go on top of the worms."""
    levels = levels_of(fishery)
    at_level = dict(zip(levels, numbers(spread), strict=True))
    edge = {"mode": "lines", "x": years, "line": {"width": 0}, "hoverinfo": "skip"}
    for place, (low, high) in enumerate(zip(levels[1::2], levels[2::2], strict=True)):
        words, opacity = f"{100 * (high - low):.3g}% range", 0.13 + 0.05 * place
        panel.add(edge | {"y": at_level[low], "name": f"{100 * low:g}% point"})
        filled = {"fill": "tonexty", "fillcolor": faded(colour, opacity), "showlegend": legend}
        meta = {"panel": panel.title, "name": f"{100 * high:g}% point"}
        panel.add(edge | filled | {"y": at_level[high], "name": words, "meta": meta})
    line = {"color": colour, "width": 2.5}
    return {"mode": "lines", "x": years, "y": at_level[0.5], "name": "Median", "line": line, "showlegend": legend}


def fan(panel: Panel, view: View, name: str, legend: bool = False) -> None:
    futures = view.futures
    series = series_of(futures.fishery)[name]
    values = view.projection.whole(name)[-futures.horizon - RECENT :] * factor(series.unit)
    years = list(range(futures.years.stop - len(values), futures.years.stop))
    spread = quantiles(values, futures.weights, levels_of(futures.fishery))
    unit = "" if series.unit == "index" else f" {text(series.unit)}"
    line = {"mode": "lines", "x": years, "hovertemplate": f"%{{x}}: %{{y:,.3~r}}{unit}"}
    median = bands(panel, futures.fishery, years, spread, LIVE, legend)
    shown = view.worms
    paths = values[:, [worm.column for worm in shown]].T
    for worm, path, colour in zip(shown, numbers(paths), WORM_COLOURS, strict=False):
        style = {"color": colour, "width": 2.2 if view.followed == worm.number else 1}
        opacity = {None: 0.8, worm.number: 1.0}.get(view.followed, 0.25)
        meta = {"panel": panel.title, "worm": worm.number}
        panel.add(line | {"y": path, "name": worm.label, "line": style, "opacity": opacity, "meta": meta})
    panel.add(line | median)
    for entry in view.others:
        if entry.candidate.role == "pinned" and name in PATH_SERIES:
            pinned = {
                "x": list(futures.years),
                "y": numbers(entry.paths.band(name)[0, -futures.horizon :] * factor(series.unit)),
            }
            first = not any(trace.get("name") == "Pinned" for trace in panel.figure["data"])
            style = {"color": PINNED, "width": 2, "dash": "dot"}
            panel.add(line | pinned | {"name": "Pinned", "line": style, "showlegend": first})
    past = len(years) - futures.horizon
    if past and (past_name := _past_name(view, name)):
        real = {"x": years[:past], "y": median["y"][:past], "mode": "lines+markers", "marker": {"size": 4}}
        panel.add(line | real | {"name": past_name, "line": {"color": INK, "width": 2.5}})

    start = max(futures.fishery.context.first_year, futures.years.start - RECENT) - 0.5
    panel.shade_until(futures.years.start - 0.5, start)
    highest = float(np.nanmax(np.abs([*spread, *paths]), initial=0))
    top = steady_top(_usual_top(view, name, series.unit), 1.02 * highest)
    panel.axes(
        {"range": [start, futures.years[-1] + 0.5], "tickformat": "d", "showgrid": False},
        axis(
            {"t": "tonnes"}.get(series.unit, text(series.unit)),
            range=[-top if name in SIGNED else 0, top],
            separatethousands=True,
        ),
    )


def _past_name(view: View, name: str) -> str | None:
    """What to call a past that is the same in every future; None if it is simulated."""
    fishery = view.futures.fishery
    if name.startswith(("catch", "tac")):
        return fishery.definition.past_catch.capitalize()
    return "Recorded" if name.removeprefix("observed_") in fishery.history.indices else None


def _usual_top(view: View, name: str, unit: str) -> float:
    """From the fishery and its history alone, so that an axis holds still while the rule changes."""
    futures = view.futures
    scale = futures.fishery.context.catch_scale
    if name.startswith("ssb_over_unfished"):
        return 120.0
    if name in ("catch", "tac_minus_catch"):
        return scale * (1.05 if name == "catch" else 0.25)
    # The first future year's TAC is already agreed, so no rule has yet had an effect.
    values = view.projection.whole(name)[-futures.horizon - RECENT :]
    untouched = values[: len(values) - futures.horizon + 1] * factor(unit)
    usual = np.nanmax(quantiles(untouched, futures.weights, [0.95]), initial=0)
    return float(f"{1.4 * usual:.2g}") or 1.0


def stock_levels(panel: Panel, fishery: Fishery, labelled: bool = True) -> None:
    points = fishery.definition.reference_points
    levels = (("Target", points.target, 5), ("Threshold", points.threshold, 0), ("Limit", points.limit, -5))
    for label, value, lift in levels:
        if value is not None:
            panel.level(100 * value, label if labelled else "", danger=label == "Limit", lift=lift)


def reference_lines(panel: Panel, view: View, name: str) -> None:
    points = view.futures.fishery.definition.reference_points
    if name.startswith("ssb_over_msy"):
        panel.level(100, "MSY")
    elif name.startswith("depletion"):
        stock_levels(panel, view.futures.fishery)
    elif name.startswith("harvest_rate") and points.target_harvest_rate is not None:
        panel.level(100 * points.target_harvest_rate, "Target")
    elif name == f"observed_{view.projection.rule.survey_index}":
        rule = view.projection.rule
        for label, value in (("Trigger", rule.survey_trigger), ("Closure", rule.survey_limit)):
            if value is not None:
                panel.level(value, label, danger=label == "Closure")
