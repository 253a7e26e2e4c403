"""Which futures to simulate."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral
from typing import Self

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.errors import InputError, plain_errors, quoted
from hcrlab.fishery import Fishery
from hcrlab.fishery.assumptions import YEARS, Assumptions
from hcrlab.fishery.what_ifs import expanded
from hcrlab.language import listed, tr

MAX_YEARS = 200
LIVE_REPLICATE_YEARS = 160_000  # of a small model, in one request of the dashboard
MAX_REPLICATES = 1_000_000
MAX_SEED = 2**53 - 1  # the largest whole number that a browser holds exactly
USUAL = Assumptions()
USUAL_KEY = USUAL.model_dump_json()


@dataclass(frozen=True)
class SimulationSpec:
    """Replicates of some operating models. In an array they lie model by model."""

    fishery: Fishery
    oms: tuple[str, ...]
    replicates: range
    horizon: int
    seed: int
    assumptions: Assumptions

    @classmethod
    def of(
        cls,
        fishery: Fishery,
        *,
        oms: str | Iterable[str] | None = None,
        replicates: int | None = None,
        years: int | None = None,
        seed: int = 1,
        assumptions: Mapping[str, object] | None = None,
    ) -> Self:
        """Check a user's choices, and fill in the fishery's own for the rest."""
        usual = fishery.definition.management
        count = _whole("replicates", usual.replicates if replicates is None else replicates, 1, MAX_REPLICATES)
        horizon = _whole("years", usual.years if years is None else years, 1, MAX_YEARS)
        with plain_errors("assumptions."):
            assumed = USUAL.changed(expanded(assumptions, fishery), fishery.context) if assumptions else USUAL
            last = fishery.context.last_year + horizon
            for key in YEARS:
                if (getattr(assumed, key) or 0) > last:
                    raise InputError(key, tr("is after {year}, the last year projected", year=last))
        chosen = fishery.choose_oms([oms] if isinstance(oms, str) else oms)
        for om in chosen:
            fishery.require_fitted(om)
        if assumptions:
            with plain_errors("assumptions."):
                assumed.require_effect_in(fishery)
        return cls(fishery, chosen, range(count), horizon, _whole("seed", seed, 0, MAX_SEED), assumed)

    def assumptions_of(self, om: str) -> Assumptions:
        """What one model is simulated under: its own assumptions, and the run's on top of them."""
        return self._by_om[om]

    @cached_property
    def _by_om(self) -> dict[str, Assumptions]:
        stated = {om: about.assumptions for om, about in self.fishery.definition.oms.items() if om in self.oms}
        return {
            om: self.assumptions.on_top_of(its) if its.model_fields_set else self.assumptions
            for om, its in stated.items()
        }

    @cached_property
    def years(self) -> range:
        first = self.fishery.first_projection_year
        return range(first, first + self.horizon)

    @property
    def count(self) -> int:
        return len(self.oms) * len(self.replicates)

    @property
    def size(self) -> int:
        """In replicate-years."""
        return self.count * self.horizon

    @cached_property
    def bulk(self) -> float:
        """That of its largest model."""
        return max(self.fishery.models[om].population.bulk for om in self.oms)

    @cached_property
    def weights(self) -> Floats:
        """(om), summing to 1. Beside models of the reference set, a robustness test stands apart, with none."""
        oms = [self.fishery.definition.oms[om] for om in self.oms]
        mixed = any(om.set == "reference" for om in oms)
        weights = np.array([0.0 if mixed and om.set == "robustness" else om.weight for om in oms])
        shares: Floats = weights / weights.sum()
        return shares

    @property
    def pooled_oms(self) -> list[str]:
        return [om for om, weight in zip(self.oms, self.weights, strict=True) if weight]

    def future(self, number: int) -> tuple[str, int]:
        """The model and replicate of a numbered future. Numbers go through the pooled models in turn."""
        oms = self.pooled_oms
        replicate, om = divmod(number % (len(oms) * len(self.replicates)), len(oms))
        return oms[om], self.replicates[replicate]

    def column(self, number: int) -> int:
        """A numbered future's place on the replicate axis."""
        om, replicate = self.future(number)
        return self.oms.index(om) * len(self.replicates) + self.replicates.index(replicate)

    def in_words(self, years: range | None = None) -> str:
        years, assumed = years or self.years, self.assumptions.in_words(self.fishery.context)
        title = self.fishery.definition.translated(self.fishery.definition.title)
        if self.fishery.version:
            title = tr("{fishery}, version {version}", fishery=title, version=self.fishery.version)
        words = tr(
            "{fishery}: {oms} x {replicates:,} replicates, {first} to {last}, seed {seed}",
            fishery=title,
            oms=", ".join(self.oms),
            replicates=len(self.replicates),
            first=years[0],
            last=years[-1],
            seed=self.seed,
        )
        if assumed and self.assumptions.change_from_year is None:
            # A model's year holds for the run's changes too, which a reader would not expect.
            starts = ((om, self.assumptions_of(om).change_from_year) for om in self.oms)
            delays = [tr("on {om}, the changes start in {year}", om=om, year=year) for om, year in starts if year]
            assumed += f" ({listed(delays)})" * bool(delays)
        return tr("{futures}. What if: {assumptions}", futures=words, assumptions=assumed) if assumed else words

    def most_replicates(self, replicate_years: int) -> int:
        return int(replicate_years / self.bulk) // (len(self.oms) * self.horizon)

    def refuse_beyond(self, most: int, what: str) -> None:
        """Raise InputError if the replicate-years are above a limit, which is lower for a model of many cells."""
        most, fitting = int(most / self.bulk), self.most_replicates(most)
        if self.size > most:
            problem = tr(
                "{oms} operating models x {replicates:,} replicates x {years} years is above the limit for {what}, "
                "{most:,} replicate-years. Use at most {fitting:,} replicates, or fewer years",
                oms=len(self.oms),
                replicates=len(self.replicates),
                years=self.horizon,
                what=what,
                most=most,
                fitting=fitting,
            )
            raise InputError("replicates", problem)

    @cached_property
    def key(self) -> tuple[object, ...]:
        """Equal for equal futures."""
        assumed = USUAL_KEY if self.assumptions is USUAL else self.assumptions.model_dump_json()
        return self.fishery.digest, self.oms, self.replicates, self.horizon, self.seed, assumed


def _whole(field: str, value: object, low: int, high: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        problem = tr(
            "must be a whole number from {low} to {high:,}, not {value}", low=low, high=high, value=quoted(value)
        )
        raise InputError(field, problem)
    return int(value)
