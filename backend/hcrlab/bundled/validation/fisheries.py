"""The bundled fisheries against their papers."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import numpy as np

from hcrlab.bundled.conditioning.scrl import TABLE_1
from hcrlab.bundled.validation.check import Check, Kind
from hcrlab.engine.reference_points import msy, replacement_yield, spawners_under
from hcrlab.evaluation import evaluate
from hcrlab.fishery import Fishery
from hcrlab.fishery.fit_plan import Pin
from hcrlab.fitting.replay import HistoryReplay
from hcrlab.loading import load_bundled
from hcrlab.rules import Observations
from hcrlab.rules.constraints import TacDecision, decide

REPLICATES = 500


def _past(fishery: Fishery, om: str, quantity: str, year: int, stock: str | None = None) -> float:
    pin = Pin.model_validate({"quantity": quantity, "year": year, "value": 1, "stock": stock})
    return float(HistoryReplay(fishery, fishery.models[om], 1).quantity(pin)[0])


def _decision(
    fishery: Fishery, rule: str, first: int, catch: Sequence[float], indices: Mapping[str, Sequence[float]]
) -> TacDecision:
    """The TAC has been the catch."""
    past = np.array(catch, np.float64)[:, None]
    series = {name: np.array(values, np.float64)[:, None] for name, values in indices.items()}
    return decide(fishery.rule(rule), Observations.of(fishery.context, first, past, past, series))


def trl() -> Iterator[Check]:
    """Plagányi et al. (2016). Appendix 3 gives slopes and average catches, so the series are built to have them.

    They have the real gaps: no pre-season survey from 2009 to 2013, and no TIB catch rate in 2013.
    """
    slopes = {"preseason1": 0.0383, "cpue_tvh": -0.1, "cpue_tib": -0.081}
    gaps = {"preseason1": range(2009, 2014), "cpue_tib": range(2013, 2014)}
    indices = {
        name: [np.nan if year in gaps.get(name, ()) else np.exp(slope * (year - 2005)) for year in range(2005, 2015)]
        for name, slope in slopes.items()
    }
    decision = _decision(load_bundled("trl"), "preseas-cpue", 2005, [708] * 5 + [706.6] * 5, indices)
    yield Check("trl", "Appendix 3: the TAC for 2015, t", 707.4, round(decision.tac[0], 1), 0.05)


def scrl() -> Iterator[Check]:
    """Johnston and Butterworth (2008 and 2009). Their models 3, 4 and 5 are our A, B and C."""
    fishery, check = load_bundled("scrl"), partial(Check, "scrl")
    decision = _decision(fishery, "omp-2008", 2003, [363] * 5, TABLE_1)
    working = {step.label: float(step.value[0]) for step in decision.advice.working()}
    for area, weight in enumerate((0.4952, 0.4119, 0.0929), 1):
        yield check(
            f"TAC 2009: the weight of Area {area}",
            weight,
            round(working[f"Weight of the Area {area} catch rate in the trend"], 4),
            1e-4,
        )
    yield check("TAC 2009: before the limit, t", 256.5, round(decision.advice.amount[0], 1), 0.1)
    yield check("TAC 2009, t", 345, decision.tac[0], 0.5)

    for om, status in (("A", 0.34), ("B", 0.47), ("C", 0.35)):
        yield check(f"{om}: B2006/K", status, _past(fishery, om, "depletion", 2006), 0.03, kind="calibrated")
    yield from _scrl_projections(fishery, {"A": "A", "B": "B", "C": "C"}, "independent")
    # These were found by looking for what would close the misses of A and B.
    yield from _scrl_projections(fishery, {"A-R0": "A", "B-R0": "B"}, "post hoc")


def _scrl_projections(fishery: Fishery, stands_for: Mapping[str, str], kind: Kind) -> Iterator[Check]:
    """Each operating model against the published model that it stands for: at constant catches, and under OMP 2008."""
    check = partial(Check, "scrl", kind=kind)
    constant = {"A": (330, 0.89), "B": (360, 0.98), "C": (325, 0.89)}
    trials = {"A": ((346, 340, 350), 4, 1.24, 1.20), "B": ((347, 351, 364), 4, 1.19, 1.21)}
    for om, published in stands_for.items():
        steady, at_381 = constant[published]
        yield check(f"{om}: replacement yield, t", steady, replacement_yield(fishery, om) or 0, 0.08, True)
        yield check(f"{om}: B2015/B2006 at 381 t", at_381, spawners_under(fishery, om, 381), 0.05)
        if published not in trials:
            continue
        catches, swing, in_2015, in_2025 = trials[published]
        result = evaluate(fishery, "omp-2008", oms=om, replicates=REPLICATES)
        for years, catch in zip((7, 10, 20), catches, strict=True):
            ours = result.over(2006, 2005 + years).statistics["catch_mean"].median
            yield check(f"{om}, OMP 2008: mean catch over {years} years, t", catch, ours, 0.07, True)
        yield check(f"{om}, OMP 2008: V over 20 years, %", swing, 100 * result.statistics["aav_relative"].median, 1)
        for year, growth in ((2015, in_2015), (2025, in_2025)):
            ours = result.over(2006, year).statistics["ssb_final_over_start"].median
            yield check(f"{om}, OMP 2008: median B{year}/B2006", growth, ours, 0.12)


def nightingale() -> Iterator[Check]:
    """Table 1 of Johnston and Butterworth (2010), an unfinalised draft. Growth and the early catch are set by it."""
    fishery, check = load_bundled("nightingale"), partial(Check, "nightingale", kind="calibrated")
    table = {
        "M1": (0.61, 0.171, 0.178),
        "M2": (0.61, 0.05, 0.153),
        "M3": (0.574, 0.1, 0.262),
        "M4": (0.512, 0.2, 0.422),
    }
    for om, (status, late, early) in table.items():
        yield check(f"{om}: B2010/K", status, _past(fishery, om, "depletion", 2010), 0.06)
        yield check(f"{om}: F in 2009", late, _past(fishery, om, "harvest_rate", 2009), 0.25, True)
        yield check(f"{om}: F in 1993", early, _past(fishery, om, "harvest_rate", 1993), 0.25, True)


def hake() -> Iterator[Check]:
    """The new baseline of Rademeyer and Butterworth (2008), beside RSa1, which has its biology."""
    fishery, check = load_bundled("hake"), partial(Check, "hake")
    table = {"paradoxus": (0.15, 114, 1821, 0.18), "capensis": (0.57, 86, 871, 0.25)}
    for (stock, (status, published_msy, unfished, level)), best in zip(
        table.items(), msy(fishery, "RSa1"), strict=True
    ):
        name = f"M. {stock}"
        yield check(
            f"{name}: B2008/K", status, _past(fishery, "RSa1", "depletion", 2008, stock), 0.05, kind="calibrated"
        )
        yield check(f"{name}: MSY, kt", published_msy, best.catch / 1000, 0.15, True)
        yield check(f"{name}: K, kt", unfished, best.spawners / best.depletion / 1000, 0.15, True)
        yield check(f"{name}: B_MSY/K", level, best.depletion, 0.05)
