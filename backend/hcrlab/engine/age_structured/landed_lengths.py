"""The lengths of what the fleets land: Σ n, Σ n L and Σ n L², over the animals of at least some length."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.special import ndtr

from hcrlab.arrays import Floats, ratio
from hcrlab.engine.age_structured.calendar import Variant
from hcrlab.engine.age_structured.cells import Cells
from hcrlab.engine.age_structured.deviations import deviation_rows
from hcrlab.engine.age_structured.selectivity import curve, fold
from hcrlab.engine.age_structured.stages import Stages
from hcrlab.engine.age_structured.tables import Tables
from hcrlab.engine.age_structured.weights import SparseWeights, Terms

POWERS = 3
TINY = 1e-200  # in place of zero, so that the sparse weights keep the same terms in every model


def length_weights(cells: Cells, variants: Sequence[Variant], shortest: float) -> SparseWeights:
    """From the year's stages to the three sums at a rate of 1, by power, season and part."""
    stages, every = Stages(cells, variants, deviating=True), np.arange(cells.count)
    model, stocks, rows = cells.model, len(cells.stocks), deviation_rows(cells, True).selectivity

    def terms() -> Iterator[Terms]:
        for season, tables in enumerate(stages.seasons):
            for fleet, name in enumerate(model.fleets):
                duration = tables.length if model.continuous else 1.0
                landed = tables.gear(name).landed * tables.survival(tables.timing(name)) * duration
                source = stages.exposed(season, name) * cells.count + every
                for power, moment in enumerate(_moments(tables, name, shortest)):
                    target = ((power * len(stages.seasons) + season) * len(model.fleets) + fleet) * stocks + cells.stock
                    yield Terms(target, source, landed * np.maximum(moment, TINY), rows[fleet])

    return SparseWeights.of(terms())


def _moments(tables: Tables, fleet: str, shortest: float) -> Floats:
    """(power, variant, cell, column): the mean of L^power over a cell's landed animals, with the shorter as zeros."""
    cells, model = tables.cells, tables.model
    selectivity, limit = model.resolved(model.fleets[fleet].selectivity), cells.size_limits.get(fleet)
    if selectivity.by == "age":
        timing = tables.start + tables.length * tables.middle(fleet)
        mean, spread = cells.length(timing), cells.length_spread(timing)
        measured = _above(mean, spread, max(shortest, limit or 0))
        return ratio(measured, _above(mean, spread, limit or 0)[:1])[:, None]
    kept = cells.lengths >= ((model.fishing.legal_size or 0) if limit is None else limit)

    def in_year(of_year: Cells) -> Floats:
        curves = [curve(of_year, selectivity, group) * kept for group in cells.groups]

        def summed(values: Floats) -> Floats:
            return np.concatenate(np.broadcast_arrays(*(fold(cells, n, one * values) for n, one in enumerate(curves))))

        landed, long = summed(np.ones_like(cells.lengths)), cells.lengths >= shortest
        means = (ratio(summed(long * cells.lengths**power), landed) for power in range(POWERS))
        return np.stack(np.broadcast_arrays(*means))

    return tables.read("selectivity", in_year, selectivity).swapaxes(0, 1)


def _above(mean: Floats, spread: Floats, length: float) -> Floats:
    """(power, cell, column): ∫ L^power φ from a length up to three standard deviations, for a normal L."""
    z = np.clip((length - mean) / spread, -3, 3)
    low, high = (np.exp(-(end**2) / 2) / np.sqrt(2 * np.pi) for end in (z, 3))
    share = ndtr(3) - ndtr(z)
    first, second = low - high, share + z * low - 3 * high
    return np.stack(
        [share, mean * share + spread * first, mean**2 * share + 2 * mean * spread * first + spread**2 * second]
    )
