"""The fishery's books: catches, TACs and observed indices, past and simulated."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from hcrlab.arrays import Floats, extended, kernel
from hcrlab.controls import Context
from hcrlab.rules import Observations


@dataclass(frozen=True)
class Record:
    """By years from the first of the history. NaN marks what is missing."""

    context: Context
    places: Mapping[str, tuple[int, int]]  # by index: its number, and the years until it is reported
    catch: Floats  # (year, replicate)
    tac: Floats  # (year, replicate)
    log_indices: Floats  # (index, year, replicate)
    _levels: dict[int, tuple[int, Floats]] = field(default_factory=dict)

    def extended(self, years: int) -> "Record":
        """A copy with room for more years."""
        catch, tac, logs = (extended(past, years, axis=-2) for past in (self.catch, self.tac, self.log_indices))
        return Record(self.context, self.places, catch, tac, logs)

    def add(
        self,
        row: int,
        tac: Floats,
        catch: Floats,
        log_abundance: Floats,
        hyperstability: Floats,
        offset: Floats,
    ) -> None:
        """Write one year. `catch` is (fleet, replicate), and the last three are (index, replicate).

        ln I = ln q + β ln X + ε, where `offset` is ln q + ε. Plagányi et al. (2016), Appendix 1, equation 31.
        """
        _add(row, tac, catch, log_abundance, hyperstability, offset, self.tac, self.catch, self.log_indices)

    def available(self, row: int) -> Observations:
        """What is known at the end of one year."""
        indices, logs = _Reported(self.places, row, self._level), _Reported(self.places, row, self._log)
        context = self.context
        return Observations(context, context.first_year, self.catch[: row + 1], self.tac[: row + 1], indices, logs)

    def _log(self, index: int, years: int) -> Floats:
        return self.log_indices[index, :years]

    def _level(self, index: int, years: int) -> Floats:
        """Many rules use only logarithms, so an index is unlogged when it is asked for, each year once."""
        done, levels = self._levels.get(index) or (0, np.empty(self.log_indices.shape[1:]))
        if done < years:
            np.exp(self.log_indices[index, done:years], out=levels[done:years])
            self._levels[index] = years, levels
        return levels[:years]


@dataclass(slots=True, eq=False)
class _Reported(Mapping[str, Floats]):
    """Each index, as far as it has been reported by the end of one year."""

    _places: Mapping[str, tuple[int, int]]
    _row: int
    _read: Callable[[int, int], Floats]

    def __getitem__(self, name: str) -> Floats:
        index, lag = self._places[name]
        return self._read(index, max(self._row + 1 - lag, 0))

    def __iter__(self) -> Iterator[str]:
        return iter(self._places)

    def __len__(self) -> int:
        return len(self._places)


@kernel
def _add(
    row: int,
    tac: Floats,
    catch: Floats,
    log_abundance: Floats,
    hyperstability: Floats,
    offset: Floats,
    tacs: Floats,
    catches: Floats,
    log_indices: Floats,
) -> None:
    for r in range(len(tac)):
        tacs[row, r], catches[row, r] = tac[r], 0.0
    for fleet in range(len(catch)):
        for r in range(len(tac)):
            catches[row, r] += catch[fleet, r]
    for index in range(len(offset)):
        for r in range(len(tac)):
            log_indices[index, row, r] = log_abundance[index, r] * hyperstability[index, r] + offset[index, r]
