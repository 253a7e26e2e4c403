"""The fishery's books: catches, TACs and observed indices, past and simulated."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from hcrlab.arrays import Floats, Ints, extended, kernel
from hcrlab.controls import Context
from hcrlab.engine.operating_model import YearOutcome
from hcrlab.rules import Observations
from hcrlab.rules.at_age import AtAge
from hcrlab.rules.observations import Indices

LOG_TWO = math.log(2)
ONE, ROOT_HALF, TWO_TO_52 = np.array([1, 0.5**0.5, 2.0**52]).view(np.int64).tolist()  # as bits


@dataclass(frozen=True)
class ObservationRecord:
    """By years from the first of the history. NaN marks what is missing."""

    context: Context
    lags: Ints  # (index): the years until it is reported
    catch: Floats  # (year, replicate): what was truly landed
    reported: Floats  # (year, replicate): what a rule is told of it. The very same array, unless some is unreported
    tac: Floats  # (year, replicate)
    log_indices: Floats  # (index, year, replicate)
    newer: Mapping[int, Mapping[int, float]]  # by row and index: real ln I in years that are projected
    displaced: dict[tuple[int, int], Floats] = field(default_factory=dict)  # likewise: what was simulated for those
    estimates: dict[str, Floats] = field(default_factory=dict)  # (year, replicate): those that the rule asks for
    effort: Floats | None = None  # (year, replicate): the limits that a rule has set, if it sets effort
    at_age: dict[int, AtAge] = field(default_factory=dict)  # assessments, by the first year after their data

    @cached_property
    def _table(self) -> Indices:
        return Indices(self.context.indices, self.log_indices)

    def extended(self, years: int, estimates: Iterable[str] = (), misreported: bool = False) -> "ObservationRecord":
        """A copy with room for more years, and for some estimates."""
        catch, tac, logs = (extended(past, years, axis=-2) for past in (self.catch, self.tac, self.log_indices))
        reported = catch.copy() if misreported else catch
        return ObservationRecord(
            self.context,
            self.lags,
            catch,
            reported,
            tac,
            logs,
            self.newer,
            estimates={name: np.full(tac.shape, np.nan) for name in estimates},
        )

    def with_effort(self) -> "ObservationRecord":
        """With room for effort limits. From the last year of the history until the rule's first, they count as 1."""
        effort = np.ones(self.tac.shape)
        effort[: self.context.last_year - self.context.first_year] = np.nan
        return replace(self, effort=effort)

    def add_effort(self, row: int, effort: Floats) -> None:
        """After `add`. Where there was no TAC, the reported catch stands in for it."""
        assert self.effort is not None
        self.effort[row] = effort
        np.copyto(self.tac[row], self.reported[row], where=np.isnan(self.tac[row]))

    def add(
        self, row: int, tac: Floats, outcome: YearOutcome, hyperstability: Floats, offset: Floats, reporting: Floats
    ) -> None:
        """Write one year. `hyperstability` and `offset` are (index, replicate), and `reporting` is (replicate).

        ln I = ln q + β ln X + ε, where `offset` is ln q + ε. Plagányi et al. (2016), Appendix 1, equation 31.
        """
        _add(row, tac, outcome.catch, outcome.abundance, hyperstability, offset, self.tac, self.catch, self.log_indices)
        for index, real in self.newer.get(row, {}).items():
            self.displaced[row, index] = self.log_indices[index, row].copy()
            self.log_indices[index, row] = real
        if self.reported is not self.catch:
            self.reported[row] = self.catch[row] * reporting

    def predicted(self, index: int) -> Floats:
        """(year, replicate): ln I, with what the model made of any projected year whose real value is known."""
        logs: Floats = self.log_indices[index].copy()
        for (row, number), simulated in self.displaced.items():
            if number == index:
                logs[row] = simulated
        return logs

    def available(self, row: int) -> Observations:
        """What is known at the end of one year."""
        context, years = self.context, row + 1
        estimates = self.estimates and {name: values[:years] for name, values in self.estimates.items()}
        catch, tac = self.reported[:years], self.tac[:years]
        effort = None if self.effort is None else self.effort[:years]
        assessed = self.at_age.get(context.first_year + row)
        return Observations(
            context, context.first_year, catch, tac, self._table, self.lags, estimates, effort, at_age=assessed
        )


@kernel
def _add(
    row: int,
    tac: Floats,
    catch: Floats,
    abundance: Floats,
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
        logarithms(abundance[index], hyperstability[index], offset[index], log_indices[index, row])


@kernel
def logarithms(values: Floats, times: Floats, plus: Floats, logs: Floats) -> None:
    """a ln x + b, with ln x good to two units in the last place.

    The C library's cannot be vectorised, which slows a whole run: benchmarks/shortcuts.py measures by how much.

    With x = m 2^e and m near 1, ln x = e ln 2 + 2 (s + s³/3 + s⁵/5 + ...), where s = (m - 1) / (m + 1).
    """
    bits, unusual = values.view(np.int64), 0
    for r in range(len(values)):
        exponent = (bits[r] - ROOT_HALF + ONE) >> 52
        mantissa = np.int64(bits[r] + ONE - (exponent << 52)).view(np.float64)
        # Processors before AVX-512 cannot turn whole numbers into floats in a vector, but they can do this.
        power = np.int64(exponent | TWO_TO_52).view(np.float64) - (2.0**52 + 1023)
        s = (mantissa - 1) / (mantissa + 1)
        z = s * s
        w = z * z
        even = 1 / 3 + w * (1 / 7 + w * (1 / 11 + w * (1 / 15 + w * (1 / 19))))
        odd = 1 / 5 + w * (1 / 9 + w * (1 / 13 + w * (1 / 17 + w * (1 / 21))))
        logs[r] = (power * LOG_TWO + 2 * (s + s * (z * even + w * odd))) * times[r] + plus[r]
        unusual += not ((values[r] >= 1e-300) & (values[r] <= 1e300))
    for r in range(len(values) if unusual else 0):
        if not 1e-300 <= values[r] <= 1e300:
            logs[r] = np.log(values[r]) * times[r] + plus[r]
