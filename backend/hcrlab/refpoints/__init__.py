"""Reference points by simulation, after ICES's EqSim. docs/reference-points.md gives the method."""

from collections.abc import Callable
from typing import Any

from hcrlab.errors import plain_errors
from hcrlab.fishery import Fishery
from hcrlab.refpoints.points import SimulatedPoints, points_from
from hcrlab.refpoints.settings import EqSimSettings
from hcrlab.refpoints.simulation import EqSim

__all__ = ["EqSim", "EqSimSettings", "SimulatedPoints", "reference_points", "simulated_points"]


def reference_points(fishery: Fishery, limit: float, trigger: float | None = None, **settings: Any) -> SimulatedPoints:
    """Simulate ICES's reference points, as EqSim does: Fmsy and its range, Fp.05 and Flim.

    - `fishery`: a loaded fishery.
    - `limit`: Blim, in the fishery's spawning unit.
    - `trigger`: MSY Btrigger, in the same unit.
    - `settings`: the other options of `hcrlab refpoints`, such as `recent_years`, `replicates` and `seed`.
    """
    with plain_errors():
        chosen = EqSimSettings.model_validate({"limit": limit, "trigger": trigger} | settings)
    return simulated_points(EqSim(fishery, chosen))


def simulated_points(eqsim: EqSim, tick: Callable[[float], None] = lambda _: None) -> SimulatedPoints:
    """`tick` is told of each share of a scan that is done."""
    return points_from(eqsim, {scan: eqsim.scan(scan, eqsim.f_values, tick) for scan in eqsim.scans})
