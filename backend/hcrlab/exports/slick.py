"""A file for Slick, the R viewer of management strategy evaluations: one S4 object, as RDS."""

import datetime
import re
from collections.abc import Sequence

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.cautions import caveat
from hcrlab.errors import ConflictError
from hcrlab.exports.each_future import check_size, distinct, yearly
from hcrlab.exports.rds import Array, Frame, Instance, Value, to_rds
from hcrlab.exports.table import PerformanceTable
from hcrlab.exports.wording import requirement
from hcrlab.figures.compare import ComparisonBoard
from hcrlab.fishery import Fishery
from hcrlab.performance.msy_statistics import kobe_axes
from hcrlab.performance.paths import PAST_KEPT
from hcrlab.performance.statistics import WORST_YEAR, Statistic
from hcrlab.performance.status import StockStatus, all_series
from hcrlab.rules.description import describe

MAX_YEARLY_VALUES = 10_000_000
NO_NUMBERS = np.empty(0)
# Slick shows one text as HTML here and as it is there, so escaping cannot suit both. R's cli runs what is in braces.
LOOKALIKES = str.maketrans("<>[]{}\"'`\\", "\u2039\u203a()()\u201d\u2019\u2019/")

NO_WEIGHTS = (
    "Slick has no weights for operating models: it averages all that are selected equally, robustness tests included. "
    "Its combined plots average the models before taking quantiles, so their boxes and bands are narrower than "
    "hcrlab's, and its combined figures are not hcrlab's pooled ones. Each model alone agrees with hcrlab."
)
HOW_TO_READ = (
    "Shares and risks are fractions. The quilt and the trade-off have each model's median, or for a risk its mean. "
    "The spider scales those from the worst, 0, to the best, 1, over all rules and models."
)


def to_slick(table: PerformanceTable) -> bytes:
    futures, columns = table.futures, table.columns
    check_size(futures, len(table.rules), table.view)
    if not table.scored:
        raise ConflictError("format", "every rule failed, so there is nothing for Slick to show")
    series, left_out = _series(table)
    each = np.array([[scores.per_future(s.key) for s in columns] for _, scores in table.scored]).transpose(3, 2, 0, 1)
    headlines = np.array(
        [
            [[getattr(scores.by_om[om][s.key], s.headline) for s in columns] for _, scores in table.scored]
            for om in futures.oms
        ]
    )
    shading: dict[str, Value] = {"Color": ["#0072b2", "#ffffff"], "MinValue": NO_NUMBERS, "MaxValue": NO_NUMBERS}
    slick = _of_slick(
        "Slick",
        Title=_plain(futures.fishery.definition.title),
        Subtitle=_plain(futures.in_words(table.years)),
        Date=datetime.date.today().isoformat(),
        Author=f"hcrlab {table.version}",
        Email="",
        Institution="",
        Introduction=_introduction(table, left_out),
        MPs=_rules(table),
        OMs=_models(table),
        Boxplot=_chart("Boxplot", _named(columns), each, Defaults=("overall", "boxplot")),
        Kobe=_kobe(table, series),
        Quilt=_chart("Quilt", _named(columns), headlines, **shading),
        Spider=_spider(columns, headlines),
        Timeseries=_timeseries(table, series),
        Tradeoff=_chart("Tradeoff", _named(columns), headlines),
    )
    return to_rds(slick)


def _plain(text: str) -> str:
    """One line, with nothing that could open a tag, a link or an attribute."""
    return " ".join(text.translate(LOOKALIKES).split())


def _markdown(text: str) -> str:
    return re.sub(r"[*_#|~&]|:(?=//)|(?<=www)\.", r"\\\g<0>", _plain(text))


def _of_slick(name: str, **slots: Value) -> Instance:
    return Instance("Slick", name, slots)


def _through_time(fishery: Fishery) -> list[str]:
    return list(dict.fromkeys([StockStatus(fishery).scale.series, "ssb", "catch", "harvest_rate"]))


def _series(table: PerformanceTable) -> tuple[Floats | None, str]:
    """The yearly series, or why there are none."""
    futures = table.futures
    names = (*(axis.series for axis in kobe_axes(futures.fishery)), *_through_time(futures.fishery))
    values = len(table.scored) * futures.count * len(names) * (futures.horizon + PAST_KEPT)
    if not table.can_simulate:
        return None, f"hcrlab {table.version} made these results, and no other version can stand in. Run them again"
    if values > MAX_YEARLY_VALUES:
        return None, f"they would be {values:,} values, above {MAX_YEARLY_VALUES:,}. Run fewer rules or replicates"
    series = yearly(table, names, PAST_KEPT)
    return series, "simulating again did not give these same results. Run them again" if series is None else ""


def _introduction(table: PerformanceTable, left_out: str) -> str:
    futures = table.futures
    weights = ", ".join(f"{om} {100 * weight:.3g}%" for om, weight in zip(futures.oms, futures.weights, strict=True))
    paragraphs = [f"{NO_WEIGHTS} hcrlab's weights are {weights}. {caveat(futures.fishery)}", HOW_TO_READ]
    if WORST_YEAR in table.view.key_columns(futures.fishery, table.risk):
        paragraphs.append("The worst year is that of the pooled models in the box plot, and elsewhere each model's.")
    if left_out:
        paragraphs.append(f"The Kobe plot and the time series are left out: {left_out}.")
    sections = {
        "The decision": [*table.decision, *table.annex],
        "The objectives": [
            (objective.label, requirement(objective, futures.fishery)) for objective in table.objectives
        ],
        "Warnings": table.warnings(),
        "How this was made": [(key.replace("_", " "), str(value)) for key, value in table.provenance().items()],
    }
    blocks = list(map(_markdown, paragraphs))
    for title, terms in sections.items():
        if terms:
            items = (f"- **{_markdown(term)}**: {_markdown(text)}" for term, text in terms)
            blocks += [f"#### {title}", "\n".join(items)]
    return "\n\n".join(blocks)


def _rules(table: PerformanceTable) -> Instance:
    comparison, context = table.comparison(None), table.futures.fishery.context
    names, colours = (
        distinct(_plain(rule.label) for rule, _ in table.scored),
        ComparisonBoard(comparison, table.drawn).colours,
    )
    return _of_slick(
        "MPs",
        Code=names,
        Label=names,
        Description=[_plain(describe(rule.rule, context)) for rule, _ in table.scored],
        Color=[colours[number] for number in comparison.scored],
        Preset=(),
    )


def _models(table: PerformanceTable) -> Instance:
    oms = {om: table.futures.fishery.definition.oms[om] for om in table.futures.oms}
    sets = {"reference": "The reference set", "robustness": "Robustness tests"}
    levels = [("Model", om, _plain(f"{about.label}. {about.description}")) for om, about in oms.items()]
    levels += [("Set", name, words) for name, words in sets.items() if any(om.set == name for om in oms.values())]
    factors = Frame(dict(zip(("Factor", "Level", "Description"), zip(*levels, strict=True), strict=True)))
    design = Frame({"Model": list(oms), "Set": [about.set for about in oms.values()]}, list(oms))
    return _of_slick("OMs", Factors=factors, Design=design, Preset=())


Indicator = tuple[str, str, str]  # its code, label and description


def _label(label: str, unit: str) -> str:
    return f"{label} ({'fraction' if unit == '%' else unit})"


def _named(statistics: Sequence[Statistic]) -> list[Indicator]:
    return [(about.key, _label(about.label, about.unit), about.sentence) for about in statistics]


def _chart(name: str, indicators: Sequence[Indicator], values: Floats | None, **slots: Value) -> Instance:
    """Without values, it is what Slick takes for an empty chart."""
    if values is None:
        indicators, values = [("", "", "")], np.full(1, np.nan)
    codes, labels, descriptions = ([_plain(text) for text in texts] for texts in zip(*indicators, strict=True))
    return _of_slick(
        name, Code=codes, Label=labels, Description=descriptions, Value=Array(values), Preset=(), Misc=(), **slots
    )


def _spider(columns: Sequence[Statistic], headlines: Floats) -> Instance:
    directed = {place: about for place, about in enumerate(columns) if about.better != "neither"}
    merit = headlines[..., list(directed)] * [about.sign for about in directed.values()]
    span = np.ptp(merit, axis=(0, 1))
    scaled = np.divide(merit - merit.min(axis=(0, 1)), span, out=np.ones_like(merit), where=span > 0)
    return _chart("Spider", [(s.key, f"{s.label} (1 is best)", s.sentence) for s in directed.values()], scaled)


def _named_series(table: PerformanceTable, names: Sequence[str]) -> list[Indicator]:
    known = all_series(table.futures.fishery)
    return [(name, _label(known[name].label, known[name].unit), known[name].label) for name in names]


def _kobe(table: PerformanceTable, series: Floats | None) -> Instance:
    years, axes = table.futures.years, kobe_axes(table.futures.fishery)
    return _chart(
        "Kobe",
        _named_series(table, [axis.series for axis in axes]),
        None if series is None else series[..., : len(axes), -len(years) :],
        Time=NO_NUMBERS if series is None else np.array(years, float),
        TimeLab="Year",
        Target=np.ones(1) if series is None else np.array([axis.level for axis in axes], float),
        Limit=None,
        Defaults=("overall",),
        TimeTerminal=NO_NUMBERS,
    )


def _timeseries(table: PerformanceTable, series: Floats | None) -> Instance:
    years, fishery = table.futures.years, table.futures.fishery
    names, status = _through_time(fishery), StockStatus(fishery)
    rate = {"target": fishery.definition.reference_points.target_harvest_rate}
    levels = [rate if name == "harvest_rate" else status.levels_on(name) for name in names]
    target, limit = (
        None if series is None else np.array([lines.get(point) for lines in levels], float)
        for point in ("target", "limit")
    )
    return _chart(
        "Timeseries",
        _named_series(table, names),
        None if series is None else series[..., -len(names) :, :],
        Time=NO_NUMBERS if series is None else np.arange(years.stop - series.shape[-1], years.stop, dtype=float),
        TimeNow=NO_NUMBERS if series is None else np.array([years.start - 1.0]),
        TimeLab="Year",
        Target=target,
        Limit=limit,
        RefPoints=(),
    )
