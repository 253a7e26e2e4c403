"""What the plots through time need of a rule, without its every future."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from hcrlab.arrays import Floats, Ints
from hcrlab.engine.projection import Projection
from hcrlab.engine.spec import SimulationSpec
from hcrlab.fishery import Fishery
from hcrlab.performance.msy_statistics import kobe_axes
from hcrlab.performance.status import StockStatus, whole_series
from hcrlab.summary import quantiles

SAMPLE = 250  # bands come from this many replicates of each model; risks come from all
WORMS_KEPT = 12
PAST_KEPT = 15  # years


def path_series(fishery: Fishery) -> list[str]:
    """The series that are kept. Stored jobs hold them in this order."""
    usual = (StockStatus(fishery).scale.series, "catch", "harvest_rate", "ssb_over_msy", "fishing_over_msy")
    return list(dict.fromkeys([*usual, *(axis.series for axis in kobe_axes(fishery))]))


def levels_of(fishery: Fishery) -> list[float]:
    """The median, and then the lower and upper edge of each of the fishery's bands, widest first."""
    widths = sorted(fishery.definition.management.bands, reverse=True)
    return [0.5, *(round(0.5 + side * width / 2, 9) for width in widths for side in (-1, 1))]


def sample_of(projection: Projection) -> tuple[Floats, Ints]:
    """A batch's share of the paths. Both parts join exactly, whatever the batches.

    The series are (series, year, om, replicate), with the last of the past, for the replicates in the sample.
    The counts are (year, om): the futures below the limit.
    """
    futures = projection.futures
    years = min(projection.truth.years, futures.horizon + PAST_KEPT)
    kept = max(SAMPLE - futures.replicates.start, 0)
    series = {
        name: whole_series(projection, name)[-years:].reshape(years, len(futures.oms), -1)
        for name in path_series(futures.fishery)
    }
    limit = StockStatus(futures.fishery).limit
    below = (series[limit.series] < limit.value).sum(axis=2)
    return np.array([values[..., :kept] for values in series.values()], np.float32).astype(np.float64), below


@dataclass(frozen=True)
class Paths:
    """Years run to the last that is projected. A group is the pooled set, and then each model."""

    bands: Floats  # (series, group, level, year)
    worms: Floats  # (series, worm, year)
    risk: Floats  # (group, year): the share of futures below the limit

    @classmethod
    def of(cls, futures: SimulationSpec, sample: Floats, below: Ints) -> Self:
        levels = levels_of(futures.fishery)
        sampled = replace(futures, replicates=range(sample.shape[-1]))
        pooled = sample.reshape(*sample.shape[:2], -1)
        bands = [
            [quantiles(together, futures.weights, levels)]
            + [quantiles(apart[:, om], np.ones(1), levels) for om in range(len(futures.oms))]
            for together, apart in zip(pooled, sample, strict=True)
        ]
        worms = pooled[..., [sampled.column(number) for number in range(WORMS_KEPT)]].transpose(0, 2, 1)
        risk = below.T / len(futures.replicates)
        return cls(np.array(bands), worms, np.vstack([futures.weights @ risk, risk]))

    def band(self, fishery: Fishery, series: str, group: int = 0) -> Floats:
        """(level, year)."""
        band: Floats = self.bands[path_series(fishery).index(series), group]
        return band

    def worms_of(self, fishery: Fishery, series: str) -> Floats:
        """(worm, year)."""
        worms: Floats = self.worms[path_series(fishery).index(series)]
        return worms
