"""Evaluating one rule: the heart of the Python API."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from hcrlab.arrays import Floats
from hcrlab.building.cautions import cautions, warnings_of
from hcrlab.cores import spread
from hcrlab.engine.futures import Futures
from hcrlab.engine.loop import project
from hcrlab.engine.memory import refuse_beyond_memory, shares_of
from hcrlab.engine.projection import Projection
from hcrlab.engine.scenario import scenario_for
from hcrlab.figures import View, draw
from hcrlab.fishery import Fishery
from hcrlab.loading import load
from hcrlab.performance.entry import Entry
from hcrlab.performance.period import Period
from hcrlab.performance.scores import Scores, Table, side_by_side
from hcrlab.rules import Rule

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

MOST_REPLICATE_YEARS = 10_000_000
MOST_MEGABYTES = 12_000  # every series is held in memory


class Result:
    """What a rule did. `statistics` maps each statistic's key to its summary, pooled over the operating models."""

    def __init__(self, futures: Futures, shares: Sequence[Projection], period: tuple[int, int] | None = None) -> None:
        self._futures, self._shares, self._period = futures, shares, period
        self.statistics = Scores.joined(futures, [Scores.of(share, period) for share in shares])
        self.oms = futures.oms
        self.years = self.statistics.years

    @property
    def by_om(self) -> dict[str, Table]:
        return self.statistics.by_om

    @property
    def warnings(self) -> list[str]:
        """Doubts about the fishery's models, then about this run."""
        return cautions(self._futures.fishery) + warnings_of(self._shares[0].rule, self.statistics)

    def over(self, first: int, last: int) -> "Result":
        """The same futures, with the statistics and series cut to the years from `first` to `last`."""
        return Result(self._futures, self._shares, (first, last))

    def series(self, name: str) -> Floats:
        """(om, replicate, projection year), such as "catch", "ssb" or "tac". docs/python.md lists them all."""
        values = side_by_side(self._futures, [Period(share, self.years).series(name) for share in self._shares])
        return values.T.reshape(len(self.oms), -1, len(self.years)).copy()

    def figure(self, name: str) -> "Figure":
        """One of the dashboard's figures, such as "worms" or "tradeoff"."""
        from plotly.graph_objects import Figure  # slow to import, and not needed to serve

        futures, (whole, *more) = self._futures, self._shares
        if more:
            whole = project(scenario_for(futures), whole.rule)
        references = [Entry.of(rule, futures, self._period) for rule in futures.fishery.reference_rules()]
        return Figure(draw(name, View(whole, self.statistics, others=references)))


def evaluate(
    fishery: Fishery | str | Path,
    rule: Rule | str | None = None,
    *,
    replicates: int | None = None,
    years: int | None = None,
    seed: int = 1,
    oms: str | Iterable[str] | None = None,
    assumptions: Mapping[str, object] | None = None,
) -> Result:
    """Simulate a rule on `replicates` futures of each operating model; by default, the fishery's reference set."""
    fishery = fishery if isinstance(fishery, Fishery) else load(fishery)
    rule = rule if isinstance(rule, Rule) else fishery.rule(rule)
    rule.check(fishery.context)
    futures = Futures.of(fishery, oms=oms, replicates=replicates, years=years, seed=seed, assumptions=assumptions)
    futures.refuse_beyond(MOST_REPLICATE_YEARS, "one evaluation")
    refuse_beyond_memory(futures, MOST_MEGABYTES, "one evaluation")
    return Result(futures, spread(lambda share: project(scenario_for(share), rule), shares_of(futures)))
