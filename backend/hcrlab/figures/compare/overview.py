"""The rules' statistics, as a trade-off and as boxes."""

from hcrlab.figures.boxes import box_plots
from hcrlab.figures.compare.board import ComparisonBoard
from hcrlab.figures.style import REFERENCE, Spec, factor, headed, numbers
from hcrlab.figures.tradeoff import Point, Span, framed, marks, whiskers
from hcrlab.language import tr
from hcrlab.performance.statistics import Statistic


def tradeoff(board: ComparisonBoard) -> Spec:
    comparison = board.comparison
    across, up = comparison.statistic(board.across or comparison.risk, "across"), comparison.statistic(board.up, "up")
    # A rule that never fishes would squeeze the others into a corner.
    drawn = [n for n in comparison.scored if n in board.chosen or not comparison.rules[n].rule.never_fishes]
    rest = [number for number in drawn if number not in board.chosen]
    directed = "neither" not in (across.better, up.better)
    unbeaten = map(board.point, comparison.front([across.key, up.key]) if directed else [])
    front = sorted({(point.on(across), point.on(up)) for point in unbeaten})
    line = {
        "type": "scatter",
        "mode": "lines",
        "line": {"color": REFERENCE, "width": 1.5, "dash": "dot"},
        "hoverinfo": "skip",
    }
    joined = {"x": numbers([x for x, _ in front]), "y": numbers([y for _, y in front]), "showlegend": len(front) > 1}
    data = [line | joined | {"name": tr("No rule here is better on both")}]
    if rest:
        crowd = [board.point(number)._replace(colour=REFERENCE, reference=False) for number in rest]
        data.append(marks(crowd, across, up, 8, outline=0.7) | {"meta": {"rules": rest}})
    named = [board.point(number) for number in board.chosen]
    for number, point in zip(board.chosen, named, strict=True):
        bars = {"error_x": whiskers(point, across), "error_y": whiskers(point, up)}
        thin = {name: bar | {"thickness": 1, "width": 0} for name, bar in bars.items()}
        data.append(marks([point], across, up, 14) | thin | {"meta": {"rules": [number]}})
    every = [board.point(number) for number in drawn]
    size = (235, 220) if board.narrow else (700, 380)
    figure = framed(data, named, across, up, _span(every, named, across), _span(every, named, up), size)
    about = tr("Each point is a rule. Its lines span 9 in 10 futures, or for a risk its sampling error.")
    return headed(figure, _finding(across, up, len(front)), about)


def _finding(across: Statistic, up: Statistic, on_front: int) -> str:
    if on_front > 1 and across.is_risk and up.key == "catch_mean":
        return tr("Among the best rules, more catch costs more risk")
    names = {"first": up.label, "second": across.label}
    if on_front > 1:
        return tr("No rule is best on both “{first}” and “{second}”", **names)
    if on_front:
        return tr("“{first}” and “{second}” do not pull against each other here", **names)
    return tr("“{first}” against “{second}”", **names)


def _span(every: list[Point], named: list[Point], about: Statistic) -> Span:
    values = [point.on(about) for point in every] or [0]
    for point in named:
        bar = whiskers(point, about)
        values += [point.on(about) + bar["array"][0], point.on(about) - bar["arrayminus"][0]]
    room = 0.08 * ((max(values) - min(values)) or abs(max(values)) or factor(about.unit) / 10)
    if not any(values):  # as when no rule runs any risk
        return -0.5 * room, 12 * room
    return min(values) - room, max(values) + room


def boxes(board: ComparisonBoard) -> Spec:
    figure = box_plots(board.comparison.futures.fishery, [board.point(number) for number in board.chosen], board.narrow)
    most, steadiest = (board.best_at(board.comparison.statistic(key, "figures")) for key in ("catch_mean", "aav"))
    finding = tr("How far each result varies from future to future")
    if most is not None and most == steadiest:
        finding = tr("“{rule}” has both the most catch and the steadiest", rule=board.label(most))
    elif most is not None and steadiest is not None:
        names = {"most": board.label(most), "steadiest": board.label(steadiest)}
        finding = tr("“{most}” catches the most, and “{steadiest}” is the steadiest", **names)
    return headed(figure, finding, tr("Each box holds the middle half of futures, and its lines reach the extremes."))
