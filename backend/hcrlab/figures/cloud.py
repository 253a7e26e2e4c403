"""Tune's trade-off: the rule and its baseline, among the rules that its sliders can make."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.figures.style import BASELINE, LIVE, MUTED, Spec, colour_of, factor, headed, numbers, text
from hcrlab.figures.tradeoff import Point, Span, framed, marks, span_of_swings
from hcrlab.figures.view import View
from hcrlab.language import cached_by_language, tr
from hcrlab.performance.plain_words import reading_of
from hcrlab.performance.statistics import Statistic, statistic
from hcrlab.performance.status import StockStatus
from hcrlab.performance.verdict import sector_key
from hcrlab.tuning.cloud import FEWEST_POINTS, Cloud, CloudPoint

ROOM = 0.08  # at each end of an axis, as a share of what it must hold
LETTER_SHARE, LINE_SHARE = 0.02, 0.07  # about a letter's width and a line's height, as shares of the axes
CORNERS = (("top", "left"), ("bottom", "right"), ("top", "right"), ("bottom", "left"))
CLEAR_LINK = 0.5  # a correlation
KEPT = 16  # drawings of a cloud


class _Backdrop(NamedTuple):
    """The cloud as it is drawn, which no slider changes."""

    traces: list[Spec]
    places: Floats  # (point, across and up)
    swings: Span | None
    finding: str
    about: str


def tradeoff(view: View) -> Spec:
    fishery = view.futures.fishery
    across = statistic(fishery, view.across, "across")
    size = len(view.cloud.points) if view.cloud else 0  # it may grow meanwhile
    riskless = view.may_change_axis and view.cloud and _is_riskless(view.cloud, size, view.across)
    across = statistic(fishery, StockStatus(fishery).scale.final) if riskless else across
    up = statistic(fishery, sector_key(view.futures, "catch_mean", view.sector))
    cloud = _backdrop(view.cloud, size, across.key, up.key) if view.cloud else _drawn(None, [], across, up)
    live = Point(view.label, LIVE, view.scores)
    baseline = Point(view.baseline.candidate.label, BASELINE, view.baseline.scores) if view.baseline else None
    apart = view.baseline and view.baseline.candidate.rule
    others = [
        Point(entry.candidate.label, colour_of(entry.candidate), entry.scores, entry.candidate.role == "reference")
        for entry in view.others
        if not entry.candidate.rule.never_fishes and entry.candidate.rule != apart
    ]
    fixed = [*filter(None, [baseline]), *others]
    x, y = (_span(about, dots, fixed, live) for about, dots in zip((across, up), cloud.places.T, strict=True))
    data = [*cloud.traces, *filter(None, [view.behind])]
    data += [marks([point], across, up, 13) for point in others]
    origin, lengths = np.array([x[0], y[0]]), np.array([x[1] - x[0], y[1] - y[0]])
    here, *theirs = ((np.array([point.on(across), point.on(up)]) - origin) / lengths for point in (live, *fixed))
    dots, side = (cloud.places - origin) / lengths, ""
    if baseline:
        corner = _free_corner(baseline.label, theirs[0], dots, theirs[1:])
        data += [_named(baseline, across, up, 16, corner), _link(baseline, live, across, up)]
        side = corner.split()[0] if (abs(here - theirs[0]) < [0.4, 1.5 * LINE_SHARE]).all() else ""
    data.append(_named(live, across, up, 22, _free_corner(live.label, here, dots, theirs, side)))
    swings = cloud.swings or span_of_swings([100 * point.statistics["aav"].median for point in fixed or [live]])
    figure = framed(data, others, across, up, x, y, (260, 290) if view.narrow else (390, 330), swings)
    reading = reading_of(across, fishery)
    figure["layout"]["xaxis"]["title"]["text"] = text(f"{reading.label} ({reading.unit})")
    figure["layout"]["yaxis"]["title"]["text"] = tr("Typical catch (tonnes)")
    figure["layout"] |= {"showlegend": False, "margin": {"l": 62, "r": 12, "t": 10, "b": 46}}
    finding = tr("Little risk here, but more catch leaves less stock") if riskless else cloud.finding
    headed(figure, finding, cloud.about)["layout"]["meta"]["across"] = across.key
    return figure


@cached_by_language(KEPT)
def _backdrop(cloud: Cloud, size: int, across: str, up: str) -> _Backdrop:
    points = [point for point in cloud.points[:size] if across in point.statistics]
    return _drawn(cloud, points, *(statistic(cloud.futures.fishery, key) for key in (across, up)))


def _drawn(cloud: Cloud | None, points: Sequence[CloudPoint], across: Statistic, up: Statistic) -> _Backdrop:
    places = np.array([[point.statistics[s.key] * factor(s.unit) for s in (across, up)] for point in points])
    about = tr("Press a dot to try that rule.") if points else ""
    if any(not point.meets for point in points):
        about += " " + tr("Crosses miss an objective.")
    return _Backdrop(
        _dots(cloud, points, across, up) if cloud and points else [],
        places.reshape(-1, 2),
        span_of_swings([100 * point.statistics["aav"] for point in points]) if points else None,
        _finding(points, across, up),
        about,
    )


@lru_cache(KEPT)
def _is_riskless(cloud: Cloud, size: int, across: str) -> bool:
    """Whether the risk is so small for most of the cloud that its dots would stand in one line."""
    points, fishery = cloud.points[:size], cloud.futures.fishery
    if len(points) < FEWEST_POINTS or across not in points[0].statistics:
        return False
    keys = (across, StockStatus(fishery).scale.final, "catch_mean")
    risks, stocks, catches = np.array([[point.statistics[key] for key in keys] for point in points]).T
    small = np.quantile(risks, 0.75) < 2 * fishery.definition.management.meaningful_change.risk
    return bool(small and np.ptp(stocks) and np.ptp(catches) and np.corrcoef(stocks, catches)[0, 1] < -CLEAR_LINK)


def _dots(cloud: Cloud, shown: Sequence[CloudPoint], across: Statistic, up: Statistic) -> list[Spec]:
    """Each point carries what to `set`, in the order of its trace's `meta.keys`."""
    reading = reading_of(across, cloud.futures.fishery)
    hover = (
        f"%{{y:,.0f}} t<br>%{{x:.1f}} {text(reading.unit)}<br>{tr('Yearly change in catch')}: %{{marker.color:.1f}}%"
    )
    traces = []
    for meets, name in ((False, tr("Misses an objective")), (True, tr("Meets every objective"))):
        points = [point for point in shown if point.meets == meets]
        marker = {"size": 8, "opacity": 0.85} if meets else {"size": 7, "symbol": "x", "opacity": 0.6}
        swings = {"color": numbers([100 * point.statistics["aav"] for point in points]), "coloraxis": "coloraxis"}
        traces.append(
            {
                "type": "scatter",
                "mode": "markers",
                "name": name,
                "x": numbers([point.statistics[across.key] * factor(across.unit) for point in points]),
                "y": numbers([point.statistics[up.key] for point in points]),
                "marker": marker | swings | {"line": {"width": 0.4, "color": MUTED}},
                "customdata": [list(point.parameters.values()) for point in points],
                "meta": {"rule": cloud.centre.name, "keys": list(shown[0].parameters)},
                "hovertemplate": f"{hover}<br>{name}<extra></extra>",
            }
        )
    return traces


def _link(baseline: Point, live: Point, across: Statistic, up: Statistic) -> Spec:
    ends = {
        name: numbers([point.on(about) for point in (baseline, live)]) for name, about in (("x", across), ("y", up))
    }
    look = {"mode": "lines", "line": {"color": BASELINE, "width": 1.5}, "hoverinfo": "skip", "meta": {"label": True}}
    return {"type": "scatter", "showlegend": False} | ends | look


def _named(point: Point, across: Statistic, up: Statistic, size: int, corner: str) -> Spec:
    font = {"color": point.colour, "weight": 700}
    look = {"mode": "markers+text", "textposition": corner, "textfont": font}
    return marks([point], across, up, size, outline=3) | look | {"text": [text(point.label, 24)], "cliponaxis": False}


def _free_corner(label: str, place: Floats, dots: Floats, taken: Sequence[Floats], not_side: str = "") -> str:
    """The corner of a point at which its name hides least. Places are (across, up), as shares of the axes."""
    wide = min(len(label), 24) * LETTER_SHARE + LINE_SHARE

    def cost(corner: tuple[str, str]) -> float:
        signs = np.array([1 if corner[1] == "right" else -1, 1 if corner[0] == "top" else -1])

        def under(others: Floats, room: float = 0) -> int:
            gaps = (others.reshape(-1, 2) - place) * signs
            return int(((gaps > -room) & (gaps < [wide + room, LINE_SHARE + room])).all(axis=1).sum())

        off = not 0 <= place[0] + signs[0] * wide <= 1
        return under(dots) + 30 * under(np.array(taken), 0.02) + 100 * off + 50 * (corner[0] == not_side)

    return " ".join(min(CORNERS, key=cost))


def _span(about: Statistic, dots: Floats, fixed: Sequence[Point], live: Point) -> Span:
    """It fits all but the rule on the sliders, and so holds still until that rule leaves it; then it grows in steps."""
    values = [*dots.tolist(), *(point.on(about) for point in fixed)]
    low, high = (min(values), max(values)) if values else (live.on(about),) * 2
    least = 0.5 if about.unit == "%" else 0.1 * abs(high) or 1
    if not len(dots):  # about where the cloud will be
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
    risks, catches = (np.array([point.statistics[about.key] for point in cloud]) for about in (across, up))
    if not risks.any():
        return tr("None of these rules shows this risk")
    if np.ptp(risks) and np.ptp(catches) and np.corrcoef(risks, catches)[0, 1] > CLEAR_LINK:
        return tr("More catch costs more risk")
    return tr("More catch need not cost more risk")
