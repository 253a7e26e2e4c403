"""An imported assessment: the stock-recruit curve that it implies, and how well the engine reproduces it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from hcrlab.arrays import Floats, ratio
from hcrlab.engine.assessed import log_residuals
from hcrlab.engine.cells import Cells
from hcrlab.fishery import Fishery
from hcrlab.fishery.estimates import with_values
from hcrlab.fishery.model import Model
from hcrlab.fitting.replay import Replay

SPAWNERS_ALLOWED, CATCH_ALLOWED = 0.01, 0.1


class StockRecruit(NamedTuple):
    unfished_spawning_biomass: float
    sigma: float
    autocorrelation: float


def stock_recruit(model: Model) -> StockRecruit:
    """Least squares on ln R at the model's steepness. The curve is then raised by σ²/2, from the median to the mean."""
    assessment = model.assessment
    assert assessment is not None
    first = min(max(model.recruitment.lag, 1), len(assessment.numbers) - 2)

    def residuals(log_size: float) -> Floats:
        sized = with_values(model, {"recruitment.unfished_spawning_biomass": float(np.exp(log_size))})
        return log_residuals(Cells(sized), assessment)[first:]

    middle = float(np.log(assessment.spawners().max()))

    def best(shift: float) -> float:
        bounds = (middle - 4, middle + 5)
        return float(minimize_scalar(lambda size: ((residuals(size) + shift) ** 2).sum(), bounds=bounds).x)

    left = residuals(best(0))
    sigma = float(np.sqrt(left @ left / max(len(left) - 1, 1)))
    memory = float(left[1:] @ left[:-1] / (left @ left)) if left.any() else 0.0
    size = float(np.exp(best(sigma**2 / 2)))
    return StockRecruit(float(f"{size:.6g}"), round(min(sigma, 3), 4), round(min(max(memory, 0), 0.9), 3))


@dataclass(frozen=True)
class Reproduction:
    """The assessment beside a run of the engine from its first numbers and its recruits. Arrays are (year)."""

    years: range
    assessed: Floats
    ours: Floats
    recorded_catch: Floats
    our_catch: Floats

    @classmethod
    def of(cls, fishery: Fishery, om: str) -> "Reproduction":
        model = fishery.models[om]
        assert model.assessment is not None
        count, truth = len(model.assessment.numbers), Replay(fishery, model, 1).truth
        years, landed = range(model.start.year, model.start.year + count), fishery.landings[:count, 0]
        return cls(years, model.assessment.spawners(), truth.spawners[:count, 0, 0], landed, truth.catch[:count, 0, 0])

    @property
    def gaps(self) -> Floats:
        gaps: Floats = np.abs(self.ours / self.assessed - 1)
        return gaps

    def verdict(self) -> str:
        worst = self.gaps.max()
        if worst <= SPAWNERS_ALLOWED:
            return f"The assessment's spawning biomass is reproduced in every year, to within {max(worst, 1e-5):.3%}."
        return (
            f"The assessment's spawning biomass is not reproduced: it is out by {worst:.1%} in "
            f"{self.years[self.gaps.argmax()]}, and by {self.gaps[-1]:.1%} in the last year. Its numbers do not follow "
            "from its mortality and selectivity. Check the tables, the plus group and when the catch is taken."
        )

    def doubts(self) -> list[str]:
        found = [self.verdict()] if self.gaps.max() > SPAWNERS_ALLOWED else []
        share = float(
            ratio(self.our_catch[:-1].sum(keepdims=True), self.recorded_catch[:-1].sum(keepdims=True), 1.0)[0]
        )
        if abs(share - 1) > CATCH_ALLOWED:
            found.append(
                f"The assessment's numbers imply {share:.3g} times the recorded catch. Check the units of the numbers, "
                "the mass and the catch."
            )
        return found
