"""A brief's trade-off and worm plots, with the words that say how to read them."""

from collections.abc import Mapping, Sequence
from itertools import chain

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.exports.brief.options import Option
from hcrlab.exports.plot import Axis, Plot, PlotSeries
from hcrlab.figures.style import BASELINE, DANGER, LIVE, factor
from hcrlab.language import sentences, tr
from hcrlab.performance.paths import WORMS_KEPT
from hcrlab.performance.status import StockStatus

Worms = tuple[dict[str, Plot], str]

WORMS, PAST = 3, 5  # futures, and years
OTHERS, THIN = "#b9c2ca", "#86b1e2"


def _labels(options: Sequence[Option], places: Mapping[int, tuple[float, float]], near: Floats) -> dict[int, str]:
    """By rule. Dots so `near` that their letters would collide share one label, beside the rightmost."""
    clusters: list[list[Option]] = []
    for option in options:
        gaps = {other.number: np.abs(np.subtract(places[other.number], places[option.number])) for other in options}
        touched = [cluster for cluster in clusters if any((gaps[other.number] < near).all() for other in cluster)]
        clusters = [cluster for cluster in clusters if cluster not in touched] + [[option, *chain(*touched)]]
    labels = {}
    for cluster in clusters:
        downwards = sorted(cluster, key=lambda other: -places[other.number][1])
        labels[max((other.number for other in cluster), key=places.__getitem__)] = ", ".join(
            other.letter for other in downwards
        )
    return labels


def tradeoff(options: Sequence[Option], narrow: bool) -> tuple[Plot, str]:
    comparison, changes = options[0].comparison, options[0].verdict.changes
    risk, catch = changes[comparison.risk], changes["catch_mean"]

    def on(key: str, number: int) -> float:
        about = comparison.statistic(key, "statistic")
        return factor(about.unit) * float(getattr(comparison.table(number)[key], about.headline))

    named = [option.number for option in options]
    places = {n: (on(risk.statistic, n), on(catch.statistic, n)) for n in (*comparison.options, *named)}
    across = Axis.around(tr("Risk, {unit}", unit=risk.unit), (1.1 * x for x, _ in places.values()), from_zero=True)
    up = Axis.around(tr("Catch, t"), (y for _, y in places.values()))
    spans = [(axis.high or 0) - (axis.low or 0) for axis in (across, up)]
    labels = _labels(options, places, np.multiply(spans, (0.14, 0.1) if narrow else (0.04, 0.08)))
    rest = [place for number, place in places.items() if number not in named]
    series = [PlotSeries([x for x, _ in rest], [y for _, y in rest], OTHERS, 3, "dots")] * bool(rest)
    for option in reversed(options):
        x, y = places[option.number]
        series.append(PlotSeries([x], [y], option.colour, 7, "dots", labels.get(option.number, "")))
    words = sentences(
        tr("In the trade-off, higher is more catch and further left is less risk."),
        tr("Letters that share a label are in order from the top.") * (len(labels) < len(options)),
        tr("Grey dots are the other rules that were tested.") * bool(rest),
    )
    return Plot(tr("Catch against risk"), across, up, series), words


def worms(option: Option) -> Worms:
    comparison = option.comparison
    futures, paths = comparison.futures, comparison.paths(option.number)
    fishery, status = futures.fishery, StockStatus(futures.fishery)
    count = min(futures.horizon + PAST, paths.worms.shape[-1])
    years = list(range(futures.years.stop - count, futures.years.stop))
    kept = [n for n in range(WORMS_KEPT) if comparison.om in (None, futures.future(n)[0])][:WORMS]
    baseline = comparison.paths(comparison.baseline or 0) if option.is_compared else None

    def plot(name: str, title: str, unit: str, scale: float, limit: float | None = None) -> Plot:
        median, *edges = (scale * paths.band(fishery, name, comparison.group)[:3, -count:]).tolist()
        single = (scale * paths.worms_of(fishery, name)[kept, -count:]).tolist()
        series = [PlotSeries(years, values, THIN, 0.5) for values in single]
        series += [
            *(PlotSeries(years, values, LIVE, 1, "dot") for values in edges),
            PlotSeries(years, median, LIVE, 2.25),
        ]
        if baseline:
            before = scale * baseline.band(fishery, name, comparison.group)[0, -count:]
            series.append(PlotSeries(years, before.tolist(), BASELINE, 1.25, "dash"))
        if limit is not None:
            series.append(PlotSeries([years[0], years[-1]], [scale * limit] * 2, DANGER, 1))
        up = Axis.around(unit, (value for line in series for value in line.y), from_zero=True)
        step = next((step for step in (2, 5, 10, 20) if 4 * step >= count), 50)
        return Plot(title, Axis("", years[0] // step * step, years[-1] + 1, step), up, series)

    plots = {
        "worms": plot("catch", tr("Catch under {option}", option=option.letter), tr("Catch, t"), 1),
        "stock": plot(
            status.limit.series, tr("Stock under {option}", option=option.letter), status.title, factor(status.unit),
            status.limit.value,
        ),
    }  # fmt: skip
    words = sentences(
        tr(
            "In the worm plots each thin line is one future, the thick line is the median, and the dotted lines hold "
            "{share:.0%} of futures. The red line is the stock's limit.",
            share=max(fishery.definition.management.bands),
        ),
        tr("The dashed line is the baseline's median.") * option.is_compared,
    )
    return plots, words
