"""Effort saturation: catchability falls when many traps compete. Johnston and Butterworth (2008), equations 1 to 5."""

import numpy as np

from hcrlab.arrays import Floats


def saturation_at(effort: Floats, ratio: Floats) -> Floats:
    """q / q' at an effort given in units of E': 1 up to E', E'/E beyond X E', and blended between."""
    blend = np.clip((effort - 1) / (ratio - 1), 0, 1)
    share: Floats = 1 - blend + blend / np.maximum(effort, 1)
    return share


def saturation_for(unsaturated: Floats, ratio: Floats) -> Floats:
    """q / q' at the effort that takes a catch, from the effort C / (q' B), in units of E', that would without it.

    With d = E/E' - 1 the equations give C / (q' B E') = 1 + d - d² / (X - 1). That has a peak, beyond which more
    effort would catch less. For a larger catch, q stays at its value at the peak.
    """
    excess = np.clip(unsaturated - 1, 0, (ratio - 1) / 4)
    return saturation_at(1 + (ratio - 1) / 2 * (1 - np.sqrt(np.maximum(1 - 4 * excess / (ratio - 1), 0))), ratio)
