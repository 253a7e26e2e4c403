"""Reading the reference points off the scans."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

import numpy as np
from pydantic import BaseModel, Field

from hcrlab.engine.age_structured.conditioning import fbar_ages
from hcrlab.refpoints.recruits import CurveFit
from hcrlab.refpoints.settings import KEPT_YEARS, EqSimSettings
from hcrlab.refpoints.simulation import AtF, EqSim, ScanName

PRECAUTIONARY, EVEN = 0.05, 0.5  # risks
RANGE = 0.95  # of MSY
FEW_REPLICATES = 500
LEAST_LIMIT = 0.01  # of the unfished stock: a lower one is probably a share, or in another unit
SETTLED = 0.01  # the most drift in SSB that goes unremarked


class ModelUsed(BaseModel):
    name: str
    replicates: int
    biology_years: tuple[int, int] | None = Field(description="None if the last values go on")
    selectivity_years: tuple[int, int] | None
    recruitment: str = Field(description="In words")
    curves: list[CurveFit] = Field(description="None if the model's own is used")


class SimulatedPoints(BaseModel):
    """Each F is a target Fbar. One that lies beyond the values that were tried is None, and a warning says so."""

    fishery: str
    """The fishery that they are of."""
    fmsy: float | None = Field(description="The F of the highest median yield, or Fp.05 if that is lower")
    fmsy_uncapped: float | None
    """The F of the highest median yield, even if that is above Fp.05."""
    fmsy_lower: float | None = Field(description="The least F that keeps 95% of the yield at Fmsy")
    fmsy_upper: float | None = Field(description="The highest that does, or Fp.05 if that is lower")
    fmsy_upper_uncapped: float | None
    """The upper end of the range, even if that is above Fp.05."""
    fp05: float | None = Field(description="5% of years are below the limit, with the advice error and any trigger")
    fp05_without_trigger: float | None
    """Fp.05 at a constant F, which is not lowered below the trigger."""
    flim: float | None = Field(description="Half of the years are below the limit, with no error and no trigger")
    msy: float | None = Field(description="The median yield at Fmsy, in tonnes")
    ssb_at_fmsy: float | None = Field(description="The median")
    """The median spawning stock at Fmsy."""
    ssb_unfished: float = Field(description="The median")
    """The median spawning stock with no fishing."""
    limit: float
    """Blim, as it was given."""
    trigger: float | None
    """MSY Btrigger, as it was given."""
    spawning_unit: str
    """The unit of the amounts of spawning stock."""
    fbar_ages: tuple[int, int]
    """The first and last age of Fbar."""
    settings: EqSimSettings
    """The options of the simulation."""
    oms: list[ModelUsed]
    """What was used of each operating model."""
    scans: dict[ScanName, list[AtF]]
    """For each scan over F, the results at each value."""
    warnings: list[str]
    """Doubts about the points."""

    def rows(self) -> list[tuple[str, str, str]]:
        """For a table: each point's name, value and meaning."""
        unit, most = self.spawning_unit, f"median {self.settings.maximise}"
        rule = "under the advice rule" if self.trigger else "at a constant F"
        capped = self.fmsy is not None and self.fmsy != self.fmsy_uncapped
        rows = [
            ("Fmsy", _f(self.fmsy), "Capped at Fp.05" if capped else f"The highest {most}, with advice error"),
            *[("Fmsy before the cap", _f(self.fmsy_uncapped), f"The highest {most}, with advice error")] * capped,
            ("Fmsy range", f"{_f(self.fmsy_lower)} to {_f(self.fmsy_upper)}", "Keeps 95% of MSY, up to Fp.05"),
            ("Fp.05", _f(self.fp05), f"5% of years below Blim, {rule}"),
            *[("Fp.05 with no trigger", _f(self.fp05_without_trigger), "The same, at a constant F")]
            * bool(self.trigger),
            ("Flim", _f(self.flim), "Half of the years below Blim, with no error"),
            ("MSY", _amount(self.msy, "t"), f"The {most} at Fmsy"),
            ("SSB at Fmsy", _amount(self.ssb_at_fmsy, unit), "The median"),
            ("SSB unfished", _amount(self.ssb_unfished, unit), "The median"),
            ("Blim", f"{self.limit:,.10g} {unit}", "As entered"),
        ]
        return rows + ([("MSY Btrigger", f"{self.trigger:,.10g} {unit}", "As entered")] if self.trigger else [])

    def method(self) -> list[str]:
        """What was simulated, in sentences."""
        asked = self.settings
        said = [
            f"F is the mean over ages {self.fbar_ages[0]} to {self.fbar_ages[1]}. There are {asked.replicates:,} "
            f"futures of {asked.years} years, of which the last {KEPT_YEARS} are pooled, with seed {asked.seed}.",
            f"The advice error has Fcv = {asked.f_cv:g}, Fphi = {asked.f_phi:g} and SSBcv = {asked.ssb_cv:g}.",
        ]
        for om in self.oms:
            spans = {"Biology": om.biology_years, "Selectivity": om.selectivity_years}
            parts = [f"{om.name}, {om.replicates:,} futures."] * (len(self.oms) > 1) + [om.recruitment]
            parts += [
                f"On all the pairs, the {fit.curve} curve has σ = {fit.sigma:.2f} and an autocorrelation of "
                f"{fit.autocorrelation:.2f}"
                + f", and is best in {fit.share:.0%} of resamples" * (len(om.curves) > 1)
                + "."
                for fit in om.curves
            ]
            parts += [
                f"{kind} is drawn from {span[0]} to {span[1]}." if span else f"{kind} stays as it last was."
                for kind, span in spans.items()
            ]
            said.append(" ".join(parts))
        return said


def _f(value: float | None) -> str:
    return "not found" if value is None else f"{value:.3f}"


def _amount(value: float | None, unit: str) -> str:
    return "not found" if value is None else f"{float(f'{value:.4g}'):,.10g} {unit}"


class Scan(NamedTuple):
    """Between two values of F, each quantity is taken to be linear."""

    rows: Sequence[AtF]

    @property
    def f(self) -> list[float]:
        return [row.f for row in self.rows]

    def medians(self, quantity: Literal["ssb", "landings", "catch"]) -> list[float]:
        return [getattr(row, quantity).median for row in self.rows]

    def median_at(self, f: float, quantity: Literal["ssb", "landings", "catch"]) -> float:
        return float(np.interp(f, self.f, self.medians(quantity)))

    def f_at_risk(self, risk: float) -> float | None:
        """0 if even no fishing is riskier, and None if no F that was tried is."""
        risks = [row.risk for row in self.rows]
        safe = np.flatnonzero(np.array(risks) < risk)
        return self._crossing(risks, int(safe[-1]), risk) if len(safe) else 0.0

    def peak(self, quantity: Literal["landings", "catch"]) -> float | None:
        """The top of a parabola through the highest median and its neighbours. None if it is still rising."""
        medians = self.medians(quantity)
        top = int(np.argmax(medians))
        if top in (0, len(medians) - 1):
            return None if top else 0.0
        bend, slope, _ = np.polyfit(np.subtract(self.f[top - 1 : top + 2], self.f[top]), medians[top - 1 : top + 2], 2)
        return float(self.f[top] - slope / (2 * bend))

    def keeping(self, level: float, quantity: Literal["landings", "catch"]) -> tuple[float | None, float | None]:
        """The least and the highest F whose median is at least a level, which some F must reach."""
        medians = self.medians(quantity)
        within = np.flatnonzero(np.array(medians) >= level)
        lower = self._crossing(medians, int(within[0]) - 1, level) if within[0] else 0.0
        return lower, self._crossing(medians, int(within[-1]), level)

    def _crossing(self, values: Sequence[float], before: int, level: float) -> float | None:
        if before + 1 == len(values):
            return None
        share = (level - values[before]) / (values[before + 1] - values[before])
        return self.f[before] + share * (self.f[before + 1] - self.f[before])


def _least(*values: float | None) -> float | None:
    """None lies beyond them all."""
    return min((value for value in values if value is not None), default=None)


def points_from(eqsim: EqSim, scans: Mapping[ScanName, list[AtF]]) -> SimulatedPoints:
    fishery, settings, ages = eqsim.fishery, eqsim.settings, fbar_ages(eqsim.fishery)
    constant, quantity = Scan(scans["constant"]), settings.maximise
    fp05, peak = Scan(scans.get("rule", constant.rows)).f_at_risk(PRECAUTIONARY), constant.peak(quantity)
    fmsy = _least(peak, fp05)
    msy = None if fmsy is None else constant.median_at(fmsy, quantity)
    upper = None if peak is None else constant.keeping(RANGE * max(constant.medians(quantity)), quantity)[1]
    points = SimulatedPoints(
        fishery=fishery.name,
        fmsy=fmsy,
        fmsy_uncapped=peak,
        fmsy_lower=None if msy is None else _least(constant.keeping(RANGE * msy, quantity)[0], fmsy),
        fmsy_upper=_least(upper, fp05),
        fmsy_upper_uncapped=upper,
        fp05=fp05,
        fp05_without_trigger=constant.f_at_risk(PRECAUTIONARY),
        flim=Scan(scans["exact"]).f_at_risk(EVEN),
        msy=msy,
        ssb_at_fmsy=None if fmsy is None else constant.median_at(fmsy, "ssb"),
        ssb_unfished=constant.rows[0].ssb.median,
        limit=settings.limit,
        trigger=settings.trigger,
        spawning_unit=fishery.definition.spawning_unit,
        fbar_ages=(ages[0], ages[-1]),
        settings=settings,
        oms=[
            ModelUsed(
                name=futures.om,
                replicates=futures.count,
                recruitment=futures.recruits.in_words,
                curves=futures.recruits.fits,
                **futures.prepared.model.future.model_dump(include={"biology_years", "selectivity_years"}),
            )
            for futures in eqsim.futures
        ],
        scans=dict(scans),
        warnings=[],
    )
    points.warnings = list(_warnings(eqsim, points))
    return points


def _warnings(eqsim: EqSim, points: SimulatedPoints) -> Iterator[str]:
    unfished, top, unit = points.scans["constant"][0], eqsim.f_values[-1], points.spawning_unit
    if points.fp05 == 0:
        yield (
            f"Even with no fishing, {unfished.risk:.0%} of years are below the limit, so no F is precautionary. The "
            f"median unfished stock is {_amount(points.ssb_unfished, unit)}. Check the limit, its unit and the curve."
        )
    if points.limit < LEAST_LIMIT * points.ssb_unfished:
        yield (
            f"Blim is {_amount(points.limit, unit)}, under {LEAST_LIMIT:.0%} of the unfished stock of "
            f"{_amount(points.ssb_unfished, unit)}, so Fp.05 and Flim may be far too high. Blim is an amount, not a "
            "percentage. Check its unit."
        )
    sought = {"The peak of the yield": points.fmsy_uncapped, "Fp.05": points.fp05, "Flim": points.flim}
    further = "The fleets can fish no harder" if top < points.settings.f_values[-1] else "A higher f_max may find it"
    for name in (name for name, value in sought.items() if value is None):
        yield f"{name} lies beyond the highest F that was tried, {top:.3g}. {further}."
    if any(value and value < eqsim.f_values[3] for value in sought.values()):
        yield "Some points lie among the first few values of F, and so are rough. Lower f_max."
    nearest = min(points.scans["constant"], key=lambda row: abs(row.f - (points.fmsy or 0)))
    if abs(nearest.drift) > SETTLED:
        yield (
            f"The stock has not settled: near Fmsy, SSB still changes by {nearest.drift:+.1%} in {KEPT_YEARS // 2} "
            "years. These values then depend on where it started. Simulate more years."
        )
    if points.settings.replicates < FEW_REPLICATES:
        yield f"With {points.settings.replicates} futures these values are rough. ICES usually runs 1,000."
    if eqsim.fishery.definition.reference_points.fbar_ages is None:
        yield "The fishery states no ages for Fbar, so the well selected are used. Set reference_points.fbar_ages."
    if own := [om.name for om in points.oms if not om.curves]:
        yield f"The stock-recruit curve of {', '.join(own)} is taken as known. Its uncertainty would add to the risk."
