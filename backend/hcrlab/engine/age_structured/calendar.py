"""Which biology and selectivity hold in each year. Tables have a row for each *variant*, and years point to them."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple, Self

import numpy as np

from hcrlab.arrays import Floats, Ints
from hcrlab.engine.age_structured.cells import Cells
from hcrlab.engine.streams import Streams
from hcrlab.fishery.assumptions import Assumptions

FAR_FUTURE = 99_999
Years = tuple[int | None, ...]  # whose values are averaged. None stands for the model as it is first stated


class Variant(NamedTuple):
    biology: Years = (None,)
    selectivity: Years = (None,)
    mortality: float = 1.0  # these two multiply the tables
    mass: float = 1.0


def step_of(year: int | None, steps: Sequence[int]) -> int | None:
    """The last of the years in which values change that is not after `year`."""
    place = 0 if year is None else bisect_right(steps, year)
    return steps[place - 1] if place else None


def _windows(cells: Cells, year: int, first_projected: int) -> list[Years]:
    """The years that give the biology of a year, and those that give its selectivity."""
    chosen = (cells.model.future.biology_years, cells.model.future.selectivity_years)
    first = max(first_projected, cells.model.future.first_year or 0)
    spans = (range(span[0], span[1] + 1) if span and year >= first else [year] for span in chosen)
    return [tuple(step_of(one, cells.years_of_change) for one in span) for span in spans]


def long_run(cells: Cells) -> Variant:
    """What the future settles to, on average. Reference points are worked out under it."""
    biology, selectivity = _windows(cells, FAR_FUTURE, FAR_FUTURE)
    return Variant(biology, selectivity)


@dataclass(frozen=True)
class Calendar:
    """For some consecutive years."""

    variants: tuple[Variant, ...]
    first: tuple[int, ...]  # by year: its variant, or the first of those that it draws among
    drawn: Floats | None  # (year, replicate): how far beyond the first each replicate's variant lies

    @classmethod
    def of(
        cls, cells: Cells, years: range, future: range, streams: Streams | None, assumed: Assumptions | None = None
    ) -> Self:
        """Without streams, a future that resamples its years takes their mean."""
        resampling = streams is not None and cells.model.future.resample and years.start >= future.start
        changed_from = assumed.first_changed(future) if assumed else FAR_FUTURE
        places: dict[tuple[Variant, ...], int] = {}
        first: list[int] = []
        counts = {}  # by first variant: the years to draw among, of biology and of selectivity
        for year in years:
            if first and year not in (
                future.start,
                cells.model.future.first_year,
                changed_from,
                *cells.years_of_change,
            ):
                first.append(first[-1])
                continue
            scales = (1.0, 1.0)
            if assumed and year >= changed_from:
                scales = (1 + assumed.mortality_change, 1 + assumed.mass_change)
            windows = _windows(cells, year, future.start)
            choices = [[(one,) for one in window] if resampling else [window] for window in windows]
            among = tuple(Variant(biology, selectivity, *scales) for biology, selectivity in product(*choices))
            first.append(places.setdefault(among, sum(map(len, places))))
            counts[first[-1]] = list(map(len, choices))
        drawn = None
        if streams and resampling:
            lengths = np.array([counts[variant] for variant in first]).T[:, :, None]
            biology, selectivity = (
                np.floor(streams.uniform(f"resampled {kind}", years) * length)
                for kind, length in zip(("biology", "selectivity"), lengths, strict=True)
            )
            drawn = biology * lengths[1] + selectivity
        return cls(tuple(variant for among in places for variant in among), tuple(first), drawn)

    def variant(self, step: int) -> int | Ints:
        """One for all replicates, or one for each."""
        return self.first[step] if self.drawn is None else self.first[step] + self.drawn[step].astype(np.int64)
