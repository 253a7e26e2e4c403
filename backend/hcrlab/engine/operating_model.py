"""What the closed loop, the statistics and the figures know of a simulated stock, whatever its structure."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol, Self

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.rules.at_age import Schedules

SizeLimits = tuple[tuple[str, float], ...]  # fleets, each with its minimum length


@dataclass(frozen=True)
class Truth:
    """What happened to the stock, year by year. A rule never sees it. Amounts are in tonnes unless stated."""

    spawners: Floats  # (year + 1, stock, replicate), in the fishery's spawning unit
    recruits: Floats  # (year + 1, stock, replicate), in thousands
    spawners_by_sex: Floats  # (year, stock x sex, replicate), where both sexes spawn
    exploitable: Floats  # (year, replicate): what any fleet can land
    exploitable_by_stock: Floats  # (year, stock, replicate)
    effort_exploitable: Floats  # (year, replicate): what the effort fleets can land
    catch: Floats  # (year, fleet, stock, replicate): landings
    fishing: Floats  # (year, fleet, replicate): its rates, summed over seasons and stocks. Effort is in proportion
    discards: Floats  # (year, replicate): dead discards
    abundance: Floats  # (year, index, replicate): what each index is proportional to
    escaped: Floats  # (year, replicate): exp(-Σ F) over the ages of Fbar; 1 if the fishery has none

    @property
    def years(self) -> int:
        return len(self.catch)

    def last(self, years: int) -> "Truth":
        return Truth(*(quantity[self.years - years :] for quantity in vars(self).values()))


@dataclass(slots=True)
class YearOutcome:
    """Of one year."""

    catch: Floats  # (fleet x stock, replicate)
    abundance: Floats  # (index, replicate), with any errors at age that a survey has


class YearAtAge(NamedTuple):
    """What an assessment by age would find of one year, if it made no error."""

    schedules: Schedules
    recruits: Floats  # (replicate): the numbers at the first age
    survivors: Floats  # (age, replicate), as the next year starts

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        if len(parts) == 1:
            return parts[0]
        schedules, recruits, survivors = zip(*parts, strict=True)
        return cls(Schedules(*map(np.hstack, zip(*schedules, strict=True))), np.hstack(recruits), np.hstack(survivors))


class PastAtAge(NamedTuple):
    recruits: Floats  # (year, replicate), from the model's start
    recent: list[YearAtAge]


class Outlook(NamedTuple):
    """The stock at the start of the year that is next."""

    spawners: Floats  # (stock, replicate); a forecast, if they spawn later in the year
    expected_recruits: Floats  # (stock, replicate): those of the stock-recruit curve
    exploitable: Floats  # (replicate)
    exploitable_by_stock: Floats  # (stock, replicate)
    catch_shares: Floats  # (fleet, stock, replicate): how each fleet's catch would split


@dataclass(frozen=True)
class Equilibrium:
    """One stock under steady fishing."""

    fishing: float  # on the best selected cell: a harvest rate for pulses, an instantaneous rate if continuous
    catch: float  # t landed in a year
    spawners: float
    depletion: float
    harvest_rate: float  # catch over exploitable biomass


class YieldCurve(Protocol):
    """One stock's equilibria, from no fishing to `max_fishing`."""

    @property
    def max_fishing(self) -> float: ...

    def at(self, fishing: float) -> Equilibrium: ...


class OperatingModel(Protocol):
    """Some replicates of a stock, between two years."""

    def advance(self, intended: Floats, *, effort: Floats | None = None) -> YearOutcome:
        """Run a year in which the fleets set out to land `intended`, (fleet, replicate).

        Each stops short when its rates reach `effort` times those of the last year of the history, unless that is NaN.
        """

    def limit_sizes(self, limits: SizeLimits) -> None:
        """From now on, these fleets put back what is shorter. Only a model with a growth curve is asked to."""

    def landed_lengths(self, shortest: float) -> Floats:
        """(3, replicate): Σ n, Σ n L and Σ n L² of last year's landings, from a length up. Likewise."""

    def outlook(self) -> Outlook: ...

    def at_age(self) -> YearAtAge:
        """The year that has just been run. Only a model with ages, one stock and one season is asked."""

    @property
    def truth(self) -> Truth:
        """The last years of the history, and those run since."""

    @property
    def unfished_spawners(self) -> Floats:
        """(stock, replicate)."""

    def yield_curves(self) -> list[YieldCurve]:
        """By stock, at the estimates of the first model that it holds. Reference points follow from them."""

    def branch(self) -> Self:
        """A copy that can be run to the end of the projection, leaving this one as it is."""

    @property
    def structure(self) -> Hashable:
        """Equal for models that can be `joined`."""

    def joined(self, others: Sequence[Self]) -> Self:
        """One model whose replicates are this one's and then the others', so that they share each call."""


@dataclass(frozen=True)
class Conditioned:
    """An operating model at the end of its history."""

    model: OperatingModel
    past_abundance: Floats  # (year, index, replicate), from the model's start
    log_catchability: Floats  # (index, replicate): as the model states it
    hyperstability: Floats  # (index, replicate)
    fell_short: Floats  # (replicate): 1 where the past did not take the real catches
    drawn: Mapping[str, Floats] = field(
        default_factory=dict
    )  # by dotted key: values that each replicate has of its own
    msy: Equilibrium | None = None  # with arrays over the replicates, where each has its own
    past_at_age: Callable[[], PastAtAge] | None = None  # it runs the history again, as few rules need it
