"""Fbar: the plain mean, over a range of ages, of the year's fishing mortality at age.

F at age is -ln of the share that fishing leaves alive, of all sexes and areas together. So it has one meaning for
pulses and for continuous fishing, and counts the dead discards.
"""

import numpy as np

from hcrlab.arrays import Floats, kernel
from hcrlab.engine.age_structured.calendar import long_run
from hcrlab.engine.age_structured.cells import Cells
from hcrlab.engine.age_structured.tables import Tables

WELL_SELECTED = 0.5  # of the best selected age


def usual_fbar_ages(cells: Cells) -> tuple[int, int]:
    """From the first to the last age that is well selected, with the fleets weighted by their shares of the TAC."""
    model, variants = cells.model, [long_run(cells)]
    selected = np.zeros(cells.ages)
    for season in range(len(cells.seasons)):
        tables = Tables(cells, variants, season)
        for name, fleet in model.fleets.items():
            at_age = tables.gear(name).dead[0, :, 0].reshape(-1, cells.ages).max(axis=0)
            selected += fleet.share * at_age / (at_age.max() or 1)
    ages = np.flatnonzero(selected >= WELL_SELECTED * selected.max()) + model.population.first_age
    return int(ages[0]), int(ages[-1])


@kernel
def escape_at_ages(before: Floats, after: Floats, ages: int, first: int, stop: int, escaped: Floats) -> None:
    """Multiply `escaped`, (replicate), by the share of each of some ages that a season's fishing has left."""
    there, left = np.empty(len(escaped)), np.empty(len(escaped))
    for age in range(first, stop):
        for r in range(len(escaped)):
            there[r], left[r] = 1e-300, 1e-300
        for cell in range(age, len(before), ages):
            for r in range(len(escaped)):
                there[r] += before[cell, r]
                left[r] += after[cell, r]
        for r in range(len(escaped)):
            escaped[r] = max(escaped[r] * (left[r] / there[r]), 1e-300)
