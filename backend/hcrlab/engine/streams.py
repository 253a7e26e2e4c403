"""Common random numbers: a draw depends only on (seed, operating model, stream, replicate, year)."""

import hashlib
import json
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from hcrlab.arrays import Floats

WORDS_PER_COUNT = 4  # Philox gives four 64-bit words for each value of its counter


@dataclass(frozen=True)
class Streams:
    """The draws of some replicates of one operating model.

    Philox is counter-based. The key is a hash of the seed, model and stream, so neighbouring seeds share
    nothing, and the counter is the year and replicate, so any draw is reached without making the others.
    """

    seed: int
    om: str
    replicates: range

    def uniform(self, stream: str, years: range) -> Floats:
        """(year, replicate), strictly between 0 and 1."""
        digest = hashlib.sha256(json.dumps([self.seed, self.om, stream]).encode()).digest()
        generator = np.random.Philox(key=int.from_bytes(digest[:16], "little"))
        state = generator.state
        count, skipped = divmod(self.replicates.start, WORDS_PER_COUNT)
        words = np.empty((len(years), len(self.replicates)), np.uint64)
        for row, year in zip(words, years, strict=True):
            state["state"]["counter"][:2] = count, year % 2**64
            generator.state = state
            row[:] = generator.random_raw(skipped + len(row))[skipped:]
        return ((words >> np.uint64(12)).astype(np.float64) + 0.5) * 2.0**-52

    def normal(self, stream: str, years: range) -> Floats:
        """(year, replicate), standard normal."""
        draws: Floats = ndtri(self.uniform(stream, years))
        return draws
