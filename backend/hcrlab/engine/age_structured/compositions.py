"""The numbers at age or at length that a fleet landed, or a survey saw, in some years of a history."""

from collections.abc import Collection, Iterator
from functools import cached_property, partial

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.engine.age_structured.calendar import Variant, step_of
from hcrlab.engine.age_structured.cells import Cells
from hcrlab.engine.age_structured.deviations import deviation_rows, yearly
from hcrlab.engine.age_structured.population import AgeStructuredModel
from hcrlab.engine.age_structured.selectivity import curve, curve_in_year
from hcrlab.engine.age_structured.stages import Stages
from hcrlab.engine.age_structured.tables import Tables
from hcrlab.engine.age_structured.weights import STEADY
from hcrlab.fishery.fit_plan import Composition
from hcrlab.fishery.selectivity import Selectivity
from hcrlab.fishery.values import Group


class Compositions:
    """Give `watch` to `run_history`, then ask for `numbers`. Johnston and Butterworth (2010), equations 24, 25."""

    def __init__(self, cells: Cells, years: Collection[int]) -> None:
        self.cells, self.model, self.years = cells, cells.model, years
        self._stages: dict[int, Floats] = {}
        self._rates: dict[int, Floats] = {}
        self._factors: dict[int, Floats] = {}

    def watch(self, population: AgeStructuredModel) -> None:
        if (year := population.inputs.years[population.step - 1]) in self.years:
            self._stages[year], self._rates[year] = population.stages.copy(), population.fleets.rates.copy()
            self._factors[year] = population.inputs.factors[population.step - 1]

    def numbers(self, sample: Composition, years: list[int]) -> tuple[Floats, Floats]:
        """(year, age or length, set), and those ages or lengths."""
        cells, name = self.cells, f"fleets.{sample.fleet}" if sample.fleet else f"indices.{sample.index}"
        inside = cells.where(sample.where) & cells.where(self.model.indices[sample.index].where if sample.index else [])
        total = np.zeros((1, 1, 1))
        for tables, present in self._present(sample, years):
            if sample.of == "length":
                total = total + self._at_length(sample, name, years, tables, present * inside)
            else:
                selected = present * inside * self._at_age(sample, name, years, tables)
                total = total + selected.reshape(len(years), -1, cells.ages, present.shape[-1]).sum(axis=1)
        return total, (cells.lengths if sample.of == "length" else cells.age[: cells.ages])[:, 0]

    def _present(self, sample: Composition, years: list[int]) -> Iterator[tuple[Tables, Floats]]:
        """In each season, (year, cell, set): the numbers that the gear meets, times the share that a fleet keeps."""
        cells, model, every = self.cells, self.model, np.arange(self.cells.count)
        stages = self._stages_in(years) if cells.years_of_change else self._steady
        if sample.fleet is None:
            tables, _, alive = stages.surveyed(sample.index or "")
            seen = (
                np.array([self._stages[year][count.stage, every] for year in years]) * count.weights for count in alive
            )
            yield tables, np.asarray(sum(seen))
            return
        parts = list(model.fleets).index(sample.fleet) * len(cells.stocks) + cells.stock
        for season, tables in enumerate(stages.seasons):
            stage = stages.exposed(season, sample.fleet)
            taken = np.array([self._rates[year][season, parts] * self._stages[year][stage] for year in years])
            share = tables.length if model.continuous else tables.survival(tables.timing(sample.fleet))
            yield tables, taken * (share * tables.retention(sample.fleet))

    def _stages_in(self, years: list[int]) -> Stages:
        steps = [(step_of(year, self.cells.years_of_change),) for year in years]
        return Stages(self.cells, [Variant(step, step) for step in steps])

    @cached_property
    def _steady(self) -> Stages:
        return Stages(self.cells)

    def _at_age(self, sample: Composition, name: str, years: list[int], tables: Tables) -> Floats:
        if sample.fleet not in self.model.varying_fleets:
            return tables.selectivity(name, commercial=sample.fleet is not None).landed
        rows = deviation_rows(self.cells).selectivity[list(self.model.fleets).index(sample.fleet or "")]
        by_year: Floats = np.array([self._factors[year][rows] for year in years]) * (rows != STEADY)[:, None]
        return by_year

    def _at_length(self, sample: Composition, name: str, years: list[int], tables: Tables, present: Floats) -> Floats:
        cells, selectivity = self.cells, self.model.resolved(self.model.selectivities[name])
        if selectivity.by == "age" or selectivity.at_age is not None:
            present = present * self._at_age(sample, name, years, tables)
        counts = np.zeros((len(years), len(cells.lengths), present.shape[-1]))
        for number, group in enumerate(cells.groups):
            rows = slice(number * cells.ages, (number + 1) * cells.ages)
            if not present[:, rows].any():
                continue
            shares = np.broadcast_to(cells.length_shares[rows], (cells.ages, *counts.shape[1:]))
            at_length = np.einsum("yar,alr->ylr", present[:, rows], shares)
            if selectivity.by == "length":
                at_length *= self._curves(selectivity, group, years, tables)
            counts += at_length
        legal = self.model.fishing.legal_size if sample.fleet else None
        return counts * (cells.lengths >= (legal or 0))

    def _curves(self, selectivity: Selectivity, group: Group, years: list[int], tables: Tables) -> Floats:
        """(year, length, set), or one year for all."""
        variation = selectivity.variation
        if variation is None:
            return tables.read("selectivity", partial(curve, selectivity=selectivity, group=group), selectivity)
        span = range(min(years), max(years) + 1)
        deviations = yearly(variation, variation.name_for(group), None, "", span)
        curves = (curve_in_year(self.cells, selectivity, group, deviations[span.index(year)]) for year in years)
        return np.stack(np.broadcast_arrays(*curves))
