"""Spawning stock above catch, with the same few futures drawn in both."""

from hcrlab.figures.fan import fan, reference_lines
from hcrlab.figures.grid import grid
from hcrlab.figures.style import Spec, axis, legend_on_top
from hcrlab.figures.view import View


def worms(view: View) -> Spec:
    margin = {"l": 52, "r": 60, "t": 64 if view.narrow else 46, "b": 24}
    figure, (stock, catch) = grid(["Spawning stock", "Catch"], 1, (0, 0.15), margin=margin, **legend_on_top())
    fan(stock, view, "depletion", legend=True)
    reference_lines(stock, view, "depletion")
    stock.axes({}, {"title": axis("% of unfished")["title"]})
    fan(catch, view, "catch")
    catch.axes({}, {"title": axis("tonnes a year")["title"]})
    return figure
