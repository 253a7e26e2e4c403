"""What a figure is drawn from."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from hcrlab.engine.projection import Projection
from hcrlab.engine.spec import SimulationSpec
from hcrlab.figures.style import Spec
from hcrlab.language import tr
from hcrlab.performance.entry import Entry
from hcrlab.performance.scores import Scores
from hcrlab.tuning.cloud import Cloud

WORMS = 3


class Worm(NamedTuple):
    number: int
    om: str
    replicate: int
    column: int  # its place on the replicate axis

    @property
    def label(self) -> str:
        return tr("Future {number}", number=self.number + 1)


def worm(futures: SimulationSpec, number: int) -> Worm:
    """Futures are independent draws, so any few are a fair sample."""
    return Worm(number, *futures.future(number), futures.column(number))


def worms_of(futures: SimulationSpec, draw: int) -> list[Worm]:
    count = len(futures.pooled_oms) * len(futures.replicates)
    return [worm(futures, (draw * WORMS + number) % count) for number in range(min(WORMS, count))]


@dataclass(frozen=True)
class View:
    projection: Projection
    scores: Scores
    across: str  # the trade-off's horizontal axis
    baseline: Entry | None = None  # on the same futures, as are the others
    others: Sequence[Entry] = ()
    sector: str | None = None  # whose catch is drawn
    cloud: Cloud | None = None
    draw: int = 0  # which few futures are drawn as worms
    followed: int | None = None  # the number of the worm to pick out
    narrow: bool = False  # for a phone
    behind: Spec | None = None  # a trace to draw behind the trade-off's points
    may_change_axis: bool = False  # the reader has not chosen `across`
    named: str | None = None  # the rule's label, if it is not the reader's own

    @property
    def label(self) -> str:
        return self.named or tr("Your rule")

    @property
    def futures(self) -> SimulationSpec:
        return self.projection.futures

    @property
    def worms(self) -> list[Worm]:
        return worms_of(self.futures, self.draw)
