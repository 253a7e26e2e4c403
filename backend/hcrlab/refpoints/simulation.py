"""Scans over F: the long-term yield, stock and risk at each value, pooled over the futures of the operating models."""

from collections.abc import Callable, Sequence
from typing import Literal

import numpy as np
from pydantic import BaseModel, Field

from hcrlab.arrays import Floats
from hcrlab.cores import even_cuts, spread
from hcrlab.errors import InputError
from hcrlab.fishery import Fishery
from hcrlab.refpoints.futures import Futures
from hcrlab.refpoints.settings import KEPT_YEARS, EqSimSettings

# A constant target with the advice error; the advice rule, which adds the trigger; and a constant F with no error.
ScanName = Literal["constant", "rule", "exact"]

CHUNK_CELLS, CHUNK_REPLICATES = 40_000, (400, 4000)  # in one array: few enough to stay in the processor's cache
MOST_KEPT = 2_500_000  # values of one quantity, which are held until their quantiles are taken
MAX_WORK = 1e9  # replicate-years in one scan, of a small model
CLEAR = 4  # standard errors
QUANTILES = (0.05, 0.5, 0.95)


class Spread(BaseModel):
    low: float = Field(description="The 5th percentile")
    median: float
    high: float = Field(description="The 95th percentile")


class AtF(BaseModel):
    f: float = Field(description="The target Fbar")
    ssb: Spread
    landings: Spread
    catch: Spread
    risk: float = Field(description="The share of years in which SSB is below the limit")
    drift: float = Field(description="SSB's change between the halves of the kept years, as a share. 0 if it is noise")


class EqSim:
    """Checked, with every draw made. No result depends on how the values of F are shared among calls of `scan`."""

    def __init__(self, fishery: Fishery, settings: EqSimSettings) -> None:
        self.fishery, self.settings, oms = fishery, settings, fishery.choose_oms(settings.oms)
        refuse_unsuited(fishery, oms)
        bulk = max(fishery.models[om].population.bulk for om in oms)
        if settings.replicates * settings.years * settings.f_count * bulk > MAX_WORK:
            most = int(MAX_WORK / (settings.years * settings.f_count * bulk))
            raise InputError("replicates", f"with this model, these years and these values of F, the most is {most:,}")
        weights = np.cumsum([0, *(fishery.definition.oms[om].weight for om in oms)])
        counts = np.diff(np.round(settings.replicates * weights / weights[-1])).astype(int).tolist()
        if not all(counts):
            raise InputError("replicates", f"these are too few to give {oms[counts.index(0)]} one, at its weight")
        self.futures = [Futures(fishery, om, settings, count) for om, count in zip(oms, counts, strict=True)]
        self.reach = min(futures.reach for futures in self.futures)
        self.f_values = [f for f in settings.f_values if f <= self.reach]
        if len(self.f_values) < 3:
            problem = f"the fleets cannot raise Fbar above {self.reach:.2g}. Lower this, or check the ages of Fbar"
            raise InputError("f_max", problem)
        self.scans: list[ScanName] = (
            ["constant", "exact"] if settings.trigger is None else ["constant", "rule", "exact"]
        )

    def scan(
        self, name: ScanName, f_values: Sequence[float], tick: Callable[[float], None] = lambda _: None
    ) -> list[AtF]:
        """`tick` is told of each share of the work that is done, and may raise to end it."""
        groups = even_cuts(range(len(f_values)), MOST_KEPT // (self.settings.replicates * KEPT_YEARS))
        whole = len(f_values) * self.settings.replicates
        return [
            row
            for group in groups
            for row in self._scan(name, f_values[group.start : group.stop], lambda done: tick(done / whole))
        ]

    def _scan(self, name: ScanName, f_values: Sequence[float], tick: Callable[[int], None]) -> list[AtF]:
        targets, trigger = np.array(f_values, float), self.settings.trigger if name == "rule" else None
        kept = np.empty((3, len(targets), self.settings.replicates, KEPT_YEARS))
        chunks, first = [], 0
        for futures in self.futures:
            replicates = int(np.clip(CHUNK_CELLS // futures.prepared.cells.count, *CHUNK_REPLICATES))
            chunks += [(futures, some, first) for some in even_cuts(range(futures.count), replicates // len(targets))]
            first += futures.count

        def run(chunk: tuple[Futures, range, int]) -> None:
            futures, some, first = chunk
            tick(len(some) * len(targets))
            kept[:, :, first + some.start : first + some.stop] = futures.run(some, targets, name != "exact", trigger)

        def summary(number: int) -> AtF:
            values = kept[:, number].reshape(3, -1)
            ssb, landings, catch = (
                Spread(low=low, median=median, high=high)
                for low, median, high in np.quantile(values, QUANTILES, axis=1).T
            )
            risk = float((values[0] < self.settings.limit).mean())
            return AtF(
                f=targets[number], ssb=ssb, landings=landings, catch=catch, risk=risk, drift=_drift(kept[0, number])
            )

        spread(run, chunks)
        return spread(summary, range(len(targets)))


def _drift(spawners: Floats) -> float:
    """`spawners` are (future, kept year)."""
    half = KEPT_YEARS // 2
    changes = spawners[:, half:].mean(axis=1) - spawners[:, :half].mean(axis=1)
    clear = abs(changes.mean()) > CLEAR * changes.std() / np.sqrt(len(changes))
    return float(changes.mean() / spawners.mean()) if clear else 0.0


def refuse_unsuited(fishery: Fishery, oms: Sequence[str]) -> None:
    for om, model in fishery.models.items():
        if model.production:
            raise InputError(
                "fishery",
                f"{om} of {fishery.name} is a surplus-production model. It has no ages, recruits or Fbar, so EqSim has "
                "no meaning for it. Its MSY comes with its fit",
            )
    if len(stocks := fishery.definition.population.stocks) > 1:
        raise InputError(
            "fishery",
            f"{fishery.name} has {len(stocks)} stocks ({', '.join(stocks)}), and EqSim is for one, with one limit and "
            "one Fbar",
        )
    for om in oms:
        fishery.require_fitted(om)
