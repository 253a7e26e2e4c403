"""How a source's indices go on: which have ended, and how large their errors are."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from hcrlab.engine.age_structured.prepared import Prepared
from hcrlab.fishery.history import History
from hcrlab.fishery.limits import LONGEST_INTERVAL
from hcrlab.fishery.model import Model
from hcrlab.fishery.tables import Columns
from hcrlab.fitting.index_error import USUAL_SIGMA
from hcrlab.importing.trajectory import Trajectory

ENDED_AFTER = 5  # years without a value, however seldom it was taken
FEWEST_VALUES = 3  # whose scatter says anything


def measured_years(history: Columns, name: str) -> list[int]:
    values = zip(history["year"], history.get(name, ()), strict=False)
    return [int(year or 0) for year, value in values if value and value > 0]


def interval(years: list[int]) -> int:
    """The usual number of years between its last values."""
    return min(int(np.median(np.diff(years[-4:]))), LONGEST_INTERVAL) if len(years) > 1 else 1


def has_ended(years: list[int], last_year: int) -> bool:
    """It is overdue, even allowing for a year's delay in reporting and a year that was missed."""
    return bool(years) and last_year - years[-1] >= min(interval(years) + 2, max(ENDED_AFTER, interval(years)))


def simulated_survey(model: Model) -> dict[str, Any]:
    """It sees what the largest fleet does."""
    fleet = max(model.fleets, key=lambda name: model.fleets[name].share)
    about = {"label": "simulated survey", "description": "There is no real index.", "sigma": USUAL_SIGMA}
    return about | {"survey": "simulated", "timing": 0.0, "selectivity": {"like": f"fleets.{fleet}"}}


def index_errors(prepared: Prepared, history: History, run: Trajectory) -> Iterator[tuple[str, float, str]]:
    """Each going index whose σ must rise, with its new σ and why. Residuals are about the catchability that goes on."""
    for number, (name, index) in enumerate(prepared.model.indices.items()):
        if index.ended:
            continue
        real, modelled = history.indices.get(name, np.zeros(len(run.past)))[-len(run.past) :], run.abundance[:, number]
        known = (real > 0) & (modelled > 0)
        logs = np.log(real[known]) - index.hyperstability * np.log(modelled[known])
        if len(logs) < FEWEST_VALUES:
            if index.sigma < USUAL_SIGMA:
                yield name, USUAL_SIGMA, f"it has only {len(logs)} values"
            continue
        if index.scale_from_data:
            scatter = float(logs.std(ddof=1))
        else:
            scatter = float(np.sqrt(np.mean((logs - prepared.log_catchability[number, 0]) ** 2)))
        if scatter > index.sigma:
            stated = f", where the source states {index.sigma:.2f}" * bool(index.sigma)
            yield name, min(math.ceil(scatter * 1e4) / 1e4, 3.0), f"that is the scatter of its residuals{stated}"
