"""An imported assessment beside the engine's run of it."""

from collections.abc import Mapping

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.figures.grid import grid
from hcrlab.figures.style import CONTRAST, INK, LINES, LIVE, SAVED, Spec, axis, legend_on_top, numbers, spelt_out, text
from hcrlab.fishery.import_report import Pairs, RunReport

JOIN_YEARS = 10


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


def spawning_lines(run: RunReport, unit: str, narrow: bool) -> Spec:
    """The whole history, and a closer look at its last years, the join and any forecast. The past is shaded."""
    spans = {"The whole series": run.years[0], "The join, and after": max(run.last_year - JOIN_YEARS, run.years[0])}
    margin = {"l": 92, "r": 16, "t": 96 if narrow else 60, "b": 26}
    figure, panels = grid(list(spans), 1 if narrow else 2, (0.13, 56), 300, margin=margin, **legend_on_top())
    ours = dict(zip(run.years, run.ssb, strict=True))
    start = {year: ours[year] for year in ours.keys() & {run.last_year}} | {run.last_year + 1: run.next_ssb}
    lines: list[tuple[str, dict[int, float], Spec]] = [
        (
            "The source",
            dict(zip(run.years, run.source_ssb, strict=True)),
            {"mode": "markers", "marker": {"color": INK}},
        ),
        (
            "hcrlab, from the given numbers" if run.stepped else "hcrlab",
            ours,
            {"mode": "lines", "line": {"color": LIVE}},
        ),
        ("The future's start", start, {"mode": "lines+markers", "line": {"color": SAVED[0], "dash": "dot"}}),
    ]
    if run.stepped:
        crosses = {"mode": "markers", "marker": {"color": CONTRAST, "symbol": "x-thin-open", "size": 7}}
        lines.insert(2, ("hcrlab's one-year step", dict(zip(run.years[1:], run.stepped[1:], strict=True)), crosses))
    for panel, first in zip(panels, spans.values(), strict=True):
        for name, by_year, style in lines:
            years = [year for year in by_year if year >= first]
            shown = {"x": years, "y": numbers([by_year[year] for year in years]), "showlegend": panel is panels[0]}
            panel.add(shown | {"name": name} | style)
        panel.shade_until(run.last_year + 0.5, first - 0.5)
        panel.axes({"tickformat": "d", "showgrid": False}, _amounts(spelt_out(unit)))
    return figure


def stock_and_recruits(pairs: Pairs, chosen: str, unit: str, narrow: bool) -> Spec:
    margin = {"l": 92, "r": 16, "t": 96 if narrow else 52, "b": 48}
    figure, (panel,) = grid([""], 1, (0, 0), 300, margin=margin, **legend_on_top())
    dots = {"mode": "markers", "marker": {"color": INK}, "name": "The source's pairs", "showlegend": True}
    panel.add(dots | {"x": pairs.spawners, "y": pairs.recruits, "text": list(map(str, pairs.years))})
    for candidate, colour in zip(pairs.candidates, LINES, strict=False):
        used = candidate.curve == chosen
        line = {"color": colour, "width": 3 if used else 1.5, "dash": "solid" if used else "dash"}
        spawners = numbers(np.linspace(0, pairs.reach, len(candidate.recruits)))
        named = {"name": candidate.curve.title() + " (used)" * used, "showlegend": True}
        panel.add(named | {"x": spawners, "y": candidate.recruits, "mode": "lines", "line": line})
    panel.axes(_amounts(f"Spawning stock ({unit})"), _amounts("Recruits (thousands)"))
    return figure


def _amounts(title: str) -> Spec:
    return axis(
        text(title), rangemode="tozero", exponentformat="SI", minexponent=6, separatethousands=True, hoverformat=",.6~r"
    )
