"""What futures hold while they are simulated together.

A limit on replicate-years does not bound this: each future also keeps its own past, for every fleet and index.
"""

from hcrlab.engine.futures import Futures
from hcrlab.errors import InputError

# For each year of each future. They are rough, and benchmarks.limits checks the memory that follows from them.
BYTES_A_FLEET, BYTES_AN_INDEX, BYTES_BESIDES = 80, 32, 280


def replicates_within(futures: Futures, megabytes: float) -> int:
    fishery = futures.fishery
    series = BYTES_A_FLEET * len(fishery.definition.fleets) + BYTES_AN_INDEX * len(fishery.definition.indices)
    each = (len(fishery.history.years) + futures.horizon) * (series + BYTES_BESIDES)
    return int(megabytes * 1e6 / (each * len(futures.oms)))


def refuse_beyond_memory(futures: Futures, megabytes: int, what: str) -> None:
    if len(futures.replicates) > (most := replicates_within(futures, megabytes)):
        advice = f"Use at most {most:,} replicates, or fewer operating models" if most else "Use fewer operating models"
        raise InputError(
            "replicates",
            f"with this fishery's years of history, fleets and indices, {futures.count:,} futures would take more "
            f"than the limit for {what}, {megabytes:,} MB of memory. {advice}",
        )
