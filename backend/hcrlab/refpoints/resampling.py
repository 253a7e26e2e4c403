"""Stock-recruit curves fitted to resamples of the pairs, by least squares on ln R. Each is a median, and stays one."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from hcrlab.arrays import Floats, Ints
from hcrlab.engine.age_structured.recruitment import BevertonHolt, Curve, Mixed, Ricker, Segmented
from hcrlab.importing.curves import SHAPES
from hcrlab.refpoints.settings import Shape

TRIED = 600  # values of a curve's scale, since the segmented curve's fit has local optima
ZOOMS, NEARBY = 7, np.linspace(-1, 1, 9)  # each zoom leaves a quarter of the span
FLATTEST = 1000  # times beyond the spawners that were seen, where a curve is a straight line


@dataclass(frozen=True)
class Fits:
    """R = level x shape(B, scale), as `SHAPES` has them. Arrays are (resample)."""

    shapes: Sequence[Shape]
    choice: Ints  # the best of the shapes
    level: Floats
    scale: Floats
    sigma: Floats  # of ln R, with divisor n

    @classmethod
    def of(
        cls, spawners: Floats, recruits: Floats, counts: Floats, shapes: Sequence[Shape], break_at: float | None
    ) -> Self:
        """`counts`, (resample, pair), says how often each pair was drawn."""
        weights = counts / counts.sum(axis=1, keepdims=True)
        each = np.array([_fitted(shape, spawners, recruits, weights, break_at) for shape in shapes])
        choice = each[:, 2].argmin(axis=0)
        return cls(shapes, choice, *each[choice, :, np.arange(len(counts))].T)

    def expected(self, spawners: Floats) -> Floats:
        """(amount of spawners, resample)."""
        return self.curve(np.arange(len(self.level))).expected(spawners[:, None])

    def autocorrelation(self, spawners: Floats, recruits: Floats) -> Floats:
        """The correlation of each curve's residuals with those of the year before."""
        residuals = np.log(recruits[:, None] / self.expected(spawners))
        earlier, later = (part - part.mean(axis=0) for part in (residuals[:-1], residuals[1:]))
        spread = np.sqrt((earlier**2).sum(axis=0) * (later**2).sum(axis=0))
        correlation: Floats = np.clip((earlier * later).sum(axis=0) / np.maximum(spread, 1e-12), -0.99, 0.99)
        return correlation

    def curve(self, resamples: Ints) -> Curve:
        """The engine's, for replicates that follow these resamples. It is anchored at the scale, not where unfished."""
        level, scale = self.level[None, resamples], self.scale[None, resamples]
        every: dict[Shape, Curve] = {
            "segmented": Segmented(scale, level, scale),
            "beverton-holt": BevertonHolt(scale, level / 2, level, scale),
            "ricker": Ricker(scale, level * scale / np.e, np.ones_like(scale)),
        }
        curves = tuple(every[shape] for shape in self.shapes)
        return Mixed(scale, level, curves, self.choice[resamples].astype(float)) if len(curves) > 1 else curves[0]


def _fitted(shape: Shape, spawners: Floats, recruits: Floats, weights: Floats, break_at: float | None) -> Floats:
    """The level, scale and σ of each resample. Given a scale, the level is the mean residual, so only it is sought."""

    def logs(scales: Floats) -> Floats:
        residuals: Floats = np.log(recruits / SHAPES[shape](spawners, scales[..., None]))
        return residuals

    low, high = spawners.min(), spawners.max()
    if shape != "segmented":
        low, high = (high / 50 if shape == "ricker" else low / FLATTEST), high * FLATTEST
    elif break_at is not None:
        low = high = break_at
    tried = np.geomspace(low, high, TRIED)
    centred = (every := logs(tried)) - every.mean(axis=1, keepdims=True)
    variances = weights @ (centred**2).T - (weights @ centred.T) ** 2
    # Every break point below a resample's least spawners fits alike. The last of them is the most cautious.
    best = tried[::-1][variances.round(12)[:, ::-1].argmin(axis=1)]
    step, rows = np.log(high / low) / (TRIED - 1), np.arange(len(weights))
    for zoom in range(ZOOMS if step else 1):
        scales = np.clip(best[:, None] * np.exp(-NEARBY * step / 4**zoom), low, high)
        residuals = logs(scales)  # (resample, scale, pair)
        means = np.einsum("rsp,rp->rs", residuals, weights)
        variances = np.einsum("rsp,rp->rs", (residuals - means[..., None]) ** 2, weights)
        places = variances.round(14).argmin(axis=1)
        best = scales[rows, places]
    return np.array([np.exp(means[rows, places]), best, np.sqrt(variances[rows, places])])
