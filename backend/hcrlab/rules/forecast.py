"""The short-term forecast: an assessment's survivors, carried forward a year at a time under stated fishing."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Self

import numpy as np

from hcrlab.arrays import Floats, log_of, mean_rows, ratio, sum_rows
from hcrlab.rules.at_age import AtAge, Schedules

HIGHEST_F = 5.0  # the Fbar at which a search gives up
TOLERANCE, MAX_ROUNDS = 1e-11, 60
OF_THE_PATTERN = ("fishing", "pulse")  # what is averaged over the selectivity's years


@dataclass(frozen=True)
class Forecast:
    """The stock as one year starts. Each F is an Fbar, and each F and amount is (replicate)."""

    year: int
    numbers: Floats  # (age, replicate)
    mean: Schedules  # whose `fishing` is the selectivity, with an Fbar of 1
    recruits: Floats
    plus_group: bool
    output: Floats  # (age, replicate): w m exp(-q M), with q the share of M before spawning
    before_spawning: Floats | None  # (age, replicate): the selectivity, times the share of F before spawning, if any

    @classmethod
    def of(cls, assessed: AtAge, biology_years: int, selectivity_years: int, recruits: Floats) -> Self:
        """F at age is averaged first, and then scaled."""
        means: dict[str, Floats] = {}
        for name in Schedules._fields:
            years = assessed.recent[-(selectivity_years if name in OF_THE_PATTERN else biology_years) :]
            means[name] = reduce(np.add, (getattr(year, name) for year in years)) / len(years)
        means["fishing"] = ratio(means["fishing"], assessed.fbar(means["fishing"]))
        numbers = np.vstack([recruits, assessed.numbers[1:]])
        mean = Schedules(**means)
        output = mean.mass * mean.maturity * np.exp(-mean.mortality * mean.mortality_first)
        before = mean.fishing * mean.fishing_first if mean.fishing_first.any() else None
        return cls(assessed.year, numbers, mean, recruits, assessed.plus_group, output, before)

    def after(self, f: Floats) -> Self:
        """Next year's: N' = N exp(-F - M), with new recruits."""
        left = self.numbers * np.exp(-f * self.mean.fishing - self.mean.mortality)
        numbers = np.vstack([self.recruits, left[:-1]])
        if self.plus_group:
            numbers[-1] += left[-1]
        return replace(self, year=self.year + 1, numbers=numbers)

    def ssb(self, f: Floats) -> Floats:
        spawners = self.numbers * self.output
        return sum_rows(spawners if self.before_spawning is None else spawners * np.exp(-f * self.before_spawning))

    def next_ssb(self, f: Floats) -> Floats:
        """Any fishing before next year's spawning is at the same F."""
        return self.after(f).ssb(f)

    def landings(self, f: Floats) -> Floats:
        return sum_rows(self._killed(f) * self.mean.landed_share * self.mean.landed_mass)

    def discards(self, f: Floats) -> Floats:
        return sum_rows(self._killed(f) * (1 - self.mean.landed_share) * self.mean.discard_mass)

    def catch(self, f: Floats) -> Floats:
        return self.landings(f) + self.discards(f)

    def f_giving(self, amount: Callable[[Floats], Floats], wanted: Floats) -> Floats:
        """For `landings` or `catch`. It is HIGHEST_F where the stock cannot supply so much."""
        return root(lambda f: amount(f) - wanted, len(wanted))

    def f_leaving(self, ssb: Floats) -> Floats:
        """Next year. It is zero where even no fishing leaves less."""
        return root(lambda f: ssb - self.next_ssb(f), len(ssb))

    @cached_property
    def _in_pulses(self) -> bool:
        return bool((self.mean.pulse >= 0).any())

    def _killed(self, f: Floats) -> Floats:
        """Baranov's N F/Z (1 - exp(-Z)); or, for a pulse at t, N exp(-M t) (1 - exp(-F))."""
        mean, fishing = self.mean, f * self.mean.fishing
        total = fishing + mean.mortality
        share = -np.expm1(-total) * fishing / total
        if self._in_pulses:
            share = np.where(mean.pulse < 0, share, -np.expm1(-fishing) * np.exp(-mean.mortality * mean.pulse))
        killed: Floats = self.numbers * share
        return killed


def geometric_mean(recruits: Floats) -> Floats:
    """(replicate), from (year, replicate). A year with none is left out."""
    some = recruits > 0
    logs = mean_rows(log_of(np.where(some, recruits, 1.0)))
    return np.exp(ratio(logs, mean_rows(some), otherwise=-np.inf))


def root(gap: Callable[[Floats], Floats], replicates: int) -> Floats:
    """The F from 0 to HIGHEST_F at which a rising, concave function is zero, by secants, which then never overshoot.

    Each replicate stops by itself, so its result does not depend on its batch.
    """
    earlier, f = np.zeros(replicates), np.full(replicates, 1e-4)
    before = gap(earlier)
    moving, f = before < 0, np.where(before < 0, f, np.where(np.isnan(before), np.nan, 0.0))
    for _ in range(MAX_ROUNDS):
        if not moving.any():
            break
        now = gap(f)
        step = ratio(-now * np.abs(f - earlier), np.abs(now - before), otherwise=0.0)
        step[(now == before) & (now < 0) & (earlier == 0)] = HIGHEST_F  # fishing makes no difference
        following = np.where(moving, np.clip(f + step, 0, HIGHEST_F), f)
        moving &= np.abs(following - f) > TOLERANCE
        earlier, before, f = f, now, following
    return f
