"""Cutting a job into batches. No result depends on where the cuts fall."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from hcrlab.cores import even_cuts
from hcrlab.engine.memory import cuts
from hcrlab.engine.spec import SimulationSpec
from hcrlab.jobs.spec import JobSpec

CHUNK = 20_000  # replicate-years simulated in one array: enough to vectorise, and few enough to stay in the cache
SETUP = 2  # building a chunk's draws and history costs about as much as this many rules
MAX_GROUP = 50
MAX_GROUP_FUTURES = 1_000_000  # bounds what is held between simulating a group of rules and reducing it
MAX_BATCHES = 20_000


class Piece(NamedTuple):
    """Some rules, on some replicates of every operating model."""

    rules: range
    replicates: range


def cost(futures: SimulationSpec) -> float:
    """The time of one replicate-year, in those of the smallest model."""
    continuous = any(futures.fishery.models[om].continuous for om in futures.oms)
    return math.pow(futures.bulk, 1.5) * (4 if continuous else 1)


def chunks(futures: SimulationSpec, replicates: range) -> list[range]:
    return cuts(futures, replicates, CHUNK // (len(futures.oms) * futures.horizon))


def plan(spec: JobSpec, batch_size: int) -> Iterator[list[Piece]]:
    """For each group of rules, the pieces that together cover all its replicates."""
    futures = spec.futures
    budget = max(batch_size / cost(futures), SETUP * spec.size / MAX_BATCHES)
    max_rules = min(budget // min(futures.size, CHUNK), MAX_GROUP, MAX_GROUP_FUTURES // futures.count)
    for rules in even_cuts(range(len(spec.rules)), int(max_rules)):
        each = (len(rules) + SETUP) * len(futures.oms) * futures.horizon
        yield [Piece(rules, some) for some in even_cuts(futures.replicates, int(budget // each))]
