"""The rules year by year: worms side by side on the same futures, and the risk in each year."""

import numpy as np

from hcrlab.figures.compare.board import ComparisonBoard
from hcrlab.figures.fan import WORM_COLOURS, bands, stock_levels
from hcrlab.figures.grid import grid
from hcrlab.figures.style import Spec, axis, factor, headed, layout, legend_below, numbers, text
from hcrlab.figures.view import WORMS
from hcrlab.language import number as written
from hcrlab.language import tr
from hcrlab.performance.paths import SAMPLE, WORMS_KEPT
from hcrlab.performance.status import AMOUNT, StockStatus


def worms(board: ComparisonBoard) -> Spec:
    comparison, futures = board.comparison, board.comparison.futures
    fishery, status = futures.fishery, StockStatus(futures.fishery)
    stock = tr("Worst-off stock") if len(fishery.definition.population.stocks) > 1 else tr("Stock")
    rows = ((status.scale.series, factor(status.unit), f"{stock}, {status.title}"), ("catch", 1, tr("Catch, tonnes")))
    columns = 1 if board.narrow else min(len(board.chosen), 4) or 1
    blocks = [board.chosen[start : start + columns] for start in range(0, len(board.chosen), columns)]
    cells = [(row, block[c] if c < len(block) else None) for block in blocks for row in rows for c in range(columns)]
    titles = [
        None if number is None else comparison.rules[number].label if row is rows[0] else "" for row, number in cells
    ]
    margin = {"l": 62, "r": 62, "t": 26, "b": 26}
    figure, panels = grid(titles, columns, (0.035, 48), panel_height=195, margin=margin)
    paths = {number: comparison.paths(number) for number in board.chosen}
    shown = [(board.draw * WORMS + worm) % WORMS_KEPT for worm in range(WORMS)]
    if comparison.om:
        shown = [worm for worm in range(WORMS_KEPT) if futures.future(worm)[0] == comparison.om][:WORMS]
    for place, (panel, ((name, scale, title), number)) in enumerate(zip(panels, cells, strict=True)):
        if number is None:
            continue
        drawn = {
            n: (p.band(fishery, name, comparison.group), p.worms_of(fishery, name)[shown]) for n, p in paths.items()
        }
        highest = max(np.vstack(both).max() for both in drawn.values())
        top = 1.05 * scale * max(highest, status.levels_on(name).get("limit", 0))
        spread, lines = (values * scale for values in drawn[number])
        years = list(range(futures.years.stop - spread.shape[1], futures.years.stop))
        panel = panel.titled(f"{comparison.rules[number].label}: {title}")
        median = bands(panel, fishery, years, spread, board.colours[number])
        for worm, line, colour in zip(shown, numbers(lines), WORM_COLOURS, strict=False):
            style = {"line": {"color": colour, "width": 1}, "opacity": 0.7}
            panel.add({"mode": "lines", "x": years, "y": line, "name": tr("Future {number}", number=worm + 1)} | style)
        panel.add(median)
        panel.shade_until(futures.years.start - 0.5, years[0])
        first, last = (
            place % columns == 0,
            place + 1 == len(cells) or (place + 1) % columns == 0 or cells[place + 1][1] is None,
        )
        if name == status.scale.series:
            stock_levels(panel, fishery, labelled=last)
        up = axis(text(title) if first else "", range=[0, top or 1], showticklabels=first, separatethousands=True)
        panel.axes(
            {"range": [years[0], years[-1]], "tickformat": "d", "showgrid": False}, up | {"hoverformat": ",.3~r"}
        )
    ends = [rule.band(fishery, status.scale.series, comparison.group)[0, -1] for rule in paths.values()] or [0]
    about = tr(
        "The thick line is the median, and the bands its spread, over {count:,} futures of each model. Thin lines are "
        "single futures, the same for every rule.",
        count=min(len(futures.replicates), SAMPLE),
    )
    return headed(figure, _final_stock(status, futures.years[-1], min(ends), max(ends)), about)


def _final_stock(status: StockStatus, year: int, low: float, high: float) -> str:
    low, high = status.rounded(low), status.rounded(high)
    if low == high:
        return tr("In {year} the typical stock is {size}", year=year, size=status.in_words(low))
    least = written(low, ",.15g" if status.scale is AMOUNT else ".0%")
    return tr(
        "In {year} the typical stock is {low} to {high}, depending on the rule",
        year=year, low=least, high=status.in_words(high),
    )  # fmt: skip


def risk(board: ComparisonBoard) -> Spec:
    comparison, years = board.comparison, list(board.comparison.futures.years)
    groups = [1 + comparison.futures.oms.index(om) for om in comparison.futures.pooled_oms]
    groups = groups if comparison.worst else [comparison.group]
    risks = {n: 100 * comparison.paths(n).risk[groups, -len(years) :].max(axis=0) for n in board.chosen}
    data = [
        {
            "type": "scatter",
            "mode": "lines",
            "name": text(comparison.rules[number].label, 44),
            "x": years,
            "y": numbers(risks[number]),
            "line": {"color": board.colours[number], "width": 2.5},
        }
        for number in board.chosen
    ]
    up = axis(tr("Futures in 100 below the limit"), rangemode="tozero", hoverformat=".1f")
    frame = layout(xaxis=axis(tickformat="d"), yaxis=up, height=420, **legend_below(0.1))
    finding = tr("Under these rules the stock is never below its limit")
    if any(yearly.any() for yearly in risks.values()):
        worst = max(risks, key=lambda number: risks[number].max())
        peak = {
            "rule": board.label(worst),
            "risk": float(f"{risks[worst].max():.2g}"),
            "year": str(years[risks[worst].argmax()]),
        }
        finding = tr("The risk peaks in {year}, at {risk:.3g} futures in 100 under “{rule}”", **peak)
    about = tr("How many futures in 100 have the stock below its limit, year by year.")
    return headed({"data": data, "layout": frame}, finding, about)
