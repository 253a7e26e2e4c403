"""Stock-recruit curves. B is spawning output; K and R0 are the unfished spawners and recruits.

Arrays are (stock, replicate).
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from hcrlab.arrays import Floats, kernel, mean_rows
from hcrlab.engine.age_structured.cells import Cells
from hcrlab.errors import InputError


@dataclass(frozen=True)
class Curve:
    """Each passes through (K, R0)."""

    unfished_spawners: Floats
    unfished_recruits: Floats

    @classmethod
    def of(cls, cells: Cells, spawners: Floats, recruits: Floats) -> Self:
        raise NotImplementedError

    def expected(self, spawners: Floats) -> Floats:
        raise NotImplementedError


@dataclass(frozen=True)
class BevertonHolt(Curve):
    """R = α B / (β + B), with α = 4 h R0 / (5h - 1) and β = K (1 - h) / (5h - 1)."""

    alpha: Floats
    beta: Floats

    @classmethod
    def of(cls, cells: Cells, spawners: Floats, recruits: Floats) -> Self:
        # Above 1, a steepness is that of a draw which takes another curve.
        steepness = np.minimum(cells.by_stock(cells.model.recruitment.steepness), 1)
        beta = np.maximum(spawners * (1 - steepness) / (5 * steepness - 1), 1e-300)  # so that none give none
        return cls(spawners, recruits, 4 * steepness * recruits / (5 * steepness - 1), beta)

    def expected(self, spawners: Floats) -> Floats:
        return self.alpha * spawners / (self.beta + spawners)


@dataclass(frozen=True)
class FlatTopped(BevertonHolt):
    """Beverton and Holt's, but no higher than R0."""

    def expected(self, spawners: Floats) -> Floats:
        return super().expected(np.minimum(spawners, self.unfished_spawners))


@dataclass(frozen=True)
class Ricker(Curve):
    """R = R0 x (5h)^(1.25 (1 - x)), with x = B / K."""

    decline: Floats

    @classmethod
    def of(cls, cells: Cells, spawners: Floats, recruits: Floats) -> Self:
        return cls(spawners, recruits, 1.25 * np.log(5 * cells.by_stock(cells.model.recruitment.steepness)))

    def expected(self, spawners: Floats) -> Floats:
        depletion = spawners / self.unfished_spawners
        recruits: Floats = self.unfished_recruits * depletion * np.exp(self.decline * (1 - depletion))
        return recruits


@dataclass(frozen=True)
class RickerPower(Curve):
    """R = R0 x exp(ln(5h) ((1 - x) / 0.8)^γ), with x = min(B / K, 1)."""

    steepness: Floats
    power: Floats

    @classmethod
    def of(cls, cells: Cells, spawners: Floats, recruits: Floats) -> Self:
        stated = cells.model.recruitment
        return cls(spawners, recruits, cells.by_stock(stated.steepness), cells.by_stock(stated.power))

    def expected(self, spawners: Floats) -> Floats:
        depletion = np.minimum(spawners / self.unfished_spawners, 1)
        recruits: Floats = (
            self.unfished_recruits * depletion * (5 * self.steepness) ** (((1 - depletion) / 0.8) ** self.power)
        )
        return recruits


@dataclass(frozen=True)
class Survival(Curve):
    """R = B exp(z (1 - f (1 - x^β))), with x = B / K and z = ln(R0 / K). B counts the young that are born."""

    z_fraction: Floats
    power: Floats

    @classmethod
    def of(cls, cells: Cells, spawners: Floats, recruits: Floats) -> Self:
        stated = cells.model.recruitment
        if (recruits > spawners).any():
            problem = "the survival curve needs spawning output in thousands of young, and so no less than the recruits"
            raise InputError("recruitment.curve", problem)
        return cls(spawners, recruits, cells.by_stock(stated.z_fraction), cells.by_stock(stated.power))

    def expected(self, spawners: Floats) -> Floats:
        crowding = 1 - self.z_fraction * (1 - (spawners / self.unfished_spawners) ** self.power)
        recruits: Floats = spawners * (self.unfished_recruits / self.unfished_spawners) ** crowding
        return recruits


@dataclass(frozen=True)
class ConstantRecruits(Curve):
    """R = R0, whatever the spawners."""

    @classmethod
    def of(cls, cells: Cells, spawners: Floats, recruits: Floats) -> Self:
        return cls(spawners, recruits)

    def expected(self, spawners: Floats) -> Floats:
        return self.unfished_recruits * np.ones_like(spawners)


@dataclass(frozen=True)
class Segmented(Curve):
    """R = R0 min(1, B / b): the hockey stick."""

    break_point: Floats

    @classmethod
    def of(cls, cells: Cells, spawners: Floats, recruits: Floats) -> Self:
        return cls(spawners, recruits, cells.by_stock(cells.model.recruitment.break_point))

    def expected(self, spawners: Floats) -> Floats:
        return self.unfished_recruits * np.minimum(spawners / self.break_point, 1)


@dataclass(frozen=True)
class Resampled(Segmented):
    """R = R(y) min(1, B / b), with y drawn from some past years. R0 is the mean of their recruits."""

    @staticmethod
    def deviations(past: Floats, uniform: Floats, variation: float) -> Floats:
        """(year, replicate), with a mean of 1, from one stock's `past`, (year, column). `variation` is a power."""
        scaled = past**variation
        drawn = (uniform * len(past)).astype(np.int64)
        deviations: Floats = np.take_along_axis(scaled / mean_rows(scaled), drawn, axis=0)
        return deviations


@dataclass(frozen=True)
class Depensatory(Curve):
    """Another curve times (1 + d) B / (B + d K), so that few spawners each leave fewer recruits."""

    curve: Curve
    depensation: Floats

    def expected(self, spawners: Floats) -> Floats:
        halving = np.maximum(self.depensation * self.unfished_spawners, 1e-300)
        return self.curve.expected(spawners) * (1 + self.depensation) * spawners / (spawners + halving)


@dataclass(frozen=True)
class Mixed(Curve):
    """Each replicate follows one of several curves."""

    curves: tuple[Curve, ...]
    choice: Floats  # (replicate)

    def expected(self, spawners: Floats) -> Floats:
        recruits: Floats = np.choose(self.choice.astype(np.int64), [curve.expected(spawners) for curve in self.curves])
        return recruits


CURVES: dict[str, type[Curve]] = {
    "beverton-holt": BevertonHolt,
    "flat-topped": FlatTopped,
    "ricker": Ricker,
    "ricker-power": RickerPower,
    "survival": Survival,
    "constant": ConstantRecruits,
    "segmented": Segmented,
    "resampled": Resampled,
}


@kernel
def vary(expected: Floats, deviation: Floats, carry_over: Floats, last: Floats, recruits: Floats) -> None:
    """R = u R_last + (1 - u) x expected x deviation. Plagányi et al. (2016), Appendix 1, equation 4, and OM4."""
    for stock in range(len(recruits)):
        for r in range(recruits.shape[1]):
            carried = carry_over[stock, r]
            recruits[stock, r] = carried * last[stock, r] + (1 - carried) * expected[stock, r] * deviation[stock, r]


def curve_of(cells: Cells, spawners_per_recruit: Floats, resampled: Floats | None) -> Curve:
    """`resampled` are the past recruits that the future draws from, if it does: (year, stock, column)."""
    stated = cells.model.recruitment
    if not (spawners_per_recruit > 0).all():
        raise InputError("biology.maturity", "no age is both mature and has a mass, so nothing spawns")
    if stated.unfished_spawning_biomass is None:
        recruits = cells.by_stock(stated.unfished_recruits) if resampled is None else mean_rows(resampled)
        spawners = recruits * spawners_per_recruit
    else:
        spawners = cells.by_stock(stated.unfished_spawning_biomass)
        both = stated.unfished_recruits is not None
        recruits = cells.by_stock(stated.unfished_recruits) if both else spawners / spawners_per_recruit
    chosen = np.atleast_1d(stated.curve)  # draws give each replicate its own
    names = sorted(set(chosen.tolist()))
    curves = tuple(CURVES[name].of(cells, spawners, recruits) for name in names)
    for name, curve in zip(names, curves, strict=True):
        if isinstance(curve, Segmented) and ((curve.break_point >= spawners) & (chosen == name)).any():
            problem = (
                f"must be below the unfished spawning stock, {spawners.min():,.6g}, or the stock dies out unfished"
            )
            raise InputError("recruitment.break_point", problem)
    curve = curves[0]
    if len(curves) > 1:
        curve = Mixed(spawners, recruits, curves, np.array([float(names.index(name)) for name in chosen]))
    if stated.depensation is None:
        return curve
    return Depensatory(spawners, recruits, curve, cells.by_stock(stated.depensation))
