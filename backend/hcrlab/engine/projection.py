"""What one rule did in every future, as named series."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from hcrlab.arrays import Flags, Floats
from hcrlab.engine.implementation import Implementation
from hcrlab.engine.operating_model import Truth
from hcrlab.engine.record import ObservationRecord
from hcrlab.engine.scenario import Scenario
from hcrlab.engine.spec import SimulationSpec
from hcrlab.errors import unknown
from hcrlab.rules import Rule


class Series(NamedTuple):
    label: str
    unit: str  # "%" marks a fraction. It, "t" and "index" are symbols, the same in every language
    compute: Callable[["Projection"], Floats]


@dataclass(frozen=True)
class Projection:
    scenario: Scenario
    rule: Rule
    truth: Truth
    record: ObservationRecord
    implementation: Implementation
    events: Flags  # (future year, replicate): what happened in the decision that set each TAC
    series: Mapping[str, Series]  # those that it has
    _computed: dict[str, Floats] = field(default_factory=dict)

    @property
    def futures(self) -> SimulationSpec:
        return self.scenario.futures

    def whole(self, name: str) -> Floats:
        """(year, replicate): as much past as the series has, then the future. The last row is the last year."""
        if name not in self._computed:
            if name not in self.series:
                raise unknown("series", "series", name, self.series)
            self._computed[name] = self.series[name].compute(self)
        return self._computed[name]

    def ahead(self, name: str) -> Floats:
        """(future year, replicate)."""
        return self.whole(name)[-self.futures.horizon :]
