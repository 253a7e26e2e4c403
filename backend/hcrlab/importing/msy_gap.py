"""Why our MSY is not the source's: the engine takes on the source's definition, one difference at a time."""

from collections.abc import Iterator

import numpy as np
from scipy.optimize import brentq

from hcrlab.engine.age_structured.historical import recent_mean, run_history
from hcrlab.engine.age_structured.prepared import Prepared
from hcrlab.engine.age_structured.steady import steady_fishing
from hcrlab.engine.operating_model import YieldCurve
from hcrlab.engine.reference_points import best_of
from hcrlab.errors import InputError
from hcrlab.fishery.estimates import with_values
from hcrlab.fishery.history import History
from hcrlab.fishery.import_report import MsyStep
from hcrlab.fishery.model import Model
from hcrlab.importing.source import Benchmark

MSY_GAP = 0.02
NEGLIGIBLE = 0.001  # a difference that moves the yield by less is not listed


def msy_steps(
    ours: float, benchmark: Benchmark | None, model: Model, history: History, replaced: bool
) -> list[MsyStep]:
    """None unless there is a gap. `model` is the source's, with its own curve even if that was `replaced`."""
    if benchmark is None or abs(ours / benchmark.msy - 1) <= MSY_GAP:
        return []
    steps, last = [], ours
    try:
        for change, landings in _yields(benchmark, model, history, replaced):
            if abs(landings - last) > NEGLIGIBLE * benchmark.msy:
                steps.append(MsyStep(change=change, landings=landings))
                last = landings
    except InputError as error:
        steps.append(MsyStep(change=f"No further: the engine refuses its benchmark ({error})", landings=last))
    return steps


def msy_finding(ours: float, benchmark: Benchmark | None, steps: list[MsyStep]) -> str:
    if benchmark is None:
        return f"MSY is {ours:,.0f} t of landings. The source gives none."
    gap = ours / benchmark.msy - 1
    said = f"MSY is {ours:,.0f} t of landings, against the source's {benchmark.msy:,.0f} t ({gap:+z.1%})."
    if abs(gap) <= MSY_GAP:
        return said
    reached = steps[-1].landings if steps else ours
    left = reached / benchmark.msy - 1
    said += f" Defined as the source defines it, ours is {reached:,.0f} t ({left:+z.1%})"
    if abs(left) <= MSY_GAP:
        return f"{said}, which explains the gap."
    lacking = f" These files do not give {', nor '.join(benchmark.unprinted)}." if benchmark.unprinted else ""
    return f"{said}. That much of the gap is not explained.{lacking}"


def _yields(benchmark: Benchmark, model: Model, history: History, replaced: bool) -> Iterator[tuple[str, float]]:
    """Each change is kept for those that follow it."""
    prepared = Prepared(model)
    rates = recent_mean(run_history(prepared, history.landings_from(model.start.year)).rates)[..., 0]
    (curve,) = steady_fishing(prepared, rates)
    if replaced:
        yield "With the source's own stock-recruit curve", best_of(curve).catch
    for difference in benchmark.differences:
        model = with_values(model, difference.values)
        if difference.rates:
            rates = np.column_stack([difference.rates.get(fleet, 0 * rates[:, 0]) for fleet in model.fleets])
        (curve,) = steady_fishing(Prepared(model), rates)
        yield f"With {difference.what}", best_of(curve).catch
    if benchmark.spawners and (landings := _landings_at(curve, benchmark.spawners)):
        yield f"At {benchmark.target}, and not at the highest landings", landings


def _landings_at(curve: YieldCurve, spawners: float) -> float | None:
    def excess(fishing: float) -> float:
        return curve.at(fishing).spawners - spawners

    if not excess(0.0) > 0 > excess(curve.max_fishing):
        return None
    return curve.at(brentq(excess, 0.0, curve.max_fishing, rtol=1e-6)).catch
