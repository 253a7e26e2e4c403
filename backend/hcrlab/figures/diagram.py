"""What a rule would do, found by showing it made-up observations. It works for any rule."""

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.figures.grid import Panel, grid
from hcrlab.figures.style import LIVE, Spec, axis, numbers, steady_top, text
from hcrlab.figures.view import View
from hcrlab.fishery import Fishery
from hcrlab.rules import Observations
from hcrlab.rules.constraints import decide, ramp

POINTS = 121
FUTURE_YEARS = 50  # so that no window of a rule reaches back into the years that it averages as its base


def diagram(view: View) -> Spec:
    fishery, rule = view.futures.fishery, view.projection.rule
    watches = rule.has_effect("survey_index")
    titles = [f"Next TAC, after years at {fishery.context.current_tac:,.6g} t", "The survey trigger"]
    margin = {"l": 52, "r": 12, "t": 24, "b": 40}
    figure, panels = grid(titles[: 1 + watches], 1 if view.narrow else 2, (0.16, 0.3), margin=margin)
    reach = 50 if None in (rule.max_increase, rule.max_decrease) else 20
    unwatched = rule.model_copy(update={"survey_trigger": None, "survey_limit": None})
    if rule.responds_to() != "level":
        x, title = np.linspace(-1, 1, POINTS) * reach, "Trend in the indices (% a year)"
        line = np.arange(1 - FUTURE_YEARS, 1)[:, None] * x / 100
        recent = np.exp(line) if rule.responds_to() == "log trend" else line - line.min()
    else:
        x, title = np.linspace(0, 200, POINTS), "Latest indices (% of their past average)"
        recent = np.vstack([np.ones((FUTURE_YEARS - 1, POINTS)), x / 100])
    _curve(panels[0], fishery, x, decide(unwatched, _observations(fishery, recent)).tac, title)
    if watches:
        x = np.linspace(0, 1.6 * (rule.survey_trigger or rule.survey_limit or 1), POINTS)
        steady = decide(unwatched, _observations(fishery, np.ones((FUTURE_YEARS, POINTS)))).tac
        label = fishery.context.indices[rule.survey_index or ""]
        _curve(panels[1], fishery, x, steady * ramp(rule, x), f"Latest {text(label)}")
    return figure


def _observations(fishery: Fishery, recent: Floats) -> Observations:
    """The real catches, then the current TAC taken exactly; indices of 1, then `recent`."""
    context, history = fishery.context, fishery.history
    steady = np.full(FUTURE_YEARS, context.current_tac)
    catch, tac = (
        np.repeat(np.concatenate([past, steady])[:, None], POINTS, axis=1)
        for past in (history.catch.sum(axis=1), history.tac)
    )
    index = np.vstack([np.ones((len(history.years), POINTS)), recent])
    return Observations.of(context, context.first_year, catch, tac, dict.fromkeys(context.indices, index))


def _curve(panel: Panel, fishery: Fishery, x: Floats, tac: Floats, title: str) -> None:
    line = {"mode": "lines", "line": {"color": LIVE, "width": 2.5}, "name": "TAC"}
    panel.add(line | {"x": numbers(x), "y": numbers(tac), "hovertemplate": "%{x:.3~r}: %{y:,.0f} t<extra></extra>"})
    top = steady_top(fishery.context.catch_scale, 1.02 * tac.max())
    panel.axes(axis(title), axis("tonnes", range=[-0.02 * top, top], separatethousands=True))
