"""The Kobe plot: the stock and the fishing, each against the reference point that it is managed by."""

from hcrlab.errors import ConflictError
from hcrlab.figures.compare.board import ComparisonBoard
from hcrlab.figures.style import Spec, axis, faded, headed, layout, legend_below, note, numbers, text
from hcrlab.language import tr
from hcrlab.performance.msy_statistics import kobe_axes
from hcrlab.performance.paths import path_series

GREEN, YELLOW, RED = "#009e73", "#f0e442", "#d55e00"


def kobe(board: ComparisonBoard) -> Spec:
    """Each rule's medians year by year, ending in a point with the widest band of the last year."""
    comparison, years = board.comparison, list(board.comparison.futures.years)
    data, right, top, healthy = [], 2.0, 1.5, 0
    fishery = comparison.futures.fishery
    stock, fishing = axes = kobe_axes(fishery)
    for number in board.chosen:
        paths, colour = comparison.paths(number), board.colours[number]
        if len(paths.bands) < len(path_series(fishery)):
            raise ConflictError("figures", tr("this job did not keep what the Kobe plot needs. Run it again"))
        x, y = (paths.band(fishery, side.series, comparison.group)[:, -len(years) :] / side.level for side in axes)
        named = {"type": "scatter", "name": text(comparison.rules[number].label, 60), "hoverinfo": "text+name"}
        path = {"mode": "lines+markers", "x": numbers(x[0]), "y": numbers(y[0]), "hovertext": list(map(str, years))}
        data.append(named | path | {"line": {"color": colour, "width": 1.5}, "marker": {"size": 4}})
        end = {"mode": "markers", "x": numbers(x[0, -1:]), "y": numbers(y[0, -1:]), "hovertext": [str(years[-1])]}
        for side, spread in (("error_x", x[:, -1]), ("error_y", y[:, -1])):
            end[side] = {
                "array": numbers([spread[2] - spread[0]]),
                "arrayminus": numbers([spread[0] - spread[1]]),
                "thickness": 1,
                "width": 0,
            }  # type: ignore[assignment]
        data.append(named | end | {"marker": {"color": colour, "size": 13}, "showlegend": False})
        healthy += bool(x[0, -1] >= 1 >= y[0, -1])
        right, top = max(right, 1.05 * x[2, -1], 1.05 * x[0].max()), max(top, 1.05 * y[2, -1], 1.05 * y[0].max())
    zones = (
        (1, right, 0, 1, GREEN, tr("Healthy")),
        (0, 1, 1, top, RED, tr("Too few, and fished too hard")),
        (0, 1, 0, 1, YELLOW, tr("Too few")),
        (1, right, 1, top, YELLOW, tr("Fished too hard")),
    )
    shapes, notes = [], []
    for x0, x1, y0, y1, colour, words in zones:
        box = {"type": "rect", "x0": x0, "x1": x1, "y0": y0, "y1": y1, "layer": "below", "line": {"width": 0}}
        shapes.append(box | {"fillcolor": faded(colour, 0.14)})
        corner = {"xanchor": "right" if x0 else "left", "yanchor": "top" if y0 else "bottom"}
        notes.append(note(words, x1 if x0 else 0, y1 if y0 else 0, "x", "y", **corner))
    several = len(fishery.definition.population.stocks) > 1
    titles = (
        (
            tr("Worst-off stock over {level}", level=stock.words),
            tr("Hardest-fished stock's rate over {level}", level=fishing.words),
        )
        if several
        else (
            tr("Spawning stock over {level}", level=stock.words),
            tr("Harvest rate over {level}", level=fishing.words),
        )
    )
    across, up = (
        axis(text(title), range=[0, end], showgrid=False) for title, end in zip(titles, (right, top), strict=True)
    )
    frame = layout(xaxis=across, yaxis=up, shapes=shapes, annotations=notes, height=500, **legend_below())
    counts = {"count": healthy, "total": len(board.chosen), "year": str(years[-1])}
    return headed(
        {"data": data, "layout": frame},
        tr("In a typical future, the stock is healthy in {year} under {count} of these {total} rules", **counts),
        tr("The median in each year. The large point is the last year, with the range of 9 in 10 futures."),
    )
