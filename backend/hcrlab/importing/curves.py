"""Stock-recruit curves for a source that has none: least squares on ln R, raised by σ²/2 from median to mean."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.engine.age_structured.prepared import Prepared
from hcrlab.engine.age_structured.residuals import bandwidth
from hcrlab.errors import InputError
from hcrlab.fishery.import_report import CandidateCurve, FittedName, Pairs
from hcrlab.importing.trajectory import Trajectory

DEFAULT_CURVE: FittedName = "segmented"
FEWEST_PAIRS = 5
HIGHEST_BREAK = 0.75  # a quantile of the spawners, so that the plateau rests on a quarter of the pairs or more
STEEPNESS = (0.21, 100.0)
TRIED, DRAWN = 2000, 61  # values of a curve's scale, and points of its line

# R = a f(B, b), in which b is an amount of spawners.
SHAPES: dict[FittedName, Callable[[Floats, Any], Floats]] = {
    "segmented": lambda spawners, scale: np.minimum(spawners / scale, 1),
    "beverton-holt": lambda spawners, scale: spawners / (scale + spawners),
    "ricker": lambda spawners, scale: spawners * np.exp(-np.minimum(spawners / scale, 200)),
}


@dataclass(frozen=True)
class FittedCurve:
    section: dict[str, Any]  # the keys of [recruitment]
    candidate: CandidateCurve


@dataclass(frozen=True)
class StockRecruitData:
    years: list[int]  # of the recruits
    spawners: Floats
    recruits: Floats
    most_spawners: float  # of any past year
    spawners_per_recruit: float  # unfished, with the first year's biology, as the engine sizes a curve

    @classmethod
    def of(cls, prepared: Prepared, run: Trajectory, span: tuple[int, int] | None = None) -> Self:
        """`span` has the first and last year of the recruits; by default, they are all the history's."""
        model, first = prepared.model, run.past.start
        if len(model.population.stocks) > 1:
            raise InputError("recruitment", "a curve can be fitted to one stock only, and this model has several")
        lag, spawners, recruits = model.recruitment.lag, run.spawners[:, 0], run.recruits[:, 0]
        rows = list(range(lag, len(run.past)))
        if span:
            # An assessment may have the first projected year's recruits, whose parents must then have spawned.
            latest = run.past[-1] + (run.past.stop in model.past.recruit_years and (lag > 0 or not model.spawns_late))
            if not first + lag <= span[0] <= span[1] <= latest:
                raise InputError("recruit_years", f"must be in order, from {first + lag} to {latest}")
            rows = list(range(span[0] - first, span[1] + 1 - first))
        rows = [row for row in rows if spawners[row - lag] > 0 and recruits[row] > 0]
        if len(rows) < FEWEST_PAIRS:
            problem = f"a curve needs {FEWEST_PAIRS} years of spawners and their recruits, and there are {len(rows)}"
            raise InputError("recruit_years" if span else "recruitment", problem)
        per_recruit = float(prepared.curve.unfished_spawners[0, 0] / prepared.curve.unfished_recruits[0, 0])
        most = float(spawners[: len(run.past)].max())
        return cls([first + row for row in rows], spawners[np.array(rows) - lag], recruits[rows], most, per_recruit)

    @property
    def reach(self) -> float:
        return 1.5 * self.most_spawners

    def pairs(self, curves: dict[FittedName, FittedCurve]) -> Pairs:
        spawners, recruits = (rounded(values) for values in (self.spawners, self.recruits))
        candidates = [curve.candidate for curve in curves.values()]
        return Pairs(years=self.years, spawners=spawners, recruits=recruits, reach=self.reach, candidates=candidates)

    def curves(self, break_at: float | None, smoothed: bool = False) -> dict[FittedName, FittedCurve]:
        """Each candidate under which the unfished stock replaces itself. The segmented one always does.

        If `smoothed`, its future residuals are drawn from a kernel density of its own, and else from a normal.
        """
        fitted = {name: curve for name in SHAPES if (curve := self._fitted(name, break_at, smoothed))}
        if "segmented" not in fitted:
            problem = f"at {break_at:,.6g}, the stock would die out with no fishing. Choose a lower break point"
            raise InputError("break_at", problem)
        if resampled := self._resampled(fitted["segmented"].section["break_point"]):
            fitted["resampled"] = resampled
        return fitted

    def at_steepness(self, steepness: float) -> dict[str, Any]:
        """The keys of [recruitment] for the best Beverton-Holt curve that has it."""
        unfished = np.geomspace(self.most_spawners / 10, 40 * self.most_spawners, 2 * TRIED)[:, None]
        scales = unfished * (1 - steepness) / (5 * steepness - 1)
        expected = (unfished + scales) / self.spawners_per_recruit * SHAPES["beverton-holt"](self.spawners, scales)
        logs = np.log(self.recruits / expected)  # (size, pair)
        residuals = logs[np.argmin((logs**2).sum(axis=1))]
        variance = min(float(residuals @ residuals) / (len(residuals) - 1), 9.0)
        best = np.argmin(((logs + variance / 2) ** 2).sum(axis=1))
        return {
            "curve": "beverton-holt",
            "unfished_recruits": figures(unfished[best, 0] / self.spawners_per_recruit),
            "steepness": steepness,
            "sigma": round(variance**0.5, 4),
            "autocorrelation": _autocorrelation(residuals),
        }

    def _scales(self, name: FittedName, break_at: float | None) -> Floats:
        least, most = self.spawners.min(), self.spawners.max()
        if name != "segmented":
            return np.geomspace(least / 1000, 20 * most, TRIED)
        if break_at is not None:
            return np.array([break_at])
        # Every break below the least spawners fits alike, and ties go to the first: the most cautious of them.
        within = np.geomspace(least, np.quantile(self.spawners, HIGHEST_BREAK), TRIED)
        return np.append(within, min(least, self.spawners_per_recruit * self.recruits.min() / 2))

    def _fitted(self, name: FittedName, break_at: float | None, smoothed: bool) -> FittedCurve | None:
        shape, scales, count = SHAPES[name], self._scales(name, break_at), len(self.recruits)
        logs = np.log(self.recruits) - np.log(shape(self.spawners, scales[:, None]))  # (scale, pair)
        variances = np.minimum(logs.var(axis=1) * count / (count - 2), 9.0)
        levels = np.exp(logs.mean(axis=1) + variances / 2)
        if smoothed:
            noise = bandwidth(logs) ** 2
            variances, levels = np.minimum(logs.var(axis=1) + noise, 9.0), np.exp(logs).mean(axis=1) * np.exp(noise / 2)
        replaced = levels * self.spawners_per_recruit
        unfished = {"segmented": replaced, "beverton-holt": replaced - scales, "ricker": scales * np.log(replaced)}[
            name
        ]
        with np.errstate(all="ignore"):
            steepness = shape(unfished / 5, scales) / shape(unfished, scales)
        viable = (unfished > 0) & (steepness > STEEPNESS[0]) & (steepness < STEEPNESS[1])
        if not viable.any():
            return None
        best = int(np.argmin(np.where(viable, logs.var(axis=1).round(12), np.inf)))
        residuals = logs[best] - logs[best].mean()
        key, value = ("break_point", scales[best]) if name == "segmented" else ("steepness", steepness[best])
        section: dict[str, Any] = {
            "curve": name,
            "unfished_recruits": figures(unfished[best] / self.spawners_per_recruit),
            key: figures(value),
            "sigma": round(float(np.sqrt(variances[best])), 4),
            "autocorrelation": _autocorrelation(residuals),
        }
        if smoothed and section["sigma"]:
            section["residual_sample"] = residuals.round(4).tolist()
        return self._described(section, section["sigma"], levels[best], shape, scales[best], unfished[best])

    def _resampled(self, break_point: float) -> FittedCurve | None:
        mean = self.recruits.mean()
        unfished = mean * self.spawners_per_recruit
        if unfished <= break_point or self.years[-1] - self.years[0] >= len(self.years):
            return None
        section = {"curve": "resampled", "break_point": break_point, "resampled_years": [self.years[0], self.years[-1]]}
        sigma = round(float(np.log(self.recruits).std(ddof=1)), 4)
        return self._described(section, sigma, mean, SHAPES["segmented"], break_point, unfished)

    def _described(
        self, section: dict[str, Any], sigma: float, level: float, shape: Callable[[Floats, Any], Floats],
        scale: float, unfished: float,
    ) -> FittedCurve:  # fmt: skip
        most = level * shape(np.linspace(0, unfished, DRAWN), scale).max()
        candidate = CandidateCurve(
            curve=section["curve"],
            sigma=sigma,
            break_point=section.get("break_point"),
            steepness=section.get("steepness"),
            unfished_over_seen=figures(unfished / self.most_spawners, 3),
            recruits_over_seen=figures(most / self.recruits.mean(), 3),
            recruits=rounded(level * shape(np.linspace(0, self.reach, DRAWN), scale)),
        )
        return FittedCurve(section, candidate)


def _autocorrelation(residuals: Floats) -> float:
    return round(float(np.clip(residuals[1:] @ residuals[:-1] / (residuals @ residuals or 1), -0.9, 0.9)), 3)


def figures(value: float, count: int = 6) -> float:
    return float(f"{value:.{count}g}")


def rounded(values: Floats) -> list[float]:
    return [figures(value) for value in values]
