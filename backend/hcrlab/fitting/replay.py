"""A model's history under many sets of parameters at once, with what the likelihood needs of it."""

from collections.abc import Collection

import numpy as np

from hcrlab.arrays import Bools, Floats, log_of, ratio
from hcrlab.engine.age_structured.compositions import Compositions
from hcrlab.engine.age_structured.historical import run_history
from hcrlab.engine.age_structured.prepared import Prepared
from hcrlab.engine.saturation import saturation_at
from hcrlab.errors import InputError
from hcrlab.fishery import Fishery
from hcrlab.fishery.fit_plan import Composition, Pin
from hcrlab.fishery.model import Model

TINY = 1e-12  # keeps the logarithm of a prediction finite where the stock has died out


class HistoryReplay:
    """Each replicate is one set of parameters. Compositions can be had for the years in `sampled`."""

    def __init__(self, fishery: Fishery, model: Model, sets: int, sampled: Collection[int] = ()) -> None:
        self.prepared, self.model, self.first = Prepared(model), model, model.start.year
        self.history, self.landings = fishery.history, fishery.history.landings_from(self.first)
        self._samples = Compositions(self.prepared.cells, sampled)
        # The fit takes effort from the real catch rates instead. One more year gives the present exploitable stock.
        run = run_history(
            self.prepared, self.landings, sets, spare_years=1, saturating=False, watch=self._samples.watch
        )
        run.population.advance(np.zeros((len(model.fleets), sets)))
        self.truth, self.curve, self._intended = run.population.truth, run.population.inputs.curve, run.intended

    def shortfall(self) -> Floats:
        """(year, set): the share of the catch that the stock could not supply."""
        return ratio(self._intended - self.truth.catch[:-1].sum(axis=(1, 2)), self._intended)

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
        return self.curve.unfished_spawners

    def quantity(self, pin: Pin) -> Floats:
        """(set)."""
        truth, step = self.truth, pin.year - self.first
        if pin.quantity == "harvest_rate":
            return ratio(truth.catch[step].sum(axis=(0, 1)), truth.exploitable[step])
        if pin.quantity == "exploitable_biomass":
            return np.array(truth.exploitable[step])
        stocks = [self.model.population.stocks.index(pin.stock)] if pin.stock else slice(None)
        spawners: Floats = truth.spawners[step, stocks].sum(axis=0)
        unfished = self.unfished()[stocks].sum(axis=0)
        return spawners / unfished if pin.quantity == "depletion" else spawners

    def composition(self, sample: Composition, years: list[int], edges: Floats) -> Floats:
        """(year, bin, set), as proportions."""
        counts, axis = self._samples.numbers(sample, years)
        starts = np.searchsorted(axis, edges)
        starts[0] = 0
        if len(set(starts)) < len(starts) or starts[-1] >= len(axis):
            raise InputError("compositions.csv", f"a bin holds no {sample.of} from {axis[0]:g} to {axis[-1]:g}")
        binned = np.add.reduceat(counts, starts, axis=1)
        return ratio(binned, binned.sum(axis=1, keepdims=True))
