"""A rule's statistics in each future, and their summaries."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import cache, cached_property
from typing import Any, Self

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.cores import spread
from hcrlab.engine.projection import Projection
from hcrlab.engine.spec import SimulationSpec
from hcrlab.language import number, tr, tr_noop
from hcrlab.performance.bad_year import BadYear
from hcrlab.performance.period import Period, years_of
from hcrlab.performance.statistics import WORST_YEAR, statistic, statistics_of
from hcrlab.summary import Summary, summarise

Table = dict[str, Summary]


def over(key: str, period: tuple[int, int]) -> str:
    """The key of a statistic over a period of its own."""
    return f"{key}@{period[0]}-{period[1]}"


def is_yearly(key: str) -> bool:
    """Whether a key's source gives (year, future), from which the worst year is taken."""
    return key.partition("@")[0] == WORST_YEAR


def as_kept(values: Floats) -> Floats:
    """To the seven figures that a job keeps of each future."""
    with np.errstate(over="ignore"):
        return values.astype(np.float32).astype(np.float64)


def side_by_side(futures: SimulationSpec, shares: Sequence[Floats]) -> Floats:
    """(..., future) from the same of each share, still model by model."""
    leading = shares[0].shape[:-1]
    whole = np.concatenate([share.reshape(*leading, len(futures.oms), -1) for share in shares], axis=-1)
    return whole.reshape(*leading, -1)


class Scores(Mapping[str, Summary]):
    """Pooled summaries by statistic. Each statistic is worked out when it is first asked for."""

    def __init__(
        self,
        futures: SimulationSpec,
        years: range,
        source: Callable[[str], Floats],
        keys: Collection[str] | None = None,
        summaries: Floats | None = None,
        extras: Collection[str] | None = (),
    ) -> None:
        """`source` gives a statistic in every future. A stored result also has its own `keys` and `summaries`.

        `extras` are the keys from `over` that the source has too; None if it has them all.
        """
        self.futures, self.years, self.source, self._extras = futures, years, source, extras
        self._keys = statistics_of(futures.fishery) if keys is None else keys
        self._values: dict[str, Floats] = {}
        self._pooled: Table = {}
        # What objectives have worked out from single futures: a value and its error, by the question asked.
        self.answers: dict[str, tuple[float, float | None]] = {}
        # By the name of a series of catch. A job keeps too little of each future to have it.
        self.bad_year: Callable[[str], BadYear] | None = None
        self._stored = summaries
        if summaries is not None:
            self._pooled = self._table(summaries[0])

    @classmethod
    def of(cls, projection: Projection, period: tuple[int, int] | None = None) -> Self:
        futures = projection.futures
        usual = Period(projection, years_of(futures, period))

        def source(key: str) -> Floats:
            name, _, span = key.partition("@")
            first, _, last = span.partition("-")
            seen = Period(projection, years_of(futures, (int(first), int(last)))) if span else usual
            return statistic(futures.fishery, name).compute(seen)

        scores = cls(futures, usual.years, source, extras=None)
        scores.bad_year = cache(lambda name: BadYear.of(futures, usual.series(name)))
        return scores

    @classmethod
    def joined(cls, futures: SimulationSpec, shares: Sequence["Scores"]) -> "Scores":
        """From the scores of their shares."""

        def source(key: str) -> Floats:
            return side_by_side(futures, spread(lambda share: share.source(key), shares))

        return shares[0] if len(shares) == 1 else cls(futures, shares[0].years, source, extras=None)

    def detached(self, extras: Collection[str] = ()) -> "Scores":
        """The same scores, without the projection's memory."""
        values = {key: self.source(key).copy() for key in (*self, *extras)}
        scores = Scores(self.futures, self.years, values.__getitem__, extras=extras)
        if bad_year := self.bad_year:
            catches = ("catch", *(f"catch_{fleet}" for fleet in self.futures.fishery.definition.fleets))
            scores.bad_year = {name: bad_year(name) for name in catches}.__getitem__
        return scores

    def summarised(self) -> "Scores":
        """The summaries alone, without the memory of each future."""
        nothing: dict[str, Floats] = {}
        return Scores(self.futures, self.years, nothing.__getitem__, self._keys, self.summaries())

    def holds(self, key: str) -> bool:
        return key in self._keys or ("@" in key and (self._extras is None or key in self._extras))

    def per_future(self, key: str) -> Floats:
        """(om, replicate)."""
        if key in self._values:
            return self._values[key]
        values = self._in_worst_year(key, self.futures.weights) if is_yearly(key) else self.source(key)
        values = values.reshape(len(self.futures.oms), -1)
        if self._stored is None:  # a job's rules are too many to hold
            self._values[key] = values
        return values

    def on(self, key: str, om: str | None) -> tuple[Floats, Floats]:
        """Values, (om, replicate), and the models' weights: all of them, or one model alone.

        They are rounded as a job keeps them, so that what is judged live and on a job comes out the same.
        """
        if om is None:
            return as_kept(self.per_future(key)), self.futures.weights
        alone = np.array(self.futures.oms) == om
        values = self._in_worst_year(key, alone * 1.0) if is_yearly(key) else self.per_future(key)
        return as_kept(values[alone]), np.ones(1)

    def _in_worst_year(self, key: str, weights: Floats) -> Floats:
        yearly = self.source(key).reshape(-1, len(weights), len(self.futures.replicates))
        worst: Floats = yearly[np.argmax(yearly.sum(axis=2) @ weights)]
        return worst

    def __getitem__(self, key: str) -> Summary:
        if key not in self._keys:
            raise KeyError(key)
        if key not in self._pooled:
            self._pooled[key] = summarise(self.per_future(key)[None], self.futures.weights)[0]
        return self._pooled[key]

    def __contains__(self, key: object) -> bool:
        return key in self._keys

    def __iter__(self) -> Iterator[str]:
        return iter(self._keys)

    def __len__(self) -> int:
        return len(self._keys)

    def __repr__(self) -> str:
        return repr(self.pooled)

    def headline(self, key: str) -> float:
        """The one number that stands for a statistic: its median, or for a risk its mean."""
        return float(getattr(self[key], statistic(self.futures.fishery, key).headline))

    @cached_property
    def matrix(self) -> Floats:
        """(statistic, om, replicate)."""
        return np.array([self.per_future(key) for key in self])

    @cached_property
    def pooled(self) -> Table:
        if len(self._pooled) < len(self):
            self._pooled = dict(zip(self, summarise(self.matrix, self.futures.weights), strict=True))
        return {key: self._pooled[key] for key in self}

    @cached_property
    def by_om(self) -> dict[str, Table]:
        if self._stored is not None:
            return dict(zip(self.futures.oms, map(self._table, self._stored[1:]), strict=True))
        tables = {}
        for place, om in enumerate(self.futures.oms):
            values = self.matrix[:, place : place + 1].copy()
            values[list(self).index(WORST_YEAR)] = self.on(WORST_YEAR, om)[0]
            tables[om] = dict(zip(self, summarise(values, np.ones(1)), strict=True))
        return tables

    def summaries(self) -> Floats:
        """(pooled and then each om, statistic, field of a summary), with NaN for a missing error."""
        return np.array([list(table.values()) for table in (self.pooled, *self.by_om.values())], np.float64)

    def _table(self, summaries: Floats) -> Table:
        rows = np.where(np.isnan(summaries), None, summaries).tolist()  # type: ignore[call-overload]
        return dict(zip(self._keys, map(Summary._make, rows), strict=True))

    def warnings(self) -> list[str]:
        """What a reader should know before trusting the numbers."""
        notes = {
            "missing_data_years": tr_noop(
                "Some data were missing in {share} of the rule's decisions, so it used what remained."
            ),
            "tac_held_years": tr_noop("In {share} of decisions too little was known, so the last TAC was kept."),
            "failed_fit_years": tr_noop("In {share} of decisions the rule's model could not be fitted."),
            "shortfall_years": tr_noop("In {share} of years the stock could not supply the catch."),
            "past_shortfall": tr_noop(
                "In {share} of futures the simulated past does not take the catches that were really taken."
            ),
        }
        shares = {key: self[key].mean for key in notes if key in self}
        return [
            tr(notes[key], share=number(share, ".0%") if share >= 0.01 else tr("under 1%"))
            for key, share in shares.items()
            if share > 0
        ]

    def plain(self) -> dict[str, Any]:
        """For JSON."""
        return {
            "statistics": _plain(self.pooled),
            "by_om": {om: _plain(table) for om, table in self.by_om.items()},
            "warnings": self.warnings(),
        }


def _plain(table: Table) -> dict[str, Any]:
    return {key: summary._asdict() for key, summary in table.items()}
