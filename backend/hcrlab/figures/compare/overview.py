"""The rules' statistics, as a trade-off and as boxes."""

from hcrlab.figures.boxes import box_plots
from hcrlab.figures.compare.board import Board
from hcrlab.figures.style import REFERENCE, Spec, factor, numbers
from hcrlab.figures.tradeoff import Point, Span, framed, marks, whiskers
from hcrlab.performance.statistics import Statistic


def tradeoff(board: Board) -> Spec:
    comparison = board.comparison
    across, up = comparison.statistic(board.across, "across"), comparison.statistic(board.up, "up")
    rest = [number for number in comparison.scored if number not in board.chosen]
    beaten = comparison.beaten([across.key, up.key])
    unbeaten = (
        board.point(n) for n in comparison.scored if n not in beaten and comparison.rules[n].role != "reference"
    )
    front = sorted(
        (point.on(across), point.on(up)) for point in unbeaten if "neither" not in (across.better, up.better)
    )
    line = {
        "type": "scatter",
        "mode": "lines",
        "line": {"color": REFERENCE, "width": 1.5, "dash": "dot"},
        "hoverinfo": "skip",
    }
    joined = {"x": numbers([x for x, _ in front]), "y": numbers([y for _, y in front]), "showlegend": len(front) > 1}
    data = [line | joined | {"name": "The front: no rule is better on both (Pareto)"}]
    if rest:
        crowd = [board.point(number)._replace(colour=REFERENCE, reference=False) for number in rest]
        data.append(marks(crowd, across, up, 8, outline=0.7) | {"meta": {"rules": rest}})
    named = [board.point(number) for number in board.chosen]
    for number, point in zip(board.chosen, named, strict=True):
        bars = {"error_x": whiskers(point, across), "error_y": whiskers(point, up)}
        thin = {name: bar | {"thickness": 1, "width": 0} for name, bar in bars.items()}
        data.append(marks([point], across, up, 14) | thin | {"meta": {"rules": [number]}})
    every = [board.point(number) for number in comparison.scored]
    size = (235, 380) if board.narrow else (700, 380)
    return framed(data, named, across, up, _span(every, named, across), _span(every, named, up), size)


def _span(every: list[Point], named: list[Point], about: Statistic) -> Span:
    values = [point.on(about) for point in every] or [0]
    for point in named:
        bar = whiskers(point, about)
        values += [point.on(about) + bar["array"][0], point.on(about) - bar["arrayminus"][0]]
    room = 0.08 * ((max(values) - min(values)) or abs(max(values)) or factor(about.unit) / 10)
    if not any(values):  # as when no rule runs any risk
        return -0.5 * room, 12 * room
    return min(values) - room, max(values) + room


def boxes(board: Board) -> Spec:
    return box_plots(board.comparison.futures.fishery, [board.point(number) for number in board.chosen], board.narrow)
