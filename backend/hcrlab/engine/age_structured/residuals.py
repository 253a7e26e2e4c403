"""The distribution that random recruitment residuals are drawn from: normal, or a smoothed sample."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from hcrlab.arrays import Floats, mean_rows, sum_rows
from hcrlab.engine.streams import Streams

FADED = 1e-5  # the weight of the oldest innovation that still counts


def bandwidth(samples: Floats) -> Floats:
    """Silverman's rule, 0.9 min(sd, IQR / 1.34) n^(-1/5), along the last axis. An IQR of 0 is passed over."""
    sd, (lower, upper) = samples.std(axis=-1, ddof=1), np.quantile(samples, [0.25, 0.75], axis=-1)
    width: Floats = (
        0.9 * np.where(upper > lower, np.minimum(sd, (upper - lower) / 1.34), sd) * samples.shape[-1] ** -0.2
    )
    return width


@dataclass(frozen=True)
class SmoothedSample:
    """One of the `values` at random, plus normal noise: a kernel density, scaled to a mean of 0 and a variance of 1."""

    values: Floats
    noise: float

    @classmethod
    def of(cls, sample: Sequence[float]) -> Self:
        centred = np.array(sample) - np.mean(sample)
        width = float(bandwidth(centred))
        spread = float(np.sqrt(centred.var() + width**2))
        return cls(centred / spread, width / spread)

    def draws(self, streams: Streams, stream: str, years: range) -> Floats:
        """(year, replicate)."""
        chosen = (streams.uniform(f"{stream}/sample", years) * len(self.values)).astype(np.int64)
        return self.values[chosen] + self.noise * streams.normal(stream, years)

    def log_mean(self, sigma: Floats | float, rho: Floats | float) -> Floats:
        """ln E exp(λ), (column), which for normal draws is σ²/2.

        λ = σ sqrt(1 - ρ²) Σ ρ^k z_k, and each independent z_k adds its own cumulant-generating function.
        """
        lags = np.arange(np.ceil(np.log(FADED) / np.log(max(np.abs(rho).max(), FADED))))[:, None]
        weights = sigma * np.sqrt(1 - rho**2) * np.where(np.abs(rho) ** lags > FADED, rho**lags, 0.0)  # (lag, column)
        sampled = np.log(mean_rows(np.exp(self.values[:, None, None] * weights)))
        return sum_rows(sampled + (self.noise * weights) ** 2 / 2)
