"""All that a rule may see."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from hcrlab.arrays import Floats, Ints, kernel, log_of
from hcrlab.controls import Context
from hcrlab.language import tr_noop
from hcrlab.rules.at_age import AtAge

EFFORT = "effort"  # the limits that were set, where 1 is the effort of the last year of the history
EXPECTED_CATCH = "expected_catch"  # t with dead discards, in a forecast's intermediate year. Real advice may give it
STATUS, BIOMASS = "assessed_status", "assessed_biomass"
MEAN_LENGTH = "mean_length"  # of the year's landings, from the rule's `shortest_measured` up
ESTIMATES: dict[str, str] = {
    STATUS: tr_noop("assessed spawning stock over unfished"),  # a fraction
    BIOMASS: tr_noop("assessed exploitable biomass"),  # t
}


class Indices:
    """Every index's logarithms, (index, year, replicate), in the fishery's order. Later years may be unwritten."""

    def __init__(self, names: Iterable[str], logs: Floats, levels: Floats | None = None) -> None:
        self.places, self.logs = {name: place for place, name in enumerate(names)}, logs
        self._levels = {} if levels is None else {place: (len(level), level) for place, level in enumerate(levels)}

    def level(self, index: int, years: int) -> Floats:
        """Many rules use only logarithms, so an index is unlogged when it is asked for, each year once."""
        done, levels = self._levels.get(index) or (0, np.empty(self.logs.shape[1:]))
        if done < years:
            np.exp(self.logs[index, done:years], out=levels[done:years])
            self._levels[index] = years, levels
        return levels[:years]

    def log(self, index: int, years: int) -> Floats:
        return self.logs[index, :years]


@dataclass(slots=True, eq=False)
class _Reported(Mapping[str, Floats]):
    """Each index, as far as it has been reported."""

    _seen: "Observations"
    _read: Callable[[int, int], Floats]

    def __getitem__(self, name: str) -> Floats:
        index = self._seen.table.places[name]
        return self._read(index, max(len(self._seen.catch) - self._seen.lags[index], 0))

    def __iter__(self) -> Iterator[str]:
        return iter(self._seen.table.places)

    def __len__(self) -> int:
        return len(self._seen.table.places)


@dataclass(slots=True)
class Observations:
    """All that a rule may see. Each series is (year, replicate) from `first_year`, with NaN where it is missing."""

    context: Context
    """The fishery's names and scales."""
    first_year: int
    """The year of each series' first row."""
    catch: Floats
    """The past catches, as they were reported."""
    tac: Floats
    """The past TACs."""
    table: Indices
    """With `lags`, the indices for compiled code, which must itself stop where each index does."""
    lags: Ints
    estimates: Mapping[str, Floats] = field(default_factory=dict)
    """An assessment's "assessed_status" and "assessed_biomass". Row y was made at the end of year y, for the start of y
    + 1. A simulation has only those that the rule's `needs` names."""
    effort: Floats | None = None
    """The past effort limits, for a rule that sets them."""
    at_age: AtAge | None = None
    """The latest assessment by age, for a rule that `needs_ages`."""

    @classmethod
    def of(
        cls,
        context: Context,
        first_year: int,
        catch: Floats,
        tac: Floats,
        indices: Mapping[str, Floats],
        estimates: Mapping[str, Floats] | None = None,
    ) -> Self:
        levels, lags = np.full((len(context.indices), *catch.shape), np.nan), np.zeros(len(context.indices), np.int64)
        for place, name in enumerate(context.indices):
            if name in indices:
                levels[place, : len(indices[name])], lags[place] = indices[name], len(catch) - len(indices[name])
        assessed = {name: np.full(catch.shape, np.nan) for name in estimates or ()}
        for name, values in (estimates or {}).items():
            assessed[name][: len(values)] = values
        return cls(context, first_year, catch, tac, Indices(context.indices, log_of(levels), levels), lags, assessed)

    @property
    def indices(self) -> Mapping[str, Floats]:
        """Each index by name. One that is reported late has fewer years than the catch."""
        return _Reported(self, self.table.level)

    @property
    def log_indices(self) -> Mapping[str, Floats]:
        """Their natural logarithms."""
        return _Reported(self, self.table.log)

    @property
    def replicates(self) -> int:
        """How many replicates there are. Real advice has one."""
        return int(self.catch.shape[1])

    def past(self, series: str) -> Floats:
        """The past of a `series` by its name: "catch", "tac" or "effort"."""
        values = self.effort if series == EFFORT else self.catch if series == "catch" else self.tac
        return np.full(self.catch.shape, np.nan) if values is None else values

    def between(self, series: Floats, first: int, last: int) -> Floats:
        """The rows of a `series` for the years `first` to `last`, as far as they exist."""
        return series[max(first - self.first_year, 0) : max(last + 1 - self.first_year, 0)]

    def since(self, series: Floats, first: int) -> Floats:
        """The rows of a `series` from the year `first` on."""
        return series[max(first - self.first_year, 0) :]

    def estimate(self, name: str) -> Floats:
        """The one of `estimates` with this `name`, for the start of next year; NaN if there is none.

        An older one never stands in.
        """
        values = self.estimates.get(name, self.catch[:0])
        return np.where(values[-1] >= 0, values[-1], np.nan) if len(values) else np.full(self.replicates, np.nan)

    def last_open_tac(self) -> Floats:
        """The latest TAC above zero, from which a closed fishery can reopen; zero if there is none."""
        return np.nan_to_num(latest_above(self.tac, 0.0))


@kernel
def latest_above(series: Floats, floor: float) -> Floats:
    """Each replicate's latest value above `floor`; NaN if it has none."""
    latest = np.full(series.shape[1], np.nan)
    for r in range(series.shape[1]):
        for year in range(series.shape[0] - 1, -1, -1):
            if series[year, r] > floor:
                latest[r] = series[year, r]
                break
    return latest
