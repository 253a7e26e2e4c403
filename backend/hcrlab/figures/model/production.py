"""A surplus-production model's past and its yield curve, with the spread of its posterior."""

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.engine.production import fished
from hcrlab.figures.fan import bands, stock_levels
from hcrlab.figures.fit.frame import amount_axis, years_axis
from hcrlab.figures.grid import Panel, grid
from hcrlab.figures.style import INK, LIVE, Spec, axis, factor, legend_on_top, numbers, text
from hcrlab.fishery import Fishery
from hcrlab.fitting.production.report import ProductionDraws
from hcrlab.performance.paths import levels_of
from hcrlab.performance.status import StockStatus


def history(fishery: Fishery, om: str, narrow: bool) -> Spec:
    draws, status = ProductionDraws(fishery, om), StockStatus(fishery)
    unfished = np.broadcast_to(draws.curve.unfished, draws.biomass.shape[1:])
    on_scale = status.on_scale(om, draws.biomass.reshape(-1, 1), np.tile(unfished, len(draws.years))[:, None])
    series = {
        "The stock": (factor(status.unit) * on_scale.reshape(draws.biomass.shape), text(status.title)),
        f"Catch ({fishery.definition.past_catch})": (draws.catch[:, None], "tonnes"),
        "Biomass": (draws.biomass, "tonnes"),
        "Harvest rate": (100 * draws.harvest_rate, "% of the stock"),
    }
    margin = {"l": 88, "r": 62, "t": 52, "b": 26}
    figure, panels = grid(list(series), 1 if narrow else 2, (0.15, 56), 225, margin=margin, **legend_on_top())
    for panel, (values, unit) in zip(panels, series.values(), strict=True):
        _spread(panel, fishery, list(draws.years[: len(values)]), values, panel is panels[0])
        panel.axes(years_axis(draws.years[0], draws.years[-1]), amount_axis(unit))
    stock_levels(panels[0], fishery)
    return figure


def productivity(fishery: Fishery, om: str, narrow: bool) -> Spec:
    """The catch that can be kept up at each size of stock, with the past catches against it."""
    draws, percents = ProductionDraws(fishery, om), list(range(1, 101))
    curve, depletion = draws.curve, np.array(percents)[:, None] / 100
    surplus = (fished(depletion, curve.growth_rate, curve.shape, 0 * depletion, 0)[1] - depletion) * curve.unfished
    margin = {"l": 64, "r": 16, "t": 72 if narrow else 52, "b": 42}
    figure, (panel,) = grid(["The catch that can be kept up"], 1, (0.12, 74), 300, margin=margin, **legend_on_top())
    _spread(panel, fishery, percents, surplus, True)
    past = {"x": numbers(100 * np.median(draws.depletion[:-1], axis=1)), "y": numbers(draws.catch)}
    dots = {"mode": "lines+markers", "line": {"color": INK, "width": 0.5}, "marker": {"size": 5}}
    panel.add(past | dots | {"name": "A past year's catch", "showlegend": True})
    panel.axes(axis("The stock, % of unfished", rangemode="tozero", hoverformat=".0f"), amount_axis("tonnes a year"))
    return figure


def _spread(panel: Panel, fishery: Fishery, across: list[int], draws: Floats, legend: bool) -> None:
    panel.add(bands(panel, fishery, across, np.quantile(draws, levels_of(fishery), axis=1), LIVE, legend))
