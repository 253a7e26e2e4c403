"""Each future's recruitment: a curve fitted to a resample of the past, as in EqSim, or else the model's own."""

from dataclasses import dataclass
from math import isclose
from typing import get_args

import numpy as np
from pydantic import BaseModel, Field

from hcrlab.arrays import Floats, Ints
from hcrlab.engine.age_structured.deviations import Recruiting, recruiting
from hcrlab.engine.age_structured.prepared import Prepared
from hcrlab.engine.age_structured.recruitment import Curve
from hcrlab.engine.streams import Streams
from hcrlab.errors import InputError
from hcrlab.fishery import Fishery
from hcrlab.fishery.import_report import Pairs
from hcrlab.importing.curves import FEWEST_PAIRS, StockRecruitData
from hcrlab.importing.trajectory import Trajectory
from hcrlab.refpoints.resampling import Fits
from hcrlab.refpoints.settings import EqSimSettings, Shape

TRIM = 3.0  # σ, at which a deviation is clipped
LEAST_SIGMA = 0.01  # below this the past recruits merely follow the model's curve


class CurveFit(BaseModel):
    """The fit to all the pairs. With B spawners, R is a min(B, b), a B exp(-b B), or a B / (1 + b B)."""

    curve: Shape
    a: float
    b: float
    sigma: float
    autocorrelation: float
    share: float = Field(description="Of the resamples, those that this curve fits best")


@dataclass(frozen=True)
class FutureRecruits:
    recruiting: Recruiting  # with a column for each future, or one for all
    source: Fits | Curve
    fits: list[CurveFit]
    in_words: str

    def curve(self, futures: Ints) -> Curve:
        return self.source.curve(futures) if isinstance(self.source, Fits) else self.source


def future_recruits(
    fishery: Fishery, prepared: Prepared, settings: EqSimSettings, streams: Streams, future: range
) -> FutureRecruits:
    report, lag = fishery.definition.imported, prepared.model.recruitment.lag
    imported = report.oms[streams.om].pairs if report and streams.om in report.oms else None
    shapes: list[Shape] = [shape for shape in dict.fromkeys(settings.recruitment or ()) if shape != "own"]
    if settings.recruitment is None:
        shapes = ["segmented"] if settings.break_at is not None else _as_imported(imported, prepared)
    if not shapes:
        if settings.spawning_years:
            raise InputError(
                "spawning_years", f"{streams.om} keeps its own curve. Name the recruitment to fit to these"
            )
        return _own(prepared, streams, future)
    past, break_at = Trajectory.of(prepared, fishery.history), settings.break_at
    last = max(past.past[-1], imported.years[-1] if imported else 0)
    pairs = StockRecruitData.of(prepared, past, (past.past.start + lag, last) if last > past.past[-1] else None)
    span = (imported.years[0], imported.years[-1]) if imported else (pairs.years[0], pairs.years[-1])
    if settings.recruitment is None and break_at is None and shapes == ["segmented"]:
        free = StockRecruitData.of(prepared, past, span).curves(None)["segmented"].section["break_point"]
        stated = float(prepared.cells.by_stock(prepared.model.recruitment.break_point)[0, 0])
        break_at = None if isclose(free, stated, rel_tol=1e-5) else stated  # one that was set by hand is held
    spawning = settings.spawning_years or (span[0] - lag, span[1] - lag)
    return _refitted(pairs, lag, spawning, shapes, break_at, settings.autocorrelation, streams, future)


def _as_imported(imported: Pairs | None, prepared: Prepared) -> list[Shape]:
    """The model's curve, if the import fitted it to the pairs and no one has since chosen its steepness."""
    stated = prepared.model.recruitment
    fitted = [(candidate.curve, candidate.steepness) for candidate in (imported.candidates if imported else ())]
    return [shape for shape in get_args(Shape) if shape == stated.curve and (shape, stated.steepness) in fitted]


def _own(prepared: Prepared, streams: Streams, future: range) -> FutureRecruits:
    cells, stated = prepared.cells, prepared.model.recruitment
    drawn = recruiting(cells, streams, future, 1.0, {}, prepared.resampled)
    said = f"The model's own {stated.curve} curve, at its estimates"
    if stated.curve != "resampled":
        sigma, rho = (cells.by_stock(value)[0, 0] for value in (stated.sigma, stated.autocorrelation))
        said += f", with σ = {sigma:.2f} and an autocorrelation of {rho:.2f}"
    return FutureRecruits(drawn.without(future.start - prepared.model.start.year), prepared.curve, [], f"{said}.")


def _refitted(
    pairs: StockRecruitData, lag: int, spawning: tuple[int, int], shapes: list[Shape], break_at: float | None,
    autocorrelated: bool, streams: Streams, future: range,
) -> FutureRecruits:  # fmt: skip
    spawned = np.array(pairs.years) - lag
    used = (spawning[0] <= spawned) & (spawned <= spawning[1])
    if (count := int(used.sum())) < FEWEST_PAIRS:
        raise InputError(
            "spawning_years",
            f"a curve needs {FEWEST_PAIRS} pairs, and these years have {count}. There are pairs from {spawned[0]} to "
            f"{spawned[-1]}",
        )
    spawners, recruits = pairs.spawners[used], pairs.recruits[used]
    picks = (streams.uniform("resampled pairs", range(count)) * count).astype(np.int64)
    counts = np.array([np.bincount(column, minlength=count) for column in picks.T], float)
    fits, described = Fits.of(spawners, recruits, counts, shapes, break_at), []
    for number, shape in enumerate(shapes):
        whole = Fits.of(spawners, recruits, np.ones((1, count)), [shape], break_at)
        level, scale = whole.level[0], whole.scale[0]
        described.append(
            CurveFit(
                curve=shape,
                a=level if shape == "ricker" else level / scale,
                b=scale if shape == "segmented" else 1 / scale,
                sigma=whole.sigma[0],
                autocorrelation=whole.autocorrelation(pairs.spawners, pairs.recruits)[0] * autocorrelated,
                share=(fits.choice == number).mean(),
            )
        )
    if min(fit.sigma for fit in described) < LEAST_SIGMA:
        problem = f"the past recruits of {streams.om} lie on a curve, and so tell nothing of their variation"
        raise InputError("recruitment", f"{problem}. Choose own")
    rho = fits.autocorrelation(pairs.spawners, pairs.recruits) * autocorrelated
    deviations = autoregressive(streams.normal("recruitment", range(future.start, future.stop + 1)), rho)
    deviation = np.exp(fits.sigma * np.clip(deviations, -TRIM, TRIM))[:, None]
    said = (
        f"{'The best of ' * (len(shapes) > 1)}{' and '.join(shapes) if len(shapes) > 1 else f'A {shapes[0]} curve'}, "
        f"fitted to each future's resample of the {count} pairs that were spawned from {spawned[used][0]} to "
        f"{spawned[used][-1]}."
    )
    if "segmented" in shapes:
        said += " The break point is " + ("fitted too." if break_at is None else f"held at {break_at:,.10g}.")
    return FutureRecruits(Recruiting(deviation, np.zeros((1, 1, 1))), fits, described, said)


def autoregressive(normal: Floats, rho: Floats | float) -> Floats:
    """(year, future): x(y) = ρ x(y - 1) + sqrt(1 - ρ²) z(y), which has a variance of 1 from its first year."""
    series, fresh = normal.copy(), np.sqrt(1 - rho**2)
    for year in range(1, len(series)):
        series[year] = rho * series[year - 1] + fresh * normal[year]
    return series
