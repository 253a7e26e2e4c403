"""Finding the minimum, and the curvature there. Every derivative is one call of the engine, a set to a replicate."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import least_squares

from hcrlab.arrays import Bools, Floats
from hcrlab.errors import InputError
from hcrlab.fishery.estimates import Cause, FitProblem
from hcrlab.fitting.labels import parameter_label
from hcrlab.fitting.likelihood import LACKING, Likelihood, LikelihoodValue
from hcrlab.fitting.parameters import is_size

MAX_ROUNDS, STEPS_A_ROUND = 60, 10
SETS_AT_ONCE = 256
SCANNED = 64  # sizes
PROBE = 2e-3  # of a standard error: well above rounding, and small enough for a narrow, curved valley
NO_BETTER = 1e-3  # two objectives this close fit alike
ROUGH = 1e-2  # a tolerance that is enough to compare two valleys
STARTS = 4  # at random, for a small model
STARTS_BUDGET = 60  # random starts x parameters, which is about what they cost
JITTER = 0.1  # of a parameter's range
RELEASE = 0.25  # of its range: how far from its bound a parameter starts again
SEED = 1  # so that the same data give the same fit
MAX_LIFT = 0.05  # of a size: any more, and the other estimates would no longer suit it
FLAT = 1e-12  # an eigenvalue of the scaled curvature below this is no curvature


class Search:
    def __init__(self, likelihood: Likelihood, tick: Callable[[], None]) -> None:
        self.likelihood, self.tick = likelihood, tick
        free = likelihood.free
        self.low, self.high = (np.array([f.searched(getattr(f.about, end)) for f in free]) for end in ("low", "high"))
        self.point = np.array([f.searched(f.start) for f in free])

    def at(self, points: Floats) -> LikelihoodValue:
        self.tick()
        return self.likelihood(points.reshape(len(self.point), -1))

    def jacobian(self, point: Floats, sigmas: list[Floats]) -> Floats:
        steps = 1e-7 * np.maximum(np.abs(point), 1) * np.where(point < (self.low + self.high) / 2, 1, -1)
        scaled = self.at(np.column_stack([point, point[:, None] + np.diag(steps)])).scaled(sigmas)
        slopes: Floats = (scaled[:, 1:] - scaled[:, :1]) / steps
        return slopes

    def scanned(self, point: Floats) -> Floats:
        """The point with the best of a coarse range of sizes: for all stocks together, and then for each.

        A size that can supply the catches comes before any that cannot.
        """
        free = self.likelihood.free
        sizes = [number for number, each in enumerate(free) if is_size(each.name)]
        for rows in [sizes] * (len(sizes) > 1) + [[number] for number in sizes]:
            trials = np.repeat(point[:, None], SCANNED + 1, axis=1)
            for row in rows:
                about = free[row].about
                tried = np.geomspace(about.low if about.low > 0 else 1e-6 * about.high, about.high, SCANNED + 2)
                trials[row, 1:] = [free[row].searched(size) for size in tried[1:-1]]
            values = self.at(trials)
            point = trials[:, np.lexsort((values.total(), ~values.supplied()))[0]]
        return point

    def descend(self, tolerance: float, held: int | None = None) -> None:
        """Least squares with the sigmas held, then the sigmas anew, in turn. Each round can only lower the total.

        The parameter numbered `held` stays where it is.
        """
        moving = np.arange(len(self.point)) != held

        def whole(part: Floats) -> Floats:
            point = self.point.copy()
            point[moving] = part
            return point

        here = self.at(self.point)
        for _ in range(MAX_ROUNDS * int(moving.any())):
            sigmas, before = here.sigmas(), here.total()[0]
            result = least_squares(
                lambda part, sigmas: self.at(whole(part)).scaled(sigmas)[:, 0], self.point[moving],
                lambda part, sigmas: self.jacobian(whole(part), sigmas).compress(moving, axis=1),
                (self.low[moving], self.high[moving]), x_scale="jac", ftol=1e-12, xtol=1e-12, gtol=1e-12,
                max_nfev=STEPS_A_ROUND, args=(sigmas,),
            )  # fmt: skip
            self.point = whole(result.x)
            here = self.at(self.point)
            if before - here.total()[0] < tolerance:
                return

    def lifted(self, point: Floats) -> Floats | None:
        """The point with the smallest stocks that supply the catches, if those are near and within the bounds."""
        free, low, high = self.likelihood.free, 0.0, MAX_LIFT

        def larger(shares: Floats) -> Floats:
            trials = np.repeat(point[:, None], len(shares), axis=1)
            for row in (number for number, each in enumerate(free) if is_size(each.name)):
                sizes = free[row].natural(point[row]) * (1 + shares)
                trials[row] = np.minimum([free[row].searched(size) for size in sizes], self.high[row])
            return trials

        for _ in range(3):
            shares = np.linspace(low, high, SCANNED)
            if not (supplied := self.at(larger(shares)).supplied()).any():
                return None
            first = int(supplied.argmax())
            low, high = shares[max(first - 1, 0)], shares[first]
        return larger(np.array([high + 10 * LACKING]))[:, 0]

    def at_bounds(self) -> Bools:
        margin = 1e-4 * (self.high - self.low)
        return np.asarray((self.point < self.low + margin) | (self.point > self.high - margin))

    def totals(self, offsets: Floats) -> Floats:
        """The objective at the point plus each column."""
        chunks = range(0, offsets.shape[1], SETS_AT_ONCE)
        return np.concatenate([self.at(self.point[:, None] + offsets[:, c : c + SETS_AT_ONCE]).total() for c in chunks])

    def frame(self) -> tuple[Floats, list[int]]:
        """Directions, (parameter, direction), of about one standard error; and the parameters that have no effect.

        Parameters at their bounds are held there.
        """
        inside = np.flatnonzero(~self.at_bounds())
        slopes = self.jacobian(self.point, self.at(self.point).sigmas())[:, inside]
        lengths = np.maximum(np.linalg.norm(slopes, axis=0), 1e-150)
        curvature, directions = np.linalg.eigh((slopes / lengths).T @ (slopes / lengths))
        flat = (np.abs(directions[:, curvature < FLAT]) > 0.3).any(axis=1) | (
            lengths * (self.high - self.low)[inside] < 1e-4
        )
        frame = np.zeros((len(self.point), len(inside)))
        frame[inside] = directions / np.sqrt(np.maximum(curvature, FLAT)) / lengths[:, None]
        lost = inside[flat] if flat.any() or (curvature >= FLAT).all() else inside
        return frame, lost.tolist()

    def gradient(self, frame: Floats) -> Floats:
        forth, back = np.split(self.totals(PROBE * np.hstack([frame, -frame])), 2)
        slope: Floats = (forth - back) / (2 * PROBE)
        return slope

    def hessian(self, frame: Floats) -> Floats:
        """In the frame's units: (f(a + b) + f(-a - b) - f(a) - f(-a) - f(b) - f(-b) + 2 f(0)) / 2h²."""
        first, second = np.triu_indices(frame.shape[1], 1)
        steps = PROBE * np.hstack([frame, frame[:, first] + frame[:, second]])
        bend = (self.totals(steps) + self.totals(-steps) - 2 * self.at(self.point).total()[0]) / PROBE**2
        diagonal = bend[: frame.shape[1]]
        hessian = np.diag(diagonal)
        hessian[first, second] = hessian[second, first] = (
            bend[len(diagonal) :] - diagonal[first] - diagonal[second]
        ) / 2
        return hessian

    def polish(self, frame: Floats, hessian: Floats) -> float:
        """Newton's steps with one Hessian. Gives how much further the objective is then expected to fall."""
        fractions = np.array([0, 1, 0.5, 0.25, 0.1])
        for _ in range(12):
            gradient = self.gradient(frame)
            step = -np.linalg.solve(hessian, gradient)
            trials = np.clip(
                self.point[:, None] + (frame @ step)[:, None] * fractions, self.low[:, None], self.high[:, None]
            )
            best, remaining = int(np.argmin(self.at(trials).total())), float(-gradient @ step / 2)
            self.point = trials[:, best]
            if best == 0 or remaining < 1e-9:
                break
        return remaining


@dataclass(frozen=True)
class Minimum:
    point: Floats
    at_bounds: Bools
    root: Floats | None  # (parameter, direction): a lower-triangular square root of the covariance
    problems: list[tuple[Cause, str]]
    at_cap: bool = False


def minimise(likelihood: Likelihood, tick: Callable[[], None], thorough: bool = False) -> Minimum:
    """A local search from the stated start. Where that start is poor, a scan over the stock's size gives another.

    If `thorough`, it first looks for a deeper valley from other starts.
    """
    search = Search(likelihood, tick)
    stated = search.point
    supplied = search.at(stated).supplied()[0]
    first = stated if supplied else search.scanned(stated)
    if not supplied and not np.isfinite(search.at(first).total()[0]):
        raise InputError("fit", "the likelihood cannot be worked out at the starting values")

    def is_sound(minimum: Minimum) -> bool:
        return not minimum.problems and bool(search.at(minimum.point).supplied()[0])

    def rank(minimum: Minimum) -> float:
        """A failure gives way to a success only where that fits about as well."""
        return float(search.at(minimum.point).total()[0]) - NO_BETTER * is_sound(minimum)

    best = _from(search, _deepest(search, first) if thorough else first)
    bounded = any(is_size(likelihood.free[number].name) for number in np.flatnonzero(best.at_bounds))
    if supplied and (bounded or not is_sound(best)) and ((again := search.scanned(stated)) != stated).any():
        best = min(best, _from(search, again), key=rank)
    if ((again := search.scanned(best.point)) != best.point).any():
        before, after = search.at(np.column_stack([best.point, again])).total()
        if after < before - NO_BETTER:
            best = min(best, _from(search, again), key=rank)
    return best


def _deepest(search: Search, start: Floats) -> Floats:
    """The bottom of the deepest valley that several starts reach. The curvature, which is dear, is left for later."""

    def bottom(point: Floats) -> tuple[float, Floats]:
        search.point = point
        if not np.isfinite(search.at(point).total()[0]):
            return np.inf, point
        search.descend(ROUGH)
        return float(search.at(search.point).total()[0]), search.point

    least, best = bottom(start)
    for other in _other_starts(search, best, search.at_bounds()):
        total, point = bottom(search.scanned(other))
        if total < least - ROUGH:
            least, best = total, point
    return best


def _other_starts(search: Search, found: Floats, at_bounds: Bools) -> Iterator[Floats]:
    """Off the bounds, where a search is most often caught; and then at random.

    Only the shape of the model is moved: sizes are scanned, and deviations follow.
    """
    free, span = search.likelihood.free, search.high - search.low
    moved = np.array([not is_size(each.name) and ".values." not in each.name for each in free])
    if (held := moved & at_bounds).any():
        yield found + held * RELEASE * span * np.sign(search.low + span / 2 - found)
    random = np.random.default_rng(SEED)
    for _ in range(min(STARTS, STARTS_BUDGET // len(free)) if moved.any() else 0):
        jittered = found + JITTER * span * random.standard_normal(len(free))
        inside = np.clip(jittered, search.low + 0.01 * span, search.high - 0.01 * span)
        yield np.where(moved, inside, found)


def _from(search: Search, start: Floats) -> Minimum:
    """Catch not taken is only penalised, so a minimum at the harvest cap lies just beyond it, and is moved back."""
    minimum = _local(search, start)
    if search.at(minimum.point).supplied()[0] or (lifted := search.lifted(minimum.point)) is None:
        return minimum
    return replace(minimum, point=lifted, at_cap=True)


def _root(frame: Floats, hessian: Floats, held: Bools) -> Floats:
    root = np.zeros_like(frame)
    spread = frame[~held] @ np.linalg.inv(np.linalg.cholesky(hessian)).T
    root[~held] = np.tril(np.linalg.qr(spread.T).R.T)
    signed: Floats = root * np.sign(np.diag(root[~held]))
    return signed


def _local(search: Search, start: Floats) -> Minimum:
    likelihood, search.point = search.likelihood, start
    for tolerance in (1e-3, 1e-5, 1e-7):
        search.descend(tolerance)
        frame, lost = search.frame()
        held = search.at_bounds()
        if lost:
            cause = Cause(code=FitProblem.UNDETERMINED, names=[likelihood.free[number].name for number in lost])
            labels = [parameter_label(likelihood.fishery.definition, name) for name in cause.names[:6]]
            said = f"the data cannot tell the value of {', '.join(labels)}"
            return Minimum(search.point, held, None, [(cause, said)])
        if not frame.shape[1]:
            return Minimum(search.point, held, frame, [])
        hessian, before = search.hessian(frame), search.at(search.point).total()[0]
        if np.linalg.eigvalsh(hessian)[0] <= 1e-4:
            code, said = (
                FitProblem.NO_MINIMUM,
                "the objective does not curve upward in every direction, so this is no minimum",
            )
            continue
        remaining = search.polish(frame, hessian)
        code, said = (
            FitProblem.STOPPED_SHORT,
            f"the search stopped with the objective still able to fall by {remaining:.2g}",
        )
        # After a long last step, the curvature is no longer that of the minimum.
        settled = before - search.at(search.point).total()[0] < 0.05 and (held == search.at_bounds()).all()
        if remaining < 1e-4 and settled:
            return Minimum(search.point, held, _root(frame, hessian, held), [])
    # The cap puts a kink in the objective, across which second differences mean nothing. Gauss-Newton's curvature,
    # which is the identity in the frame, then stands in, provided that a further search gains nothing.
    before = search.at(search.point).total()[0]
    if not search.at(search.point).supplied()[0]:
        search.descend(1e-7)
        frame, lost = search.frame()
        if not lost and before - search.at(search.point).total()[0] < NO_BETTER:
            held = search.at_bounds()
            return Minimum(search.point, held, _root(frame, np.eye(frame.shape[1]), held), [])
    return Minimum(search.point, search.at_bounds(), None, [(Cause(code=code), said)])
