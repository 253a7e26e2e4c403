"""Tune's trade-off: the rule and its baseline, among the rules that its sliders can make."""

import math
from collections.abc import Sequence

import numpy as np

from hcrlab.figures.style import BASELINE, LIVE, MUTED, Spec, colour_of, factor, headed, numbers, text
from hcrlab.figures.tradeoff import Point, Span, framed, marks, span_of_swings
from hcrlab.figures.view import View
from hcrlab.language import tr
from hcrlab.performance.plain_words import reading_of
from hcrlab.performance.statistics import Statistic, statistic
from hcrlab.performance.verdict import sector_key
from hcrlab.tuning.cloud import CloudPoint

ROOM = 0.08  # at each end of an axis, as a share of what it must hold
CLEAR_LINK = 0.5  # a correlation


def tradeoff(view: View) -> Spec:
    fishery = view.futures.fishery
    across = statistic(fishery, view.across, "across")
    up = statistic(fishery, sector_key(view.futures, "catch_mean", view.sector))
    cloud = [own for own in (view.cloud.points if view.cloud else ()) if across.key in own.statistics]
    live = Point(view.label, LIVE, view.scores)
    baseline = Point(view.baseline.candidate.label, BASELINE, view.baseline.scores) if view.baseline else None
    apart = view.baseline and view.baseline.candidate.rule
    others = [
        Point(entry.candidate.label, colour_of(entry.candidate), entry.scores, entry.candidate.role == "reference")
        for entry in view.others
        if not entry.candidate.rule.never_fishes and entry.candidate.rule != apart
    ]
    fixed = [*filter(None, [baseline]), *others]
    x, y = (_span(about, cloud, fixed, live) for about in (across, up))
    data = [*_dots(view, cloud, across, up), *filter(None, [view.behind])]
    data += [marks([point], across, up, 13) for point in others]
    if baseline:
        ends = {
            "x": numbers([p.on(across) for p in (baseline, live)]),
            "y": numbers([p.on(up) for p in (baseline, live)]),
        }
        link = {
            "mode": "lines",
            "line": {"color": BASELINE, "width": 1.5},
            "hoverinfo": "skip",
            "meta": {"label": True},
        }
        data.append({"type": "scatter", "showlegend": False} | ends | link)
    below = baseline is not None and live.on(up) < baseline.on(up)
    if baseline:
        data.append(_named(baseline, across, up, 16, x, on_top=below))
    data.append(_named(live, across, up, 22, x, on_top=not below))
    swings = [100 * own.statistics["aav"] for own in cloud] or [
        100 * p.statistics["aav"].median for p in fixed or [live]
    ]
    figure = framed(data, others, across, up, x, y, (260, 290) if view.narrow else (370, 330), span_of_swings(swings))
    reading = reading_of(across, fishery)
    figure["layout"]["xaxis"]["title"]["text"] = text(f"{reading.label} ({reading.unit})")
    figure["layout"]["yaxis"]["title"]["text"] = tr("Typical catch (tonnes)")
    figure["layout"] |= {"showlegend": False, "margin": {"l": 62, "r": 12, "t": 10, "b": 46}}
    about = tr("Press a dot to try that rule.") if cloud else ""
    if any(not own.meets for own in cloud):
        about += " " + tr("Crosses miss an objective.")
    return headed(figure, _finding(cloud, across, up), about)


def _dots(view: View, cloud: Sequence[CloudPoint], across: Statistic, up: Statistic) -> list[Spec]:
    """Each point carries what to `set`, in the order of its trace's `meta.keys`."""
    if not view.cloud or not cloud:
        return []
    reading = reading_of(across, view.futures.fishery)
    hover = (
        f"%{{y:,.0f}} t<br>%{{x:.1f}} {text(reading.unit)}<br>{tr('Yearly change in catch')}: %{{marker.color:.1f}}%"
    )
    traces = []
    for meets, name in ((False, tr("Misses an objective")), (True, tr("Meets every objective"))):
        own = [point for point in cloud if point.meets == meets]
        marker = {"size": 8, "opacity": 0.85} if meets else {"size": 7, "symbol": "x", "opacity": 0.6}
        swings = {"color": numbers([100 * point.statistics["aav"] for point in own]), "coloraxis": "coloraxis"}
        traces.append(
            {
                "type": "scatter",
                "mode": "markers",
                "name": name,
                "x": numbers([point.statistics[across.key] * factor(across.unit) for point in own]),
                "y": numbers([point.statistics[up.key] for point in own]),
                "marker": marker | swings | {"line": {"width": 0.4, "color": MUTED}},
                "customdata": [list(point.parameters.values()) for point in own],
                "meta": {"rule": view.cloud.centre.name, "keys": list(cloud[0].parameters)},
                "hovertemplate": f"{hover}<br>{name}<extra></extra>",
            }
        )
    return traces


def _named(point: Point, across: Statistic, up: Statistic, size: int, x: Span, on_top: bool) -> Spec:
    """Rules lie along a rising curve, so there is room to its upper left and its lower right."""
    along = (point.on(across) - x[0]) / (x[1] - x[0])
    side = "right" if along < 0.2 else "left" if along > 0.75 or on_top else "right"
    font = {"color": point.colour, "weight": 700, "shadow": "0 0 3px white, 0 0 3px white, 0 0 3px white"}
    look = {"mode": "markers+text", "textposition": f"{'top' if on_top else 'bottom'} {side}", "textfont": font}
    return marks([point], across, up, size, outline=3) | look | {"text": [text(point.label, 24)], "cliponaxis": False}


def _span(about: Statistic, cloud: Sequence[CloudPoint], fixed: Sequence[Point], live: Point) -> Span:
    """It fits all but the rule on the sliders, and so holds still until that rule leaves it; then it grows in steps."""
    values = [own.statistics[about.key] * factor(about.unit) for own in cloud] + [own.on(about) for own in fixed]
    low, high = (min(values), max(values)) if values else (live.on(about),) * 2
    least = 0.5 if about.unit == "%" else 0.1 * abs(high) or 1
    if not cloud:  # about where the cloud will be
        least = max(least, abs(high) * (1.5 if about.unit == "%" else 0.6))
    width = max(high - low, least)
    low = max((low + high - width) / 2, min(low, 0))
    high, step = low + width, width / 4
    low = max(low - step * math.ceil(max(low - live.on(about), 0) / step), min(low, 0))
    high += step * math.ceil(max(live.on(about) - high, 0) / step)
    return low - ROOM * (high - low), high + ROOM * (high - low)


def _finding(cloud: Sequence[CloudPoint], across: Statistic, up: Statistic) -> str:
    if len(cloud) < 3 or not across.is_risk:
        return tr("Catch against risk") if across.is_risk else tr("Catch against: {statistic}", statistic=across.label)
    risks, catches = (np.array([own.statistics[about.key] for own in cloud]) for about in (across, up))
    if not risks.any():
        return tr("None of these rules shows this risk")
    if np.ptp(risks) and np.ptp(catches) and np.corrcoef(risks, catches)[0, 1] > CLEAR_LINK:
        return tr("More catch costs more risk")
    return tr("More catch need not cost more risk")
