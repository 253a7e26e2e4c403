"""One year of a stock as an assessment by age would have it: with sexes, areas and fleets taken together."""

from collections.abc import Sequence

import numpy as np

from hcrlab.arrays import Floats, log_of, ratio, sum_rows
from hcrlab.engine.age_structured.tables import Tables
from hcrlab.engine.age_structured.weights import VariantTable, spread
from hcrlab.engine.operating_model import YearAtAge
from hcrlab.rules.at_age import Schedules

MINUTE = 1e-15  # a weight that decides only where there is no other
OF_STOCK, OF_FLEET = 5, 6  # the quantities in the table


def tabled(tables: Tables) -> VariantTable:
    """Of a model with one season. Its rows are by quantity and then cell, with the stock's before each fleet's."""
    model, biology, spawning = tables.model, tables.model.biology, tables.spawning_timing
    mass, maturity = tables.spawning_output, np.ones((1, 1, 1))
    if biology.spawning_output is None:
        mass = tables.mass(spawning[0])
        maturity = tables.read("biology", lambda cells: cells.spread(cells.model.biology.maturity), biology.maturity)
    fished_first = tables.fishing_before_spawning
    if not model.continuous:
        each = [fleet.share * (tables.timing(name) < spawning) for name, fleet in model.fleets.items()]
        fished_first = np.sum(each, axis=0)
    rows = [tables.mortality, mass, maturity, spawning, fished_first]
    for name, fleet in model.fleets.items():
        gear, timing = tables.gear(name), tables.timing(name)
        landed, dead = np.broadcast_arrays(*gear)
        discarded = tables.mass(timing, fleet.mass if fleet.discard_mass is None else fleet.discard_mass)
        rows += [dead, dead * fleet.share, ratio(landed, dead, otherwise=1.0), tables.mass(timing, fleet.mass)]
        rows += [discarded, timing - model.continuous]
    return VariantTable(np.concatenate(np.broadcast_arrays(*rows), axis=1))


def year_at_age(
    table: Floats, rates: Floats, removed: Sequence[Floats], continuous: bool, start: Floats, end: Floats, ages: int
) -> YearAtAge:
    """`table` is one year of `tabled`, and `rates` are by fleet. The rest are (cell, replicate).

    `removed` is F, or each pulse's harvest rate. A mean is weighted by the fish that it applies to.
    """
    cells, replicates = start.shape
    table = (table if table.shape[1] in (1, replicates) else spread(table, replicates)).reshape(
        len(table) // cells, cells, -1
    )

    def total(values: Floats) -> Floats:
        return sum_rows(values.reshape(-1, ages, replicates))

    def means(weights: Floats, *quantities: Floats) -> list[Floats]:
        if weights.size == ages * replicates:
            return [np.broadcast_to(values.reshape(ages, -1), (ages, replicates)) for values in quantities]
        whole = total(weights)
        return [total(weights * values) / whole for values in quantities]

    alive = start + 1e-200
    mortality, mass, maturity, *firsts = table[:OF_STOCK]
    dead, usual, share, landed, discarded, pulse = (
        table[OF_STOCK:].reshape(-1, OF_FLEET, *table.shape[1:]).swapaxes(0, 1)
    )
    killed = alive * (rates[:, None] * dead + MINUTE * usual + MINUTE**2)
    escaping = np.exp(-removed[0]) if continuous else np.prod(1 - np.array(removed), axis=0)
    mean_mortality, mean_maturity, escaped, pattern = means(alive, mortality, maturity, escaping, sum_rows(usual))
    mean_mass, mortality_first, fishing_first = means(alive * (maturity + MINUTE), mass, *firsts)
    fishing = np.abs(log_of(np.maximum(escaped, 1e-300))) + MINUTE * pattern
    landed_share, timing = means(killed, share, pulse)
    (landed_mass,) = means(killed * (share + MINUTE), landed)
    (discard_mass,) = means(killed * (1 - share + MINUTE), discarded)
    schedules = Schedules(
        mean_mortality, mean_mass, mean_maturity, mortality_first, fishing_first, fishing, landed_share, landed_mass,
        discard_mass, timing,
    )  # fmt: skip
    return YearAtAge(schedules, sum_rows(start[::ages]).copy(), total(end).copy())
