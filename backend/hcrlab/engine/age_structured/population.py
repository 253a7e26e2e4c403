"""The age-structured stock through time: the one set of dynamics of the history, the fit and the projection."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Self

import numpy as np

from hcrlab.arrays import Floats, extended, ratio, sum_rows
from hcrlab.engine.age_structured.at_age import year_at_age
from hcrlab.engine.age_structured.calendar import Calendar
from hcrlab.engine.age_structured.deviations import Recruiting
from hcrlab.engine.age_structured.dynamics import Dynamics, Season
from hcrlab.engine.age_structured.fbar import escape_at_ages
from hcrlab.engine.age_structured.fishing import Fleets, Given
from hcrlab.engine.age_structured.given import GivenPast
from hcrlab.engine.age_structured.joining import join, structure_of
from hcrlab.engine.age_structured.landed_lengths import POWERS
from hcrlab.engine.age_structured.pope import HIGHEST_RATE
from hcrlab.engine.age_structured.recruitment import Curve, vary
from hcrlab.engine.age_structured.weights import SparseWeights, YearView, spread
from hcrlab.engine.operating_model import Outlook, SizeLimits, Truth, YearAtAge, YearOutcome, YieldCurve
from hcrlab.engine.saturation import EffortSaturation


@dataclass(frozen=True)
class ModelInputs:
    """All that some replicates are run with. Arrays by year cover `years` and one more, in which the stock is left."""

    years: range
    dynamics: Dynamics
    calendar: Calendar
    curve: Curve
    unfished_years: frozenset[int]  # whose expected recruits are R0
    forecast_years: frozenset[int]  # whose recruits enter before their parents spawn, and are not given
    recruiting: Recruiting
    factors: Floats  # (year, row, replicate): the deviations that the sparse weights name
    survival_errors: Floats | None  # (year, cell, replicate)
    saturation: EffortSaturation | None
    fbar_ages: range = range(0)  # as places among the ages; none if Fbar is not wanted


@dataclass(frozen=True)
class State:
    """What one year hands to the next. The arrays by year have room for all that are to be run."""

    numbers: Floats  # (cell, replicate), in thousands, at the start of the year that is next
    pressure: Floats  # (part, replicate): the ratio of each fleet's rates on the stocks
    escapement: Floats  # (stock, replicate): last year's spawners, over what they would have been with no fishing
    spawners: Floats  # (year + 1, stock, replicate)
    recruits: Floats  # (year + 1, stock, replicate)
    catch: Floats  # (year, part, replicate)
    discards: Floats  # (year, 1 or none, replicate)
    counts: Floats  # (year, row, replicate), as in Dynamics
    rates: Floats  # (year, season, part, replicate)
    escaped: Floats  # (year, replicate): exp(-Σ F), over the ages of Fbar

    @classmethod
    def empty(cls, dynamics: Dynamics, years: int) -> Self:
        stocks, replicates = dynamics.stocks, len(dynamics.max_fishing)
        discarding = int(dynamics.seasons[0].harvests[0].discarded is not None)
        by_year = [(years + 1, stocks)] * 2 + [
            (years, n) for n in (dynamics.parts, discarding, dynamics.index_rows.stop)
        ]
        shapes = [*by_year, (years, len(dynamics.seasons), dynamics.parts), (years,)]
        lasting = (
            np.zeros((dynamics.cells, replicates)),
            np.ones((dynamics.parts, replicates)),
            np.ones((stocks, replicates)),
        )
        return cls(*lasting, *(np.zeros((*shape, replicates)) for shape in shapes))

    def with_years(self, change: Callable[[Floats], Floats]) -> "State":
        by_year = (self.spawners, self.recruits, self.catch, self.discards, self.counts, self.rates, self.escaped)
        return State(self.numbers, self.pressure, self.escapement.copy(), *map(change, by_year))


class AgeStructuredModel:
    """An `OperatingModel`. `row` is the place in the state's arrays of the first year of the inputs.

    `resized` gives its dynamics under size limits, or none, with the table for an assessment by age.
    `gauged` gives the weights of `landed_lengths` under them.
    """

    def __init__(
        self,
        inputs: ModelInputs,
        state: State,
        row: int,
        yield_curves: Callable[[], list[YieldCurve]],
        given: GivenPast | None = None,
        resized: Callable[[SizeLimits], Dynamics] | None = None,
        gauged: Callable[[float, SizeLimits], SparseWeights] | None = None,
    ) -> None:
        self.gauged = gauged
        self._size_limits: SizeLimits = ()
        self.inputs, self.row, self.step = inputs, row, 0
        self.yield_curves, self.given, self.resized = yield_curves, given or GivenPast(), resized
        self.stages = np.empty((inputs.dynamics.stages, *state.numbers.shape))
        self.stages[-1] = state.numbers
        self.state = replace(state, numbers=self.stages[-1])
        self._rows, self._first_stage = self.stages.reshape(-1, state.numbers.shape[1]), self.stages[0]
        self._varying = len(inputs.calendar.variants) > 1 or inputs.factors.size > 0
        self._year = self._year_at(0)
        self._follow(inputs.dynamics)

    def _follow(self, dynamics: Dynamics) -> None:
        self.dynamics, self.fleets = dynamics, Fleets(dynamics, self.state.pressure)
        self._seasons = [
            (number, season, list(self.stages[season.stages.start : season.stages.stop + 1]))
            for number, season in enumerate(self.dynamics.seasons)
        ]
        self._discarding = bool(self.state.discards.shape[1])
        self._first_entry = next(season for season in self.dynamics.seasons if season.entry)
        self._spawns_late = any(season.spawning for season in self.dynamics.seasons)

    def limit_sizes(self, limits: SizeLimits) -> None:
        assert self.resized is not None
        if not self._discarding:
            self.state = replace(self.state, discards=np.zeros_like(self.state.counts[:, :1]))
        self._follow(self.resized(limits))
        self._size_limits = limits

    def landed_lengths(self, shortest: float) -> Floats:
        assert self.gauged is not None
        rates = self.state.rates[self.row - 1].reshape(-1, self._rows.shape[1])
        sums = np.empty((POWERS * len(rates), rates.shape[1]))
        self._year_at(self.step - 1).sum(self.gauged(shortest, self._size_limits), self._rows, sums)
        return np.array([sum_rows(of_power * rates) for of_power in sums.reshape(POWERS, *rates.shape)])

    def advance(self, intended: Floats, given: Given = "catch", *, effort: Floats | None = None) -> YearOutcome:
        """In each season: recruits enter; the fleets fish; the stock may spawn; the survivors move.

        They age after the last. `intended` is (fleet or part, replicate), or for rates (season, part, replicate).
        """
        state, row, year, dynamics = self.state, self.row, self._year, self.dynamics
        catch, counts, discards = state.catch[row], state.counts[row], None
        if self._discarding:
            (discards := state.discards[row]).fill(0.0)
        self._first_stage[...] = state.numbers
        self.fleets.ceilings, averaged, escaped = None, self.inputs.fbar_ages, state.escaped[row]
        escaped.fill(1.0)
        if effort is not None:
            allowed = state.rates[row - self.step - 1] * np.repeat(effort, dynamics.stocks, axis=0)
            self.fleets.ceilings = np.fmin(allowed, HIGHEST_RATE)
        for number, season, stages in self._seasons:
            sought, taken = intended[number] if given == "rate" else intended, catch
            if number:
                self._open(season, stages[0])
                taken = np.empty_like(catch)
            if season.catch_shares and given != "rate":
                shares = spread(year.of(season.catch_shares), intended.shape[1])
                sought = intended * np.repeat(shares, len(intended) // len(shares), axis=0)
            self.fleets.fish(year, number, sought, given, stages, taken, discards)
            if number:
                catch += taken
            if averaged:
                escape_at_ages(stages[0], stages[-2], dynamics.ages, averaged.start, averaged.stop, escaped)
            if season.spawning:
                self._spawn(season)
            year.sum(season.transition, stages[-2], stages[-1])
        state.rates[row] = self.fleets.rates
        self._next_year()
        year.sum(dynamics.counts, self._rows, counts)
        abundance = counts[dynamics.index_rows.start :]
        if saturation := self.inputs.saturation:
            abundance *= saturation.shares(abundance, catch.reshape(-1, dynamics.stocks, catch.shape[1]))
        if dynamics.sampled:
            abundance = abundance.copy()
            abundance[list(dynamics.sampled)] = counts[dynamics.sampled_rows.start : dynamics.sampled_rows.stop]
        return YearOutcome(catch, abundance)

    def _next_year(self) -> None:
        self.row, self.step = self.row + 1, self.step + 1
        if self._varying:
            self._year = self._year_at(self.step)
        if self.inputs.survival_errors is not None:
            self.stages[-1] *= self.inputs.survival_errors[self.step]
        self.open_year()

    def _year_at(self, step: int) -> YearView:
        return YearView(self.inputs.calendar.variant(step), self.inputs.factors[step])

    def open_year(self) -> None:
        """Add the next year's recruits to the survivors; or else take that year's given numbers."""
        season, numbers = self.dynamics.seasons[0], self.state.numbers
        given = self.given.numbers.get(self.inputs.years.start + self.step)
        if given is None:
            self._open(season, numbers)
        else:
            numbers[:] = given
            self._count_spawners(season, numbers)
            if season is self._first_entry:
                self._recruit()

    def _open(self, season: Season, numbers: Floats) -> None:
        """With no lag, the spawners are the recruits' parents. With one, the recruits may be among the spawners."""
        if self.dynamics.lag == 0:
            self._count_spawners(season, numbers)
        if season is self._first_entry:
            self._recruit()
        if season.entry:
            self._year.sum(season.entry, self.state.recruits[self.row], numbers, True)
        if self.dynamics.lag > 0:
            self._count_spawners(season, numbers)

    def _count_spawners(self, season: Season, numbers: Floats) -> None:
        """Until a late stock has spawned, its spawners are a forecast: as if fishing took last year's share."""
        if season.opening:
            spawners = self.state.spawners[self.row]
            self._year.sum(season.opening, numbers, spawners)
            if self._spawns_late and season is self.dynamics.seasons[0]:
                spawners *= self.state.escapement

    def _spawn(self, season: Season) -> None:
        first, spawners, unfished = (
            self.dynamics.seasons[0],
            self.state.spawners[self.row],
            np.empty_like(self.state.escapement),
        )
        assert first.opening is not None
        assert season.spawning is not None
        self._year.sum(season.spawning, self._rows, spawners)
        self._year.sum(first.opening, self.stages[0], unfished)
        self.state.escapement[:] = ratio(spawners, unfished, otherwise=1.0)
        if self.inputs.years.start + self.step in self.inputs.forecast_years:
            self._correct_recruits(self.stages[season.stages.stop - 1])

    def _correct_recruits(self, survivors: Floats) -> None:
        """They entered on a forecast of the spawners. Now they and their survivors follow the true ones."""
        recruits = self.state.recruits[self.row]
        forecast = recruits.copy()
        self._recruit()
        by_stock = survivors.reshape(len(recruits), -1, self.dynamics.ages, recruits.shape[1])
        by_stock[:, :, 0] *= ratio(recruits, forecast)[:, None]

    def _expected_recruits(self) -> Floats:
        return self.inputs.curve.expected(self.state.spawners[max(self.row - self.dynamics.lag, 0)])

    def _recruit(self) -> None:
        inputs, step, recruits = self.inputs, self.step, self.state.recruits
        year, carry_over = inputs.years.start + step, inputs.recruiting.carry_over
        if year in self.given.recruits:
            recruits[self.row] = self.given.recruits[year]
            return
        expected = inputs.curve.unfished_recruits if year in inputs.unfished_years else self._expected_recruits()
        carried = carry_over[step if len(carry_over) > 1 else 0]
        vary(expected, inputs.recruiting.deviation[step], carried, recruits[self.row - 1], recruits[self.row])

    def continued(self, inputs: ModelInputs, kept_years: int) -> Self:
        """With only its last years kept, and under other inputs, which settle this year's recruits again."""
        dropped = self.row - kept_years
        state = self.state.with_years(lambda by_year: by_year[dropped:].copy())
        following = type(self)(inputs, state, kept_years, self.yield_curves, self.given)
        following.state.numbers[:: self.dynamics.ages] = 0.0
        following.open_year()
        return following

    def at_age(self) -> YearAtAge:
        assert self.resized is not None
        table, (season,) = (self.dynamics.at_age or self.resized(()).at_age), self.dynamics.seasons
        assert table is not None
        year, rates = self._year_at(self.step - 1), self.state.rates[self.row - 1, 0]
        removed = [np.empty_like(self._first_stage) for _ in season.harvests]
        for harvest, by_cell in zip(season.harvests, removed, strict=True):
            year.sum(harvest.killed, rates, by_cell)
        continuous, ages = season.mortality is not None, self.dynamics.ages
        return year_at_age(year.of(table), rates, removed, continuous, self._first_stage, self.state.numbers, ages)

    def outlook(self) -> Outlook:
        dynamics, numbers, pressure = self.dynamics, self.state.numbers, self.state.pressure
        exploitable = np.empty((dynamics.sex_rows.start, numbers.shape[1]))
        self._year.sum(dynamics.exploitable, numbers, exploitable)
        reach = np.zeros_like(pressure)
        for harvest in (harvest for season in dynamics.seasons for harvest in season.harvests):
            self._year.sum(harvest.landed, numbers, reach, True)
        by_fleet = (reach * pressure).reshape(-1, dynamics.stocks, numbers.shape[1])
        shares = ratio(by_fleet, sum_rows(by_fleet.swapaxes(0, 1))[:, None])
        by_stock = exploitable[dynamics.stock_rows.start : dynamics.stock_rows.stop]
        return Outlook(self.state.spawners[self.row], self._expected_recruits(), exploitable[0], by_stock, shares)

    @property
    def truth(self) -> Truth:
        dynamics, state, years = self.dynamics, self.state, self.row
        counts, replicates = state.counts[:years], state.numbers.shape[1]
        stocks, sexes, indices = (
            counts[:, rows.start : rows.stop] for rows in (dynamics.stock_rows, dynamics.sex_rows, dynamics.index_rows)
        )
        shape = (years, len(dynamics.seasons), dynamics.parts // dynamics.stocks, dynamics.stocks, replicates)
        rates = state.rates[:years].reshape(shape).swapaxes(1, 2)
        return Truth(
            spawners=state.spawners[: years + 1],
            recruits=state.recruits[: years + 1],
            spawners_by_sex=sexes,
            exploitable=counts[:, 0],
            exploitable_by_stock=stocks,
            effort_exploitable=counts[:, dynamics.effort_row],
            catch=state.catch[:years].reshape(years, dynamics.parts // dynamics.stocks, dynamics.stocks, replicates),
            fishing=rates[:, :, 0, 0]
            if rates.shape[2:4] == (1, 1)
            else sum_rows(sum_rows(rates.transpose(2, 3, 0, 1, 4))),
            discards=state.discards[:years, 0] if state.discards.shape[1] else np.zeros((years, replicates)),
            abundance=indices,
            escaped=state.escaped[:years],
        )

    @property
    def unfished_spawners(self) -> Floats:
        return self.inputs.curve.unfished_spawners

    def branch(self) -> Self:
        state = self.state.with_years(lambda by_year: extended(by_year, len(self.inputs.years)))
        return type(self)(self.inputs, state, self.row, self.yield_curves, resized=self.resized, gauged=self.gauged)

    @property
    def structure(self) -> Hashable:
        return self.row, self.state.numbers.shape, structure_of(self.inputs)

    def joined(self, others: Sequence[Self]) -> Self:
        every, replicates = [self, *others], self.state.numbers.shape[1]
        inputs, state = join([one.inputs for one in every], replicates), join([one.state for one in every], replicates)
        each = [one.resized for one in every if one.resized]
        resized = lru_cache(2)(lambda limits: join([dynamics(limits) for dynamics in each], replicates))
        gauges = [one.gauged for one in every if one.gauged]
        gauged = lru_cache(4)(lambda *asked: join([weights(*asked) for weights in gauges], replicates))
        return type(self)(inputs, state, self.row, self.yield_curves, resized=resized, gauged=gauged)
