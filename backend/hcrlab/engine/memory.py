"""What futures hold while they are simulated together, and cutting them to fit.

A limit on replicate-years does not bound this: each future also keeps its own past, for every fleet and index.
"""

from dataclasses import replace

from hcrlab.cores import even_cuts
from hcrlab.engine.spec import SimulationSpec
from hcrlab.errors import InputError
from hcrlab.language import tr

# For each year of each future. They are rough, and benchmarks.limits checks the memory that follows from them.
BYTES_A_FLEET, BYTES_AN_INDEX, BYTES_BESIDES = 80, 32, 280
CUT_MEGABYTES = 400
SHARE_FUTURES = 10_000  # on narrower shares, threads spend their time taking turns


def replicates_within(futures: SimulationSpec, megabytes: float) -> int:
    fishery = futures.fishery
    series = BYTES_A_FLEET * len(fishery.definition.fleets) + BYTES_AN_INDEX * len(fishery.definition.indices)
    each = (len(fishery.history.years) + futures.horizon) * (series + BYTES_BESIDES)
    return int(megabytes * 1e6 / (each * len(futures.oms)))


def refuse_beyond_memory(futures: SimulationSpec, megabytes: int, what: str) -> None:
    if len(futures.replicates) > (most := replicates_within(futures, megabytes)):
        problem = tr(
            "with this fishery's years of history, fleets and indices, {futures:,} futures would take more than the "
            "limit for {what}, {megabytes:,} MB of memory.",
            futures=futures.count,
            what=what,
            megabytes=megabytes,
        )
        fewer = tr("Use at most {most:,} replicates, or fewer operating models", most=most)
        raise InputError("replicates", f"{problem} {fewer if most else tr('Use fewer operating models')}")


def cuts(futures: SimulationSpec, replicates: range, most: int) -> list[range]:
    """Of at most so many replicates, and few enough to simulate in one go."""
    return even_cuts(replicates, min(most, replicates_within(futures, CUT_MEGABYTES)))


def shares_of(futures: SimulationSpec) -> list[SimulationSpec]:
    """Cut by replicates, for several cores. No result depends on where the cuts fall."""
    spans = cuts(futures, futures.replicates, int(SHARE_FUTURES / futures.bulk) // len(futures.oms))
    return [replace(futures, replicates=some) for some in spans] if len(spans) > 1 else [futures]
