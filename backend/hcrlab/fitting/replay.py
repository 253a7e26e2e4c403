"""A model's history under many sets of parameters at once, with what the likelihood needs of it."""

from collections.abc import Collection

import numpy as np

from hcrlab.arrays import Bools, Floats, Ints, log_of, ratio
from hcrlab.engine.cells import Cells
from hcrlab.engine.deviations import yearly
from hcrlab.engine.dynamics import alive_at
from hcrlab.engine.past import World, run_past
from hcrlab.engine.population import Population
from hcrlab.engine.saturation import saturation_at
from hcrlab.engine.selectivity import curve, curve_in_year, selected
from hcrlab.errors import InputError
from hcrlab.fishery import Fishery
from hcrlab.fishery.fit_plan import Composition, Pin
from hcrlab.fishery.model import Model
from hcrlab.fishery.selectivity import Selectivity
from hcrlab.fishery.values import Group

TINY = 1e-12  # keeps the logarithm of a prediction finite where the stock has died out


class Replay:
    """Each replicate is one set of parameters. Numbers are kept for the years in `sampled`."""

    def __init__(self, fishery: Fishery, model: Model, sets: int, sampled: Collection[int] = ()) -> None:
        self.cells, self.model, self.first = Cells(model), model, model.start.year
        self.world = World.expected(self.cells, fishery.first_projection_year, sets)
        self._kept: dict[int, tuple[Floats, Floats]] = {}

        def keep(population: Population) -> None:
            if (year := self.first + population.step - 1) in sampled:
                self._kept[year] = population.stages.copy(), population.fleets.rate.copy()

        # The fit takes effort from the real catch rates instead. One more year gives the present exploitable stock.
        self.history, self.landings = fishery.history, fishery.landings
        population, _ = run_past(self.world, self.landings, watch=keep, spare_years=1, saturating=False)
        population.advance(np.zeros_like(population.fleets.rate))
        self.truth = population.truth

    def shortfall(self) -> Floats:
        """(year, set): the share of the catch that the stock could not supply."""
        wanted = self.landings.sum(axis=1)[:, None]
        return ratio(wanted - self.truth.catch[:-1].sum(axis=1), wanted)

    def log_index(self, name: str, chosen: Bools) -> Floats:
        """(chosen year, set): β ln X, which is ln I but for its catchability. Saturation needs a real value."""
        model, years = self.model, len(self.landings)
        index, number = model.indices[name], list(model.indices).index(name)
        modelled: Floats = index.hyperstability * log_of(np.maximum(self.truth.abundance[:-1][chosen, number], TINY))
        if index.saturation:
            catch = self.history.catch[-years:, list(model.fleets).index(index.fleet or "")]
            effort = (catch[chosen] / self.history.indices[name][-years:][chosen])[:, None] / index.saturation.effort
            modelled = modelled + np.log(saturation_at(effort, np.asarray(index.saturation.ratio)))
        return modelled

    def spawners(self) -> Floats:
        """(year, stock, set), in t, to the start of the first year that is projected."""
        return self.truth.spawners[:-1]

    def unfished(self) -> Floats:
        """(stock, set), in t."""
        return self.world.dynamics.curve.unfished_spawners

    def quantity(self, pin: Pin) -> Floats:
        """(set)."""
        truth, step = self.truth, pin.year - self.first
        if pin.quantity == "harvest_rate":
            return ratio(truth.catch[step].sum(axis=0), truth.exploitable[step, 0])
        if pin.quantity == "exploitable_biomass":
            return np.array(truth.exploitable[step, 0])
        stocks = [self.cells.stocks.index(pin.stock)] if pin.stock else slice(None)
        spawners: Floats = truth.spawners[step, stocks].sum(axis=0)
        unfished = self.world.dynamics.curve.unfished_spawners[stocks].sum(axis=0)
        return spawners / unfished if pin.quantity == "depletion" else spawners

    def composition(self, sample: Composition, years: list[int], edges: Floats) -> Floats:
        """(year, bin, set), as proportions. Johnston and Butterworth (2010), equations 24 and 25."""
        cells, model = self.cells, self.model
        stated = (
            model.fleets[sample.fleet].selectivity if sample.fleet else model.indices[sample.index or ""].selectivity
        )
        assert stated is not None
        inside = cells.where(sample.where) & cells.where(model.indices[sample.index].where if sample.index else [])
        present = self._present(sample, years) * inside
        if sample.of == "age":
            by_age = (present * self._at_age(sample, years)).reshape(len(years), -1, cells.ages, present.shape[-1])
            counts, axis = by_age.sum(axis=1), cells.age[: cells.ages, 0]
        else:
            counts, axis = self._at_length(sample, years, present), cells.lengths[:, 0]
        starts = np.searchsorted(axis, edges)
        starts[0] = 0
        if len(set(starts)) < len(starts) or starts[-1] >= len(axis):
            raise InputError("compositions.csv", f"a bin holds no {sample.of} from {axis[0]:g} to {axis[-1]:g}")
        binned = np.add.reduceat(counts, starts, axis=1)
        return ratio(binned, binned.sum(axis=1, keepdims=True))

    def _present(self, sample: Composition, years: list[int]) -> Floats:
        """(year, cell, set): the numbers that the gear meets, times a fleet's harvest rate on their stock."""
        cells, model, every = self.cells, self.model, np.arange(self.cells.count)

        def at(stage: Ints | int) -> Floats:
            return np.array([self._kept[year][0][stage, every] for year in years])

        if sample.fleet is None:
            alive = alive_at(cells, model.indices[sample.index or ""], self.world.dynamics.moments)
            return np.asarray(sum(at(stage) * share for stage, share in alive if share.any()))
        parts = list(model.fleets).index(sample.fleet) * len(cells.stocks) + cells.stock
        rate = np.array([self._kept[year][1][parts] for year in years])
        if model.continuous:
            left = np.maximum(ratio(at(-2), at(0), otherwise=1.0) * cells.survival(1.0), 1e-300)
            return np.asarray(rate * at(0) * (left - 1) / np.log(left))
        timing = model.timing_at_age(model.fleets[sample.fleet])
        return np.asarray(rate * at(model.pulses.index(timing)) * cells.survival(cells.each_group(timing)))

    def _at_age(self, sample: Composition, years: list[int]) -> Floats:
        model, table = self.model, self.world.selection
        if sample.fleet not in model.varying_fleets:
            name = f"fleets.{sample.fleet}" if sample.fleet else f"indices.{sample.index}"
            return selected(self.cells, model.selectivities[name], commercial=sample.fleet is not None).landed
        own = table.target == list(model.fleets).index(sample.fleet or "")
        by_year = np.zeros((len(years), self.cells.count, table.weight.shape[2]))
        by_year[:, table.row[own]] = table.weight[np.subtract(years, self.first)][:, own]
        return by_year

    def _at_length(self, sample: Composition, years: list[int], present: Floats) -> Floats:
        cells, model = self.cells, self.model
        stated = model.selectivities[f"fleets.{sample.fleet}" if sample.fleet else f"indices.{sample.index}"]
        selectivity = model.resolved(stated)
        if selectivity.by == "age" or selectivity.at_age is not None:
            present = present * self._at_age(sample, years)
        counts = np.zeros((len(years), len(cells.lengths), present.shape[-1]))
        for number, group in enumerate(cells.groups):
            rows = slice(number * cells.ages, (number + 1) * cells.ages)
            if not present[:, rows].any():
                continue
            shares = np.broadcast_to(cells.length_shares[rows], (cells.ages, *counts.shape[1:]))
            at_length = np.einsum("yar,alr->ylr", present[:, rows], shares)
            if selectivity.by == "length":
                at_length *= self._curves(selectivity, group, years)
            counts += at_length
        legal = model.fishing.legal_size if sample.fleet else None
        return counts * (cells.lengths >= (legal or 0))

    def _curves(self, selectivity: Selectivity, group: Group, years: list[int]) -> Floats:
        """(year, length, set), or one year for all."""
        variation = selectivity.variation
        if variation is None:
            return curve(self.cells, selectivity, group)[None]
        span = range(min(years), max(years) + 1)
        deviations = yearly(variation, variation.name_for(group), None, "", span)
        curves = (curve_in_year(self.cells, selectivity, group, deviations[span.index(year)]) for year in years)
        return np.stack(np.broadcast_arrays(*curves))
