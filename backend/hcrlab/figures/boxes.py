"""Box plots of the key statistics: the median, the middle half of futures, and their whole range."""

from collections.abc import Sequence

from hcrlab.figures.grid import grid
from hcrlab.figures.style import LIVE, Spec, axis, colour_of, factor, faded, headed, numbers, text
from hcrlab.figures.tradeoff import Point
from hcrlab.figures.view import View
from hcrlab.fishery import Fishery
from hcrlab.language import tr
from hcrlab.performance.statistics import statistic
from hcrlab.performance.status import StockStatus


def boxes(view: View) -> Spec:
    """The rule beside the others. Reference rules that close the fishery would only stretch the axes."""
    others = [entry for entry in (view.baseline, *view.others) if entry and not entry.candidate.rule.never_fishes]
    rows = [Point(entry.candidate.label, colour_of(entry.candidate), entry.scores) for entry in others]
    return box_plots(view.futures.fishery, [Point(view.label, LIVE, view.scores), *rows], view.narrow)


def boxes_by_om(view: View) -> Spec:
    oms = view.futures.fishery.definition.oms
    rows = [
        Point(f"{om}: {view.futures.fishery.definition.translated(oms[om].label)}", LIVE, table)
        for om, table in view.scores.by_om.items()
    ]
    return box_plots(view.futures.fishery, rows, view.narrow)


def box_plots(fishery: Fishery, rows: Sequence[Point], narrow: bool) -> Spec:
    stock = ("ssb_final_over_start", StockStatus(fishery).scale.final, "ssb_final_over_unfished")
    shown = [statistic(fishery, key) for key in ("catch_mean", "aav", "harvest_rate_mean", *stock)]
    columns, longest = (1, 16) if narrow else (3, 34)
    labels = [text(row.label, longest) for row in rows]
    margin = {"l": 16 + 7.4 * min(max((len(row.label) for row in rows), default=0), longest), "r": 16, "t": 28, "b": 44}
    titles = [about.label for about in shown]
    figure, panels = grid(titles, columns, panel_height=100 + 26 * len(rows), gap=(0.04, 78), margin=margin)
    for number, (panel, about) in enumerate(zip(panels, shown, strict=True)):
        for place, row in enumerate(rows):
            summary = row.statistics[about.key]
            five = (summary.min, summary.p25, summary.median, summary.p75, summary.max)
            values = numbers([[value * factor(about.unit)] for value in five])
            box = dict(zip(("lowerfence", "q1", "median", "q3", "upperfence"), values, strict=True))
            look = {
                "line": {"color": row.colour, "width": 1.5},
                "fillcolor": faded(row.colour, 0.25),
                "width": 0.6,
            }
            panel.add({"type": "box", "orientation": "h", "y": [place], "name": text(row.label)} | box | look)
        better = {"higher": f", {tr('higher is better')} →", "lower": f", ← {tr('lower is better')}"}.get(
            about.better, ""
        )
        ticks = {
            "tickvals": list(range(len(rows))),
            "ticktext": labels,
            "showticklabels": number % columns == 0,
        }
        panel.axes(
            axis(text(about.unit) + better, rangemode="tozero", hoverformat=",.3~r", separatethousands=True),
            ticks | {"range": [len(rows) - 0.5, -0.5], "showgrid": False, "fixedrange": True},
        )
    about_boxes = tr(
        "A box holds half of the futures and marks the median. Its whiskers reach the lowest and the highest."
    )
    if len(rows) < 2:
        return headed(figure, tr("How the futures spread"), about_boxes)
    most = max(rows, key=lambda row: row.statistics["catch_mean"].median)
    return headed(figure, tr("The highest typical catch here: {name}", name=most.label), about_boxes)
