"""The model's past."""

from itertools import cycle

import numpy as np

from hcrlab.engine.series import harvest_rates
from hcrlab.figures.fan import stock_levels
from hcrlab.figures.grid import grid
from hcrlab.figures.style import LINES, Spec, axis, factor, legend_on_top, numbers, text
from hcrlab.fishery import Fishery
from hcrlab.fitting.replay import HistoryReplay
from hcrlab.performance.status import StockStatus


def history(fishery: Fishery, om: str, narrow: bool) -> Spec:
    definition, replay = fishery.definition, HistoryReplay(fishery, fishery.models[om], 1)
    truth, stocks = replay.truth, definition.population.stocks
    by_stock = truth.catch[:-1, ..., 0].sum(axis=1)
    unfished = replay.unfished()[:, 0]
    status = StockStatus(fishery)
    series = {
        "Spawning stock": (
            factor(status.unit) * status.on_scale(om, truth.spawners[:-1, :, 0], unfished),
            text(status.title),
        ),
        f"Catch ({definition.past_catch})": (by_stock, "tonnes"),
        "Recruits": (truth.recruits[:-1, :, 0] / 1000, "millions"),
        "Harvest rate": (100 * harvest_rates(truth)[:-1, :, 0], "% of the exploitable stock"),
    }
    margin = {"l": 88, "r": 62, "t": (76 if narrow else 52) if len(stocks) > 1 else 28, "b": 26}
    figure, panels = grid(list(series), 1 if narrow else 2, (0.15, 56), 225, margin=margin, **legend_on_top())
    for panel, (values, unit) in zip(panels, series.values(), strict=True):
        years = list(range(replay.first, replay.first + len(values)))
        for stock, line, colour in zip(stocks, np.transpose(values), cycle(LINES), strict=False):
            named = {"name": text(definition.label(stock))}
            legend = len(stocks) > 1 and panel is panels[0]
            panel.add(
                {"mode": "lines", "x": years, "y": numbers(line), "line": {"color": colour}, "showlegend": legend}
                | named
            )
        up = axis(unit, rangemode="tozero", separatethousands=True, exponentformat="none", hoverformat=",.3~r")
        panel.axes({"tickformat": "d", "showgrid": False} | ({"dtick": 1} if len(years) < 8 else {}), up)
    stock_levels(panels[0], fishery)
    return figure
