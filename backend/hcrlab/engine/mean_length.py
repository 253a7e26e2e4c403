"""The mean length of the landed catch, as a sample would find it. It is worked out only for a rule that asks."""

import numpy as np

from hcrlab.arrays import Floats, ratio
from hcrlab.engine.age_structured.conditioning import past_lengths
from hcrlab.engine.cache import ScenarioCache, bytes_held
from hcrlab.engine.operating_model import OperatingModel
from hcrlab.engine.spec import SimulationSpec
from hcrlab.engine.streams import Streams
from hcrlab.errors import InputError
from hcrlab.language import tr
from hcrlab.rules import Rule

CACHE_BYTES = 16_000_000
_pasts: ScenarioCache[tuple[Floats, Floats]] = ScenarioCache(CACHE_BYTES, CACHE_BYTES, bytes_held)


class LengthSampling:
    """Writes `means`, (year, replicate) from the first of the history: the past at once, and then year by year."""

    def __init__(self, futures: SimulationSpec, rule: Rule, means: Floats) -> None:
        if futures.fishery.context.largest_length is None:
            problem = tr(
                "{rule} needs lengths, which cannot be simulated: this fishery has a model with no growth curve",
                rule=tr(rule.title),
            )
            raise InputError("rule", problem)
        self.shortest, self.means = rule.shortest_measured, means
        past, self.errors = _pasts.get(lambda: _sampled_past(futures, self.shortest), futures, self.shortest)
        means[: len(past)] = past

    def sample(self, model: OperatingModel, row: int) -> None:
        self.means[row] = _sampled(model.landed_lengths(self.shortest), self.errors[row])


def _sampled(sums: Floats, error: Floats) -> Floats:
    """L + s z / √n, with L and s the mean and standard deviation of the lengths. NaN if none was landed."""
    number = np.where(sums[0] > 1e-100, sums[0], 0.0)
    mean, square = (ratio(total, number, otherwise=np.nan) for total in sums[1:])
    sampled: Floats = np.maximum(mean + np.sqrt(np.maximum(square - mean**2, 0)) * error, 0)
    return sampled


def _sampled_past(futures: SimulationSpec, shortest: float) -> tuple[Floats, Floats]:
    """The past's mean lengths, and z / √n of every year."""
    fishery, means, errors = futures.fishery, [], []
    years, past = range(fishery.context.first_year, futures.years.stop), len(fishery.history.years)
    for om in futures.oms:
        streams, assumed = Streams(futures.seed, om, futures.replicates), futures.assumptions_of(om)
        errors.append(streams.normal("mean length", years) / np.sqrt(assumed.length_sample))
        sums = past_lengths(fishery, om, futures.years, streams, assumed, shortest)
        means.append(np.full((past, len(futures.replicates)), np.nan))
        means[-1][-len(sums) :] = _sampled(sums.swapaxes(0, 1), errors[-1][past - len(sums) : past])
    return np.hstack(means), np.hstack(errors)
