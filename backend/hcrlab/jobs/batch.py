"""The one batch function, and the reduction of its parts. Every runner, and `hcrlab run`, comes through here."""

import logging
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from hcrlab.arrays import Floats, Ints
from hcrlab.cores import spread
from hcrlab.engine.loop import project
from hcrlab.engine.memory import shares_of
from hcrlab.engine.scenario import Scenario, scenario_for
from hcrlab.engine.spec import SimulationSpec
from hcrlab.errors import HcrlabError, RuleError
from hcrlab.jobs.plan import Piece, chunks, plan
from hcrlab.jobs.spec import JobSpec
from hcrlab.performance.entry import Entry
from hcrlab.performance.paths import Paths, sample_of
from hcrlab.performance.scores import Scores, is_yearly
from hcrlab.rules import Rule
from hcrlab.rules.candidate import Candidate

log = logging.getLogger(__name__)


class Output(NamedTuple):
    """One rule on some replicates."""

    values: Floats  # (row, om, replicate): a row for each of the spec's keys, or for each year of a yearly one
    sample: Floats  # see paths.sample_of
    below: Ints


Failure = str  # why a rule gave no result


def simulate(spec: JobSpec, piece: Piece, tick: Callable[[int], None]) -> dict[int, Output | Failure]:
    """Each rule's output, by its number. A rule that fails spares the others. `tick` hears of replicate-years done."""
    shares = [replace(spec.futures, replicates=some) for some in chunks(spec.futures, piece.replicates)]
    return _simulate(spec, piece.rules, shares, tick)


def _simulate(
    spec: JobSpec, rules: range, shares: list[SimulationSpec], tick: Callable[[int], None]
) -> dict[int, Output | Failure]:
    keys = spec.keys
    outputs: dict[int, list[Output | Failure]] = {number: [] for number in rules}
    for futures in shares:
        scenario = scenario_for(futures)
        for number, so_far in outputs.items():
            if not so_far or not isinstance(so_far[-1], Failure):
                so_far.append(_attempt(scenario, spec.rules[number].rule, keys))
            tick(futures.size)
    return {number: joined(parts) for number, parts in outputs.items()}


def _attempt(scenario: Scenario, rule: Rule, keys: list[str]) -> Output | Failure:
    try:
        projection = project(scenario, rule)
        source, futures = Scores.of(projection).source, scenario.futures
        values = np.vstack([source(key) for key in keys]).reshape(-1, len(futures.oms), len(futures.replicates))
        if not np.isfinite(values).all():
            raise RuleError("some of its statistics are not finite")
        return Output(values, *sample_of(projection))
    except HcrlabError as error:
        return str(error)
    except Exception as error:
        log.exception("A rule of the family %s failed", rule.family)
        return f"{type(error).__name__}: {error}"[:1000].replace("\0", "")


def joined(parts: Iterable[Output | Failure]) -> Output | Failure:
    """Parts in the order of their replicates, as one. The first failure stands for all."""
    outputs = []
    for part in parts:
        if isinstance(part, Failure):
            return part
        outputs.append(part)
    values, samples, counts = zip(*outputs, strict=True)
    return Output(np.concatenate(values, axis=-1), np.concatenate(samples, axis=-1), np.sum(counts, axis=0))


def rows_of(keys: Iterable[str], futures: SimulationSpec) -> dict[str, slice]:
    """Where each key's values lie among an output's."""
    rows, start = {}, 0
    for key in keys:
        first, _, last = key.partition("@")[2].partition("-")
        count = 1 if not is_yearly(key) else int(last) + 1 - int(first) if last else futures.horizon
        rows[key], start = slice(start, start + count), start + count
    return rows


def reduce(spec: JobSpec, candidate: Candidate, whole: Output) -> Entry:
    futures = spec.futures
    if whole.values.shape[-1] != len(futures.replicates):
        raise HcrlabError(f"{candidate.label} has {whole.values.shape[-1]} of its {len(futures.replicates)} replicates")
    rows = rows_of(spec.keys, futures)
    scores = Scores(futures, futures.years, lambda key: whole.values[rows[key]], extras=rows)
    return Entry(candidate, scores, Paths.of(futures, whole.sample, whole.below))


def run_here(spec: JobSpec, batch_size: int, tick: Callable[[int], None]) -> Iterator[Entry | Failure]:
    """A whole job on this process's cores, with no database. Each rule's result comes in turn."""
    shares = [[share] for share in shares_of(spec.futures)]
    for pieces in plan(spec, batch_size):
        rules = pieces[0].rules
        outputs = spread(partial(_simulate, spec, rules, tick=tick), shares)
        for number in rules:
            whole = joined(output.pop(number) for output in outputs)
            yield whole if isinstance(whole, Failure) else reduce(spec, spec.rules[number], whole)
