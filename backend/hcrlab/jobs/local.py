"""A table of results that is made in this process, with no database."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from hcrlab.evaluation import MAX_REPLICATE_YEARS
from hcrlab.exports import PerformanceTable
from hcrlab.jobs.batch import Failure, run_here
from hcrlab.jobs.spec import JobSpec
from hcrlab.language import tr
from hcrlab.performance.entry import Entry
from hcrlab.performance.objectives import headline_risk, judge, period_keys
from hcrlab.performance.period import years_of
from hcrlab.performance.scores import Scores
from hcrlab.performance.verdict import paired_keys
from hcrlab.settings import read_settings


def table_of(
    spec: JobSpec,
    period: tuple[int, int] | None,
    kept: Sequence[str] | None,
    tick: Callable[[int], None] = lambda _: None,
) -> PerformanceTable:
    """`kept` are the statistics to keep of each future; None keeps them all. `tick` is told of work done."""
    outcomes: list[Scores | Failure] = []
    paths = {}
    for number, outcome in enumerate(_simulate(spec, period, tick)):
        if isinstance(outcome, Failure):
            outcomes.append(outcome)
        else:
            outcomes.append(outcome.scores if kept is None else _judged(outcome.scores, spec, kept))
            paths[number] = outcome.paths
    rules = list(zip(spec.rules, outcomes, strict=True))
    return PerformanceTable(spec.futures, rules, objectives=spec.objectives, paths=paths.__getitem__)


def verdict_keys(spec: JobSpec, sectors: Sequence[str | None]) -> list[str]:
    """What must be kept of each future to give these sectors their verdicts."""
    risk = headline_risk(spec.futures.fishery, spec.objectives)
    return [key for sector in sectors for key in paired_keys(spec.futures, risk, sector)]


def set_against(table: PerformanceTable, baseline: int | None) -> PerformanceTable:
    comparison, notes = replace(table.comparison(None), sector=table.view.sector), []
    if baseline is not None and isinstance(why := comparison.outcomes[baseline], Failure):
        baseline, notes = None, [tr("The baseline is missing: {reason}", reason=why)]
    return table.against(replace(comparison, baseline=baseline), notes, every=True)


def _simulate(spec: JobSpec, period: tuple[int, int] | None, tick: Callable[[int], None]) -> Iterator[Entry | Failure]:
    if period is None:
        yield from run_here(spec, read_settings().batch_size, tick)
        return
    futures = spec.futures
    years_of(futures, period)
    futures.refuse_beyond(MAX_REPLICATE_YEARS, "a run with --period")
    for rule in spec.rules:
        yield Entry.of(rule, futures, period, period_keys(spec.objectives, futures))
        tick(futures.size)


def _judged(scores: Scores, spec: JobSpec, kept: Sequence[str]) -> Scores:
    """The summaries and the objectives' answers. Of each future only `kept` remain, to a job's seven figures."""
    for objective in spec.objectives:
        for om in (None, *spec.futures.oms):
            judge(objective, scores, om)
    values = {key: scores.source(key).astype(np.float32) for key in kept}
    judged = Scores(
        scores.futures, scores.years, lambda key: values[key].astype(np.float64), list(scores), scores.summaries(),
        spec.keys,
    )  # fmt: skip
    judged.answers = scores.answers
    return judged
