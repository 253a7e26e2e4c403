"""What each fleet catches, and what the stock can yield."""

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.engine.age_structured.cells import Cells
from hcrlab.engine.age_structured.selectivity import curve, selected
from hcrlab.engine.reference_points import equilibria, msy, yield_curves
from hcrlab.figures.grid import grid
from hcrlab.figures.style import INK, LINES, Spec, axis, legend_on_top, numbers, text
from hcrlab.fishery import Fishery
from hcrlab.fishery.values import Group
from hcrlab.fitting.replay import HistoryReplay

DASHES = ("solid", "dash", "dot", "dashdot")


def selectivity(fishery: Fishery, om: str, narrow: bool) -> Spec:
    """A panel for each fleet, in the last year of the history. Groups with the same curve are drawn once."""
    definition, model = fishery.definition, fishery.models[om]
    last = Cells(model, fishery.context.last_year)
    fleets = model.fleets
    styles: dict[str, int] = {}
    margin = {"l": 52, "r": 16, "t": 72 if narrow else 52, "b": 42}
    titles = [fleet.label for fleet in fleets.values()]
    figure, panels = grid(titles, 1 if narrow else 3, (0.07, 74), 230, margin=margin, **legend_on_top())
    for panel, fleet in zip(panels, fleets.values(), strict=True):
        seasons = [last.at(None, season) for season in range(len(last.seasons))]
        cells = next((season for season in seasons if selected(season, fleet.selectivity).landed.any()), last)
        stated = model.resolved(fleet.selectivity)
        by_length = stated.by == "length"
        at_age = selected(cells, fleet.selectivity).landed.reshape(len(cells.groups), -1)
        lines = {g: curve(cells, stated, g)[:, 0] if by_length else at_age[n] for n, g in enumerate(cells.groups)}
        lines = {group: values for group, values in lines.items() if values.any()}
        # A stock is always named; a sex, an area or a morph only if it makes a difference.
        telling = [kind for kind in (1, 2, 3) if _differs(lines, kind)] + [0] * (len(cells.stocks) > 1)
        named = {" ".join(definition.label(g[kind]) for kind in sorted(telling)): values for g, values in lines.items()}
        for name, values in named.items():
            new, place = name not in styles, styles.setdefault(name, len(styles))
            x = (cells.lengths if by_length else cells.age[: cells.ages])[:, 0]
            line = {"color": LINES[place % len(LINES)], "dash": DASHES[place % len(DASHES)]}
            trace = {
                "mode": "lines" if by_length else "lines+markers",
                "x": numbers(x),
                "y": numbers(values),
                "line": line,
            }
            panel.add(trace | {"name": text(name.capitalize() or "Selectivity"), "showlegend": new and bool(name)})
        if legal := cells.model.fishing.legal_size:
            edge = {"mode": "lines", "x": [legal] * 2, "y": [0, 1], "line": {"color": INK, "width": 1, "dash": "dot"}}
            panel.add(edge | {"name": "Legal size", "showlegend": panel is panels[0]})
        across = axis("Length") if by_length else axis("Age, years", **{"dtick": 1} if cells.ages < 8 else {})
        panel.axes(across, axis("relative", rangemode="tozero", hoverformat=".2f"))
    return figure


def _differs(lines: dict[Group, Floats], kind: int) -> bool:
    """Whether two groups that differ only in their sex (1), area (2) or morph (3) have different curves."""
    first: dict[tuple[str, ...], Floats] = {}
    return any(
        not np.array_equal(first.setdefault(g[:kind] + g[kind + 1 :], values), values) for g, values in lines.items()
    )


def productivity(fishery: Fishery, om: str, narrow: bool) -> Spec:
    """The stock-recruit curve with the model's past years, and the sustainable catch."""
    definition, replay = fishery.definition, HistoryReplay(fishery, fishery.models[om], 1)
    stocks, recruit, lag = definition.population.stocks, replay.curve, replay.model.recruitment.lag
    margin = {"l": 64, "r": 16, "t": 72 if narrow else 52, "b": 42}
    titles = ["Recruits from spawners", "The catch that can be kept up"]
    figure, (young, catch) = grid(titles, 1 if narrow else 2, (0.12, 74), 300, margin=margin, **legend_on_top())
    for number, (stock, colour) in enumerate(zip(stocks, LINES * len(stocks), strict=False)):
        name, unfished = (
            text(definition.label(stock)) if len(stocks) > 1 else "Expected",
            recruit.unfished_spawners[number, 0],
        )
        line = {"mode": "lines", "name": name, "line": {"color": colour}}
        spawners = np.linspace(1e-9, 1.1, 111) * unfished
        expected = recruit.expected(spawners[None])[number]
        young.add(line | {"x": numbers(100 * spawners / unfished), "y": numbers(expected / 1000), "showlegend": True})
        past, born = replay.truth.spawners[: -1 - lag, number, 0], replay.truth.recruits[lag:-1, number, 0]
        dots = {"mode": "markers", "name": "A past year", "marker": {"color": colour, "size": 5, "opacity": 0.6}}
        young.add(dots | {"x": numbers(100 * past / unfished), "y": numbers(born / 1000), "showlegend": not number})
        steady, best = equilibria(yield_curves(fishery, om)[number], 121), msy(fishery, om)[number]
        catch.add(line | {"x": numbers([100 * e.depletion for e in steady]), "y": numbers([e.catch for e in steady])})
        top = {
            "x": numbers([100 * best.depletion]),
            "y": numbers([best.catch]),
            "name": "MSY",
            "showlegend": not number,
        }
        catch.add(top | {"mode": "markers", "marker": {"color": INK, "size": 9, "symbol": "diamond"}})
    for panel, unit in ((young, "millions"), (catch, "tonnes a year")):
        up = axis(unit, rangemode="tozero", separatethousands=True, exponentformat="none", hoverformat=",.3~r")
        panel.axes(axis("Spawning stock, % of unfished", rangemode="tozero", hoverformat=".0f"), up)
    return figure
