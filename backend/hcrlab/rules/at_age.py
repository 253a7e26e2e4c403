"""An assessment by age, as a rule sees it: of one stock, with its sexes, areas and fleets taken together."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from hcrlab.arrays import Floats, mean_rows

MOST_AVERAGED = 10  # the years of biology and fishing that an assessment gives


class Schedules(NamedTuple):
    """One year's values, or a mean of years. Each is (age, replicate)."""

    mortality: Floats  # M
    mass: Floats  # kg, of a spawner; or its output, where the fishery counts eggs
    maturity: Floats
    mortality_first: Floats  # the shares of M and of F that come before spawning
    fishing_first: Floats
    fishing: Floats  # F, with the dead discards. In a closed year it is minute, and keeps its pattern
    landed_share: Floats  # of the numbers that fishing kills
    landed_mass: Floats
    discard_mass: Floats
    pulse: Floats  # when the catch is taken, as a share of the year; -1 for all through it


@dataclass(frozen=True)
class AtAge:
    year: int  # the first after its data
    ages: range
    fbar_ages: range
    plus_group: bool
    numbers: Floats  # (age, replicate): thousands, as `year` starts. The first age is not yet known
    recruits: Floats  # (year, replicate): the numbers at the first age, in each year of its data
    recent: Sequence[Schedules]  # its last years, in order
    unfished: Floats  # (replicate): spawning stock

    def fbar(self, fishing: Floats) -> Floats:
        """(replicate), from F at age."""
        return mean_rows(fishing[self.ages.index(self.fbar_ages.start) :][: len(self.fbar_ages)])

    def of_replicate(self, replicate: int, copies: int = 1) -> "AtAge":
        one = [replicate] * copies
        recent = [Schedules(*(values[:, one] for values in year)) for year in self.recent]
        by_replicate = (self.numbers[:, one], self.recruits[:, one], recent, self.unfished[one])
        return AtAge(self.year, self.ages, self.fbar_ages, self.plus_group, *by_replicate)
