"""What a rule would do, found by showing it made-up observations. It works for any rule."""

from dataclasses import replace

import numpy as np

from hcrlab.arrays import Floats, ratio
from hcrlab.figures.grid import Panel, grid
from hcrlab.figures.style import LIVE, Spec, axis, headed, numbers, steady_top, text
from hcrlab.figures.view import View
from hcrlab.fishery import Fishery
from hcrlab.language import tr
from hcrlab.rules import Observations, Rule
from hcrlab.rules.constraints import decide, ramp
from hcrlab.rules.index_slope import IndexSlope
from hcrlab.rules.observations import BIOMASS, ESTIMATES, STATUS
from hcrlab.rules.stepping import Levelled

POINTS = 121
FUTURE_YEARS = 50  # so that no window of a rule reaches back into the years that it averages as its base
LEFT_OUT: dict[str, object] = {
    "lags": {},
    **dict.fromkeys(("survey_trigger", "survey_limit", "closure_status", "interval")),
}


def diagram(view: View) -> Spec:
    fishery, rule = view.futures.fishery, view.projection.rule
    watches, sketch, plain = rule.has_effect("survey_index"), rule.sketch(), rule.model_copy(update=LEFT_OUT)
    assessed = any(need.series in ESTIMATES for need in rule.needs(fishery.context))
    now = fishery.context.current_tac
    first = tr("Next TAC, after years at {tac:,.6g} t", tac=now)
    if rule.sets_effort:
        first = tr("Next effort limit, after years at 100%")
    if sketch:
        first = sketch.title or rule.worded(tr("Next TAC, before the limits"))
    margin = {"l": 52, "r": 12, "t": 24, "b": 40}
    titles = [first, tr("The survey trigger")][: 1 + watches]
    figure, panels = grid(titles, 1 if view.narrow else 2, (0.16, 0.3), margin=margin)
    steady, scale = np.ones((FUTURE_YEARS, POINTS)), fishery.context.catch_scale
    up, factor = None, 1
    if rule.sets_effort:
        up, factor, scale = tr("% of the effort of {year}", year=fishery.context.last_year), 100, 100
    if sketch:
        x, y, title, up = sketch.x, sketch.y, sketch.across, sketch.up
    elif assessed:
        x = np.linspace(0, 120, POINTS)
        seen = _observations(fishery, steady, {STATUS: x / 100, BIOMASS: x / 100 * _biomass_per_status(view)})
        y, title = factor * decide(plain, seen).amount, tr("Assessed spawning stock (% of unfished)")
    else:
        x, title, recent = _indices(rule)
        y = factor * decide(plain, _observations(fishery, recent)).amount
    finding = sketch.finding if sketch else ""
    _curve(panels[0], x, y, title, 0.5 if finding else 100 if sketch and up else scale, up)
    if finding:
        figure["data"][0]["hovertemplate"] = "%{x:,.3~r}: %{y:.3~r}<extra></extra>"
    if watches:
        x = np.linspace(0, 1.6 * (rule.survey_trigger or rule.survey_limit or 1), POINTS)
        title = tr("Latest {index}", index=fishery.context.indices[rule.survey_index or ""])
        if sketch or assessed:
            _curve(panels[1], x, 100 * ramp(rule, x), title, 100, rule.worded(tr("% of the TAC that is left")))
        else:
            usual = factor * decide(plain, _observations(fishery, steady)).amount
            _curve(panels[1], x, usual * ramp(rule, x), title, scale, up)
    about = tr("What the rule would do with made-up data. Each panel changes one thing, and holds the rest steady.")
    return headed(figure, finding or _finding(y, up), about)


def _finding(tac: Floats, share_of: str | None) -> str:
    """Of the first panel."""
    fields = {"least": float(np.nanmin(tac)), "most": float(np.nanmax(tac))}
    if share_of:
        return tr("Over this range, the rule asks for {least:,.0f} to {most:,.0f} ({unit})", unit=share_of, **fields)
    if round(fields["least"]) == round(fields["most"]):
        return tr("Over this range, the next TAC stays at {most:,.0f} t", **fields)
    return tr("Over this range, the next TAC runs from {least:,.0f} t to {most:,.0f} t", **fields)


def _indices(rule: Rule) -> tuple[Floats, str, Floats]:
    """The horizontal axis, its title, and (year, point) indices that give each of its values."""
    if rule.responds_to() == "level":
        x, recent = np.linspace(0, 200, POINTS), np.ones((FUTURE_YEARS, POINTS))
        years = rule.recent_years if isinstance(rule, Levelled) else 1
        recent[-years:] = x / 100
        if years == 1:
            return x, tr("Latest indices (% of their past average)"), recent
        return x, tr("Recent indices (% of their past average)"), recent
    x = np.linspace(-1, 1, POINTS) * (50 if None in (rule.max_increase, rule.max_decrease) else 20)
    line = np.arange(1 - FUTURE_YEARS, 1)[:, None] * x / 100
    recent = np.exp(line) if rule.responds_to() == "log trend" else line - line.min()
    if isinstance(rule, IndexSlope) and rule.slopes == "units":
        return x / 100, tr("Trend in the indices (their own units a year)"), recent
    return x, tr("Trend in the indices (% a year)"), recent


def _biomass_per_status(view: View) -> float:
    """So that the assessed biomass moves with the status, in the ratio that the futures have at their start."""
    biomass, status = (view.projection.ahead(name)[0] for name in ("exploitable", "depletion"))
    return float(np.median(ratio(biomass, status)))


def _observations(fishery: Fishery, recent: Floats, estimates: dict[str, Floats] | None = None) -> Observations:
    """The real catches, then the current TAC taken exactly; indices of 1, then `recent`; estimates that never vary."""
    context, history = fishery.context, fishery.history
    steady = np.full(FUTURE_YEARS, context.current_tac)
    catch, tac = (
        np.repeat(np.concatenate([past, steady])[:, None], POINTS, axis=1)
        for past in (history.catch.sum(axis=1), history.tac)
    )
    index = np.vstack([np.ones((len(history.years), POINTS)), recent])
    yearly = {name: np.broadcast_to(values, catch.shape) for name, values in (estimates or {}).items()}
    seen = Observations.of(context, context.first_year, catch, tac, dict.fromkeys(context.indices, index), yearly)
    return replace(seen, effort=np.ones(catch.shape))


def _curve(panel: Panel, x: Floats, y: Floats, across: str, scale: float, up: str | None = None) -> None:
    """In tonnes, unless `up` says what it is a percentage of."""
    line = {"mode": "lines", "line": {"color": LIVE, "width": 2.5}, "name": tr("TAC")}
    hover = f"%{{x:.3~r}}: %{{y:,.0f}}{'%' if up else ' t'}<extra></extra>"
    panel.add(line | {"x": numbers(x), "y": numbers(y), "hovertemplate": hover})
    top = steady_top(scale, 1.02 * y.max())
    panel.axes(
        axis(text(across, 80)), axis(text(up or tr("tonnes"), 80), range=[-0.02 * top, top], separatethousands=True)
    )
