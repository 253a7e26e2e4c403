"""A projection seen over some of its years."""

from dataclasses import dataclass

from hcrlab.arrays import Flags, Floats
from hcrlab.engine.projection import Projection
from hcrlab.engine.spec import SimulationSpec
from hcrlab.errors import InputError
from hcrlab.language import tr
from hcrlab.performance.status import whole_series


def years_of(futures: SimulationSpec, period: tuple[int, int] | None) -> range:
    """The years from the first to the last of `period`; by default all that are projected."""
    if period is None:
        return futures.years
    first, last = period
    if not futures.years[0] <= first <= last <= futures.years[-1]:
        problem = tr(
            "must be a first and a last year within {start} to {end}, not {first} to {last}",
            start=futures.years[0],
            end=futures.years[-1],
            first=first,
            last=last,
        )
        raise InputError("period", problem)
    return range(first, last + 1)


@dataclass(frozen=True)
class Period:
    projection: Projection
    years: range

    def series(self, name: str, earlier: int = 0) -> Floats:
        """(year, replicate) over the period, and up to `earlier` years before it."""
        whole = whole_series(self.projection, name)
        end = len(whole) - (self.projection.futures.years.stop - self.years.stop)
        return whole[max(end - len(self.years) - earlier, 0) : end]

    def in_year(self, name: str, year: int) -> Floats:
        value: Floats = whole_series(self.projection, name)[year - self.projection.futures.years.stop]
        return value

    @property
    def decisions(self) -> Flags:
        """(year, replicate): the events of the years whose TAC the rule set."""
        futures = self.projection.futures
        agreed = len(futures.fishery.definition.management.agreed_tacs)
        first, stop = (year - futures.years.start for year in (self.years.start, self.years.stop))
        return self.projection.events[max(first, agreed) : stop]
