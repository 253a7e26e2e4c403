"""Spawning stock above catch, with the same few futures drawn in both."""

from hcrlab.figures.fan import fan, reference_lines
from hcrlab.figures.grid import grid
from hcrlab.figures.style import Spec, axis, legend_on_top
from hcrlab.figures.view import View


def worms(view: View) -> Spec:
    model = view.futures.fishery.definition
    titles = ["Spawning stock" + ", of the worst-off species" * (len(model.population.stocks) > 1), "Catch"]
    titles[1] += "" if model.past_catch == "recorded" else f" (the past is {model.past_catch})"
    margin = {"l": 52, "r": 60, "t": 64 if view.narrow else 46, "b": 24}
    figure, (stock, catch) = grid(titles, 1, (0, 0.15), margin=margin, **legend_on_top())
    fan(stock, view, "depletion", legend=True)
    reference_lines(stock, view, "depletion")
    stock.axes({}, {"title": axis("% of unfished")["title"]})
    fan(catch, view, "catch")
    catch.axes({}, {"title": axis("tonnes a year")["title"]})
    return figure
