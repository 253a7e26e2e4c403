"""Whether there are enough replicates: a statistic, and the rules' ranks, as replicates are added."""

import numpy as np

from hcrlab.figures.compare.board import ComparisonBoard
from hcrlab.figures.grid import grid
from hcrlab.figures.style import Spec, axis, factor, faded, headed, legend_below, numbers, text
from hcrlab.language import tr


def settling(board: ComparisonBoard) -> Spec:
    comparison = board.comparison
    about = comparison.statistic(board.up, "up")
    counts, means, errors = comparison.running_means(board.chosen, about.key)
    ranks = 1 + (means[None] * about.sign > means[:, None] * about.sign).sum(axis=1)
    margin = {"l": 64, "r": 16, "t": 28, "b": 46}
    titles = [tr("{measure}: the mean ± 2 errors", measure=about.label), tr("Rank")]
    figure, (value, rank) = grid(titles, 1 if board.narrow else 2, (0.09, 80), 420, margin=margin, **legend_below(0.2))
    for number, mean, error, place in zip(board.chosen, means, errors, ranks, strict=True):
        colour, scale = board.colours[number], factor(about.unit)
        line = {"mode": "lines", "x": counts, "name": text(comparison.rules[number].label, 60)}
        edge = line | {"line": {"width": 0}, "hoverinfo": "skip"}
        value.add(edge | {"y": numbers(scale * (mean - 2 * error))})
        value.add(
            edge | {"y": numbers(scale * (mean + 2 * error)), "fill": "tonexty", "fillcolor": faded(colour, 0.12)}
        )
        value.add(line | {"y": numbers(scale * mean), "line": {"color": colour}, "showlegend": True})
        rank.add(line | {"y": np.asarray(place).tolist(), "line": {"color": colour, "shape": "hv"}})
    across = axis(tr("Futures of each model"))
    value.axes(across, axis(text(about.unit), hoverformat=",.4~r"))
    rank.axes(across, {"range": [len(board.chosen) + 0.4, 0.6], "dtick": 1})
    changes = np.flatnonzero((ranks != ranks[:, -1:]).any(axis=0))
    since = counts[changes[-1] + 1 if len(changes) else 0]
    finding = (
        tr("The ranking has not changed since {count:,} futures of each model", count=since)
        if since <= counts[-1] / 2
        else tr("The ranking was still changing at {count:,} futures of each model", count=since)
    )
    return headed(figure, finding, tr("There are enough futures when the ranks have stopped crossing."))
