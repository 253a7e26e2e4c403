"""A baseline for a job that did not run it, on that job's own futures."""

import numpy as np

from hcrlab.engine.cache import ScenarioCache
from hcrlab.errors import InputError, RuleError
from hcrlab.jobs import batch
from hcrlab.jobs.plan import Piece, cost
from hcrlab.jobs.spec import JobSpec
from hcrlab.language import tr
from hcrlab.performance.paths import Paths
from hcrlab.performance.robustness import SLOW
from hcrlab.performance.scores import Scores

MAX_WORK = 20_000_000  # replicate-years of the smallest model, which take some seconds

_kept: ScenarioCache[tuple[Scores, Paths, int]] = ScenarioCache(8_000_000, 120_000_000, lambda item: item[2])


def simulated(spec: JobSpec) -> tuple[Scores, Paths]:
    """The spec's one rule, a chunk of replicates at a time, kept as a job keeps its own."""
    futures, (candidate,) = spec.futures, spec.rules
    if futures.size * cost(futures) * (SLOW if candidate.rule.slow else 1) > MAX_WORK:
        raise InputError("", tr("the job is too large for it to be added now. Run the job again with it"))

    def simulate() -> tuple[Scores, Paths, int]:
        whole = batch.simulate(spec, Piece(range(1), futures.replicates), lambda _: None)[0]
        if isinstance(whole, batch.Failure):
            raise RuleError(whole)
        entry, rows = batch.reduce(spec, candidate, whole), batch.rows_of(spec.keys, futures)
        values = whole.values.astype(np.float32)
        scores = Scores(
            futures,
            futures.years,
            lambda key: values[rows[key]].astype(np.float64),
            None,
            entry.scores.summaries(),
            rows,
        )
        return scores, entry.paths, values.nbytes + 200_000

    return _kept.get(simulate, futures, type(candidate.rule), candidate.rule.model_dump_json(), *spec.keys)[:2]
