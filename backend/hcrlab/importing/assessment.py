"""A fishery with an assessment.csv: the curve that it implies, and how well the engine reproduces it."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar

from hcrlab.arrays import Floats, ratio
from hcrlab.engine.age_structured.prepared import Prepared
from hcrlab.errors import InputError
from hcrlab.fishery import Fishery
from hcrlab.fishery.estimates import with_values
from hcrlab.fishery.model import Model
from hcrlab.fitting.replay import HistoryReplay
from hcrlab.language import tr

SPAWNERS_ALLOWED, CATCH_ALLOWED, YEARS_CATCH_ALLOWED = 0.01, 0.1, 0.3
LARGEST_UNFISHED = 40  # times the most spawners


def unfished_spawners(model: Model) -> float:
    """Least squares on ln R at the model's steepness. The curve is then raised by σ²/2, from the median to the mean."""
    assessment = model.assessment
    assert assessment is not None
    first = min(max(model.recruitment.lag, 1), len(assessment.numbers) - 2)

    def residuals(log_size: float) -> Floats:
        sized = with_values(model, {"recruitment.unfished_spawning_biomass": float(np.exp(log_size))})
        return np.ravel([*Prepared(sized).assessed_residuals.values()])[first:]

    middle = float(np.log(assessment.spawners().max()))

    def best(shift: float) -> float:
        bounds = (middle - 4, middle + 5)
        return float(minimize_scalar(lambda size: ((residuals(size) + shift) ** 2).sum(), bounds=bounds).x)

    left = residuals(best(0))
    sigma = float(np.sqrt(left @ left / max(len(left) - 1, 1)))
    size = float(np.exp(best(sigma**2 / 2)))
    if not 0.1 < size / assessment.spawners().max() < LARGEST_UNFISHED:
        raise InputError(
            "steepness",
            f"at {model.recruitment.steepness:g}, the assessment's recruits set no sensible unfished stock "
            f"(the best is {size / assessment.spawners().max():.2g} times the most spawners). Choose a higher one",
        )
    return float(f"{size:.6g}")


@dataclass(frozen=True)
class Reproduction:
    """The assessment beside a run of the engine from its first numbers and its recruits. Arrays are (year)."""

    years: range
    assessed: Floats
    ours: Floats
    recorded_catch: Floats
    our_catch: Floats
    exploitable: Floats

    @classmethod
    def of(cls, fishery: Fishery, om: str) -> "Reproduction":
        model = fishery.models[om]
        assert model.assessment is not None
        count, truth = len(model.assessment.numbers), HistoryReplay(fishery, model, 1).truth
        years, landed = range(model.start.year, model.start.year + count), fishery.landings[:count, 0]
        return cls(
            years,
            model.assessment.spawners(),
            truth.spawners[:count, 0, 0],
            landed,
            truth.catch[:count, 0, 0, 0],
            truth.exploitable[:count, 0],
        )

    @property
    def gaps(self) -> Floats:
        gaps: Floats = np.abs(self.ours / self.assessed - 1)
        return gaps

    def verdict(self) -> str:
        worst = self.gaps.max()
        if worst <= SPAWNERS_ALLOWED:
            return f"The assessment's spawning biomass is reproduced in every year, to within {max(worst, 1e-5):.3%}."
        return tr(
            "The assessment's spawning biomass is not reproduced: it is out by {worst:.1%} in {year}, and by "
            "{last:.1%} in the last year. Its numbers do not follow from its mortality and selectivity. Check the "
            "tables, the plus group and when the catch is taken.",
            worst=worst,
            year=self.years[self.gaps.argmax()],
            last=self.gaps[-1],
        )

    def doubts(self) -> list[str]:
        doubts = [self.verdict()] if self.gaps.max() > SPAWNERS_ALLOWED else []
        share = float(
            ratio(self.our_catch[:-1].sum(keepdims=True), self.recorded_catch[:-1].sum(keepdims=True), 1.0)[0]
        )
        if abs(share - 1) > CATCH_ALLOWED:
            doubts.append(
                tr(
                    "The assessment's numbers imply {times:.3g} times the recorded catch. Check the units of the "
                    "numbers, the mass and the catch.",
                    times=share,
                )
            )
        elif odd := self._odd_years():
            doubts.append(
                tr("The assessment's numbers imply a catch far from the recorded one in {years}.", years=", ".join(odd))
            )
        rates = ratio(self.our_catch, self.exploitable)
        if rates[-1] and not rates[-6:-1].min() / 3 < rates[-1] < 3 * rates[-6:-1].max():
            doubts.append(
                tr(
                    "The catch of {year}, which sets the stock that the future starts from, is a harvest rate of "
                    "{rate:.1%}, against {before:.1%} the year before. Check that it is a whole year's catch.",
                    year=self.years[-1],
                    rate=rates[-1],
                    before=rates[-2],
                )
            )
        return doubts

    def _odd_years(self) -> list[str]:
        allowed = YEARS_CATCH_ALLOWED * np.maximum(self.recorded_catch, self.recorded_catch.mean() / 5)
        return [str(self.years[row]) for row in np.flatnonzero(np.abs(self.our_catch - self.recorded_catch) > allowed)]
