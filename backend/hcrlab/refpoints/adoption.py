"""Writing simulated reference points into a fishery."""

from statistics import fmean
from typing import Any

import tomli_w

from hcrlab.engine.age_structured.conditioning import at_estimates
from hcrlab.engine.reference_points import msy
from hcrlab.errors import InputError
from hcrlab.fishery import Fishery, bundled_names
from hcrlab.importing.curves import figures
from hcrlab.performance.status import StockStatus
from hcrlab.refpoints.points import SimulatedPoints

DERIVED, ENTERED = "Fmsy, by simulation", "Blim and MSY Btrigger"
BPA_OVER_BLIM = 1.4  # as is usual at ICES


def adopted_parts(fishery: Fishery, points: SimulatedPoints) -> dict[str, Any]:
    """The whole of [reference_points], and the [[inputs]] that say where its new values come from."""
    if not points.fmsy:
        raise InputError("fmsy", "the simulation found no Fmsy above zero, so there is nothing to adopt")
    stated, asked = fishery.definition.reference_points, points.settings
    # With no trigger, Fp.05 is that of a constant F, and so holds under any trigger that the fishery has.
    values: dict[str, Any] = {"basis": "absolute", "limit": points.limit, "fmsy": float(f"{points.fmsy:.3g}")}
    values |= {"fbar_ages": list(points.fbar_ages)} | ({"trigger": points.trigger} if points.trigger else {})
    said = "As entered for the simulation of Fmsy, in place of any earlier ones."
    for point, amount in _amounts(fishery).items():
        values[point] = amount
        if amount <= points.limit:
            values[point] = points.trigger or figures(BPA_OVER_BLIM * points.limit)
            said += f" The {point} was no higher than this limit, and is raised to {values[point]:,.10g}."
        elif stated.basis != "absolute":
            said += f" The {point} is as before, as an amount: the mean of the reference set's."
    found = "; ".join(f"{name} {value}" for name, value, _ in points.rows() if name.startswith("F"))
    how = f"EqSim's method, for the highest median {asked.maximise}: {found}. {' '.join(points.method())}"
    entered = [f"reference_points.{key}" for key in ("limit", "trigger") if key in values]
    return {
        "reference_points": stated.model_dump(mode="json", exclude_defaults=True) | values,
        "inputs": [
            {"what": DERIVED, "status": "derived", "source": how, "keys": ["reference_points.fmsy"]},
            {"what": ENTERED, "status": "assumed", "source": said, "keys": entered},
        ],
    }


def _amounts(fishery: Fishery) -> dict[str, float]:
    """The threshold and the target, where it has them. A share becomes an amount, by the reference set's weights."""
    basis, oms = fishery.definition.reference_points.basis, fishery.choose_oms()
    levels = {point: max(level.values()) for point, level in StockStatus(fishery).by_stock.items() if point != "limit"}
    if basis == "absolute" or not levels:
        return levels
    sizes = [
        msy(fishery, om)[0].spawners if basis == "msy" else at_estimates(fishery, om).curve.unfished_spawners[0, 0]
        for om in oms
    ]
    size = fmean(sizes, [fishery.definition.oms[om].weight for om in oms])
    return {point: figures(share * size, 4) for point, share in levels.items()}


def with_points(fishery: Fishery, points: SimulatedPoints) -> Fishery:
    definition, parts = fishery.document["definition"], adopted_parts(fishery, points)
    kept = [entry for entry in definition.get("inputs", []) if entry["what"] not in (DERIVED, ENTERED)]
    return Fishery(**fishery.document | {"definition": definition | parts | {"inputs": kept + parts["inputs"]}})


def by_hand(fishery: Fishery, points: SimulatedPoints) -> str:
    """For a fishery that has no versions."""
    said = "To adopt these, replace [reference_points] in its fishery.toml, and add the inputs:"
    if fishery.name in bundled_names():
        said = f"A bundled fishery cannot be changed, so first make a copy on the Data screen. {said}"
    return f"{said}\n\n{tomli_w.dumps(adopted_parts(fishery, points))}"
