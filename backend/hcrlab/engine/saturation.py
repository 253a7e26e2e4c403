"""Effort saturation: catchability falls when many traps compete. Johnston and Butterworth (2008), equations 1 to 5."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from hcrlab.arrays import Floats, Ints, ratio, sum_rows
from hcrlab.fishery.model import Model


@dataclass(frozen=True)
class EffortSaturation:
    """Of a model's indices. Each float array is (index, replicate)."""

    fleet: Ints  # (index)
    onset: Floats  # q' E': the catch over abundance at which it sets in; infinite for an index without it
    whole: Floats  # X

    @classmethod
    def of(cls, model: Model, log_catchability: Floats) -> Self:
        limits, fleets = [index.saturation for index in model.indices.values()], list(model.fleets)
        effort = np.vstack(np.broadcast_arrays(*(limit.effort if limit else np.inf for limit in limits)))
        whole = np.vstack(np.broadcast_arrays(*(limit.ratio if limit else 2.0 for limit in limits)))
        fleet = np.array([fleets.index(index.fleet or fleets[0]) for index in model.indices.values()])
        return cls(fleet, np.exp(log_catchability) * effort, whole)

    def shares(self, abundance: Floats, catch: Floats) -> Floats:
        """q / q', from the catch by (fleet, stock, replicate)."""
        return saturation_for(ratio(sum_rows(catch.swapaxes(0, 1))[self.fleet], abundance) / self.onset, self.whole)


def saturation_at(effort: Floats, whole: Floats) -> Floats:
    """q / q' at an effort given in units of E': 1 up to E', E'/E beyond X E', and blended between."""
    blend = np.clip((effort - 1) / (whole - 1), 0, 1)
    share: Floats = 1 - blend + blend / np.maximum(effort, 1)
    return share


def saturation_for(unsaturated: Floats, whole: Floats) -> Floats:
    """q / q' at the effort that takes a catch, from the effort C / (q' B), in units of E', that would without it.

    With d = E/E' - 1 the equations give C / (q' B E') = 1 + d - d² / (X - 1). That has a peak, beyond which more
    effort would catch less. For a larger catch, q stays at its value at the peak.
    """
    excess = np.clip(unsaturated - 1, 0, (whole - 1) / 4)
    return saturation_at(1 + (whole - 1) / 2 * (1 - np.sqrt(np.maximum(1 - 4 * excess / (whole - 1), 0))), whole)
