"""One series through time: its history, median, bands and worms."""

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.figures.grid import Panel
from hcrlab.figures.style import BASELINE, LIVE, MUTED, Spec, axis, factor, faded, numbers, steady_top, text
from hcrlab.figures.view import View
from hcrlab.fishery import Fishery
from hcrlab.fishery.checks.parts import RECENT
from hcrlab.language import tr, tr_noop
from hcrlab.performance.paths import levels_of
from hcrlab.performance.status import StockStatus, all_series, whole_series
from hcrlab.summary import quantiles

WORM_COLOURS = ("#1c2833", "#8c510a", "#762a83")  # where several rules' futures are matched by eye
WORM, FOLLOWED = "#6fa8e4", "#b45309"
JUMP = 0.25
MOST_IN_FULL = 1e7  # a longer number would not fit beside an axis
PASTS = {"recorded": tr_noop("Recorded"), "estimated": tr_noop("Estimated"), "assumed": tr_noop("Assumed")}
SIGNED = ("tac_minus_catch", "economic_performance")


def bands(panel: Panel, fishery: Fishery, years: list[int], spread: Floats, colour: str, legend: bool = False) -> Spec:
    """Draw the bands of `spread`, (level, year), and give the median's trace, to go on top of the worms."""
    levels = levels_of(fishery)
    at_level = dict(zip(levels, numbers(spread), strict=True))
    edge = {"mode": "lines", "x": years, "line": {"width": 0}, "hoverinfo": "skip"}
    for low, high in zip(levels[1::2], levels[2::2], strict=True):
        words, opacity = tr("{share:.0%} range", share=high - low), 0.11
        panel.add(edge | {"y": at_level[low], "name": f"{100 * low:g}% point"})
        filled = {"fill": "tonexty", "fillcolor": faded(colour, opacity), "showlegend": legend}
        meta = {"panel": panel.title, "name": f"{100 * high:g}% point"}
        panel.add(edge | filled | {"y": at_level[high], "name": words, "meta": meta})
    line = {"color": colour, "width": 3}
    return {"mode": "lines", "x": years, "y": at_level[0.5], "name": tr("Median"), "line": line, "showlegend": legend}


def fan(panel: Panel, view: View, name: str, legend: bool = False, past_years: int = RECENT) -> Floats:
    """Gives the median, (year), as it is drawn."""
    futures = view.futures
    series = all_series(futures.fishery)[name]
    values = whole_series(view.projection, name)[-futures.horizon - past_years :] * factor(series.unit)
    years = list(range(futures.years.stop - len(values), futures.years.stop))
    spread = quantiles(values, futures.weights, levels_of(futures.fishery))
    unit = "" if series.unit == "index" else f" {text(series.unit)}"
    line = {"mode": "lines", "x": years, "hovertemplate": f"%{{x}}: %{{y:,.3~r}}{unit}"}
    median = bands(panel, futures.fishery, years, spread, LIVE, legend)
    shown = view.worms
    paths = values[:, [worm.column for worm in shown]].T
    for worm, path in zip(shown, numbers(paths), strict=True):
        style = {"color": FOLLOWED, "width": 2} if view.followed == worm.number else {"color": WORM, "width": 1}
        meta = {"panel": panel.title, "worm": worm.number}
        panel.add(line | {"y": path, "name": worm.label, "line": style, "meta": meta})
    panel.add(line | median)
    if view.baseline:
        before = {"x": list(futures.years), "y": numbers(view.baseline.median(name) * factor(series.unit))}
        style = {"color": BASELINE, "width": 2, "dash": "5px,3px"}
        panel.add(
            line | before | {"name": text(view.baseline.candidate.label, 40), "line": style, "showlegend": legend}
        )
    past = len(years) - futures.horizon
    if past and (past_name := _past_name(view, name)):
        real = {"x": years[:past], "y": median["y"][:past], "mode": "lines+markers", "marker": {"size": 4}}
        panel.add(line | real | {"name": past_name, "line": {"color": MUTED, "width": 2.5}})

    start = max(futures.fishery.context.first_year, futures.years.start - past_years) - 0.5
    panel.shade_until(futures.years.start - 0.5, start)
    highest = float(np.nanmax(np.abs([*spread, *paths]), initial=0))
    top = steady_top(_usual_top(view, name, series.unit), 1.02 * highest)
    panel.axes(
        {"range": [start, futures.years[-1] + 0.5], "tickformat": "d", "showgrid": False, "nticks": 5},
        axis(
            tr("tonnes") if series.unit == "t" else text(tr(series.unit)),
            range=[-top if name in SIGNED else 0, top],
            separatethousands=True,
            exponentformat="none" if top < MOST_IN_FULL else "power",
            nticks=5,
            showline=False,
        ),
    )
    middle: Floats = spread[0]
    return middle


def jump_note(view: View, sector: str | None = None) -> list[str]:
    """Why a catch steps up or down as the futures begin, if it does."""
    fishery, futures = view.futures.fishery, view.futures
    definition, last = fishery.definition, fishery.history.catch[-1]
    fleet = definition.fleets[sector] if sector else None
    before, tac = (
        float(last[list(definition.fleets).index(sector)] if sector else last.sum()),
        definition.management.agreed_tacs[0],
    )
    after = tac * (fleet.share if fleet else 1)
    if abs(after - before) <= JUMP * max(before, 1e-9) or not last.sum():
        return []
    step = {"before": before, "after": after, "year": futures.years.start, "last": futures.years.start - 1, "tac": tac}
    if fleet is None:
        said = tr(
            "The catch steps from {before:,.0f} t in {last} to {after:,.0f} t in {year}, because the futures assume "
            "that the agreed TAC is taken.",
            **step,
        )
    else:
        said = tr(
            "{sector}: the catch steps from {before:,.0f} t in {last} to about {after:,.0f} t in {year}, because the "
            "futures give it {share:.0%} of the agreed {tac:,.0f} t. In {last} it took {took:.0%} of the catch.",
            **step, sector=definition.plain_label(fleet), share=fleet.share, took=before / float(last.sum()),
        )  # fmt: skip
    return [said]


def _past_name(view: View, name: str) -> str | None:
    """What to call a past that is the same in every future; None if it is simulated."""
    fishery = view.futures.fishery
    if name.startswith(("catch", "tac")):
        return tr(PASTS[fishery.definition.past_catch])
    return tr(PASTS["recorded"]) if name.removeprefix("observed_") in fishery.history.indices else None


def _usual_top(view: View, name: str, unit: str) -> float:
    """From the fishery and its history alone, so that an axis holds still while the rule changes."""
    futures = view.futures
    scale = futures.fishery.context.catch_scale
    if name.startswith("ssb_over_unfished"):
        return 120.0
    if name in ("catch", "tac_minus_catch"):
        return scale * (1.05 if name == "catch" else 0.25)
    # The first future year's TAC is already agreed, so no rule has yet had an effect.
    values = whole_series(view.projection, name)[-futures.horizon - RECENT :]
    untouched = values[: len(values) - futures.horizon + 1] * factor(unit)
    usual = np.nanmax(quantiles(untouched, futures.weights, [0.95]), initial=0)
    limit = factor(unit) * StockStatus(futures.fishery).levels_on(name).get("limit", 0)
    return float(f"{1.25 * max(usual, limit):.2g}") or 1.0


def stock_levels(
    panel: Panel, fishery: Fishery, series: str | None = None, labelled: bool = True, threshold: bool = True
) -> None:
    """The reference points on a chart of `series`, by default the one that the fishery's stock is shown by."""
    status = StockStatus(fishery)
    series = series or status.scale.series
    scale, levels = factor(all_series(fishery)[series].unit), status.levels_on(series)
    if "target" in levels:
        panel.level(scale * levels["target"], tr("Target") * labelled, lift=4)
    if threshold and "threshold" in levels:  # it lies too near the other two for a name of its own
        panel.level(scale * levels["threshold"], "")
    panel.level(scale * levels["limit"], tr("Limit") * labelled, danger=True, lift=-2)


def reference_lines(panel: Panel, view: View, name: str) -> None:
    fishery = view.futures.fishery
    points = fishery.definition.reference_points
    if StockStatus(fishery).levels_on(name):
        stock_levels(panel, fishery, name)
    elif name.startswith("ssb_over_msy"):
        panel.level(100, tr("MSY"))
    elif name.startswith("harvest_rate") and points.target_harvest_rate is not None:
        panel.level(100 * points.target_harvest_rate, tr("Target"))
    elif name == f"observed_{view.projection.rule.survey_index}":
        rule = view.projection.rule
        if rule.survey_trigger is not None:
            panel.level(rule.survey_trigger, tr("Trigger"))
        if rule.survey_limit is not None:
            panel.level(rule.survey_limit, tr("Closure"), danger=True)
