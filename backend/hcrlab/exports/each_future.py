"""What the formats for R share: values for every future, and how many of them a file may hold."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.engine.loop import project
from hcrlab.engine.memory import cuts
from hcrlab.engine.scenario import scenario_for
from hcrlab.engine.spec import SimulationSpec
from hcrlab.errors import InputError
from hcrlab.exports.table import CompareView, PerformanceTable
from hcrlab.performance.objectives import USUAL_RISK
from hcrlab.performance.scores import Scores
from hcrlab.performance.status import whole_series

MAX_VALUES = 2_000_000  # rules x futures x statistics
CHUNK = 160_000  # replicate-years simulated at once
WITNESSES = ("catch_mean", "ssb_final_over_k")


def check_size(futures: SimulationSpec, rules: int, view: CompareView) -> None:
    statistics = len(view.key_columns(futures.fishery, USUAL_RISK))
    if (values := rules * futures.count * statistics) > MAX_VALUES:
        raise InputError(
            "format",
            f"this file holds every future, and {rules:,} rules x {futures.count:,} futures x {statistics} statistics "
            f"is {values:,} values, above the limit of {MAX_VALUES:,}. Run fewer rules or replicates, or take the "
            "summaries as CSV or Excel",
        )


def distinct(labels: Iterable[str]) -> list[str]:
    """R tells rules apart by name alone, and would merge two of one name."""
    names: dict[str, None] = {}
    for label in labels:
        name, count = label, 1
        while name in names:
            count += 1
            name = f"{label} ({count})"
        names[name] = None
    return list(names)


def yearly(table: PerformanceTable, names: Sequence[str], past: int) -> Floats | None:
    """(replicate, om, rule, series, year), with up to `past` years of the past.

    No result keeps these, so they are simulated again. None if that does not give the table's own results.
    """
    futures, scored = table.futures, table.scored
    period = table.years[0], table.years[-1]
    kept = [np.array([scores.per_future(key) for key in WITNESSES]) for _, scores in scored]
    chunks = []
    for some in cuts(futures, range(len(futures.replicates)), futures.most_replicates(CHUNK)):
        rows = slice(some.start, some.stop)
        scenario = scenario_for(replace(futures, replicates=futures.replicates[rows]))
        by_rule = []
        for (candidate, _), witnessed in zip(scored, kept, strict=True):
            projection = project(scenario, candidate.rule)
            again = Scores.of(projection, period)
            if not np.allclose([again.per_future(key) for key in WITNESSES], witnessed[..., rows], 1e-6, 0):
                return None
            series = [whole_series(projection, name) for name in names]
            years = min(*map(len, series), futures.horizon + past)
            by_rule.append([values[-years:].reshape(years, len(futures.oms), -1).copy() for values in series])
        chunks.append(np.array(by_rule).transpose(4, 3, 0, 1, 2))
    return np.concatenate(chunks)
