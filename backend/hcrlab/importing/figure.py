"""An imported assessment beside the engine's run of it."""

from collections.abc import Mapping

from hcrlab.arrays import Floats
from hcrlab.figures.grid import grid
from hcrlab.figures.style import INK, LIVE, Spec, axis, legend_on_top, numbers, spelt_out, text


def reproduction(years: range, pairs: Mapping[str, tuple[Floats, Floats, str]], narrow: bool) -> Spec:
    """`pairs` has, for each panel's title, the imported values, ours, and their unit."""
    margin = {"l": 68, "r": 16, "t": 52, "b": 26}
    figure, panels = grid(list(pairs), 1 if narrow else 2, (0.12, 56), 240, margin=margin, **legend_on_top())
    for panel, (theirs, ours, unit) in zip(panels, pairs.values(), strict=True):
        shared = {"x": list(years), "showlegend": panel is panels[0]}
        panel.add(shared | {"y": numbers(ours), "mode": "lines", "name": "hcrlab", "line": {"color": LIVE}})
        panel.add(shared | {"y": numbers(theirs), "mode": "markers", "name": "Your tables", "marker": {"color": INK}})
        up = axis(
            text(spelt_out(unit)),
            rangemode="tozero",
            separatethousands=True,
            exponentformat="none",
            hoverformat=",.5~r",
        )
        panel.axes({"tickformat": "d", "showgrid": False}, up)
    return figure
