"""The likelihood profile: how well the model can fit when the stock's size is held at other values."""

import math
from collections.abc import Callable

import numpy as np
from pydantic import BaseModel, FiniteFloat
from scipy.optimize import brentq

from hcrlab.arrays import Floats, ratio
from hcrlab.errors import InputError
from hcrlab.fishery import Fishery
from hcrlab.fitting.fit import resumed
from hcrlab.fitting.labels import parameter_label
from hcrlab.fitting.optimize import Search
from hcrlab.fitting.parameters import is_size, stock_of
from hcrlab.fitting.report import figures

CUT_OFF = 1.920729  # half the 95% point of chi-squared with one degree of freedom
FAR_ENOUGH = 4.0  # a rise at which the walk stops
STRIDE = 0.6  # of a step, in standard errors
MAX_STEPS = 40  # each way
MAX_RESTARTS = 3
TOLERANCE = 1e-4  # of the objective at each point
BETTER = 0.05  # a point that is lower than the fit by more than this shows that the fit missed the best


class ProfilePoint(BaseModel):
    value: FiniteFloat
    objective: FiniteFloat
    components: dict[str, FiniteFloat]
    depletion: FiniteFloat  # at the start of `Profile.year`
    supplied: bool  # whether the stock could have given the catches


class Profile(BaseModel):
    """The interval holds every value that is within 1.92 of the best. An end of None is open: it reaches the bound."""

    parameter: str  # a dotted key
    label: str
    unit: str
    is_size: bool
    log: bool
    bounds: tuple[FiniteFloat, FiniteFloat]
    estimate: FiniteFloat  # as fitted
    objective: FiniteFloat  # at the estimates
    year: int
    points: list[ProfilePoint]  # in order of value
    low: FiniteFloat | None
    high: FiniteFloat | None

    @property
    def best(self) -> ProfilePoint:
        return min(self.points, key=lambda point: point.objective)

    @property
    def missed_best(self) -> bool:
        return self.best.supplied and self.objective - self.best.objective > BETTER

    def amount(self, value: float) -> str:
        return f"{figures(value)} {self.unit}".strip()

    def in_words(self) -> str:
        low, high = (
            f"the {side} bound, {self.amount(bound)} (open)" if end is None else self.amount(end)
            for end, bound, side in zip((self.low, self.high), self.bounds, ("lower", "upper"), strict=True)
        )
        return f"{self.label} fits best at {self.amount(self.best.value)}. Its 95% interval runs from {low} to {high}."


def profile(fishery: Fishery, om: str, tick: Callable[[], None] = lambda: None) -> Profile:
    """Over the first stock size that is estimated, or else the first parameter. `tick` may raise to stop it."""
    likelihood, start = resumed(fishery, om)
    number = next((number for number, free in enumerate(likelihood.free) if is_size(free.name)), 0)
    free = likelihood.free[number]
    size, stock = is_size(free.name), stock_of(free.name) if is_size(free.name) else None
    walk = _Walk(Search(likelihood, tick), number, start, stock)
    estimate = next((e for e in fishery.fits[om].estimates if e.name == free.name and e.log == free.about.log), None)
    with np.errstate(all="ignore"):
        low, high = walk.interval(estimate.se if estimate else None)
    words = parameter_label(fishery.definition, free.name)
    label = words[0].upper() + words[1:]
    return Profile(
        parameter=free.name, label=label, unit=fishery.definition.spawning_unit * size, is_size=size,
        log=free.about.log, bounds=(free.about.low, free.about.high), estimate=float(free.natural(start[number])),
        objective=likelihood(start[:, None]).total()[0],
        year=fishery.first_projection_year, points=[walk.points[at] for at in sorted(walk.points)], low=low, high=high,
    )  # fmt: skip


class _Walk:
    """Places are on the scale of the search. Each one starts from the solution at the nearest that is done."""

    def __init__(self, search: Search, number: int, start: Floats, stock: str | None) -> None:
        self.search, self.number, self.centre = search, number, float(start[number])
        self.ends = float(search.low[number]), float(search.high[number])
        self.stocks = [search.likelihood.model.population.stocks.index(stock)] if stock else slice(None)
        self.points: dict[float, ProfilePoint] = {}
        self.solutions = {self.centre: start}

    def interval(self, error: float | None) -> tuple[float | None, float | None]:
        width = self.ends[1] - self.ends[0]
        step = min(STRIDE * error if error else width / 100, width / 40)
        for restarts in range(MAX_RESTARTS, -1, -1):
            self.objective(self.centre)
            if all(self._towards(end, step, wary=restarts > 0) for end in self.ends):
                break
            self._recentre()
        places = sorted(self.points)
        inside = [position for position, place in enumerate(places) if self.rise(place) <= CUT_OFF]
        first, last = inside[0], inside[-1]
        low = self._crossing(places[first], places[first - 1]) if first else None
        return low, self._crossing(places[last], places[last + 1]) if last + 1 < len(places) else None

    def objective(self, place: float) -> float:
        if place not in self.points:
            search, likelihood = self.search, self.search.likelihood
            search.point = self._start_for(place)
            if not np.isfinite(search.at(search.point).total()[0]):
                raise InputError("fit", "the likelihood cannot be worked out along the profile. Narrow the bounds")
            search.descend(TOLERANCE, held=self.number)
            value, replay = search.at(search.point), likelihood.replay(likelihood.values(search.point[:, None]))
            spawners, unfished = replay.spawners()[-1, self.stocks], replay.unfished()[self.stocks]
            self.solutions[place] = search.point
            self.points[place] = ProfilePoint(
                value=self._natural(place),
                objective=value.total()[0],
                components={name: part.value()[0] for name, part in value.parts.items()},
                depletion=ratio(spawners.sum(axis=0), unfished.sum(axis=0))[0],
                supplied=bool(value.supplied()[0]),
            )
        return self.points[place].objective

    def rise(self, place: float) -> float:
        return self.objective(place) - min(point.objective for point in self.points.values())

    def _recentre(self) -> None:
        """The fit was kept from other data, or is in a lesser valley. Start again from the bottom of the better one."""
        self.search.point = self.solutions[min(self.points, key=self.objective)]
        self.search.descend(TOLERANCE)
        self.centre = float(self.search.point[self.number])
        self.points, self.solutions = {}, {self.centre: self.search.point}

    def _natural(self, place: float) -> float:
        return float(self.search.likelihood.free[self.number].natural(np.array(place)))

    def _start_for(self, place: float) -> Floats:
        """The nearest solution, or the line through the nearest two if that is better: it follows a narrow valley."""
        near, *others = sorted(self.solutions, key=lambda done: abs(done - place))
        trials = [self.solutions[near]]
        for other in others[:1]:
            trials.append(trials[0] + (self.solutions[other] - trials[0]) * (place - near) / (other - near))
        starts = np.clip(trials, self.search.low, self.search.high)
        starts[:, self.number] = place
        start: Floats = starts[np.argsort(self.search.at(starts.T).total())[0]]
        return start

    def _towards(self, end: float, step: float, wary: bool) -> bool:
        """Steps grow where the profile is flat, so that an open one is followed to its bound.

        If `wary`, it gives up, with False, on finding a better point than the centre.
        """
        place, longest = self.centre, (self.ends[1] - self.ends[0]) / 10
        for count in range(1, MAX_STEPS + 1):
            if abs(end - place) < 1e-4 * longest or (count > 1 and self.rise(place) > FAR_ENOUGH and self._shut(end)):
                break
            last = abs(end - place) < 1.2 * step or count == MAX_STEPS
            before, place = place, end if last else place + math.copysign(step, end - place)
            self.objective(place)
            if wary and self.rise(self.centre) > BETTER:
                return False
            moved = abs(math.sqrt(2 * self.rise(place)) - math.sqrt(2 * self.rise(before)))
            step = min(step * min(max(STRIDE / max(moved, 1e-9), 0.5), 2), longest)
        return True

    def _shut(self, end: float) -> bool:
        """Whether there is no second valley on the way to a bound, with the other parameters as they were fitted."""
        trials = np.repeat(self.solutions[self.centre][:, None], MAX_STEPS, axis=1)
        trials[self.number] = np.linspace((max if end > self.centre else min)(self.points), end, MAX_STEPS)
        least = min(point.objective for point in self.points.values())
        return not (self.search.at(trials).total() < least + CUT_OFF).any()

    def _crossing(self, inside: float, outside: float) -> float:
        """The root of the rise is nearly straight, so few refits are needed."""
        least = min(point.objective for point in self.points.values())

        def beyond(place: float) -> float:
            gap = math.sqrt(max(self.objective(place) - least, 0)) - math.sqrt(CUT_OFF)
            return gap if abs(gap) > 5 * TOLERANCE else 0.0

        return self._natural(brentq(beyond, inside, outside, xtol=1e-4 * abs(outside - inside), disp=False))
