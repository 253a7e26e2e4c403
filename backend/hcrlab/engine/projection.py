"""What one rule did in every future, as named series."""

from dataclasses import dataclass, field

from hcrlab.arrays import Flags, Floats
from hcrlab.engine.population import Truth
from hcrlab.engine.record import Record
from hcrlab.engine.scenario import Scenario
from hcrlab.engine.spec import SimulationSpec
from hcrlab.errors import unknown
from hcrlab.rules import Rule


@dataclass(frozen=True)
class Projection:
    scenario: Scenario
    rule: Rule
    truth: Truth
    record: Record
    events: Flags  # (future year, replicate): what happened in the decision that set each TAC
    _computed: dict[str, Floats] = field(default_factory=dict)

    @property
    def futures(self) -> SimulationSpec:
        return self.scenario.futures

    def whole(self, name: str) -> Floats:
        """(year, replicate): as much past as the series has, then the future. The last row is the last year."""
        from hcrlab.engine.series import series_of  # which reads projections in turn

        if name not in self._computed:
            known = series_of(self.futures.fishery)
            if name not in known:
                raise unknown("series", "series", name, known)
            self._computed[name] = known[name].compute(self)
        return self._computed[name]

    def ahead(self, name: str) -> Floats:
        """(future year, replicate)."""
        return self.whole(name)[-self.futures.horizon :]
